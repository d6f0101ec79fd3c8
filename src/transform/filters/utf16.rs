//! UTF-16 text, in either byte order and at any offset, as UTF-8.
//!
//! Each unit of 16 bits is converted by itself, surrogates too, as in CESU-8. So any bytes at all come back.

use std::ops::Range;

use super::{WRONG_LENGTH, bid_for_trial, max_text_len};
use crate::margins;
use crate::sample::Strips;
use crate::simd::{Kernels, LINE, Line, Tier, with_kernels};
#[cfg(feature = "cli")]
use crate::transform::Description;
use crate::transform::{Bid, Decode, Edition, Encode, Piece, SMALL, StreamReader, StreamWriter};
use crate::wire::{Buffer, Cursor, Malformed};

/// In units.
const SAMPLE: Strips = Strips { count: 16, len: 32 };

/// The flags in the first byte after the inner blocks.
const BIG_ENDIAN: u8 = 1;
const HAS_HEAD: u8 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    pub(super) is_big_endian: bool,
    /// Whether units start at even offsets in the job, or at odd ones.
    pub(super) parity: usize,
}

#[inline(always)]
fn unit_of(bytes: [u8; 2], is_big_endian: bool) -> u16 {
    if is_big_endian { u16::from_be_bytes(bytes) } else { u16::from_le_bytes(bytes) }
}

impl Plan {
    /// How many distinct units a sample of `piece` has, if it reads as text. Even in other scripts, that has some spaces
    /// and punctuation, and next to no control characters.
    fn distinct_units(self, piece: &Piece) -> Option<u32> {
        // Both orders sample the same low bytes, each with the byte on its own side. So on ASCII they tie.
        let bytes_before_low = usize::from(self.is_big_endian);
        let first_low = 2 - (piece.range.start + self.parity + bytes_before_low) % 2;
        let units = piece.bytes().get(first_low - bytes_before_low..)?.as_chunks().0;
        let units = &units[..(piece.range.len() / 2).saturating_sub(1)];
        let sample = || {
            let strips = SAMPLE.starts(units.len()).flat_map(|start| &units[start..][..SAMPLE.len]);
            strips.map(|&bytes| unit_of(bytes, self.is_big_endian))
        };
        let (mut count, mut ascii, mut spaces, mut controls) = (0, 0, 0, 0);
        for unit in sample() {
            count += 1;
            if unit < 0x80 {
                let is_space = matches!(unit, 9..=13 | 0x20);
                (ascii, spaces) = (ascii + 1, spaces + u32::from(is_space));
                controls += u32::from(unit < 0x20 && !is_space);
            }
        }
        // Small numbers pass for ASCII too, but are no more often a space than any other letter.
        let has_ascii = 2 * ascii > count || spaces > 1 + ascii / margins::ASCII_PER_SPACE;
        (has_ascii && controls <= ascii / margins::BYTES_PER_CONTROL).then(|| {
            let mut seen = [0_u64; 64];
            for hash in sample().map(|unit| u32::from(unit).wrapping_mul(0x9e37_79b1) >> 20) {
                seen[hash as usize / 64] |= 1 << (hash % 64);
            }
            seen.iter().map(|word| word.count_ones()).sum()
        })
    }
}

pub struct Encoder {
    tier: Tier,
}

impl Encode for Encoder {
    type Plan = Plan;

    fn new(tier: Tier) -> Self {
        Self { tier }
    }

    fn bid(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<Bid<Plan>> {
        writer.effort().has_filters.then_some(())?;
        // The high bytes are at the offsets, even or odd, that have more zeros. Most data has next to none.
        let mut zeros = [0; 2];
        for start in SAMPLE.starts(piece.range.len()) {
            let strip = piece.range.start + start..piece.range.start + start + SAMPLE.len;
            strip.for_each(|offset| zeros[offset % 2] += usize::from(piece.job[offset] == 0));
        }
        let high = usize::from(zeros[1] >= zeros[0]);
        (zeros[high] > 1).then_some(())?;
        // Text in one byte order looks much like text in the other that starts one byte later. But the wrong reading
        // pairs each letter with half of its neighbour, which makes more distinct units. ASCII reads the same both
        // ways, and then the even offset wins.
        let plans =
            [Plan { is_big_endian: false, parity: 1 - high }, Plan { is_big_endian: true, parity: high }];
        let scored =
            plans.into_iter().filter_map(|plan| Some(((plan.distinct_units(piece)?, plan.parity), plan)));
        scored.min_by_key(|&(score, _)| score).map(|(_, plan)| bid_for_trial(plan, piece, writer))
    }

    fn encode(
        &mut self,
        &Plan { is_big_endian, parity }: &Plan,
        job: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Option<Edition> {
        let (head, rest) = job[block.clone()].split_at((block.start + parity) % 2);
        let (units, tail) = rest.as_chunks();
        payload.push(if is_big_endian { BIG_ENDIAN } else { 0 } | if head.is_empty() { 0 } else { HAS_HEAD });
        payload.extend(head);
        payload.extend(tail);
        let text = &mut writer.inner_text;
        // The memory that is reserved for a small block holds no more than its length.
        let max_len = if block.len() > SMALL { max_text_len(block.len()) } else { block.len() };
        text.reserve_sparingly(units.len(), max_len);
        let len = with_kernels!(self.tier, |kernels| narrow(
            kernels,
            units,
            is_big_endian,
            text.reset(max_len),
            max_len
        ))?;
        text.set_len(len);
        Some(Edition::First)
    }
}

/// Writes `units` to `text`, which has slack after `max_len`, and returns its length unless that is more.
#[inline(always)]
fn narrow(
    kernels: impl Kernels,
    mut units: &[[u8; 2]],
    is_big_endian: bool,
    text: &mut [u8],
    max_len: usize,
) -> Option<usize> {
    let mut len = 0;
    while let Some((&first, rest)) = units.split_first() {
        let unit = unit_of(first, is_big_endian);
        if unit < 0x80
            && let Some(next) = units.first_chunk::<LINE>()
        {
            let mut line: Line = [0; _];
            for (byte, &unit) in line.iter_mut().zip(next) {
                *byte = unit_of(unit, is_big_endian).min(0xff) as u8;
            }
            text[len..][..LINE].copy_from_slice(&line);
            let ascii = kernels.in_range(&line, 0x80..=0xff).trailing_zeros() as usize;
            (len, units) = (len + ascii, &units[ascii..]);
        } else {
            let continuation = |shift: u32| 0x80 | (unit >> shift) as u8 & 0x3f;
            let (bytes, count) = match unit {
                ..0x80 => ([unit as u8, 0, 0], 1),
                0x80..0x800 => ([0xc0 | (unit >> 6) as u8, continuation(0), 0], 2),
                _ => ([0xe0 | (unit >> 12) as u8, continuation(6), continuation(0)], 3),
            };
            text[len..][..3].copy_from_slice(&bytes);
            (len, units) = (len + count, rest);
        }
        (len <= max_len).then_some(())?;
    }
    Some(len)
}

pub struct Decoder {
    tier: Tier,
    is_big_endian: bool,
}

impl Decode for Decoder {
    fn new(tier: Tier) -> Self {
        Self { tier, is_big_endian: false }
    }

    fn decode(
        &mut self,
        input: &mut Cursor,
        _: Edition,
        reader: &mut StreamReader,
        block: &mut Buffer,
    ) -> Result<(), Malformed> {
        let flags = input.byte()?;
        if flags > BIG_ENDIAN | HAS_HEAD {
            return Err(Malformed("a block of UTF-16 has unknown flags"));
        }
        self.is_big_endian = flags & BIG_ENDIAN != 0;
        let head = input.take(usize::from(flags & HAS_HEAD != 0))?;
        let tail = input.take((block.len() - head.len()) % 2)?;
        let end = block.len() - tail.len();
        block[..head.len()].copy_from_slice(head);
        let units = block.with_slack_mut()[head.len()..].as_chunks_mut().0;
        with_kernels!(self.tier, |kernels| widen(
            kernels,
            &reader.inner_text,
            self.is_big_endian,
            units,
            (end - head.len()) / 2
        ))?;
        block[end..].copy_from_slice(tail);
        Ok(())
    }

    #[cfg(feature = "cli")]
    fn describe(&self, reader: &StreamReader) -> Description {
        reader.describe(format!("UTF-16 ({}-endian)", if self.is_big_endian { "big" } else { "little" }), &[])
    }
}

/// Writes `text` as `count` of the `units`, which have a line of slack after those.
#[inline(always)]
fn widen(
    kernels: impl Kernels,
    mut text: &[u8],
    is_big_endian: bool,
    units: &mut [[u8; 2]],
    count: usize,
) -> Result<(), Malformed> {
    let bytes_of = |unit: u16| if is_big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() };
    let low_six = |byte: u8| u16::from(byte & 0x3f);
    let mut written = 0;
    while written < count {
        let (unit, rest) = match *text {
            [] => return Err(WRONG_LENGTH),
            [..0x80, ..] => {
                let line = kernels.padded_line(text);
                for (unit, byte) in units[written..][..LINE].iter_mut().zip(line) {
                    *unit = bytes_of(byte.into());
                }
                let ascii = text.len().min(kernels.in_range(&line, 0x80..=0xff).trailing_zeros() as usize);
                (written, text) = (written + ascii, &text[ascii..]);
                continue;
            }
            [lead @ 0xc0..0xe0, last @ 0x80..0xc0, ref rest @ ..] => {
                (low_six(lead) << 6 | low_six(last), rest)
            }
            [lead @ 0xe0..0xf0, middle @ 0x80..0xc0, last @ 0x80..0xc0, ref rest @ ..] => {
                (u16::from(lead) << 12 | low_six(middle) << 6 | low_six(last), rest)
            }
            _ => return Err(Malformed("the inner text of UTF-16 has a broken character")),
        };
        units[written] = bytes_of(unit);
        (written, text) = (written + 1, rest);
    }
    if written == count && text.is_empty() { Ok(()) } else { Err(WRONG_LENGTH) }
}
