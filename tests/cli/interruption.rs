//! Signals, failed writes and readers that leave.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use crate::running::{Running, wait_for};
use crate::sandbox::{LARGE, Sandbox, TEXT, letters};

#[test]
fn a_signal_removes_the_temporary_file_and_then_kills() {
    let input = letters(LARGE);
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let sandbox = Sandbox::new();
        let mut huff = Running::start(&sandbox, "exec huff -f -o a");
        huff.feed(&input);
        huff.signal(signal);
        assert_eq!(huff.ends_by_itself().0.status.signal(), Some(signal.as_raw()));
        assert_eq!(sandbox.names(), ["a"]);
        assert_eq!(sandbox.read("a"), TEXT);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn so_does_every_other_signal_that_kills() {
    use libc::{SIGCHLD, SIGCONT, SIGKILL, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH, SIGXFSZ};

    let others = [SIGCHLD, SIGCONT, SIGKILL, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH, SIGXFSZ];
    let all = (1..32).chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
    for signal in all.filter(|signal| !others.contains(signal)) {
        let sandbox = Sandbox::new();
        let mut huff = Running::start(&sandbox, "ulimit -c 0; exec huff -o out");
        huff.signal_number(signal);
        assert_eq!(huff.ends_by_itself().0.status.signal(), Some(signal));
        assert_eq!(sandbox.names(), ["a"], "signal {signal}");
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn sandbox_with_preload() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("preload.c", include_str!("preload.c"));
    sandbox.ok("cc -shared -fPIC -ftls-model=initial-exec -o preload.so preload.c -ldl");
    sandbox
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn nothing_allocates_or_frees_under_a_lock_that_the_handler_needs() {
    let sandbox = sandbox_with_preload();
    sandbox.copies(20);
    // The standard library would copy so long a path to the heap.
    let folder = vec!["long".repeat(50); 3].join("/");
    sandbox.ok(&format!("LD_PRELOAD=./preload.so huff -T4 --output-dir {folder} f??"));
    assert_eq!(sandbox.ok(&format!("huff -dc {folder}/*")), TEXT.repeat(20));
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_signal_during_exit_does_not_wait() {
    let outcome = sandbox_with_preload().run("exec env SIGNAL_DURING_EXIT=1 LD_PRELOAD=./preload.so huff a");
    assert_eq!(outcome.0.status.signal(), Some(Signal::TERM.as_raw()));
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let sandbox = Sandbox::new();
    let mut huff = Running::start(&sandbox, "trap '' HUP; exec huff -o out");
    huff.signal(Signal::HUP);
    huff.feed(TEXT);
    huff.finish().succeeds();
    assert_eq!(sandbox.ok("huff -dc out"), TEXT);
}

#[test]
fn sigkill_leaves_nothing_under_the_final_name() {
    let sandbox = Sandbox::new();
    let mut huff = Running::start(&sandbox, "exec huff -T2 -o out");
    huff.feed(&letters(LARGE));
    wait_for(|| (sandbox.metadata(&huff.temporary).len() > 0).then_some(()));
    huff.signal(Signal::KILL);
    assert_eq!(huff.ends_by_itself().0.status.signal(), Some(Signal::KILL.as_raw()));
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_failed_write_leaves_nothing_and_removes_nothing() {
    let sandbox = Sandbox::with(&letters(LARGE));
    sandbox.ok("huff -o b.huf a");
    sandbox.run("ulimit -f 4000; huff --rm a").fails(&["huff: a.huf: cannot write: File too large"]);
    sandbox.run("ulimit -f 4000; huff -d --rm b.huf").fails(&["huff: b: cannot write: File too large"]);
    assert_eq!(sandbox.names(), ["a", "b.huf"]);
}

#[test]
fn a_failure_ends_the_job_while_its_input_is_silent() {
    let sandbox = Sandbox::new();
    let mut huff = Running::start(&sandbox, "ulimit -f 1; exec huff -1 -T2 -o out");
    // One thread fails to write the first block while the other waits for the rest of the second.
    huff.feed(&letters((1 << 20) + 1000));
    huff.ends_by_itself().fails(&["out: cannot write"]);
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn a_closed_pipe_kills_silently_by_sigpipe() {
    let sandbox = Sandbox::with(&letters(LARGE));
    sandbox.ok("huff a");
    for line in ["exec huff -T4 -c a", "exec huff -T4 -dc a.huf"] {
        let mut huff = sandbox.shell(line).spawn().unwrap();
        huff.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        wait_for(|| huff.try_wait().unwrap());
        let outcome = huff.wait_with_output().unwrap();
        assert_eq!(outcome.status.signal(), Some(Signal::PIPE.as_raw()));
        assert_eq!(outcome.stderr, b"");
    }
}
