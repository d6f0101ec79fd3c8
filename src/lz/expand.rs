//! Rebuilds a block from its streams.

use super::sequence::MIN_MATCH;
use super::symbols::{self, DISTANCE_CLASSES, LITERALS_ESCAPE, MATCH_ESCAPE, Recent};
use crate::simd::{LINE, Tier, with_kernels};
use crate::wire::{BitReader, Buffer, Cursor, Malformed, SLACK};

const LENGTHS_DISAGREE: Malformed = Malformed("the lengths of a block's streams disagree");

/// Copies move this many bytes at a time, and may overrun into the slack or what is not yet written.
const STRIDE: usize = 32;

/// The part of a block that is not coded.
pub struct Preamble<'a> {
    block_len: usize,
    stream_lens: [usize; 4],
    /// With slack.
    extra_bits: &'a [u8],
    pub extra_bytes: usize,
}

impl<'a> Preamble<'a> {
    pub fn read(input: &mut Cursor<'a>, block_len: usize) -> Result<Self, Malformed> {
        let literals = input.varint()?;
        let sequences = input.varint()?;
        let lengths = input.varint()?;
        // Each symbol stands for at least this much of the block. That bounds the memory of the streams.
        if literals + MIN_MATCH * sequences > block_len || lengths > block_len / LITERALS_ESCAPE {
            return Err(LENGTHS_DISAGREE);
        }
        let extra_bytes = input.varint()?;
        let extra_bits = input.peek_with_slack();
        input.take(extra_bytes)?;
        Ok(Self {
            block_len,
            stream_lens: [literals, sequences, lengths, sequences],
            extra_bits,
            extra_bytes,
        })
    }

    /// The most storage that the streams of a block take.
    pub fn most_bytes(block_len: usize) -> usize {
        block_len + block_len / LITERALS_ESCAPE + 4 * (LINE + SLACK)
    }

    /// Sizes `storage` for the streams, and returns the length of each and its place, which has slack.
    pub fn places<'s>(&self, storage: &'s mut Buffer) -> [(usize, &'s mut [u8]); 4] {
        let room = |len: usize| len.next_multiple_of(LINE) + SLACK;
        let mut rest = storage.reset(self.stream_lens.into_iter().map(room).sum());
        self.stream_lens
            .map(|len| (len, rest.split_off_mut(..room(len)).expect("the sum of the rooms is there")))
    }

    /// Fills the front of `output`, which has slack, from the streams at their [`places`](Self::places).
    pub fn expand(&self, tier: Tier, storage: &mut Buffer, output: &mut [u8]) -> Result<(), Malformed> {
        let [(literal_count, literals), rest @ ..] = self.places(storage);
        let [tokens, lengths, distances] = rest.map(|(len, place)| &place[..len]);
        let output = &mut output[..self.block_len + SLACK];
        with_kernels!(tier, |_kernels| {
            let mut lengths = lengths.iter();
            let mut extra_bits = BitReader::new(self.extra_bits);
            let mut literals_used = 0;
            let mut position = 0;
            let mut recent = Recent::AT_START;
            for (&token, &class) in tokens.iter().zip(distances) {
                let (mut run, mut len) = symbols::token_fields(token);
                for (field, escape) in [(&mut run, LITERALS_ESCAPE), (&mut len, MATCH_ESCAPE)] {
                    if *field == escape {
                        let class = symbols::length_class(*lengths.next().ok_or(LENGTHS_DISAGREE)?);
                        *field += (class.base + extra_bits.read(class.extra_bits)) as usize;
                    }
                }
                len += MIN_MATCH;
                let new = DISTANCE_CLASSES[usize::from(class)];
                let distance = recent.resolve(class, new.base + extra_bits.read(new.extra_bits)) as usize;

                if literals_used + run > literal_count || position + run + len > self.block_len {
                    return Err(LENGTHS_DISAGREE);
                }
                if distance > position + run {
                    return Err(Malformed("a match reaches outside its block"));
                }
                copy_literals(&literals[literals_used..], run, &mut output[position..]);
                copy_match(output, position + run, distance, len);
                literals_used += run;
                position += run + len;
            }
            let last_literals = &literals[literals_used..literal_count];
            let rest = &mut output[position..self.block_len];
            if last_literals.len() != rest.len()
                || lengths.len() > 0
                || extra_bits.bytes_read() != self.extra_bytes
            {
                return Err(LENGTHS_DISAGREE);
            }
            rest.copy_from_slice(last_literals);
            Ok(())
        })
    }
}

#[inline(always)]
fn copy_literals(literals: &[u8], len: usize, output: &mut [u8]) {
    output[..STRIDE].copy_from_slice(&literals[..STRIDE]);
    if len > STRIDE {
        output[STRIDE..len].copy_from_slice(&literals[STRIDE..len]);
    }
}

#[inline(always)]
fn copy_match(output: &mut [u8], position: usize, distance: usize, len: usize) {
    let source = position - distance;
    output.copy_within(source..source + STRIDE, position);
    // That was right as far as the source was already written. Each later copy goes on from a whole number of
    // periods, and so can be twice as long.
    let mut done = distance.min(STRIDE);
    if done >= len {
        return;
    }
    if distance >= STRIDE && len <= 8 * STRIDE {
        while done < len {
            output.copy_within(source + done..source + done + STRIDE, position + done);
            done += STRIDE;
        }
        return;
    }
    done = 0;
    while done < len {
        let step = (distance + done).min(len - done);
        output.copy_within(source..source + step, position + done);
        done += step;
    }
}
