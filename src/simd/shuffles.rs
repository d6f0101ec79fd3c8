//! Tables of byte shuffles, for the tiers with no compress or expand instruction.

use super::kernels::MAX_INDEX_BITS;

/// Sixteen byte indices.
pub type Shuffle = [u8; 16];

/// Aligned, so that a load never straddles cache lines.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Pair(pub [Shuffle; 2]);

/// Builds two shuffles for each value of eight bitmap bits, from a block that sees one lane at a time: the
/// lane, its bit, and the number of equal bits before it, which is the lane's place in its own list.
macro_rules! table {
    (|$entry:ident, $lane:ident, $bit:ident, $place:ident| $fill:block) => {{
        let mut table = [Pair([[0; 16]; 2]); 256];
        let mut bits = 0;
        while bits < 256 {
            let $entry = &mut table[bits].0;
            let mut seen = [0; 2];
            let mut $lane = 0;
            while $lane < 8 {
                let $bit = bits >> $lane & 1;
                let $place: usize = seen[$bit];
                $fill
                seen[$bit] += 1;
                $lane += 1;
            }
            bits += 1;
        }
        table
    }};
}

/// The first step in parting sixteen symbols, by the high byte of their bits. For the left list and for the
/// right: leaves the low eight lanes alone, and gathers that side's symbols at the front of the high eight.
pub static PART_HIGH: [Pair; 256] = table!(|entry, lane, bit, place| {
    [entry[0][lane], entry[1][lane]] = [lane as u8; 2];
    entry[bit][8 + place] = 8 + lane as u8;
});

/// The second step, by the low byte: gathers that side's low symbols, and follows them with the high eight.
pub static PART_LOW: [Pair; 256] = table!(|entry, lane, bit, place| {
    if lane == 0 {
        *entry = [[8, 9, 10, 11, 12, 13, 14, 15, 0, 0, 0, 0, 0, 0, 0, 0]; 2];
    }
    let mut later = 15;
    while later > place {
        entry[bit][later] = entry[bit][later - 1];
        later -= 1;
    }
    entry[bit][place] = lane as u8;
});

/// The first shuffle of the low byte plus the second of the high byte merges sixteen symbols. A lane holds
/// `i` to take `right[i]` and `!i` to take `left[i]`; an index with its top bit set finds nothing.
///
/// If the low byte has `p` ones, the high lanes must skip `p` right symbols and `8 - p` left ones. As
/// `!(i + 8 - p) == !(i + 8) + p`, adding `p` serves both, and the first shuffle carries it in its high
/// lanes.
#[cfg(target_arch = "aarch64")]
pub static MERGE: [Pair; 256] = table!(|entry, lane, bit, place| {
    let place = place as u8;
    [entry[0][lane], entry[1][8 + lane]] = if bit == 1 { [place, place] } else { [!place, !(place + 8)] };
    let mut high_lane = 8;
    while high_lane < 16 {
        entry[0][high_lane] += bit as u8;
        high_lane += 1;
    }
});

/// For each index width: closes up two 64-bit lanes that each hold eight packed indices.
pub static SQUEEZE_EIGHTS: [Shuffle; MAX_INDEX_BITS + 1] = squeezes(8);
/// For each even width: the same for 32-bit lanes that hold four.
#[cfg(target_arch = "x86_64")]
pub static SQUEEZE_FOURS: [Shuffle; MAX_INDEX_BITS + 1] = squeezes(4);

/// Each lane of `run` bytes holds `run` indices.
const fn squeezes(run: usize) -> [Shuffle; MAX_INDEX_BITS + 1] {
    let mut table = [[0; 16]; _];
    let mut bits = 8 / run;
    while bits <= MAX_INDEX_BITS {
        let used = run * bits / 8;
        let mut byte = 0;
        while byte < 2 * bits {
            table[bits][byte] = (byte / used * run + byte % used) as u8;
            byte += 1;
        }
        bits += 8 / run;
    }
    table
}

/// How to get eight packed indices into the high bytes of eight 16-bit lanes.
#[derive(Clone, Copy)]
pub struct Fields {
    /// Fetches the two bytes that each index lies in.
    pub bytes: Shuffle,
    /// 16-bit multipliers that shift each index up to bit 8.
    pub scale: Shuffle,
}

/// For each index width: the even and the odd of sixteen packed indices.
pub static FIELDS: [[Fields; 2]; MAX_INDEX_BITS + 1] = {
    let mut table = [[Fields { bytes: [0; 16], scale: [0; 16] }; 2]; _];
    let mut entry = 0;
    while entry < 16 * table.len() {
        let bits = entry / 16;
        let index = entry % 16;
        let Fields { bytes, scale } = &mut table[bits][index % 2];
        let start = index * bits;
        let lane = index / 2 * 2;
        [bytes[lane], bytes[lane + 1]] = [(start / 8) as u8, (start / 8 + 1) as u8];
        [scale[lane], scale[lane + 1]] = (256_u16 >> (start % 8)).to_le_bytes();
        entry += 1;
    }
    table
};
