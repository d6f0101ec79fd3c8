//! Feeds any bytes to the decoder: as they are, and again with their checksums made sound. The reference
//! decoder says what should come out.
#![no_main]

#[path = "../forge/mod.rs"]
mod forge;
#[path = "../reference/mod.rs"]
mod reference;

use std::io::{Cursor, Read, Seek, SeekFrom};
use std::sync::LazyLock;

use forge::{Block, COLUMNS, END_LEN, EXTENDED, HEADER_LEN, HEX, MATCHES, START, UTF16, WIDE};
use huffpack::{Decoder, Error, Options};

/// Several chunks, but few enough bytes for thousands of runs a second.
const MAX_LEN: usize = 80_000;

/// A frame with a block so large that the decoder starts a thread for what follows.
static THREAD_STARTER: LazyLock<Vec<u8>> =
    LazyLock::new(|| huffpack::compress(&[0; STARTER_LEN], Options::new()).unwrap());
const STARTER_LEN: usize = 1 << 20;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    as_it_is(file);
    resealed(file);
});

fn as_it_is(file: &[u8]) {
    let options = Options::new().max_output(MAX_LEN as u64);
    let outcome = huffpack::decompress(file, options);
    if matches!(outcome, Err(Error::Limit { .. })) {
        return;
    }
    assert_eq!(outcome.as_ref().ok(), reference::decode(file).ok().map(|decoded| decoded.content).as_ref());

    let mut decoder = Decoder::new(Cursor::new(file), options).unwrap();
    let mut tail = Vec::new();
    let sought = decoder.seek(SeekFrom::End(0)).and_then(|len| decoder.seek(SeekFrom::Start(len / 2)));
    let read = sought.and_then(|_| decoder.read_to_end(&mut tail));
    if let Ok(content) = outcome {
        assert!(read.is_ok() && tail == content[content.len() / 2..]);
    }
}

/// Takes the file for a frame of one block, believes only its kind and original length, and forges the rest.
fn resealed(file: &[u8]) {
    let Some(block) = file.get(START.len()..file.len().saturating_sub(END_LEN)) else { return };
    let Some((header, payload)) = block.split_at_checked(HEADER_LEN) else { return };
    // A kind that is defined stays as it is, and a reserved one becomes defined.
    let transform = 1 + ((header[0] & 0xf) + UTF16 - 1) % UTF16;
    let flags = if matches!(transform, MATCHES | COLUMNS) { WIDE | EXTENDED } else { WIDE };
    let kind = header[0] & flags | transform;
    // A long block takes a second. The choice is by a hash, so that the mutants of one are seldom long too.
    let allows_long = kind & !WIDE == EXTENDED | MATCHES || matches!(transform, HEX | UTF16);
    let may_be_long = allows_long && reference::crc32(block).is_multiple_of(256);
    let len = forge::length_at(header, 1);
    let len = if may_be_long { len } else { len % MAX_LEN };
    if payload.is_empty() || payload.len() > len {
        return;
    }
    let expected = reference::decode_payload(kind, len, payload).ok();
    let content = expected.clone().unwrap_or_else(|| vec![0; len]);
    let frame = forge::frame(&[Block { kind, payload, content: &content }]);

    // The header's own checksum is free, so it chooses the path.
    let (input, skipped, copies) = match header[7] % 8 {
        0 => ([&THREAD_STARTER[..], &frame, &frame, &frame].concat(), STARTER_LEN, 3),
        _ => (frame, 0, 1),
    };
    match huffpack::decompress(&input, Options::new().threads(2)) {
        Ok(output) => assert!(expected.is_some() && output[skipped..] == content.repeat(copies)),
        Err(error) => assert!(expected.is_none() && !error.to_string().contains("checksum"), "{error}"),
    }
}
