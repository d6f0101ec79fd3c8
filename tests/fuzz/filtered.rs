//! Text with hex ids, and text in UTF-16, built from a fuzzer's input.

use crate::recipe::Recipe;
use crate::samples::{Rng, generate, ids, utf16};
use crate::tables;

pub fn with_ids(recipe: &[u8]) -> Vec<u8> {
    let mut recipe = Recipe(recipe);
    let seed = recipe.number(1);
    let len = recipe.number(2) as usize * recipe.pick(&[1, 1, 1, 4]) / recipe.pick(&[1, 16]);
    let fields: Vec<Field> = (0..=recipe.below(6)).map(|_| Field::new(&mut recipe)).collect();
    let jumble_rarity = recipe.pick(&[usize::MAX, 100, 3]);

    generate(len, seed, |rng, bytes| {
        fields.iter().for_each(|field| field.append(rng, bytes));
        if rng.below(jumble_rarity) == 0 {
            bytes.extend(ids::jumble(rng.skewed(400), rng.word()));
        }
        bytes.push(b'\n');
    })
}

pub fn in_utf16(recipe: &[u8]) -> Vec<u8> {
    let mut recipe = Recipe(recipe);
    let rng = &mut Rng(recipe.number(1));
    let script = if recipe.below(2) == 0 { 'a' } else { recipe.pick(&utf16::SCRIPTS) };
    // Odd bytes in the middle change the offset of the units after them.
    let (odd_bytes, place) = (recipe.bytes(5), recipe.number(2) as usize);
    let text = match recipe.below(3) {
        0 => tables::build(recipe.0),
        1 => with_ids(recipe.0),
        _ => recipe.0.repeat(1 + rng.skewed(50)),
    };
    let bytes = utf16::untidy(&utf16::in_script(&text, script), rng);
    let (before, after) = bytes.split_at(place % (bytes.len() + 1));
    [before, &odd_bytes, after].concat()
}

/// An id, after any bytes.
struct Field {
    prefix: Vec<u8>,
    /// None stands for a UUID.
    digits: Option<usize>,
    has_capitals: bool,
    /// How many different ids it draws from.
    distinct: usize,
}

impl Field {
    fn new(recipe: &mut Recipe) -> Self {
        Self {
            prefix: recipe.bytes(10),
            digits: recipe.below(160).checked_sub(24),
            has_capitals: recipe.below(3) == 2,
            distinct: recipe.pick(&[usize::MAX, usize::MAX, 1000, 20, 1]),
        }
    }

    fn append(&self, rng: &mut Rng, bytes: &mut Vec<u8>) {
        let source = &mut Rng(rng.below(self.distinct) as u64);
        let id = match self.digits {
            Some(digits) => ids::id(source, digits),
            None => ids::uuid(source),
        };
        bytes.extend(&self.prefix);
        bytes.extend(if self.has_capitals { id.to_uppercase() } else { id }.bytes());
    }
}
