//! Tries the cuts that the survey proposes on a sample, and writes the payload that the best makes of a block.

use std::ops::Range;

use super::cut::{Cells, Cut, MAX_COLUMNS};
use super::effort::TemplateEffort;
use super::index::Neighbours;
use super::list_writer::{IndexedList, ListWriter};
use super::streams::{DraftLens, PayloadDraft, PayloadWriter};
use super::survey::{self, Proposals, Survey};
use crate::lz::Parser;
use crate::options::Level;
use crate::simd::Tier;
use crate::transform::{Edition, Encode, Estimate, Piece, StreamWriter, WINDOW};
use crate::wire::{Buffer, reserve_total, write_varint};

/// A shorter text is left to matches.
pub const MIN_LEN: usize = 16 << 10;

/// Cuts are tried on so many bytes, or on more if those hold too few records.
const TRIAL_LEN: usize = 24 << 10;
const MIN_TRIAL_RECORDS: usize = 16;
/// Templates are used if a trial leaves under so many hundredths of what matches do. Dictionaries gain more than
/// matches from the rest of a table or a log, which gives those the benefit of the doubt.
const MAX_PERCENT: u64 = 90;
const MAX_PERCENT_IF_REGULAR: u64 = 105;
/// Up to here, a thorough level tries them after matches.
const MAX_PERCENT_IF_THOROUGH: u64 = 125;
/// Where values have so many bytes in the mean, their symbols are few enough to be tried with matches at any level.
const LONG_VALUE: usize = 12;

pub struct Encoder {
    pub(super) effort: TemplateEffort,
    pub(super) cut: Cut,
    table: TableWriter,
    trial: Buffer,
}

impl Encode for Encoder {
    fn new(tier: Tier, level: Level) -> Option<Self> {
        let table = TableWriter::new(tier);
        Some(Self { effort: TemplateEffort::of(level)?, cut: Cut::LINES, table, trial: Buffer::default() })
    }

    fn reserve(&mut self, len: usize, writer: &mut StreamWriter) {
        if len < MIN_LEN {
            return;
        }
        writer.reserve(len, self.effort.text_parsers);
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

    fn uniform_len(&mut self, bytes: &[u8]) -> usize {
        survey::uniform_len(self.table.tier, bytes)
    }

    fn estimate(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<Estimate> {
        let Piece { bytes, best_bits, repeats, .. } = *piece;
        if bytes.len() < MIN_LEN {
            return None;
        }
        // One place may hold a stack trace, or be the only table among other files. So two of three must agree.
        let mut places = [4, 1, 7].into_iter().filter_map(|eighths| {
            let start = bytes.len() / 8 * eighths;
            let proposals = Survey::of(self.table.tier, &bytes[start..])?.propose();
            proposals.cuts().next().map(|_| (start, proposals))
        });
        let ((start, proposals), _) = places.next().zip(places.next())?;
        let percent = self.try_cuts(proposals, &bytes[start..], writer);
        let most_percent = if proposals.is_regular { MAX_PERCENT_IF_REGULAR } else { MAX_PERCENT };
        // Matches have been credited with copies from beyond the piece, which templates cannot reach.
        let far_bits = repeats.copied.of(best_bits).saturating_sub(repeats.copied_within.of(best_bits));
        let near_bits = best_bits * best_bits / (best_bits - far_bits).max(1);
        let likely_bits = near_bits * percent / most_percent;
        let is_doubtful = self.effort.is_thorough && proposals.is_regular;
        let least_bits =
            if is_doubtful { near_bits * percent / MAX_PERCENT_IF_THOROUGH } else { likely_bits };
        (least_bits < near_bits).then_some(Estimate { likely_bits, least_bits, block_len: WINDOW })
    }

    fn encode(
        &mut self,
        piece: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Edition {
        self.table.write(&piece[block], self.cut, self.effort, writer, payload);
        Edition::First
    }
}

impl Encoder {
    /// Keeps the best cut, and returns the hundredths of the size with matches that it leaves of the front of `text`.
    fn try_cuts(&mut self, proposals: Proposals, text: &[u8], writer: &mut StreamWriter) -> u64 {
        let front = |len: usize| &text[..text.len().min(len)];
        let has_long_records = proposals.cuts().all(|cut| {
            front(TRIAL_LEN).iter().filter(|&&byte| byte == cut.terminator).count() < MIN_TRIAL_RECORDS
        });
        // The first few records set up each column, so among long ones only those after count.
        let (sample, lead) = if has_long_records {
            (front(4 * TRIAL_LEN), front(TRIAL_LEN))
        } else {
            (front(TRIAL_LEN), front(0))
        };
        let mut size = |cut: Option<Cut>| {
            let [all, lead] = [sample, lead].map(|text| self.trial_size(text, cut, writer));
            all.saturating_sub(lead).max(1)
        };
        let with_matches = size(None);
        let sized = proposals.cuts().map(|cut| (size(Some(cut)), cut));
        let (least, cut) = sized.min_by_key(|&(size, _)| size).expect("a cut was proposed");
        self.cut = cut;
        (100 * least / with_matches) as u64
    }

    /// About what `text` adds to a block with this cut, or else with matches.
    fn trial_size(&mut self, text: &[u8], cut: Option<Cut>, writer: &mut StreamWriter) -> usize {
        self.trial.clear();
        let mut layout_len = 0;
        match cut {
            _ if text.is_empty() => {}
            Some(cut) => {
                layout_len = self.table.write(text, cut, TemplateEffort::FAST, writer, &mut self.trial)
            }
            None => writer.matches(text, Parser::FAST_TRIAL, &mut self.trial),
        }
        // The layout hardly grows with the block.
        self.trial.len() - layout_len / 2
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

    /// Appends the payload of `block`, and returns how much of it is layout. If the block can have none, it is its own
    /// payload, which is too long to be kept.
    fn write(
        &mut self,
        block: &[u8],
        cut: Cut,
        effort: TemplateEffort,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> usize {
        let start = payload.len();
        self.try_write(block, cut, effort, writer, payload).unwrap_or_else(|| {
            payload.set_len(start);
            payload.extend(block);
            0
        })
    }

    fn try_write(
        &mut self,
        block: &[u8],
        cut: Cut,
        effort: TemplateEffort,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Option<usize> {
        let Self { tier, table, indices, entries, lists, draft } = self;
        table.fill(*tier, block, cut);
        let records = table.records;
        (records > 0).then_some(())?;
        let is_dense = records * cut.columns > block.len() / LONG_VALUE;
        let effort = if is_dense || effort.is_thorough {
            effort
        } else {
            TemplateEffort { symbol_parsers: effort.text_parsers, ..effort }
        };
        let sink = &mut PayloadWriter { draft, writer, effort };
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
