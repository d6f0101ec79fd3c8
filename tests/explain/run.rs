//! Runs the command, and checks what every run must satisfy.

use std::ffi::OsStr;
use std::io::Write;
use std::process::{Command, Output, Stdio};
use std::thread;

use serde_json::Value;

/// A run of `huff explain` that is yet to start.
pub struct Explain {
    pub command: Command,
    stdin: Vec<u8>,
}

impl Explain {
    pub fn with(args: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_huff"));
        command.arg("explain").args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Self { command, stdin: Vec::new() }
    }

    pub fn and(mut self, args: &[impl AsRef<OsStr>]) -> Self {
        self.command.args(args);
        self
    }

    pub fn stdin(self, bytes: &[u8]) -> Self {
        Self { stdin: bytes.to_vec(), ..self }
    }

    /// The output of a run that succeeds in silence.
    #[track_caller]
    pub fn text(mut self) -> String {
        let output = self.output();
        assert!(output.status.success() && output.stderr.is_empty(), "{:?}: {output:?}", self.command);
        String::from_utf8(output.stdout).unwrap()
    }

    /// The JSON of a run that succeeds, and prints one line on stderr, which has `note` in it.
    #[track_caller]
    pub fn json_with_note(self, note: &str) -> Value {
        let output = self.and(&["--format", "json"]).output();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.success() && message.contains(note) && message.lines().count() == 1,
            "{message}"
        );
        serde_json::from_slice(&output.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.and(&["--format", "json"]).text()).unwrap()
    }

    /// Returns what was printed before the failure.
    #[track_caller]
    pub fn fails(mut self, status: i32, cause: &str) -> String {
        let output = self.output();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(message.contains(cause), "{:?} said: {message}", self.command);
        assert_eq!(output.status.code(), Some(status), "{message}");
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn output(&mut self) -> Output {
        let mut child = self.command.spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        let bytes = &self.stdin;
        thread::scope(|scope| {
            // The write fails where the command has no use for its stdin.
            scope.spawn(move || pipe.write_all(bytes));
            child.wait_with_output().unwrap()
        })
    }
}

/// The codes of a JSON report, as `a=0 b=10`.
pub fn codes(report: &Value) -> String {
    list(report, |symbol| symbol["code"].as_str().unwrap().to_owned())
}

/// The weights of a JSON report, as `a=0.4 b=0.6`.
pub fn weights(report: &Value) -> String {
    list(report, |symbol| symbol["count"].to_string())
}

/// The length of each code of a JSON report.
pub fn lengths(report: &Value) -> Vec<usize> {
    report["symbols"]
        .as_array()
        .unwrap()
        .iter()
        .map(|symbol| symbol["code"].as_str().unwrap().len())
        .collect()
}

fn list(report: &Value, value: impl Fn(&Value) -> String) -> String {
    let entry = |symbol: &Value| match symbol["symbol"].as_str() {
        Some(name) => format!("{name}={}", value(symbol)),
        None => format!("{}={}", char::from(symbol["byte"].as_u64().unwrap() as u8), value(symbol)),
    };
    report["symbols"].as_array().unwrap().iter().map(entry).collect::<Vec<_>>().join(" ")
}

/// `text` in UTF-16, with `to_bytes` for the byte order.
pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}
