//! Texts that ask the most of the search for templates. In worse than linear time, they would not finish.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::samples::{self, text};
use crate::{MIB, checked_size};

/// The limit is hundreds of times what the work takes, so only a hang can reach it.
#[track_caller]
fn assert_comes_back(input: Vec<u8>, levels: &'static [u8]) {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        for &level in levels {
            checked_size(&input, level);
        }
        sender.send(())
    });
    match receiver.recv_timeout(Duration::from_secs(120)) {
        Ok(()) => {}
        Err(RecvTimeoutError::Timeout) => panic!("it did not finish"),
        Err(RecvTimeoutError::Disconnected) => panic!("it did not come back"),
    }
}

/// `filler` again and again, with enough of a table where the samples fall for a cut to be chosen.
fn among_rows(filler: &[u8]) -> Vec<u8> {
    let mut input: Vec<u8> = filler.iter().copied().cycle().take(2 * MIB).collect();
    let rows = text::commas(30_000);
    for start in (0..input.len()).step_by(128 << 10) {
        input[start..][..rows.len()].copy_from_slice(&rows);
    }
    input
}

#[test]
fn nothing_but_commas() {
    assert_comes_back(vec![b','; 32_000_000], &[3]);
    assert_comes_back(among_rows(b","), &[3, 6]);
}

#[test]
fn empty_rows_and_empty_values() {
    assert_comes_back(among_rows(b"\n"), &[3, 6]);
    assert_comes_back([&[b','; 1000][..], b"\n"].concat().repeat(2000), &[3, 6]);
}

#[test]
fn one_endless_line() {
    let line = text::sales(4 * MIB, |_, sale| sale.join(",") + ",");
    assert_comes_back(among_rows(&line[..100_000]), &[3]);
    assert_comes_back(line, &[3]);
    assert_comes_back(among_rows(b"1234567"), &[3, 6]);
}

#[test]
fn a_new_template_on_every_line() {
    let mut line = 0;
    let log = samples::generate(2 * MIB, 1, |rng, bytes| {
        line += 1;
        bytes.extend(format!("{line} 12:{:02} ", rng.below(60)).bytes());
        bytes.extend((0..12).map(|_| b"0123abcdefgh-./:"[rng.below(16)]));
        bytes.push(b'\n');
    });
    assert_comes_back(log, &[3, 6]);
}

#[test]
fn quotes_that_are_never_closed() {
    assert_comes_back(among_rows(b"\"\n"), &[3]);
    assert_comes_back(text::sales(2 * MIB, |_, sale| format!("\"{}\n", sale.join(","))), &[3]);
    assert_comes_back([&b"\""[..], &text::commas(2 * MIB)].concat(), &[3]);
}
