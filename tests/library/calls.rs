//! The targets of calls in machine code are made absolute where that pays.

use crate::samples::{self, Generator, Rng, code};
use crate::{blocks, checked_size, compress, decompress};

/// Each after its number in the format.
const MACHINES: [(u8, Generator); 2] = [(1, code::x86), (2, code::aarch64)];

/// The machine of each block of `frame`, or 0.
fn machines(frame: &[u8]) -> Vec<u8> {
    const WIDE_EXTENDED_MATCHES: u8 = 0x34;
    blocks(frame)
        .iter()
        .map(|&(kind, payload)| if kind == WIDE_EXTENDED_MATCHES { payload[0] } else { 0 })
        .collect()
}

#[test]
fn code_is_smaller_than_the_same_with_calls_that_are_not_known() {
    for (machine, generate) in MACHINES {
        let code = generate(400_000);
        // Exchanging byte values changes nothing for matches or for the coder.
        let disguised: Vec<u8> = code.iter().map(|byte| byte ^ 0x55).collect();
        for level in [3, 6] {
            assert_eq!(machines(&compress(&code, level)), [machine], "level {level}");
            let [size, disguised] = [&code, &disguised].map(|input| checked_size(input, level));
            assert!(
                100 * size <= 97 * disguised,
                "machine {machine}, level {level}: {size} against {disguised}"
            );
        }
    }
}

#[test]
fn calls_are_left_alone_below_level_3_and_in_other_data() {
    for (machine, generate) in MACHINES {
        assert_eq!(machines(&compress(&generate(200_000), 2)), [0], "machine {machine}");
    }
    for generate in [samples::prose, samples::program] {
        assert_eq!(machines(&compress(&generate(200_000), 3)), [0]);
    }
}

/// Absolute calls would differ from one copy to the next.
#[test]
fn copies_of_a_program_still_match() {
    for (machine, generate) in MACHINES {
        let code = generate(200_000);
        let (once, often) = (compress(&code, 2).len(), checked_size(&code.repeat(5), 3));
        assert!(often <= once + once / 50, "machine {machine}: {often} against {once}");
    }
}

#[test]
fn any_bytes_among_code_come_back() {
    for (machine, generate) in MACHINES {
        let code = generate(40_000);
        for seed in 0..40 {
            // Calls that overlap, reach as far as they can, or are cut short by the end.
            let lookalikes = samples::generate(Rng(seed).skewed(2000), seed, |rng, bytes| {
                bytes.push([0xe8, 0, 0xff, 0x94, 0x97, rng.byte()][rng.below(6)]);
            });
            let input = [&lookalikes[..lookalikes.len() / 4 * 4], &code, &lookalikes].concat();
            let packed = compress(&input, 3);
            assert_eq!(machines(&packed), [machine], "seed {seed}");
            assert!(decompress(&packed).unwrap() == input, "machine {machine}, seed {seed}");
        }
    }
}
