//! Filters rewrite a block as an *inner text*, which the other transforms then code as they would any input.
//!
//! ```text
//! block -+- inner text - the usual choice of transforms - inner blocks -+- payload
//!        +- what else it takes to restore the block --------------------+
//! ```
//!
//! A filter's encoder leaves the text in its writer, and its decoder finds it in its reader. `block` does the rest.

pub mod hex;
pub mod utf16;

#[cfg(test)]
mod tests;

use super::{Bid, Piece, StreamWriter};
use crate::wire::Malformed;

/// The most bytes that the block of a filter, or a block with a base, may hold.
pub const MAX_LEN: usize = 8 << 20;

/// The longest inner text of a block. In UTF-8, a unit of two bytes may take three.
pub const fn max_text_len(block_len: usize) -> usize {
    block_len + block_len / 2
}

const WRONG_LENGTH: Malformed = Malformed("an inner text does not come out at its block's length");

/// What a filter gains depends on what becomes of its text, so only a trial can tell.
fn bid_for_trial<P>(plan: P, piece: &Piece, writer: &StreamWriter) -> Bid<P> {
    let far_copies = piece.probe.copied_from_afar(&piece.range, writer.effort().trial_len);
    // A block and its text together then take about the memory of a job.
    let block_len = (writer.effort().job_len / 2).min(MAX_LEN);
    Bid { far_copies, ..Bid::between(plan, 0, 2 * piece.plain_bits, block_len) }
}
