//! What every transform offers.

use std::ops::Range;

use super::base::Base;
use super::effort::Effort;
#[cfg(feature = "cli")]
use super::reader::Description;
use super::reader::StreamReader;
use super::writer::StreamWriter;
use crate::error::Error;
use crate::lz::{Probe, Share};
use crate::sample::Strips;
use crate::simd::Tier;
use crate::wire::{Buffer, Cursor, Malformed};

/// The most bytes, original or stored, that a header can give a block. Only extended blocks of matches may have them.
pub const MAX_LEN: usize = (1 << 24) - 1;
/// The same for a block that is not extended, and has no inner blocks. Templates allow less.
pub const MAX_SHORT_LEN: usize = 4 << 20;

/// The length of a block that pays for dictionaries. It is the most that templates may have.
pub const MEDIUM_BLOCK: usize = 2 << 20;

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

/// A stretch of a job that holds one kind of data.
pub struct Piece<'a> {
    pub job: &'a [u8],
    pub range: Range<usize>,
    /// It knows the long copies in the job.
    pub probe: &'a Probe,
    /// About what the piece takes with one code for all its bytes.
    pub plain_bits: u64,
}

impl<'a> Piece<'a> {
    pub fn bytes(&self) -> &'a [u8] {
        &self.job[self.range.clone()]
    }

    /// The share of it that is copies which blocks of `block_len` would hold, and a trial would not.
    pub fn far_copies_within(&self, block_len: usize, effort: &Effort) -> Share {
        let from_afar = self.probe.copied_from_afar(&self.range, effort.trial_len);
        from_afar.min(self.probe.copied_within(&self.range, block_len))
    }

    /// The sample that bids are coded on. Transforms that learn as they go look worse on a short sample than they are,
    /// so all of them take this one. It is all of a very short piece.
    pub fn trial_strips(&self) -> Strips {
        let len = self.range.len();
        if len <= 4 << 10 {
            return Strips { count: 1, len };
        }
        // It grows as the square root, and the many short pieces of a long job get less.
        let usual = |len: usize| (32 * len.isqrt()).min(48 << 10);
        let share_of_job = 8 * usual(self.job.len()) as u64 * len as u64 / self.job.len() as u64;
        Strips::of_total(usual(len).min(share_of_job as usize).min(len / 8).max(1 << 10))
    }
}

/// A plan for a piece, and about what the piece takes with it.
#[derive(Clone)]
pub struct Bid<P> {
    pub plan: P,
    /// The size that samples suggest. The lowest bid is the favourite.
    pub bits: u64,
    /// What it is likely to turn out to be. That is less for a transform that learns as it goes.
    pub likely_bits: u64,
    /// The least that it may turn out to be. If that beats the favourite's likely size, the two are settled by coding.
    pub least_bits: u64,
    /// The part of any such size that copies will save, from too far away for a sample or a trial to show.
    pub far_copies: Share,
    /// The same for short repeats, if it shares a block with the piece before. Only the greater of the two counts.
    pub with_neighbours: Share,
    /// The longest block that it wants. If that is over [`MAX_SHORT_LEN`], neighbours with this plan share a block.
    pub block_len: usize,
}

impl<P> Bid<P> {
    /// A bid with no doubt about its size.
    pub fn new(plan: P, bits: u64, block_len: usize) -> Self {
        Self {
            plan,
            bits,
            likely_bits: bits,
            least_bits: bits,
            far_copies: Share::default(),
            with_neighbours: Share::default(),
            block_len,
        }
    }

    /// A bid that may turn out as small as `least_bits`, and is likely to end up half way there.
    pub fn between(plan: P, least_bits: u64, bits: u64, block_len: usize) -> Self {
        Self { least_bits, likely_bits: least_bits.midpoint(bits), ..Self::new(plan, bits, block_len) }
    }

    pub fn map<Q>(self, wrap: impl FnOnce(P) -> Q) -> Bid<Q> {
        let Self { plan, bits, likely_bits, least_bits, far_copies, with_neighbours, block_len } = self;
        Bid { plan: wrap(plan), bits, likely_bits, least_bits, far_copies, with_neighbours, block_len }
    }
}

/// It holds working memory, and nothing else: what one call leaves there has no effect on the next. The level's
/// [`Effort`] is that of the writer.
pub trait Encode {
    /// All that it must know to code a block. It holds for any part of the job, however well or badly it suits that.
    type Plan: Clone + PartialEq;

    fn new(tier: Tier) -> Self;

    /// Takes now all the memory that an input of up to `len` bytes could need. That is at most [`SMALL`].
    fn reserve(&mut self, _len: usize, _writer: &mut StreamWriter) {}

    /// Gives back its large buffers, as another transform is about to fill its own.
    fn release(&mut self) {}

    /// Looks at samples from all over the piece. `None` means that they show nothing to gain.
    fn bid(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<Bid<Self::Plan>>;

    /// How many bytes at the front of `block` are the end of some record or instruction, and would spoil the rest. They
    /// become a block of their own.
    fn head_len(&mut self, _plan: &Self::Plan, _block: &[u8], _effort: &Effort) -> usize {
        0
    }

    /// Appends the payload of `job[block]`. `None` means that the plan cannot hold that block, and then what it
    /// appended counts for nothing.
    fn encode(
        &mut self,
        plan: &Self::Plan,
        job: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Option<Edition>;
}

/// Why a block cannot be decoded.
#[derive(Debug)]
pub enum Fault {
    Malformed(Malformed),
    /// The block is sound, but its base is missing, wrong or unreadable.
    OfBase(Error),
}

impl From<Malformed> for Fault {
    fn from(malformed: Malformed) -> Self {
        Self::Malformed(malformed)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::OfBase(error)
    }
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

    /// Fills the parts of the latest `block` that were left for its base to give. `left` is what decoding left in place of
    /// the inner text.
    fn fill_from(&mut self, _base: &Base, _left: &[u8], _block: &mut [u8]) -> Result<(), Fault> {
        Ok(())
    }

    /// Puts the latest block in words. `reader` is the one that read it.
    #[cfg(feature = "cli")]
    fn describe(&self, reader: &StreamReader) -> Description;
}
