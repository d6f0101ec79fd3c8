//! `--base`.

use std::os::unix::fs::FileExt;

use crate::running::Running;
use crate::samples::{self, text, versions};
use crate::sandbox::{Sandbox, assert_mentions};

const MIB: usize = 1 << 20;

/// A folder with `a`, a newer version `b`, and `b.huf`, which needs `a`.
fn with_archive(len: usize) -> Sandbox {
    let [old, new] = versions::dump(len);
    let sandbox = Sandbox::with(&old);
    sandbox.write("b", new);
    sandbox.ok("huff --base a b");
    sandbox
}

#[test]
fn it_works_with_the_other_options_and_any_way_of_giving_the_input() {
    let sandbox = with_archive(3 * MIB);
    assert!(sandbox.read("b.huf").len() < sandbox.ok("huff -c b").len() / 10);
    for line in [
        "huff -dc --base a b.huf | cmp - b",
        "cat b.huf | huff decompress --patch-from=a | cmp - b",
        "cat b | huff compress -T1 --patch-from a | cmp - b.huf",
        "huff test --base a b.huf && huff -t --base a b.huf",
        "huff -1c --base a b > fast && huff -d --base a --range 1500000:100 fast > part && tail -c +1500001 b | head -c 100 | cmp - part",
        "huff -d --base a --range=-100: b.huf > part && tail -c 100 b | cmp - part",
        "huff -c --rsyncable --base a b | huff -d --base a | cmp - b",
        "huff -c b | huff -d --base a | cmp - b",
        "cp b c && cp b d && huff --base a c d && cmp c.huf b.huf && rm c d && huff -d --base a c.huf d.huf && cmp d b",
    ] {
        sandbox.ok(line);
    }
    sandbox.run("huff -t --base a --max-output 1M b.huf").fails(&["--max-output"]);
}

#[test]
fn every_tier_writes_and_reads_the_same_bytes() {
    let [old, new] = [0, 1]
        .map(|version| versions::KINDS.map(|(_, generate)| generate(100_000)[version].clone()).concat());
    let sandbox = Sandbox::with(&old);
    sandbox.write("b", &new);
    // The second base is long enough for a thin index.
    for (base, level) in [("a", 3), ("a", 9), ("long", 3)] {
        let packed = sandbox.ok(&format!(
            "cp a long && truncate -s 40M long && huff -{level} -f --base {base} b && cat b.huf"
        ));
        for tier in ["avx512", "avx2", "neon", "portable"] {
            let huff = format!("HUFF_SIMD={tier} huff");
            if sandbox.can(&format!("{huff} -c a")) {
                assert!(sandbox.ok(&format!("{huff} -{level} -c --base {base} b")) == packed, "{tier}");
                assert!(sandbox.ok(&format!("{huff} -dc --base {base} b.huf")) == new, "{tier}");
            }
        }
    }
}

#[test]
fn an_archive_or_a_pipe_stands_for_its_content_and_leaves_no_file() {
    let sandbox = with_archive(200_000);
    sandbox.ok("huff a && mkdir tmp");
    for (before, base) in [("", "a.huf"), ("cat a |", "-"), ("cat a.huf |", "/dev/stdin"), ("< a", "-")] {
        sandbox.ok(&format!("export TMPDIR=tmp; {before} huff -c --base {base} b | cmp - b.huf"));
        sandbox.ok(&format!("export TMPDIR=tmp; {before} huff -dc --base {base} b.huf | cmp - b"));
    }
    sandbox.ok("rmdir tmp");
    sandbox
        .run("ulimit -f 10; huff -t --base a.huf b.huf")
        .fails(&["the base a.huf: cannot keep a copy", "TMPDIR"]);
    sandbox.run("cat a | TMPDIR=missing huff -t --base - b.huf").fails(&[
        "the base stdin",
        "in missing",
        "TMPDIR",
    ]);
    sandbox.run("huff -c --base b.huf b").fails(&["the base b.huf: needs a base of its own"]);
    sandbox.run("huff --base - < b").wrong_usage(&["stdin cannot be both"]);
    sandbox.run("cat b | huff --base /dev/stdin").fails(&["cannot be both"]);
    sandbox.run("huff -c --base missing b").fails(&["the base missing: cannot open"]);
    sandbox.run("huff -c --base . b").fails(&["the base .: cannot read"]);
    sandbox.damage("a.huf");
    sandbox.run("huff -t --base a.huf b.huf").fails(&["the base a.huf: damaged"]);
}

#[test]
fn list_and_explain_need_no_base_and_say_that_one_is_needed() {
    let sandbox = with_archive(200_000);
    assert_mentions(&sandbox.text("huff list b.huf"), &["b.huf (needs a base of 200000 bytes)"]);
    assert_mentions(&sandbox.text("cat b.huf | huff list --json"), &[r#""base_bytes": 200000"#]);
    assert_mentions(
        &sandbox.text("huff explain b.huf"),
        &["needs a base of 200,000 bytes", ": base", "stretches"],
    );
    assert_mentions(&sandbox.text("huff explain --format json b.huf"), &[r#""base_bytes":200000"#]);
    assert!(!sandbox.text("huff a && huff list a.huf && huff list --json a.huf").contains("base"));
}

#[test]
fn a_missing_or_wrong_base_is_named_and_nothing_is_written() {
    let sandbox = with_archive(200_000);
    sandbox.ok("rm b && cp a other && head -c 1000 a > short");
    sandbox.damage("other");
    let names = sandbox.names();
    for command in ["-d --rm", "-dc", "-t", "-d --recover"] {
        for (base, words) in [
            ("", ["200000 bytes", "--base"]),
            ("--base other", ["wrong base", "right length"]),
            ("--base short", ["wrong base", "1000 bytes"]),
        ] {
            let outcome = sandbox.run(&format!("huff {command} {base} b.huf"));
            assert!(!String::from_utf8_lossy(&outcome.0.stderr).contains("damaged"));
            assert_eq!(outcome.fails(&words), b"");
            assert_eq!(sandbox.names(), names);
        }
    }
}

#[test]
fn recovery_saves_the_other_blocks() {
    let sandbox = with_archive(3 * MIB + 500_000);
    let (new, packed) = (sandbox.read("b"), sandbox.ok("huff -1c --base a b"));
    // In the link of the first header, which loses nothing, and in the first payload.
    for (offset, lost) in [(17, 0), (100, MIB)] {
        let mut damaged = packed.clone();
        damaged[offset] ^= 0xff;
        sandbox.write("b.huf", damaged);
        sandbox.run("huff -t --base a b.huf").fails(&["damaged"]);
        assert!(sandbox.run("huff -dc --recover --base a b.huf").fails(&[])[lost..] == new[lost..]);
        sandbox.run("huff -dc --recover b.huf").fails(&["--base"]);
    }
}

#[test]
fn the_base_is_never_removed_and_only_the_next_version_replaces_it() {
    let sandbox = with_archive(200_000);
    sandbox.ok("huff a && ln -s a link && cp a kept && cp a.huf kept.huf");
    for line in
        ["huff -f --rm --base a a", "huff -f --rm --base link a", "huff -d --rm -o out --base a.huf a.huf"]
    {
        sandbox.run(line).fails(&["--rm never removes"]);
    }
    for line in [
        "huff -f --base a -o a b",
        "huff -f --base link -o a b",
        "huff -f --base a.huf a",
        "huff -c --base a b >> a",
        "huff -dc --base a b.huf 1<> a",
        "huff -df --base a -o /dev/stdout b.huf 1<> a",
        "huff -df --base a --range 0:10 -o a b.huf",
        "huff -df --base a --recover -o a b.huf",
    ] {
        sandbox.run(line).fails(&["is also the output"]);
    }
    sandbox.run("huff -d --base a -o a b.huf").fails(&["already exists"]);
    sandbox.ok("cmp a kept && cmp a.huf kept.huf");
    sandbox.ok("huff -df --base a -o a b.huf && cmp a b");
    sandbox.run("huff -df --base a -o a b.huf").fails(&["wrong base"]);
    sandbox.ok("cmp a b");
}

#[test]
fn a_base_that_changes_during_compression_is_an_error() {
    for (base, change) in [
        ("a", "printf x | dd of=a conv=notrunc status=none && touch -r b.huf a"),
        ("a", ": > a"),
        ("a", "rm a"),
        ("a.huf", "huff -c b > a.huf"),
    ] {
        let sandbox = with_archive(MIB);
        sandbox.ok("huff a");
        let mut huff = Running::start(&sandbox, &format!("exec huff --base {base} -o out"));
        huff.feed(&sandbox.read("b"));
        sandbox.ok(change);
        huff.finish().fails(&["the base changed"]);
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn a_base_past_4_gib_is_searched_in_bounded_memory() {
    // Each kind of data fills other buffers. The new bytes are a dense table.
    let pairs = [
        versions::f32(9 * MIB),
        versions::bf16(9 * MIB),
        versions::program(9 * MIB),
        versions::new_column(9 * MIB),
    ];
    let [old, changed] = [0, 1].map(|version| pairs.each_ref().map(|pair| &pair[version][..]).concat());
    let front = samples::noise(3 * MIB);
    let new = [&changed[..], &front, &text::tabs(5 * MIB), &changed].concat();
    let sandbox = Sandbox::new();
    sandbox.write_sparse("base", (4 << 30) + 12_345, &old).write_all_at(&front, 0).unwrap();

    let mut packer = Running::start(&sandbox, "exec huff -T2 --base base -o packed");
    packer.feed(&new);
    let to_compress = packer.peak_bytes();
    packer.finish().succeeds();
    let packed = sandbox.read("packed");
    assert!(packed.len() < new.len() / 3, "{}", packed.len());

    let mut unpacker = Running::start(&sandbox, "exec huff -T2 -d --base base -o out");
    unpacker.feed(&packed);
    let to_decompress = unpacker.peak_bytes();
    unpacker.finish().succeeds();
    assert!(sandbox.read("out") == new);
    assert!(to_compress <= 400 * MIB && to_decompress <= 128 * MIB, "{to_compress} and {to_decompress}");
}
