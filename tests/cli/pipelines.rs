//! huff among other programs.

use std::io::{self, Read, Write};
use std::time::Duration;
use std::{iter, thread};

use rustix::io::ioctl_fionbio;

use crate::sandbox::{LARGE, Outcome, Sandbox, TEXT, letters};

#[test]
fn frames_concatenate() {
    let sandbox = Sandbox::new();
    sandbox.write("b", "second");
    assert_eq!(sandbox.ok("huff -c a b | huff -d"), [TEXT, b"second"].concat());
    assert_eq!(sandbox.ok("huff a && huff -c b >> a.huf && huff -dc a.huf"), [TEXT, b"second"].concat());
}

#[test]
fn tar_packs_and_unpacks_through_huff() {
    for program in ["huff", "'huff -9'", "'huff --rsyncable'", "'huff --flush-timeout 50'"] {
        let sandbox = Sandbox::with(&letters(300_000));
        sandbox.ok(&format!("tar -I {program} -cf t.huf a && huff test t.huf"));
        sandbox.ok(&format!("mkdir out && tar -I {program} -xf t.huf -C out"));
        assert!(sandbox.read("out/a") == sandbox.read("a"));
    }
}

#[test]
fn tar_may_stop_reading_early() {
    let sandbox = Sandbox::new();
    sandbox.write("large", letters(LARGE));
    assert_eq!(sandbox.ok("tar -I huff -cf t.huf a large && tar -I huff --occurrence -xOf t.huf a"), TEXT);
}

#[test]
fn sort_spills_through_huff() {
    let letters = letters(200_000);
    let mut lines: Vec<_> = letters.chunks(20).map(|line| [line, b"\n"].concat()).collect();
    let sandbox = Sandbox::with(&lines.concat());
    lines.sort();
    let sort = |program: &str| format!("LC_ALL=C sort -S 64K -T . --compress-program={program} a");
    assert!(sandbox.ok(&sort("huff")) == lines.concat());
    assert!(!sandbox.run(&sort("false")).0.status.success(), "sort did not need to spill");
}

#[test]
fn pipes_in_non_blocking_mode_lose_nothing() {
    let original = letters(LARGE);
    let sandbox = Sandbox::with(&original);
    let (stdin, mut feeder) = io::pipe().unwrap();
    let (mut drain, stdout) = io::pipe().unwrap();
    ioctl_fionbio(&stdin, true).unwrap();
    ioctl_fionbio(&stdout, true).unwrap();
    let huff = sandbox.shell("huff").stdin(stdin).stdout(stdout).spawn().unwrap();
    thread::spawn(move || feeder.write_all(&original));
    let mut archive = Vec::new();
    drain.read_to_end(&mut archive).unwrap();
    Outcome(huff.wait_with_output().unwrap()).succeeds();
    assert!(archive == sandbox.ok("huff -c a"));
}

#[test]
fn whatever_is_printed_waits_for_a_full_pipe_in_non_blocking_mode() {
    let sandbox = Sandbox::new();
    sandbox.ok("huff a");
    let arguments =
        ["list --json a.huf", "explain a", "man", "completions bash", "--help", "-t gone.huf", "-Q"];
    let lines = arguments.map(|arguments| format!("huff {arguments} 2>&1"));
    let blocked = lines.each_ref().map(|line| {
        let (drain, mut stdout) = io::pipe().unwrap();
        ioctl_fionbio(&stdout, true).unwrap();
        let filler_len: usize = iter::from_fn(|| stdout.write(&[0; 512]).ok()).sum();
        (sandbox.shell(line).stdout(stdout).spawn().unwrap(), drain, filler_len)
    });
    // Time for each to come to its first write.
    thread::sleep(Duration::from_millis(500));
    for (line, (mut huff, mut drain, filler_len)) in lines.iter().zip(blocked) {
        let mut printed = Vec::new();
        drain.read_to_end(&mut printed).unwrap();
        let usual = sandbox.run(line).0;
        assert!(!usual.stdout.is_empty() && printed[filler_len..] == usual.stdout, "{line}");
        assert_eq!(huff.wait().unwrap(), usual.status, "{line}");
    }
}
