//! `Encoder` and `Decoder`, with readers and writers that are awkward or fail.

use std::io::{self, ErrorKind, Read, Write};

use huffpack::{Decoder, Encoder, Error, Options};

use crate::samples::{self, Rng};
use crate::{MIB, at_level, compress, decompress};

/// Moves a random number of bytes at a time, and is sometimes interrupted.
struct Erratic<T>(T, Rng);

impl<T> Erratic<T> {
    fn portion(&mut self, len: usize) -> io::Result<usize> {
        if self.1.below(8) == 0 {
            Err(ErrorKind::Interrupted.into())
        } else {
            Ok(len.min(1 + self.1.skewed(MIB)))
        }
    }
}

impl<R: Read> Read for Erratic<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.portion(buffer.len())?;
        self.0.read(&mut buffer[..len])
    }
}

impl<W: Write> Write for Erratic<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.portion(bytes.len())?;
        self.0.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(ErrorKind::ConnectionReset.into())
    }
}

#[test]
fn how_reads_and_writes_are_split_changes_nothing() {
    let input = [samples::f32(3 * MIB), samples::log(MIB).repeat(27)].concat();
    for (seed, level, threads, len) in
        [(1, 1, 1, 0), (2, 1, 1, 2 * MIB), (3, 1, 2, 30 * MIB), (5, 2, 2, 30 * MIB), (4, 4, 3, 9 * MIB - 5)]
    {
        let input = &input[..len];
        let options = at_level(level).threads(threads);
        let mut encoder = Erratic(Encoder::new(Erratic(Vec::new(), Rng(seed)), options).unwrap(), Rng(!seed));
        encoder.write_all(input).unwrap();
        let packed = encoder.0.finish().unwrap().0;
        assert!(packed == compress(input, level), "seed {seed}");

        let decoder = Decoder::new(Erratic(&packed[..], Rng(seed)), options).unwrap();
        let mut output = Vec::new();
        Erratic(decoder, Rng(!seed)).read_to_end(&mut output).unwrap();
        assert!(output == input, "seed {seed}");
    }
}

#[test]
fn after_a_flush_a_reader_gets_everything_without_waiting_for_more() {
    let mut encoder = Encoder::new(Vec::new(), Options::new()).unwrap();
    encoder.write_all(b"question").and_then(|()| encoder.flush()).unwrap();
    let mut received = [0; 8];
    Decoder::new(encoder.get_ref()[..].chain(Broken), Options::new())
        .unwrap()
        .read_exact(&mut received)
        .unwrap();
    assert_eq!(&received, b"question");

    encoder.write_all(b", and more").unwrap();
    assert_eq!(decompress(&encoder.finish().unwrap()).unwrap(), b"question, and more");
}

#[test]
fn an_encoder_that_is_dropped_leaves_no_sound_frame() {
    let mut output = Vec::new();
    let mut encoder = Encoder::new(&mut output, Options::new()).unwrap();
    encoder.write_all(b"half").and_then(|()| encoder.flush()).unwrap();
    drop(encoder);
    assert!(matches!(decompress(&output), Err(Error::Truncated { .. })));
}

#[test]
fn an_encoder_whose_output_failed_never_finishes() {
    let mut room = [0; 1000];
    let mut encoder = Encoder::new(&mut room[..], Options::new().threads(1)).unwrap();
    assert_eq!(encoder.write_all(&samples::noise(2 * MIB)).unwrap_err().kind(), ErrorKind::WriteZero);
    assert!(encoder.write(b"x").is_err() && encoder.flush().is_err());
    assert!(matches!(encoder.finish(), Err(Error::Io(error)) if error.kind() == ErrorKind::WriteZero));
}

#[test]
fn a_decoder_gives_the_sound_blocks_and_then_fails_for_good() {
    let input = samples::log(MIB).repeat(30);
    let packed = compress(&input, 2);
    // So far in, blocks are decoded in batches.
    let middle = packed.len() * 3 / 4;
    let mut damaged = packed.clone();
    damaged[middle] ^= 1;
    let Err(Error::Truncated { position, .. }) = huffpack::decompressed_len(&packed[..middle]) else {
        panic!()
    };
    let sound_len = position as usize;
    assert!((16 * MIB..=24 * MIB).contains(&sound_len));
    let inputs: [(Box<dyn Read>, _); 3] = [
        (Box::new(&damaged[..]), ErrorKind::InvalidData),
        (Box::new(&packed[..middle]), ErrorKind::UnexpectedEof),
        (Box::new(packed[..middle].chain(Broken)), ErrorKind::ConnectionReset),
    ];
    for (source, kind) in inputs {
        let mut decoder = Decoder::new(source, Options::new().threads(2)).unwrap();
        let mut output = Vec::new();
        assert_eq!(decoder.read_to_end(&mut output).unwrap_err().kind(), kind);
        assert!(output == input[..sound_len]);
        assert_eq!(decoder.read(&mut [0]).unwrap_err().kind(), kind);
    }
}

/// Has its bytes to give, and then would wait for ever.
struct Silent<'a>(&'a [u8]);

impl Read for Silent<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        assert!(!self.0.is_empty(), "this read would hang");
        self.0.read(buffer)
    }
}

#[test]
fn a_decoder_never_waits_while_it_has_bytes_to_give() {
    let message = samples::log(1_500_000);
    let mut encoder = Encoder::new(Vec::new(), at_level(2)).unwrap();
    let ends: Vec<usize> = (0..30)
        .map(|_| {
            encoder.write_all(&message).and_then(|()| encoder.flush()).unwrap();
            encoder.get_ref().len()
        })
        .collect();
    // Later messages are decoded in batches. Whole blocks, or part of the next, may have arrived with each.
    for early in [0, 5, 20, 1000] {
        let mut decoder = Decoder::new(Silent(&[]), Options::new().threads(4)).unwrap();
        let mut received = vec![0; message.len()];
        let mut sent = 0;
        for end in ends.iter().map(|end| encoder.get_ref().len().min(end + early)) {
            let unread = decoder.get_ref().0.len();
            decoder.get_mut().0 = &encoder.get_ref()[sent - unread..end];
            sent = end;
            decoder.read_exact(&mut received).unwrap();
            assert!(received == message);
        }
    }
}

#[cfg(unix)]
#[test]
fn long_messages_get_through_a_socket_one_at_a_time() {
    let (near, far) = std::os::unix::net::UnixStream::pair().unwrap();
    far.set_read_timeout(Some(std::time::Duration::from_secs(120))).unwrap();
    let message = samples::log(100_000).repeat(15);
    let mut encoder = Encoder::new(near, at_level(4)).unwrap();
    let mut decoder = Decoder::new(far, Options::new().threads(2)).unwrap();
    let mut received = vec![0; message.len()];
    for _ in 0..20 {
        std::thread::scope(|scope| {
            scope.spawn(|| encoder.write_all(&message).and_then(|()| encoder.flush()).unwrap());
            decoder.read_exact(&mut received).unwrap();
        });
        assert!(received == message);
    }
}

#[test]
fn a_single_frame_leaves_what_follows_it() {
    for content in [Vec::new(), samples::prose(1000), samples::log(MIB).repeat(20)] {
        let frame = compress(&content, 2);
        for trailer in [&b""[..], b"\0\0 text", &compress(b"another frame", 1)] {
            let stream = [&frame, trailer].concat();
            let mut input = io::BufReader::new(&stream[..]);
            let mut decoder = Decoder::single_frame(&mut input, Options::new().threads(2)).unwrap();
            let mut output = Vec::new();
            decoder.read_to_end(&mut output).unwrap();
            assert!(output == content && decoder.read(&mut [0]).unwrap() == 0);
            assert_eq!((decoder.total_in(), decoder.total_out()), (frame.len() as u64, content.len() as u64));
            let mut rest = Vec::new();
            input.read_to_end(&mut rest).unwrap();
            assert_eq!(rest, trailer);
        }
    }
}

#[test]
fn an_error_is_the_same_each_time() {
    let packed = compress(&samples::prose(1000), 1);
    let damaged = [&packed[..100], &[!packed[100]], &packed[101..]].concat();
    let inputs = [&b"plain text"[..], b"\xf7HUF\x02", &packed[..100], &damaged, &compress(&[0; 2000], 1)];
    for input in inputs {
        let options = Options::new().max_output(1500);
        let expected = format!("{:?}", huffpack::decompress(input, options).unwrap_err());
        let mut decoder = Decoder::new(input, options).unwrap();
        for _ in 0..3 {
            assert_eq!(format!("{:?}", Error::from(decoder.read(&mut [0]).unwrap_err())), expected);
        }
    }

    let folder = std::fs::File::open(env!("CARGO_MANIFEST_DIR"));
    if let Ok(folder) = folder {
        let mut decoder = Decoder::new(folder, Options::new()).unwrap();
        let codes = [(); 2].map(|()| decoder.read(&mut [0]).unwrap_err().raw_os_error());
        assert!(codes[0].is_some() && codes[0] == codes[1]);
    }
}

#[test]
fn empty_reads_and_writes_do_nothing() {
    assert_eq!(Decoder::new(Silent(&[]), Options::new()).unwrap().read(&mut []).unwrap(), 0);

    let mut encoder = Encoder::new(Vec::new(), Options::new()).unwrap();
    encoder.write_all(&samples::noise(MIB)).unwrap();
    assert_eq!((encoder.write(&[]).unwrap(), encoder.get_ref().len()), (0, 0));
}

#[test]
fn output_can_be_taken_from_an_encoder_as_it_comes() {
    let mut encoder = Encoder::new(Vec::new(), Options::new()).unwrap();
    encoder.write_all(b"first").and_then(|()| encoder.flush()).unwrap();
    let mut packed = std::mem::take(encoder.get_mut());
    encoder.write_all(b", second").and_then(|()| encoder.try_finish()).unwrap();
    assert_eq!(encoder.write(b"late").unwrap_err().kind(), ErrorKind::InvalidInput);
    let totals = (encoder.total_in(), encoder.total_out());
    packed.extend(encoder.finish().unwrap());
    assert_eq!(decompress(&packed).unwrap(), b"first, second");
    assert_eq!(totals, (13, packed.len() as u64));
}

#[test]
fn the_stream_functions_agree_with_those_for_slices() {
    for (len, level) in [(0, 1), (1000, 3), (5 * MIB + 1, 1), (5 * MIB, 3)] {
        let input = samples::log(len);
        let mut packed = Vec::new();
        let written = huffpack::compress_stream(Erratic(&input[..], Rng(1)), &mut packed, at_level(level));
        assert!(written.unwrap() == packed.len() as u64 && packed == compress(&input, level));

        let mut output = Erratic(Vec::new(), Rng(2));
        let written = huffpack::decompress_stream(Erratic(&packed[..], Rng(3)), &mut output, Options::new());
        assert!(written.unwrap() == len as u64 && output.0 == input);
    }
    let failure = huffpack::compress_stream(Broken, io::sink(), Options::new());
    assert!(matches!(failure, Err(Error::Io(error)) if error.kind() == ErrorKind::ConnectionReset));
}
