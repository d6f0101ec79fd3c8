//! What describes a block.

use super::list::Transform;
use crate::huffman::SpanHeaders;
use crate::transform::{Edition, MAX_LEN, MAX_SHORT_LEN, MEDIUM_BLOCK, filters};

/// The bytes that a frame spends on each block.
pub const HEADER_LEN: usize = 14;

/// The flags of a block whose spans have [wide](SpanHeaders::Wide) headers, and of an [extended](Edition::Extended)
/// one.
const WIDE_SPANS: u8 = 1;
const EXTENDED: u8 = 2;

/// What must be known of a block, beside its payload, to decode it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Info {
    pub transform: Transform,
    pub edition: Edition,
    pub span_headers: SpanHeaders,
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
        let wide = if self.span_headers == SpanHeaders::Wide { WIDE_SPANS } else { 0 };
        let extended = if self.edition == Edition::Extended { EXTENDED } else { 0 };
        (wide | extended) << 4 | self.transform as u8
    }

    /// The most bytes that a block of this kind may hold.
    pub fn max_len(self) -> usize {
        match (self.transform, self.edition) {
            (Transform::Matches, Edition::Extended) => MAX_LEN,
            (Transform::Templates, _) => MEDIUM_BLOCK,
            (Transform::Hex | Transform::Utf16 | Transform::Base, _) => filters::MAX_LEN,
            _ => MAX_SHORT_LEN,
        }
    }

    /// A block of this kind, whose lengths and checksum are yet to be filled in.
    pub fn of_kind(kind: u8) -> Result<Self, UnknownKind> {
        let [flags, number] = [kind >> 4, kind & 0xf];
        let transform = Transform::ALL.into_iter().find(|known| *known as u8 == number);
        let may_be_extended = matches!(transform, Some(Transform::Matches | Transform::Columns));
        if flags > if may_be_extended { WIDE_SPANS | EXTENDED } else { WIDE_SPANS } {
            return Err(UnknownKind { feature: "flags", value: flags });
        }
        Ok(Self {
            transform: transform.ok_or(UnknownKind { feature: "transform", value: number })?,
            edition: if flags & EXTENDED == 0 { Edition::First } else { Edition::Extended },
            span_headers: if flags & WIDE_SPANS == 0 { SpanHeaders::Narrow } else { SpanHeaders::Wide },
            ..Self::default()
        })
    }
}
