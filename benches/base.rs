//! New versions against their bases, in memory, beside zstd's `--patch-from`. Each run makes its own index of the base.
//!
//! `HUFF_BENCH_PAIRS` may name a folder that has a folder for each pair, with the files `old` and `new`.

#[expect(dead_code, reason = "its inputs are single files")]
mod harness;

use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::{env, fs};

use harness::samples::versions::{self, Versions};
use harness::{Rows, throughputs};
use huffpack::{Base, Level, Options};

const GENERATED_LEN: usize = 16 << 20;

fn main() {
    let pairs = pairs();
    let columns = ["alone, KB", "zstd -3, KB", "size, KB", "pack, 1", "pack, all", "undo, 1", "undo, all"];
    for level in [1, 3, 6, 9].into_iter().filter_map(Level::new) {
        let rows: Rows = pairs.iter().map(|(name, pair)| (name.clone(), measure(pair, level))).collect();
        harness::print_table(&format!("level {}, MB/s", level.get()), &columns, &rows);
    }
}

fn pairs() -> Vec<(String, Versions)> {
    let Some(folder) = env::var_os("HUFF_BENCH_PAIRS") else {
        return versions::KINDS.map(|(name, generate)| (name.to_owned(), generate(GENERATED_LEN))).into();
    };
    let entries = fs::read_dir(folder).expect("HUFF_BENCH_PAIRS should name a folder").flatten();
    let mut pairs: Vec<_> = entries
        .map(|entry| {
            let read = |name| fs::read(entry.path().join(name)).expect("each pair should have old and new");
            (entry.file_name().to_string_lossy().escape_debug().to_string(), ["old", "new"].map(read))
        })
        .collect();
    pairs.sort();
    pairs
}

fn measure([old, new]: &Versions, level: Level) -> Vec<f64> {
    let options = [1, 0].map(|threads| Options::new().level(level).threads(threads));
    let shared: Arc<[u8]> = old[..].into();
    let base = || Base::from_bytes(Arc::clone(&shared));
    let (mut packed, mut output) = (Vec::new(), Vec::new());
    base().compress_stream(&new[..], &mut packed, options[1]).expect("it should compress");
    assert!(base().decompress_stream(&packed[..], &mut output, options[1]).is_ok() && output == *new);

    let alone = huffpack::compress(new, options[1]).expect("it should compress").len() as f64;
    let mut figures =
        [alone, zstd_size(old, new).unwrap_or(f64::NAN), packed.len() as f64].map(|len| len / 1e3).to_vec();
    let pack = |options| move || drop(base().compress_stream(&new[..], io::sink(), options));
    figures.extend(throughputs(new.len(), options.map(pack)));
    let packed = &packed[..];
    let unpack = |options| move || drop(base().decompress_stream(packed, io::sink(), options));
    figures.extend(throughputs(new.len(), options.map(unpack)));
    figures
}

/// It fails if the command is not installed.
fn zstd_size(old: &[u8], new: &[u8]) -> io::Result<f64> {
    let in_file =
        |bytes| tempfile::NamedTempFile::new().and_then(|mut file| file.write_all(bytes).map(|()| file));
    let (old, new) = (in_file(old)?, in_file(new)?);
    let mut zstd = Command::new("zstd");
    zstd.args(["-3", "-c", "--patch-from"]).args([old.path(), new.path()]).stderr(Stdio::null());
    Ok(zstd.output()?.stdout.len() as f64)
}
