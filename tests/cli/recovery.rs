//! `huff decompress --recover`.

use crate::sandbox::{LARGE, Sandbox, TEXT, letters};

/// The largest block that the default level writes.
const MAX_BLOCK: usize = 8 << 20;

#[test]
fn a_damaged_block_becomes_zeros_and_is_reported() {
    let original = letters(LARGE + 100_000);
    let sandbox = Sandbox::with(&original);
    sandbox.ok("huff --rm a");
    sandbox.damage("a.huf");
    let outcome = sandbox.run("huff -d --recover a.huf");
    assert_eq!(sandbox.names(), ["a.huf", "a.recovered"]);

    let recovered = sandbox.read("a.recovered");
    let first = recovered.iter().position(|&byte| byte == 0).unwrap();
    let last = recovered.iter().rposition(|&byte| byte == 0).unwrap();
    let mut expected = original;
    expected[first..=last].fill(0);
    assert!(recovered == expected && last - first < MAX_BLOCK);
    let (len, lost) = (expected.len(), last + 1 - first);
    outcome.fails(&[
        "huff: a.huf: damaged in bytes ",
        &format!(": lost {lost} bytes, {first} to {last} of the original\n"),
        &format!("huff: a.huf: recovered {} of {len} bytes to a.recovered, with zeros", len - lost),
    ]);

    assert!(sandbox.run("cat a.huf | huff decompress --recover").fails(&["stdin: damaged "]) == expected);
    sandbox.run("huff -dq --recover -o named a.huf").fails(&["a.huf: damaged ", "a.huf: recovered "]);
    assert!(sandbox.read("named") == expected);
}

#[test]
fn what_follows_an_interrupted_append_is_recovered() {
    let sandbox = Sandbox::new();
    sandbox.write("b", letters(5000));
    sandbox.ok("huff -c a > log.huf && huff -c b | head -c 2000 >> log.huf && huff -c a >> log.huf");
    let recovered =
        sandbox.run("huff -dc --recover log.huf").fails(&["then appended to: lost ", "of at least"]);
    assert!(recovered.len() >= 2 * TEXT.len() && recovered.starts_with(TEXT) && recovered.ends_with(TEXT));
}

#[test]
fn an_archive_with_no_whole_block_says_so_and_leaves_no_file() {
    let sandbox = Sandbox::with(&letters(5000));
    for len in [10, 2000] {
        let command =
            format!("huff -c a > a.huf && head -c {len} a.huf > cut.huf && huff -d --recover cut.huf");
        let report = sandbox.run(&format!("{command} 2>&1")).exits(1, &[]);
        assert_eq!(
            String::from_utf8(report).unwrap(),
            format!(
                "huff: cut.huf: cut at byte {len}: lost everything from byte 0 of the original on\n\
                 huff: cut.huf: nothing could be recovered\n"
            )
        );
        assert_eq!(sandbox.names(), ["a", "a.huf", "cut.huf"]);
    }
}

#[test]
fn a_sound_archive_is_recovered_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.ok("huff a && huff -o bare a && huff -d --recover a.huf bare");
    assert_eq!([sandbox.read("a.recovered"), sandbox.read("bare.recovered")], [TEXT, TEXT]);
    sandbox.run("huff -d --recover a.huf").fails(&["a.recovered: already exists"]);
}

#[test]
fn an_ordinary_failure_points_to_recover() {
    let sandbox = Sandbox::with(&letters(5000));
    sandbox.ok("huff a && head -c 2000 a.huf > cut.huf && (printf x; tail -c +2 a.huf) > start.huf");
    sandbox.damage("a.huf");
    sandbox.run("huff -t a.huf").fails(&["damaged", "of the archive", "of the original", "--recover"]);
    sandbox.run("huff -d cut.huf").fails(&["--recover"]);
    sandbox.run("huff -d start.huf").fails(&["--recover"]);
    assert!(sandbox.run("huff -dc --recover start.huf").fails(&["start.huf"]) == sandbox.read("a"));
}

#[test]
fn other_data_is_not_recovered() {
    let sandbox = Sandbox::new();
    let stderr = sandbox.run("cp a plain.huf && huff -df --recover plain.huf 2>&1").exits(1, &[]);
    let stderr = String::from_utf8(stderr).unwrap();
    assert!(stderr.contains("not huff data") && !stderr.contains("--recover"), "{stderr}");
    assert_eq!(sandbox.names(), ["a", "plain.huf"]);
}

#[test]
fn recover_obeys_max_output_and_refuses_what_makes_no_sense() {
    let sandbox = Sandbox::new();
    sandbox.run("huff a && huff -d --recover --max-output 10 a.huf").fails(&["--max-output"]);
    for flags in ["-d --rm", "decompress --rm", "-d --range 0:1", "-t", "-l", ""] {
        sandbox.run(&format!("huff {flags} --recover a.huf")).wrong_usage(&["--recover"]);
    }
    assert_eq!(sandbox.names(), ["a", "a.huf"]);
}
