//! Wide span headers and sparse spans that break the rules.

use super::{accepted, refused};
use crate::forge::spans::{self, REPEAT, REST, SPARSE};
use crate::forge::{PLAIN, WIDE};

const KIND: u8 = WIDE | PLAIN;
const LEN: usize = 800;

fn zeros() -> Vec<u8> {
    spans::repeat(REST, 0)
}

/// A bitmap that makes every symbol one of the others.
fn ones() -> Vec<u8> {
    spans::repeat(REST, 0xff)
}

#[test]
fn the_kind_of_a_span_must_not_exceed_4() {
    let span = |kind| [spans::wide_header(kind, REST), vec![0], zeros()].concat();
    accepted(KIND, &span(SPARSE), LEN);
    for kind in 5..8 {
        refused(KIND, &span(kind), LEN, "no known kind");
    }
}

#[test]
fn the_flag_decides_how_a_header_is_read() {
    let narrow = [spans::narrow_header(REPEAT, LEN), vec![0]].concat();
    accepted(PLAIN, &narrow, LEN);
    refused(KIND, &narrow, LEN, "needs more bytes");

    let wide = spans::repeat(LEN, 0);
    accepted(KIND, &wide, LEN);
    refused(PLAIN, &wide, LEN, "span is longer");
}

#[test]
fn a_span_must_fit_its_stream() {
    let sparse = |len, bitmap_len, others_len| {
        spans::sparse(len, 0, &spans::repeat(bitmap_len, 0b1), &spans::repeat(others_len, 0))
    };
    accepted(KIND, &sparse(LEN, LEN / 8, LEN / 8), LEN);
    refused(KIND, &sparse(LEN + 1, REST, REST), LEN, "span is longer");
    refused(KIND, &sparse(LEN, LEN / 8 + 1, REST), LEN, "span is longer");
    refused(KIND, &sparse(LEN, REST, LEN / 8 + 1), LEN, "span is longer");
    // The largest length that a header can hold.
    refused(KIND, &sparse((1 << 25) - 1, REST, REST), LEN, "span is longer");
}

#[test]
fn there_must_be_one_other_for_each_one_of_the_bitmap() {
    // Of the five ones, three are padding.
    let bitmap = spans::raw(&[0b1, 0, 0, 0, 0b1111_0000]);
    let sparse = |others| spans::sparse(REST, 0, &bitmap, &spans::raw(&vec![0; others]));
    accepted(KIND, &sparse(2), 37);
    refused(KIND, &sparse(1), 37, "needs more bytes");
    refused(KIND, &sparse(5), 37, "left over");
    refused(KIND, &spans::sparse(REST, 0, &zeros(), &zeros()), LEN, "left over");
}

#[test]
fn a_sparse_span_must_be_whole() {
    let span = spans::sparse(REST, 0, &ones(), &spans::sparse(REST, 0, &ones(), &zeros()));
    accepted(KIND, &span, LEN);
    for len in 1..span.len() {
        refused(KIND, &span[..len], LEN, "needs more bytes");
    }
}

#[test]
fn a_sparse_span_must_not_lie_inside_four_others() {
    let in_bitmap = |inner: Vec<u8>| spans::sparse(REST, 0, &inner, &[]);
    let in_others = |inner: Vec<u8>| spans::sparse(REST, 0, &ones(), &inner);
    // Bit `level` of a path says which stream leads further in. A bitmap of zeros has no others.
    for path in 0..32 {
        let nest = |depth| {
            (0..depth).fold(
                zeros(),
                |inner, level| if path >> level & 1 == 1 { in_bitmap(inner) } else { in_others(inner) },
            )
        };
        accepted(KIND, &nest(4), LEN);
        refused(KIND, &nest(5), LEN, "nested too deeply");
    }
}

#[test]
fn a_million_levels_do_not_overflow_the_stack() {
    let opening = spans::sparse(REST, 0, &[], &[]);
    refused(KIND, &opening.repeat(1 << 20), 4 << 20, "nested too deeply");
}
