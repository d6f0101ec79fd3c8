//! Chooses the steps of each field.
//!
//! Every mix of differences gets a quick price by the size of its values. The few cheapest are then priced by their
//! histograms, beside the field as it is.

use std::mem::swap;

use super::prices::Prices;
use crate::margins;
use crate::simd::Tier;
use crate::transform::columns::column::Column;
use crate::transform::columns::plan::{Differences, Field, MAX_ORDER, Number};
use crate::transform::columns::splitter::divide_and_zigzag;
use crate::transform::columns::steps::records::{self, Place};
use crate::transform::columns::steps::{decimal, difference, factor, missing, rotation};
use crate::wire::Buffer;

/// The most mixes of differences that a field has.
const MIXES: usize = 4 * (MAX_ORDER + 1);

#[derive(Clone, Copy)]
pub struct StepSample<'a> {
    pub records: &'a [u8],
    /// The records one row above those, if there are rows.
    pub above: Option<&'a [u8]>,
    pub record_len: usize,
    pub prices: &'a Prices,
    pub seeks_sentinels: bool,
    /// How many of a field's most promising differences are priced by their histograms.
    pub finalists: usize,
}

/// A field, and the bits that it would take.
#[derive(Clone, Copy)]
pub struct Priced {
    pub field: Field,
    pub bits: u64,
}

impl Priced {
    fn challenge(&mut self, field: Field, bits: u64) {
        if bits < self.bits {
            *self = Self { field, bits };
        }
    }
}

/// A field's integers, and the same less those above them.
struct Integers {
    alone: Column,
    less_above: Column,
}

impl Integers {
    fn new(tier: Tier) -> Self {
        Self { alone: Column::new(tier), less_above: Column::new(tier) }
    }

    fn get(&self, above: bool) -> &Column {
        if above { &self.less_above } else { &self.alone }
    }
}

pub struct StepChooser {
    own: Integers,
    previous: Integers,
    column: Column,
    spare: Column,
    marks: Buffer,
    fill_order: usize,
}

impl StepChooser {
    pub fn new(tier: Tier) -> Self {
        Self {
            own: Integers::new(tier),
            previous: Integers::new(tier),
            column: Column::new(tier),
            spare: Column::new(tier),
            marks: Buffer::default(),
            fill_order: 1,
        }
    }

    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        let Self { own, previous, column, spare, .. } = self;
        for column in [
            &mut own.alone,
            &mut own.less_above,
            &mut previous.alone,
            &mut previous.less_above,
            column,
            spare,
        ] {
            column.reserve(len);
        }
        self.marks.reserve(len);
    }

    /// The best steps for the field at `place`, which follows `previous`.
    pub fn choose(&mut self, sample: StepSample, place: Place, previous: Option<Field>) -> Priced {
        let prices = sample.prices;
        let previous = previous.filter(|previous| previous.place.width == place.width);
        if let Some(previous) = previous {
            self.fill_order = previous.differences.order.max(1);
            self.load(sample, previous);
            swap(&mut self.own, &mut self.previous);
        }

        let plain = Field::plain(place.offset, place.width);
        let integer = Field { place, ..plain };
        self.load(sample, integer);
        let mut best = Priced { field: plain, bits: prices.by_histogram(&self.own.alone) };
        let sentinel =
            (sample.seeks_sentinels && place.width > 1).then(|| missing::find(&self.own.alone)).flatten();
        self.try_numbers(sample, integer, 0, previous.is_some(), &mut best);
        if sentinel.is_some() {
            let with_sentinel = Field { sentinel, ..integer };
            // Gaps are filled as the differences would predict them: flat suits rough data, and a curve smooth data.
            for order in [1, MAX_ORDER] {
                self.fill_order = order;
                self.load(sample, with_sentinel);
                let mark_bits = prices.of_marks(&self.marks);
                self.try_numbers(sample, with_sentinel, mark_bits, previous.is_some(), &mut best);
            }
        }
        best
    }

    /// The best steps for ranks, which are the sample's records.
    pub fn choose_for_ranks(&mut self, sample: StepSample) -> Priced {
        let plain = Field::plain(0, sample.record_len);
        self.load(sample, plain);
        let mut best = Priced { field: plain, bits: sample.prices.by_histogram(&self.own.alone) };
        self.try_differences(sample, plain, 0, false, &mut best);
        best
    }

    /// Tries `integer`, which is loaded, as each kind of number. Its marks take `fixed_bits`.
    fn try_numbers(
        &mut self,
        sample: StepSample,
        integer: Field,
        fixed_bits: u64,
        has_previous: bool,
        best: &mut Priced,
    ) {
        let prices = sample.prices;
        let divisor = decimal::find(&self.own.alone, 32 * sample.finalists);
        self.try_differences(sample, integer, fixed_bits, has_previous, best);
        if matches!(integer.place.width, 2 | 4 | 8) && !best.field.differences.any() {
            rotation::apply(&mut self.own.alone);
            let bits = fixed_bits + prices.by_histogram(&self.own.alone);
            best.challenge(Field { number: Number::Rotated, ..integer }, bits);
        }
        if let Some(divisor) = divisor {
            let decimal = Field { number: Number::Decimal { divisor }, ..integer };
            self.load(sample, decimal);
            let fixed_bits = fixed_bits + prices.by_histogram(&self.spare);
            best.challenge(decimal, fixed_bits + prices.by_histogram(&self.own.alone));
            self.try_differences(sample, decimal, fixed_bits, has_previous, best);
        }
    }

    /// Makes `own` the integers of `field`. It leaves a decimal's errors in `spare`, and a sentinel's `marks`.
    fn load(&mut self, sample: StepSample, field: Field) {
        let mut read = |records, column: &mut Column| {
            records::read(records, sample.record_len, field.place, column);
            if let Some(sentinel) = field.sentinel {
                missing::mark(column, sentinel, self.marks.reset(column.lane_count()));
            }
            match field.number {
                Number::Integer | Number::Rank => {}
                Number::Rotated => rotation::apply(column),
                Number::Decimal { divisor } => decimal::apply(column, divisor, &mut self.spare),
            }
            if field.sentinel.is_some() {
                missing::fill(column, &self.marks, self.fill_order, &mut [0; _], None);
            }
        };
        if let Some(above) = sample.above {
            read(above, &mut self.column);
        }
        read(sample.records, &mut self.own.alone);
        if sample.above.is_some() {
            self.own.less_above.copy_from(&self.own.alone);
            difference::subtract(&mut self.own.less_above, &self.column);
        }
    }

    fn try_differences(
        &mut self,
        sample: StepSample,
        field: Field,
        fixed_bits: u64,
        has_previous: bool,
        best: &mut Priced,
    ) {
        let prices = sample.prices;
        let mut mixes = [(u64::MAX, Differences::default()); MIXES];
        let mut count = 0;
        for (previous, above) in [(false, false), (true, false), (false, true), (true, true)] {
            if previous && !has_previous || above && sample.above.is_none() {
                continue;
            }
            self.take_differences(Differences { previous, above, order: 0 });
            for order in 0..=MAX_ORDER {
                let bits = prices.by_magnitude(&self.column, 0).bits;
                mixes[count] = (bits, Differences { previous, above, order });
                count += 1;
                if order > 0 && bits >= mixes[count - 2].0 || order == MAX_ORDER {
                    break;
                }
                self.step_along();
            }
        }
        let mixes = &mut mixes[..count];
        mixes.sort_unstable_by_key(|&(bits, mix)| (bits, mix.order, mix.above, mix.previous));

        // Quick prices go by size alone, and miss the steps of a clock, which are large but always the same few.
        let first_differences = Differences { order: 1, ..Differences::default() };
        for (rank, &(quick_bits, differences)) in mixes.iter().enumerate() {
            if rank >= sample.finalists && differences != first_differences {
                continue;
            }
            self.take_differences(differences);
            let factor = factor::find(&self.column, MAX_ORDER);
            let is_hopeless =
                fixed_bits + quick_bits > best.bits + prices.of_each(margins::QUICK_PRICE_ERROR);
            if factor == 1 && differences != first_differences && is_hopeless {
                continue;
            }
            for factor in [1].into_iter().chain((factor > 1).then_some(factor)) {
                self.spare.copy_from(&self.column);
                divide_and_zigzag(&mut self.spare, Some(factor));
                let bits = fixed_bits + prices.by_histogram(&self.spare);
                best.challenge(Field { differences, factor: Some(factor), ..field }, bits);
            }
        }
    }

    /// Makes `column` the `differences` of the field's integers.
    fn take_differences(&mut self, differences: Differences) {
        self.column.copy_from(self.own.get(differences.above));
        if differences.previous {
            difference::subtract(&mut self.column, self.previous.get(differences.above));
        }
        for _ in 0..differences.order {
            self.step_along();
        }
    }

    fn step_along(&mut self) {
        difference::along(&mut self.column, 0, &mut self.spare);
        swap(&mut self.column, &mut self.spare);
    }
}
