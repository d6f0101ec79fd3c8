//! Anchors are the few positions that are indexed and looked up.
//!
//! The bytes at a position decide whether it is one. So two versions agree on the anchors of what they share, wherever
//! that has moved to. Each anchor has a key, which is a hash of what follows it.

use crate::simd::{Kernels, LINE, Line};

/// The most bytes that the anchors of a line and their keys depend on.
pub const REACH: usize = 4 * LINE;

/// A line, and what follows it.
pub type View = [u8; REACH];

/// Odd numbers with no pattern in their bits.
const MULTIPLIERS: [u64; 3] = [0x9e37_79b9_7f4a_7c15, 0xc2b2_ae3d_27d4_eb4f, 0xd6e8_feb8_6659_fd93];

pub trait Anchors: Copy {
    /// A bit for each anchor in the first line of `view`.
    fn in_line(self, kernels: impl Kernels, view: &View) -> u64;

    /// The key of the anchor at `offset` in that line. Its high bits are the best mixed.
    fn key(self, kernels: impl Kernels, view: &View, offset: usize) -> u64;

    /// Gives `visit` the position and the key of each anchor in the lines that hold the first `len` of `bytes`.
    #[inline(always)]
    fn for_each(self, kernels: impl Kernels, bytes: &[u8], len: usize, mut visit: impl FnMut(usize, u64)) {
        let mut spare = [0; REACH];
        for start in (0..len).step_by(LINE) {
            let view = view_of(&bytes[start..], &mut spare);
            for offset in Ones(self.in_line(kernels, view)) {
                visit(start + offset, self.key(kernels, view, offset));
            }
        }
    }
}

/// The front of `bytes`. If they are too few, they are padded with zeros in `spare`.
#[inline(always)]
pub fn view_of<'a>(bytes: &'a [u8], spare: &'a mut View) -> &'a View {
    bytes.first_chunk().unwrap_or_else(|| {
        spare.fill(0);
        spare[..bytes.len()].copy_from_slice(bytes);
        spare
    })
}

#[inline(always)]
fn line_at(view: &View, offset: usize) -> &Line {
    view[offset..].first_chunk().expect("it is within reach")
}

/// Anchors for data that shares runs of bytes with its base.
#[derive(Clone, Copy, Default)]
pub struct ByteAnchors {
    /// The mean distance between anchors, from 1 to [`Self::MAX_SPACING`].
    pub spacing: usize,
    /// From 8 to 24.
    pub key_len: usize,
}

impl ByteAnchors {
    pub const MAX_SPACING: usize = 255;
    const DECIDING_BYTES: usize = 8;
}

impl Anchors for ByteAnchors {
    /// Each position gets an 8-bit hash of the bytes there, so that one vector holds the hashes of a line. A run of
    /// zeros has no anchors.
    #[inline(always)]
    fn in_line(self, kernels: impl Kernels, view: &View) -> u64 {
        let mut hashes: Line = [0; _];
        for offset in 0..Self::DECIDING_BYTES {
            for (hash, &byte) in hashes.iter_mut().zip(line_at(view, offset)) {
                *hash = hash.rotate_left(3).wrapping_add(byte);
            }
        }
        kernels.in_range(&hashes, 1..=(256 / self.spacing).min(255) as u8)
    }

    #[inline(always)]
    fn key(self, _: impl Kernels, view: &View, offset: usize) -> u64 {
        let word =
            |at: usize| u64::from_le_bytes(*view[offset + at..].first_chunk().expect("it is within reach"));
        let last = (self.key_len - 8).min(16);
        let [a, b, c] = MULTIPLIERS;
        mix(word(0).wrapping_mul(a) ^ word(last / 2).wrapping_mul(b).wrapping_add(word(last).wrapping_mul(c)))
    }
}

/// Anchors for weights. Fine-tuning changes every number, but leaves most signs as they were.
///
/// They look at the top bit of every fourth byte. From the right offset those are signs, whether floats have two bytes
/// or four. Six such bits make an anchor, and the next 32 its key.
#[derive(Clone, Copy)]
pub struct SignAnchors;

impl SignAnchors {
    const PATTERN: [bool; 6] = [true, true, false, true, false, false];
    const STRIDE: usize = 4;
    pub const SPACING: usize = 1 << Self::PATTERN.len();

    #[inline(always)]
    fn top_bits(kernels: impl Kernels, view: &View, offset: usize) -> [u64; 2] {
        [
            kernels.in_range(line_at(view, offset), 0x80..=0xff),
            kernels.in_range(line_at(view, offset + LINE), 0x80..=0xff),
        ]
    }
}

impl Anchors for SignAnchors {
    #[inline(always)]
    fn in_line(self, kernels: impl Kernels, view: &View) -> u64 {
        let [low, high] = Self::top_bits(kernels, view, 0);
        let bits = u128::from(high) << 64 | u128::from(low);
        let mut anchors = u64::MAX;
        for (index, is_set) in Self::PATTERN.into_iter().enumerate() {
            let later = (bits >> (Self::STRIDE * index)) as u64;
            anchors &= if is_set { later } else { !later };
        }
        anchors
    }

    #[inline(always)]
    fn key(self, kernels: impl Kernels, view: &View, offset: usize) -> u64 {
        const EVERY_FOURTH: u64 = 0x1111_1111_1111_1111;
        let [low, high] = Self::top_bits(kernels, view, offset + Self::STRIDE * Self::PATTERN.len());
        mix((low & EVERY_FOURTH | (high & EVERY_FOURTH) << 1).wrapping_mul(MULTIPLIERS[1]))
    }
}

#[inline(always)]
fn mix(hash: u64) -> u64 {
    (hash ^ hash >> 32).wrapping_mul(MULTIPLIERS[0])
}

/// The places of the set bits of a mask, lowest first.
pub struct Ones(pub u64);

impl Iterator for Ones {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let mask = self.0;
        self.0 &= mask.wrapping_sub(1);
        (mask != 0).then_some(mask.trailing_zeros() as usize)
    }
}
