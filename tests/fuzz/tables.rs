//! Tables and logs built from a fuzzer's input, long enough that templates are tried.

use crate::recipe::Recipe;
use crate::samples::{Rng, generate, text};

const RARITIES: [usize; 6] = [usize::MAX, usize::MAX, 1000, 100, 10, 2];

pub fn build(recipe: &[u8]) -> Vec<u8> {
    let mut recipe = Recipe(recipe);
    let seed = recipe.number(1);
    // Most are short, to keep the fuzzer fast. The longest pass the end of a block.
    let len = match recipe.byte() {
        0..224 => (16 << 10) + recipe.number(2) % 8192,
        224..255 => (16 << 10) + 3 * recipe.number(2),
        255 => (2000 << 10) + 2 * recipe.number(2),
    } as usize;
    let separator = recipe.pick(&[",", ",", "\t", ";", "|", " ", ", ", ",\n  "]);
    let ending = recipe.pick(&["\n", "\n", "\r\n", "),(", "},{", "}\n{", ");\n", "\0"]);
    let [ragged_rarity, odd_rarity] = [(); 2].map(|()| recipe.pick(&RARITIES));
    let odd_values: Vec<Vec<u8>> = (0..=recipe.below(3)).map(|_| recipe.bytes(12)).collect();
    // A table has one shape of line, and a log has several.
    let mut shapes: Vec<Vec<Column>> =
        (0..recipe.pick(&[1, 1, 1, 2, 5])).map(|_| shape(&mut recipe)).collect();

    generate(len, seed, |rng, bytes| {
        let choice = rng.skewed(shapes.len());
        let columns = &mut shapes[choice];
        let mut width = columns.len();
        if rng.below(ragged_rarity) == 0 {
            width = rng.below(2 * width + 1);
        }
        let mut before = 0;
        for place in 0..width {
            if place > 0 {
                bytes.extend(separator.bytes());
            }
            if rng.below(odd_rarity) == 0 {
                bytes.extend(odd_value(rng, &odd_values, separator));
            } else {
                let place = place % columns.len();
                before = columns[place].append(rng, before, bytes);
            }
        }
        bytes.extend(ending.bytes());
    })
}

fn shape(recipe: &mut Recipe) -> Vec<Column> {
    let columns: Vec<Column> = (0..=recipe.below(8)).map(|_| Column::new(recipe)).collect();
    // Copies of the columns make long records out of a short recipe, and some pass the most that a block has.
    let count = columns.len() * recipe.pick(&[1, 1, 1, 1, 1, 2, 9, 140]);
    columns.into_iter().cycle().take(count).collect()
}

fn odd_value(rng: &mut Rng, from_recipe: &[Vec<u8>], separator: &str) -> Vec<u8> {
    const FIXED: [&str; 10] =
        ["", "\"", "'", "\"\"\"", "\"a\nb\"", "\\\"", "NULL", "-0", "1e-09", "4294967296"];
    match rng.below(8) {
        0..3 => from_recipe[rng.below(from_recipe.len())].clone(),
        3 => format!("\"a{separator}b\"").into_bytes(),
        4 => from_recipe[0].repeat(rng.skewed(300)),
        _ => FIXED[rng.below(FIXED.len())].into(),
    }
}

#[derive(Clone, Copy)]
enum Style {
    Nothing,
    Word,
    Integer,
    Padded(usize),
    Decimal,
    Time,
    Hexadecimal,
    Address,
}

#[derive(Clone)]
struct Column {
    prefix: Vec<u8>,
    quote: &'static str,
    style: Style,
    /// A random step is less than this.
    reach: usize,
    /// Whether each value is the last one plus a step, and not the first one plus a step.
    sums: bool,
    /// Whether the column before decides the step.
    follows: bool,
    sign: i64,
    value: i64,
}

impl Column {
    fn new(recipe: &mut Recipe) -> Self {
        use Style::*;
        let flags = recipe.byte();
        let padded = Padded(recipe.below(24));
        Self {
            prefix: if flags & 3 == 3 { recipe.bytes(10) } else { Vec::new() },
            quote: recipe.pick(&["", "", "", "\"", "'"]),
            style: recipe.pick(&[Integer, Word, Word, padded, Decimal, Time, Hexadecimal, Address, Nothing]),
            reach: 1 << recipe.pick(&[2, 0, 1, 4, 6, 9, 13, 17, 27, 40]),
            sums: flags & 4 != 0,
            follows: flags & 0x18 == 0x18,
            sign: if flags & 0x60 == 0x60 { -1 } else { 1 },
            value: recipe.pick(&[0, -50, 990, 99_999_900, 4_294_967_000, 1_700_000_000_000, i64::MAX]),
        }
    }

    /// Returns the number that it wrote out.
    fn append(&mut self, rng: &mut Rng, before: i64, bytes: &mut Vec<u8>) -> i64 {
        let step =
            if self.follows { Rng(before.cast_unsigned()).below(self.reach) } else { rng.skewed(self.reach) };
        let number = self.value.wrapping_add(self.sign * step as i64);
        if self.sums {
            self.value = number;
        }
        let size = number.unsigned_abs();
        let value = match self.style {
            Style::Nothing => String::new(),
            Style::Word => text::word(size as usize),
            Style::Integer => number.to_string(),
            Style::Padded(width) => format!("{number:0width$}"),
            Style::Decimal => format!("{}.{:02}", number / 100, size % 100),
            Style::Time => format!("{:02}:{:02}:{:02}", size / 3600 % 24, size / 60 % 60, size % 60),
            Style::Hexadecimal => format!("{number:x}"),
            Style::Address => format!("10.{}.{}.{}", size >> 16 & 255, size >> 8 & 255, size & 255),
        };
        bytes.extend(&self.prefix);
        bytes.extend([self.quote, &value, self.quote].concat().bytes());
        number
    }
}
