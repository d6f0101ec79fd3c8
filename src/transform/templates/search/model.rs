//! A rough price for a cut, many times faster than the coder, and for every number of columns at once.
//!
//! A value is cheap if its column had it lately. Otherwise, if its column had the template lately, it costs its digits.
//! Otherwise it is new text. "Lately" is priced as in interval coding, by the logarithm of the records since.

use std::cmp::Reverse;
use std::ops::{Range, RangeInclusive};

use crate::margins;
use crate::simd::{Tier, with_kernels};
use crate::transform::templates::cut::{Cut, MAX_COLUMNS};
use crate::transform::templates::scanner::Scanner;
use crate::wire::reserve_total;

/// Positions and counts have 16 bits.
pub const MAX_TEXT: usize = 32 << 10;
/// The model overrates many columns where lines end in free text, so the best cut with so few is a candidate too.
pub const FEW_COLUMNS: usize = 4;
/// The most lines, or other values with one ending, that are tried as one record.
const MAX_PERIOD: usize = 32;

/// Prices, in quarters of a bit: a new value, each of its bytes, and each digit of a value that is not known.
const NEW_VALUE: u32 = 32;
const NEW_BYTE: u32 = 8;
const DIGIT: u32 = 8;
/// Naming something from the record before, and each doubling of the records since.
const RECENT: u32 = 1;
const DOUBLING: u32 = 5;
/// The empty value of a record that has ended.
const EMPTY_VALUE: u32 = 4;

/// A cut, and its price for 1,024 bytes.
#[derive(Clone, Copy)]
pub struct Priced {
    pub cut: Cut,
    pub price: u32,
    /// The model's own price, which stays when a round has replaced the other.
    pub model_price: u32,
    /// Whether it cuts lines at a usual separator, and most have a value for each column and no more.
    pub is_table: bool,
}

/// What one column costs over all records.
#[derive(Clone, Copy, Default)]
struct ColumnPrices {
    /// If there are more columns after it.
    inner: u32,
    /// If it is the last, and takes the rest of each record.
    last: u32,
    /// How many records end in it.
    short_records: u32,
}

/// Holds working memory, so keep one for many texts.
#[derive(Default)]
pub struct Model {
    /// Running sums over the text, so that a subtraction gives the [`Summary`] of any value.
    sums: Vec<u64>,
    history: Vec<Sighting>,
    pub scanner: Scanner,
    columns: Vec<ColumnPrices>,
}

/// The latest record that had some value or template in some column.
#[derive(Clone, Copy, Default)]
struct Sighting {
    tag: u16,
    record: u16,
}

/// From the top: 24 bits that hash a value, 24 that hash its template, and 16 that count its digits.
#[derive(Clone, Copy)]
struct Summary(u64);

impl Summary {
    /// What `byte` adds after `previous`. Pairs are hashed, since a sum of single bytes would ignore their order.
    #[inline(always)]
    fn of_byte(previous: u8, byte: u8) -> Self {
        let hash = |pair: [u8; 2]| {
            let product = (u32::from(u16::from_le_bytes(pair)) + 1).wrapping_mul(0x9e37_79b1);
            u64::from((product ^ product >> 15).wrapping_mul(0x85eb_ca6b) >> 8)
        };
        let shape = |byte: u8| if byte.is_ascii_digit() { b'0' } else { byte };
        Self(
            hash([previous, byte]) << 40
                | hash([shape(previous), shape(byte)]) << 16
                | u64::from(byte.is_ascii_digit()),
        )
    }

    fn value(self) -> u32 {
        (self.0 >> 40) as u32
    }

    fn template(self) -> u32 {
        (self.0 >> 16) as u32 & 0xff_ffff
    }

    fn digits(self) -> u32 {
        (self.0 as u16).into()
    }
}

impl Model {
    /// Takes now all the memory that a text of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        self.scanner.reserve(len);
        let len = len.min(MAX_TEXT);
        reserve_total(&mut self.sums, len + 1);
        reserve_total(&mut self.history, len.next_power_of_two());
        reserve_total(&mut self.columns, MAX_COLUMNS);
    }

    /// Prepares to price cuts of `text`, which is at most [`MAX_TEXT`].
    pub fn on<'a>(&'a mut self, tier: Tier, text: &'a [u8]) -> Pricer<'a> {
        self.sums.clear();
        self.sums.extend([0, 0]);
        with_kernels!(tier, |_kernels| {
            self.sums.extend(
                text.iter().zip(&text[1..]).map(|(&previous, &byte)| Summary::of_byte(previous, byte).0),
            );
        });
        let mut total = 0_u64;
        for sum in &mut self.sums {
            total = total.wrapping_add(*sum);
            *sum = total;
        }
        Pricer { tier, text, model: self }
    }
}

pub struct Pricer<'a> {
    tier: Tier,
    text: &'a [u8],
    model: &'a mut Model,
}

impl Pricer<'_> {
    /// The price of 1,024 bytes of the text if nothing in it recurred.
    pub fn price_as_new(&self) -> u32 {
        let digits = Summary(self.model.sums[self.text.len()]).digits();
        1024 * (NEW_BYTE * self.text.len() as u32 + DIGIT * digits) / self.text.len() as u32
    }

    /// The [`candidates`] that are like `widest`, with its columns or fewer. `None` means that there are too few records.
    pub fn price(&mut self, widest: Cut) -> Option<[Priced; 2]> {
        let Model { sums, history, scanner, columns } = self.model;
        scanner.scan(self.tier, self.text, 0..self.text.len(), widest);
        history.clear();
        history.resize(self.text.len().next_power_of_two(), Sighting::default());
        columns.clear();
        let mut history = History { sums, sightings: history, record: 0 };
        let mut priced_len = 0;
        with_kernels!(self.tier, |_kernels| {
            // The first may be a part of one.
            for bounds in scanner.records().skip(1) {
                let (found, end) =
                    ((bounds.len() - 2).min(widest.columns - 1), bounds[bounds.len() - 1] as usize);
                if columns.len() <= found {
                    columns.resize(found + 1, ColumnPrices::default());
                }
                history.record += 1;
                for (column, prices) in columns[..=found].iter_mut().enumerate() {
                    let start = bounds[column] as usize;
                    let last = history.price(2 * column, start..end);
                    prices.last += last;
                    prices.inner += match column < found {
                        true => history.price(2 * column + 1, start..bounds[column + 1] as usize),
                        false => last,
                    };
                }
                columns[found].short_records += 1;
                priced_len += end - bounds[0] as usize;
                // All is new at first, whatever the cut. So the first record only fills the history.
                if history.record == 1 {
                    columns.fill(ColumnPrices::default());
                    priced_len = 0;
                }
            }
        });
        (priced_len > self.text.len() / 4).then(|| candidates(widest, columns, priced_len))?
    }

    /// After how many values that end with `ending` the text tends to repeat its form, if after more than one.
    pub fn period(&mut self, ending: u8) -> Option<usize> {
        self.model.scanner.scan(self.tier, self.text, 0..self.text.len(), Cut::single(ending));
        let (mut forms, mut count) = ([0; 16 * MAX_PERIOD], 0);
        for (form, bounds) in forms.iter_mut().zip(self.model.scanner.records()) {
            *form = u16::from_le_bytes([self.text[bounds[0] as usize], (bounds[1] - bounds[0]) as u8]);
            count += 1;
        }
        let forms = &forms[..count];
        let longest = MAX_PERIOD.min(count / 3);
        let agreement = |period: usize| -> usize {
            let differences = forms[longest..].iter().zip(&forms[longest - period..]).map(|(a, b)| a ^ b);
            differences
                .map(|difference| usize::from(difference & 0xff == 0) + usize::from(difference >> 8 == 0))
                .sum()
        };
        // A multiple of the period agrees as well as the period does, give or take chance.
        let (_, Reverse(period)) =
            (1..=longest).map(|period| (agreement(period) * (256 - period), Reverse(period))).max()?;
        (agreement(period) > agreement(1) + count / margins::PERIOD_LEAD_SHARE).then_some(period)
    }
}

/// Other marks may be as steady from line to line, but are less often all that lies between the values.
pub fn is_usual_separator(byte: u8) -> bool {
    b",;|".contains(&byte) || byte.is_ascii_control() && !b"\n\r".contains(&byte)
}

/// Two cuts like `widest`, from what its `columns` cost on `len` bytes. The first is the cheapest, or all the columns of a
/// table. The second has few columns.
fn candidates(widest: Cut, columns: &[ColumnPrices], len: usize) -> Option<[Priced; 2]> {
    let records: u32 = columns.iter().map(|column| column.short_records).sum();
    let (usual, count) = columns.iter().zip(1..).max_by_key(|(column, _)| column.short_records)?;
    let is_table = widest.terminator == b'\n'
        && is_usual_separator(widest.separator)
        && count > 2
        && 100 * usual.short_records > margins::TABLE_PERCENT * records;
    let cheapest = |counts: RangeInclusive<usize>| {
        let prices = columns.iter().zip(1..).scan((0, 0), |(before, short_records), (column, count)| {
            let price = *before + column.last;
            // A record that has ended still needs an empty value in each further column.
            *short_records += column.short_records;
            *before += column.inner + *short_records * EMPTY_VALUE;
            Some((price, count))
        });
        let (price, columns) = prices.filter(|(_, count)| counts.contains(count)).min()?;
        let price = (1024 * u64::from(price) / len as u64) as u32;
        Some(Priced {
            cut: Cut { columns, ..widest },
            price,
            model_price: price,
            is_table: is_table && columns == count,
        })
    };
    if widest.is_periodic() {
        return cheapest(count..=count).map(|only| [only; 2]);
    }
    let best = cheapest(if is_table { count..=count } else { 2..=widest.columns })?;
    Some([best, cheapest(2..=FEW_COLUMNS)?])
}

struct History<'a> {
    sums: &'a [u64],
    /// A power of two of them.
    sightings: &'a mut [Sighting],
    record: u16,
}

impl History<'_> {
    /// The price of `value` in `column`, where it is seen from now on.
    #[inline(always)]
    fn price(&mut self, column: usize, value: Range<usize>) -> u32 {
        let summary = Summary(self.sums[value.end].wrapping_sub(self.sums[value.start]));
        let as_value = self.sight(2 * column, summary.value());
        let as_template = self.sight(2 * column + 1, summary.template());
        let as_new = NEW_BYTE * value.len() as u32 + NEW_VALUE;
        as_value.min(as_template.min(as_new) + DIGIT * summary.digits())
    }

    /// The price of naming the latest record that had `hash` in this `context`.
    #[inline(always)]
    fn sight(&mut self, context: usize, hash: u32) -> u32 {
        const NEVER: u32 = u32::MAX / 2;
        let key = (u64::from(hash) << 16 | context as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let now = Sighting { tag: (key >> 32) as u16 | 1, record: self.record };
        let slot = (key >> 48) as usize & (self.sightings.len() - 1);
        let latest = std::mem::replace(&mut self.sightings[slot], now);
        let interval = u32::from(now.record - latest.record) | 1;
        std::hint::select_unpredictable(latest.tag == now.tag, RECENT + DOUBLING * interval.ilog2(), NEVER)
    }
}
