//! `huff --flush-timeout`.

use std::io::{self, Read};
use std::os::unix::process::ExitStatusExt;
use std::thread;
use std::time::Duration;

use rustix::process::Signal;

use crate::running::{Running, wait_for};
use crate::sandbox::{LARGE, Sandbox, TEXT, letters};

/// A timeout that no test lives to see.
const NEVER: u32 = 86_400_000;

/// A huff that appends to `log.huf`.
fn start(sandbox: &Sandbox, flags: &str) -> Running {
    sandbox.write("log.huf", "");
    Running::filter(sandbox.shell(&format!("exec huff {flags} >> log.huf")))
}

/// The content of `log.huf`, if that is a whole archive.
fn content(sandbox: &Sandbox) -> Option<Vec<u8>> {
    huffpack::decompress(&sandbox.read("log.huf"), huffpack::Options::new()).ok()
}

fn wait_for_content(sandbox: &Sandbox, expected: &[u8]) {
    wait_for(|| content(sandbox).filter(|content| content == expected));
}

#[test]
fn between_flushes_the_archive_can_be_read_appended_to_or_left_by_a_kill() {
    let sandbox = Sandbox::new();
    let mut huff = start(&sandbox, "--flush-timeout 20");
    huff.feed(b"first\n");
    wait_for_content(&sandbox, b"first\n");
    sandbox.ok("echo second | huff >> log.huf");
    huff.feed(b"third\n");
    wait_for_content(&sandbox, b"first\nsecond\nthird\n");
    huff.signal(Signal::KILL);
    assert_eq!(huff.ends_by_itself().0.status.signal(), Some(Signal::KILL.as_raw()));
    sandbox.ok("huff -t log.huf");
}

#[test]
fn a_steady_trickle_does_not_put_off_the_flush() {
    let sandbox = Sandbox::new();
    let mut huff = start(&sandbox, "--flush-timeout 500");
    let mut sent = 0;
    wait_for(|| {
        huff.feed(b"x");
        sent += 1;
        content(&sandbox)
    });
    huff.finish().succeeds();
    assert_eq!(content(&sandbox), Some(vec![b'x'; sent]));
}

#[test]
fn a_burst_that_ends_with_a_full_job_leaves_a_whole_archive() {
    let burst = letters(3 << 20);
    for threads in [1, 4] {
        let sandbox = Sandbox::new();
        let mut huff = start(&sandbox, &format!("-1 -T{threads} --flush-timeout {NEVER}"));
        huff.feed(&burst);
        wait_for_content(&sandbox, &burst);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_idle_pipe_writes_nothing_and_wakes_nobody() {
    let sandbox = Sandbox::new();
    let mut huff = start(&sandbox, "--flush-timeout 1");
    huff.feed(TEXT);
    wait_for_content(&sandbox, TEXT);
    let archive = sandbox.read("log.huf");
    wait_for(|| {
        let before = huff.activity();
        thread::sleep(Duration::from_millis(500));
        (huff.activity() == before).then_some(())
    });
    huff.finish().succeeds();
    assert_eq!(sandbox.read("log.huf"), archive);
}

#[test]
fn input_that_keeps_up_costs_only_the_framing_of_each_job() {
    const FRAMING_LEN: usize = 18;
    let sandbox = Sandbox::with(&letters(LARGE));
    let usual_len = sandbox.ok("huff -1c a").len();
    let piped = sandbox.ok(&format!("cat a | huff -1 --flush-timeout {NEVER}"));
    assert_eq!(piped.len(), usual_len + FRAMING_LEN * ((LARGE >> 20) - 1));
    assert!(sandbox.ok("huff -1c --flush-timeout 1 a") == piped);
    assert_eq!(sandbox.ok("huff --flush-timeout 1 | huff -d"), b"");
}

#[test]
fn a_signal_to_stop_kills_only_once_the_input_is_written() {
    // More than a pipe holds, so huff has begun to read by the time it is sent.
    let input = letters((2 << 20) + 1000);
    for (signal, threads) in [(Signal::INT, 1), (Signal::TERM, 4), (Signal::HUP, 2)] {
        let sandbox = Sandbox::new();
        let mut huff = start(&sandbox, &format!("-2 -T{threads} --flush-timeout {NEVER}"));
        huff.feed(&input);
        huff.signal(signal);
        // `timeout` sends its signal twice.
        huff.signal(signal);
        assert_eq!(huff.ends_by_itself().0.status.signal(), Some(signal.as_raw()));
        assert!(content(&sandbox).unwrap() == input, "{signal:?}");
    }
}

#[test]
fn a_later_signal_kills_even_if_the_output_is_stuck() {
    let sandbox = Sandbox::with(&letters(LARGE));
    let (mut drain, stdout) = io::pipe().unwrap();
    let mut shell = sandbox.shell("exec huff -c --flush-timeout 10 a");
    shell.stdout(stdout);
    let mut huff = Running::filter(shell);
    drain.read_exact(&mut [0]).unwrap();
    wait_for(|| {
        huff.signal(Signal::TERM);
        huff.has_ended().then_some(())
    });
    assert_eq!(huff.finish().0.status.signal(), Some(Signal::TERM.as_raw()));
}

#[test]
fn a_failed_write_ends_the_run_while_the_input_is_silent() {
    let sandbox = Sandbox::new();
    let line = format!("ulimit -f 1; exec huff -1 -T2 --flush-timeout {NEVER} > log.huf");
    let mut huff = Running::filter(sandbox.shell(&line));
    huff.feed(&letters(1 << 20));
    huff.ends_by_itself().fails(&["stdout: cannot write"]);
}

#[test]
#[cfg(target_os = "linux")]
fn what_was_read_before_the_input_failed_is_written() {
    use std::io::Write;
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixStream;

    let sandbox = Sandbox::new();
    let (mut near, mut far) = UnixStream::pair().unwrap();
    far.write_all(TEXT).unwrap();
    // A socket that is closed with data unread resets the connection.
    near.write_all(b"unread").unwrap();
    drop(far);
    let mut shell = sandbox.shell(&format!("huff --flush-timeout {NEVER} > log.huf"));
    crate::sandbox::Outcome(shell.stdin(OwnedFd::from(near)).output().unwrap())
        .fails(&["stdin: cannot read"]);
    assert_eq!(content(&sandbox).unwrap(), TEXT);
}
