//! The default level beside pcodec, on one core each, on generated arrays.
//!
//! pcodec is given each column apart and with its type, and the time to make those is not counted. huff is given the
//! bytes, and its times include the search and the checksums.

#[allow(dead_code, reason = "this makes its own inputs")]
mod harness;

use std::hint::black_box;

use harness::samples::{self, Generator, arrays};
use harness::{Rows, throughputs};
use huffpack::{Context, Level, Options};
use pco::ChunkConfig;
use pco::data_types::Number;
use pco::standalone::{simple_compress, simple_decompress_into};

/// About 4 MB, in whole records of every size.
const LEN: usize = 168 * 25_000;

/// Takes an array apart.
type Splitter = fn(&[u8]) -> Vec<Box<dyn Column>>;

const ARRAYS: [(&str, Generator, Splitter); 11] = [
    ("f32 weights", samples::f32, |bytes| vec![column(bytes, 4, 0, f32::from_le_bytes)]),
    ("16-bit mono", samples::mono, |bytes| vec![column(bytes, 2, 0, i16::from_le_bytes)]),
    ("16-bit stereo", samples::stereo, |bytes| {
        [0, 2].map(|at| column(bytes, 4, at, i16::from_le_bytes)).into()
    }),
    ("24-bit stereo", arrays::audio24, |bytes| [0, 3].map(|at| column(bytes, 6, at, i24)).into()),
    ("photo", arrays::photo, |bytes| {
        [0, 1, 2].map(|at| column(bytes, 3, at, |[byte]| u16::from(byte))).into()
    }),
    ("f32 grid", arrays::grid, |bytes| vec![column(bytes, 4, 0, f32::from_be_bytes)]),
    ("f64 prices", arrays::prices, |bytes| vec![column(bytes, 8, 0, f64::from_le_bytes)]),
    ("f64 orbit", arrays::orbit, |bytes| vec![column(bytes, 8, 0, f64::from_le_bytes)]),
    ("i64 timestamps", samples::timestamps, |bytes| vec![column(bytes, 8, 0, i64::from_le_bytes)]),
    ("i64 minutes", arrays::minutes, |bytes| vec![column(bytes, 8, 0, i64::from_le_bytes)]),
    ("table", arrays::table, |bytes| {
        vec![
            column(bytes, 21, 0, u32::from_le_bytes),
            column(bytes, 21, 4, f64::from_le_bytes),
            column(bytes, 21, 12, i32::from_le_bytes),
            column(bytes, 21, 16, i16::from_be_bytes),
            column(bytes, 21, 18, i24),
        ]
    }),
];

fn i24([low, middle, high]: [u8; 3]) -> i32 {
    i32::from_le_bytes([0, low, middle, high]) >> 8
}

/// The field at `offset` in each record.
fn column<const WIDTH: usize, T: Number>(
    bytes: &[u8],
    record_len: usize,
    offset: usize,
    read: fn([u8; WIDTH]) -> T,
) -> Box<dyn Column> {
    let field = |record: &[u8]| read(*record[offset..].first_chunk().expect("the field is in its record"));
    Box::new(bytes.chunks_exact(record_len).map(field).collect::<Vec<_>>())
}

/// Numbers of one type, for pcodec at its default level.
trait Column {
    fn compress(&self) -> Vec<u8>;
    /// Writes over the numbers.
    fn decompress(&mut self, packed: &[u8]);
}

impl<T: Number> Column for Vec<T> {
    fn compress(&self) -> Vec<u8> {
        simple_compress(self, &ChunkConfig::default()).expect("any numbers compress")
    }

    fn decompress(&mut self, packed: &[u8]) {
        assert!(simple_decompress_into(packed, self).expect("it is sound").finished);
    }
}

fn main() {
    let mut tables = [Rows::new(), Rows::new(), Rows::new()];
    for (name, generate, split) in ARRAYS {
        let input = generate(LEN);
        for (table, [ours, theirs]) in tables.iter_mut().zip(measure(&input, split(&input))) {
            table.push((name.to_owned(), vec![ours, theirs, ours / theirs]));
        }
    }
    for (title, rows) in ["size, % of original", "compress, MB/s", "decompress, MB/s"].iter().zip(&tables) {
        harness::print_table(title, &["huff", "pcodec", "ratio"], rows);
    }
}

/// For huff and for pcodec: the size, the speed to compress, and the speed to decompress.
fn measure(input: &[u8], mut columns: Vec<Box<dyn Column>>) -> [[f64; 2]; 3] {
    let mut context =
        Context::new(Options::new().level(Level::BALANCED)).expect("HUFF_SIMD should name a tier");
    let mut ours = vec![0; huffpack::max_compressed_len(input.len())];
    let mut our_len = 0;
    let mut theirs = Vec::new();
    let compression = race(
        input.len(),
        || our_len = context.compress(input, &mut ours).expect("there is room"),
        || theirs = columns.iter().map(|column| column.compress()).collect(),
    );

    let mut output = vec![0; input.len()];
    let decompression = race(
        input.len(),
        || {
            black_box(context.decompress(&ours[..our_len], &mut output).expect("it is sound"));
        },
        || columns.iter_mut().zip(&theirs).for_each(|(column, packed)| column.decompress(packed)),
    );
    assert!(output == input);
    let sizes = [our_len, theirs.concat().len()].map(|len| 100.0 * len as f64 / input.len() as f64);
    [sizes, compression, decompression]
}

fn race(bytes: usize, mut ours: impl FnMut(), mut theirs: impl FnMut()) -> [f64; 2] {
    let speeds = throughputs(bytes, [&mut ours as &mut dyn FnMut(), &mut theirs]);
    [speeds[0], speeds[1]]
}
