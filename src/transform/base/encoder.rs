//! Finds the stretches of a block, and writes all of its payload but the new bytes.

use std::collections::HashSet;
use std::mem::swap;

use super::differences::Floats;
use super::edits::{Edits, WORD};
use super::stretch::{ListCoder, PAGE, Stretch, Unit, gaps, max_count, max_pages};
use super::window::Window;
use super::{align, floats};
use crate::margins;
use crate::simd::Tier;
use crate::transform::StreamWriter;
use crate::transform::effort::Alignment;
use crate::wire::Buffer;

/// Holds working memory, so keep one for many blocks.
#[derive(Default)]
pub struct Encoder {
    stretches: Vec<Stretch>,
    spare: Vec<Stretch>,
    list: ListCoder,
    edits: Edits,
}

impl Encoder {
    /// Finds the stretches of `block`, which starts at `position` in the input.
    pub fn parse(&mut self, tier: Tier, block: &[u8], position: u64, window: &Window, alignment: &Alignment) {
        align::find(tier, block, window, alignment, &mut self.stretches);
        floats::find(tier, block, position, window, &self.stretches, &mut self.spare);
        swap(&mut self.stretches, &mut self.spare);
        self.tidy(block, window);
        self.keep_to_limits(block.len(), window);
    }

    /// How many bytes the stretches hold.
    pub fn found_len(&self) -> usize {
        self.stretches.iter().map(|stretch| stretch.len).sum()
    }

    /// The same for those that are close copies.
    pub fn copied_len(&self, block: &[u8], window: &Window) -> usize {
        let copies = self.stretches.iter().filter(|stretch| stretch.is_close_copy(block, &window.bytes));
        copies.map(|stretch| stretch.len).sum()
    }

    /// Drops the stretches in each long part of `block` that has neither floats nor a close copy. False if there were none.
    pub fn drop_patchwork(&mut self, block: &[u8], window: &Window) -> bool {
        let is_sure =
            |stretch: &Stretch| stretch.unit != Unit::Byte || stretch.is_close_copy(block, &window.bytes);
        self.spare.clear();
        for part in self.stretches.split_inclusive(is_sure) {
            let sure = part.last().filter(|last| is_sure(last));
            let len = sure.map_or(block.len(), |sure| sure.start) - self.spare.last().map_or(0, Stretch::end);
            if len < margins::PATCHWORK_LEN {
                self.spare.extend(part);
            } else {
                self.spare.extend(sure);
            }
        }
        swap(&mut self.stretches, &mut self.spare);
        self.stretches.len() < self.spare.len()
    }

    /// Cuts stretches where the window skips a part of the base, and trims their ends.
    fn tidy(&mut self, block: &[u8], window: &Window) {
        self.spare.clear();
        for mut rest in self.stretches.iter().copied() {
            let width = rest.unit.width();
            while rest.len > 0 {
                let len = window.unbroken_len(rest.source as usize, rest.len);
                let mut part = Stretch { len: len / width * width, ..rest };
                rest = rest.within(rest.start + len.next_multiple_of(width)..usize::MAX);
                if part.unit == Unit::Byte {
                    part.len =
                        trimmed_len(&block[part.start..], &window.bytes[part.source as usize..][..len]);
                }
                if part.len > 0 {
                    self.spare.push(part);
                }
            }
        }
        swap(&mut self.stretches, &mut self.spare);
    }

    /// Drops the stretches that would break the limits of the format.
    fn keep_to_limits(&mut self, block_len: usize, window: &Window) {
        self.stretches.truncate(max_count(block_len));
        let most = max_pages(block_len);
        if self.stretches.len().min(window.bytes.len().div_ceil(PAGE)) > most {
            let mut pages = HashSet::new();
            self.stretches.retain(|stretch| {
                let page = stretch.source / PAGE as u64;
                pages.contains(&page) || pages.len() < most && pages.insert(page)
            });
        }
    }

    /// Replaces the contents of `text` with the bytes of `block` that are in no stretch.
    pub fn gather_new_bytes(&self, block: &[u8], text: &mut Buffer) {
        text.clear();
        text.reserve(block.len() - self.found_len());
        gaps(&self.stretches, block.len()).for_each(|gap| text.extend(&block[gap]));
    }

    /// Appends the stretches, and how they differ from their sources.
    pub fn write(
        &mut self,
        tier: Tier,
        block: &[u8],
        window: &Window,
        scratch: &mut Buffer,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) {
        self.spare.clear();
        self.spare.extend(
            self.stretches.iter().map(|stretch| Stretch {
                source: window.offset_in_base(stretch.source as usize),
                ..*stretch
            }),
        );
        self.list.write(&self.spare, writer, payload);
        self.edits.write(tier, block, window, &self.stretches, writer, payload);
        Floats::<2>(&self.stretches).write(tier, block, &window.bytes, scratch, writer, payload);
        Floats::<4>(&self.stretches).write(tier, block, &window.bytes, scratch, writer, payload);
    }
}

/// How much of `source` to keep, for a stretch at the front of `rest`.
fn trimmed_len(rest: &[u8], source: &[u8]) -> usize {
    let mut len = source.len();
    // A number that the stretch ends in goes to the gap whole, where it may form a column with others.
    if rest.get(len).is_some_and(u8::is_ascii_digit) {
        len -= rest[..len]
            .iter()
            .rev()
            .take(margins::YIELDED_DIGITS)
            .take_while(|byte| byte.is_ascii_digit())
            .count();
    }
    // An edit must not pass the end.
    while (len.saturating_sub(WORD - 1)..len).any(|index| rest[index] != source[index]) {
        len -= 1;
    }
    len
}
