//! The C library. `huff.h` documents each function, and what its caller must ensure.
//!
//! A pointer to one value arrives as an `Option` of a reference, which is `None` for null.

#![allow(unsafe_code, clippy::missing_safety_doc)]

#[cfg(panic = "abort")]
compile_error!("a panic would end the caller's program; build with `--profile binding`, not `--release`");

mod buffers;
mod status;

use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

use huffpack::{Context, Level, Options};

use status::{Status, answer};

/// Where a result goes. C need not have initialised it.
type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// Makes a context for a level.
#[unsafe(no_mangle)]
pub extern "C" fn huff_context_new(level: c_int, context: Out<Option<Box<Context>>>) -> Status {
    answer(context, || {
        let level = u8::try_from(level).ok().and_then(Level::new).ok_or(Status::ARGUMENT)?;
        Ok(Some(Box::new(Context::new(Options::new().level(level))?)))
    })
}

/// Frees a context.
#[unsafe(no_mangle)]
pub extern "C" fn huff_context_free(context: Option<Box<Context>>) {
    drop(context);
}

/// See [`huffpack::max_compressed_len`].
#[unsafe(no_mangle)]
pub extern "C" fn huff_max_compressed_len(input_len: usize) -> usize {
    huffpack::max_compressed_len(input_len)
}

/// See [`Context::compress`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_compress(
    context: Option<&mut Context>,
    input: *const u8,
    input_len: usize,
    output: *mut u8,
    output_capacity: usize,
    output_len: Out<usize>,
) -> Status {
    answer(output_len, || {
        // SAFETY: the caller lends both buffers for this call.
        let (input, output) = unsafe { buffers::pair(input, input_len, output, output_capacity) }?;
        Ok(context.ok_or(Status::ARGUMENT)?.compress(input, output)?)
    })
}

/// See [`huffpack::decompressed_len`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_decompressed_len(
    input: *const u8,
    input_len: usize,
    content_len: Out<u64>,
) -> Status {
    answer(content_len, || {
        // SAFETY: the caller lends the buffer for this call.
        let input = unsafe { buffers::readable(input, input_len) }?;
        Ok(huffpack::decompressed_len(input)?)
    })
}

/// See [`Context::decompress`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_decompress(
    context: Option<&mut Context>,
    input: *const u8,
    input_len: usize,
    output: *mut u8,
    output_capacity: usize,
    output_len: Out<usize>,
) -> Status {
    answer(output_len, || {
        // SAFETY: the caller lends both buffers for this call.
        let (input, output) = unsafe { buffers::pair(input, input_len, output, output_capacity) }?;
        Ok(context.ok_or(Status::ARGUMENT)?.decompress(input, output)?)
    })
}

/// What a code means.
#[unsafe(no_mangle)]
pub extern "C" fn huff_error_message(code: Status) -> *const c_char {
    code.message().as_ptr()
}

/// The version of the workspace.
#[unsafe(no_mangle)]
pub extern "C" fn huff_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
