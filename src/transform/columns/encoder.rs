//! Searches for a plan, and writes the payload that it makes of a block.

use std::ops::Range;

use super::plan::{Field, Number, PackedPlan, Plan, most_fields};
use super::search::Search;
use super::splitter::{Planes, Splitter};
use super::steps::ranks::{Dictionaries, Ranker};
use crate::huffman;
use crate::lz::{Parser, Share};
use crate::margins;
use crate::simd::Tier;
use crate::transform::{Bid, Edition, Effort, Encode, MEDIUM_BLOCK, PIECE, Piece, StreamWriter};
use crate::wire::{Buffer, write_varint};

#[derive(Clone, PartialEq, Eq)]
pub struct ArrayPlan {
    /// As seen from the start of the job.
    records: PackedPlan,
    has_copies: bool,
}

pub struct Encoder {
    search: Search,
    ranker: Ranker,
    dictionaries: Dictionaries,
    /// The plan of a block, and that of one of its dictionaries.
    plan: Plan,
    dictionary_plan: Plan,
    scratch: Buffer,
    planes: PlaneWriter,
}

impl Encode for Encoder {
    type Plan = ArrayPlan;

    fn new(tier: Tier) -> Self {
        Self {
            search: Search::new(tier),
            ranker: Ranker::new(tier),
            dictionaries: Dictionaries::default(),
            plan: Plan::default(),
            dictionary_plan: Plan::default(),
            scratch: Buffer::default(),
            planes: PlaneWriter { splitter: Splitter::new(tier), storage: Buffer::default() },
        }
    }

    fn reserve(&mut self, len: usize, _: &mut StreamWriter) {
        self.search.reserve(len);
        self.ranker.reserve(len);
        self.dictionaries.reserve(len, most_fields(len));
        self.plan.reserve(len);
        self.dictionary_plan.reserve(len);
        PackedPlan::reserve(&mut self.scratch);
        self.planes.splitter.reserve(len);
        self.planes.storage.reserve(Planes::most_bytes(len));
    }

    fn release(&mut self) {
        self.planes.storage = Buffer::default();
    }

    fn bid(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<Bid<ArrayPlan>> {
        let Self { search, ranker, dictionaries, plan, scratch, .. } = self;
        let effort = writer.effort();
        let mut bits = search.plan(piece.bytes(), effort.columns, ranker, dictionaries, plan)?;
        if bits + bits / margins::COLUMNS_SAVING_SHARE >= piece.plain_bits || plan.changes_nothing() {
            return None;
        }
        let copied = piece.probe.copied_within(&piece.range, MEDIUM_BLOCK);
        let has_copies = copied.of(bits) > bits / margins::COPIED_SHARE;
        let copied = if has_copies { copied } else { Share::default() };
        let far_copies = copied.min(piece.far_copies_within(MEDIUM_BLOCK, effort));
        bits -= copied.of(bits) - far_copies.of(bits);
        // Copies may be far apart, and a dictionary is paid for in each block.
        let block_len =
            if has_copies || plan.ranked_fields().next().is_some() { MEDIUM_BLOCK } else { PIECE };
        plan.retreat(piece.range.start);
        let plan = ArrayPlan { records: PackedPlan::of(plan, scratch), has_copies };
        let least_bits = bits - bits * margins::DOUBT_PERCENT / 100;
        Some(Bid { least_bits, far_copies, ..Bid::new(plan, bits, block_len) })
    }

    fn encode(
        &mut self,
        &ArrayPlan { ref records, has_copies }: &ArrayPlan,
        job: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Option<Edition> {
        let effort = writer.effort();
        records.unpack(&mut self.scratch, &mut self.plan);
        self.plan.advance(block.start);
        let block = &job[block];
        self.plan.fits(block.len()).then_some(())?;
        self.build_dictionaries(block);

        let Self { search, plan, dictionary_plan, dictionaries, planes, .. } = self;
        if effort.columns.codes_tables_roughly && plan.record_len() > size_of::<u64>() {
            writer.coder.set_effort(huffman::Effort::ROUGH);
        }
        plan.write(payload);
        for (field, extent) in plan.ranked_fields().zip(&dictionaries.extents) {
            let values = &dictionaries.values[extent.clone()];
            write_varint(payload, values.len() / field.place.width);
            search.plan_numbers(values, field.place.width, effort.columns, dictionary_plan);
            dictionary_plan.write(payload);
            planes.write(dictionary_plan, values, &[], Matching::default(), writer, payload);
        }
        let parsers = match effort.symbol_parsers {
            [] if has_copies => Effort::FAST_PARSER,
            parsers => parsers,
        };
        planes.write(plan, block, &dictionaries.ranks, Matching { parsers, has_copies }, writer, payload);
        writer.coder.set_effort(effort.coder);
        Some(plan.edition())
    }
}

impl Encoder {
    /// Ranks the fields that the plan wants ranked. One that has too many values in this block stays an integer.
    fn build_dictionaries(&mut self, block: &[u8]) {
        let (records, record_len) = (&block[self.plan.records(block.len())], self.plan.record_len());
        self.dictionaries.clear();
        for field in self.plan.fields.iter_mut().filter(|field| field.number == Number::Rank) {
            if self.ranker.add(records, record_len, field.place, &mut self.dictionaries).is_none() {
                *field = Field { number: Number::Integer, ..*field };
            }
        }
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
            let smallest = if has_copies { StreamWriter::smallest } else { StreamWriter::smallest_by_sample };
            let is_matched = smallest(writer, plane, parsers, payload);
            payload[flags + index / 8] |= u8::from(is_matched) << (index % 8);
        }
    }
}
