//! Input that is not a sound archive.

use crate::sandbox::{LARGE, Sandbox, TEXT, assert_mentions, letters};

#[test]
fn a_bad_archive_fails_with_an_offset_and_leaves_nothing() {
    let sandbox = Sandbox::with(&letters(5000));
    let sound = sandbox.ok("huff -c a");
    let mut damaged = sound.clone();
    damaged[2000] ^= 1;
    let cut = sound[..2000].to_vec();
    let followed = [&sound, TEXT].concat();
    let end = format!("byte {}", sound.len());
    for (archive, offset) in [(Vec::new(), "byte 0"), (cut, "byte "), (damaged, "byte "), (followed, &end)] {
        sandbox.write("bad.huf", archive);
        sandbox.run("huff -d --rm bad.huf").fails(&["huff: bad.huf: ", offset]);
        sandbox.run("huff test bad.huf").fails(&["huff: bad.huf: ", offset]);
        assert_eq!(sandbox.names(), ["a", "bad.huf"]);
    }
}

#[test]
fn only_verified_blocks_reach_stdout() {
    let original = letters(LARGE);
    let sandbox = Sandbox::with(&original);
    sandbox.ok("huff a");
    sandbox.damage("a.huf");
    let written = sandbox.run("huff -dc a.huf").fails(&["a.huf"]);
    assert!(!written.is_empty() && written.len() < original.len() && original.starts_with(&written));
}

#[test]
fn other_formats_are_named() {
    let sandbox = Sandbox::new();
    let signatures: [(&str, &[u8]); 5] = [
        ("gzip", b"\x1f\x8b\x08\x00"),
        ("zstd", b"\x28\xb5\x2f\xfd"),
        ("xz", b"\xfd7zXZ\x00"),
        ("bzip2", b"BZh91AY&SY"),
        ("zip", b"PK\x03\x04"),
    ];
    for (format, signature) in signatures {
        sandbox.write("other.huf", [signature, TEXT].concat());
        sandbox.write("other", [signature, TEXT].concat());
        for line in ["huff -df other.huf", "huff -d other", "huff -d < other", "huff list other"] {
            sandbox.run(line).fails(&[&format!(" {format}")]);
        }
        let passed =
            sandbox.run("huff -dcf a other").exits(0, &[&format!("warning: other: this is {format} data")]);
        assert_eq!(passed, [TEXT, signature, TEXT].concat());
        assert_eq!(sandbox.ok("huff -dcfq a other"), passed);
    }
}

#[test]
fn a_tar_file_that_was_never_compressed_is_not_called_damaged() {
    let sandbox = Sandbox::new();
    sandbox.ok("tar -cf x.tar.huf a");
    for arguments in ["-t", "-d", "-l", "-t <", "-d --recover"] {
        let complaint = sandbox.text(&format!("! huff {arguments} x.tar.huf 2>&1"));
        assert_mentions(&complaint, &["this is tar data", "-I huff"]);
        assert!(!complaint.contains("--recover"), "{complaint}");
    }
    assert_eq!(sandbox.ok("huff -dcf x.tar.huf"), sandbox.read("x.tar.huf"));
}

#[test]
fn dcf_copies_other_data_through() {
    let sandbox = Sandbox::new();
    sandbox.ok("huff a && printf x > tiny && : > empty");
    assert_eq!(sandbox.ok("huff -dcf a empty a.huf tiny"), [TEXT, TEXT, b"x"].concat());
    assert_eq!(sandbox.ok("cat a | huff -dcf"), TEXT);
    assert_eq!(sandbox.ok("cat a.huf | huff -dcf"), TEXT);
    assert_eq!(sandbox.run("huff -dc a").fails(&["huff: a: "]), b"");
}

#[test]
fn force_neither_excuses_damage_nor_copies_into_a_file() {
    let sandbox = Sandbox::new();
    sandbox.ok("huff a && cp a plain.huf");
    sandbox.damage("a.huf");
    assert_eq!(sandbox.run("huff -dcf a.huf").fails(&["a.huf"]), b"");
    sandbox.run("huff -df plain.huf").fails(&["plain.huf"]);
    assert_eq!(sandbox.names(), ["a", "a.huf", "plain.huf"]);
}

#[test]
fn max_output_stops_a_bomb() {
    let sandbox = Sandbox::with(&vec![0; LARGE]);
    sandbox.ok("huff -o bomb.huf a");
    sandbox.run("huff decompress --max-output 1M bomb.huf").fails(&["bomb.huf", "1048576", "--max-output"]);
    assert_eq!(sandbox.names(), ["a", "bomb.huf"]);
    for flags in ["-dc bomb.huf", "-t bomb.huf", "-dcf a"] {
        let written =
            sandbox.run(&format!("huff {flags} --max-output {}", LARGE - 1)).fails(&["--max-output"]);
        assert!(written.len() < LARGE);
        sandbox.ok(&format!("huff {flags} --max-output {LARGE}"));
    }
}
