//! Reads a plan and its planes, and joins them into records.

use super::plan::{Plan, most_fields};
use super::splitter::{Planes, Splitter};
use super::steps::ranks::Dictionaries;
use crate::simd::Tier;
#[cfg(feature = "cli")]
use crate::transform::Description;
use crate::transform::dictionary::MAX_ENTRIES;
use crate::transform::{Decode, Edition, StreamReader};
use crate::wire::{Buffer, Cursor, Malformed};

pub struct Decoder {
    plan: Plan,
    dictionaries: Dictionaries,
    dictionary_plan: Plan,
    planes: PlaneReader,
}

impl Decode for Decoder {
    fn new(tier: Tier) -> Self {
        Self {
            plan: Plan::default(),
            dictionaries: Dictionaries::default(),
            dictionary_plan: Plan::default(),
            planes: PlaneReader::new(tier),
        }
    }

    fn reserve(&mut self, len: usize) {
        self.plan.reserve(len);
        self.dictionaries.reserve(len, most_fields(len));
        self.dictionary_plan.reserve(len);
        self.planes.splitter.reserve(len);
        self.planes.storage.reserve(Planes::most_bytes(len));
    }

    fn decode(
        &mut self,
        input: &mut Cursor,
        edition: Edition,
        reader: &mut StreamReader,
        block: &mut Buffer,
    ) -> Result<(), Malformed> {
        let Self { plan, dictionaries, dictionary_plan, planes } = self;
        plan.read(input, edition, block.len())?;
        dictionaries.clear();
        for (index, field) in plan.ranked_fields().enumerate() {
            let entries = input.varint()?;
            if entries > MAX_ENTRIES.min(plan.record_count(block.len())) {
                return Err(Malformed("a dictionary has more entries than it may"));
            }
            let start = dictionaries.values.len();
            dictionaries.values.advance(entries * field.place.width);
            dictionaries.extents.push(start..dictionaries.values.len());
            let values = &mut dictionaries.values[start..];
            // The first edition has no dictionaries, so they cannot nest.
            dictionary_plan.read(input, Edition::First, values.len())?;
            let matched = input.take(dictionary_plan.plane_count().div_ceil(8))?;
            let owner = |_| plan.plane_count() + index;
            planes.read(input, dictionary_plan, matched, &Dictionaries::default(), owner, reader, values)?;
        }
        let matched = input.take(plan.plane_count().div_ceil(8))?;
        planes.read(input, plan, matched, dictionaries, |plane| plane, reader, block)
    }

    #[cfg(feature = "cli")]
    fn describe(&self, reader: &StreamReader) -> Description {
        reader.describe(format!("columns in {}", self.plan), &self.plan.stream_names())
    }
}

/// Reads the short form of a plan, for one field, that release 1.0.0 wrote.
pub struct ShapeDecoder {
    plan: Plan,
    planes: PlaneReader,
}

impl Decode for ShapeDecoder {
    fn new(tier: Tier) -> Self {
        Self { plan: Plan::default(), planes: PlaneReader::new(tier) }
    }

    fn decode(
        &mut self,
        input: &mut Cursor,
        _: Edition,
        reader: &mut StreamReader,
        block: &mut Buffer,
    ) -> Result<(), Malformed> {
        self.plan.read_shape(input, block.len())?;
        self.planes.read(input, &self.plan, &[0], &Dictionaries::default(), |plane| plane, reader, block)
    }

    #[cfg(feature = "cli")]
    fn describe(&self, reader: &StreamReader) -> Description {
        reader.describe(self.plan.shape_name(), &self.plan.stream_names())
    }
}

struct PlaneReader {
    splitter: Splitter,
    storage: Buffer,
}

impl PlaneReader {
    fn new(tier: Tier) -> Self {
        Self { splitter: Splitter::new(tier), storage: Buffer::default() }
    }

    /// `matched` has a bit for each plane, set if it is stored as matches. `owner` says whom each is reported under.
    #[expect(clippy::too_many_arguments, reason = "each is needed, and no two belong together")]
    fn read(
        &mut self,
        input: &mut Cursor,
        plan: &Plan,
        matched: &[u8],
        dictionaries: &Dictionaries,
        owner: impl Fn(usize) -> usize,
        reader: &mut StreamReader,
        block: &mut [u8],
    ) -> Result<(), Malformed> {
        let records = plan.records(block.len());
        block[..records.start].copy_from_slice(input.take(records.start)?);
        let tail = &mut block[records.end..];
        tail.copy_from_slice(input.take(tail.len())?);
        let planes = Planes::of(plan, block.len());
        for (index, place) in planes.places(&mut self.storage).enumerate() {
            reader.owner = owner(index);
            reader.either(input, matched[index / 8] >> (index % 8) & 1 == 1, planes.len, place)?;
        }
        self.splitter.join(plan, &self.storage, dictionaries, block)
    }
}
