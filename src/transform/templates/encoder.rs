//! Bids with the best cut that the search finds, and writes the payload that a cut makes of a block.

use crate::margins;
use std::ops::Range;

use super::cut::{Cells, Cut, MAX_COLUMNS, Scanner};
use super::index::Neighbours;
use super::list_writer::{IndexedList, ListWriter};
use super::search::Search;
use super::streams::{DraftLens, PayloadDraft, PayloadWriter};
use crate::options::Level;
use crate::simd::{Tier, with_kernels};
use crate::transform::{Bid, Edition, Effort, Encode, MEDIUM_BLOCK, Piece, StreamWriter};
use crate::wire::{Buffer, reserve_total, write_varint};

/// A shorter text is left to matches.
pub const MIN_LEN: usize = 16 << 10;

pub struct Encoder {
    table: TableWriter,
    search: Search,
    trial: Buffer,
}

impl Encode for Encoder {
    type Plan = Cut;

    fn new(tier: Tier) -> Self {
        Self { table: TableWriter::new(tier), search: Search::new(tier), trial: Buffer::default() }
    }

    fn reserve(&mut self, len: usize, writer: &mut StreamWriter) {
        if len < MIN_LEN || writer.effort().templates.is_none() {
            return;
        }
        self.search.reserve(len);
        self.trial.reserve(8 * len);
        let TableWriter { table, indices, entries, lists, draft, .. } = &mut self.table;
        table.reserve(len);
        reserve_total(indices, len);
        reserve_total(entries, MAX_COLUMNS);
        lists.reserve(len / 2, len);
        draft.reserve(len);
    }

    fn release(&mut self) {
        self.table = TableWriter::new(self.table.tier);
    }

    fn bid(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<Bid<Cut>> {
        let effort = writer.effort().templates.filter(|_| piece.range.len() >= MIN_LEN)?;
        let finding =
            self.search.run(piece.bytes(), piece.trial_strips().total(), effort, |sample, cut| {
                self.trial.clear();
                let layout =
                    self.table.write(sample, cut, Effort::of(Level::BALANCED), writer, &mut self.trial)?;
                // A longer text has about the same layout.
                Some(self.trial.len() - layout * (piece.range.len() - sample.len()) / piece.range.len())
            })?;
        let bits =
            piece.plain_bits * finding.bits / finding.plain_bits * margins::TEMPLATES_BID_PERCENT / 100;
        Some(Bid { spans_pieces: true, ..Bid::new(finding.cut, bits, MEDIUM_BLOCK) })
    }

    fn head_len(&self, &cut: &Cut, block: &[u8], _: &Effort) -> usize {
        if !cut.is_wide() {
            return 0;
        }
        let mut scanner = Scanner::new(&block[..block.len() / 2], cut);
        let found = with_kernels!(self.table.tier, |kernels| scanner.values(kernels, |_, _| {}));
        if found.is_some_and(|found| found + 1 < cut.columns) { scanner.position } else { 0 }
    }

    fn encode(
        &mut self,
        &cut: &Cut,
        job: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Option<Edition> {
        self.table.write(&job[block], cut, writer.effort(), writer, payload).map(|_| Edition::First)
    }
}

struct TableWriter {
    tier: Tier,
    table: Cells,
    /// One column after another, and how many entries each has.
    indices: Vec<u16>,
    entries: Vec<usize>,
    lists: ListWriter,
    draft: PayloadDraft,
}

impl TableWriter {
    fn new(tier: Tier) -> Self {
        Self {
            tier,
            table: Cells::default(),
            indices: Vec::new(),
            entries: Vec::new(),
            lists: ListWriter::new(tier),
            draft: PayloadDraft::default(),
        }
    }

    /// Appends the payload of `block`, if it can have one, and returns how much of it is layout.
    fn write(
        &mut self,
        block: &[u8],
        cut: Cut,
        effort: &Effort,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Option<usize> {
        let Self { tier, table, indices, entries, lists, draft } = self;
        table.fill(*tier, block, cut);
        let records = table.records;
        (records > 0).then_some(())?;
        let symbol_parsers =
            if effort.symbol_parsers.is_empty() { Effort::FAST_PARSER } else { effort.symbol_parsers };
        let text_parsers = effort.parsers;
        let sink =
            &mut PayloadWriter { draft, writer, effort: effort.templates?, text_parsers, symbol_parsers };
        sink.rewind(DraftLens::default());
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
        write_varint(payload, records);
        write_varint(payload, cut.columns);
        sink.finish(block.len(), payload)
    }
}
