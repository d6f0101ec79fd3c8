//! No cliffs: a small change to the input is a small change to the size, and more effort never loses.

use crate::samples::{self, Rng, all_kinds, arrays, text};
use crate::{MIB, blocks, checked_size, compress};

/// Checks that what `change` makes of each kind of sample is within 5% of the sample's size, for its length.
fn assert_steady(change: impl Fn(&mut Rng, &[u8]) -> Vec<u8>) {
    /// What the odd bytes and a plan may take, in a sample that takes next to nothing.
    const SLACK: usize = 400;
    let mut unsteady = Vec::new();
    for (seed, (name, generate)) in (0..).zip(all_kinds()) {
        let rng = &mut Rng(seed);
        let input = generate(MIB + rng.below(MIB / 2));
        let size = compress(&input, 3).len();
        for round in 0..4 {
            let changed = change(rng, &input);
            let expected = (size as u64 * changed.len() as u64 / input.len() as u64) as usize;
            let found = checked_size(&changed, 3);
            if found.abs_diff(expected) > expected / 20 + SLACK {
                unsteady.push(format!("{name}, round {round}: {found} against {expected}"));
            }
        }
    }
    assert!(unsteady.is_empty(), "{unsteady:#?}");
}

#[test]
fn it_hardly_matters_where_the_input_starts() {
    assert_steady(|rng, input| input[1 + rng.skewed(60_000)..].to_vec());
}

#[test]
fn a_few_odd_bytes_hardly_matter_wherever_they_fall() {
    assert_steady(|rng, input| {
        let mut changed = input.to_vec();
        for _ in 0..8 {
            let odd = [0, 0xff, rng.byte()][rng.below(3)];
            changed[rng.below(input.len() - 5)..][..5].fill(odd);
        }
        changed
    });
}

#[test]
fn no_level_loses_to_a_lower_one_on_any_mixture() {
    let kinds = all_kinds();
    let mut growing = Vec::new();
    for seed in 0..16 {
        let len = 30_000 + Rng(seed).skewed(MIB);
        let input = samples::generate(len, seed, |rng, bytes| {
            bytes.extend(kinds[rng.below(kinds.len())].1(1 + rng.below(len)));
        });
        let sizes = [1, 2, 3, 4, 6, 7].map(|level| checked_size(&input, level));
        let grows = |index: usize| sizes[..index].iter().any(|&lower| sizes[index] > lower + lower / 200);
        if (1..sizes.len()).any(grows) {
            growing.push(format!("seed {seed}: {sizes:?}"));
        }
    }
    assert!(growing.is_empty(), "{growing:#?}");
}

#[test]
fn a_long_uniform_log_keeps_one_transform() {
    let frame = compress(&text::access_log(12 * MIB), 3);
    let kinds: Vec<_> = blocks(&frame).iter().map(|&(kind, _)| kind).collect();
    assert!(kinds.len() > 2 && kinds.iter().all(|&kind| kind == kinds[0]), "{kinds:x?}");
}

/// No sample holds the same id twice, so only the probe or a dictionary can tell that they recur.
#[test]
fn ids_drawn_from_a_set_shrink_at_any_width() {
    for (width, count, percent) in
        [(6, 20_000, 60), (8, 20_000, 42), (8, 2_000, 25), (16, 20_000, 30), (12, 50_000, 58)]
    {
        let ids = samples::noise(width * count);
        let input = samples::generate(8 * MIB, 1, |rng, bytes| {
            bytes.extend(&ids[width * rng.below(count)..][..width])
        });
        let size = checked_size(&input, 3);
        assert!(size < input.len() / 100 * percent, "{count} ids of {width} bytes: {size}");
    }
}

#[test]
fn long_records_are_found_in_short_chunks() {
    // Four records of 21 bytes, which differ from each other, less one byte.
    let table = arrays::table(400_000);
    let records = table.as_chunks::<21>().0;
    let record = |index: usize| [0, 4000, 8000, 12_000].map(|first| records[first + index]).concat();
    let input: Vec<u8> = (0..1200).flat_map(|index| record(index).into_iter().take(83)).collect();
    let [shorter, longer] =
        [1000, 1200].map(|records| checked_size(&input[..83 * records], 3) * 1000 / records);
    assert!(
        shorter < longer + longer / 10 && longer < 83_000 / 4,
        "{shorter} and {longer} for 1,000 records"
    );
}
