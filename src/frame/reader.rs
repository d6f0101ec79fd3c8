//! Walks the blocks of one or more frames, and checks all that can be checked without decoding them.

use std::io::{self, BufRead, BufReader, Read, Seek};

use super::foreign;
use super::header::{BadHeader, Chain, END_KIND, END_LEN, HEADER_LEN, Header, MAGIC, START, VERSION};
use super::source::{Source, read_fully};
use super::totals::Totals;
use crate::block::{Info, UnknownKind};
use crate::error::Error;
use crate::wire::Buffer;

/// Small, since skipping from header to header reads this much for each. Payloads bypass it.
const BUFFER_LEN: usize = 1 << 10;

/// All that a reader knows between two blocks, so that it can come back.
#[derive(Clone, Copy, Default)]
pub struct Place {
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
}

pub struct Reader<R> {
    input: BufReader<R>,
    place: Place,
}

impl<R: Read> Reader<R> {
    pub fn new(input: R) -> Self {
        Self { input: BufReader::with_capacity(BUFFER_LEN, input), place: Place::default() }
    }

    pub fn place(&self) -> Place {
        self.place
    }

    pub fn into_inner(self) -> R {
        self.input.into_inner()
    }

    /// The next block, or `None` after the last frame. Read or skip its payload before calling this again.
    pub fn next_block(&mut self) -> Result<Option<Block>, Error> {
        loop {
            let Some(mut chain) = self.place.chain else {
                if self.start_frame()? {
                    continue;
                }
                return Ok(None);
            };
            let Totals { compressed_bytes: offset, original_bytes: position, .. } = self.place.totals;
            let mut header = [0; HEADER_LEN];
            self.read_exact(&mut header[..END_LEN])?;
            if header[0] == END_KIND {
                if header[..END_LEN] != chain.end_marker() {
                    return Err(Error::Corrupt {
                        offset,
                        position,
                        cause: "the end marker does not match the blocks before it",
                    });
                }
                self.place.chain = None;
                continue;
            }
            self.read_exact(&mut header[END_LEN..])?;
            let info = chain.read_header(&Header(header)).map_err(|fault| {
                let cause = match fault {
                    BadHeader::Kind(UnknownKind { feature, value }) => {
                        return Error::Unsupported { offset, feature, value };
                    }
                    BadHeader::Link => "a block's header is wrong, or the block is out of place",
                    BadHeader::Lengths => "a block's lengths are impossible",
                };
                Error::Corrupt { offset, position, cause }
            })?;
            self.place.chain = Some(chain);
            self.place.totals.original_bytes += info.original_len as u64;
            self.place.totals.blocks += 1;
            return Ok(Some(Block { info, offset, position }));
        }
    }

    pub fn read_payload(&mut self, block: &Block, payload: &mut Buffer) -> Result<(), Error> {
        payload.reset(block.info.stored_len);
        self.read_exact(payload)
    }

    /// False if the input ends, as it may after a frame.
    fn start_frame(&mut self) -> Result<bool, Error> {
        let first = self.place.totals.frames == 0;
        if !first && !self.skip_zeros()? {
            return Ok(false);
        }
        let offset = self.place.totals.compressed_bytes;
        let mut start = [0; START.len()];
        const { assert!(START.len() >= foreign::SIGNATURE_LEN) };
        let len = self.read_fully(&mut start)?;
        if !MAGIC.starts_with(&start[..len.min(MAGIC.len())]) {
            return Err(match first {
                true => Error::NotHuff { format: foreign::format_of(&start[..len]) },
                false => Error::Corrupt {
                    offset,
                    position: self.place.totals.original_bytes,
                    cause: "other data follows the end of the frame",
                },
            });
        }
        match start {
            _ if len < START.len() => Err(self.truncated()),
            [.., VERSION] => {
                self.place.chain = Some(Chain::new());
                self.place.totals.frames += 1;
                Ok(true)
            }
            [.., value] => Err(Error::Unsupported {
                offset: offset + MAGIC.len() as u64,
                feature: "format version",
                value,
            }),
        }
    }

    /// Passes the padding that tar and tapes add. False if the input ends.
    fn skip_zeros(&mut self) -> io::Result<bool> {
        loop {
            let buffered = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            let (len, zeros) = (buffered.len(), buffered.iter().take_while(|&&byte| byte == 0).count());
            self.input.consume(zeros);
            self.place.totals.compressed_bytes += zeros as u64;
            if zeros < len || len == 0 {
                return Ok(len > 0);
            }
        }
    }

    fn read_exact(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        if self.read_fully(buffer)? < buffer.len() { Err(self.truncated()) } else { Ok(()) }
    }

    /// Keeps the offset true even if the input fails half way.
    fn read_fully(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut counted = (&mut self.input).take(buffer.len() as u64);
        let outcome = read_fully(&mut counted, buffer);
        self.place.totals.compressed_bytes += buffer.len() as u64 - counted.limit();
        outcome
    }

    fn truncated(&self) -> Error {
        Error::Truncated { offset: self.place.totals.compressed_bytes }
    }
}

impl<R: Source> Reader<R> {
    pub fn skip_payload(&mut self, block: &Block) -> Result<(), Error> {
        let len = block.info.stored_len;
        let buffered = len.min(self.input.buffer().len());
        self.input.consume(buffered);
        let skipped = if buffered < len { self.input.get_mut().skip((len - buffered) as u64)? } else { 0 };
        let passed = buffered as u64 + skipped;
        self.place.totals.compressed_bytes += passed;
        if passed < len as u64 { Err(self.truncated()) } else { Ok(()) }
    }
}

impl<R: Read + Seek> Reader<R> {
    /// Where the first frame starts in the input.
    pub fn origin(&mut self) -> io::Result<u64> {
        Ok(self.input.stream_position()?.saturating_sub(self.place.totals.compressed_bytes))
    }

    /// Goes back, or forward, to where this reader has been.
    pub fn return_to(&mut self, origin: u64, place: Place) -> io::Result<()> {
        self.input.seek(io::SeekFrom::Start(origin + place.totals.compressed_bytes))?;
        self.place = place;
        Ok(())
    }

    /// Skips a payload. A seek can pass the end of the input, so its last byte is read.
    pub fn seek_past_payload(&mut self, block: &Block) -> Result<(), Error> {
        let skipped = block.info.stored_len as u32 - 1;
        self.input.seek_relative(skipped.into())?;
        self.place.totals.compressed_bytes += u64::from(skipped);
        if self.read_fully(&mut [0])? == 1 {
            return Ok(());
        }
        let origin = self.origin()?;
        self.place.totals.compressed_bytes = self.input.seek(io::SeekFrom::End(0))?.saturating_sub(origin);
        Err(self.truncated())
    }
}
