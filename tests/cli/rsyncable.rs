//! `huff --rsyncable`.

use std::io::Read;

use huffpack::{Decoder, Options};

use crate::sandbox::{LARGE, Sandbox, TEXT, letters};

const MIB: usize = 1 << 20;

/// Each frame of `archive`, with its content.
fn frames(mut archive: &[u8]) -> Vec<(&[u8], Vec<u8>)> {
    let mut frames = Vec::new();
    while !archive.is_empty() {
        let (start, mut content) = (archive, Vec::new());
        Decoder::single_frame(&mut archive, Options::new()).unwrap().read_to_end(&mut content).unwrap();
        frames.push((&start[..start.len() - archive.len()], content));
    }
    frames
}

/// Rows of a table, whose few kinds of bytes give a hash little to work with.
fn dump(len: usize) -> Vec<u8> {
    let amounts = letters(len / 8);
    let rows = amounts.chunks(2).enumerate();
    let row =
        |(id, amount): (usize, &[u8])| format!("INSERT INTO t VALUES ({id}, {amount:?});\n").into_bytes();
    rows.flat_map(row).take(len).collect()
}

#[test]
fn frames_hold_1_to_2_mib_whatever_the_data() {
    let len = 7 * MIB;
    for original in
        [dump(len), vec![0; len], vec![0xff; len], TEXT.repeat(len / TEXT.len()), letters(2 * MIB)]
    {
        let sandbox = Sandbox::with(&original);
        for level in [1, 3] {
            let archive = sandbox.ok(&format!("huff -{level}c --rsyncable a"));
            let contents: Vec<_> = frames(&archive).into_iter().map(|(_, content)| content).collect();
            assert!(contents.concat() == original);
            let lens: Vec<_> = contents.iter().map(Vec::len).collect();
            let (&last, others) = lens.split_last().unwrap();
            assert!(others.iter().all(|len| (MIB..=2 * MIB).contains(len)), "{lens:?}");
            assert!((1..=2 * MIB).contains(&last), "{lens:?}");
        }
    }
}

#[test]
fn a_short_input_is_compressed_as_usual() {
    for len in [0, 1, MIB, 2 * MIB - 1] {
        let sandbox = Sandbox::with(&letters(len));
        assert!(sandbox.ok("huff -1c --rsyncable a") == sandbox.ok("huff -1c a"), "{len}");
    }
}

#[test]
fn the_bytes_depend_on_neither_threads_nor_pipes_nor_the_cpu() {
    let sandbox = Sandbox::with(&dump(7 * MIB));
    for level in [1, 3] {
        let huff = format!("huff -{level} --rsyncable");
        sandbox.ok(&format!("{huff} -f -T1 a && {huff} -c -T5 a | cmp - a.huf"));
        sandbox.ok(&format!("dd if=a bs=4099 2> /dev/null | HUFF_SIMD=portable {huff} | cmp - a.huf"));
    }
}

#[test]
fn an_edit_changes_only_the_frames_around_it() {
    let original = dump(LARGE);
    let sandbox = Sandbox::with(&original);
    let archive = sandbox.ok("huff -1c --rsyncable a");
    let before = frames(&archive);
    let cut = before[0].1.len();
    for (removed, inserted, most_changed) in [
        (0..0, 1, 1),
        (3 * MIB..3 * MIB, 333, 1),
        (5 * MIB..5 * MIB + 4001, 0, 1),
        (MIB..MIB, 300_000, 3),
        (cut - 10..cut + 10, 0, 4),
    ] {
        sandbox
            .write("b", [&original[..removed.start], &letters(inserted), &original[removed.end..]].concat());
        let edited = sandbox.ok("huff -1c --rsyncable b");
        let changed = frames(&edited).into_iter().filter(|frame| !before.contains(frame)).count();
        assert!(
            (1..=most_changed).contains(&changed),
            "{changed} frames, for {inserted} bytes at {removed:?}"
        );
    }
}

#[test]
fn counters_do_not_repeat_their_hashes_within_a_frame() {
    let numbers = 1_000_000..2_000_000_u64;
    let lines = numbers.clone().flat_map(|number| format!("{number}\n").into_bytes()).collect();
    for original in [lines, numbers.flat_map(u64::to_le_bytes).collect::<Vec<_>>()] {
        let archive = Sandbox::with(&original).ok("huff -1c --rsyncable a");
        // A hash that repeats would first occur soon after the least length, wherever the frame had started.
        let lens: Vec<_> = frames(&archive).iter().map(|(_, content)| content.len()).collect();
        assert!(lens.iter().filter(|&&len| len > 3 * MIB / 2).count() >= 2, "{lens:?}");
    }
}

#[test]
fn rsync_sends_little_of_an_edited_archive() {
    let sandbox = Sandbox::with(&dump(LARGE));
    if !sandbox.can("rsync --version") {
        return;
    }
    let share_sent = |flags: &str| {
        sandbox.ok(&format!("huff {flags} -fo backup a && (echo new row; cat a) | huff {flags} -fo new"));
        let stats = sandbox.text("rsync -I --no-whole-file --no-human-readable --stats new backup");
        let literal = stats.split("Literal data: ").nth(1).and_then(|rest| rest.split(' ').next()).unwrap();
        sandbox.ok("cmp new backup");
        literal.parse::<f64>().unwrap() / sandbox.metadata("new").len() as f64
    };
    let (with, without) = (share_sent("-1 --rsyncable"), share_sent("-1"));
    assert!(with < 0.2 && without > 0.8, "{with} and {without}");
}
