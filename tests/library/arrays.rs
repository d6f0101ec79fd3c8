//! Arrays stay small wherever they start, and with gaps or few distinct values.

use crate::samples::{self, arrays};
use crate::{MIB, checked_size, compress};

/// A grid whose land, in runs like a coast's, holds a fill value.
fn ocean(len: usize) -> Vec<u8> {
    let mut grid = arrays::grid(len);
    let (mut rng, mut coast) = (samples::Rng(1), 200);
    for row in grid.as_chunks_mut::<4>().0.chunks_exact_mut(720) {
        coast = (coast + rng.bell(16)).clamp(0, 500);
        row[coast as usize..][..200].fill(1e20_f32.to_be_bytes());
    }
    grid
}

#[test]
fn the_size_does_not_hang_on_where_the_sample_falls() {
    let others: [(&str, samples::Generator); 3] =
        [("ocean", ocean), ("f64", samples::f64), ("stereo", samples::stereo)];
    let mut unsteady = Vec::new();
    for (name, generate) in arrays::KINDS.into_iter().chain(arrays::EXTENDED_KINDS).chain(others) {
        let array = generate(MIB);
        // Level 1 has no steps for gaps and dictionaries, and such arrays suit it only by luck.
        let needs_lookups = name == "ocean" || arrays::EXTENDED_KINDS.iter().any(|kind| kind.0 == name);
        for level in if needs_lookups { [3, 6] } else { [1, 3] } {
            let shares = [0, 1000, 2048, 3001, 4444, 7000]
                .map(|skipped| compress(&array[skipped..], level).len() * 100_000 / (array.len() - skipped));
            if 100 * shares.iter().max().unwrap() > 104 * shares.iter().min().unwrap() {
                unsteady.push(format!("{name} at level {level}: {shares:?}"));
            }
        }
    }
    assert!(unsteady.is_empty(), "{unsteady:#?}");
}

#[test]
fn one_time_in_a_hundred_may_be_missing_for_a_quarter_more() {
    let [whole, with_gaps] = [arrays::times, arrays::times_with_gaps].map(|generate| generate(8 << 19));
    for level in [3, 6] {
        let [whole, with_gaps] = [&whole, &with_gaps].map(|array| checked_size(array, level));
        assert!(4 * with_gaps <= 5 * whole, "level {level}: {with_gaps} against {whole}");
    }
}

#[test]
fn a_few_percent_of_any_one_sentinel_cost_at_most_a_quarter_more() {
    const LEN: usize = 400_000;
    let cases: [(&str, Vec<u8>, &[u8]); 10] = [
        ("times, NaT", arrays::times(LEN), &i64::MIN.to_le_bytes()),
        ("times, 0", arrays::times(LEN), &[0; 8]),
        ("timestamps, -1", samples::timestamps(LEN), &[0xff; 8]),
        ("mono, -32768", samples::mono(LEN), &i16::MIN.to_le_bytes()),
        ("audio24, the greatest", arrays::audio24(LEN), &[0xff, 0xff, 0x7f]),
        ("grid, 1e20", arrays::grid(LEN), &1e20_f32.to_be_bytes()),
        ("grid, -9999", arrays::grid(LEN), &(-9999_f32).to_be_bytes()),
        ("prices, NaN", arrays::prices(LEN), &f64::NAN.to_le_bytes()),
        ("orbit, NaN", arrays::orbit(LEN), &f64::NAN.to_le_bytes()),
        ("f32, NaN", samples::f32(LEN), &f32::NAN.to_le_bytes()),
    ];
    let mut too_large = Vec::new();
    for (name, array, sentinel) in cases {
        for level in [3, 6] {
            let whole = compress(&array, level).len();
            for percent in [1, 4] {
                let size = checked_size(&arrays::with_gaps(array.clone(), sentinel, percent), level);
                if 4 * size > 5 * whole {
                    too_large.push(format!("{percent}% of {name} at level {level}: {size} against {whole}"));
                }
            }
        }
    }
    assert!(too_large.is_empty(), "{too_large:#?}");
}

#[test]
fn doubles_drawn_from_5000_values_leave_21_percent() {
    let array = arrays::drawn(8 << 19);
    for level in [3, 6] {
        let size = checked_size(&array, level);
        // To the nearest per cent.
        assert!(1000 * size < 215 * array.len(), "level {level}: {size}");
    }
}

#[test]
fn scaled_readings_take_little_more_than_the_integers_that_they_were() {
    let floats = arrays::scaled(2 * MIB);
    let reading = |&bytes| ((f32::from_le_bytes(bytes) * 37.3).round() as i16).to_le_bytes();
    let integers: Vec<u8> = floats.as_chunks().0.iter().flat_map(reading).collect();
    let [floats, integers] = [floats, integers].map(|array| checked_size(&array, 3));
    assert!(10 * floats <= 11 * integers, "{floats} against {integers}");
}
