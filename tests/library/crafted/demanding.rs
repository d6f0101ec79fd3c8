//! Sound files that ask the most of a decoder. In worse than linear time, they would not finish.

use std::io;

use huffpack::Options;

use crate::MIB;
use crate::forge::columns::{DECIMAL, FACTOR, Field, Plan, Plane};
use crate::forge::spans::{self, REST};
use crate::forge::{self, Block, COLUMNS, PLAIN, WIDE};

const LARGEST_BLOCK: usize = 4 * MIB;

/// Blocks that each hold `len` zeros.
struct Zeros {
    kind: u8,
    payload: Vec<u8>,
    len: usize,
}

impl Zeros {
    fn plain(payload: Vec<u8>) -> Self {
        Self { kind: WIDE | PLAIN, payload, len: LARGEST_BLOCK }
    }

    fn columns(plan: &Plan, plane: impl FnMut(usize) -> Plane) -> Self {
        Self { kind: WIDE | COLUMNS, payload: plan.payload(plane), len: plan.original_len() }
    }

    fn frame(&self, blocks: usize) -> Vec<u8> {
        let content = vec![0; self.len];
        forge::frame(&vec![Block { kind: self.kind, payload: &self.payload, content: &content }; blocks])
    }
}

/// Decodes on one thread and keeps nothing. The checksums vouch for the content.
#[track_caller]
fn assert_decodes(file: &[u8], len: usize) {
    let written = huffpack::decompress_stream(file, io::sink(), Options::new().threads(1)).unwrap();
    assert_eq!(written, len as u64);
}

/// `len` of `symbol`, as sparse spans `depth` deep on both sides. No symbol is the common one, so the others
/// never get fewer.
fn full_nest(len: usize, symbol: u8, depth: usize) -> Vec<u8> {
    match depth {
        0 => spans::repeat(len, symbol),
        _ => spans::sparse(len, 1, &full_nest(REST, 0xff, depth - 1), &full_nest(REST, symbol, depth - 1)),
    }
}

/// As many fields of this width as a record holds, with every step that each may have.
fn busiest_record(width: usize) -> Vec<Field> {
    let mut field = Field {
        big_endian: true,
        folding: FACTOR,
        factor: 6,
        order: 4,
        above: true,
        previous: true,
        ..Field::integer(width)
    };
    if width >= 4 {
        field.number = DECIMAL;
    }
    let mut fields = vec![field; 256 / width];
    fields[0].previous = false;
    fields
}

#[test]
fn deep_and_wide_nests() {
    let deep = full_nest(REST, 0, 4);
    let wide = full_nest(8, 0, 1).repeat(LARGEST_BLOCK / 8);
    let deep_and_wide = full_nest(64, 0, 4).repeat(LARGEST_BLOCK / 64);
    let wide_inside_deep = (0..3).fold(full_nest(16, 0, 1).repeat(LARGEST_BLOCK / 16), |inner, _| {
        spans::sparse(REST, 1, &spans::repeat(REST, 0xff), &inner)
    });
    for payload in [deep, wide, deep_and_wide, wide_inside_deep] {
        assert_decodes(&Zeros::plain(payload).frame(1), LARGEST_BLOCK);
    }
}

#[test]
fn the_most_fields_with_the_shortest_and_longest_rows() {
    for width in [1, 3, 8] {
        let record = busiest_record(width);
        for fields in [&record[..1], &record[..]] {
            let plan = Plan::new(fields, LARGEST_BLOCK / (width * fields.len()));
            for row in [1, plan.count - 1] {
                let zeros = Zeros::columns(&Plan { row, ..plan.clone() }, |place| match place % 2 {
                    0 => Plane::Stream(full_nest(REST, 0, 4)),
                    _ => Plane::Matched(spans::periodic(&[0], plan.count)),
                });
                assert_decodes(&zeros.frame(1), zeros.len);
            }
        }
    }
}

#[test]
fn floods_of_tiny_blocks_of_columns() {
    let repeat = |_| Plane::Stream(spans::repeat(REST, 0));
    // It makes the decoder's buffers large, which must not slow the blocks that follow.
    let large = Zeros::columns(&Plan::new(&[Field::integer(8)], LARGEST_BLOCK / 8), repeat);
    let floods =
        [(&busiest_record(1)[..1], 9, 200_000), (&busiest_record(1), 6, 2000), (&busiest_record(8), 7, 2000)];
    for (fields, count, blocks) in floods {
        let tiny = Zeros::columns(&Plan { row: count, ..Plan::new(fields, count) }, repeat);
        assert_decodes(&[large.frame(1), tiny.frame(blocks)].concat(), large.len + blocks * tiny.len);
    }
}

/// Peak memory belongs to a process, so this runs itself again, alone. An emulated process cannot do that.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn all_of_them_take_bounded_memory() {
    use std::{env, fs, process::Command};

    if env::var_os("HUFF_TEST_ALONE").is_none() {
        let mut alone = Command::new(env::current_exe().unwrap());
        alone.args(["--exact", "crafted::demanding::all_of_them_take_bounded_memory"]);
        let output = alone.env("HUFF_TEST_ALONE", "1").output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        return assert!(report.contains("ok. 1 passed"), "{report}");
    }

    deep_and_wide_nests();
    the_most_fields_with_the_shortest_and_longest_rows();
    floods_of_tiny_blocks_of_columns();

    let status = fs::read_to_string("/proc/self/status").unwrap();
    let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1).unwrap();
    let peak = peak.parse::<usize>().unwrap() * 1024;
    // This counts the forging of the files too.
    assert!(peak < 16 * LARGEST_BLOCK, "{} MiB", peak / MIB);
}
