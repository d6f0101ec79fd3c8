//! How each number in a stretch of floats differs from its source.
//!
//! Training moves all the weights of a tensor by about the same amount. Counted in a float's last place, that is twice as
//! much for each step down in its exponent. So the differences are sorted by the exponents of their sources, which the
//! decoder knows, and the coder gives each part of that order a code of its own. Each of their bytes has a plane.

use std::array;

use super::edits::BIAS;
use super::stretch::Stretch;
use crate::huffman::Histogram;
use crate::simd::{Tier, with_kernels};
use crate::transform::{StreamReader, StreamWriter};
use crate::wire::{Buffer, Cursor, Malformed};

/// How many exponents are counted at a time.
const BATCH: usize = 32 << 10;

/// The stretches of a block whose floats have `WIDTH` bytes.
pub struct Floats<'a, const WIDTH: usize>(pub &'a [Stretch]);

impl<const WIDTH: usize> Floats<'_, WIDTH> {
    fn stretches(&self) -> impl Iterator<Item = &Stretch> {
        self.0.iter().filter(|stretch| stretch.unit.width() == WIDTH)
    }

    fn count(&self) -> usize {
        self.stretches().map(|stretch| stretch.len / WIDTH).sum()
    }

    #[inline(always)]
    fn value(bytes: &[u8; WIDTH]) -> u32 {
        let mut word = [0; 4];
        word[..WIDTH].copy_from_slice(bytes);
        u32::from_le_bytes(word)
    }

    /// The eight bits below the sign. In an f16 they include the top of the mantissa, which does no harm.
    #[inline(always)]
    fn exponent(value: u32) -> u8 {
        (value >> (8 * WIDTH - 9)) as u8
    }

    /// The order of the floats whose sources are `sources`.
    fn order<'a>(tier: Tier, sources: impl Iterator<Item = &'a [u8]>) -> Order {
        let (mut histogram, mut exponents) = (Histogram::of(tier, &[]), Vec::new());
        for batch in sources.flat_map(|source| source.as_chunks::<WIDTH>().0.chunks(BATCH)) {
            let start = exponents.len();
            exponents.resize(start + batch.len(), 0);
            with_kernels!(
                tier,
                |_kernels| for (exponent, float) in exponents[start..].iter_mut().zip(batch) {
                    *exponent = Self::exponent(Self::value(float));
                }
            );
            if exponents.len() >= BATCH {
                histogram += &Histogram::of(tier, &exponents);
                exponents.clear();
            }
        }
        histogram += &Histogram::of(tier, &exponents);
        let mut total = 0;
        Order(histogram.counts().map(|count| {
            total += count;
            total - count
        }))
    }

    pub fn write(
        &self,
        tier: Tier,
        block: &[u8],
        window: &[u8],
        scratch: &mut Buffer,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) {
        let (count, source) =
            (self.count(), |stretch: &Stretch| &window[stretch.source as usize..][..stretch.len]);
        let mut order = Self::order(tier, self.stretches().map(source));
        let mut room = scratch.reset(WIDTH * count);
        let mut planes: [_; WIDTH] =
            array::from_fn(|_| room.split_off_mut(..count).expect("it has room for all"));
        for stretch in self.stretches() {
            for (new, old) in block[stretch.range()].as_chunks().0.iter().zip(source(stretch).as_chunks().0) {
                let (new, old) = (Self::value(new), Self::value(old));
                let index = order.next(Self::exponent(old));
                for (plane, byte) in
                    planes.iter_mut().zip(new.wrapping_sub(old).wrapping_add(BIAS).to_le_bytes())
                {
                    plane[index] = byte;
                }
            }
        }
        planes.iter().for_each(|plane| writer.coder.encode(plane, payload));
    }

    /// Appends the planes to `planes`.
    pub fn read(
        &self,
        input: &mut Cursor,
        reader: &mut StreamReader,
        planes: &mut Buffer,
    ) -> Result<(), Malformed> {
        let count = self.count();
        planes.reserve(planes.len() + WIDTH * count);
        for _ in (0..WIDTH).filter(|_| count > 0) {
            reader.plain(input, count, planes.room(count))?;
            planes.advance(count);
        }
        Ok(())
    }

    /// Takes its planes off the front of `planes`, and adds them. Each stretch of `block` holds its source.
    pub fn apply(&self, tier: Tier, planes: &mut &[u8], block: &mut [u8]) {
        let count = self.count();
        let mut order = Self::order(tier, self.stretches().map(|stretch| &block[stretch.range()]));
        let planes: [_; WIDTH] = array::from_fn(|_| planes.split_off(..count).expect("all were read"));
        for stretch in self.stretches() {
            for float in block[stretch.range()].as_chunks_mut::<WIDTH>().0 {
                let old = Self::value(float);
                let index = order.next(Self::exponent(old));
                let difference = Self::value(&planes.map(|plane| plane[index])).wrapping_sub(BIAS);
                float.copy_from_slice(&old.wrapping_add(difference).to_le_bytes()[..WIDTH]);
            }
        }
    }
}

/// A counting sort: for each exponent, the next free place among those that have it.
struct Order([u32; 256]);

impl Order {
    #[inline(always)]
    fn next(&mut self, exponent: u8) -> usize {
        let place = &mut self.0[usize::from(exponent)];
        *place += 1;
        *place as usize - 1
    }
}
