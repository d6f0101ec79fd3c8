//! The primitives that a tier provides.
//!
//! They work on whole [`Line`]s, so none has a tail loop. A caller whose list ends inside a line lets the
//! spare lanes hold anything: each primitive keeps order, so what comes of them lands after the real results.
//!
//! All are safe to call with any data. Each checks its slice lengths once, against the most that any data
//! could make it touch, and panics if the caller left too little room.

use std::ops::RangeInclusive;

/// Symbols in a [`Line`].
pub const LINE: usize = 64;

/// A cache line of symbols.
pub type Line = [u8; LINE];

/// One bit for each symbol of a [`Line`]: a little-endian `u64`, first symbol in the lowest bit.
pub type Word = [u8; LINE / 8];

/// The widest index that [`Kernels::pack`] and [`Kernels::unpack`] take: one that spans a [`Line`].
pub const MAX_INDEX_BITS: usize = 6;

/// The bytes that [`Kernels::common_prefix`] compares, and that [`Kernels::digest`] hashes.
pub const PREFIX: usize = 32;

/// For [`Kernels::digest`]. Any bytes with no pattern would do, and these are the first of the fraction of pi.
pub(super) const SALT: &[u8; PREFIX] = b"\x24\x3f\x6a\x88\x85\xa3\x08\xd3\x13\x19\x8a\x2e\x03\x70\x73\x44\
    \xa4\x09\x38\x22\x29\x9f\x31\xd0\x08\x2e\xfa\x98\xec\x4e\x6c\x89";

/// The places of the set bits of each byte.
static ONES_OF_BYTE: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (byte, place) = (entry / 8_usize, entry % 8);
        if byte >> place & 1 == 1 {
            table[byte][(byte % (1 << place)).count_ones() as usize] = place as u8;
        }
        entry += 1;
    }
    table
};

/// A set of bytes, laid out for shuffles: byte `b` is bit `b / 16 % 8` of entry `b % 16` of half `b / 128`.
#[derive(Clone, Copy, Default)]
pub struct ByteSet(pub(super) [[u8; 16]; 2]);

impl ByteSet {
    #[inline(always)]
    pub fn insert_if(&mut self, byte: u8, wanted: bool) {
        self.0[usize::from(byte / 128)][usize::from(byte % 16)] |= u8::from(wanted) << (byte / 16 % 8);
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 128)][usize::from(byte % 16)] >> (byte / 16 % 8) & 1 == 1
    }
}

/// A set of primitives. Holding a value proves that the CPU can run them.
pub trait Kernels: Copy {
    /// Adds the occurrences of each byte value to `counts`.
    fn count(self, bytes: &[u8], counts: &mut [u32; 256]);

    /// Replaces every byte by its entry in `table`. It is quicker if nearly all lie in a narrow `usual` range.
    fn translate(self, table: &[u8; 256], usual: RangeInclusive<u8>, input: &[Line], output: &mut [Line]);

    /// Splits `list` stably. Symbols of at least `split` get a 1 in `bitmap` and move to the front of `list`;
    /// the others get a 0 and, if `KEEP_LEFT`, go to `left`. Returns the number of ones.
    ///
    /// ```text
    /// list 5 1 7 0 6    split 4    ->    bitmap 1 0 1 0 1    list 5 7 6    left 1 0
    /// ```
    ///
    /// `bitmap` and `left` must have room for the whole list.
    fn partition<const KEEP_LEFT: bool>(
        self,
        list: &mut [Line],
        split: u8,
        bitmap: &mut [Word],
        left: &mut [Line],
    ) -> usize;

    /// Undoes [`partition`](Self::partition): takes the next symbol of `left` for a 0 and of `right` for a 1.
    /// If `ONE_LEFT`, every 0 gives the first symbol of `left`.
    ///
    /// Both lists must be as long as `output`, though only their fronts matter. That keeps any bitmap in
    /// bounds.
    fn merge<const ONE_LEFT: bool>(self, bitmap: &[Word], left: &[Line], right: &[Line], output: &mut [Line]);

    /// Writes `symbol - first` for each symbol in `bits` bits, lowest bit first.
    /// `packed` must have a spare [`LINE`] after the result.
    fn pack(self, list: &[Line], first: u8, bits: usize, packed: &mut [u8]);

    /// Reads indices as [`pack`](Self::pack) wrote them and looks each up in `symbols`.
    /// `packed` must have a spare [`LINE`] after the indices.
    fn unpack(self, packed: &[u8], bits: usize, symbols: &Line, output: &mut [Line]);

    /// The index of the first of `lines` that holds a byte outside `set`.
    fn find_outsider(self, set: &ByteSet, lines: &[Line]) -> Option<usize>;

    /// Deals the low `width` bytes of values of `LANE` bytes to planes, which start `stride` apart.
    /// There must be a multiple of [`LINE`] values.
    ///
    /// ```text
    /// values a0 a1 b0 b1 c0 c1    ->    planes a0 b0 c0 ... a1 b1 c1 ...
    /// ```
    fn split_planes<const LANE: usize>(self, values: &[u8], width: usize, planes: &mut [u8], stride: usize);

    /// Undoes [`split_planes`](Self::split_planes). The bytes above `width` become zero.
    fn join_planes<const LANE: usize>(self, planes: &[u8], stride: usize, width: usize, values: &mut [u8]);

    /// Replaces each little-endian value of `LANE` bytes by the wrapping sum of `before` and all up to it.
    fn running_sum<const LANE: usize>(self, values: &mut [Line], before: u64);

    /// How many bytes at the front of `a` and `b` are equal.
    #[inline(always)]
    fn common_prefix(self, a: &[u8; PREFIX], b: &[u8; PREFIX]) -> usize {
        for (index, (a, b)) in a.as_chunks().0.iter().zip(b.as_chunks().0).enumerate() {
            let difference = u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b);
            if difference != 0 {
                return 16 * index + difference.trailing_zeros() as usize / 8;
            }
        }
        PREFIX
    }

    /// A hash of `bytes`. It is NH, from UMAC: the sum of the products of pairs of salted words.
    #[inline(always)]
    fn digest(self, bytes: &[u8; PREFIX]) -> u64 {
        let salted = |index: usize| {
            let word = |bytes: &[u8; PREFIX]| u32::from_le_bytes(bytes.as_chunks().0[index]);
            u64::from(word(bytes).wrapping_add(word(SALT)))
        };
        (0..PREFIX / 8).fold(0, |sum, pair| sum.wrapping_add(salted(2 * pair) * salted(2 * pair + 1)))
    }

    /// A bit for each byte of `line`, set if it lies in `range`.
    #[inline(always)]
    fn in_range(self, line: &Line, range: RangeInclusive<u8>) -> u64 {
        let (low, spread) = (*range.start(), range.end() - range.start());
        let inside = line.map(|byte| u8::from(byte.wrapping_sub(low) <= spread));
        // The product has the lowest bit of byte `i` in bit `56 + i`.
        let bits = |bytes: &Word| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        inside.as_chunks().0.iter().rfold(0, |mask, bytes| mask << 8 | bits(bytes))
    }

    /// Puts `base` plus the place of each set bit of `mask` at the front of `places`, and anything after those.
    #[inline(always)]
    fn list_ones(self, mask: u64, base: u32, places: &mut [u32; LINE]) {
        let (mut rest, mut count) = (mask, 0);
        if mask.count_ones() <= 4 {
            for place in &mut places[..4] {
                *place = base + rest.trailing_zeros();
                rest &= rest.wrapping_sub(1);
            }
            return;
        }
        for (byte, base) in mask.to_le_bytes().into_iter().zip((base..).step_by(8)) {
            let ones = ONES_OF_BYTE[usize::from(byte)].map(|place| base + u32::from(place));
            places[count..count + 8].copy_from_slice(&ones);
            count += byte.count_ones() as usize;
        }
    }

    /// The first line of `bytes`, with zeros for any that are lacking.
    #[inline(always)]
    fn padded_line(self, bytes: &[u8]) -> Line {
        bytes.first_chunk().copied().unwrap_or_else(|| {
            let mut line = [0; LINE];
            line[..bytes.len()].copy_from_slice(bytes);
            line
        })
    }

    /// Asks for the cache line of `item`, where the CPU can be asked.
    #[inline(always)]
    fn prefetch<T>(self, _item: &T) {}

    /// A bit for each of `entries`, set if the entry has the value `wanted` in the bits of `mask`.
    #[inline(always)]
    fn find(self, entries: &[u32; 16], mask: u32, wanted: u32) -> u16 {
        entries.iter().rfold(0, |found, entry| found << 1 | u16::from(entry & mask == wanted))
    }

    /// Moves `entries` up by one, dropping the last, and puts `entry` first.
    #[inline(always)]
    fn push_front(self, entries: &mut [u32; 16], entry: u32) {
        entries.copy_within(..15, 1);
        entries[0] = entry;
    }

    /// The number of set bits.
    #[inline(always)]
    fn count_ones(self, bitmap: &[Word]) -> usize {
        bitmap.iter().map(|word| u64::from_le_bytes(*word).count_ones() as usize).sum()
    }
}

/// The bytes that [`Kernels::pack`] and [`Kernels::unpack`] may touch for a list of `lines`.
#[inline(always)]
pub fn packed_room(lines: usize, bits: usize) -> usize {
    assert!((1..=MAX_INDEX_BITS).contains(&bits));
    lines * size_of::<Word>() * bits + LINE
}
