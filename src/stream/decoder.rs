//! Decompression as a `Read`, and as a `Seek`.

use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::mem;
use std::ops::Range;

use super::failure::{Failure, is_transient};
use super::read_ahead::ReadAhead;
use crate::block::{self, Base, Transform};
use crate::error::Error;
use crate::frame::{BUFFER_LEN, Block, Bookmark, Decompression, Frames, Pipeline, Reader, WHOLE, Window};
use crate::options::Options;
use crate::wire::Buffer;

/// The least content between two landmarks. It bounds their memory, even among tiny blocks.
const LANDMARK_GAP: u64 = 4 * block::MAX_LEN as u64;

/// Reads the content of one or more frames.
///
/// It gives only bytes whose block has passed its checksum, and it ends only after a sound end marker. It never
/// waits for input while it has bytes to give.
///
/// If the input fails with `WouldBlock` or `TimedOut`, read again later: nothing is lost. `Interrupted` is
/// retried at once. After any other error, or a seek that fails, every read fails until a seek succeeds.
///
/// If its input can [`Seek`], so can it, by skipping from header to header and decoding only the blocks that
/// are read. As with a file, a seek past the end succeeds and the next read gives nothing.
///
/// ```
/// use std::io::{Cursor, Seek, SeekFrom};
/// use huffpack::{Decoder, Options};
///
/// let packed = huffpack::compress(b"only the end matters", Options::new())?;
/// let mut decoder = Decoder::new(Cursor::new(packed), Options::new())?;
/// decoder.seek(SeekFrom::End(-7))?;
/// assert_eq!(std::io::read_to_string(decoder)?, "matters");
/// # Ok::<(), huffpack::Error>(())
/// ```
pub struct Decoder<R: Read> {
    reader: Reader<ReadAhead<R>>,
    frames: Frames,
    options: Options,
    base: Option<Base>,
    /// The block whose payload is being read, if any, and as much of that as has arrived.
    incoming: Option<Block>,
    payload: Buffer,
    pipeline: Pipeline<Decompression>,
    batch: Vec<Decompression>,
    /// The jobs of the batch that are decoded and not yet read to their end.
    ready: Range<usize>,
    /// The content since the start or the last seek that was slow to decode. Batches grow with it, so a short
    /// read decodes little.
    slow_bytes: u64,
    /// Where the next read starts in the content.
    position: u64,
    /// What comes after the ready jobs, if it is an error.
    failure: Failure,
    /// Where the input was at the start, once a seek has asked.
    origin: Option<u64>,
    /// Where a seek can start from, in order.
    landmarks: Vec<Bookmark>,
}

impl<R: Read> Decoder<R> {
    /// Prepares to read all the frames in `input`, which needs no buffering. [`Options::max_output`] limits
    /// how far into the content it will read.
    ///
    /// # Errors
    ///
    /// [`Error::Tier`] if `HUFF_SIMD` is set wrongly.
    pub fn new(input: R, options: Options) -> Result<Self, Error> {
        Self::of_frames(ReadAhead::new(input, BUFFER_LEN), Frames::All, options)
    }

    /// Prepares to read one frame that is part of a longer stream. Once a read has given nothing, `input`
    /// stands just after the frame.
    ///
    /// As it cannot read ahead, it uses one thread and makes some small reads. A [`BufRead`] suits it best.
    ///
    /// ```
    /// use huffpack::{Decoder, Options};
    ///
    /// let mut stream = huffpack::compress(b"body", Options::new())?;
    /// stream.extend(b"trailer");
    /// let mut rest = &stream[..];
    /// assert_eq!(std::io::read_to_string(Decoder::single_frame(&mut rest, Options::new())?)?, "body");
    /// assert_eq!(rest, b"trailer");
    /// # Ok::<(), huffpack::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Tier`] if `HUFF_SIMD` is set wrongly.
    pub fn single_frame(input: R, options: Options) -> Result<Self, Error> {
        Self::of_frames(ReadAhead::new(input, 0), Frames::First, options)
    }

    fn of_frames(input: ReadAhead<R>, frames: Frames, options: Options) -> Result<Self, Error> {
        Ok(Self {
            reader: Reader::new(input, frames),
            frames,
            options,
            base: None,
            incoming: None,
            payload: Buffer::default(),
            pipeline: Pipeline::new(options)?,
            batch: Vec::new(),
            ready: 0..0,
            slow_bytes: 0,
            position: 0,
            failure: Failure::default(),
            origin: None,
            landmarks: vec![Bookmark::default()],
        })
    }

    /// Gives it the base that its input was compressed with. Input that needs none is read as usual.
    #[must_use]
    pub fn with_base(mut self, base: &Base) -> Self {
        self.base = Some(base.clone());
        self
    }

    /// Gives back the input, which may have been read further than the content has.
    pub fn into_inner(self) -> R {
        self.reader.input.input
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        &self.reader.input.input
    }

    /// The input. Adding to its end is safe; reading from it or seeking in it loses the decoder's place.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.reader.input.input
    }

    /// How far into the compressed data it has got.
    pub fn total_in(&self) -> u64 {
        self.reader.offset()
    }

    /// How far into the content it has got.
    pub fn total_out(&self) -> u64 {
        self.position
    }

    /// Waits for one block, adds those that have arrived with it, and decodes them. It fails only for a reason
    /// that will pass, and leaves any other error to follow the blocks that came before it.
    fn decode_batch(&mut self) -> io::Result<()> {
        let batch_len = self.pipeline.batch_len_after(self.slow_bytes);
        if batch_len > 1 && self.frames == Frames::All {
            self.reader.input.capacity = batch_len * block::PIECE;
        }
        self.ready = 0..0;
        let mut filled = 0;
        while filled < batch_len {
            self.reader.input.may_wait = filled == 0;
            match self.read_job(filled) {
                Ok(true) => filled += 1,
                Ok(false) => break,
                Err(Error::Io(error)) if is_transient(&error) && filled == 0 => return Err(error),
                Err(Error::Io(error)) if is_transient(&error) => break,
                Err(error) => {
                    self.failure.set(error);
                    break;
                }
            }
        }
        let (done, outcome) = self.pipeline.work_on(&mut self.batch[..filled]);
        self.ready = 0..done;
        // It lies earlier in the input than any error in reading.
        if let Err(error) = outcome {
            self.failure.set(error);
        }
        Ok(())
    }

    /// Puts the next block in job `index` of the batch. False after the last.
    fn read_job(&mut self, index: usize) -> Result<bool, Error> {
        if self.incoming.is_none() {
            self.note_landmark();
            self.incoming = self.reader.next_block()?;
        }
        let Some(block) = self.incoming else { return Ok(false) };
        self.reader.read_payload(&block, &mut self.payload)?;
        self.incoming = None;
        // These decode about as fast as they can be read, so threads would only add their own cost.
        if !matches!(block.info.transform, Transform::Stored | Transform::Plain | Transform::Planes) {
            self.slow_bytes += block.info.original_len as u64;
        }
        if index == self.batch.len() {
            self.batch.push(Decompression::default());
        }
        let job = &mut self.batch[index];
        (job.block, job.window) = (block, Window::new(WHOLE, self.options.max_output));
        job.base.clone_from(&self.base);
        mem::swap(&mut job.payload, &mut self.payload);
        Ok(true)
    }

    fn note_landmark(&mut self) {
        let bookmark = self.reader.bookmark();
        let last = self.landmarks[self.landmarks.len() - 1];
        if bookmark.totals.original_bytes >= last.totals.original_bytes + LANDMARK_GAP {
            self.landmarks.push(bookmark);
        }
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        loop {
            let has_more = |&index: &usize| self.position < self.batch[index].block.end();
            if let Some(index) = self.ready.clone().find(has_more) {
                self.ready.start = index;
                let job = &self.batch[index];
                return Ok(&job.content()[(self.position - job.block.position) as usize..]);
            }
            self.failure.check()?;
            self.decode_batch()?;
            if self.ready.is_empty() && !self.failure.is_set() {
                return Ok(&[]);
            }
        }
    }

    fn consume(&mut self, bytes: usize) {
        self.position = self.position.saturating_add(bytes as u64);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let bytes = self.fill_buf()?.read(buffer)?;
        self.consume(bytes);
        Ok(bytes)
    }
}

impl<R: Read + Seek> Decoder<R> {
    /// Leaves the reader before the block that holds `target`, or at the end, and returns the position there.
    fn skip_to(&mut self, target: u64) -> Result<u64, Error> {
        let origin = match self.origin {
            Some(origin) => origin,
            None => *self.origin.insert(self.reader.origin()?),
        };
        self.incoming = None;
        self.ready = 0..0;
        self.slow_bytes = 0;
        self.reader.input.may_wait = true;
        self.reader.input.capacity = self.reader.input.capacity.min(BUFFER_LEN);
        let passed = self.landmarks.partition_point(|bookmark| bookmark.totals.original_bytes <= target);
        self.reader.return_to(origin, self.landmarks[passed - 1])?;
        loop {
            self.note_landmark();
            let before = self.reader.bookmark();
            match self.reader.next_block()? {
                Some(block) if block.end() <= target => self.reader.seek_past_payload(&block)?,
                _ => {
                    self.reader.return_to(origin, before)?;
                    return Ok(before.totals.original_bytes);
                }
            }
        }
    }

    /// A failure leaves the reader anywhere, so it also fails the reads that follow.
    fn try_skip_to(&mut self, target: u64) -> io::Result<u64> {
        self.failure = Failure::default();
        self.skip_to(target).map_err(|error| self.failure.raise(error))
    }
}

impl<R: Read + Seek> Seek for Decoder<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => {
                let len = self.try_skip_to(u64::MAX)?;
                // In case the target is refused below: the position must not move.
                self.try_skip_to(self.position)?;
                len.checked_add_signed(step)
            }
        };
        let target = target.ok_or_else(|| {
            io::Error::new(io::ErrorKind::InvalidInput, "a seek to a negative or overflowing position")
        })?;
        let holds_target = |job: &Decompression| (job.block.position..job.block.end()).contains(&target);
        if let Some(index) = self.batch[..self.ready.end].iter().position(holds_target) {
            self.ready.start = index;
        } else {
            self.try_skip_to(target)?;
        }
        self.position = target;
        Ok(target)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("options", &self.options)
            .field("position", &self.position)
            .finish_non_exhaustive()
    }
}
