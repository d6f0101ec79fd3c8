//! Walks the blocks of one or more frames, and checks all that can be checked without decoding them.
//!
//! If the input fails, nothing that was read is lost: the same call can be made again.

use std::io::{self, BufRead, BufReader, Seek, SeekFrom};

use super::foreign;
use super::header::{BadHeader, Chain, END_KIND, END_LEN, HEADER_LEN, Header, MAGIC, START, VERSION};
use super::source::{Source, read_more};
use super::totals::Totals;
use crate::block::{Info, UnknownKind};
use crate::error::Error;
use crate::wire::{Buffer, Malformed};

/// The size for a buffer in front of a reader. It is small, since skipping from header to header reads this
/// much for each. Payloads bypass it.
pub const BUFFER_LEN: usize = 1 << 10;

/// All that a reader knows between two blocks, so that it can come back.
#[derive(Clone, Copy, Default)]
pub struct Bookmark {
    pub totals: Totals,
    /// `None` between frames.
    chain: Option<Chain>,
}

/// A block whose header has been read.
#[derive(Clone, Copy, Default)]
pub struct Block {
    pub info: Info,
    /// Where its header is in the input.
    pub offset: u64,
    /// Where its bytes are in the content of all frames together.
    pub position: u64,
}

impl Block {
    pub fn end(&self) -> u64 {
        self.position + self.info.original_len as u64
    }

    pub fn corrupt(&self, Malformed(cause): Malformed) -> Error {
        Error::Corrupt { offset: self.offset, position: self.position, cause }
    }
}

/// How much of its input a reader takes for its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Frames {
    All,
    First,
}

pub struct Reader<R> {
    pub input: R,
    frames: Frames,
    bookmark: Bookmark,
    /// The start, header or end marker that comes after `bookmark`, of which `gathered` bytes have been read.
    part: [u8; HEADER_LEN],
    gathered: usize,
}

impl<S: Source> Reader<BufReader<S>> {
    /// Reads all the frames of a source that has no buffer of its own.
    pub fn buffered(source: S) -> Self {
        Self::new(BufReader::with_capacity(BUFFER_LEN, source), Frames::All)
    }
}

impl<R: BufRead> Reader<R> {
    pub fn new(input: R, frames: Frames) -> Self {
        Self { input, frames, bookmark: Bookmark::default(), part: [0; HEADER_LEN], gathered: 0 }
    }

    pub fn bookmark(&self) -> Bookmark {
        self.bookmark
    }

    /// The next block, or `None` after the last frame. Read or skip its payload before calling this again.
    pub fn next_block(&mut self) -> Result<Option<Block>, Error> {
        loop {
            let Some(chain) = self.bookmark.chain else {
                if self.start_frame()? {
                    continue;
                }
                return Ok(None);
            };
            // An end marker is the shorter, and the input may have nothing after it.
            self.gather_exactly(END_LEN)?;
            if self.part[0] != END_KIND {
                return self.read_header(chain).map(Some);
            }
            if self.part[..END_LEN] != chain.end_marker() {
                return Err(self.corrupt("the end marker does not match the blocks before it"));
            }
            self.pass_part(None);
        }
    }

    /// To go on after a failure, give it the same `payload`.
    pub fn read_payload(&mut self, block: &Block, payload: &mut Buffer) -> Result<(), Error> {
        let start = block.offset + HEADER_LEN as u64;
        let mut filled = (self.bookmark.totals.compressed_bytes - start) as usize;
        if filled == 0 {
            payload.reset(block.info.stored_len);
        }
        let outcome = read_more(&mut self.input, payload, &mut filled);
        self.bookmark.totals.compressed_bytes = start + filled as u64;
        outcome?;
        if filled < payload.len() { Err(self.truncated(block.position)) } else { Ok(()) }
    }

    fn read_header(&mut self, mut chain: Chain) -> Result<Block, Error> {
        self.gather_exactly(HEADER_LEN)?;
        let Totals { compressed_bytes: offset, original_bytes: position, .. } = self.bookmark.totals;
        let info = chain.read_header(&Header(self.part)).map_err(|fault| match fault {
            BadHeader::Link => self.corrupt("a block's header is wrong, or the block is out of place"),
            BadHeader::Lengths => self.corrupt("a block's lengths are impossible"),
            BadHeader::Kind(UnknownKind { feature, value }) => Error::Unsupported { offset, feature, value },
        })?;
        self.pass_part(Some(chain));
        self.bookmark.totals.original_bytes += info.original_len as u64;
        self.bookmark.totals.blocks += 1;
        Ok(Block { info, offset, position })
    }

    /// False if there is no other frame to read.
    fn start_frame(&mut self) -> Result<bool, Error> {
        let is_first = self.bookmark.totals.frames == 0;
        if !is_first && self.gathered == 0 && (self.frames == Frames::First || !self.skip_zeros()?) {
            return Ok(false);
        }
        const { assert!(START.len() == foreign::SIGNATURE_LEN) };
        self.gather(START.len())?;
        let start = &self.part[..self.gathered];
        let (magic, version) = start.split_at(start.len().min(MAGIC.len()));
        if !MAGIC.starts_with(magic) {
            return Err(match is_first {
                true => Error::NotHuff { format: self.foreign_format() },
                false => self.corrupt("other data follows the end of the frame"),
            });
        }
        match version.first() {
            None => Err(self.truncated(self.bookmark.totals.original_bytes)),
            Some(&VERSION) => {
                self.pass_part(Some(Chain::new()));
                self.bookmark.totals.frames += 1;
                Ok(true)
            }
            Some(&value) => {
                let offset = self.bookmark.totals.compressed_bytes + MAGIC.len() as u64;
                Err(Error::Unsupported { offset, feature: "format version", value })
            }
        }
    }

    /// Names the input, whose first bytes have been gathered and are not huff's. It reads at most once more.
    fn foreign_format(&mut self) -> Option<&'static str> {
        let start = &self.part[..self.gathered];
        foreign::compressor_of(start).or_else(|| {
            let may_go_on = start.len() == foreign::SIGNATURE_LEN;
            (may_go_on && self.input.fill_buf().is_ok_and(foreign::is_rest_of_tar)).then_some(foreign::TAR)
        })
    }

    /// Passes the padding that tar and tapes add. False if the input ends.
    fn skip_zeros(&mut self) -> io::Result<bool> {
        loop {
            let buffered = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            if buffered.is_empty() {
                return Ok(false);
            }
            let zeros = buffered.iter().take_while(|&&byte| byte == 0).count();
            if zeros == 0 {
                return Ok(true);
            }
            self.input.consume(zeros);
            self.bookmark.totals.compressed_bytes += zeros as u64;
        }
    }

    /// Reads until the next part has at least `len` bytes, or the input ends.
    fn gather(&mut self, len: usize) -> io::Result<()> {
        read_more(&mut self.input, &mut self.part[..len], &mut self.gathered)
    }

    fn gather_exactly(&mut self, len: usize) -> Result<(), Error> {
        self.gather(len)?;
        if self.gathered < len { Err(self.truncated(self.bookmark.totals.original_bytes)) } else { Ok(()) }
    }

    fn pass_part(&mut self, chain: Option<Chain>) {
        self.bookmark.chain = chain;
        self.bookmark.totals.compressed_bytes += self.gathered as u64;
        self.gathered = 0;
    }

    /// How many bytes have been taken from the input.
    pub fn offset(&self) -> u64 {
        self.bookmark.totals.compressed_bytes + self.gathered as u64
    }

    fn corrupt(&self, cause: &'static str) -> Error {
        let Totals { compressed_bytes: offset, original_bytes: position, .. } = self.bookmark.totals;
        Error::Corrupt { offset, position, cause }
    }

    fn truncated(&self, position: u64) -> Error {
        Error::Truncated { offset: self.offset(), position }
    }
}

impl<R: BufRead + Source> Reader<R> {
    pub fn skip_payload(&mut self, block: &Block) -> Result<(), Error> {
        let len = block.info.stored_len as u64;
        let skipped = self.input.skip(len)?;
        self.bookmark.totals.compressed_bytes += skipped;
        if skipped < len { Err(self.truncated(block.position)) } else { Ok(()) }
    }

    /// Checks the headers of all that is left, and adds them up.
    pub fn skip_to_end(&mut self) -> Result<Totals, Error> {
        while let Some(block) = self.next_block()? {
            self.skip_payload(&block)?;
        }
        Ok(self.bookmark.totals)
    }
}

impl<R: BufRead + Seek> Reader<R> {
    /// Where the first frame starts in the input.
    pub fn origin(&mut self) -> io::Result<u64> {
        Ok(self.input.stream_position()?.saturating_sub(self.offset()))
    }

    /// Goes back, or forward, to where this reader has been.
    pub fn return_to(&mut self, origin: u64, bookmark: Bookmark) -> io::Result<()> {
        self.input.seek(SeekFrom::Start(origin + bookmark.totals.compressed_bytes))?;
        self.bookmark = bookmark;
        self.gathered = 0;
        Ok(())
    }

    /// Skips a payload. A seek can pass the end of the input, so its last byte is read.
    pub fn seek_past_payload(&mut self, block: &Block) -> Result<(), Error> {
        let skipped = block.info.stored_len as u32 - 1;
        self.input.seek_relative(skipped.into())?;
        self.bookmark.totals.compressed_bytes += u64::from(skipped);
        self.gather(1)?;
        if self.gathered == 1 {
            self.pass_part(self.bookmark.chain);
            return Ok(());
        }
        let origin = self.origin()?;
        self.bookmark.totals.compressed_bytes = self.input.seek(SeekFrom::End(0))?.saturating_sub(origin);
        Err(self.truncated(block.position))
    }
}
