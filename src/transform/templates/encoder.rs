//! Bids with the best cut that the search finds, and writes the payload that a cut makes of a block.

use std::ops::Range;

use super::cells::Cells;
use super::cut::{Cut, MAX_COLUMNS};
use super::index::Neighbours;
use super::list_writer::{IndexedList, ListWriter};
use super::scanner::Scanner;
use super::search::{Precision, Search};
use super::streams::{PayloadDraft, PayloadWriter};
use crate::margins;
use crate::simd::Tier;
use crate::transform::{Bid, Edition, Effort, Encode, MEDIUM_BLOCK, Piece, StreamWriter};
use crate::wire::{Buffer, reserve_total, write_varint};

/// A shorter text is left to matches.
pub const MIN_LEN: usize = 16 << 10;

pub struct Encoder {
    table: TableWriter,
    draft: PayloadDraft,
    search: Search,
}

impl Encode for Encoder {
    type Plan = Cut;

    fn new(tier: Tier) -> Self {
        Self { table: TableWriter::new(tier), draft: PayloadDraft::default(), search: Search::new(tier) }
    }

    fn reserve(&mut self, len: usize, writer: &mut StreamWriter) {
        if len < MIN_LEN || writer.effort().templates.is_none() {
            return;
        }
        self.search.reserve(len);
        self.draft.reserve(len);
        let TableWriter { scanner, table, indices, entries, lists, .. } = &mut self.table;
        scanner.reserve(len);
        table.reserve(len);
        reserve_total(indices, len);
        reserve_total(entries, MAX_COLUMNS);
        lists.reserve(len / 2, len);
    }

    fn release(&mut self) {
        (self.table, self.draft) = (TableWriter::new(self.table.tier), PayloadDraft::default());
    }

    fn bid(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<Bid<Cut>> {
        let effort = writer.effort().templates.filter(|_| piece.range.len() >= MIN_LEN)?;
        let Self { table, draft, search } = self;
        let finding =
            search.run(piece.bytes(), piece.trial_strips().total(), effort, |sample, cut, precision| {
                let mut sink = PayloadWriter::new(draft, writer)?;
                if precision == Precision::Coded {
                    let sink = &mut sink.with_fast_parsers();
                    table.write(sample, cut, sink)?;
                    return Some(sink.price().into_iter().sum::<u64>() as usize / 8);
                }
                let sink = &mut sink.for_price();
                let values = table.write(sample, cut, sink)? * cut.columns;
                sink.charge((values / margins::VALUES_PER_BIT) as u64);
                let [layout, rest] = sink.price();
                // A longer text has about the same layout.
                Some((rest + layout * sample.len() as u64 / piece.range.len() as u64) as usize / 8)
            })?;
        let bits =
            piece.plain_bits * finding.bits / finding.plain_bits * margins::TEMPLATES_BID_PERCENT / 100;
        let least_bits = bits.min(bits * finding.new_percent / 100);
        let far_copies =
            piece.far_copies_within(MEDIUM_BLOCK, writer.effort()) / margins::COPIES_PER_VALUE_COPY;
        Some(Bid { far_copies, ..Bid::between(finding.cut, least_bits, bits, MEDIUM_BLOCK) })
    }

    fn head_len(&mut self, &cut: &Cut, block: &[u8], _: &Effort) -> usize {
        if !cut.is_wide() {
            return 0;
        }
        self.table.scanner.scan(self.table.tier, &block[..block.len() / 2], 0..0, cut);
        let short_record = self.table.scanner.records().next().filter(|bounds| bounds.len() <= cut.columns);
        short_record.map_or(0, |bounds| bounds[bounds.len() - 1] as usize)
    }

    fn encode(
        &mut self,
        &cut: &Cut,
        job: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Option<Edition> {
        let sink = &mut PayloadWriter::new(&mut self.draft, writer)?;
        write_varint(payload, self.table.write(&job[block.clone()], cut, sink)?);
        write_varint(payload, cut.columns);
        sink.finish(block.len(), payload).map(|()| Edition::First)
    }
}

struct TableWriter {
    tier: Tier,
    scanner: Scanner,
    table: Cells,
    /// One column after another, and how many entries each has.
    indices: Vec<u16>,
    entries: Vec<usize>,
    lists: ListWriter,
}

impl TableWriter {
    fn new(tier: Tier) -> Self {
        Self {
            tier,
            scanner: Scanner::default(),
            table: Cells::default(),
            indices: Vec::new(),
            entries: Vec::new(),
            lists: ListWriter::new(tier),
        }
    }

    /// Writes the columns of `block` and its tail, and returns how many records it has, if any.
    fn write(&mut self, block: &[u8], cut: Cut, sink: &mut PayloadWriter) -> Option<usize> {
        let Self { tier, scanner, table, indices, entries, lists } = self;
        table.fill(*tier, block, cut, scanner);
        let records = table.records;
        (records > 0).then_some(())?;
        indices.resize(indices.len().max(records * cut.columns), 0);
        entries.clear();
        for column in 0..cut.columns {
            let (earlier, own) = indices.split_at_mut(column * records);
            let neighbours = Neighbours { indices: earlier, entries };
            let list = table.column(block, cut, column);
            let count =
                lists.write(&mut IndexedList { list, indices: &mut own[..records], neighbours }, sink);
            entries.push(count);
        }
        sink.text(&block[table.tail..]);
        Some(records)
    }
}
