//! The fixed-size parts of a frame, and the running sums that tie them together.
//!
//! ```text
//! start    magic:4  version:1
//! header   kind:1  original length:3  stored length:3  checksum:4  link:3
//! end      0:1  total length:8  checksum:4
//! ```

use crc32fast::Hasher;

pub use crate::block::HEADER_LEN;
use crate::block::{Info, UnknownKind};

/// The first byte is never valid in UTF-8, so no text starts like this.
pub const MAGIC: [u8; 4] = *b"\xf7HUF";
pub const VERSION: u8 = 1;
pub const START: [u8; 5] = [MAGIC[0], MAGIC[1], MAGIC[2], MAGIC[3], VERSION];

/// The part of a header before its link.
pub const FIELDS_LEN: usize = 11;

/// What stands in place of a header's kind at the end of a frame.
pub const END_KIND: u8 = 0;
pub const END_LEN: usize = 13;

/// Why a header describes no block that this release can decode.
pub enum BadHeader {
    Link,
    Kind(UnknownKind),
    Lengths,
}

#[derive(Clone, Copy)]
pub struct Header(pub [u8; HEADER_LEN]);

impl Header {
    /// Reads the fields, whatever the link says.
    pub fn info(&self) -> Result<Info, BadHeader> {
        let kind = Info::of_kind(self.0[0]).map_err(BadHeader::Kind)?;
        let original_len = little_endian(&self.0[1..4]) as usize;
        let stored_len = little_endian(&self.0[4..7]) as usize;
        if stored_len == 0 || stored_len > original_len || original_len > kind.max_len() {
            return Err(BadHeader::Lengths);
        }
        let checksum = little_endian(&self.0[7..FIELDS_LEN]) as u32;
        Ok(Info { original_len, stored_len, checksum, ..kind })
    }

    /// The low 24 bits of the [`Link`] that ends with this header.
    pub fn link_bits(&self) -> u32 {
        little_endian(&self.0[FIELDS_LEN..]) as u32
    }
}

/// The CRC-32 of a frame's start and of the fields of its headers so far. Each header ends in the low three
/// bytes of it, so a header that is damaged, or follows the wrong block, shows at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Link(pub u32);

impl Link {
    pub fn at_start() -> Self {
        Self(crc32fast::hash(&START))
    }

    pub fn after(self, header: &Header) -> Self {
        let mut hasher = Hasher::new_with_initial(self.0);
        hasher.update(&header.0[..FIELDS_LEN]);
        Self(hasher.finalize())
    }

    /// The part that a header holds.
    pub fn bits(self) -> u32 {
        self.0 & 0xff_ffff
    }

    /// The header that gives `info` the next place in the chain.
    pub fn next_header(self, info: Info) -> Header {
        let mut header = Header([info.kind(); HEADER_LEN]);
        header.0[1..4].copy_from_slice(&info.original_len.to_le_bytes()[..3]);
        header.0[4..7].copy_from_slice(&info.stored_len.to_le_bytes()[..3]);
        header.0[7..FIELDS_LEN].copy_from_slice(&info.checksum.to_le_bytes());
        let bits = self.after(&header).bits();
        header.0[FIELDS_LEN..].copy_from_slice(&bits.to_le_bytes()[..3]);
        header
    }
}

/// The length and CRC-32 of some content. An end marker holds that of its frame.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Digest {
    pub len: u64,
    pub checksum: u32,
}

impl Digest {
    pub fn of_block(info: Info) -> Self {
        Self { len: info.original_len as u64, checksum: info.checksum }
    }

    #[cfg(feature = "cli")]
    pub fn of_end_marker(marker: &[u8; END_LEN]) -> Self {
        Self { len: little_endian(&marker[1..9]), checksum: little_endian(&marker[9..]) as u32 }
    }

    pub fn end_marker(self) -> [u8; END_LEN] {
        let mut marker = [END_KIND; END_LEN];
        marker[1..9].copy_from_slice(&self.len.to_le_bytes());
        marker[9..].copy_from_slice(&self.checksum.to_le_bytes());
        marker
    }

    /// CRCs combine, so a frame's needs no second pass, and a reader that skips blocks can check it.
    pub fn followed_by(self, next: Self) -> Self {
        // Combining takes longer than coding a small block, and most small blocks are the first.
        if self == Self::default() {
            return next;
        }
        let mut hasher = Hasher::new_with_initial(self.checksum);
        hasher.combine(&Hasher::new_with_initial_len(next.checksum, next.len));
        Self { len: self.len + next.len, checksum: hasher.finalize() }
    }
}

/// What the blocks of a frame add up to so far.
#[derive(Clone, Copy)]
pub struct Chain {
    link: Link,
    content: Digest,
}

impl Chain {
    pub fn new() -> Self {
        Self { link: Link::at_start(), content: Digest::default() }
    }

    pub fn write_header(&mut self, info: Info) -> Header {
        let header = self.link.next_header(info);
        self.link = self.link.after(&header);
        self.content = self.content.followed_by(Digest::of_block(info));
        header
    }

    /// Checks the link first: only in a sound header does an unknown kind mean a newer huff.
    pub fn read_header(&mut self, header: &Header) -> Result<Info, BadHeader> {
        let link = self.link.after(header);
        if link.bits() != header.link_bits() {
            return Err(BadHeader::Link);
        }
        let info = header.info()?;
        self.link = link;
        self.content = self.content.followed_by(Digest::of_block(info));
        Ok(info)
    }

    pub fn end_marker(&self) -> [u8; END_LEN] {
        self.content.end_marker()
    }
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte))
}
