//! Whole frames from one slice to another, on the caller's thread.

use std::fmt;

use super::decoding::{Decompression, WHOLE, Window};
use super::exclusive::Exclusive;
use super::header::{Chain, END_LEN, HEADER_LEN, START};
use super::reader::{Frames, Reader};
use crate::block;
use crate::error::Error;
use crate::options::Options;
use crate::simd::Tier;

/// Working memory for many small calls, each from one slice into another.
///
/// It uses only the caller's thread. After its first call in each direction it allocates nothing, whatever the
/// data, until it meets a longer message or one of over 128 KiB. The frames are those of [`compress`](crate::compress).
///
/// ```
/// use huffpack::{Context, Options};
///
/// let mut context = Context::new(Options::new())?;
/// let mut packed = [0; huffpack::max_compressed_len(100)];
/// let mut unpacked = [0; 100];
/// for message in ["one message", "and another"] {
///     let packed_len = context.compress(message.as_bytes(), &mut packed)?;
///     let len = context.decompress(&packed[..packed_len], &mut unpacked)?;
///     assert_eq!(&unpacked[..len], message.as_bytes());
/// }
/// # Ok::<(), huffpack::Error>(())
/// ```
pub struct Context {
    tier: Tier,
    options: Options,
    /// Each direction is set up when it is first used.
    encoder: Exclusive<Option<Box<block::Encoder>>>,
    encoded: block::Encoded,
    decoder: Exclusive<Option<Box<block::Decoder>>>,
    decompression: Decompression,
    /// For each direction, the longest message that has memory set aside for it.
    reserved_to_compress: usize,
    reserved_to_decompress: usize,
}

impl Context {
    /// Makes a context for the level and the [`max_output`](Options::max_output) of `options`.
    ///
    /// # Errors
    ///
    /// [`Error::Tier`] if `HUFF_SIMD` is set wrongly.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self {
            tier: Tier::selected()?,
            options,
            encoder: Exclusive::default(),
            encoded: block::Encoded::default(),
            decoder: Exclusive::default(),
            decompression: Decompression::default(),
            reserved_to_compress: 0,
            reserved_to_decompress: 0,
        })
    }

    /// A context that sets nothing aside for later calls.
    pub(crate) fn for_one_call(options: Options) -> Result<Self, Error> {
        Ok(Self {
            reserved_to_compress: usize::MAX,
            reserved_to_decompress: usize::MAX,
            ..Self::new(options)?
        })
    }

    /// Compresses `input` into one frame at the start of `output`, and returns the frame's length.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`] if `output` is too short. [`max_compressed_len`] is always enough.
    pub fn compress(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize, Error> {
        let level = self.options.level;
        let encoder =
            self.encoder.get_mut().get_or_insert_with(|| Box::new(block::Encoder::new(self.tier, level)));
        if input.len() > self.reserved_to_compress {
            self.reserved_to_compress = input.len();
            encoder.reserve(input.len(), &mut self.encoded);
        }
        let mut output = SliceWriter { slice: output, len: 0 };
        let mut chain = Chain::new();
        output.append(&START)?;
        for part in input.chunks(block::Encoder::input_len(level)) {
            encoder.encode(part, &mut self.encoded);
            for (info, payload) in self.encoded.blocks() {
                output.append(&chain.write_header(info).0)?;
                output.append(payload)?;
            }
        }
        if input.len() >= block::PIECE {
            // A change of transform may have given back what the next short input needs.
            encoder.reserve(input.len(), &mut self.encoded);
        }
        output.append(&chain.end_marker())?;
        Ok(output.len)
    }

    /// Decompresses all the frames in `input` to the start of `output`, and returns the length of the content.
    ///
    /// # Errors
    ///
    /// If the input is foreign, damaged or cut short, or needs a [`Base`](crate::Base). [`Error::Limit`] if `output` is
    /// too short, which [`decompressed_len`] can tell beforehand.
    pub fn decompress(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize, Error> {
        let decoder = self.decoder.get_mut().get_or_insert_with(|| Box::new(block::Decoder::new(self.tier)));
        let job = &mut self.decompression;
        job.window = Window::new(WHOLE, self.options.max_output.min(output.len() as u64));
        let mut output = SliceWriter { slice: output, len: 0 };
        let mut reader = Reader::new(input, Frames::All);
        while let Some(block) = reader.next_block()? {
            job.block = block;
            if block.info.original_len > self.reserved_to_decompress {
                self.reserved_to_decompress = block.info.original_len;
                job.payload.reserve(block.info.original_len);
                decoder.reserve(block.info.original_len);
            }
            reader.read_payload(&block, &mut job.payload)?;
            output.append(job.decode(decoder)?)?;
        }
        Ok(output.len)
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("options", &self.options).finish_non_exhaustive()
    }
}

/// The most bytes that `len` bytes can compress to, at any level. Only a flush of an
/// [`Encoder`](crate::Encoder) can add to it.
pub const fn max_compressed_len(len: usize) -> usize {
    len.saturating_add(START.len() + len.div_ceil(block::PIECE) * HEADER_LEN + END_LEN)
}

/// The length of the content of all the frames in `input`. It reads only their headers, so it is quick.
///
/// A short input can truly hold gigabytes. Check the result before allocating that much for a stranger.
///
/// # Errors
///
/// If the input is foreign or cut short, or has a damaged header.
pub fn decompressed_len(input: &[u8]) -> Result<u64, Error> {
    Ok(Reader::new(input, Frames::All).skip_to_end()?.original_bytes)
}

/// A slice whose first `len` bytes have been written.
struct SliceWriter<'a> {
    slice: &'a mut [u8],
    len: usize,
}

impl SliceWriter<'_> {
    fn append(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let Some(room) = self.slice[self.len..].get_mut(..bytes.len()) else {
            return Err(Error::Limit { max_output: self.slice.len() as u64 });
        };
        room.copy_from_slice(bytes);
        self.len += bytes.len();
        Ok(())
    }
}
