//! The two styles of command line, and wrong usage.

use crate::sandbox::{LARGE, Sandbox, TEXT, letters};

#[test]
fn both_styles_round_trip_and_keep_their_input() {
    for (compress, test, decompress) in
        [("compress", "test", "decompress"), ("", "-t", "-d"), ("-k9", "-dt", "-dk")]
    {
        let sandbox = Sandbox::new();
        assert_eq!(sandbox.ok(&format!("huff {compress} a")), b"");
        assert_eq!(sandbox.ok(&format!("rm a && huff {test} a.huf")), b"");
        assert_eq!(sandbox.names(), ["a.huf"]);
        assert_eq!(sandbox.ok(&format!("huff {decompress} a.huf")), b"");
        assert_eq!(sandbox.names(), ["a", "a.huf"]);
        assert_eq!(sandbox.read("a"), TEXT);
    }
}

#[test]
fn no_file_or_a_dash_means_stdin_to_stdout() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.ok("huff < a | huff -d"), TEXT);
    assert_eq!(sandbox.ok("cat a | huff compress - | huff decompress -"), TEXT);
    assert_eq!(sandbox.ok("huff -o - a | huff -d"), TEXT);
    assert_eq!(sandbox.ok("huff | huff -d"), b"");
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn the_last_level_counts() {
    let sandbox = Sandbox::with(&letters(1000).repeat(50));
    let packed = |flags: &str| sandbox.ok(&format!("huff compress -c {flags} a"));
    let fast = packed("-1");
    let best = packed("-9");
    assert!(best.len() < fast.len());
    for flags in ["--fast", "-9 -1", "-1 --best -1"] {
        assert!(packed(flags) == fast, "{flags}");
    }
    for flags in ["--best", "-1 -9", "-9 -9"] {
        assert!(packed(flags) == best, "{flags}");
    }
    for level in 2..=8 {
        assert!(sandbox.ok(&format!("huff -{level}c a | huff -d")) == sandbox.read("a"), "-{level}");
    }
}

#[test]
fn the_default_level_is_3() {
    let sandbox = Sandbox::with(&letters(1000).repeat(50));
    sandbox.ok("huff a && huff -3c a | cmp - a.huf");
    assert!(sandbox.read("a.huf").len() < sandbox.ok("huff -1c a").len());
}

#[test]
fn any_number_of_threads_gives_the_same_archive() {
    let sandbox = Sandbox::with(&letters(LARGE));
    sandbox.ok("huff -T1 a");
    for threads in [0, 3, 1_000_000, usize::MAX] {
        assert!(sandbox.ok(&format!("huff -c -T {threads} a")) == sandbox.read("a.huf"), "-T {threads}");
        assert!(sandbox.ok(&format!("huff -dc -T {threads} a.huf")) == sandbox.read("a"), "-T {threads}");
    }
}

#[test]
fn a_mistyped_command_gets_a_suggestion_and_does_nothing() {
    let sandbox = Sandbox::new();
    for (typed, meant) in
        [("compres", "compress"), ("uncompress", "decompress"), ("dec", "decompress"), ("tset", "test")]
    {
        sandbox.run(&format!("huff {typed} a")).wrong_usage(&[&format!("did you mean 'huff {meant}'")]);
    }
    sandbox.run("huff -f decompress a").wrong_usage(&["before the options", "huff decompress"]);
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn a_file_may_be_named_like_a_command() {
    let sandbox = Sandbox::new();
    sandbox.ok("cp a compres && cp a test && huff compres a && huff -- test");
    assert_eq!(sandbox.names(), ["a", "a.huf", "compres", "compres.huf", "test", "test.huf"]);
}

#[test]
fn compress_with_d_shows_the_form_for_tar() {
    Sandbox::new().run("huff compress -d").wrong_usage(&["tar -I huff"]);
}

#[test]
fn contradictions_are_wrong_usage_and_do_nothing() {
    let sandbox = Sandbox::new();
    for (flags, word) in [
        ("-o out a", "single input"),
        ("compress -o out a", "single input"),
        ("-r -o out", "--recursive"),
        ("-c -o out", "--stdout"),
        ("-t -o out", "--test"),
        ("-l -t", "--list"),
        ("--json", "huff list"),
        ("--range 0:1", "huff decompress"),
        ("--max-output 1K", "huff decompress"),
        ("-d --max-output lots", "K, M, G or T"),
        ("-d --range=-x:", "K, M, G or T"),
        ("-d --rsyncable", "for compressing"),
        ("-dc --flush-timeout 5", "for compressing"),
        ("-t --rsyncable", "--test"),
        ("-l --flush-timeout 5", "--list"),
        ("-c --rsyncable --flush-timeout 5", "cannot be used with"),
        ("--flush-timeout 5", ">> FILE.huf"),
        ("--flush-timeout 5 -o out", ">> FILE.huf"),
        ("--flush-timeout 5 --rm", ">> FILE.huf"),
        ("--flush-timeout 5 -c a", "single input"),
        ("--flush-timeout 5 -cr", "single input"),
        ("-c --flush-timeout 0", "milliseconds"),
        ("-c --flush-timeout 1s", "milliseconds"),
        ("-c --flush-timeout -100", "'-100'"),
        ("-c --flush-timeout 86400001", "milliseconds"),
        ("-T many", "--threads"),
        ("--no-such-flag", "--no-such-flag"),
    ] {
        sandbox.run(&format!("huff {flags} a")).wrong_usage(&[word]);
    }
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn threads_that_cannot_start_are_done_without() {
    let sandbox = Sandbox::with(&letters(LARGE));
    // No stack of this size can be had.
    let starved = "RUST_MIN_STACK=1000000000000000000 huff -T4";
    sandbox.ok(&format!("huff a && {starved} -c a | cmp - a.huf && {starved} -dc a.huf | cmp - a"));
}

#[test]
fn an_unknown_tier_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("HUFF_SIMD=abacus huff a").fails(&["HUFF_SIMD", "abacus"]);
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn verbose_reports_each_file_even_without_a_terminal() {
    let sandbox = Sandbox::new();
    sandbox
        .run("cp a b && HUFF_SIMD=portable huff -qv a b")
        .exits(0, &["a -> a.huf: 56 B", "b -> b.huf", "2 files: 112 B", "portable"]);
    sandbox.run("huff test -v a.huf").exits(0, &["a.huf: ok"]);
    sandbox.ok("huff test -vq a.huf");
}
