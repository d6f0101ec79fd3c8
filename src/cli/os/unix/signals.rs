//! Ending by a signal, or by an early exit, without leaving a temporary file.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::{mem, ptr};

use crate::cli::os::temporary;

/// The signals that POSIX says end a process, less SIGKILL, which cannot be caught, and SIGXFSZ.
const FATAL: [c_int; 18] = [
    libc::SIGABRT,
    libc::SIGALRM,
    libc::SIGBUS,
    libc::SIGFPE,
    libc::SIGHUP,
    libc::SIGILL,
    libc::SIGINT,
    libc::SIGPIPE,
    libc::SIGPROF,
    libc::SIGQUIT,
    libc::SIGSEGV,
    libc::SIGSYS,
    libc::SIGTERM,
    libc::SIGTRAP,
    libc::SIGUSR1,
    libc::SIGUSR2,
    libc::SIGVTALRM,
    libc::SIGXCPU,
];

/// What a shell adds to a signal's number to make an exit status of it.
const KILLED_BY_SIGNAL: c_int = 128;

/// Has every fatal signal, and `exit`, remove the temporary files first.
pub fn set_up_signals() {
    // SAFETY: `signal` installs no code here, and `clean_up` is a function that lasts as long as the process.
    unsafe {
        // A closed pipe must kill quietly, as tar expects. Rust's start-up code has prevented that.
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        // A file size limit is then an error of `write`, like a full disk.
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        libc::atexit(clean_up);
    }
    FATAL
        .into_iter()
        .chain(also_fatal_here())
        .for_each(|signal| handle_unless_ignored(signal, clean_up_and_die));
}

#[cfg(target_os = "linux")]
fn also_fatal_here() -> impl Iterator<Item = c_int> {
    [libc::SIGIO, libc::SIGPWR, libc::SIGSTKFLT].into_iter().chain(libc::SIGRTMIN()..=libc::SIGRTMAX())
}

#[cfg(not(target_os = "linux"))]
fn also_fatal_here() -> impl Iterator<Item = c_int> {
    std::iter::empty()
}

/// Runs `action` without a signal handler interrupting this thread.
pub fn with_signals_blocked<T>(action: impl FnOnce() -> T) -> T {
    let usual = swap_mask(&all_signals());
    let result = action();
    swap_mask(&usual);
    result
}

fn all_signals() -> libc::sigset_t {
    // SAFETY: all zeros are a valid set, and the pointer is to a live one.
    unsafe {
        let mut signals = mem::zeroed();
        libc::sigfillset(&mut signals);
        signals
    }
}

/// Sets the signals that this thread blocks, and returns those that it blocked before.
fn swap_mask(blocked: &libc::sigset_t) -> libc::sigset_t {
    let mut before = *blocked;
    // SAFETY: both pointers are to live sets.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, blocked, &mut before) };
    before
}

/// A signal that the parent ignores, as nohup does, stays ignored. `handler` must be async-signal-safe.
pub(super) fn handle_unless_ignored(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: all zeros are a valid `sigaction`, the pointers are to a live one or null, and the
    // handler has the signature that is called when SA_SIGINFO is not set.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        if libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction != libc::SIG_IGN {
            action.sa_sigaction = handler as libc::sighandler_t;
            action.sa_mask = all_signals();
            action.sa_flags = libc::SA_ONSTACK | libc::SA_RESTART;
            libc::sigaction(signal, &action, ptr::null_mut());
        }
    }
}

extern "C" fn clean_up() {
    temporary::remove_all();
}

pub(super) extern "C" fn clean_up_and_die(signal: c_int) {
    temporary::remove_all();
    let mut others = all_signals();
    // SAFETY: all these calls are async-signal-safe, and the pointers are to a live set or null.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::sigdelset(&mut others, signal);
        libc::pthread_sigmask(libc::SIG_SETMASK, &others, ptr::null_mut());
        libc::raise(signal);
        // Process 1 of a container survives that.
        libc::_exit(KILLED_BY_SIGNAL + signal);
    }
}
