//! How much memory the command takes, and what it does with too little.

use crate::running::Running;
use crate::samples::{self, arrays};
use crate::sandbox::{LARGE, Sandbox, letters};

const MIB: usize = 1 << 20;

#[test]
fn two_threads_take_at_most_96_mib_by_default() {
    // Each kind of data fills other buffers, and long copies in an array fill the most.
    let kinds = [
        samples::prose,
        samples::log,
        samples::program,
        samples::f32,
        arrays::prices,
        arrays::table,
        arrays::scattered,
    ];
    let sandbox = Sandbox::new();
    let mut huff = Running::start(&sandbox, "exec huff -T2 -o out");
    for generate in kinds {
        let piece = generate(2 * MIB);
        huff.feed(&piece.repeat(3));
        huff.feed(&piece[..3 * MIB / 2].repeat(4));
    }
    let peak = huff.peak_bytes();
    huff.finish().succeeds();
    assert!(peak <= 96 * MIB, "{} MiB", peak / MIB);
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
