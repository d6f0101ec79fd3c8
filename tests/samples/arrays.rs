//! Arrays and tables, each of which needs another step of columns.
//!
//! Floats here come from single conversions and divisions, which are the same on every machine.

use super::{Generator, Rng, generate};

pub const KINDS: [(&str, Generator); 9] = [
    ("audio24", audio24),
    ("photo", photo),
    ("grid", grid),
    ("prices", prices),
    ("orbit", orbit),
    ("minutes", minutes),
    ("table", table),
    ("quantised", quantised),
    ("scattered", scattered),
];

/// A damped spring, kicked by noise of this `reach`.
#[derive(Default)]
struct Spring {
    position: i64,
    speed: i64,
}

impl Spring {
    fn next(&mut self, rng: &mut Rng, reach: usize) -> i64 {
        self.speed += rng.bell(reach) - self.position / 512 - self.speed / 32;
        self.position += self.speed;
        self.position
    }
}

/// Stereo samples of three bytes.
pub fn audio24(len: usize) -> Vec<u8> {
    let mut channels: [Spring; 2] = Default::default();
    generate(len, 10, |rng, bytes| {
        for channel in &mut channels {
            bytes.extend(&channel.next(rng, 4000).to_le_bytes()[..3]);
        }
    })
}

/// Calls `append` with the heights of a rough surface, a row of `width` at a time.
fn surface(
    len: usize,
    width: usize,
    reach: usize,
    mut append: impl FnMut(&mut Rng, &mut Vec<u8>, i64),
) -> Vec<u8> {
    let mut row = vec![0; width];
    generate(len, 11, |rng, bytes| {
        let mut left = row[0];
        for height in &mut row {
            *height = (left + 7 * *height) * 63 / 512 + rng.bell(reach);
            left = *height;
            append(rng, bytes, *height);
        }
    })
}

/// Rows of 500 pixels, whose three colours are alike.
pub fn photo(len: usize) -> Vec<u8> {
    surface(len, 500, 300, |rng, bytes, light| {
        bytes.extend([140, 120, 90].map(|base| (base + light / 24 + rng.below(2) as i64) as u8));
    })
}

/// Rows of 720 big-endian floats with one decimal place.
pub fn grid(len: usize) -> Vec<u8> {
    surface(len, 720, 60, |_, bytes, height| bytes.extend(((2000 + height) as f32 / 10.0).to_be_bytes()))
}

/// Doubles with two decimal places, and now and then one that is missing or strange.
pub fn prices(len: usize) -> Vec<u8> {
    const STRANGE: [f64; 6] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -0.0, 5e-324, 1e300];
    let mut cents = 1_000_000;
    generate(len, 12, |rng, bytes| {
        cents += rng.bell(40);
        let price = STRANGE.get(rng.below(3000)).copied().unwrap_or(cents as f64 / 100.0);
        bytes.extend(price.to_le_bytes());
    })
}

/// Doubles that change very smoothly.
pub fn orbit(len: usize) -> Vec<u8> {
    let mut position: i64 = 1 << 58;
    let mut speed = 0;
    generate(len, 13, |_, bytes| {
        speed -= position / 100_000;
        position += speed;
        bytes.extend(((position + (3 << 58)) as f64 / 7e11).to_le_bytes());
    })
}

/// Times in microseconds, which are all whole minutes.
pub fn minutes(len: usize) -> Vec<u8> {
    let mut now: u64 = 28_000_000;
    generate(len, 14, |rng, bytes| {
        now += rng.skewed(200) as u64;
        bytes.extend((now * 60_000_000).to_le_bytes());
    })
}

/// Records of 21 bytes: a counter, a temperature, a change of either sign, a big-endian reading and a code.
pub fn table(len: usize) -> Vec<u8> {
    let mut id: u32 = 70_000;
    let mut sensors: [Spring; 2] = Default::default();
    generate(len, 15, |rng, bytes| {
        id += 1 + rng.skewed(4) as u32;
        bytes.extend(id.to_le_bytes());
        bytes.extend(((20_000 + sensors[0].next(rng, 8)) as f64 / 1000.0).to_le_bytes());
        bytes.extend((rng.bell(90) as i32).to_le_bytes());
        bytes.extend((sensors[1].next(rng, 64) as i16).to_be_bytes());
        bytes.extend([b"LHR", b"JFK", b"NRT", b"SYD"][rng.skewed(4)]);
    })
}

/// Weights in blocks of 18 bytes: a 16-bit float for scale, and 32 values of four bits.
pub fn quantised(len: usize) -> Vec<u8> {
    generate(len, 16, |rng, bytes| {
        bytes.extend(((0x2400 + rng.bell(0x600)) as u16).to_le_bytes());
        for _ in 0..16 {
            bytes.push(((8 + rng.bell(6)) << 4 | (8 + rng.bell(6))) as u8);
        }
    })
}

/// Zeros, but for one byte in a hundred.
pub fn scattered(len: usize) -> Vec<u8> {
    generate(len, 17, |rng, bytes| bytes.push(if rng.below(100) == 0 { rng.byte() } else { 0 }))
}

/// Those that need a dictionary or a sentinel, and so an extended block.
pub const EXTENDED_KINDS: [(&str, Generator); 3] =
    [("drawn", drawn), ("scaled", scaled), ("times_with_gaps", times_with_gaps)];

/// Doubles drawn evenly from 5,000 values.
pub fn drawn(len: usize) -> Vec<u8> {
    let values = super::f64(8 * 5000);
    generate(len, 18, |rng, bytes| bytes.extend(&values[8 * rng.below(5000)..][..8]))
}

/// Floats that were 16-bit readings, until they were scaled by a number that is no power of ten.
pub fn scaled(len: usize) -> Vec<u8> {
    let mut sensor = Spring::default();
    generate(len, 19, |rng, bytes| {
        bytes.extend(((9000 + sensor.next(rng, 8)) as f32 / 37.3).to_le_bytes());
    })
}

/// Times in nanoseconds, about a second apart, which are all whole milliseconds.
pub fn times(len: usize) -> Vec<u8> {
    let mut now: i64 = 1_700_000_000_000_000_000;
    generate(len, 20, |rng, bytes| {
        now += (900 + rng.below(200) as i64) * 1_000_000;
        bytes.extend(now.to_le_bytes());
    })
}

/// The same, with one in a hundred set to NumPy's "not a time".
pub fn times_with_gaps(len: usize) -> Vec<u8> {
    with_gaps(times(len), &i64::MIN.to_le_bytes(), 1)
}

/// Replaces so many `percent` of the values of `array`, at random, by `sentinel`.
pub fn with_gaps(mut array: Vec<u8>, sentinel: &[u8], percent: usize) -> Vec<u8> {
    let mut rng = Rng(21);
    for value in array.chunks_exact_mut(sentinel.len()) {
        if rng.below(100) < percent {
            value.copy_from_slice(sentinel);
        }
    }
    array
}
