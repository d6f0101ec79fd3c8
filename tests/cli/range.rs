//! `huff decompress --range`.

use crate::sandbox::{LARGE, Sandbox, TEXT, letters};

#[test]
fn a_range_comes_from_a_file_or_a_pipe_and_across_frames() {
    let sandbox = Sandbox::with(&letters(LARGE));
    sandbox.write("b", TEXT);
    sandbox.ok("huff -c a b > both.huf");
    let both = [sandbox.read("a"), sandbox.read("b")].concat();
    for (range, expected) in [
        ("0:1".to_owned(), &both[..1]),
        ("5M:0".to_owned(), &[]),
        ("1023K:5M".to_owned(), &both[1023 << 10..][..5 << 20]),
        (format!("{}:20", LARGE - 10), &both[LARGE - 10..][..20]),
        (format!("{LARGE}:"), TEXT),
        (format!("{LARGE}:1G"), TEXT),
        (format!("{}:1", both.len()), &[]),
    ] {
        assert!(sandbox.ok(&format!("huff decompress --range {range} both.huf")) == expected, "{range}");
        assert!(sandbox.ok(&format!("cat both.huf | huff -d --range {range}")) == expected, "{range}, piped");
    }
    assert_eq!(sandbox.names(), ["a", "b", "both.huf"]);
}

#[test]
fn a_range_can_go_to_a_file_or_come_from_plain_data() {
    let sandbox = Sandbox::new();
    sandbox.ok("huff a && huff -d --range 11:4 -o part a.huf");
    assert_eq!(sandbox.read("part"), b"best");
    assert_eq!(sandbox.ok("huff -dcf --range 11:4 a a.huf"), b"bestbest");
}

#[test]
fn a_start_past_the_end_is_an_error_that_gives_the_size() {
    let sandbox = Sandbox::new();
    sandbox.ok("huff a");
    for rest in ["57:1 -o part a.huf", "57:0 a.huf", "57 -f a"] {
        sandbox.run(&format!("huff -d --range {rest}")).fails(&["byte 57", "only 56 bytes"]);
    }
    assert_eq!(sandbox.names(), ["a", "a.huf"]);
}

#[test]
fn blocks_outside_the_range_are_not_decoded() {
    let original = letters(LARGE + 100_000);
    let sandbox = Sandbox::with(&original);
    sandbox.ok("huff a");
    sandbox.damage("a.huf");
    assert_eq!(sandbox.ok("huff -d --range 0:100 a.huf"), original[..100]);
    assert!(sandbox.ok(&format!("huff -d --range {LARGE} a.huf")) == original[LARGE..]);
    sandbox.run("huff -d --range 100 a.huf").fails(&["a.huf"]);
}

#[test]
fn a_negative_start_counts_from_the_end_across_frames() {
    let sandbox = Sandbox::with(&letters(3 << 20));
    sandbox.write("b", TEXT);
    sandbox.ok("huff -1c a b /dev/null > both.huf && cat a b > both");
    let both = sandbox.read("both");
    let last = |len: usize| &both[both.len() - len..];
    for (range, expected) in [
        ("=-1M:", last(1 << 20)),
        (" -100:", last(100)),
        (" -100:60", &last(100)[..60]),
        ("=-7", last(7)),
        ("=-0:", &[]),
        (" -1T:", &both),
    ] {
        for input in ["both.huf", "< both.huf", "-f both.huf", "-f both"] {
            assert!(sandbox.ok(&format!("huff -d --range{range} {input}")) == expected, "{range} {input}");
        }
    }
}

#[test]
fn the_tail_of_stdin_starts_no_earlier_than_stdin_does() {
    let sandbox = Sandbox::new();
    sandbox.ok("{ echo skipped; huff -c a; } > prefixed");
    assert_eq!(sandbox.ok("{ read line; huff -d --range=-1K:; } < prefixed"), TEXT);
}

#[test]
fn the_tail_decodes_only_its_own_blocks_but_needs_the_true_end() {
    let original = letters(3 << 20);
    let sandbox = Sandbox::with(&original);
    sandbox.ok("huff -1 a && head -c 1500000 a.huf > cut.huf");
    sandbox.damage("a.huf");
    assert!(sandbox.ok("huff -d --range=-1M: a.huf") == original[2 << 20..]);
    sandbox.run("huff -d --range=-2M: a.huf").fails(&["damaged"]);
    assert_eq!(sandbox.run("huff -d --range=-10: cut.huf").fails(&["truncated"]), b"");
}

#[test]
fn the_tail_of_a_pipe_is_refused_with_the_reason() {
    assert_eq!(
        Sandbox::new().run("huff -c a | huff -d --range=-1:").fails(&["regular file", "tail -c"]),
        b""
    );
}
