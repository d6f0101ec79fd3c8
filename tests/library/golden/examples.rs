//! The format document's examples.

use crate::{decompress, reference};

const FORMAT: &str = include_str!("../../../docs/format.md");

/// The bytes of a listing, without the remarks that stand to their right.
fn bytes(listing: &str) -> Vec<u8> {
    let digits = listing.lines().flat_map(|line| line.split("  ").next().unwrap().split(' '));
    digits.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

/// The files in the listings whose fence has this `label`.
pub fn listings(label: &str) -> Vec<Vec<u8>> {
    FORMAT.split("```").filter_map(|block| block.strip_prefix(label)?.strip_prefix('\n')).map(bytes).collect()
}

/// Checks those against `contents`, with both decoders.
fn check(label: &str, contents: &[&[u8]]) {
    let files = listings(label);
    assert_eq!(files.len(), contents.len());
    for (file, content) in files.iter().zip(contents) {
        assert_eq!(decompress(file).unwrap(), *content);
        assert_eq!(reference::decode(file).unwrap().content, *content);
    }
}

#[test]
fn those_that_every_release_reads_are_what_they_say() {
    let message = b"bcbbbbbbaacaabbcade";
    let multiples: Vec<u8> = (1..=200_u32).flat_map(|step| (3 * step).to_le_bytes()).collect();
    let repeats = [&b"abc".repeat(15)[..], b"!"].concat();
    check("hex", &[message, message, &multiples, &repeats]);
}

#[test]
fn those_of_a_sparse_span_and_of_columns_are_what_they_say() {
    let mut dots = vec![b'.'; 40];
    dots[3] = b'a';
    dots[20] = b'b';
    let mut records = Vec::new();
    for count in 1..=100_u16 {
        records.extend(count.to_be_bytes());
        records.extend((f32::from(3 * count) / 10.0).to_le_bytes());
    }
    check("hex 1.1.0", &[&dots, &records]);
}

#[test]
fn those_of_an_extended_block_and_of_templates_are_what_they_say() {
    let calls = [251, 246, 241, 236, 231].map(|distance| [0xe8, distance, 0, 0, 0]).concat();
    let lines =
        b"row 07,on\nrow 08,on\nrow 09,off\nrow 10,on\nrow 11,off\nrow 12,off\nrow 13,on\nrow 14,on\n";
    check("hex 1.2.0", &[&calls, lines]);
}

#[test]
fn those_of_the_filters_are_what_they_say() {
    let greeting: Vec<u8> = "Grüße: 5 €".encode_utf16().flat_map(u16::to_le_bytes).collect();
    check("hex 1.3.0", &[b"+c0ffee1234567 +DECADE890 -c0ffee1234567", &greeting]);
}
