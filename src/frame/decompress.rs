//! From frames to a writer.

use std::io::Write;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::decoding::{Decompression, Window};
use super::header::HEADER_LEN;
use super::pipeline::Pipeline;
use super::reader::Reader;
use super::settings::Settings;
use super::source::{Source, Watched};
use super::totals::Totals;
use crate::error::Error;

/// Writes the part of the content that lies in `range`. The blocks before it are skipped, and those after it
/// are not read, so the totals count only as far as it had to go. `on_finished` hears, after each write, how
/// many bytes of the input are done with.
pub fn decompress(
    source: impl Source + Send,
    mut output: impl Write + Send,
    range: Range<u64>,
    settings: impl Into<Settings>,
    mut on_finished: impl FnMut(u64) + Send,
) -> Result<Totals, Error> {
    let Settings { options, base } = settings.into();
    let closed = AtomicBool::new(false);
    let mut reader = Reader::buffered(Watched { source, closed: &closed });
    let window = Window::new(range.clone(), options.max_output);
    let read = |job: &mut Decompression| {
        // Even an empty range reads one header, so that foreign input is still an error.
        while reader.bookmark().totals.original_bytes < range.end.max(1)
            && let Some(block) = reader.next_block()?
        {
            if window.share_of(&block).is_empty() {
                reader.skip_payload(&block)?;
            } else {
                (job.block, job.window, job.base) = (block, window, base.clone());
                reader.read_payload(&block, &mut job.payload)?;
                return Ok(true);
            }
        }
        Ok(false)
    };
    let write = |job: &mut Decompression| {
        output.write_all(job.content())?;
        on_finished(job.block.offset + (HEADER_LEN + job.block.info.stored_len) as u64);
        Ok(())
    };
    Pipeline::new(options)?.run(&closed, read, write)?;
    output.flush()?;
    Ok(reader.bookmark().totals)
}
