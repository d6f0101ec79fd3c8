//! Text with hex ids, digests and UUIDs in it.

use super::{Generator, Rng, generate, text};

pub const KINDS: [(&str, Generator); 3] = [("requests", requests), ("digests", digests), ("uuids", uuids)];

/// The bytes of a row of [`uuids`].
pub const UUID_ROW: usize = 37;

pub fn id(rng: &mut Rng, digits: usize) -> String {
    (0..digits).map(|_| char::from(b"0123456789abcdef"[rng.below(16)])).collect()
}

/// All its 128 bits are random.
pub fn uuid(rng: &mut Rng) -> String {
    [8, 4, 4, 4, 12].map(|digits| id(rng, digits)).join("-")
}

pub fn uuids(len: usize) -> Vec<u8> {
    generate(len, 30, |rng, bytes| bytes.extend((uuid(rng) + "\n").bytes()))
}

/// A service's log. Each line has a new span, a trace that the lines near it share, and one of a few users.
pub fn requests(len: usize) -> Vec<u8> {
    let (mut millis, mut traces) = (1_700_000_000_000, 8);
    generate(len, 31, |rng, bytes| {
        millis += rng.skewed(900) as u64;
        traces += usize::from(rng.below(3) == 0);
        let trace = id(&mut Rng((traces - rng.skewed(8)) as u64), 32);
        let user = uuid(&mut Rng(!(rng.skewed(40) as u64))).to_uppercase();
        let (span, path, took) = (id(rng, 15), text::word(rng.skewed(12)), rng.skewed(3000));
        let line = format!("{millis} INFO trace={trace} span={span} user={user} GET /{path} {took} ms\n");
        bytes.extend(line.bytes());
    })
}

/// As `sha256sum` lists them.
pub fn digests(len: usize) -> Vec<u8> {
    let mut file = 0;
    generate(len, 32, |rng, bytes| {
        file += 1;
        bytes.extend(format!("{}  {}/{file}.jpg\n", id(rng, 64), text::word(file / 50)).bytes());
    })
}

/// Ids of every length and case, among things that nearly are ids, and bytes that look like placeholders.
pub fn jumble(len: usize, seed: u64) -> Vec<u8> {
    const LOOKALIKES: [&[u8]; 9] = [
        b"decade",
        b"deadbeefcafe",
        b"1234567890123",
        b"12345e678",
        b"\xff",
        b"\xff\xff",
        b"\xff\x82",
        b"\xff\x81000000",
        b"\xff\x8f",
    ];
    generate(len, seed, |rng, bytes| {
        // A few seeds give the ids that recur.
        let mut source = Rng(if rng.below(4) == 0 { rng.below(20) as u64 } else { rng.word() });
        let digits = 1 + source.below(70) * [1, 1, 1, 3][source.below(4)];
        let mut id =
            if source.below(4) == 0 { uuid(&mut source) } else { id(&mut source, digits) }.into_bytes();
        let place = rng.below(id.len());
        match rng.below(16) {
            0..4 => id.make_ascii_uppercase(),
            4 => id[place..].make_ascii_uppercase(),
            5 => id[place] = b"-g/:@`G"[rng.below(7)],
            6 => id.truncate(place),
            7 | 8 => id = LOOKALIKES[rng.below(LOOKALIKES.len())].to_vec(),
            _ => {}
        }
        bytes.extend(id);
        bytes.extend(["\n", " ", ", id=", "-", ""][rng.below(5)].bytes());
    })
}
