//! The hints for slips on the command line.

use std::fs;

use tempfile::TempDir;

use crate::run::Explain;

/// Runs in a folder that has one file, `notes.md`.
fn explain(folder: &TempDir, args: &[&str]) -> Explain {
    fs::write(folder.path().join("notes.md"), "a,1\n").unwrap();
    let mut explain = Explain::with(args);
    explain.command.current_dir(folder);
    explain
}

#[test]
fn a_value_that_the_shell_split_is_shown_in_quotes() {
    let folder = TempDir::new().unwrap();
    for (line, status, hint) in [
        ("--weights a=0.5, b=0.3, c=0.2", 2, "--weights 'a=0.5, b=0.3, c=0.2'"),
        ("--weights x1=1/2 x2=1/2", 2, "--weights 'x1=1/2 x2=1/2'"),
        ("--weights sun: 50% rain: 50% --steps", 2, "--weights 'sun: 50% rain: 50%'"),
        ("--weights 5 9 12", 2, "--weights '5 9 12'"),
        ("--text so it goes.", 2, "--text 'so it goes.'"),
        ("--text ab --codes a=0 b=1", 2, "--codes 'a=0 b=1'"),
        ("--codes a=0, b=1", 1, "--codes 'a=0, b=1'"),
        ("--weights a=1,b=1 --decode 01 10", 2, "--decode '01 10'"),
        ("--weights-file my table.csv", 2, "--weights-file 'my table.csv'"),
        ("so it goes", 2, "--text 'so it goes'"),
    ] {
        explain(&folder, &line.split(' ').collect::<Vec<_>>()).fails(status, hint);
    }
}

#[test]
fn a_value_in_the_wrong_place_is_shown_with_its_option() {
    let folder = TempDir::new().unwrap();
    for (args, status, hint) in [
        (&["It's a sentence."][..], 1, r"--text 'It'\''s a sentence.'"),
        (&["abracadabra"], 1, "--text abracadabra"),
        (&["a=0.4,b=0.6"], 1, "--weights a=0.4,b=0.6"),
        (&["--weights-file", "a=1,b=2"], 1, "--weights a=1,b=2"),
        (&["--weights", "notes.md"], 2, "--weights-file notes.md"),
        (&["--weights", "missing.CSV"], 2, "--weights-file missing.CSV"),
        (&["--weights", "-"], 2, "--weights-file -"),
        (&["--weights", "so it goes"], 2, "--text 'so it goes'"),
        (&["--codes", "notes.md"], 2, "--codes \"$(cat notes.md)\""),
        (&["clear\x1b[2J"], 1, r"--text 'clear\x1b[2J'"),
    ] {
        explain(&folder, args).fails(status, hint);
    }
    explain(&folder, &["--text", "notes.md"]).json_with_note("huff explain notes.md");
}

#[test]
fn what_is_meant_as_a_file_gets_no_hint() {
    let folder = TempDir::new().unwrap();
    explain(&folder, &["missing.txt"]).fails(1, "directory\n");
    explain(&folder, &["a.txt", "b.txt"]).fails(2, "explain reads one FILE\n");
    explain(&folder, &["notes.md", "--text", "a"]).fails(2, "a FILE cannot be used with --text\n");
}
