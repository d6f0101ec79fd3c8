//! Writes sequences as four byte streams and some raw bits.

use super::sequence::{MIN_MATCH, Sequence};
use super::symbols::{self, LITERALS_ESCAPE, MATCH_ESCAPE, Recent};
use crate::huffman;
use crate::simd::{Tier, with_kernels};
use crate::wire::{BitWriter, Buffer, reserve_total, write_varint};

/// The literals that one fixed-size copy moves.
const SHORT_LITERALS: usize = 32;
/// Sequences that are written at a time, while their literals are still in the cache.
const BATCH: usize = 512;
/// A sequence has three fields, of under three bytes each.
const MAX_EXTRA_BYTES: usize = 9;

#[derive(Default)]
pub struct Streams {
    /// The streams to code: the literals; a token for each sequence; a class for each escape in the tokens;
    /// and a distance class for each sequence.
    pub bytes: [Buffer; 4],
    /// The places of lengths and distances within their classes, in the order that they are needed.
    pub extra_bits: Buffer,
    /// Sequences that are not written yet.
    batch: Vec<Sequence>,
}

impl Streams {
    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        let most = [1, MIN_MATCH, LITERALS_ESCAPE, MIN_MATCH].map(|bytes_each| len / bytes_each);
        for (stream, most) in self.bytes.iter_mut().zip(most) {
            stream.reserve_sparingly(0, most + 2 * BATCH);
        }
        self.extra_bits.reserve_sparingly(0, len + MAX_EXTRA_BYTES * BATCH);
        reserve_total(&mut self.batch, BATCH);
    }

    /// Empties the streams, to take the sequences of `block`.
    pub(super) fn start<'a>(&'a mut self, tier: Tier, block: &'a [u8]) -> Sink<'a> {
        // That saves growing, and what stays unused is never touched.
        self.reserve(block.len());
        self.bytes.iter_mut().for_each(Buffer::clear);
        self.extra_bits.clear();
        self.batch.clear();
        Sink { tier, block, streams: self, position: 0, extra_bits_written: 0, recent: Recent::AT_START }
    }

    pub fn is_all_literals(&self) -> bool {
        self.bytes[1].is_empty()
    }

    /// Appends the lengths of the streams, the extra bits, and then each stream as `coder` codes it.
    pub fn write(&self, coder: &mut huffman::Encoder, output: &mut Buffer) {
        self.write_preamble(output);
        for stream in &self.bytes {
            coder.encode(stream, output);
        }
    }

    pub(super) fn write_preamble(&self, output: &mut Buffer) {
        let [literals, tokens, lengths, _] = &self.bytes;
        for part in [literals, tokens, lengths, &self.extra_bits] {
            write_varint(output, part.len());
        }
        output.extend(&self.extra_bits);
    }
}

/// Where a parser puts what it finds.
pub struct Sink<'a> {
    tier: Tier,
    block: &'a [u8],
    streams: &'a mut Streams,
    /// The end of the sequences that are written.
    position: usize,
    extra_bits_written: usize,
    recent: Recent,
}

impl Sink<'_> {
    #[inline(always)]
    pub fn push(&mut self, sequence: Sequence) {
        self.streams.batch.push(sequence);
        if self.streams.batch.len() == BATCH {
            self.flush();
        }
    }

    /// Writes the last sequences, and the literals after them.
    pub fn finish(mut self) {
        self.flush();
        self.streams.bytes[0].extend(&self.block[self.position..]);
    }

    #[inline(never)]
    fn flush(&mut self) {
        with_kernels!(self.tier, |_kernels| self.write_batch());
        self.streams.batch.clear();
    }

    #[inline(always)]
    fn write_batch(&mut self) {
        let Streams { bytes: [literals, tokens, lengths, distances], extra_bits, batch } = &mut *self.streams;
        let block = self.block;
        let literal_room = literals.room(block.len() - self.position);
        let classes = tokens.room(batch.len()).iter_mut().zip(distances.room(batch.len()));
        let length_room = lengths.room(2 * batch.len());
        extra_bits.set_len(extra_bits.len() + MAX_EXTRA_BYTES * batch.len() + 8);
        let mut bits = BitWriter::resume(extra_bits, self.extra_bits_written);

        let mut position = self.position;
        let mut recent = self.recent;
        let mut literal_count = 0;
        let mut length_count = 0;
        for (sequence, (token, distance_class)) in batch.iter().zip(classes) {
            let run = sequence.literals as usize;
            let len = sequence.len as usize;
            match block[position..].first_chunk::<SHORT_LITERALS>() {
                Some(short) if run <= SHORT_LITERALS => {
                    literal_room[literal_count..][..SHORT_LITERALS].copy_from_slice(short)
                }
                _ => literal_room[literal_count..][..run].copy_from_slice(&block[position..][..run]),
            }
            literal_count += run;
            position += run + len;

            *token = symbols::token(run, len);
            for (field, escape) in [(run, LITERALS_ESCAPE), (len - MIN_MATCH, MATCH_ESCAPE)] {
                // Escapes are too common to predict, but nearly all have a class of their own and no extra bits.
                let long = field.wrapping_sub(escape);
                length_room[length_count] = long as u8;
                if field >= escape + symbols::EXACT_LENGTHS as usize {
                    let length = symbols::classify_length(long);
                    length_room[length_count] = length.class;
                    bits.write(length.extra, length.extra_bits);
                }
                length_count += usize::from(field >= escape);
            }
            let distance = recent.classify(sequence.distance);
            *distance_class = distance.class;
            bits.write(distance.extra, distance.extra_bits);
        }

        self.position = position;
        self.recent = recent;
        self.extra_bits_written = bits.bits_written();
        extra_bits.set_len(self.extra_bits_written.div_ceil(8));
        literals.advance(literal_count);
        lengths.advance(length_count);
        tokens.advance(batch.len());
        distances.advance(batch.len());
    }
}
