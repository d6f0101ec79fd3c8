//! How long a block may be, and what describes one.

use crate::huffman::SpanHeaders;

/// The bytes that a frame spends on each block.
pub const HEADER_LEN: usize = 14;

/// The most bytes, original or stored, that a header can give a block. Only extended blocks of matches may have them.
pub const MAX_LEN: usize = (1 << 24) - 1;
/// The same for every other block.
pub const MAX_SHORT_LEN: usize = 4 << 20;

/// The length of a block that has no matches, and so gains nothing from being longer.
/// Shorter blocks stay in faster caches; longer ones mean fewer headers for a range read to visit.
pub const PIECE: usize = 1 << 20;

/// Up to this length, input is one block. Running the fast parser on all of it costs too little to be worth a trial.
pub const SMALL: usize = 128 << 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Transform {
    /// The bytes as they are, for a block that nothing shrinks.
    #[default]
    Stored = 1,
    Plain = 2,
    /// Columns of one field, as release 1.0.0 wrote them.
    Planes = 3,
    Matches = 4,
    Columns = 5,
}

/// The flag of a block whose spans have [wide](SpanHeaders::Wide) headers.
const WIDE_SPANS: u8 = 1;
/// The flag of a block that uses what release 1.2.0 added to its transform.
const EXTENDED: u8 = 2;

/// What must be known of a block, beside its payload, to decode it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Info {
    pub transform: Transform,
    pub span_headers: SpanHeaders,
    pub is_extended: bool,
    pub original_len: usize,
    /// The length of the payload, which is never more than `original_len`.
    pub stored_len: usize,
    /// The CRC-32 of the original bytes.
    pub checksum: u32,
}

/// A part of a header's kind that this release does not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnknownKind {
    pub feature: &'static str,
    pub value: u8,
}

impl Info {
    /// The first byte of the block's header.
    pub fn kind(self) -> u8 {
        let flags = if self.span_headers == SpanHeaders::Wide { WIDE_SPANS } else { 0 };
        let flags = flags | if self.is_extended { EXTENDED } else { 0 };
        flags << 4 | self.transform as u8
    }

    /// The most bytes that a block of this kind may hold.
    pub fn max_len(self) -> usize {
        if self.is_extended && self.transform == Transform::Matches { MAX_LEN } else { MAX_SHORT_LEN }
    }

    /// A block of this kind, whose lengths and checksum are yet to be filled in.
    pub fn of_kind(kind: u8) -> Result<Self, UnknownKind> {
        let flags = kind >> 4;
        if flags > WIDE_SPANS | EXTENDED {
            return Err(UnknownKind { feature: "flags", value: flags });
        }
        let transform =
            [Transform::Stored, Transform::Plain, Transform::Planes, Transform::Matches, Transform::Columns]
                .into_iter()
                .find(|known| *known as u8 == kind & 0xf)
                .ok_or(UnknownKind { feature: "transform", value: kind & 0xf })?;
        let span_headers = if flags & WIDE_SPANS != 0 { SpanHeaders::Wide } else { SpanHeaders::Narrow };
        Ok(Self { transform, span_headers, is_extended: flags & EXTENDED != 0, ..Self::default() })
    }
}
