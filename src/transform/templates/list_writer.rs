//! Chooses how to store a column, and writes it.

use super::character::{Character, millionths};
use super::cut::count;
use super::effort::TemplateEffort;
use super::groups::GroupCoder;
use super::index::{IndexCoder, Indices, Neighbours};
use super::indexer::{Indexer, Patience};
use super::list::{CHUNK, List, ListKind, Selection};
use super::streams::PayloadWriter;
use crate::simd::{Tier, with_kernels};
use crate::wire::{Buffer, reserve_total};

/// With templates, and with any kind that is tried in earnest. Beyond it lie hashes and random names.
const MOST_PATIENCE: Patience = Patience { in_all: 80, so_far: 85 };
/// A dictionary whose entries are each used so many times in the mean is not worth a challenge.
const SURE_USES: usize = 32;
/// A trial only guesses at the pools, and cannot see what a column tells later ones. So to displace the kind that
/// level 3 takes, another must save one part in this many.
const MIN_SAVING: usize = 8;

/// A column to be written, and the place for its indices.
pub struct IndexedList<'a> {
    pub list: List<'a>,
    pub indices: &'a mut [u16],
    pub neighbours: Neighbours<'a>,
}

/// Holds working memory, so keep one for many columns.
pub struct ListWriter {
    entries: Selection,
    sorted_entries: Selection,
    /// The entries in the order of their numbers.
    order: Vec<(i64, u16)>,
    /// The rank of each entry, and later its own index.
    entry_indices: Vec<u16>,
    distinct: DistinctWriter,
}

impl ListWriter {
    pub fn new(tier: Tier) -> Self {
        Self {
            entries: Selection::default(),
            sorted_entries: Selection::default(),
            order: Vec::new(),
            entry_indices: Vec::new(),
            distinct: DistinctWriter {
                tier,
                indexer: Indexer::new(tier),
                coder: IndexCoder::new(tier),
                groups: GroupCoder::new(tier),
                templates: Selection::default(),
                ends: Vec::new(),
                starts: Vec::new(),
                text: Buffer::default(),
            },
        }
    }

    /// Takes now all the memory that so many `records` in a block of `len` bytes could need.
    pub fn reserve(&mut self, records: usize, len: usize) {
        let DistinctWriter { indexer, coder, groups, templates, ends, starts, text, .. } = &mut self.distinct;
        for selection in [&mut self.entries, &mut self.sorted_entries, templates] {
            selection.reserve(records);
        }
        reserve_total(&mut self.order, records);
        reserve_total(&mut self.entry_indices, records);
        indexer.reserve(records);
        coder.reserve(records);
        groups.reserve(records);
        reserve_total(ends, records);
        reserve_total(starts, records);
        text.reserve(len);
    }

    /// Returns how many entries the column's indices point to.
    pub fn write(&mut self, column: &mut IndexedList, sink: &mut PayloadWriter) -> usize {
        let character = Character::of(column.list);
        let is_indexed = self.index_values(column, character.patience()).is_some();
        let is_sure =
            !sink.effort.is_thorough || is_indexed && SURE_USES * self.entries.len() <= column.list.len();
        if !is_sure {
            let kind = self.smallest_kind(column, character, is_indexed, sink);
            self.write_as(kind, column, character, sink).expect("it was written so in the trial")
        } else if is_indexed {
            self.write_values(column, character, sink)
        } else {
            self.distinct.write(column, character, sink)
        }
    }

    fn smallest_kind(
        &mut self,
        column: &mut IndexedList,
        character: Character,
        has_few_values: bool,
        sink: &mut PayloadWriter,
    ) -> ListKind {
        let sink =
            &mut PayloadWriter { draft: sink.draft, writer: sink.writer, effort: TemplateEffort::TRIAL };
        let start = sink.progress();
        let usual = if has_few_values { ListKind::Values } else { character.kinds()[1] };
        let mut best = (usize::MAX, ListKind::Text);
        for &kind in character.kinds() {
            if self.write_as(kind, column, character, sink).is_some() {
                let bits = sink.progress().bits() - start.bits();
                let bonus = if kind == usual { bits / MIN_SAVING } else { 0 };
                best = best.min((bits - bonus, kind));
            }
            sink.rewind(start);
        }
        best.1
    }

    fn write_as(
        &mut self,
        kind: ListKind,
        column: &mut IndexedList,
        character: Character,
        sink: &mut PayloadWriter,
    ) -> Option<usize> {
        match kind {
            ListKind::Values => {
                self.index_values(column, MOST_PATIENCE)?;
                Some(self.write_values(column, character, sink))
            }
            ListKind::Templates => self.distinct.write_templates(column, sink),
            ListKind::Text => Some(self.distinct.write(column, Character::Words, sink)),
        }
    }

    fn index_values(&mut self, column: &mut IndexedList, patience: Patience) -> Option<()> {
        self.distinct.indexer.index::<false>(column.list, patience, column.indices, &mut self.entries)
    }

    /// Writes the column that was last indexed.
    fn write_values(
        &mut self,
        column: &mut IndexedList,
        character: Character,
        sink: &mut PayloadWriter,
    ) -> usize {
        let entries = self.entries.len();
        self.entry_indices.resize(entries, 0);
        let is_sorted = character == Character::Numbers;
        if is_sorted {
            self.sort(column);
        }
        sink.byte(ListKind::Values as u8);
        sink.varint(entries);
        let list = self.entries.of(column.list);
        let nested =
            &mut IndexedList { list, indices: &mut self.entry_indices, neighbours: Neighbours::default() };
        self.distinct.write(nested, Character::of(list), sink);
        self.distinct.coder.write(
            Indices { indices: column.indices, entries, is_sorted, neighbours: column.neighbours },
            sink,
        );
        entries
    }

    /// Puts the entries in the order of their numbers, so that near values have near indices, however they are written.
    fn sort(&mut self, column: &mut IndexedList) {
        let entries = self.entries.of(column.list);
        self.order.clear();
        self.order.extend((0..entries.len()).map(|index| (millionths(entries.get(index)), index as u16)));
        self.order.sort_unstable();
        self.sorted_entries.clear();
        for (rank, &(_, index)) in (0..=u16::MAX).zip(&self.order) {
            let index = usize::from(index);
            self.entry_indices[index] = rank;
            self.sorted_entries.push(entries.starts[index], entries.ends[index]);
        }
        column.indices.iter_mut().for_each(|index| *index = self.entry_indices[usize::from(*index)]);
        std::mem::swap(&mut self.entries, &mut self.sorted_entries);
    }
}

/// Writes a list whose values seldom repeat, as templates or as text.
struct DistinctWriter {
    tier: Tier,
    indexer: Indexer,
    coder: IndexCoder,
    groups: GroupCoder,
    templates: Selection,
    /// For each template, where its values end in `starts`.
    ends: Vec<u32>,
    starts: Vec<u32>,
    text: Buffer,
}

impl DistinctWriter {
    fn write(&mut self, column: &mut IndexedList, character: Character, sink: &mut PayloadWriter) -> usize {
        let may_share = character != Character::Words && column.list.len() > 2;
        if may_share && let Some(templates) = self.write_templates(column, sink) {
            return templates;
        }
        sink.byte(ListKind::Text as u8);
        write_text(self.tier, column.list, &mut self.text, &mut self.starts, &mut self.coder, sink);
        column.indices.fill(0);
        1
    }

    fn write_templates(&mut self, column: &mut IndexedList, sink: &mut PayloadWriter) -> Option<usize> {
        let Self { tier, indexer, coder, groups, templates, ends, starts, text } = self;
        let IndexedList { list, ref mut indices, neighbours } = *column;
        indexer.index::<true>(list, MOST_PATIENCE, indices, templates)?;
        let templates = templates.of(list);
        sink.byte(ListKind::Templates as u8);
        sink.varint(templates.len());
        write_text(*tier, templates, text, starts, coder, sink);
        coder.write(Indices { indices, entries: templates.len(), is_sorted: false, neighbours }, sink);

        sort_by_template(list.starts, indices, templates.len(), starts, ends);
        let mut first = 0;
        for (template, &end) in ends.iter().enumerate() {
            let others = &starts[first + 1..end as usize];
            if !others.is_empty() {
                groups.write(templates.get(template), list.text, others, &mut coder.numbers, sink);
            }
            first = end as usize;
        }
        Some(templates.len())
    }
}

/// Makes `sorted` the `starts` of the values of one template after another, and `ends` where each template's end.
fn sort_by_template(
    starts: &[u32],
    indices: &[u16],
    templates: usize,
    sorted: &mut Vec<u32>,
    ends: &mut Vec<u32>,
) {
    ends.clear();
    ends.resize(templates, 0);
    indices.iter().for_each(|&index| ends[usize::from(index)] += 1);
    let mut total = 0;
    for end in ends.iter_mut() {
        (*end, total) = (total, total + *end);
    }
    sorted.resize(starts.len(), 0);
    for (&start, &index) in starts.iter().zip(indices) {
        let end = &mut ends[usize::from(index)];
        sorted[*end as usize] = start;
        *end += 1;
    }
}

/// Writes the values end to end, and for each how many times it holds the byte that ends it.
fn write_text(
    tier: Tier,
    list: List,
    text: &mut Buffer,
    counts: &mut Vec<u32>,
    coder: &mut IndexCoder,
    sink: &mut PayloadWriter,
) {
    let place = text.reset(list.ranges().map(|value| value.len()).sum());
    counts.clear();
    with_kernels!(tier, |kernels| {
        let mut end = 0;
        let mut filled = 0;
        for value in list.ranges() {
            if value.len() <= CHUNK {
                place[end..end + CHUNK].copy_from_slice(&list.text[value.start..value.start + CHUNK]);
            } else {
                place[end..end + value.len()].copy_from_slice(&list.text[value.clone()]);
            }
            end += value.len();
            filled += usize::from(!value.is_empty());
        }
        if count(kernels, &place[..end], list.last_byte) == filled {
            counts.extend(list.ranges().map(|value| u32::from(!value.is_empty())));
        } else {
            for value in list.ranges() {
                counts.push(count(kernels, &list.text[value], list.last_byte) as u32);
            }
        }
    });
    sink.byte(list.last_byte);
    sink.text(text);
    let coding = coder.numbers.plain(counts, counts.len());
    coder.numbers.write(counts, coding, sink);
}
