//! The library behind `huff`, a fast Huffman compressor for tables, logs, arrays and model weights.
//!
//! | To work on | Use |
//! |---|---|
//! | A slice | [`compress`] and [`decompress`] |
//! | A large output that you have room for already | [`decompress_into`] |
//! | Many small slices, without allocating | [`Context`], [`max_compressed_len`] and [`decompressed_len`] |
//! | A reader and a writer, as fast as the command | [`compress_stream`] and [`decompress_stream`] |
//! | A `Write` or a `Read` of your own | [`Encoder`] and [`Decoder`] |
//! | A new version of data that you still have | [`Base`] |
//!
//! All read and write the format of the `huff` command. Streams of any length take constant memory.
//!
//! ```
//! use huffpack::Options;
//!
//! let text = "so it goes, ".repeat(100);
//! let packed = huffpack::compress(text.as_bytes(), Options::new())?;
//! assert!(packed.len() < text.len() / 2);
//! assert_eq!(huffpack::decompress(&packed, Options::new())?, text.as_bytes());
//! # Ok::<(), huffpack::Error>(())
//! ```
//!
//! The default feature `cli` builds the command. Turn it off to leave out its dependencies.
//!
//! The fastest vector instructions that the CPU has are chosen at run time. The environment variable
//! `HUFF_SIMD` (`avx512`, `avx2`, `neon` or `portable`) chooses others; the bytes are the same with any.

// Each module imports only from those listed after it.
#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "cli")]
mod explain;

#[cfg(feature = "cli")]
mod recover;

mod stream;

mod frame;

mod block;

mod transform;

mod lz;

mod huffman;

mod autocorrelation;
mod sample;

mod error;
mod margins;
mod options;
mod wire;

mod simd;

#[cfg(test)]
#[path = "../tests/samples/mod.rs"]
mod samples;

use std::io::{BufRead, Read, Write};

pub use block::Base;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as huff_main;
pub use error::Error;
pub use frame::{Context, decompressed_len, max_compressed_len};
pub use options::{Level, Options};
pub use stream::{Decoder, Encoder};

/// Up to this much content, setting up the pipeline would be a large part of the work.
const SMALL_LEN: usize = 256 << 10;

/// Compresses `input` into one frame. The result depends only on the input and the level.
///
/// # Errors
///
/// [`Error::Tier`] if `HUFF_SIMD` is set wrongly.
pub fn compress(input: &[u8], options: Options) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    if input.len() <= SMALL_LEN {
        output.resize(max_compressed_len(input.len()), 0);
        let len = Context::for_one_call(options)?.compress(input, &mut output)?;
        output.truncate(len);
        output.shrink_to_fit();
    } else {
        frame::compress(input, &mut output, options, drop)?;
    }
    Ok(output)
}

/// Decompresses all the frames in `input`.
///
/// # Errors
///
/// If the input is foreign, damaged or cut short, needs a [`Base`], or holds more than [`Options::max_output`].
///
/// ```
/// use huffpack::{Error, Options};
///
/// let bomb = huffpack::compress(&vec![0; 1 << 20], Options::new())?;
/// let result = huffpack::decompress(&bomb, Options::new().max_output(1000));
/// assert!(matches!(result, Err(Error::Limit { max_output: 1000, .. })));
/// # Ok::<(), Error>(())
/// ```
pub fn decompress(input: &[u8], options: Options) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    match decompressed_len(input) {
        Ok(len) if len <= SMALL_LEN as u64 => {
            output.resize(len as usize, 0);
            Context::for_one_call(options)?.decompress(input, &mut output)?;
        }
        // This also reports a damaged header, or any fault that comes before it.
        _ => {
            frame::decompress(input, &mut output, frame::WHOLE, options, drop)?;
        }
    }
    Ok(output)
}

/// Decompresses all the frames in `input` to the start of `output`, and returns the length of the content.
///
/// Each thread puts its own blocks in place, so this is the fastest way to fill a large array.
///
/// ```
/// use huffpack::Options;
///
/// let packed = huffpack::compress(b"into my own memory", Options::new())?;
/// let mut room = [0; 100];
/// let len = huffpack::decompress_into(&packed[..], &mut room, Options::new())?;
/// assert_eq!(&room[..len], b"into my own memory");
/// # Ok::<(), huffpack::Error>(())
/// ```
///
/// # Errors
///
/// As for [`decompress_stream`], and [`Error::Limit`] if `output` is too short. All the blocks before the fault
/// are in place, and some after it may be.
pub fn decompress_into(
    input: impl BufRead + Send,
    output: &mut [u8],
    options: Options,
) -> Result<usize, Error> {
    frame::decompress_into(input, output, options)
}

/// Compresses all of `input` into one frame, flushes `output`, and returns how many bytes it wrote.
///
/// This is what the command runs. It is faster than copying into an [`Encoder`], because each thread reads and
/// writes its own blocks while the others work. Neither `input` nor `output` needs buffering.
///
/// ```
/// use huffpack::Options;
///
/// let mut packed = Vec::new();
/// huffpack::compress_stream(&b"from any reader"[..], &mut packed, Options::new())?;
/// let mut text = Vec::new();
/// assert_eq!(huffpack::decompress_stream(&packed[..], &mut text, Options::new())?, 15);
/// assert_eq!(text, b"from any reader");
/// # Ok::<(), huffpack::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Io`] if `input` or `output` fails, even with `WouldBlock`. A read that is under way is waited for.
pub fn compress_stream(
    input: impl Read + Send,
    output: impl Write + Send,
    options: Options,
) -> Result<u64, Error> {
    Ok(frame::compress(frame::Plain(input), output, options, drop)?.compressed_bytes)
}

/// Decompresses all the frames in `input`, flushes `output`, and returns how many bytes it wrote. It is the
/// inverse of [`compress_stream`], and as fast.
///
/// # Errors
///
/// As for [`decompress`] and [`compress_stream`]. All the blocks before the fault have been written.
pub fn decompress_stream(
    input: impl Read + Send,
    output: impl Write + Send,
    options: Options,
) -> Result<u64, Error> {
    Ok(frame::decompress(frame::Plain(input), output, frame::WHOLE, options, drop)?.original_bytes)
}

impl Base {
    /// Like [`compress_stream`], but it stores only what differs from this base. [`Encoder::with_base`] does so too.
    ///
    /// # Errors
    ///
    /// Also [`Error::BaseChanged`] if the base's file has changed since it was opened. The frame then gets no end.
    pub fn compress_stream(
        &self,
        input: impl Read + Send,
        output: impl Write + Send,
        options: Options,
    ) -> Result<u64, Error> {
        let settings = frame::Settings { options, base: Some(self.clone()) };
        Ok(frame::compress(frame::Plain(input), output, settings, drop)?.compressed_bytes)
    }

    /// Like [`decompress_stream`], for what was compressed with this base. [`Decoder::with_base`] reads that too.
    ///
    /// # Errors
    ///
    /// Also [`Error::WrongBase`] if it was compressed with another.
    pub fn decompress_stream(
        &self,
        input: impl Read + Send,
        output: impl Write + Send,
        options: Options,
    ) -> Result<u64, Error> {
        let settings = frame::Settings { options, base: Some(self.clone()) };
        Ok(frame::decompress(frame::Plain(input), output, frame::WHOLE, settings, drop)?.original_bytes)
    }
}
