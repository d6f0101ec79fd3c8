//! `-o`.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::run::Explain;

fn explain() -> Explain {
    Explain::with(&["--weights", "sun=2,rain=1"])
}

fn write_to(explain: Explain, path: &Path) -> Explain {
    explain.and(&["-o"]).and(&[path])
}

#[test]
fn the_suffix_names_the_format() {
    let folder = TempDir::new().unwrap();
    let names = [
        ("a.svg", "svg"),
        ("b.SVG", "svg"),
        ("a.dot", "dot"),
        ("a.gv", "dot"),
        ("a.json", "json"),
        ("a.txt", "text"),
        ("a", "text"),
    ];
    for (name, format) in names {
        let path = folder.path().join(name);
        assert_eq!(write_to(explain(), &path).text(), "");
        assert_eq!(fs::read_to_string(path).unwrap(), explain().and(&["--format", format]).text());
    }
    assert_eq!(explain().and(&["-o", "-"]).text(), explain().text());
}

#[test]
fn any_other_suffix_needs_a_format() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("tree.xml");
    write_to(explain(), &path).fails(2, "-o cannot write .xml");
    write_to(explain(), &path).and(&["--format", "svg"]).text();
    assert!(fs::read_to_string(path).unwrap().starts_with("<svg"));
}

#[test]
fn a_file_is_replaced_only_by_force_and_the_input_never() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("weights.txt");
    fs::write(&path, "a,1\n").unwrap();
    write_to(explain(), &path).fails(1, "already exists; use -f");
    for options in [&["-f"][..], &["-f", "--weights-file"]] {
        write_to(Explain::with(options).and(&[&path]), &path).fails(1, "same file as the input");
    }
    assert_eq!(fs::read_to_string(&path).unwrap(), "a,1\n");
    write_to(explain(), &path).and(&["-f"]).text();
    assert_eq!(fs::read_to_string(&path).unwrap(), explain().text());
}

#[test]
fn a_failure_leaves_no_file() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("out.json");
    let archive = huffpack::compress(b"abc", huffpack::Options::new()).unwrap();
    write_to(Explain::with(&[]), &path).stdin(&archive[..archive.len() - 1]).fails(1, "stdin: ");
    write_to(explain(), &path).and(&["--codes", "sun=0"]).fails(1, "no code");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}
