//! Two versions of one file: the older, and then the newer. Each is about as long as asked.

use super::{Rng, noise, prose, text};

pub type Versions = [Vec<u8>; 2];
pub type Generator = fn(usize) -> Versions;

pub const KINDS: [(&str, Generator); 7] = [
    ("dump", dump),
    ("new column", new_column),
    ("image", image),
    ("program", program),
    ("bf16", bf16),
    ("f16", f16),
    ("f32", f32),
];

/// One row in a hundred is deleted, changed in place, or updated and so moved to the end.
pub fn dump(len: usize) -> Versions {
    let (old, mut rng) = (text::sql_statements(len), Rng(1));
    let (mut new, mut moved) = (Vec::new(), Vec::new());
    for row in old.split_inclusive(|&byte| byte == b'\n') {
        let (front, back) = row.split_at(rng.below(row.len()));
        let changed = || [front, b"changed", &back[1..]].concat();
        match rng.below(300) {
            0 => {}
            1 => new.extend(changed()),
            2 => moved.extend(changed()),
            _ => new.extend(row),
        }
    }
    [old, [new, moved].concat()]
}

/// Each row gains its number.
pub fn new_column(len: usize) -> Versions {
    let old = text::commas(len);
    let rows = old.split_inclusive(|&byte| byte == b'\n').enumerate();
    let new = rows.flat_map(|(index, row)| [format!("{index},").as_bytes(), row].concat()).collect();
    [old, new]
}

/// Pages of text, noise and zeros, of which some have changed places and a few have been rewritten.
pub fn image(len: usize) -> Versions {
    const PAGE: usize = 4096;
    let (mut rng, sources) = (Rng(2), [prose(len + PAGE), noise(len + PAGE), vec![0; len + PAGE]]);
    let mut pages: Vec<_> =
        (0..len).step_by(PAGE).map(|start| &sources[rng.below(3)][start..][..PAGE]).collect();
    let (old, half, fresh) = (pages.concat(), pages.len() / 2, text::syslog(PAGE));
    rng.shuffle(&mut pages[half..]);
    pages.iter_mut().step_by(50).for_each(|page| *page = &fresh);
    [old, pages.concat()]
}

/// Functions of noise that call each other. A few have grown, which changes the distance of nearly every call.
pub fn program(len: usize) -> Versions {
    const CALLS: usize = 8;
    const CODE: usize = 20;
    let functions = len / (CALLS * (CODE + 5)) + 1;
    [0, 48].map(|growth| {
        let added = |function: usize| if function % 40 == 7 { growth } else { 0 };
        let mut starts = vec![0];
        (0..functions)
            .for_each(|function| starts.push(starts[function] + added(function) + CALLS * (CODE + 5)));
        let (mut rng, mut bytes) = (Rng(3), Vec::new());
        for function in 0..functions {
            bytes.extend(vec![0x90; added(function)]);
            for _ in 0..CALLS {
                bytes.extend((0..CODE).map(|_| rng.byte()).chain([0xe8]));
                let distance = starts[rng.skewed(functions)].wrapping_sub(bytes.len() + 4);
                bytes.extend((distance as u32).to_le_bytes());
            }
        }
        bytes
    })
}

pub fn bf16(len: usize) -> Versions {
    model(len, 2, 8)
}

pub fn f16(len: usize) -> Versions {
    model(len, 2, 5)
}

pub fn f32(len: usize) -> Versions {
    model(len, 4, 8)
}

/// Four tensors behind a header. In the newer, every weight has moved a little, the tensors are in another order, and
/// the header is longer by an odd amount.
fn model(len: usize, width: usize, exponent_bits: u32) -> Versions {
    let float = |value: i64| {
        let magnitude = value.unsigned_abs() | 1 << 10;
        let exponent = (1 << (exponent_bits - 1)) - 1 + u64::from(magnitude.ilog2()) - 24;
        let fraction = magnitude << (64 - magnitude.ilog2()) >> (1 + exponent_bits);
        (u64::from(value < 0) << 63 | exponent << (63 - exponent_bits) | fraction).to_le_bytes()
    };
    [(0, [0, 1, 2, 3]), (1 << 15, [2, 0, 3, 1])].map(|(change, order)| {
        let mut bytes = prose(100 + 11 * order[1] as usize);
        for tensor in order {
            let (mut weights, mut training) = (Rng(10 + tensor), Rng(20 + tensor));
            for _ in 0..len / 4 / width {
                bytes.extend(&float(weights.bell(1 << 22) + training.bell(change))[8 - width..]);
            }
        }
        bytes
    })
}
