//! What the benchmarks share: their data, their clock and their table.

#[path = "../../tests/samples/mod.rs"]
pub mod samples;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, fs};

use samples::{Generator, arrays, text};

const GENERATED_LEN: usize = 8 << 20;
/// A smaller file would measure start-up.
const MIN_FILE_LEN: usize = 256 << 10;

const GENERATED: [(&str, &[(&str, Generator)]); 5] = [
    ("weights", &[("bf16", samples::bf16), ("f32", samples::f32), ("quantised", arrays::quantised)]),
    (
        "arrays",
        &[
            ("audio24", arrays::audio24),
            ("grid", arrays::grid),
            ("photo", arrays::photo),
            ("prices", arrays::prices),
            ("table", arrays::table),
            ("timestamps", samples::timestamps),
        ],
    ),
    ("tables", &[("commas", text::commas), ("sql", text::sql_statements)]),
    ("logs", &[("access", text::access_log), ("json", text::json_lines), ("syslog", text::syslog)]),
    ("general", &[("genome", samples::genome), ("program", samples::program), ("prose", samples::prose)]),
];

/// Inputs that are reported together. A mean over different kinds would hide the losses.
pub struct Kind {
    pub name: String,
    pub inputs: Vec<(String, Vec<u8>)>,
}

/// The large files of each folder that `HUFF_BENCH_DIR` lists, in the manner of `PATH`, or else generated data.
pub fn kinds() -> Vec<Kind> {
    match env::var_os("HUFF_BENCH_DIR") {
        Some(folders) => env::split_paths(&folders).map(read_kind).collect(),
        None => GENERATED.map(|(name, generators)| generate_kind(name, generators)).into(),
    }
}

fn generate_kind(name: &str, generators: &[(&str, Generator)]) -> Kind {
    let inputs = generators.iter().map(|(name, generate)| (name.to_string(), generate(GENERATED_LEN)));
    Kind { name: name.to_owned(), inputs: inputs.collect() }
}

fn read_kind(folder: PathBuf) -> Kind {
    let entries = fs::read_dir(&folder).expect("HUFF_BENCH_DIR should name folders");
    let mut inputs: Vec<_> = entries
        .map(|entry| entry.expect("the folder should be readable").path())
        .filter(|path| path.is_file())
        .map(|path| (printable_name(&path), fs::read(&path).expect("each file should be readable")))
        .filter(|(_, bytes)| bytes.len() >= MIN_FILE_LEN)
        .collect();
    assert!(!inputs.is_empty(), "{folder:?} holds no file of {MIN_FILE_LEN} bytes or more");
    inputs.sort();
    Kind { name: printable_name(&folder), inputs }
}

fn printable_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().escape_debug().to_string()
}

/// Megabytes a second for each of `rivals`, from its best run. They take turns, so that a busy moment of the
/// machine cannot fall on one alone, for as many rounds as fit in half a second, and at least three.
pub fn throughputs(bytes: usize, rivals: impl IntoIterator<Item = impl FnMut()>) -> Vec<f64> {
    let mut rivals: Vec<_> = rivals.into_iter().map(|work| (work, Duration::MAX)).collect();
    let start = Instant::now();
    let mut rounds = 0;
    while rounds < 3 || start.elapsed() < Duration::from_millis(500) {
        for (work, best) in &mut rivals {
            // The rivals have taken the caches, so a turn is a few runs.
            let turn = Instant::now();
            while turn.elapsed() < Duration::from_millis(20) {
                let run = Instant::now();
                work();
                *best = run.elapsed().min(*best);
            }
        }
        rounds += 1;
    }
    rivals.iter().map(|(_, best)| bytes as f64 / best.as_secs_f64() / 1e6).collect()
}

/// Named rows of figures.
pub type Rows = Vec<(String, Vec<f64>)>;

pub fn print_heading(title: &str, columns: &[&str]) {
    println!("\n{title:36}{}", columns.iter().map(|name| format!("{name:>11}")).collect::<String>());
}

pub fn print_row(name: &str, figures: &[f64]) {
    let cell = |figure: &f64| format!("{figure:11.*}", if *figure < 200.0 { 2 } else { 0 });
    println!("{name:36}{}", figures.iter().map(cell).collect::<String>());
}

/// Prints the table, and returns the geometric mean of each column, which is its last row.
pub fn print_table(title: &str, columns: &[&str], rows: &Rows) -> Vec<f64> {
    print_heading(title, columns);
    for (name, figures) in rows {
        print_row(name, figures);
    }
    let mean =
        |column: usize| (rows.iter().map(|(_, row)| row[column].ln()).sum::<f64>() / rows.len() as f64).exp();
    let means: Vec<_> = (0..columns.len()).map(mean).collect();
    print_row("geometric mean", &means);
    means
}
