//! The fixed-size parts of a frame, and the running sums that tie them together.
//!
//! ```text
//! start    magic:4  version:1
//! header   kind:1  original length:3  stored length:3  checksum:4  link:3
//! end      0:1  total length:8  checksum:4
//! ```

use crc32fast::Hasher;

use crate::block::{self, Info, UnknownKind};
use crate::error::Error;

/// The first byte is never valid in UTF-8, so no text starts like this.
pub const MAGIC: [u8; 4] = *b"\xf7HUF";
pub const VERSION: u8 = 1;
pub const START: [u8; 5] = [MAGIC[0], MAGIC[1], MAGIC[2], MAGIC[3], VERSION];

pub const HEADER_LEN: usize = 14;
/// The part of a header before its link.
const FIELDS_LEN: usize = 11;

/// What stands in place of a header's kind at the end of a frame.
pub const END_KIND: u8 = 0;
pub const END_LEN: usize = 13;

/// How much has been read or written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    pub original_bytes: u64,
    pub compressed_bytes: u64,
    pub blocks: u64,
    pub frames: u64,
}

/// What the blocks of a frame add up to so far.
#[derive(Clone, Copy)]
pub struct Chain {
    /// The CRC-32 of the frame's start and of the fields of every header. Each header ends in its low three
    /// bytes, so a header that is damaged, or follows the wrong block, shows at once.
    link: u32,
    content_len: u64,
    content_checksum: u32,
}

impl Chain {
    pub fn new() -> Self {
        Self { link: crc32fast::hash(&START), content_len: 0, content_checksum: 0 }
    }

    pub fn write_header(&mut self, info: Info) -> [u8; HEADER_LEN] {
        let mut header = [info.kind(); HEADER_LEN];
        header[1..4].copy_from_slice(&info.original_len.to_le_bytes()[..3]);
        header[4..7].copy_from_slice(&info.stored_len.to_le_bytes()[..3]);
        header[7..11].copy_from_slice(&info.checksum.to_le_bytes());
        let link = self.add_fields(&header);
        header[FIELDS_LEN..].copy_from_slice(&link);
        self.add_content(info);
        header
    }

    /// Checks the header that stands at `offset`.
    pub fn read_header(&mut self, header: &[u8; HEADER_LEN], offset: u64) -> Result<Info, Error> {
        if self.add_fields(header) != header[FIELDS_LEN..] {
            return Err(Error::Corrupt {
                offset,
                cause: "a block's header is damaged, or the block is out of place",
            });
        }
        // The header is sound, so a kind that is unknown here is one from the future.
        let kind = Info::of_kind(header[0]).map_err(|UnknownKind { feature, value }| Error::Unsupported {
            offset,
            feature,
            value,
        })?;

        let number = |bytes: &[u8]| bytes.iter().rfold(0, |number, &byte| number << 8 | u32::from(byte));
        let (original_len, stored_len) = (number(&header[1..4]) as usize, number(&header[4..7]) as usize);
        if stored_len == 0 || stored_len > original_len || original_len > block::MAX_LEN {
            return Err(Error::Corrupt { offset, cause: "a block's lengths are impossible" });
        }
        let info = Info { original_len, stored_len, checksum: number(&header[7..11]), ..kind };
        self.add_content(info);
        Ok(info)
    }

    pub fn end(&self) -> [u8; END_LEN] {
        let mut end = [END_KIND; END_LEN];
        end[1..9].copy_from_slice(&self.content_len.to_le_bytes());
        end[9..].copy_from_slice(&self.content_checksum.to_le_bytes());
        end
    }

    fn add_fields(&mut self, header: &[u8; HEADER_LEN]) -> [u8; 3] {
        let mut hasher = Hasher::new_with_initial(self.link);
        hasher.update(&header[..FIELDS_LEN]);
        self.link = hasher.finalize();
        let [link @ .., _] = self.link.to_le_bytes();
        link
    }

    /// CRCs combine, so the whole content's needs no second pass, and a reader that skips blocks can check
    /// it.
    fn add_content(&mut self, info: Info) {
        let mut hasher = Hasher::new_with_initial(self.content_checksum);
        hasher.combine(&Hasher::new_with_initial_len(info.checksum, info.original_len as u64));
        self.content_checksum = hasher.finalize();
        self.content_len += info.original_len as u64;
    }
}
