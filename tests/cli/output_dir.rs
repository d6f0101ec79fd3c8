//! `--output-dir`, and `-o` with a folder.

use std::os::unix::fs::MetadataExt;

use crate::sandbox::{Sandbox, TEXT};

fn files_under(sandbox: &Sandbox, folder: &str) -> String {
    sandbox.text(&format!("cd {folder} && find . -type f | LC_ALL=C sort")).replace('\n', " ")
}

#[test]
fn outputs_go_into_a_folder_that_is_created_if_need_be() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir in && cp a in/b && huff --rm --output-dir new/packed a in/b");
    assert_eq!(files_under(&sandbox, "."), "./new/packed/a.huf ./new/packed/b.huf ");
    sandbox.ok("huff -d --output-dir . new/packed/*");
    assert_eq!([sandbox.read("a"), sandbox.read("b")], [TEXT, TEXT]);
}

#[test]
fn r_mirrors_the_tree_as_cp_would() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        "mkdir -p top/tree/deep && cp a top/tree/one && cp a top/tree/deep/two && chmod 700 top/tree/deep",
    );
    for (root, expected) in [
        ("top/tree", "./tree/deep/two.huf ./tree/one.huf "),
        ("\"$PWD\"/top/tree/", "./tree/deep/two.huf ./tree/one.huf "),
        ("top/tree/.", "./deep/two.huf ./one.huf "),
        ("top/tree/deep/..", "./deep/two.huf ./one.huf "),
        ("top/tree/*", "./deep/two.huf ./one.huf "),
    ] {
        sandbox.ok(&format!("rm -rf out && huff -r --output-dir out {root}"));
        assert_eq!(files_under(&sandbox, "out"), expected, "{root}");
    }
    assert_eq!(sandbox.metadata("out/deep").mode() & 0o777, 0o700);
    sandbox.ok("huff -dr --output-dir back out/. && diff -r back top/tree");
}

#[test]
fn two_inputs_never_share_an_output() {
    for flags in ["", "-f", "-f -T1"] {
        let sandbox = Sandbox::new();
        sandbox.ok("mkdir other && echo second > other/a");
        sandbox.run(&format!("huff {flags} --rm --output-dir out a other/a")).fails(&[
            "other/a: skipped",
            "out/a.huf",
            "another input",
        ]);
        assert_eq!(files_under(&sandbox, "."), "./other/a ./out/a.huf ");
        assert_eq!(sandbox.ok("huff -dc out/a.huf"), TEXT);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn nor_do_two_spellings_of_the_suffix() {
    let sandbox = Sandbox::new();
    sandbox.ok("huff --rm a && echo second | huff > a.HUF && huff -df a.huf a.huf");
    sandbox.run("huff -df --rm a.huf a.HUF").fails(&["a.HUF: skipped"]);
    assert_eq!(sandbox.names(), ["a", "a.HUF"]);
    assert_eq!(sandbox.read("a"), TEXT);
}

#[test]
fn o_with_a_slash_at_the_end_means_a_folder() {
    let sandbox = Sandbox::new();
    sandbox.ok("cp a b && huff a b -o out/ && rm b && huff -d out/b.huf -o .");
    assert_eq!(files_under(&sandbox, "."), "./a ./b ./out/a.huf ./out/b.huf ");
    sandbox.run("huff a -o out").fails(&["out: is a directory", "--output-dir"]);
}

#[test]
fn what_cannot_go_into_a_folder_is_refused() {
    let sandbox = Sandbox::new();
    for (rest, word) in [
        ("< a", "stdin"),
        ("-c a", "--stdout"),
        ("-o x a", "--output"),
        ("-t a", "--test"),
        ("-d --range 0:1 a", "--range"),
    ] {
        sandbox.run(&format!("huff --output-dir out {rest}")).wrong_usage(&[word]);
    }
    sandbox.run("huff --output-dir a a").fails(&["a: cannot create the directory"]);
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn a_walk_never_meets_the_outputs_of_its_run() {
    for (rest, expected) in [
        ("mkdir out && huff $T -dr --rm --output-dir out .", "./out/a.huf "),
        ("mkdir out && cp a.huf.huf out/a.huf && huff $T -drf --rm --output-dir out .", "./out/a.huf "),
        (
            "mkdir z && touch b c && huff --rm b c && huff $T -dr --rm --output-dir z/out .",
            "./z/out/a.huf ./z/out/b ./z/out/c ",
        ),
        (
            "mkdir z && mv a.huf.huf z && huff < /dev/null > b.huf && huff $T -dr z b.huf z -f",
            "./b ./b.huf ./z/a.huf ./z/a.huf.huf ",
        ),
    ] {
        for threads in ["-T1", "-T4"] {
            let sandbox = Sandbox::new();
            sandbox.ok(&format!("T={threads}; huff -c a | huff > a.huf.huf && rm a && {rest}"));
            assert_eq!(files_under(&sandbox, "."), expected, "{threads}: {rest}");
        }
    }
}
