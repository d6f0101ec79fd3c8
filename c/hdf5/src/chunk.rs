//! A chunk to a frame, and back. Each way gives a new buffer, and how many of its bytes are in use.

use std::ffi::c_uint;
use std::sync::Mutex;

use huffpack::{Context, Level, Options};

use crate::host::{Buffer, Host};

/// HDF5 does not tell a filter how long a chunk should be. Before release 2.0 it allows none longer than this.
const MAX_LEN: u64 = u32::MAX as u64;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("the filter's one parameter is a level from 1 to 9, not {0:?}")]
    Parameters(Vec<c_uint>),
    #[error("a chunk must hold from 1 to {MAX_LEN} bytes, not {0}")]
    Length(u64),
    #[error("there is no room for a chunk of {0} bytes")]
    Memory(usize),
    #[error(transparent)]
    Codec(#[from] huffpack::Error),
    #[error("a bug in the filter")]
    Panic,
}

pub fn compress(
    host: &'static Host,
    chunk: &[u8],
    parameters: &[c_uint],
) -> Result<(Buffer, usize), Failure> {
    let level = match *parameters {
        [] => Some(Level::BALANCED),
        [number] => u8::try_from(number).ok().and_then(Level::new),
        _ => None,
    };
    let level = level.ok_or_else(|| Failure::Parameters(parameters.to_vec()))?;
    let capacity = huffpack::max_compressed_len(checked_len(chunk.len() as u64)?);
    let mut frame = host.allocate(capacity).ok_or(Failure::Memory(capacity))?;
    let len = with_context(Some(level), |context| context.compress(chunk, frame.bytes_mut()))?;
    Ok((frame, len))
}

pub fn decompress(host: &'static Host, frame: &[u8]) -> Result<(Buffer, usize), Failure> {
    let capacity = checked_len(huffpack::decompressed_len(frame)?)?;
    let mut chunk = host.allocate(capacity).ok_or(Failure::Memory(capacity))?;
    let len = with_context(None, |context| context.decompress(frame, chunk.bytes_mut()))?;
    Ok((chunk, len))
}

fn checked_len(len: u64) -> Result<usize, Failure> {
    if (1..=MAX_LEN).contains(&len) { Ok(len as usize) } else { Err(Failure::Length(len)) }
}

/// Runs `work` with a context for `level`, or for any if that is `None`.
///
/// Fresh memory is slow, so one context is kept, which suffices because HDF5 filters one chunk at a time. Nothing
/// waits for its lock, since a `fork` may have left that held.
fn with_context<T>(
    level: Option<Level>,
    work: impl FnOnce(&mut Context) -> Result<T, huffpack::Error>,
) -> Result<T, huffpack::Error> {
    static KEPT: Mutex<Option<(Level, Context)>> = Mutex::new(None);
    let kept = KEPT.try_lock().ok().and_then(|mut kept| kept.take());
    let (level, mut context) = match (kept, level) {
        (Some(kept), wanted) if wanted.is_none_or(|wanted| wanted == kept.0) => kept,
        (_, wanted) => {
            let level = wanted.unwrap_or(Level::BALANCED);
            (level, Context::new(Options::new().level(level))?)
        }
    };
    let outcome = work(&mut context);
    if let Ok(mut kept) = KEPT.try_lock() {
        *kept = Some((level, context));
    }
    outcome
}
