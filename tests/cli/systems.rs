//! File systems, containers and limits that are less kind than the usual ones.

use std::io::{self, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::thread;

use libc::{EINVAL, ENOSYS, EPERM, SYS_linkat, SYS_renameat2, SYS_tgkill};
use rustix::pipe::fcntl_getpipe_size;
use rustix::process::Signal;

use crate::faults::{self, Fault};
use crate::running::Running;
use crate::sandbox::{LARGE, Outcome, Sandbox, TEXT, letters};

#[test]
fn a_file_system_without_exclusive_renames_works_and_replaces_nothing() {
    let like_nfs = [(SYS_renameat2, Fault::Error(EINVAL))];
    let like_exfat = [(SYS_renameat2, Fault::Error(EINVAL)), (SYS_linkat, Fault::Error(EPERM))];
    let like_fuse = [(SYS_renameat2, Fault::Error(ENOSYS)), (SYS_linkat, Fault::Error(ENOSYS))];
    for system in [&like_nfs[..], &like_exfat, &like_fuse] {
        let sandbox = Sandbox::new();
        faults::run(&sandbox, system, "huff a").succeeds();
        assert_eq!(sandbox.ok("huff -dc a.huf"), TEXT);

        let huff = Running::spawn(&sandbox, faults::shell(&sandbox, system, "exec huff -o out"));
        sandbox.write("out", "precious");
        huff.finish().fails(&["out: already exists"]);
        assert_eq!(sandbox.read("out"), b"precious");
        assert_eq!(sandbox.names(), ["a", "a.huf", "out"]);
    }
}

#[test]
fn a_signal_ends_a_process_that_cannot_kill_itself() {
    // Process 1 of a container is such a one.
    let sandbox = Sandbox::new();
    let shell = faults::shell(&sandbox, &[(SYS_tgkill, Fault::Error(EPERM))], "exec huff -o out");
    let mut huff = Running::spawn(&sandbox, shell);
    huff.signal(Signal::TERM);
    huff.ends_by_itself().exits(128 + libc::SIGTERM, &[]);
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn few_open_files_are_enough_for_many_threads() {
    let sandbox = Sandbox::new();
    sandbox.copies(90);
    sandbox.ok("ulimit -n 32; huff -T64 --rm f* && huff -T64 -d --rm f*");
    assert_eq!(sandbox.names().len(), 1 + 90);
}

#[test]
fn descriptors_that_are_inherited_leave_fewer_for_the_batch() {
    for (threads, last_inherited) in [(1, 202), (64, 202), (64, 251)] {
        let sandbox = Sandbox::new();
        sandbox.copies(600);
        let inherit = format!(r#"for fd in {{3..{last_inherited}}}; do eval "exec $fd</dev/null"; done"#);
        sandbox.ok(&format!("bash -c 'ulimit -n 256; {inherit}; exec huff -T{threads} -r --rm .'"));
        let names = sandbox.names();
        assert!(names.len() == 601 && names.iter().all(|name| name.ends_with(".huf")));
    }
}

#[test]
fn the_last_of_sparse_and_no_sparse_counts() {
    let sandbox = Sandbox::with(&[TEXT, &vec![0; 1 << 20]].concat());
    sandbox.ok("huff --no-sparse a");
    for (flags, is_dense) in
        [("--no-sparse", true), ("--sparse --no-sparse", true), ("--no-sparse --sparse", false)]
    {
        sandbox.ok(&format!("huff -df {flags} -o copy a.huf && cmp a copy"));
        assert_eq!(sandbox.metadata("copy").blocks() * 512 > 1 << 20, is_dense, "{flags}");
    }
}

#[test]
fn zeros_become_holes_in_a_new_file() {
    let sandbox = Sandbox::new();
    let zeros = |count| vec![0; count];
    let image =
        [zeros(5 << 20), letters(70_000), zeros(3 << 20), TEXT.to_vec(), zeros((4 << 20) + 1)].concat();
    sandbox.write("image", &image);
    sandbox.ok("touch -d 2001-01-01 image && huff image && huff -d -o copy image.huf");
    assert!(sandbox.read("copy") == image);
    assert!(sandbox.metadata("copy").blocks() * 512 < 256 << 10);
    assert_eq!(sandbox.metadata("copy").mtime(), sandbox.metadata("image").mtime());

    sandbox.ok("huff -d --range 1234567:8M -o part image.huf");
    assert!(sandbox.read("part") == image[1_234_567..][..8 << 20]);
}

#[test]
fn zeros_are_written_out_to_a_file_that_huff_did_not_create() {
    let sandbox = Sandbox::with(&vec![0; 1 << 20]);
    sandbox.write("old", letters(1 << 20));
    sandbox.ok("huff a && huff -dc a.huf 1<> old && huff -dc a.huf >> appended");
    sandbox.ok("cmp a old && cmp a appended");
}

/// The capacities of the pipes on both sides of a filter, once `input` has gone through it.
fn pipe_sizes_after(input: &[u8]) -> [usize; 2] {
    let sandbox = Sandbox::new();
    let (stdin, mut feeder) = io::pipe().unwrap();
    let (mut drain, stdout) = io::pipe().unwrap();
    let watched_stdin = stdin.try_clone().unwrap();
    let huff = sandbox.shell("huff -1").stdin(stdin).stdout(stdout).spawn().unwrap();
    thread::scope(|scope| {
        scope.spawn(move || feeder.write_all(input).unwrap());
        drain.read_to_end(&mut Vec::new()).unwrap();
    });
    Outcome(huff.wait_with_output().unwrap()).succeeds();
    [watched_stdin, drain].map(|pipe| fcntl_getpipe_size(pipe).unwrap())
}

#[test]
fn a_pipe_is_enlarged_only_when_busy_and_not_by_much() {
    let usual = fcntl_getpipe_size(io::pipe().unwrap().0).unwrap();
    assert_eq!(pipe_sizes_after(&letters(1 << 20)), [usual; 2]);
    assert_eq!(pipe_sizes_after(&letters(LARGE)), [usual.max(512 << 10); 2]);
}
