//! Nothing old is given up before the disk has what takes its place.

use std::ffi::c_long;
use std::os::unix::process::ExitStatusExt;

use libc::{EIO, ENOSYS, SYS_fsync, SYS_syncfs};

use crate::faults::{self, Fault};
use crate::sandbox::{Sandbox, TEXT, letters};

fn both_syncs(fault: Fault) -> [(c_long, Fault); 2] {
    [(SYS_fsync, fault), (SYS_syncfs, fault)]
}

#[test]
fn rm_syncs_a_batch_at_once_and_removes_nothing_before() {
    let sandbox = Sandbox::new();
    sandbox.copies(40);
    let crashed = faults::run(&sandbox, &both_syncs(Fault::Crash), "exec huff --rm f*");
    assert_eq!(crashed.0.status.signal(), Some(libc::SIGSYS));
    assert_eq!(sandbox.names().len(), 1 + 2 * 40);
}

/// On macOS, a `poll` that waits for no event reports nothing.
#[test]
#[cfg(target_arch = "x86_64")]
fn the_size_of_a_batch_does_not_rest_on_poll() {
    let sandbox = Sandbox::new();
    sandbox.copies(40);
    let silent_poll = (libc::SYS_poll, Fault::Error(0));
    let crashed = faults::run(&sandbox, &[silent_poll, (SYS_fsync, Fault::Crash)], "exec huff --rm f*");
    assert_eq!(crashed.0.status.signal(), Some(libc::SIGSYS));
    assert_eq!(sandbox.names().len(), 1 + 2 * 40);
}

#[test]
fn a_failed_sync_keeps_every_source() {
    for count in [1, 40] {
        let sandbox = Sandbox::new();
        sandbox.copies(count);
        faults::run(&sandbox, &both_syncs(Fault::Error(EIO)), "huff --rm f*").fails(&[
            "f00: not removed",
            "output is written",
            "f00.huf: cannot sync",
        ]);
        assert_eq!(sandbox.names().len(), 1 + 2 * count);
    }
}

#[test]
fn only_rm_and_synchronous_wait_for_the_disk() {
    let sandbox = Sandbox::new();
    let broken_disk = both_syncs(Fault::Error(EIO));
    faults::run(&sandbox, &broken_disk, "huff a && huff -f a").succeeds();
    faults::run(&sandbox, &broken_disk, "huff --synchronous -o b a")
        .fails(&["b: cannot sync", "Input/output error"]);
}

#[test]
fn a_file_is_synced_before_it_replaces_another() {
    for line in ["huff -f --rm f??", "huff -f --synchronous f??", "huff -f --rm -o f00.huf f00"] {
        for (fault, count) in [(Fault::Error(EIO), 1), (Fault::Error(EIO), 40), (Fault::Crash, 40)] {
            let sandbox = Sandbox::new();
            sandbox.copies(count);
            sandbox.ok("for file in f??; do echo OLD > $file.huf; done");
            let outcome = faults::run(&sandbox, &both_syncs(fault), line);
            assert_eq!(sandbox.text("cat f??.huf"), "OLD\n".repeat(count), "{line}");
            assert_eq!(sandbox.ok("cat f??"), TEXT.repeat(count), "{line}");
            if let Fault::Error(_) = fault {
                outcome.fails(&["f00.huf: cannot save: Input/output error"]);
                assert_eq!(sandbox.names().len(), 1 + 2 * count, "{line}");
            }
        }
    }
}

#[test]
fn new_names_share_a_sync_even_with_force() {
    for flags in ["-f --rm", "-f --synchronous"] {
        let sandbox = Sandbox::new();
        sandbox.copies(40);
        let crashed = faults::run(&sandbox, &both_syncs(Fault::Crash), &format!("exec huff {flags} f*"));
        assert_eq!(crashed.0.status.signal(), Some(libc::SIGSYS));
        assert_eq!(sandbox.ok("huff -dc f??.huf"), TEXT.repeat(40));
    }
}

#[test]
fn a_folder_that_cannot_be_read_is_synced_another_way() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir -m 300 drop");
    faults::run(&sandbox, &[(SYS_syncfs, Fault::Error(ENOSYS))], "huff --rm -o drop/first a").fails(&[
        "a: not removed",
        "output is written",
        "drop/first: cannot sync",
    ]);
    faults::run(&sandbox, &[], "huff --rm -o drop/second a").succeeds();
    assert_eq!(sandbox.names(), ["drop"]);
    assert_eq!(sandbox.ok("chmod 700 drop && huff -dc drop/first drop/second"), TEXT.repeat(2));
}

#[test]
fn a_source_never_goes_on_the_word_of_syncfs() {
    for line in ["huff --rm f*", "huff --rm --output-dir new/folder f*"] {
        let sandbox = Sandbox::new();
        sandbox.copies(40);
        faults::run(&sandbox, &[(SYS_fsync, Fault::Error(EIO))], line)
            .fails(&["f00: not removed", "f39: not removed"]);
        assert_eq!(sandbox.ok("cat f??"), TEXT.repeat(40), "{line}");
    }
}

#[test]
fn a_failure_of_syncfs_alone_is_another_programs() {
    let sandbox = Sandbox::new();
    sandbox.copies(40);
    faults::run(&sandbox, &[(SYS_syncfs, Fault::Error(EIO))], "huff --rm f*").succeeds();
    assert_eq!(sandbox.names().len(), 1 + 40);
}

#[test]
fn a_folder_that_fails_once_keeps_the_sources_of_all_its_files() {
    let sandbox = Sandbox::new();
    if !sandbox.can("strace true") {
        return;
    }
    sandbox.copies(40);
    let first_sync_of_the_folder_fails = r#"strace -o trace -P "$PWD" -e inject=fsync:error=EIO:when=1"#;
    sandbox.run(&format!("{first_sync_of_the_folder_fails} huff --rm f*")).fails(&[
        "f00: not removed",
        "f39: not removed",
        "Input/output error",
    ]);
    assert_eq!(sandbox.ok("cat f??"), TEXT.repeat(40));
}

#[test]
fn a_folder_that_cannot_be_read_does_not_rest_on_syncfs_either() {
    let sandbox = Sandbox::new();
    if !sandbox.can("strace true") {
        return;
    }
    // The first sync is that of the output's data.
    let line =
        "mkdir -m 300 drop && strace -o trace -e inject=fsync:error=EIO:when=2 huff --rm -o drop/out a";
    faults::run(&sandbox, &[], line).fails(&["a: not removed", "Input/output error"]);
    assert_eq!(sandbox.ok("chmod 700 drop && cat a"), TEXT);
}

/// On Linux both the full sync and the plain one are `fsync`, so every other call is refused.
#[test]
fn a_file_system_that_refuses_a_full_sync_gets_a_plain_one() {
    let sandbox = Sandbox::new();
    if !sandbox.can("strace true") {
        return;
    }
    sandbox.ok("touch a.huf && strace -o trace -e inject=fsync:error=EOPNOTSUPP:when=1+2 huff -f --rm a");
    assert_eq!(sandbox.names(), ["a.huf", "trace"]);
}

/// A container's own file system, on a thin disk that has run out of room. `fstrim` takes away the room of the free
/// blocks but not that of the journal, so only new data is lost, and `syncfs` on the overlay does not tell.
#[test]
fn an_overlay_whose_disk_fails_loses_nothing() {
    const MOUNT_OVERLAY: &str = "
        mkdir -p store disk overlay
        mount -t tmpfs -o size=32m tmpfs store
        mkfs.ext4 -q store/image 24m > /dev/null
        fallocate -l 24m store/image
        mount -o loop store/image disk
        fstrim disk
        mkdir disk/lower disk/upper disk/work
        mount -t overlay -o lowerdir=disk/lower,upperdir=disk/upper,workdir=disk/work overlay overlay";
    // An output may still find room. Mounting the disk anew shows what it really holds.
    const FILL_THE_STORE_AND_COMPRESS: &str = "
        cp f?? overlay
        sync -f disk
        cat /dev/zero > store/filler 2> /dev/null || true
        huff --rm overlay/f?? || echo status $?
        umount overlay disk
        rm store/filler
        mount -o loop store/image disk
        for name in f??; do
            cmp -s $name disk/upper/$name || huff -dc disk/upper/$name.huf | cmp -s $name || echo lost $name
        done";
    // The mounts end with their namespace, and the loop device with them.
    let in_namespace = |script: &str| format!("unshare --mount sh -ec '{script}'");

    let sandbox = Sandbox::with(&letters(200_000));
    if !sandbox.can(&in_namespace(MOUNT_OVERLAY)) {
        return;
    }
    sandbox.copies(20);
    let outcome = sandbox.run(&in_namespace(&[MOUNT_OVERLAY, FILL_THE_STORE_AND_COMPRESS].concat()));
    assert_eq!(String::from_utf8(outcome.exits(0, &["not removed"])).unwrap(), "status 1\n");
}
