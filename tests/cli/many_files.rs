//! Several files at once, on several threads.

use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use crate::running::{Running, wait_for};
use crate::sandbox::{Sandbox, TEXT, letters};

/// Starts on four files while stdin, which comes before them, holds up their turn.
fn start_with_four_in_flight(sandbox: &Sandbox) -> Running {
    sandbox.copies(4);
    let huff = Running::start(sandbox, "exec huff -T4 --rm - f*");
    let temporaries = || sandbox.names().iter().filter(|name| name.starts_with(".huff-")).count();
    wait_for(|| (temporaries() == 4).then_some(()));
    huff
}

#[test]
fn a_signal_removes_every_temporary_file() {
    let sandbox = Sandbox::new();
    let mut huff = start_with_four_in_flight(&sandbox);
    huff.signal(Signal::TERM);
    assert_eq!(huff.ends_by_itself().0.status.signal(), Some(libc::SIGTERM));
    assert_eq!(sandbox.names(), ["a", "f00", "f01", "f02", "f03"]);
}

#[test]
fn a_file_that_changes_before_its_turn_is_done_again() {
    let sandbox = Sandbox::new();
    let huff = start_with_four_in_flight(&sandbox);
    sandbox.write("f01", "new");
    huff.finish().succeeds();
    assert_eq!(sandbox.names(), ["a", "f00.huf", "f01.huf", "f02.huf", "f03.huf"]);
    assert_eq!(sandbox.ok("huff -dc f01.huf"), b"new");
}

#[test]
fn stdout_keeps_the_order_of_the_arguments() {
    let sandbox = Sandbox::new();
    let data = letters(6 << 20);
    let sizes = [900_000, 10, 0, 5 << 20, 200_000, 1, 70_000].repeat(3);
    let contents: Vec<_> = sizes.iter().enumerate().map(|(index, &size)| &data[index..][..size]).collect();
    for (index, content) in contents.iter().enumerate() {
        sandbox.write(format!("f{index:02}"), content);
    }
    assert!(sandbox.ok("huff -T4 -c f??") == sandbox.ok("huff -T1 -c f??"));
    assert!(sandbox.ok("huff -T4 f?? && huff -T4 -t f*.huf && huff -T4 -dc f*.huf") == contents.concat());
}

#[test]
fn messages_keep_the_order_of_the_arguments() {
    for flags in ["-T4", "-T4 --rm", "-T1 --rm"] {
        let sandbox = Sandbox::new();
        sandbox.copies(30);
        sandbox.ok("touch f07.huf && rm f12 f20 && mkdir f12 && ln -s a f20");
        let stderr = sandbox.run(&format!("huff -v {flags} f?? f99 2>&1")).exits(1, &[]);
        let stderr = String::from_utf8(stderr).unwrap();
        let subjects: Vec<_> = stderr.lines().map(|line| &line.trim_start_matches("huff: ")[..3]).collect();
        let expected: Vec<_> = (0..30).chain([99]).map(|index| format!("f{index:02}")).collect();
        assert_eq!(subjects[..subjects.len() - 1], expected, "{stderr}");
    }
}

#[test]
fn files_that_depend_on_each_other_are_done_as_if_one_at_a_time() {
    for (line, expected) in [
        ("huff -f a && huff $T -f --rm a a.huf && huff -d --rm a.huf.huf", "a.huf"),
        ("huff -c a | huff > b.huf.huf && rm a && huff $T -d --rm b.huf.huf b.huf", "b"),
        ("huff a && huff -f a.huf && rm a && huff $T -d --rm a.huf a.huf.huf && rm a", "a.huf"),
        ("ln a b && huff $T --rm a b && rm a.huf", "b.huf"),
    ] {
        for threads in ["-T1", "-T4"] {
            let sandbox = Sandbox::new();
            sandbox.ok(&format!("T={threads}; {line}"));
            assert_eq!(sandbox.names(), [expected], "{threads}: {line}");
            assert_eq!(sandbox.ok(&format!("huff -dcf {expected}")), TEXT);
        }
    }
}

#[test]
fn a_small_archive_may_hold_a_large_file() {
    let sandbox = Sandbox::new();
    sandbox.write("zeros", vec![0; 20 << 20]);
    sandbox.ok("huff a zeros && cat a zeros a > all && huff -T4 -dc a.huf zeros.huf a.huf | cmp - all");
}

#[test]
fn threads_that_cannot_start_leave_their_files_to_the_others() {
    let sandbox = Sandbox::new();
    sandbox.copies(20);
    assert_eq!(sandbox.ok("RUST_MIN_STACK=1000000000000000000 huff -T4 -c f* | huff -d"), TEXT.repeat(20));
}

#[test]
fn r_leaves_an_unfinished_output_alone() {
    let sandbox = Sandbox::new();
    sandbox.ok("cp a .huff-0123456789abcdef.tmp && huff -r --rm .");
    assert_eq!(sandbox.names(), [".huff-0123456789abcdef.tmp", "a.huf"]);
}
