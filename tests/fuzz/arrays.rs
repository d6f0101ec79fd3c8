//! Arrays built from a fuzzer's input. Mutation alone would never arrive at a long, regular one.

use crate::recipe::Recipe;
use crate::samples::Rng;

/// One array, or two with different layouts.
pub fn build(recipe: &[u8]) -> Vec<u8> {
    let mut recipe = Recipe(recipe);
    let mut rng = Rng(recipe.number(1));
    let mut bytes = Vec::new();
    for _ in 0..=recipe.below(2) {
        let header_len = recipe.byte();
        bytes.extend((0..header_len).map(|_| rng.byte()));
        bytes.extend(array(&mut recipe, &mut rng));
    }
    bytes
}

fn array(recipe: &mut Recipe, rng: &mut Rng) -> Vec<u8> {
    // Most are short, to keep the fuzzer fast. Sampling and cuts begin at 128 KiB, and a second block at 1 MiB.
    let len = match recipe.byte() {
        0..160 => recipe.number(2) % 2048,
        160..240 => recipe.number(2),
        240..255 => (120 << 10) + 2 * recipe.number(2),
        255 => (1000 << 10) + 2 * recipe.number(2),
    } as usize;
    let row = recipe.number(2) as usize % 2048;
    let mut columns: Vec<Column> = (0..=recipe.below(6)).map(|_| Column::new(recipe)).collect();
    // Copies of the columns make long records out of a short recipe.
    let column_count = columns.len() * recipe.pick(&[1, 1, 1, 2, 3, 7, 32]);
    columns = columns.into_iter().cycle().take(column_count).collect();

    let mut bytes = Vec::new();
    while bytes.len() < len {
        let mut before = 0;
        for column in &mut columns {
            before = column.next_value(rng, row, before);
            bytes.extend(column.encode(rng, before));
        }
    }
    bytes.truncate(len);
    bytes
}

#[derive(Clone, Copy)]
enum Number {
    Integer { width: usize },
    Single { divisor: f32 },
    Double { divisor: f64 },
}

#[derive(Clone)]
struct Column {
    number: Number,
    big_endian: bool,
    /// A random step is less than this, either way.
    reach: u64,
    /// One record in this many takes a step. The rest make the data sparse.
    step_rarity: usize,
    /// The running sums of the steps, of the first of those sums, and so on.
    sums: Vec<i64>,
    adds_above: bool,
    adds_before: bool,
    factor: i64,
    /// One number in this many is a strange one.
    strange_rarity: usize,
    /// The most distinct values, if there are few enough to suit a dictionary.
    distinct: Option<u64>,
    /// Whether those lie far apart.
    scattered: bool,
    sentinel: u64,
    /// One number in this many is missing.
    missing_rarity: usize,
    values: Vec<i64>,
}

impl Column {
    fn new(recipe: &mut Recipe) -> Self {
        let divisor =
            recipe.pick(&[1.0, 10.0, 100.0, 1e3, 1e6, 1e9, 1e15, 1e22, 3.0, 255.0, 4096.0, 1e42, 1e-30]);
        let number = match recipe.below(12) {
            choice @ 0..8 => Number::Integer { width: choice + 1 },
            8 | 9 => Number::Single { divisor: divisor as f32 },
            _ => Number::Double { divisor },
        };
        let flags = recipe.byte();
        Self {
            number,
            big_endian: flags & 1 != 0,
            reach: 1 << recipe.below(63),
            step_rarity: recipe.pick(&[1, 1, 2, 10, 100, 5000]),
            sums: (0..recipe.below(5))
                .map(|_| i64::from(recipe.byte().cast_signed()) << recipe.below(57))
                .collect(),
            adds_above: flags & 2 != 0,
            adds_before: flags & 4 != 0,
            factor: recipe.pick(&[1, 1, 1, -1, 2, 7, 60, 256, 1000, 60_000_000, 1 << 31, i64::MIN]),
            strange_rarity: recipe.pick(&[usize::MAX, usize::MAX, 3000, 100, 5, 1]),
            distinct: (flags & 0x18 == 0x18).then(|| recipe.pick(&[1, 2, 50, 257, 3000, 65_535, 65_537])),
            scattered: flags & 0x20 != 0,
            sentinel: recipe.pick(&[
                0,
                u64::MAX,
                1 << 63,
                f64::NAN.to_bits(),
                f32::NAN.to_bits().into(),
                (-9999_i64).cast_unsigned(),
            ]),
            missing_rarity: if flags & 0xc0 == 0xc0 {
                recipe.pick(&[1, 2, 10, 100, 3000])
            } else {
                usize::MAX
            },
            values: Vec::new(),
        }
    }

    fn next_value(&mut self, rng: &mut Rng, row: usize, before: i64) -> i64 {
        let mut value = 0;
        if rng.below(self.step_rarity) == 0 {
            value = (rng.word() % self.reach).cast_signed() - (rng.word() % self.reach).cast_signed();
        }
        for sum in &mut self.sums {
            *sum = sum.wrapping_add(value);
            value = *sum;
        }
        if self.adds_above && row > 0 {
            // The first row is rough, so that only the row above predicts the rest.
            let above =
                self.values.len().checked_sub(row).map_or(i64::from(rng.byte()), |index| self.values[index]);
            value = value.wrapping_add(above);
            self.values.push(value);
        }
        if self.adds_before { value.wrapping_add(before) } else { value }
    }

    fn encode(&self, rng: &mut Rng, value: i64) -> impl Iterator<Item = u8> + use<> {
        let value = match self.distinct {
            None => value,
            Some(count) if self.scattered => Rng(value.cast_unsigned() % count).word().cast_signed(),
            Some(count) => (value.cast_unsigned() % count).cast_signed(),
        };
        let value = value.wrapping_mul(self.factor);
        let (width, mut bits) = match self.number {
            Number::Integer { width } => (width, value.cast_unsigned()),
            Number::Single { divisor } => (4, u64::from((value as f32 / divisor).to_bits())),
            Number::Double { divisor } => (8, (value as f64 / divisor).to_bits()),
        };
        if rng.below(self.strange_rarity) == 0 {
            bits = strange(rng, width, bits);
        }
        if rng.below(self.missing_rarity) == 0 {
            bits = self.sentinel;
        }
        if self.big_endian {
            bits = bits.swap_bytes() >> (64 - 8 * width);
        }
        bits.to_le_bytes().into_iter().take(width)
    }
}

/// The bits of a float that no decimal gives, with either sign. As integers, they are outliers.
fn strange(rng: &mut Rng, width: usize, ordinary: u64) -> u64 {
    let infinity = if width == 8 { f64::INFINITY.to_bits() } else { u64::from(f32::INFINITY.to_bits()) };
    let fraction = rng.word() % (1 << infinity.trailing_zeros());
    let zero = 0;
    let subnormal = fraction;
    let largest = infinity - 1;
    let nan = infinity | fraction | 1;
    let neighbour = ordinary.wrapping_add(1);
    let magnitude = [zero, subnormal, largest, infinity, nan, neighbour][rng.below(6)];
    magnitude ^ (rng.word() & 1) << (8 * width - 1)
}
