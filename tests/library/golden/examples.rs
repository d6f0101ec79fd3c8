//! The format document's examples of what 1.1.0 added.

use crate::{decompress, reference};

const FORMAT: &str = include_str!("../../../docs/format.md");

/// The bytes of a listing, without the remarks that stand to their right.
fn bytes(listing: &str) -> Vec<u8> {
    let digits = listing.lines().flat_map(|line| line.split("  ").next().unwrap().split(' '));
    digits.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

#[test]
fn the_examples_of_a_sparse_span_and_of_columns_are_what_they_say() {
    let mut dots = vec![b'.'; 40];
    dots[3] = b'a';
    dots[20] = b'b';
    let mut records = Vec::new();
    for count in 1..=100_u16 {
        records.extend(count.to_be_bytes());
        records.extend((f32::from(3 * count) / 10.0).to_le_bytes());
    }

    let listings = FORMAT.split("```").filter_map(|block| block.strip_prefix("hex 1.1.0\n"));
    let files: Vec<_> = listings.map(bytes).collect();
    assert_eq!(files.len(), 2);
    for (file, content) in files.iter().zip([dots, records]) {
        assert_eq!(decompress(file).unwrap(), content);
        assert_eq!(reference::decode(file).unwrap().content, content);
    }
}
