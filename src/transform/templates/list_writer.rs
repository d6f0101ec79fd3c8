//! Chooses how to store a column, and writes it.

use std::ops::RangeInclusive;

use super::column_type::ColumnType;
use super::groups::GroupCoder;
use super::index::{IndexCoder, Indices, Neighbours, count_uses};
use super::indexer::{Indexer, MaxCardinality};
use super::list::{CHUNK, List, ListKind, Selection};
use super::scanner::count;
use super::sorter::Sorter;
use super::streams::PayloadWriter;
use crate::margins;
use crate::sample::middle;
use crate::simd::{Tier, with_kernels};
use crate::wire::{Buffer, reserve_total};

/// The values of a column that are coded to price it as templates: one in 16, within these bounds.
const PRICED_VALUES: RangeInclusive<usize> = 384..=1024;

/// A column to be written, and the place for its indices.
pub struct IndexedList<'a> {
    pub list: List<'a>,
    pub indices: &'a mut [u16],
    pub neighbours: Neighbours<'a>,
}

/// Holds working memory, so keep one for many columns.
pub struct ListWriter {
    entries: Selection,
    sorter: Sorter,
    /// The indices of the entries, which are a list in their turn.
    entry_indices: Vec<u16>,
    distinct: DistinctWriter,
}

impl ListWriter {
    pub fn new(tier: Tier) -> Self {
        Self {
            entries: Selection::default(),
            sorter: Sorter::default(),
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
        for selection in [&mut self.entries, templates] {
            selection.reserve(records);
        }
        self.sorter.reserve(records);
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
        let column_type = ColumnType::of(column.list);
        let is_indexed = self.index_values(column, column_type.max_cardinality()).is_some();
        // Times of day recur often enough, but only templates see that each follows the last.
        let may_be_sure =
            column_type != ColumnType::Mixed || self.entries.len() <= margins::SURE_MIXED_VALUES;
        let is_sure = is_indexed
            && margins::SURE_USES_OF_VALUE * self.entries.len() <= column.list.len()
            && may_be_sure;
        if !is_sure && column.list.len() < sink.effort.max_tried_list {
            let kind = self.smallest_kind(column, column_type, sink);
            self.write_as(kind, column, column_type, sink).expect("it was written so in the trial")
        } else if is_sure || is_indexed && self.values_beat_templates(column, column_type, sink) {
            self.write_values(column, column_type, sink)
        } else if is_indexed && let Some(templates) = self.write_templates_of_entries(column, sink) {
            templates
        } else {
            self.distinct.write(column, column_type, sink)
        }
    }

    /// Writes the column that was last indexed as templates. Only its entries need be read to find those.
    fn write_templates_of_entries(
        &mut self,
        column: &mut IndexedList,
        sink: &mut PayloadWriter,
    ) -> Option<usize> {
        let (entries, DistinctWriter { indexer, templates, .. }) =
            (self.entries.of(column.list), &mut self.distinct);
        self.entry_indices.resize(entries.len(), 0);
        indexer.index::<true>(entries, MaxCardinality::ANY, &mut self.entry_indices, templates)?;
        column.indices.iter_mut().for_each(|index| *index = self.entry_indices[usize::from(*index)]);
        Some(self.distinct.write_indexed_templates(column, sink))
    }

    /// Whether the column that was last indexed is smaller with its dictionary than as templates. A sample cannot show
    /// how often values recur, but it does show what each costs.
    fn values_beat_templates(
        &mut self,
        column: &mut IndexedList,
        column_type: ColumnType,
        sink: &mut PayloadWriter,
    ) -> bool {
        let (list, entries) = (column.list, self.entries.len());
        if column_type == ColumnType::Words {
            return true;
        }
        // To price a short list both ways would take longer than to write it.
        if sink.only_prices || list.len() < *PRICED_VALUES.end() {
            return margins::LIKELY_USES_OF_VALUE * entries <= list.len();
        }
        let is_sorted = column_type == ColumnType::Numbers;
        let mut indices =
            Indices { indices: column.indices, entries, is_sorted, neighbours: column.neighbours };
        let mut priced = self.entries.of(list);
        if is_sorted {
            self.sorter.rank(priced, column.indices);
            (indices.indices, priced) = (&self.sorter.indices, self.sorter.entries.of(list));
        }
        let index_bits = self.distinct.coder.price(indices, sink) as usize;
        let [of_all, of_entries] =
            [list, priced].map(|list| self.distinct.price(list, &mut self.entry_indices, sink));
        (index_bits + of_entries) * 100
            < of_all * if is_sorted { margins::RANKED_VALUES_PERCENT } else { margins::MIXED_VALUES_PERCENT }
    }

    fn smallest_kind(
        &mut self,
        column: &mut IndexedList,
        column_type: ColumnType,
        sink: &mut PayloadWriter,
    ) -> ListKind {
        let sink = &mut sink.for_price();
        let start = sink.progress();
        let mut best = (usize::MAX, ListKind::Text);
        for &kind in column_type.kinds() {
            if self.write_as(kind, column, column_type, sink).is_some() {
                best = best.min((sink.progress().bits() - start.bits(), kind));
            }
            sink.rewind(start);
        }
        best.1
    }

    fn write_as(
        &mut self,
        kind: ListKind,
        column: &mut IndexedList,
        column_type: ColumnType,
        sink: &mut PayloadWriter,
    ) -> Option<usize> {
        match kind {
            ListKind::Values => {
                self.index_values(column, MaxCardinality(margins::DISTINCT_PERCENT))?;
                Some(self.write_values(column, column_type, sink))
            }
            ListKind::Templates => self.distinct.write_templates(column, sink),
            ListKind::Text => Some(self.distinct.write(column, ColumnType::Words, sink)),
        }
    }

    fn index_values(&mut self, column: &mut IndexedList, max_cardinality: MaxCardinality) -> Option<()> {
        self.sorter.forget();
        self.distinct.indexer.index::<false>(column.list, max_cardinality, column.indices, &mut self.entries)
    }

    /// Writes the column that was last indexed.
    fn write_values(
        &mut self,
        column: &mut IndexedList,
        column_type: ColumnType,
        sink: &mut PayloadWriter,
    ) -> usize {
        let entries = self.entries.len();
        self.entry_indices.resize(entries, 0);
        let is_sorted = column_type == ColumnType::Numbers;
        if is_sorted {
            self.sorter.rank(self.entries.of(column.list), column.indices);
            column.indices.copy_from_slice(&self.sorter.indices);
            std::mem::swap(&mut self.entries, &mut self.sorter.entries);
        }
        sink.byte(ListKind::Values as u8);
        sink.varint(entries);
        let list = self.entries.of(column.list);
        let nested =
            &mut IndexedList { list, indices: &mut self.entry_indices, neighbours: Neighbours::default() };
        self.distinct.write(nested, ColumnType::of(list), sink);
        self.distinct.coder.write(
            Indices { indices: column.indices, entries, is_sorted, neighbours: column.neighbours },
            sink,
        );
        entries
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
    fn write(
        &mut self,
        column: &mut IndexedList,
        column_type: ColumnType,
        sink: &mut PayloadWriter,
    ) -> usize {
        let may_share = column_type != ColumnType::Words && column.list.len() > 2;
        if may_share && let Some(templates) = self.write_templates(column, sink) {
            return templates;
        }
        sink.byte(ListKind::Text as u8);
        write_text(self.tier, column.list, &mut self.text, &mut self.starts, &mut self.coder, sink);
        column.indices.fill(0);
        1
    }

    /// About the bits that `list` takes as templates, by a run of values from its middle.
    fn price(&mut self, list: List, indices: &mut Vec<u16>, sink: &mut PayloadWriter) -> usize {
        let most = (list.len() / 16).clamp(*PRICED_VALUES.start(), *PRICED_VALUES.end());
        let sample = list.slice(middle(0..list.len(), most));
        indices.resize(sample.len(), 0);
        let sink = &mut sink.for_price();
        let start = sink.progress();
        let templates = self.write(
            &mut IndexedList { list: sample, indices, neighbours: Neighbours::default() },
            ColumnType::Mixed,
            sink,
        );
        let end = sink.progress();
        sink.rewind(start);
        // New templates get ever rarer, so their text grows more slowly than the list.
        let (bits, text_bits) = (end.bits() - start.bits(), end.text_bits() - start.text_bits());
        let (whole, part) = (list.len() as u64, sample.len() as u64);
        let is_text = templates <= 1 && text_bits > bits / 2;
        let grown_text = if is_text {
            text_bits as u64 * whole / part
        } else {
            text_bits as u64 * (whole * part).isqrt() / part
        };
        ((bits - text_bits) as u64 * whole / part + grown_text) as usize
    }

    fn write_templates(&mut self, column: &mut IndexedList, sink: &mut PayloadWriter) -> Option<usize> {
        let max_cardinality = MaxCardinality(margins::DISTINCT_PERCENT);
        self.indexer.index::<true>(column.list, max_cardinality, column.indices, &mut self.templates)?;
        Some(self.write_indexed_templates(column, sink))
    }

    /// The indices of `column` are those of the latest `templates`.
    fn write_indexed_templates(&mut self, column: &IndexedList, sink: &mut PayloadWriter) -> usize {
        let Self { tier, coder, groups, templates, ends, starts, text, .. } = self;
        let IndexedList { list, ref indices, neighbours } = *column;
        let templates = templates.of(list);
        sink.byte(ListKind::Templates as u8);
        sink.varint(templates.len());
        write_text(*tier, templates, text, starts, coder, sink);
        coder.write(Indices { indices, entries: templates.len(), is_sorted: false, neighbours }, sink);

        sort_by_template(*tier, list.starts, indices, templates.len(), starts, ends);
        let mut first = 0;
        for (template, &end) in ends.iter().enumerate() {
            let others = &starts[first + 1..end as usize];
            if !others.is_empty() {
                groups.write(templates.get(template), list.text, others, &mut coder.numbers, sink);
            }
            first = end as usize;
        }
        templates.len()
    }
}

/// Makes `sorted` the `starts` of the values of one template after another, and `ends` where each template's end.
fn sort_by_template(
    tier: Tier,
    starts: &[u32],
    indices: &[u16],
    templates: usize,
    sorted: &mut Vec<u32>,
    ends: &mut Vec<u32>,
) {
    count_uses(tier, indices, templates, ends);
    if templates == 1 {
        return starts.clone_into(sorted);
    }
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
