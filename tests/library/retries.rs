//! `Encoder` and `Decoder` go on after errors that pass, wherever those fall.

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use huffpack::{Decoder, Encoder, Options};

use crate::samples::{self, Rng};
use crate::{MIB, at_level, compress};

const TRANSIENT: [ErrorKind; 3] = [ErrorKind::WouldBlock, ErrorKind::TimedOut, ErrorKind::Interrupted];

/// Fails once at each of some offsets, and every other time that it is flushed.
struct Stalling<T> {
    inner: T,
    kind: ErrorKind,
    offset: usize,
    /// The next is last.
    stalls: Vec<usize>,
    has_refused_flush: bool,
}

impl<T> Stalling<T> {
    fn new(inner: T, kind: ErrorKind, stalls: impl IntoIterator<Item = usize>) -> Self {
        let mut stalls = Vec::from_iter(stalls);
        stalls.sort_by(|a, b| b.cmp(a));
        Self { inner, kind, offset: 0, stalls, has_refused_flush: false }
    }

    /// How many of `len` bytes may pass now.
    fn admit(&mut self, len: usize) -> io::Result<usize> {
        if self.stalls.pop_if(|stall| *stall == self.offset).is_some() {
            return Err(self.kind.into());
        }
        Ok(self.stalls.last().map_or(len, |stall| len.min(stall - self.offset)))
    }
}

impl<R: Read> Read for Stalling<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.admit(buffer.len())?;
        let read = self.inner.read(&mut buffer[..len])?;
        self.offset += read;
        Ok(read)
    }
}

impl<S: Seek> Seek for Stalling<S> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

impl Write for Stalling<Vec<u8>> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.admit(bytes.len())?;
        self.inner.extend(&bytes[..len]);
        self.offset += len;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.has_refused_flush = !self.has_refused_flush;
        if self.has_refused_flush { Err(self.kind.into()) } else { Ok(()) }
    }
}

/// Calls until it succeeds, and expects no error but `kind`.
fn retry<T>(kind: ErrorKind, mut call: impl FnMut() -> io::Result<T>) -> T {
    for _ in 0..10_000 {
        match call() {
            Ok(value) => return value,
            Err(error) => assert_eq!(error.kind(), kind),
        }
    }
    panic!("{kind} is repeated for ever");
}

/// Writes each message and flushes it.
fn encode(messages: &[&[u8]], output: Stalling<Vec<u8>>, options: Options) -> Vec<u8> {
    let kind = output.kind;
    let mut encoder = Encoder::new(output, options).unwrap();
    for mut rest in messages.iter().copied() {
        while !rest.is_empty() {
            rest = &rest[retry(kind, || encoder.write(rest))..];
        }
        retry(kind, || encoder.flush());
    }
    retry(kind, || encoder.try_finish());
    assert_eq!(encoder.total_out(), encoder.get_ref().inner.len() as u64);
    encoder.finish().unwrap().inner
}

fn decode(mut decoder: Decoder<Stalling<&[u8]>>) -> Vec<u8> {
    let mut output = Vec::new();
    retry(decoder.get_ref().kind, || decoder.read_to_end(&mut output));
    output
}

#[test]
fn an_encoder_resumes_at_every_byte() {
    let text = samples::prose(600);
    let messages = [&text[..400], &text[400..]];
    for kind in TRANSIENT {
        let with_stalls = |stalls| encode(&messages, Stalling::new(Vec::new(), kind, stalls), Options::new());
        let expected = with_stalls(0..0);
        assert_eq!(crate::decompress(&expected).unwrap(), text);
        for offset in 0..expected.len() {
            assert_eq!(with_stalls(offset..offset + 1), expected, "{kind} at {offset}");
        }
        assert_eq!(with_stalls(0..expected.len()), expected);
    }
}

#[test]
fn a_decoder_resumes_at_every_byte() {
    let text = samples::prose(600);
    let first = compress(&text[..400], 1);
    let packed = [&first[..], &[0; 3], &compress(&[], 1), &compress(&text[400..], 3)].concat();
    for kind in TRANSIENT {
        let each_alone = (0..=packed.len()).map(|offset| offset..offset + 1);
        for stalls in each_alone.chain(std::iter::once(0..packed.len() + 1)) {
            let input = || Stalling::new(&packed[..], kind, stalls.clone());
            assert_eq!(decode(Decoder::new(input(), Options::new()).unwrap()), text, "{kind} at {stalls:?}");
            assert_eq!(decode(Decoder::single_frame(input(), Options::new()).unwrap()), text[..400]);
        }
    }
}

#[test]
fn both_resume_in_the_middle_of_a_batch() {
    let input = samples::log(MIB).repeat(30);
    let options = at_level(2).threads(2);
    let packed = compress(&input, 2);
    let mut rng = Rng(1);
    let stalls: Vec<_> = (0..40).map(|_| rng.below(packed.len())).collect();
    let kind = ErrorKind::WouldBlock;
    assert!(encode(&[&input], Stalling::new(Vec::new(), kind, stalls.clone()), options) == packed);
    assert!(decode(Decoder::new(Stalling::new(&packed[..], kind, stalls), options).unwrap()) == input);
}

#[test]
fn a_seek_that_times_out_can_be_made_again() {
    let input = samples::genome(2 * MIB);
    let stalling = Stalling::new(Cursor::new(compress(&input, 1)), ErrorKind::TimedOut, [10]);
    let mut decoder = Decoder::new(stalling, Options::new()).unwrap();
    assert_eq!(decoder.seek(SeekFrom::End(-5)).unwrap_err().kind(), ErrorKind::TimedOut);
    // No read can succeed now, so its error must not invite another.
    assert_eq!(decoder.read(&mut [0]).unwrap_err().kind(), ErrorKind::Other);
    decoder.seek(SeekFrom::End(-5)).unwrap();
    assert_eq!(io::read_to_string(decoder).unwrap().as_bytes(), &input[input.len() - 5..]);
}
