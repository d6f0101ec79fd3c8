//! The digits of all the values that share a template.
//!
//! The template is the first of those values. Its digits are dealt into groups, and each group that changes is a
//! sequence of numbers.

use super::digits::{self, Group, MAX_DIGITS};
use super::list::{CHUNK, chunk_at};
use super::numbers::NumberCoder;
use super::streams::{IMPOSSIBLE, PayloadReader, PayloadWriter};
use crate::simd::{Kernels, Tier, with_kernels};
use crate::wire::{Malformed, reserve_total};

/// The flag in a group's header, above the count of its digits.
const CHANGES: usize = MAX_DIGITS;

/// Holds working memory, so keep one for many templates.
pub struct GroupCoder {
    tier: Tier,
    words: Vec<u64>,
    numbers: Vec<u32>,
}

impl GroupCoder {
    pub fn new(tier: Tier) -> Self {
        Self { tier, words: Vec::new(), numbers: Vec::new() }
    }

    /// Takes now all the memory that so many values could need.
    pub fn reserve(&mut self, count: usize) {
        reserve_total(&mut self.words, count);
        reserve_total(&mut self.numbers, count);
    }

    /// Writes the digits of the values at `others` in `text`, which have this `template` and are not its first.
    pub fn write(
        &mut self,
        template: &[u8],
        text: &[u8],
        others: &[u32],
        coder: &mut NumberCoder,
        sink: &mut PayloadWriter,
    ) {
        let Some(first_digit) = template.iter().position(u8::is_ascii_digit) else { return };
        // Many digits never change, and one pass over the values finds those in a whole chunk.
        let (mut chunk, mut changed) = (first_digit..first_digit, [0; CHUNK]);
        for group in digits::groups(template, first_digit) {
            if group.end() > chunk.end {
                chunk = group.start()..template.len().min(group.start() + CHUNK);
                changed = changed_bytes(self.tier, &template[chunk.clone()], &text[chunk.start..], others);
            }
            let changes = group.offsets().any(|offset| changed[offset - chunk.start] != 0);
            sink.byte((group.digits - 1 + if changes { CHANGES } else { 0 }) as u8);
            if changes {
                group.parse(self.tier, text, others, &mut self.words, &mut self.numbers);
                let coding = coder.choose(&self.numbers, group.number_in(template));
                coder.write(&self.numbers, coding, sink);
            }
        }
    }

    /// Puts the right digits in `others`, which are copies of `template`.
    pub fn read(
        &mut self,
        template: &[u8],
        others: &mut [u8],
        coder: &mut NumberCoder,
        source: &mut PayloadReader,
    ) -> Result<(), Malformed> {
        let Some(last_digit) = template.iter().rposition(u8::is_ascii_digit) else { return Ok(()) };
        let mut offset = 0;
        while offset <= last_digit {
            let header = usize::from(source.layout.byte()?);
            let group = Group::at(template, offset, header % MAX_DIGITS + 1)
                .filter(|_| header < 2 * CHANGES)
                .ok_or(IMPOSSIBLE)?;
            offset = group.end();
            if header & CHANGES != 0 {
                coder.read(
                    source,
                    others.len() / template.len(),
                    group.number_in(template),
                    &mut self.numbers,
                )?;
                group.print(self.tier, &self.numbers, &mut self.words, others, template.len())?;
            }
        }
        Ok(())
    }
}

/// For each byte of `model`, which is at most a chunk: zero if it is the same at each of `starts` in `text`.
fn changed_bytes(tier: Tier, model: &[u8], text: &[u8], starts: &[u32]) -> [u8; CHUNK] {
    with_kernels!(tier, |kernels| {
        let model = kernels.padded_line(model);
        let mut changed = [0; CHUNK];
        for &start in starts {
            let bytes = chunk_at(text, start as usize);
            for lane in 0..CHUNK {
                changed[lane] |= bytes[lane] ^ model[lane];
            }
        }
        changed
    })
}
