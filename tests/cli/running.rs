//! A `huff` caught in the middle of its work.

#![allow(unsafe_code)]

use std::io::Write;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::sandbox::{Outcome, Sandbox};

pub struct Running {
    child: Option<Child>,
    /// The name of its temporary file.
    pub temporary: String,
}

impl Running {
    /// Starts `line`, which must `exec` huff, and waits for its temporary file. Its stdin is a pipe that
    /// stays open, so a huff that reads it cannot finish early.
    pub fn start(sandbox: &Sandbox, line: &str) -> Self {
        Self::spawn(sandbox, sandbox.shell(line))
    }

    pub fn spawn(sandbox: &Sandbox, shell: Command) -> Self {
        let mut running = Self::filter(shell);
        running.temporary = wait_for(|| sandbox.names().into_iter().find(|name| name.starts_with(".huff-")));
        running
    }

    /// Starts a huff that writes to stdout, and so has no temporary file to wait for.
    pub fn filter(mut shell: Command) -> Self {
        // SAFETY: `signal` is async-signal-safe, as everything between fork and exec must be.
        unsafe {
            // Tests that run in the background or under nohup inherit these as ignored.
            shell.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                libc::signal(libc::SIGHUP, libc::SIG_DFL);
                libc::signal(libc::SIGQUIT, libc::SIG_DFL);
                Ok(())
            });
        }
        let child = Some(shell.stdin(Stdio::piped()).spawn().unwrap());
        Self { child, temporary: String::new() }
    }

    /// Sends input, as far as huff will take it.
    pub fn feed(&mut self, bytes: &[u8]) {
        let _ = self.child().stdin.as_mut().unwrap().write_all(bytes);
    }

    pub fn signal(&mut self, signal: Signal) {
        kill_process(Pid::from_child(self.child()), signal).unwrap();
    }

    pub fn has_ended(&mut self) -> bool {
        self.child().try_wait().unwrap().is_some()
    }

    /// Waits for it to end while its stdin is still open.
    pub fn ends_by_itself(mut self) -> Outcome {
        wait_for(|| self.has_ended().then_some(()));
        self.finish()
    }

    /// Closes its stdin and waits for it to end.
    pub fn finish(mut self) -> Outcome {
        Outcome(self.child.take().unwrap().wait_with_output().unwrap())
    }

    /// Sends a signal that has no name.
    #[cfg(target_os = "linux")]
    pub fn signal_number(&mut self, signal: i32) {
        // SAFETY: `kill` takes no pointers.
        assert_eq!(unsafe { libc::kill(self.child().id() as i32, signal) }, 0);
    }

    /// The most memory that it has had so far.
    #[cfg(target_os = "linux")]
    pub fn peak_bytes(&mut self) -> usize {
        self.status_number("VmHWM:") * 1024
    }

    /// How often its first thread has gone to sleep, and how many clock ticks all have run for.
    #[cfg(target_os = "linux")]
    pub fn activity(&mut self) -> (usize, usize) {
        let stat = self.proc_file("stat");
        let user_and_system = stat.split(' ').skip(13).take(2);
        let ticks = user_and_system.map(|ticks| ticks.parse::<usize>().unwrap()).sum();
        (self.status_number("voluntary_ctxt_switches:"), ticks)
    }

    #[cfg(target_os = "linux")]
    fn status_number(&mut self, label: &str) -> usize {
        let status = self.proc_file("status");
        status.split_whitespace().skip_while(|&word| word != label).nth(1).unwrap().parse().unwrap()
    }

    #[cfg(target_os = "linux")]
    fn proc_file(&mut self, name: &str) -> String {
        std::fs::read_to_string(format!("/proc/{}/{name}", self.child().id())).unwrap()
    }

    fn child(&mut self) -> &mut Child {
        self.child.as_mut().unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.take() {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}

/// Polls until there is a result. The deadline only turns a hang into a failure.
#[track_caller]
pub fn wait_for<T>(mut probe: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(120);
    loop {
        if let Some(result) = probe() {
            return result;
        }
        assert!(Instant::now() < deadline, "gave up waiting");
        thread::sleep(Duration::from_millis(2));
    }
}
