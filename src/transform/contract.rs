//! What every transform offers.

use std::ops::Range;

#[cfg(feature = "cli")]
use super::reader::Description;
use super::reader::StreamReader;
use super::writer::StreamWriter;
use crate::lz::Repeats;
use crate::options::Level;
use crate::simd::Tier;
use crate::wire::{Buffer, Cursor, Malformed};

/// The most bytes, original or stored, that a header can give a block. Only extended blocks of matches may have them.
pub const MAX_LEN: usize = (1 << 24) - 1;
/// The same for every other block.
pub const MAX_SHORT_LEN: usize = 4 << 20;

/// The longest piece that is estimated at once.
pub const WINDOW: usize = 2 << 20;

/// The length of a block that gains nothing from being longer. Shorter blocks stay in faster caches; longer ones mean
/// fewer headers for a range read to visit.
pub const PIECE: usize = 1 << 20;

/// Up to this length, input is one block, and memory for it can be [reserved](Encode::reserve).
pub const SMALL: usize = 128 << 10;

/// Which form a transform's payload has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edition {
    #[default]
    First,
    /// With what release 1.2.0 added, and so only for a block that needs it.
    Extended,
}

/// A stretch of input with one layout, and what is known of it so far.
pub struct Piece<'a> {
    pub bytes: &'a [u8],
    /// Whether it is all the input, and no longer than [`SMALL`].
    pub is_small_input: bool,
    pub repeats: Repeats,
    /// The estimate for one code over all its bytes.
    pub plain_bits: u64,
    /// The least likely size among the transforms that were asked before.
    pub best_bits: u64,
}

/// What a transform would make of a piece.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// The transform whose likely size is least goes first.
    pub likely_bits: u64,
    /// Another is tried only if this beats the real size of the first.
    pub least_bits: u64,
    /// The longest block that it wants. If that is over a [`WINDOW`], neighbours that choose it are joined.
    pub block_len: usize,
}

/// It holds working memory, and the plan behind its latest estimate.
pub trait Encode: Send {
    /// `None` if the level does without this transform.
    fn new(tier: Tier, level: Level) -> Option<Self>
    where
        Self: Sized;

    /// Takes now all the memory that an input of up to `len` bytes could need. That is at most [`SMALL`].
    fn reserve(&mut self, _len: usize, _writer: &mut StreamWriter) {}

    /// Gives back its large buffers, as another transform is about to fill its own. It keeps its plan.
    fn release(&mut self) {}

    /// How much of the front of `bytes` has one layout, as far as this transform can tell. It must not be zero.
    fn uniform_len(&mut self, bytes: &[u8]) -> usize {
        bytes.len()
    }

    /// Looks at samples. `None` means that the piece does not suit it.
    fn estimate(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<Estimate>;

    /// Appends the payload of `piece[block]`, where `piece` is what it last estimated, or several such joined.
    fn encode(
        &mut self,
        piece: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Edition;
}

/// It holds working memory, and what it needs to describe its latest block.
pub trait Decode: Send {
    fn new(tier: Tier) -> Self
    where
        Self: Sized;

    /// Takes now all the memory that any block that huff writes for up to `len` bytes could need.
    fn reserve(&mut self, _len: usize) {}

    /// Fills `block`, which has the original length already.
    fn decode(
        &mut self,
        input: &mut Cursor,
        edition: Edition,
        reader: &mut StreamReader,
        block: &mut Buffer,
    ) -> Result<(), Malformed>;

    /// Puts the latest block in words. `reader` is the one that read it.
    #[cfg(feature = "cli")]
    fn describe(&self, reader: &StreamReader) -> Description;
}
