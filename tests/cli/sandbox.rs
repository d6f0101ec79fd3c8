//! A temporary folder in which to run shell lines, with the `huff` under test first on the PATH.

use std::fs::{self, File, Metadata};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, iter};

use tempfile::TempDir;

pub const TEXT: &[u8] = b"It was the best of codes, it was the shortest of codes.\n";

/// Enough for several blocks, and so for several threads.
pub const LARGE: usize = 12 << 20;

/// Reproducible letters that compress to three quarters at best, and never repeat.
pub fn letters(count: usize) -> Vec<u8> {
    let step = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    iter::successors(Some(1), step).map(|state| b'0' + (state >> 58) as u8).take(count).collect()
}

pub struct Sandbox(TempDir);

impl Sandbox {
    /// A folder that holds one file, `a`, with [`TEXT`] in it.
    pub fn new() -> Self {
        Self::with(TEXT)
    }

    /// A folder that holds one file, `a`.
    pub fn with(content: &[u8]) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.write("a", content);
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// Copies `a` to `f00`, `f01` and so on.
    pub fn copies(&self, count: usize) {
        for index in 0..count {
            fs::copy(self.path("a"), self.path(format!("f{index:02}"))).unwrap();
        }
    }

    /// Makes a file of `zeros` zero bytes, which take no room, and then `tail`.
    pub fn write_sparse(&self, name: &str, zeros: u64, tail: &[u8]) -> File {
        let file = File::create(self.path(name)).unwrap();
        file.write_all_at(tail, zeros).unwrap();
        file
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Inverts the byte in the middle of a file.
    pub fn damage(&self, name: &str) {
        let mut bytes = self.read(name);
        let middle = bytes.len() / 2;
        bytes[middle] ^= 0xff;
        self.write(name, bytes);
    }

    /// Of the name itself, even if it is a symlink.
    pub fn metadata(&self, name: &str) -> Metadata {
        self.path(name).symlink_metadata().unwrap()
    }

    /// Every name in the folder, hidden ones too, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }

    /// A shell, about to run `line`.
    pub fn shell(&self, line: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_huff")).parent().unwrap().to_owned();
        let inherited = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths(iter::once(binaries).chain(env::split_paths(&inherited))).unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(self.0.path()).env("PATH", path).env("TERM", "xterm");
        shell.env_remove("NO_COLOR").env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
        shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        shell
    }

    pub fn run(&self, line: &str) -> Outcome {
        Outcome(self.shell(line).output().unwrap())
    }

    /// Whether this machine has the tools and the rights that `line` needs. If not, says that the test is skipped.
    pub fn can(&self, line: &str) -> bool {
        let Outcome(tried) = self.run(line);
        if !tried.status.success() {
            eprintln!("skipped: {}", String::from_utf8_lossy(&tried.stderr));
        }
        tried.status.success()
    }

    /// Runs a line that must succeed in silence, and returns its stdout.
    #[track_caller]
    pub fn ok(&self, line: &str) -> Vec<u8> {
        self.run(line).succeeds()
    }

    #[track_caller]
    pub fn text(&self, line: &str) -> String {
        String::from_utf8(self.ok(line)).unwrap()
    }
}

#[must_use]
pub struct Outcome(pub Output);

impl Outcome {
    /// Expects status 0 and an empty stderr. Returns stdout.
    #[track_caller]
    pub fn succeeds(self) -> Vec<u8> {
        assert_eq!(String::from_utf8_lossy(&self.0.stderr), "");
        self.exits(0, &[])
    }

    /// Expects status 1 and these words on stderr. Returns stdout.
    #[track_caller]
    pub fn fails(self, words: &[&str]) -> Vec<u8> {
        self.exits(1, words)
    }

    /// Expects status 2, these words on stderr and nothing on stdout.
    #[track_caller]
    pub fn wrong_usage(self, words: &[&str]) {
        assert_eq!(self.exits(2, words), b"");
    }

    #[track_caller]
    pub fn exits(self, status: i32, words: &[&str]) -> Vec<u8> {
        let stderr = String::from_utf8(self.0.stderr).unwrap();
        assert_eq!(self.0.status.code(), Some(status), "{stderr}");
        assert_mentions(&stderr, words);
        self.0.stdout
    }
}

#[track_caller]
pub fn assert_mentions(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "{word:?} is missing from {text:?}");
    }
}
