//! Searches for a plan, and writes the payload that it makes of a block.

use std::ops::Range;

use super::plan::{Plan, most_fields};
use super::search::{ColumnEffort, Search};
use super::splitter::{Planes, Splitter};
use super::steps::ranks::Dictionaries;
use crate::huffman;
use crate::lz::Parser;
use crate::options::Level;
use crate::simd::Tier;
use crate::transform::{Edition, Encode, Estimate, PIECE, Piece, StreamWriter, WINDOW};
use crate::wire::{Buffer, write_varint};

/// A plan must beat plain coding by one part in this many. A sample can err by that much, and the spans of int8 weights
/// follow changes that their estimate cannot.
const MIN_SAVING: u64 = 25;
/// Where one part in this many is a copy, as when a tensor is stored twice, the planes are tried with matches.
const MIN_COPIED: u64 = 16;

pub struct Encoder {
    effort: ColumnEffort,
    search: Search,
    plan: Plan,
    dictionaries: Dictionaries,
    has_copies: bool,
    /// The plan of one block of the piece, or of one of its dictionaries.
    block_plan: Plan,
    planes: PlaneWriter,
}

impl Encode for Encoder {
    fn new(tier: Tier, level: Level) -> Option<Self> {
        let effort = ColumnEffort::of(level);
        Some(Self {
            effort,
            search: Search::new(tier, effort),
            plan: Plan::default(),
            dictionaries: Dictionaries::default(),
            has_copies: false,
            block_plan: Plan::default(),
            planes: PlaneWriter { splitter: Splitter::new(tier), storage: Buffer::default() },
        })
    }

    fn reserve(&mut self, len: usize, writer: &mut StreamWriter) {
        writer.reserve(len, self.effort.parsers);
        self.search.reserve(len);
        self.plan.reserve(len);
        self.dictionaries.reserve(len, most_fields(len));
        self.block_plan.reserve(len);
        self.planes.splitter.reserve(len);
        self.planes.storage.reserve(Planes::most_bytes(len));
    }

    fn release(&mut self) {
        self.planes.storage = Buffer::default();
    }

    fn uniform_len(&mut self, bytes: &[u8]) -> usize {
        self.search.uniform_len(bytes)
    }

    fn estimate(&mut self, piece: &Piece, _: &mut StreamWriter) -> Option<Estimate> {
        let bits = self.search.plan(piece.bytes, piece.best_bits, &mut self.plan, &mut self.dictionaries)?;
        if bits + bits / MIN_SAVING >= piece.plain_bits || self.plan.changes_nothing() {
            return None;
        }
        let copied_bits = piece.repeats.copied_within.of(bits);
        self.has_copies = copied_bits > bits / MIN_COPIED;
        let likely_bits = bits - if self.has_copies { copied_bits } else { 0 };
        // Copies may be far apart, and a dictionary is paid for in each block.
        let block_len = if self.has_copies || !self.dictionaries.extents.is_empty() { WINDOW } else { PIECE };
        // The search knows nothing of matches in the planes, which take a third off wide characters.
        let least_bits = if self.effort.parsers.is_empty() { likely_bits } else { likely_bits * 2 / 3 };
        Some(Estimate { likely_bits, least_bits, block_len })
    }

    fn encode(
        &mut self,
        piece: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Edition {
        let Self { plan, block_plan, dictionaries, planes, .. } = self;
        let usual_coder = writer.coder.effort();
        if self.effort.codes_tables_roughly && plan.record_len() > size_of::<u64>() {
            writer.coder.set_effort(huffman::Effort::ROUGH);
        }
        let parsers = match self.effort.parsers {
            [] if self.has_copies => &[Parser::LEVEL_3],
            parsers => parsers,
        };
        let matching = Matching { parsers, has_copies: self.has_copies };

        block_plan.copy_from(plan);
        block_plan.advance(block.start);
        block_plan.write(payload);
        for (field, extent) in plan.ranked_fields().zip(&dictionaries.extents) {
            let values = &dictionaries.values[extent.clone()];
            write_varint(payload, values.len() / field.place.width);
            self.search.plan_numbers(values, field.place.width, block_plan);
            block_plan.write(payload);
            planes.write(block_plan, values, &[], Matching::default(), writer, payload);
        }
        block_plan.copy_from(plan);
        block_plan.advance(block.start);
        planes.write(block_plan, &piece[block], &dictionaries.ranks, matching, writer, payload);
        writer.coder.set_effort(usual_coder);
        plan.edition()
    }
}

/// How planes are tried with matches.
#[derive(Clone, Copy, Default)]
struct Matching {
    parsers: &'static [Parser],
    /// Copies are too far apart to show in a sample.
    has_copies: bool,
}

struct PlaneWriter {
    splitter: Splitter,
    storage: Buffer,
}

impl PlaneWriter {
    /// Appends which planes are matched, the bytes around the records, and the planes.
    fn write(
        &mut self,
        plan: &Plan,
        block: &[u8],
        ranks: &[u16],
        Matching { parsers, has_copies }: Matching,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) {
        self.storage.reserve_sparingly(block.len(), Planes::most_bytes(block.len()));
        let planes = self.splitter.split(plan, block, ranks, &mut self.storage);
        let flags = payload.len();
        payload.advance(planes.count.div_ceil(8));
        payload[flags..].fill(0);
        let records = plan.records(block.len());
        payload.extend(&block[..records.start]);
        payload.extend(&block[records.end..]);
        for (index, plane) in planes.iter(&self.storage).enumerate() {
            let may_gain = !parsers.is_empty() && (has_copies || writer.invites_matches(plane));
            let is_matched = writer.smallest(plane, if may_gain { parsers } else { &[] }, payload);
            payload[flags + index / 8] |= u8::from(is_matched) << (index % 8);
        }
    }
}
