//! Seeded data of the kinds that huff meets, for tests and benchmarks.
//!
//! It uses integers alone, so it is the same on every machine. The golden files hold these bytes: add a
//! generator rather than change one.
#![allow(dead_code, reason = "each test and benchmark uses some of the generators")]

pub mod arrays;
pub mod code;
pub mod ids;
pub mod text;
pub mod utf16;
pub mod versions;

/// A generator of each kind of data.
pub fn all_kinds() -> Vec<(&'static str, Generator)> {
    let code: [(&str, Generator); 2] = [("x86", code::x86), ("aarch64", code::aarch64)];
    [&KINDS[..], &arrays::KINDS, &arrays::EXTENDED_KINDS, &text::KINDS, &code].concat()
}

/// SplitMix64, by Steele, Lea and Flood.
pub struct Rng(pub u64);

impl Rng {
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub fn byte(&mut self) -> u8 {
        self.word() as u8
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.word() % bound as u64) as usize
    }

    /// Below `bound`, with each power of two about as likely as the next: Zipf's law.
    pub fn skewed(&mut self, bound: usize) -> usize {
        let octave = self.below(bound.ilog2() as usize + 1);
        ((1 << octave) - 1 + self.below(1 << octave)) % bound
    }

    /// A bell curve around zero, within `reach` of it.
    pub fn bell(&mut self, reach: usize) -> i64 {
        (0..4).map(|_| self.below(reach / 2 + 1) as i64).sum::<i64>() - reach as i64
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

pub type Generator = fn(usize) -> Vec<u8>;

pub const KINDS: [(&str, Generator); 12] = [
    ("prose", prose),
    ("log", log),
    ("genome", genome),
    ("program", program),
    ("bf16", bf16),
    ("f16", f16),
    ("f32", f32),
    ("f64", f64),
    ("mono", mono),
    ("stereo", stereo),
    ("timestamps", timestamps),
    ("noise", noise),
];

/// Calls `append` until there are `len` bytes.
pub fn generate(len: usize, seed: u64, mut append: impl FnMut(&mut Rng, &mut Vec<u8>)) -> Vec<u8> {
    let mut rng = Rng(seed);
    let mut bytes = Vec::with_capacity(len + 256);
    while bytes.len() < len {
        append(&mut rng, &mut bytes);
    }
    bytes.truncate(len);
    bytes
}

pub fn noise(len: usize) -> Vec<u8> {
    generate(len, 1, |rng, bytes| bytes.extend(rng.word().to_le_bytes()))
}

/// Words from a made-up vocabulary, with English letter frequencies, roughly.
pub fn prose(len: usize) -> Vec<u8> {
    const LETTERS: &[u8] = b"etaoinshrdlcumwfgypbvkjxqzETAOINSHRDLCUMWFGYPBVK0123456789'-()?!";
    generate(len, 2, |rng, bytes| {
        let mut word = Rng(rng.skewed(20_000) as u64);
        for _ in 0..2 + word.below(7) {
            bytes.push(LETTERS[word.below(8) + word.skewed(LETTERS.len() - 7)]);
        }
        bytes.extend([" ", ", ", ".\n"][rng.below(12).saturating_sub(9)].bytes());
    })
}

pub fn log(len: usize) -> Vec<u8> {
    const EVENTS: [&str; 4] =
        ["GET /index.html 200", "GET /api/v2/items 200", "POST /session 302", "GET /old 404"];
    let mut millis = 1_700_000_000_000;
    generate(len, 3, |rng, bytes| {
        millis += rng.skewed(900) as u64;
        let host = rng.skewed(200);
        let event = EVENTS[rng.skewed(4)];
        let size = rng.skewed(50_000);
        bytes.extend(
            format!("{millis} INFO [worker-{}] 192.0.2.{host} {event} bytes={size}\n", host % 8).bytes(),
        );
    })
}

pub fn genome(len: usize) -> Vec<u8> {
    generate(len, 4, |rng, bytes| {
        bytes.extend((0..70).map(|_| b"ACGT"[rng.below(4)]));
        bytes.push(b'\n');
    })
}

/// Sections of some tens of kilobytes, each with its own favourites among all 256 bytes, like an executable.
pub fn program(len: usize) -> Vec<u8> {
    generate(len, 5, |rng, bytes| {
        let mut favourites: Vec<u8> = (0..=255).collect();
        rng.shuffle(&mut favourites[1..]);
        for _ in 0..20_000 + rng.below(100_000) {
            bytes.push(favourites[rng.skewed(256)]);
        }
    })
}

/// Floats of `width` bytes with `exponent_bits`, on a bell curve around zero, like the weights of a model.
fn floats(len: usize, width: usize, exponent_bits: u32) -> Vec<u8> {
    generate(len, 6, |rng, bytes| {
        let value = rng.bell(1 << 20);
        let magnitude = value.unsigned_abs() | 1 << 8;
        let exponent = (1 << (exponent_bits - 1)) + u64::from(magnitude.ilog2()) - 23;
        let fraction = magnitude << (64 - magnitude.ilog2()) | rng.word() >> magnitude.ilog2();
        let bits =
            u64::from(value < 0) << 63 | exponent << (63 - exponent_bits) | fraction >> (1 + exponent_bits);
        bytes.extend(&bits.to_le_bytes()[8 - width..]);
    })
}

pub fn bf16(len: usize) -> Vec<u8> {
    floats(len, 2, 8)
}

pub fn f16(len: usize) -> Vec<u8> {
    floats(len, 2, 5)
}

pub fn f32(len: usize) -> Vec<u8> {
    floats(len, 4, 8)
}

pub fn f64(len: usize) -> Vec<u8> {
    floats(len, 8, 11)
}

/// 16-bit samples: each channel is a damped spring, kicked by noise.
fn audio(len: usize, channels: usize) -> Vec<u8> {
    let mut springs = vec![(0, 0); channels];
    generate(len, 7, |rng, bytes| {
        for (position, speed) in &mut springs {
            *speed += rng.bell(64) - *position / 512 - *speed / 32;
            *position += *speed;
            bytes.extend((*position as i16).to_le_bytes());
        }
    })
}

pub fn mono(len: usize) -> Vec<u8> {
    audio(len, 1)
}

pub fn stereo(len: usize) -> Vec<u8> {
    audio(len, 2)
}

/// A sorted column of 64-bit integers.
pub fn timestamps(len: usize) -> Vec<u8> {
    let mut now: u64 = 1_700_000_000_000_000;
    generate(len, 8, |rng, bytes| {
        now += rng.below(5000) as u64;
        bytes.extend(now.to_le_bytes());
    })
}

/// `symbols` byte values with Fibonacci frequencies, shuffled: the deepest tree for the fewest bytes.
pub fn fibonacci(symbols: u8) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut counts = (1, 1);
    for symbol in 0..symbols {
        bytes.extend(std::iter::repeat_n(symbol.wrapping_mul(37), counts.0));
        counts = (counts.1, counts.0 + counts.1);
    }
    Rng(9).shuffle(&mut bytes);
    bytes
}
