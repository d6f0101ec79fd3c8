//! Makes system calls fail as they do on other systems, by a seccomp filter on the child alone.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_long, c_ulong};
use std::io;
use std::os::unix::process::CommandExt;
use std::process::Command;

use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_K, BPF_LD, BPF_RET, BPF_W, sock_filter, sock_fprog};

use crate::sandbox::{Outcome, Sandbox};

const CAP_DAC_OVERRIDE: c_ulong = 1;
const CAP_DAC_READ_SEARCH: c_ulong = 2;

#[derive(Clone, Copy)]
pub enum Fault {
    Error(c_int),
    /// The process ends on the spot, as in a power cut.
    Crash,
}

/// A shell, about to run `line` with these faults in these system calls. Even root then obeys file modes.
pub fn shell(sandbox: &Sandbox, faults: &[(c_long, Fault)], line: &str) -> Command {
    let mut filter = filter(faults);
    let mut shell = sandbox.shell(&format!("ulimit -c 0; {line}"));
    // SAFETY: `prctl` is a bare system call, which is allowed between fork and exec. The program points
    // into `filter`, which the closure owns.
    unsafe {
        shell.pre_exec(move || {
            // These fail for anyone but root, who alone has them.
            libc::prctl(libc::PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
            libc::prctl(libc::PR_CAPBSET_DROP, CAP_DAC_READ_SEARCH);
            let program = sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
            let [off, on]: [c_ulong; 2] = [0, 1];
            let is_installed = libc::prctl(libc::PR_SET_NO_NEW_PRIVS, on, off, off, off) == 0
                && libc::prctl(libc::PR_SET_SECCOMP, c_ulong::from(libc::SECCOMP_MODE_FILTER), &program) == 0;
            if is_installed { Ok(()) } else { Err(io::Error::last_os_error()) }
        });
    }
    shell
}

pub fn run(sandbox: &Sandbox, faults: &[(c_long, Fault)], line: &str) -> Outcome {
    Outcome(shell(sandbox, faults, line).output().unwrap())
}

fn filter(faults: &[(c_long, Fault)]) -> Vec<sock_filter> {
    let step = |code: u32, k: u32| sock_filter { code: code as u16, jt: 0, jf: 0, k };
    let load_call_number = step(BPF_LD | BPF_W | BPF_ABS, 0);
    let mut program = vec![load_call_number];
    for &(call, fault) in faults {
        let verdict = match fault {
            Fault::Error(number) => libc::SECCOMP_RET_ERRNO | number as u32,
            Fault::Crash => libc::SECCOMP_RET_KILL_PROCESS,
        };
        let skip_one_unless_it_is_this =
            sock_filter { jf: 1, ..step(BPF_JMP | BPF_JEQ | BPF_K, call as u32) };
        program.push(skip_one_unless_it_is_this);
        program.push(step(BPF_RET | BPF_K, verdict));
    }
    program.push(step(BPF_RET | BPF_K, libc::SECCOMP_RET_ALLOW));
    program
}
