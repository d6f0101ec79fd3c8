//! Reads a column: its bytes go to a store, and each value is a stretch of that.

use super::groups::GroupCoder;
use super::index::{IndexCoder, Neighbours, count_uses};
use super::list::ListKind;
use super::streams::{IMPOSSIBLE, PayloadReader};
use crate::simd::{Kernels, LINE, Tier, with_kernels};
use crate::transform::dictionary::MAX_ENTRIES;
use crate::wire::{Buffer, Malformed, reserve_total};

/// Where a value is in the store.
#[derive(Clone, Copy, Default)]
pub struct Stretch {
    pub start: u32,
    pub len: u32,
}

/// What a column turned out to be.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it all"))]
pub struct ListSummary {
    pub kind: ListKind,
    pub entries: usize,
    pub last_byte: u8,
}

/// Holds working memory, so keep one for many columns.
pub struct ListReader {
    entries: Vec<Stretch>,
    entry_indices: Vec<u16>,
    distinct: DistinctReader,
}

impl ListReader {
    pub fn new(tier: Tier) -> Self {
        Self {
            entries: Vec::new(),
            entry_indices: Vec::new(),
            distinct: DistinctReader {
                tier,
                store: Buffer::default(),
                max_store: 0,
                coder: IndexCoder::new(tier),
                groups: GroupCoder::new(tier),
                templates: Vec::new(),
                counts: Vec::new(),
                ends: Vec::new(),
            },
        }
    }

    /// Takes now all the memory that so many `records` in a block of `len` bytes could need.
    pub fn reserve(&mut self, records: usize, len: usize) {
        let DistinctReader { store, coder, groups, templates, counts, ends, .. } = &mut self.distinct;
        reserve_total(&mut self.entries, records);
        reserve_total(&mut self.entry_indices, records);
        store.reserve(2 * len);
        coder.reserve(records);
        groups.reserve(records);
        reserve_total(templates, records);
        reserve_total(counts, records);
        reserve_total(ends, len + 1);
    }

    pub fn start_block(&mut self, block_len: usize) {
        // A byte of the block is at most once in a text, and once in a copy of a template.
        self.distinct.max_store = 2 * block_len;
        self.distinct.store.clear();
        self.distinct.store.reserve_sparingly(block_len / 2, 2 * block_len);
    }

    pub fn store(&self) -> &Buffer {
        &self.distinct.store
    }

    /// Reads a text that is no list.
    pub fn read_bytes(&mut self, source: &mut PayloadReader) -> Result<Stretch, Malformed> {
        self.distinct.read_bytes(source)
    }

    /// Fills `values`, and as many `indices`.
    pub fn read(
        &mut self,
        source: &mut PayloadReader,
        neighbours: Neighbours,
        indices: &mut [u16],
        values: &mut [Stretch],
    ) -> Result<ListSummary, Malformed> {
        let kind = source.layout.byte()?;
        if kind != ListKind::Values as u8 {
            return self.distinct.read(kind, source, neighbours, indices, values);
        }
        let entries = read_entry_count(source, values.len())?;
        self.entries.resize(entries, Stretch::default());
        self.entry_indices.resize(entries, 0);
        let kind = source.layout.byte()?;
        let summary = self.distinct.read(
            kind,
            source,
            Neighbours::default(),
            &mut self.entry_indices,
            &mut self.entries,
        )?;
        self.distinct.coder.read(source, entries, neighbours, indices)?;
        for (value, &index) in values.iter_mut().zip(&*indices) {
            *value = self.entries[usize::from(index)];
        }
        Ok(ListSummary { kind: ListKind::Values, entries, ..summary })
    }
}

/// Reads a list of templates or of text.
struct DistinctReader {
    tier: Tier,
    store: Buffer,
    max_store: usize,
    coder: IndexCoder,
    groups: GroupCoder,
    templates: Vec<Stretch>,
    counts: Vec<u32>,
    /// Where a text starts, and then the end of each byte in it that may end a value.
    ends: Vec<u32>,
}

impl DistinctReader {
    fn read(
        &mut self,
        kind: u8,
        source: &mut PayloadReader,
        neighbours: Neighbours,
        indices: &mut [u16],
        values: &mut [Stretch],
    ) -> Result<ListSummary, Malformed> {
        match [ListKind::Text, ListKind::Templates, ListKind::Values]
            .get(usize::from(kind))
            .ok_or(IMPOSSIBLE)?
        {
            ListKind::Text => {
                indices.fill(0);
                Ok(ListSummary {
                    kind: ListKind::Text,
                    entries: 1,
                    last_byte: self.read_text(source, values)?,
                })
            }
            ListKind::Templates => {
                let entries = read_entry_count(source, values.len())?;
                let mut templates = std::mem::take(&mut self.templates);
                templates.resize(entries, Stretch::default());
                let last_byte = self.read_text(source, &mut templates)?;
                self.coder.read(source, entries, neighbours, indices)?;
                self.fill_in(source, &mut templates, indices)?;
                if let [Stretch { start, len }] = templates[..] {
                    values
                        .iter_mut()
                        .zip(0..)
                        .for_each(|(value, before)| *value = Stretch { start: start + before * len, len });
                } else {
                    for (value, &index) in values.iter_mut().zip(&*indices) {
                        let next = &mut templates[usize::from(index)];
                        // A load of both fields at once would have to wait for the store to one of them.
                        *value = Stretch { start: next.start, len: next.len };
                        next.start += next.len;
                    }
                }
                self.templates = templates;
                Ok(ListSummary { kind: ListKind::Templates, entries, last_byte })
            }
            ListKind::Values => Err(Malformed("a dictionary is inside another")),
        }
    }

    /// Puts all the values of each template in the store, one after another, and moves the template to the first.
    fn fill_in(
        &mut self,
        source: &mut PayloadReader,
        templates: &mut [Stretch],
        indices: &[u16],
    ) -> Result<(), Malformed> {
        count_uses(self.tier, indices, templates.len(), &mut self.counts);
        for (template, &count) in templates.iter_mut().zip(&self.counts).filter(|(_, count)| **count > 1) {
            let (start, len) = (self.store.len(), template.len as usize);
            let total = len.saturating_mul(count as usize);
            if total > self.max_store - start {
                return Err(TOO_LONG);
            }
            self.store.advance(total);
            self.store.copy_within(template.start as usize..template.start as usize + len, start);
            template.start = start as u32;
            let copies = &mut self.store[start..];
            let mut filled = len;
            while filled < total {
                copies.copy_within(..filled.min(total - filled), filled);
                filled *= 2;
            }
            let (first, others) = copies.split_at_mut(len);
            self.groups.read(first, others, &mut self.coder.numbers, source)?;
        }
        Ok(())
    }

    fn read_bytes(&mut self, source: &mut PayloadReader) -> Result<Stretch, Malformed> {
        let start = self.store.len();
        source.text(&mut self.store, self.max_store)?;
        Ok(Stretch { start: start as u32, len: (self.store.len() - start) as u32 })
    }

    /// Fills `values`, and returns the byte that they end with.
    fn read_text(&mut self, source: &mut PayloadReader, values: &mut [Stretch]) -> Result<u8, Malformed> {
        let last_byte = source.layout.byte()?;
        let start = self.read_bytes(source)?.start;
        self.coder.numbers.read(source, values.len(), 0, &mut self.counts)?;

        self.ends.clear();
        self.ends.push(start);
        with_kernels!(self.tier, |kernels| {
            for start in (start as usize..self.store.len()).step_by(LINE) {
                let rest = &self.store[start..];
                let mut marks = kernels.in_range(&kernels.padded_line(rest), last_byte..=last_byte);
                marks &= u64::MAX >> LINE.saturating_sub(rest.len());
                while marks != 0 {
                    self.ends.push(start as u32 + marks.trailing_zeros() + 1);
                    marks &= marks - 1;
                }
            }
        });
        let (mut passed, mut start) = (0_usize, start);
        for (value, &count) in values.iter_mut().zip(&self.counts) {
            passed = passed.saturating_add(count as usize);
            let end = *self.ends.get(passed).ok_or(UNEVEN)?;
            *value = Stretch { start, len: end - start };
            start = end;
        }
        if start as usize == self.store.len() { Ok(last_byte) } else { Err(UNEVEN) }
    }
}

/// The number of entries in a dictionary for `count` values.
fn read_entry_count(source: &mut PayloadReader, count: usize) -> Result<usize, Malformed> {
    let entries = source.layout.varint()?;
    if (1..=count.min(MAX_ENTRIES)).contains(&entries) {
        Ok(entries)
    } else {
        Err(Malformed("a dictionary has more entries than it may, or none"))
    }
}

pub const TOO_LONG: Malformed = Malformed("a block's values do not add up to its length");
const UNEVEN: Malformed = Malformed("a text does not come out as its values");
