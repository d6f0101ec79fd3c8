//! How much memory the command takes, and what it does with too little.

use crate::running::Running;
use crate::samples::{self, Generator, arrays, code, ids, text};
use crate::sandbox::{LARGE, Sandbox, letters};

const MIB: usize = 1 << 20;

/// Each kind of data fills other buffers, so they take turns, in stretches that fill a block of matches.
fn mixture() -> Vec<u8> {
    let dense_table = |len| {
        samples::generate(len, 1, |rng, bytes| {
            bytes.extend([b'0' + rng.below(10) as u8, b",,,,,\n"[bytes.len() / 2 % 6]])
        })
    };
    let kinds: [Generator; 9] = [
        samples::prose,
        text::commas,
        samples::noise,
        dense_table,
        code::x86,
        ids::requests,
        samples::f32,
        text::syslog,
        arrays::table,
    ];
    let mut input = Vec::new();
    for generate in kinds {
        input.extend(generate(8 * MIB));
        // Long copies in an array fill the most.
        input.extend(input[input.len() - 3 * MIB / 2..].repeat(3));
    }
    input
}

/// The peak of `huff -T2` with these `flags`, when it has read `input`.
fn peak_bytes(sandbox: &Sandbox, flags: &str, input: &[u8]) -> usize {
    let mut huff = Running::start(sandbox, &format!("exec huff -T2 {flags}"));
    huff.feed(input);
    let peak = huff.peak_bytes();
    huff.finish().succeeds();
    peak
}

#[test]
fn two_threads_take_at_most_96_mib_by_default_and_256_with_the_longest_blocks() {
    let (sandbox, input) = (Sandbox::new(), mixture());
    for (level, most) in [(3, 96 * MIB), (4, 256 * MIB)] {
        let to_compress = peak_bytes(&sandbox, &format!("-{level} -fo packed"), &input);
        let to_decompress = peak_bytes(&sandbox, "-dfo out", &sandbox.read("packed"));
        assert!(to_compress.max(to_decompress) <= most, "level {level}: {to_compress} and {to_decompress}");
    }
}

#[test]
fn little_address_space_means_fewer_threads() {
    let sandbox = Sandbox::new();
    sandbox.ok("seq 1500000 > m && huff -6 m");
    for kibibytes in [150_000, 600_000] {
        let limited = format!("ulimit -v {kibibytes}; huff -T64");
        sandbox.ok(&format!("{limited} -6 -c m | cmp - m.huf"));
        sandbox.ok(&format!("{limited} -dc m.huf | cmp - m"));
    }
}

#[test]
fn too_little_memory_for_one_thread_is_a_clean_failure() {
    let sandbox = Sandbox::with(&letters(LARGE));
    sandbox.run("ulimit -d 3000; huff -9 --rm a").fails(&["huff: out of memory"]);
    assert_eq!(sandbox.names(), ["a"]);
}
