//! `Decoder` as a `Seek`.

use std::io::{Cursor, ErrorKind, Read, Seek, SeekFrom};

use huffpack::{Decoder, Error, Options};

use crate::samples::{self, Rng};
use crate::{MIB, compress};

fn read_up_to(reader: &mut impl Read, len: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.take(len as u64).read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn it_seeks_as_a_cursor_over_the_content_would() {
    let parts = [samples::log(MIB + 7).repeat(35), Vec::new(), samples::prose(999), samples::noise(2 * MIB)];
    // The frames need not start at the start of the input.
    let frames = parts.each_ref().map(|part| compress(part, 2)).join(&[0; 3][..]);
    let mut input = Cursor::new([b"prefix", &frames[..]].concat());
    input.set_position(6);
    let mut decoder = Decoder::new(input, Options::new()).unwrap();
    let mut model = Cursor::new(parts.concat());

    let mut rng = Rng(1);
    let len = model.get_ref().len();
    for step in 0..300 {
        // The first read is long enough to be decoded in batches.
        let count = if step == 0 { 25 * MIB + 5 } else { rng.skewed(3 * MIB) };
        assert!(read_up_to(&mut decoder, count) == read_up_to(&mut model, count), "step {step}");
        let to = match rng.below(5) {
            0 => SeekFrom::Start(rng.below(len + MIB) as u64),
            1 => SeekFrom::Start((rng.below(36) * MIB) as u64),
            2 => SeekFrom::End(5 - rng.skewed(2 * len) as i64),
            3 => SeekFrom::Current(rng.skewed(len) as i64),
            _ => SeekFrom::Current(-(rng.skewed(len) as i64)),
        };
        assert_eq!(decoder.seek(to).ok(), model.seek(to).ok(), "step {step}");
        assert_eq!(decoder.stream_position().unwrap(), model.position(), "step {step}");
    }
}

#[test]
fn it_passes_a_damaged_block_undecoded_and_recovers_from_one() {
    let input = samples::genome(3 * MIB);
    let mut packed = compress(&input, 1);
    packed[1000] ^= 1;
    let mut decoder = Decoder::new(Cursor::new(packed), Options::new()).unwrap();
    assert_eq!(decoder.read(&mut [0]).unwrap_err().kind(), ErrorKind::InvalidData);
    decoder.seek(SeekFrom::Start(MIB as u64)).unwrap();
    assert!(read_up_to(&mut decoder, usize::MAX) == input[MIB..]);
}

#[test]
fn a_cut_is_no_end_to_seek_to() {
    let packed = compress(&samples::genome(2 * MIB), 1);
    for len in [3, 10, 1000, packed.len() / 2, packed.len() - 1] {
        let mut decoder = Decoder::new(Cursor::new(&packed[..len]), Options::new()).unwrap();
        let error = Error::from(decoder.seek(SeekFrom::End(0)).unwrap_err());
        assert!(matches!(error, Error::Truncated { offset, .. } if offset == len as u64), "{error}");
        assert!(decoder.read(&mut [0]).is_err());
    }
}
