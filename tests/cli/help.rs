//! Help, the man page and completions.

use crate::sandbox::{Sandbox, assert_mentions};

/// The long options that a help text mentions.
fn long_options(help: &str) -> Vec<&str> {
    help.split_whitespace().filter(|word| word.starts_with("--")).collect()
}

#[test]
fn help_fits_on_a_screen_and_leads_with_examples() {
    let sandbox = Sandbox::new();
    for command in ["", "compress", "decompress", "test", "list"] {
        let help = sandbox.text(&format!("huff {command} --help"));
        assert!(help.lines().count() < 24 && help.lines().all(|line| line.len() <= 80), "{help}");
    }
    let help = sandbox.text("huff --help");
    assert!(help.find("Examples:").unwrap() < help.find("Usage:").unwrap());
}

#[test]
fn help_says_what_the_levels_are_for() {
    assert_mentions(&Sandbox::new().text("huff --help"), &["-1 for sheer speed", "-3 (default)", "-9 for"]);
}

#[test]
fn every_option_is_in_the_overview_the_man_page_and_the_completions() {
    let sandbox = Sandbox::new();
    let help = sandbox.text("for command in compress decompress test list; do huff help $command; done");
    let options = long_options(&help);
    assert!(
        ["--base", "--range", "--rsyncable", "--flush-timeout"].iter().all(|option| options.contains(option))
    );
    assert_mentions(&sandbox.text("huff --help"), &options);
    assert_mentions(&sandbox.text("huff man").replace("\\-", "-"), &options);
    for shell in ["bash", "zsh", "elvish", "powershell"] {
        assert_mentions(&sandbox.text(&format!("huff completions {shell}")), &options);
    }
    assert_mentions(&sandbox.text("huff completions fish"), &["complete -c huff", "-l range"]);
}

#[test]
fn the_man_page_stands_alone() {
    let page = Sandbox::new().text("huff man");
    assert_mentions(&page, &[".TH huff 1", ".SH EXAMPLES", "HUFF DECOMPRESS", "HUFF_SIMD", "EXIT STATUS"]);
}

#[test]
fn version_is_that_of_the_package() {
    assert_eq!(Sandbox::new().text("huff --version"), format!("huff {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn a_full_stdout_or_stderr_is_no_panic() {
    let sandbox = Sandbox::new();
    sandbox.ok("huff a");
    for arguments in ["--help", "man", "completions bash", "list a.huf", "list --json a.huf", "-c a"] {
        sandbox.run(&format!("ulimit -f 0; huff {arguments} > out")).fails(&["huff: stdout: cannot write"]);
    }
    for (arguments, status) in [("-tv a.huf", 0), ("missing.txt", 1), ("--no-such-flag", 2)] {
        sandbox.run(&format!("ulimit -f 0; huff {arguments} 2> out")).exits(status, &[]);
    }
}
