//! A sequence of integers as one symbol each, and some raw bits.
//!
//! Each number, or its step from the one before, is measured from a centre. That distance is written like a tiny float:
//! the sign, exponent and top bits are its *class*, which the coder sees, and the bits below are noise. Byte planes
//! would need a table for each byte, and could not tell the low byte of a small number from that of a large one.

use super::streams::{Home, IMPOSSIBLE, MIN_OWN_SYMBOLS, PayloadReader, PayloadWriter};
use crate::huffman::Histogram;
use crate::sample::Strips;
use crate::simd::{Tier, with_kernels};
use crate::wire::{Buffer, Malformed, reserve_total};

/// The most raw bits of a class. The numbers are under 2^27, so no distance has more.
const MAX_RAW_BITS: u32 = 28;
/// The numbers that a price is taken from.
const PRICE_SAMPLE: Strips = Strips { count: 32, len: 16 };
/// The numbers that the centre is found from.
const CENTRE_PROBES: usize = 32;

/// The flags in the first byte of a sequence, between its [`Home`] and its precision.
const STEPS: u8 = 1 << 2;
const OWN_CLASSES: u8 = 1 << 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Classes {
    /// Each power of two is cut into 2 to this power of classes.
    precision: u32,
    /// So many low bits are always raw.
    noise: u32,
    /// The classes above it are for negative distances, and count down from 255.
    last_positive: u8,
}

impl Classes {
    /// For the sequences in the pool, which share a code and so must agree.
    const SHARED: Self = Self { precision: 1, noise: 0, last_positive: 127 };
    const BYTES: Self = Self { precision: 7, noise: 0, last_positive: 255 };

    /// The class of a distance that is not negative, and how many raw bits it has.
    #[inline(always)]
    fn of_magnitude(self, magnitude: u32) -> (u32, u32) {
        let top = magnitude >> self.noise;
        // A float's exponent counts leading zeros in vectors on any CPU. With the second bit clear, it cannot round up.
        let exponent = ((top & !(top >> 1)).cast_signed() as f32).to_bits() >> 23;
        let shift = exponent.saturating_sub(127 + self.precision) % 32;
        ((shift << self.precision) + (top >> shift), shift + self.noise)
    }

    /// The class, the raw bits, and how many those are.
    #[inline(always)]
    fn split(self, distance: i32) -> (u8, u32, u32) {
        let sign = (distance >> 31).cast_unsigned();
        let magnitude = distance.cast_unsigned() ^ sign;
        let (class, width) = self.of_magnitude(magnitude);
        ((class ^ sign) as u8, magnitude & !(u32::MAX << (width % 32)), width)
    }

    /// All ones if `class` is negative; its top bits; and how many raw bits are under those.
    #[inline(always)]
    fn parts(self, class: u8) -> (u32, u32, u32) {
        let sign = if class > self.last_positive { u32::MAX } else { 0 };
        let class = u32::from(class ^ sign as u8);
        let shift = (class >> self.precision).saturating_sub(1);
        (sign, class - (shift << self.precision), shift + self.noise)
    }
}

/// How a sequence is written, and about what it then takes.
#[derive(Clone, Copy)]
pub struct Coding {
    /// What the first step starts from, if the steps are written.
    before: Option<u32>,
    centre: i32,
    /// `None` if all are at the centre.
    classes: Option<Classes>,
    pub bits: u64,
}

/// Holds working memory, so keep one for many sequences.
pub struct NumberCoder {
    pub tier: Tier,
    /// Steps, and then raw bits.
    words: Vec<u32>,
    classes: Buffer,
    widths: Buffer,
}

impl NumberCoder {
    pub fn new(tier: Tier) -> Self {
        Self { tier, words: Vec::new(), classes: Buffer::default(), widths: Buffer::default() }
    }

    /// Takes now all the memory that so many numbers could need.
    pub fn reserve(&mut self, count: usize) {
        reserve_total(&mut self.words, count);
        self.classes.reserve(count);
        self.widths.reserve(count);
    }

    /// The better coding of `numbers`, as they are or as steps from `before`.
    pub fn choose(&mut self, numbers: &[u32], before: u32) -> Coding {
        let plain = self.plain(numbers, numbers.len());
        if plain.classes.is_none() {
            return plain;
        }
        self.take_steps(numbers, before);
        let steps = Coding { before: Some(before), ..self.plain(&self.words, numbers.len()) };
        if steps.bits < plain.bits { steps } else { plain }
    }

    /// The coding of `numbers` as they are, and the price of `count` such numbers.
    pub fn plain(&self, numbers: &[u32], count: usize) -> Coding {
        with_kernels!(self.tier, |_kernels| {
            let (centre, classes) = fit(numbers, count);
            let centre_bits = u64::from(u32::BITS - centre.unsigned_abs().leading_zeros());
            let bits = centre_bits + classes.map_or(0, |classes| price(numbers, centre, classes, count));
            Coding { before: None, centre, classes, bits }
        })
    }

    fn take_steps(&mut self, numbers: &[u32], before: u32) {
        self.words.clear();
        self.words.push(numbers[0].wrapping_sub(before));
        with_kernels!(self.tier, |_kernels| {
            self.words.extend(
                numbers[1..].iter().zip(numbers).map(|(later, &earlier)| later.wrapping_sub(earlier)),
            );
        });
    }

    /// `coding` must have been made for these very `numbers`.
    pub fn write(&mut self, numbers: &[u32], coding: Coding, sink: &mut PayloadWriter) {
        let Coding { before, centre, classes, .. } = coding;
        let mut flags = if before.is_some() { STEPS } else { 0 };
        if sink.only_prices && classes != Some(Classes::SHARED) {
            sink.charge(coding.bits);
        } else if let Some(classes) = classes {
            match before {
                Some(before) => self.take_steps(numbers, before),
                None => numbers.clone_into(&mut self.words),
            }
            self.write_raw_bits(centre, classes, sink);
            flags |= sink.symbols(&self.classes) as u8;
        }
        match classes.filter(|&classes| classes != Classes::SHARED) {
            Some(Classes { precision, noise, last_positive }) => {
                sink.byte(flags | OWN_CLASSES | (precision as u8) << 4);
                sink.byte(noise as u8);
                sink.byte(last_positive);
            }
            None => sink.byte(flags),
        }
        sink.varint((centre << 1 ^ centre >> 31) as usize);
    }

    /// Splits `words`, and leaves their `classes`.
    fn write_raw_bits(&mut self, centre: i32, classes: Classes, sink: &mut PayloadWriter) {
        self.classes.reset(self.words.len());
        self.widths.reset(self.words.len());
        with_kernels!(self.tier, |_kernels| {
            let mut any_width = 0;
            for ((word, class), width) in self.words.iter_mut().zip(&mut *self.classes).zip(&mut *self.widths)
            {
                let split = classes.split(word.cast_signed().wrapping_sub(centre));
                (*class, *word, *width) = (split.0, split.1, split.2 as u8);
                any_width |= split.2;
            }
            if any_width != 0 {
                sink.bits(&self.words, &self.widths);
            }
        });
    }

    /// Replaces the contents of `numbers` with `count` of them.
    pub fn read(
        &mut self,
        source: &mut PayloadReader,
        count: usize,
        before: u32,
        numbers: &mut Vec<u32>,
    ) -> Result<(), Malformed> {
        let flags = source.layout.byte()?;
        let classes = match (flags & OWN_CLASSES != 0, u32::from(flags >> 4)) {
            (false, 0) => Classes::SHARED,
            (true, precision @ ..8) => Classes {
                precision,
                noise: source.layout.byte()?.into(),
                last_positive: source.layout.byte()?,
            },
            _ => return Err(IMPOSSIBLE),
        };
        let zigzag = source.layout.varint()? as u32;
        let centre = zigzag >> 1 ^ (zigzag & 1).wrapping_neg();
        source.symbols(Home::from_low_bits(flags), count, &mut self.classes)?;

        numbers.resize(count, 0);
        with_kernels!(self.tier, |_kernels| {
            let mut widest = 0;
            for (number, &class) in numbers.iter_mut().zip(&*self.classes) {
                *number = classes.parts(class).2;
                widest = widest.max(*number);
            }
            if widest > MAX_RAW_BITS {
                return Err(Malformed("a number has too many bits"));
            }
            if widest > 0 {
                let mut bits = source.bits.clone();
                numbers.iter_mut().for_each(|number| *number = bits.read(*number));
                source.bits = bits;
            }
            for (number, &class) in numbers.iter_mut().zip(&*self.classes) {
                let (sign, top, width) = classes.parts(class);
                *number = ((top << (width % 32) | *number) ^ sign).wrapping_add(centre);
            }
            Ok(())
        })?;
        if flags & STEPS != 0 {
            let mut sum = before;
            for number in numbers {
                sum = sum.wrapping_add(*number);
                *number = sum;
            }
        }
        Ok(())
    }
}

/// The centre and the classes that suit `count` numbers like these.
#[inline(always)]
fn fit(numbers: &[u32], count: usize) -> (i32, Option<Classes>) {
    let (mut least, mut most) = (i32::MAX, i32::MIN);
    for number in numbers {
        (least, most) = (least.min(number.cast_signed()), most.max(number.cast_signed()));
    }
    if least >= most {
        return (numbers.first().map_or(0, |number| number.cast_signed()), None);
    }
    if count < MIN_OWN_SYMBOLS || numbers.len() < CENTRE_PROBES {
        return (least.max(0), Some(Classes::SHARED));
    }
    if most - least < 256 {
        return (least, Some(Classes::BYTES));
    }

    // The classes are finest where the numbers are densest.
    let mut probes = [0; CENTRE_PROBES];
    for (probe, index) in probes.iter_mut().zip(Strips { count: CENTRE_PROBES, len: 1 }.starts(numbers.len()))
    {
        *probe = numbers[index].cast_signed();
    }
    probes.sort_unstable();
    let quarters = probes.iter().zip(&probes[CENTRE_PROBES / 4..]).map(|(&low, &high)| (high - low, low));
    let (width, low) = quarters.min().expect("there are probes");
    let centre = low + width / 2;
    // More classes follow the numbers more closely, and take a larger table.
    let mut precision = (count.ilog2() / 2 - 1).min(7);
    loop {
        let noise = (width as u32 | 1).ilog2().saturating_sub(precision);
        let classes = Classes { precision, noise, last_positive: 0 };
        let [above, below] =
            [most - centre, centre - least].map(|reach| classes.of_magnitude(reach as u32).0);
        if above + below + 2 <= 256 {
            return (centre, Some(Classes { last_positive: above as u8, ..classes }));
        }
        precision -= 1;
    }
}

/// About the bits that `count` numbers like these take.
#[inline(always)]
fn price(numbers: &[u32], centre: i32, classes: Classes, count: usize) -> u64 {
    let split = |number: &u32| classes.split(number.cast_signed().wrapping_sub(centre));
    if classes == Classes::SHARED {
        // In the pool, zero is cheap and the other classes are about alike.
        let bits = numbers.iter().map(split).map(|(class, _, width)| width + if class == 0 { 1 } else { 5 });
        return u64::from(bits.sum::<u32>()) * count as u64 / numbers.len() as u64;
    }
    let mut histogram = Histogram::EMPTY;
    let mut raw_bits = 0;
    for start in PRICE_SAMPLE.starts(numbers.len()) {
        let mut sampled = [0; PRICE_SAMPLE.len];
        for (place, (class, _, width)) in
            sampled.iter_mut().zip(numbers[start..][..PRICE_SAMPLE.len].iter().map(split))
        {
            *place = class;
            raw_bits += width;
        }
        sampled.into_iter().for_each(|class| histogram.add(class));
    }
    histogram.estimated_bits(count) + u64::from(raw_bits) * count as u64 / u64::from(histogram.total())
}
