//! Reads the streams of a payload, plain or matched, and notes where the bytes went.

use crate::huffman::{self, SpanHeaders, SpanKind, SpanReport, Spans};
use crate::lz::Preamble;
use crate::simd::Tier;
use crate::wire::{Buffer, Cursor, Malformed};

const PARTS_OF_MATCHES: [&str; 4] = ["literals", "tokens", "long lengths", "distances"];

/// One coded stream of a block, or the sum of several.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
pub struct StreamReport {
    /// What the transform set [`StreamReader::owner`] to.
    pub(super) owner: usize,
    /// Which of the streams of matches it is, if any.
    pub(super) part: Option<&'static str>,
    pub symbols: usize,
    /// How many spans there are of each kind, those inside sparse ones included.
    pub spans: [usize; SpanKind::ALL.len()],
    /// Span headers and tables.
    pub table_bytes: usize,
    pub payload_bytes: usize,
    /// The extra bits of its matches, which are not coded. The first of their streams has them.
    pub(super) extra_bytes: usize,
}

impl StreamReport {
    fn add_span(&mut self, span: SpanReport) {
        self.spans[span.kind as usize] += 1;
        self.table_bytes += span.table_bytes;
        self.payload_bytes += span.payload_bytes;
    }
}

/// What a block was made of.
#[cfg(feature = "cli")]
#[derive(Clone, Debug)]
pub struct Description {
    /// It starts with the name of the transform.
    pub transform: String,
    /// The coded streams, each after its name. What differs from block to block goes in brackets at the end of that.
    pub streams: Vec<(String, StreamReport)>,
}

#[cfg(feature = "cli")]
impl Description {
    /// Adds those of a filter's `inner` blocks, in the order in which their decoding ended.
    pub fn around(mut self, inner: &[Self]) -> Self {
        // An inner filter ends after its own inner blocks, and is named before them.
        let mut names: Vec<&str> = Vec::new();
        for name in inner.iter().rev().map(|block| block.transform.as_str()) {
            if !names.contains(&name) && names.len() < 4 {
                names.push(name);
            }
        }
        if !names.is_empty() {
            self.transform = format!("{}, around {}", self.transform, names.join(" and "));
        }
        self.streams.extend(inner.iter().flat_map(|block| block.streams.iter().cloned()));
        self
    }
}

/// Holds working memory, so keep one for many blocks. Each stream goes to the front of an output that has slack.
pub struct StreamReader {
    /// The plane or column that the next streams belong to.
    pub(super) owner: usize,
    /// Where a [filter](super::filters) finds its text.
    pub inner_text: Buffer,
    tier: Tier,
    coder: huffman::Decoder,
    headers: SpanHeaders,
    match_streams: Buffer,
    reports: Option<Vec<StreamReport>>,
}

impl StreamReader {
    pub fn new(tier: Tier) -> Self {
        Self {
            owner: 0,
            inner_text: Buffer::default(),
            tier,
            coder: huffman::Decoder::new(tier),
            headers: SpanHeaders::default(),
            match_streams: Buffer::default(),
            reports: None,
        }
    }

    /// Takes now all the memory that a stream of up to `len` symbols could need.
    pub fn reserve(&mut self, len: usize) {
        self.coder.reserve(len);
        self.match_streams.reserve(Preamble::most_bytes(len));
    }

    pub fn start_block(&mut self, headers: SpanHeaders) {
        self.headers = headers;
        self.owner = 0;
        if let Some(reports) = &mut self.reports {
            reports.clear();
        }
    }

    pub(super) fn plain(
        &mut self,
        input: &mut Cursor,
        len: usize,
        output: &mut [u8],
    ) -> Result<(), Malformed> {
        self.coded(input, None, len, output)
    }

    pub(super) fn matches(
        &mut self,
        input: &mut Cursor,
        len: usize,
        output: &mut [u8],
    ) -> Result<(), Malformed> {
        let preamble = Preamble::read(input, len)?;
        let mut storage = std::mem::take(&mut self.match_streams);
        for ((symbols, place), part) in preamble.places(&mut storage).into_iter().zip(PARTS_OF_MATCHES) {
            self.coded(input, Some(part), symbols, place)?;
        }
        if let Some([.., literals, _, _, _]) = self.reports.as_deref_mut() {
            literals.extra_bytes = preamble.extra_bytes;
        }
        preamble.expand(self.tier, &mut storage, output)?;
        self.match_streams = storage;
        Ok(())
    }

    /// Reads what [`StreamWriter::smallest`](super::StreamWriter::smallest) wrote.
    pub(super) fn either(
        &mut self,
        input: &mut Cursor,
        is_matched: bool,
        len: usize,
        output: &mut [u8],
    ) -> Result<(), Malformed> {
        if is_matched { self.matches(input, len, output) } else { self.plain(input, len, output) }
    }

    /// Makes `output` what [`StreamWriter::with_length`](super::StreamWriter::with_length) wrote.
    pub(super) fn with_length(
        &mut self,
        input: &mut Cursor,
        max_len: usize,
        output: &mut Buffer,
    ) -> Result<(), Malformed> {
        let header = input.varint()?;
        if header / 2 > max_len {
            return Err(Malformed("a stream is longer than its block allows"));
        }
        self.either(input, header % 2 == 1, header / 2, output.reset(header / 2))
    }

    fn coded(
        &mut self,
        input: &mut Cursor,
        part: Option<&'static str>,
        symbols: usize,
        output: &mut [u8],
    ) -> Result<(), Malformed> {
        let mut report = StreamReport { owner: self.owner, part, symbols, ..StreamReport::default() };
        let spans = &mut Spans { input, headers: self.headers, report: &mut |span| report.add_span(span) };
        self.coder.decode(spans, symbols, output)?;
        if let Some(reports) = &mut self.reports {
            reports.push(report);
        }
        Ok(())
    }
}

#[cfg(feature = "cli")]
impl StreamReader {
    /// Has it note the streams of each block from now on.
    pub fn keep_reports(&mut self) {
        self.reports = Some(Vec::new());
    }

    /// The streams of the latest block.
    pub(super) fn reports(&self) -> &[StreamReport] {
        self.reports.as_deref().unwrap_or_default()
    }

    /// Describes the latest block, whose streams have the `owners` with these names, or none.
    pub(super) fn describe(&self, transform: String, owners: &[String]) -> Description {
        let name = |stream: &StreamReport| match (owners.get(stream.owner), stream.part) {
            (Some(owner), Some(part)) => format!("{owner}, {part}"),
            (Some(owner), None) => owner.clone(),
            (None, part) => part.unwrap_or("bytes").to_owned(),
        };
        let streams = self.reports().iter().map(|stream| (name(stream), stream.clone())).collect();
        Description { transform, streams }
    }
}
