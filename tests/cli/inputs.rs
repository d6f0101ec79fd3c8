//! What can be read: several files, folders, FIFOs, files that change, files that fail.

use std::fs::File;
use std::io::{Read, Write};

use crate::sandbox::{LARGE, Outcome, Sandbox, TEXT, letters};

#[test]
fn one_failure_does_not_stop_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.run("cp a b && huff a gone/missing b").fails(&["huff: gone/missing: cannot open: No such file"]);
    assert_eq!(sandbox.ok("huff -dc a.huf b.huf"), TEXT.repeat(2));
}

#[test]
fn a_directory_needs_r() {
    let sandbox = Sandbox::new();
    sandbox.run("mkdir folder && huff folder").fails(&["folder: is a directory", "-r", "tar"]);
    assert_eq!(sandbox.names(), ["a", "folder"]);
}

#[test]
fn r_skips_symlinks_special_files_and_the_wrong_suffix() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir -p top/deep outside && cp a top/one && cp a top/deep/two && cp a outside/three
        huff -o top/old.huf a && mkfifo top/fifo && ln -s ../a top/link && ln -s ../outside top/door");
    let files = || sandbox.text("find top outside -type f | LC_ALL=C sort").replace('\n', " ");

    sandbox.ok("huff -r --rm top");
    assert_eq!(files(), "outside/three top/deep/two.huf top/old.huf top/one.huf ");
    sandbox.ok("cp a top/plain && huff test -r top && huff -dr --rm top");
    assert_eq!(files(), "outside/three top/deep/two top/old top/one top/plain ");
    assert_eq!(sandbox.read("top/deep/two"), TEXT);
}

#[test]
fn a_fifo_is_read_with_c_or_o_and_refused_without() {
    let sandbox = Sandbox::new();
    sandbox.run("mkfifo fifo && huff fifo").fails(&["fifo: is not a regular file", "-o", "-c"]);
    assert_eq!(sandbox.ok("cat a > fifo & huff -c fifo | huff -d"), TEXT);
    assert_eq!(sandbox.ok("cat a > fifo & huff -o out fifo && huff -dc out"), TEXT);
    // What the shell makes of <(cat a).
    assert_eq!(sandbox.ok("cat a | huff -c /dev/fd/3 3<&0 | huff -d"), TEXT);
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_in_proc_is_read_although_it_claims_to_be_empty() {
    let version = std::fs::read("/proc/version").unwrap();
    assert_eq!(Sandbox::new().ok("huff -c /proc/version | huff -d"), version);
}

/// Compresses a file and lets `change` at it while huff, far from the end, waits for its reader.
/// Returns what the archive holds.
fn compress_while(original: &[u8], change: impl FnOnce(File)) -> Vec<u8> {
    let sandbox = Sandbox::with(original);
    let mut huff = sandbox.shell("huff -T1 -c a").spawn().unwrap();
    let mut first_byte = [0];
    huff.stdout.as_mut().unwrap().read_exact(&mut first_byte).unwrap();
    change(File::options().append(true).open(sandbox.path("a")).unwrap());
    let rest = Outcome(huff.wait_with_output().unwrap()).succeeds();
    sandbox.write("a.huf", [&first_byte[..], &rest].concat());
    sandbox.ok("huff -dc a.huf")
}

#[test]
fn a_file_that_grows_or_shrinks_is_read_to_its_new_end() {
    let original = letters(2 * LARGE);
    assert!(
        compress_while(&original, |mut file| file.write_all(TEXT).unwrap()) == [&original, TEXT].concat()
    );
    let shorter = original.len() - 100_000;
    assert!(compress_while(&original, |file| file.set_len(shorter as u64).unwrap()) == original[..shorter]);
}

#[test]
fn a_read_error_is_not_an_empty_input() {
    let sandbox = Sandbox::new();
    sandbox.run("huff -o out 0>> a").fails(&["huff: stdin: cannot read"]);
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_read_error_midway_leaves_no_end_marker() {
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixStream;

    let sandbox = Sandbox::new();
    let (mut ours, mut theirs) = UnixStream::pair().unwrap();
    // Closing a socket that has unread data resets the connection.
    theirs.write_all(b"never read").unwrap();
    let huff = sandbox.shell("huff > out.huf").stdin(OwnedFd::from(theirs)).spawn().unwrap();
    ours.write_all(&letters(LARGE)).unwrap();
    drop(ours);
    Outcome(huff.wait_with_output().unwrap()).fails(&["huff: stdin: cannot read: Connection reset"]);
    assert!(sandbox.metadata("out.huf").len() > 0);
    sandbox.run("huff test out.huf").fails(&["out.huf"]);
}

#[test]
fn over_4_gib_works_in_128_mib_of_memory() {
    let sandbox = Sandbox::new();
    let zeros = (4 << 30) + 5;
    sandbox.write_sparse("big", zeros, TEXT);
    sandbox.ok("ulimit -d 131072 && huff -1 -T2 big && huff test -T2 big.huf");
    assert!(sandbox.text("huff list big.huf").contains(&format!(" {} ", zeros + TEXT.len() as u64)));
    assert_eq!(sandbox.ok(&format!("huff -d --range {zeros}: big.huf")), TEXT);
}
