//! A span is a stretch of a stream that is stored one way. Its header is one varint: the length, and below it the
//! kind. A length of zero means the rest of the stream.

use crate::wire::{Buffer, Cursor, Malformed, write_varint};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpanKind {
    /// The bytes as they are.
    Raw = 0,
    /// One byte, repeated.
    Repeat = 1,
    /// A table, then one code after another.
    Sequential = 2,
    /// A table, then the code bits grouped by tree node.
    TreeOrder = 3,
    /// The commonest byte, a bitmap of where the others are, and the others.
    Sparse = 4,
}

impl SpanKind {
    pub const ALL: [Self; 5] = [Self::Raw, Self::Repeat, Self::Sequential, Self::TreeOrder, Self::Sparse];
}

/// How many bits a span's header has for its kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SpanHeaders {
    /// As release 1.0.0 wrote them, with no room for sparse spans.
    #[default]
    Narrow = 2,
    Wide = 3,
}

/// `rest` is the number of symbols from the start of the span to the end of the stream.
pub fn write_header(output: &mut Buffer, kind: SpanKind, len: usize, rest: usize) {
    let len = if len == rest { 0 } else { len };
    write_varint(output, len << SpanHeaders::Wide as u32 | kind as usize);
}

pub fn read_header(
    input: &mut Cursor,
    headers: SpanHeaders,
    rest: usize,
) -> Result<(SpanKind, usize), Malformed> {
    let header = input.varint()?;
    let kind_bits = headers as u32;
    let kind =
        *SpanKind::ALL.get(header % (1 << kind_bits)).ok_or(Malformed("a span is of no known kind"))?;
    match header >> kind_bits {
        0 => Ok((kind, rest)),
        len if len <= rest => Ok((kind, len)),
        _ => Err(Malformed("a span is longer than its stream")),
    }
}
