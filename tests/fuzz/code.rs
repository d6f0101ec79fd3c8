//! Machine code built from a fuzzer's input, with enough calls of the same functions that they are converted.

use crate::recipe::Recipe;
use crate::samples::{Rng, generate};

pub fn build(recipe: &[u8]) -> Vec<u8> {
    let mut recipe = Recipe(recipe);
    let seed = recipe.number(1);
    let len = 4096 + recipe.number(2) as usize;
    let is_x86 = recipe.below(2) == 0;
    let functions = 1 + usize::from(recipe.byte());
    // Some targets lie before the block, or at the edge of what a call can hold.
    let lowest = recipe.pick(&[0, 0, -40_000, 1 << 24, -(1 << 24), 1 << 27, i32::MAX]);
    let out_of_step_rarity = recipe.pick(&[usize::MAX, usize::MAX, 1000, 10]);
    let idioms: Vec<Vec<u8>> = (0..=recipe.below(16)).map(|_| recipe.bytes(24)).collect();

    generate(len, seed, |rng, bytes| {
        let idiom = &idioms[rng.skewed(idioms.len())];
        bytes.extend(idiom);
        if !is_x86 && rng.below(out_of_step_rarity) > 0 {
            bytes.resize(bytes.len().next_multiple_of(4), 0);
        }
        let target = lowest.wrapping_add(Rng(rng.skewed(functions) as u64).below(len) as i32 & !15);
        let distance = target.wrapping_sub(bytes.len() as i32);
        if is_x86 {
            bytes.push(0xe8);
            bytes.extend(distance.wrapping_sub(5).to_le_bytes());
        } else {
            bytes.extend((0x9400_0000 | (distance >> 2).cast_unsigned() & 0x03ff_ffff).to_le_bytes());
        }
    })
}
