//! Turning the targets of calls back into their distances.

use std::collections::BTreeSet;

use super::Feature;

pub fn restore_x86(block: &mut [u8], features: &mut BTreeSet<Feature>) {
    let mut i = 0;
    while i + 5 <= block.len() {
        if block[i] != 0xe8 {
            i += 1;
            continue;
        }
        let word = word_at(block, i + 1);
        if matches!(word >> 24, 0x00 | 0xff) {
            let low = word.wrapping_sub(i as u32 + 5) % (1 << 25);
            let backward = low >> 24 == 1;
            let top = if backward { 0x7f } else { 0 };
            put_word(block, i + 1, top << 25 | low);
            features.insert(Feature::Call { machine: 1, backward });
        } else {
            features.insert(Feature::UnconvertedCall);
        }
        i += 5;
    }
}

pub fn restore_aarch64(block: &mut [u8], features: &mut BTreeSet<Feature>) {
    for i in (0..block.len() / 4).map(|place| 4 * place) {
        let word = word_at(block, i);
        if word >> 26 == 0x25 {
            let low = word.wrapping_sub(i as u32 / 4) % (1 << 26);
            put_word(block, i, 0x25 << 26 | low);
            features.insert(Feature::Call { machine: 2, backward: low >> 25 == 1 });
        }
    }
}

fn word_at(block: &[u8], i: usize) -> u32 {
    u32::from_le_bytes([block[i], block[i + 1], block[i + 2], block[i + 3]])
}

fn put_word(block: &mut [u8], i: usize, word: u32) {
    block[i..i + 4].copy_from_slice(&word.to_le_bytes());
}
