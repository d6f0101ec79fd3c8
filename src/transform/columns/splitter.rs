//! Carries out a plan: records to planes, and back.
//!
//! It takes a tile of records at a time, few enough for every step to find them in the first-level cache.

use std::mem::swap;

use super::column::Column;
use super::plan::{Field, MAX_ORDER, Number, Plan, most_fields};
use super::steps::difference::{self, RowAbove};
use super::steps::ranks::{self, Dictionaries};
use super::steps::{decimal, factor, missing, planes, records, rotation, zigzag};
use crate::simd::{LINE, Tier};
use crate::wire::{Buffer, Malformed, reserve_total};

/// What a field's differences remember from one tile to the next.
struct History {
    /// The latest value that went into each difference along the column.
    latest: [u64; MAX_ORDER],
    above: RowAbove,
    /// The latest integers, from which a missing one is predicted.
    before_gaps: [u64; MAX_ORDER],
}

/// Holds working memory, so keep one for many blocks.
pub struct Splitter {
    column: Column,
    spare: Column,
    /// The integers of the field before.
    previous: Column,
    histories: Vec<History>,
    /// The memory of their rows above.
    rings: Buffer,
}

/// Where the planes of a block are in their buffer.
#[derive(Clone, Copy)]
pub struct Planes {
    /// Bytes in each.
    pub len: usize,
    /// From the start of one to that of the next: whole lines with slack, and an odd number of them, which keeps
    /// the planes out of each other's cache sets.
    pub stride: usize,
    pub count: usize,
}

impl Planes {
    pub fn of(plan: &Plan, block_len: usize) -> Self {
        let len = plan.record_count(block_len);
        Self { len, stride: ((len.div_ceil(LINE) + 2) | 1) * LINE, count: plan.plane_count() }
    }

    /// The most storage that the planes of a block take, with any plan that the search finds.
    pub fn most_bytes(block_len: usize) -> usize {
        // A decimal of four bytes with a sentinel has nine planes.
        9 * (block_len + most_fields(block_len) * 4 * LINE) / 4
    }

    /// Sizes `storage` for the planes, and returns the place of each, with its slack.
    pub fn places(self, storage: &mut Buffer) -> impl Iterator<Item = &mut [u8]> {
        storage.reset(self.count * self.stride);
        storage.chunks_exact_mut(self.stride)
    }

    pub fn iter(self, storage: &[u8]) -> impl Iterator<Item = &[u8]> {
        storage.chunks_exact(self.stride).map(move |place| &place[..self.len])
    }
}

/// Records in a tile.
fn tile_len(record_len: usize) -> usize {
    ((8 << 10) / record_len).next_multiple_of(4 * LINE)
}

impl Splitter {
    pub fn new(tier: Tier) -> Self {
        Self {
            column: Column::new(tier),
            spare: Column::new(tier),
            previous: Column::new(tier),
            histories: Vec::new(),
            rings: Buffer::default(),
        }
    }

    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        for column in [&mut self.column, &mut self.spare, &mut self.previous] {
            column.reserve(len);
        }
        reserve_total(&mut self.histories, most_fields(len));
        self.rings.reserve(len);
    }

    /// Puts the planes of the records of `block` in `storage`. `ranks` are those of each ranked field in turn.
    pub fn split(&mut self, plan: &Plan, block: &[u8], ranks: &[u16], storage: &mut Buffer) -> Planes {
        let planes = Planes::of(plan, block.len());
        storage.reset(planes.count * planes.stride);
        self.forget(plan);
        let record_len = plan.record_len();
        let tile_len = tile_len(record_len);
        for (tile, records) in block[plan.records(block.len())].chunks(tile_len * record_len).enumerate() {
            let mut start = tile * tile_len;
            let mut ranks_start = start;
            for (index, field) in plan.fields.iter().enumerate() {
                if field.number == Number::Rank {
                    let ranks = &ranks[ranks_start..][..records.len() / record_len];
                    ranks::apply(ranks, field.place.width, &mut self.column);
                    ranks_start += planes.len;
                } else {
                    records::read(records, record_len, field.place, &mut self.column);
                }
                self.apply_steps(plan, index, &mut storage[start..], planes.stride);
                start += field.plane_count() * planes.stride;
            }
        }
        planes
    }

    /// Rebuilds the records of `block` from the planes at their [`places`](Planes::places) in `storage`.
    pub fn join(
        &mut self,
        plan: &Plan,
        storage: &[u8],
        dictionaries: &Dictionaries,
        block: &mut [u8],
    ) -> Result<(), Malformed> {
        let stride = Planes::of(plan, block.len()).stride;
        self.forget(plan);
        let record_len = plan.record_len();
        let tile_len = tile_len(record_len);
        let all_records = plan.records(block.len());
        for (tile, records) in block[all_records].chunks_mut(tile_len * record_len).enumerate() {
            let count = records.len() / record_len;
            let mut start = tile * tile_len;
            let mut extents = dictionaries.extents.iter();
            for (index, field) in plan.fields.iter().enumerate() {
                self.column.reset(field.place.width, count);
                self.undo_steps(plan, index, &storage[start..], stride);
                start += field.plane_count() * stride;
                if field.number == Number::Rank {
                    let extent = extents.next().expect("each ranked field has a dictionary");
                    ranks::undo(&mut self.column, count, &dictionaries.values[extent.clone()])?;
                }
                if let Some(sentinel) = field.sentinel {
                    missing::undo(&mut self.column, sentinel, &storage[start - stride..]);
                }
                records::write(&mut self.column, field.place, record_len, records);
            }
        }
        Ok(())
    }

    fn forget(&mut self, plan: &Plan) {
        self.rings.clear();
        self.histories.clear();
        for field in &plan.fields {
            let row = if field.differences.above { plan.row } else { 0 };
            let above = RowAbove::new(row * field.place.width.next_power_of_two(), &mut self.rings);
            self.histories.push(History { latest: [0; _], above, before_gaps: [0; _] });
        }
    }

    /// Takes the column of field `index` to its planes, which start at the front of `storage`.
    fn apply_steps(&mut self, plan: &Plan, index: usize, storage: &mut [u8], stride: usize) {
        let Self { column, spare, previous, histories, rings } = self;
        let field @ Field { place, sentinel, number, differences, factor } = plan.fields[index];
        let History { latest, above, before_gaps } = &mut histories[index];
        let marks = (field.plane_count() - 1) * stride;
        if let Some(sentinel) = sentinel {
            missing::mark(column, sentinel, &mut storage[marks..]);
        }
        match number {
            Number::Integer | Number::Rank => {}
            Number::Rotated => rotation::apply(column),
            Number::Decimal { divisor } => {
                decimal::apply(column, divisor, spare);
                planes::split(spare, &mut storage[place.width * stride..], stride);
            }
        }
        // Gaps are best filled among the differences, but the next field needs the values as they will be decoded.
        let is_needed = is_subtracted_from_next(plan, index);
        if is_needed {
            if sentinel.is_some() {
                missing::fill(column, &storage[marks..], differences.order.max(1), before_gaps, None);
            }
            spare.copy_from(column);
        }
        if differences.previous {
            difference::subtract(column, previous);
        }
        if is_needed {
            swap(previous, spare);
        }
        if differences.above {
            above.subtract_from(rings, column);
        }
        if sentinel.is_some() && !is_needed {
            let above = differences.above.then_some((&*above, &mut rings[..]));
            missing::fill(column, &storage[marks..], differences.order, before_gaps, above);
        }
        for latest in &mut latest[..differences.order] {
            difference::along(column, *latest, spare);
            *latest = column.last_value();
            swap(column, spare);
        }
        divide_and_zigzag(column, factor);
        planes::split(column, storage, stride);
    }

    fn undo_steps(&mut self, plan: &Plan, index: usize, storage: &[u8], stride: usize) {
        let Self { column, spare, previous, histories, rings } = self;
        let Field { place, number, differences, factor, .. } = plan.fields[index];
        planes::join(storage, stride, column);
        match factor {
            None => {}
            Some(1) => zigzag::undo(column),
            Some(factor) => factor::undo(column, factor),
        }
        let History { latest, above, .. } = &mut histories[index];
        for latest in &mut latest[..differences.order] {
            difference::undo_along(column, *latest);
            *latest = column.last_value();
        }
        if differences.above {
            above.add_to(rings, column);
        }
        if differences.previous {
            difference::add(column, previous);
        }
        if is_subtracted_from_next(plan, index) {
            previous.copy_from(column);
        }
        match number {
            Number::Integer | Number::Rank => {}
            Number::Rotated => rotation::undo(column),
            Number::Decimal { divisor } => {
                spare.reset_like(column);
                planes::join(&storage[place.width * stride..], stride, spare);
                decimal::undo(column, divisor, spare);
            }
        }
    }
}

pub fn divide_and_zigzag(column: &mut Column, factor: Option<u64>) {
    match factor {
        None => {}
        Some(1) => zigzag::apply(column),
        Some(factor) => factor::apply(column, factor),
    }
}

fn is_subtracted_from_next(plan: &Plan, index: usize) -> bool {
    plan.fields.get(index + 1).is_some_and(|next| next.differences.previous)
}
