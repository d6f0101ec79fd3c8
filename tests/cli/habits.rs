//! Command lines that come from other compressors, or from a fair guess.

use crate::sandbox::{Sandbox, TEXT, letters};

#[test]
fn gzips_spellings_work() {
    let sandbox = Sandbox::new();
    for flags in ["-9n -c", "--no-name --to-stdout", "compress -nc", "--silent --keep --stdout"] {
        assert_eq!(sandbox.ok(&format!("huff {flags} a | huff --uncompress -n")), TEXT, "{flags}");
    }
    sandbox.ok("huff --synchronous a && huff -tn a.huf");
}

#[test]
fn an_option_that_huff_cannot_honour_gets_the_reason() {
    let sandbox = Sandbox::new();
    for (flags, reason) in [
        ("-9N", "no name or time"),
        ("-d --name", "no name or time"),
        ("-S .z", "always .huf"),
        ("compress --suffix=.z", "always .huf"),
        ("-R", "--rsyncable"),
        ("--line-buffered", "--flush-timeout"),
        ("-0", "-1 to -9"),
        ("-p 4", "-T"),
    ] {
        sandbox.run(&format!("huff {flags} a")).wrong_usage(&[reason]);
    }
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn two_dashes_are_suggested_only_for_a_file() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.text("huff -Q a 2>&1 | grep -c -e '-- -Q' || true"), "0\n");
    sandbox.run("cp a ./-Q && huff -Q").wrong_usage(&["-- -Q"]);
}

#[test]
fn the_digits_of_a_level_are_one_number() {
    let sandbox = Sandbox::with(&letters(1000).repeat(50));
    let best = sandbox.ok("huff -9c a");
    for (flags, number) in [("-11", "11"), ("-k19f", "19"), ("compress -1 -22", "22"), ("-10", "10")] {
        let warning = format!("warning: there is no level {number}; using 9");
        assert!(sandbox.run(&format!("huff {flags} -c a")).exits(0, &[&warning]) == best, "{flags}");
    }
    for flags in ["-q11", "-09", "-11 -9", "-9T16", "-9 -T 12"] {
        assert!(sandbox.ok(&format!("huff {flags} -c a")) == best, "{flags}");
    }
    assert!(sandbox.ok("huff -11 --fast -c a") == sandbox.ok("huff -1c a"));
}

#[test]
fn digits_in_a_name_are_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.ok("cp a ./-12 && huff -- -12 && huff -o34 a && huff -11 -dc 34");
    assert_eq!(sandbox.names(), ["-12", "-12.huf", "34", "a"]);
}

#[test]
fn a_size_may_be_spelled_as_huff_prints_it() {
    let sandbox = Sandbox::with(&letters(1536));
    sandbox.ok("huff a && huff -t --max-output '1.50 KiB' a.huf && huff -t --max-output 1TB a.huf");
    sandbox.run("huff -t --max-output 1KiB a.huf").fails(&["1024 bytes"]);
}

#[test]
fn a_second_name_that_is_no_file_gets_a_pointer_to_o() {
    let sandbox = Sandbox::new();
    sandbox.run("huff a out.huf").wrong_usage(&["huff a -o out.huf"]);
    assert_eq!(sandbox.names(), ["a"]);
    sandbox.run("huff a && huff -d a.huf out").wrong_usage(&["huff -d a.huf -o out"]);
}

#[test]
fn an_archive_may_be_named_without_its_suffix() {
    let sandbox = Sandbox::new();
    sandbox.run("huff a && huff -d a").fails(&["did you mean a.huf?"]);
    sandbox.ok("rm a && huff -t a && huff -l a && huff -d a");
    assert_eq!(sandbox.read("a"), TEXT);
    assert_eq!(sandbox.ok("mv a.huf info.huf && huff -dc info"), TEXT);
    sandbox.run("huff -d gone").fails(&["gone: cannot open: No such file"]);
}

#[test]
fn another_programs_verb_gets_huffs() {
    let sandbox = Sandbox::new();
    for (typed, meant) in
        [("extract", "decompress"), ("verify", "test"), ("cat", "-dc"), ("recover", "-d --recover")]
    {
        sandbox.run(&format!("huff {typed} a")).wrong_usage(&[&format!("did you mean 'huff {meant}'")]);
    }
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn another_program_as_a_command_gets_the_recipe() {
    let sandbox = Sandbox::new();
    for (words, recipe) in [
        ("grep best a", "huff -dcf FILE... | grep"),
        ("grep -i best a", "huff -dcf FILE... | grep"),
        ("-f grep best a", "huff -dcf FILE... | grep"),
        ("less a", "huff -dcf FILE | less"),
        ("tar -cf x.tar a", "tar -I huff"),
    ] {
        sandbox.run(&format!("huff {words}")).wrong_usage(&[recipe]);
    }
    assert_eq!(sandbox.names(), ["a"]);
    sandbox.ok("cp a grep && huff grep a && huff -t grep.huf a.huf");
}
