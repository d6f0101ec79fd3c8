//! Numbers: a class for each, and raw bits.

use std::collections::BTreeSet;

use super::sources::Sources;
use crate::reference::input::Bytes;
use crate::reference::values::step;
use crate::reference::{Error, Feature, must};

struct Coding {
    home: u8,
    steps: bool,
    own: bool,
    precision: u8,
    noise: u8,
    last_positive: u8,
    centre: u32,
}

impl Coding {
    fn read(layout: &mut Bytes) -> Result<Self, Error> {
        let mut bits = layout.bits();
        let home = bits.field(2)? as u8;
        let steps = bits.bit()?;
        let own = bits.bit()?;
        let precision = bits.field(4)? as u8;
        must(precision <= if own { 7 } else { 0 }, "the precision of numbers is out of range")?;
        let (precision, noise, last_positive) =
            if own { (precision, layout.byte()?, layout.byte()?) } else { (1, 0, 127) };
        let centre = step(layout.varint()? as u64) as u32;
        Ok(Self { home, steps, own, precision, noise, last_positive, centre })
    }

    fn note_features(&self, features: &mut BTreeSet<Feature>) {
        features.insert(if self.own { Feature::Precision(self.precision) } else { Feature::UsualCoding });
        if self.steps {
            features.insert(Feature::Steps);
        }
        if self.noise > 0 {
            features.insert(Feature::Noise);
        }
        if self.last_positive != 127 {
            features.insert(Feature::UnevenSigns);
        }
        if self.centre.cast_signed() < 0 {
            features.insert(Feature::NegativeCentre);
        }
    }
}

pub fn read(sources: &mut Sources, count: usize, mut before: u32) -> Result<Vec<u32>, Error> {
    let coding = Coding::read(&mut sources.layout)?;
    coding.note_features(sources.features);
    let mut numbers = Vec::new();
    for class in sources.classes(coding.home, count)? {
        let mut number = read_number(sources, &coding, class)?;
        if coding.steps {
            number = number.wrapping_add(before);
        }
        before = number;
        numbers.push(number);
    }
    Ok(numbers)
}

/// Steps 1 to 4.
fn read_number(sources: &mut Sources, coding: &Coding, class: u8) -> Result<u32, Error> {
    let negative = class > coding.last_positive;
    let c = u32::from(if negative { 255 - class } else { class });
    let shift = (c >> coding.precision).saturating_sub(1);
    let width = shift + u32::from(coding.noise);
    must(width <= 28, "a number has more than 28 raw bits")?;
    if width > 0 {
        sources.features.insert(Feature::RawBits);
    }
    let m = ((c - (shift << coding.precision)) << width) + sources.raw_bits.field(width as u8)? as u32;
    if negative {
        sources.features.insert(Feature::NegativeClass);
        return Ok(coding.centre.wrapping_sub(m).wrapping_sub(1));
    }
    Ok(coding.centre.wrapping_add(m))
}
