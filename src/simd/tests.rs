//! Every tier against what the primitives are said to do, one symbol at a time.
//!
//! Each slice is a fresh allocation of the least size allowed, so a sanitizer sees any stray access.

use super::kernels::packed_room;
use super::{ByteSet, Kernels, LINE, Line, MAX_INDEX_BITS, PREFIX, Tier, with_kernels};
use crate::samples::Rng;

/// Runs `check` on each tier, for lists of many lengths, with the same seeded cases.
fn for_each_case(check: impl Fn(Tier, usize, &mut Rng)) {
    for tier in Tier::available() {
        for seed in 0..200 {
            check(tier, 1 + seed as usize % 19, &mut Rng(seed));
        }
    }
}

fn lines(count: usize, mut byte: impl FnMut() -> u8) -> Vec<Line> {
    (0..count).map(|_| std::array::from_fn(|_| byte())).collect()
}

fn bits_of(bytes: &[u8]) -> impl Iterator<Item = bool> {
    bytes.iter().flat_map(|byte| (0..8).map(move |place| byte >> place & 1 == 1))
}

#[test]
fn count_is_exact_at_every_length_and_skew() {
    let around = |len: usize| len - 1..=len + 1;
    let lens = (0..100)
        .chain(500..710)
        .chain([31 * 256, 8 << 10, 16 << 10, 8 * 0xffff].into_iter().flat_map(around));
    for (len, mut rng) in lens.map(|len| (len, Rng(len as u64))) {
        for (spread, first) in [(1, 0), (1, 255), (64, 64), (128, 0), (256, 0)] {
            let bytes: Vec<u8> = (0..len).map(|_| first + rng.below(spread) as u8).collect();
            let mut expected = [7; 256];
            bytes.iter().for_each(|&byte| expected[usize::from(byte)] += 1);
            for tier in Tier::available() {
                let mut counts = [7; 256];
                with_kernels!(tier, |kernels| kernels.count(&bytes, &mut counts));
                assert_eq!(counts, expected, "{tier}, {len} bytes");
            }
        }
    }
}

#[test]
fn translate_looks_up_every_byte() {
    for_each_case(|tier, count, rng| {
        let table: [u8; 256] = std::array::from_fn(|_| rng.byte());
        let first = rng.byte();
        let usual = first..=first.saturating_add(rng.skewed(256) as u8);
        let input =
            lines(
                count,
                || if rng.below(50) == 0 { rng.byte() } else { first + rng.below(usual.len()) as u8 },
            );
        let mut output = lines(count, || 0);
        with_kernels!(tier, |kernels| kernels.translate(&table, usual.clone(), &input, &mut output));
        let expected: Vec<u8> = input.as_flattened().iter().map(|&byte| table[usize::from(byte)]).collect();
        assert_eq!(output.as_flattened(), expected, "{tier}");
    });
}

#[test]
fn partition_is_stable() {
    for_each_case(|tier, count, rng| {
        let original = lines(count, || rng.byte());
        let split = [0, 255, rng.byte(), rng.byte()][rng.below(4)];
        let symbols = original.as_flattened();
        let (rights, lefts): (Vec<u8>, Vec<u8>) = symbols.iter().partition(|&&symbol| symbol >= split);
        for keep_left in [false, true] {
            let mut list = original.clone();
            let mut bitmap = vec![[0; 8]; count];
            let mut left = lines(count, || 0);
            let ones = with_kernels!(tier, |kernels| match keep_left {
                true => kernels.partition::<true>(&mut list, split, &mut bitmap, &mut left),
                false => kernels.partition::<false>(&mut list, split, &mut bitmap, &mut []),
            });
            assert_eq!(list.as_flattened()[..ones], rights, "{tier}");
            assert!(!keep_left || left.as_flattened().starts_with(&lefts), "{tier}");
            assert!(
                bits_of(bitmap.as_flattened()).eq(symbols.iter().map(|&symbol| symbol >= split)),
                "{tier}"
            );
            assert_eq!(with_kernels!(tier, |kernels| kernels.count_ones(&bitmap)), ones, "{tier}");
        }
    });
}

#[test]
fn merge_follows_any_bitmap() {
    for_each_case(|tier, count, rng| {
        let (always, never) = [(0xff, 0), (0, 0xff), (0, 0), (0, 0)][rng.below(4)];
        let bitmap: Vec<_> =
            (0..count).map(|_| std::array::from_fn(|_| rng.byte() & !never | always)).collect();
        let left = lines(count, || rng.byte());
        let right = lines(count, || rng.byte());
        let mut output = lines(count, || 0);
        let model = |left: &[u8]| -> Vec<u8> {
            let mut lists = [left.iter(), right.as_flattened().iter()];
            bits_of(bitmap.as_flattened()).map(|bit| *lists[usize::from(bit)].next().unwrap()).collect()
        };
        with_kernels!(tier, |kernels| kernels.merge::<false>(&bitmap, &left, &right, &mut output));
        assert_eq!(output.as_flattened(), model(left.as_flattened()), "{tier}");
        with_kernels!(tier, |kernels| kernels.merge::<true>(&bitmap, &[left[0]], &right, &mut output));
        assert_eq!(output.as_flattened(), model(&vec![left[0][0]; count * LINE]), "{tier}");
    });
}

#[test]
fn pack_and_unpack_use_the_lowest_bits_first() {
    for_each_case(|tier, count, rng| {
        let bits = 1 + rng.below(MAX_INDEX_BITS);
        let first = rng.below(257 - (1 << bits)) as u8;
        let list = lines(count, || first + rng.below(1 << bits) as u8);
        let symbols = lines(1, || rng.byte())[0];
        let indices = || list.as_flattened().iter().map(|symbol| symbol - first);

        let mut packed = vec![0xff; packed_room(count, bits)];
        with_kernels!(tier, |kernels| kernels.pack(&list, first, bits, &mut packed));
        let expected = indices().flat_map(|index| (0..bits).map(move |place| index >> place & 1 == 1));
        assert!(bits_of(&packed[..8 * count * bits]).eq(expected), "{tier}, {bits} bits");

        let mut output = lines(count, || 0);
        with_kernels!(tier, |kernels| kernels.unpack(&packed, bits, &symbols, &mut output));
        assert!(output.concat().into_iter().eq(indices().map(|index| symbols[usize::from(index)])), "{tier}");
    });
}

#[test]
fn buckets_are_searched_and_shifted() {
    for_each_case(|tier, _, rng| {
        let before: [u32; 16] = std::array::from_fn(|_| rng.word() as u32);
        let mask = 0xc000_0000;
        let mut after = before;
        let found = with_kernels!(tier, |kernels| kernels.find(&before, mask, before[5] & mask));
        assert!(
            bits_of(&found.to_le_bytes()).eq(before.map(|entry| entry & mask == before[5] & mask)),
            "{tier}"
        );
        with_kernels!(tier, |kernels| kernels.push_front(&mut after, 42));
        assert_eq!((after[0], &after[1..]), (42, &before[..15]), "{tier}");
    });
}

#[test]
fn the_first_line_with_an_outsider_is_found() {
    for_each_case(|tier, count, rng| {
        let members: Vec<u8> = (0..1 + rng.below(300)).map(|_| rng.byte()).collect();
        let mut set = ByteSet::default();
        members.iter().for_each(|&byte| set.insert_if(byte, true));
        let mut input = lines(count, || members[rng.below(members.len())]);
        input[rng.below(count)][rng.below(LINE)] = rng.byte();
        let expected = input.iter().position(|line| line.iter().any(|byte| !members.contains(byte)));
        assert_eq!(with_kernels!(tier, |kernels| kernels.find_outsider(&set, &input)), expected, "{tier}");
    });
}

#[test]
fn a_common_prefix_ends_at_the_first_difference() {
    for_each_case(|tier, _, rng| {
        let a: [u8; PREFIX] = std::array::from_fn(|_| rng.byte());
        let equal = rng.below(PREFIX + 1);
        let b = std::array::from_fn(|index| a[index] ^ u8::from(index == equal) << rng.below(8));
        assert_eq!(with_kernels!(tier, |kernels| kernels.common_prefix(&a, &b)), equal, "{tier}");
    });
}

#[test]
fn a_digest_is_the_same_on_every_tier_and_depends_on_every_byte() {
    for_each_case(|tier, _, rng| {
        let mut bytes: [u8; PREFIX] = std::array::from_fn(|_| rng.byte());
        let digest = with_kernels!(tier, |kernels| kernels.digest(&bytes));
        assert_eq!(digest, super::portable::Portable.digest(&bytes), "{tier}");
        bytes[rng.below(PREFIX)] ^= 1 << rng.below(8);
        assert_ne!(with_kernels!(tier, |kernels| kernels.digest(&bytes)), digest, "{tier}");
    });
}

#[test]
fn the_ones_of_a_mask_are_listed_in_order() {
    for_each_case(|tier, _, rng| {
        let density = rng.below(LINE + 2);
        let ones: Vec<_> = (0..LINE as u32).filter(|_| rng.below(LINE) < density).collect();
        let mut places = [0; LINE];
        let mask = ones.iter().fold(0, |mask, place| mask | 1 << place);
        with_kernels!(tier, |kernels| kernels.list_ones(mask, 1000, &mut places));
        assert!(places.iter().zip(&ones).all(|(&listed, place)| listed == 1000 + place), "{tier}");
    });
}

#[test]
fn in_range_marks_the_bytes_between_any_two_bounds() {
    let mut bytes: Vec<u8> = (0..=255).collect();
    Rng(1).shuffle(&mut bytes);
    for tier in Tier::available() {
        for range in (0..=255).flat_map(|low| (low..=255).map(move |high| low..=high)) {
            for line in bytes.as_chunks::<LINE>().0 {
                let marks = with_kernels!(tier, |kernels| kernels.in_range(line, range.clone()));
                let expected =
                    line.iter().rfold(0, |marks, byte| marks << 1 | u64::from(range.contains(byte)));
                assert_eq!(marks, expected, "{tier}, {range:?}");
            }
        }
    }
}

#[test]
fn a_padded_line_ends_in_zeros() {
    for tier in Tier::available() {
        for len in 0..=2 * LINE + 1 {
            let bytes: Vec<u8> = (1..=len as u8).collect();
            let expected = std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0));
            assert_eq!(with_kernels!(tier, |kernels| kernels.padded_line(&bytes)), expected, "{tier}");
        }
    }
}

fn check_values<const LANE: usize>(tier: Tier, count: usize, rng: &mut Rng) {
    let original = lines(count * LANE, || rng.byte());
    let values = original.as_flattened().as_chunks::<LANE>().0;
    let width = 1 + rng.below(LANE);
    let stride = values.len() + rng.below(100);
    let mut planes = vec![0; (width - 1) * stride + values.len()];
    with_kernels!(tier, |kernels| kernels.split_planes::<LANE>(
        original.as_flattened(),
        width,
        &mut planes,
        stride
    ));
    for (plane, bytes) in planes.chunks(stride).enumerate() {
        assert!(
            values.iter().zip(bytes).all(|(value, &byte)| value[plane] == byte),
            "{tier}, lanes of {LANE}"
        );
    }

    let mut joined = vec![0xff; count * LANE * LINE];
    with_kernels!(tier, |kernels| kernels.join_planes::<LANE>(&planes, stride, width, &mut joined));
    let kept =
        values.iter().flat_map(|value| (0..LANE).map(|plane| if plane < width { value[plane] } else { 0 }));
    assert!(kept.eq(joined), "{tier}, lanes of {LANE}");

    let mut sum = rng.word();
    let mut sums = original.clone();
    with_kernels!(tier, |kernels| kernels.running_sum::<LANE>(&mut sums, sum));
    for (value, found) in values.iter().zip(sums.as_flattened().as_chunks::<LANE>().0) {
        sum = sum.wrapping_add(value.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte)));
        assert_eq!(found[..], sum.to_le_bytes()[..LANE], "{tier}, lanes of {LANE}");
    }
}

#[test]
fn values_of_every_width_are_split_joined_and_summed() {
    for check in [check_values::<1>, check_values::<2>, check_values::<4>, check_values::<8>] {
        for_each_case(check);
    }
}
