//! Decodes a block's streams, undoes its transform and checks the result.

use super::info::{Info, SMALL, Transform};
use super::report::{Part, StreamReport};
use crate::huffman::{self, SpanHeaders, Spans};
use crate::simd::Tier;
use crate::transform::columns::{Plan, Planes, Splitter};
use crate::transform::matches::Preamble;
use crate::wire::{Buffer, Cursor, Malformed};

/// Holds working memory, so keep one for many blocks.
pub struct Decoder {
    streams: StreamDecoder,
    plan: Plan,
    planes: Buffer,
    splitter: Splitter,
}

impl Decoder {
    pub fn new(tier: Tier) -> Self {
        let streams = StreamDecoder {
            tier,
            coder: huffman::Decoder::new(tier),
            headers: SpanHeaders::default(),
            match_streams: Buffer::default(),
            reports: None,
        };
        Self { streams, plan: Plan::default(), planes: Buffer::default(), splitter: Splitter::new(tier) }
    }

    /// A decoder that also notes what each block was made of.
    #[cfg(feature = "cli")]
    pub fn with_reports(tier: Tier) -> Self {
        let mut decoder = Self::new(tier);
        decoder.streams.reports = Some(Vec::new());
        decoder
    }

    /// Takes now all the memory that any block that huff writes for up to `len` bytes could need. That is known only as
    /// far as [`SMALL`].
    pub fn reserve(&mut self, len: usize) {
        let len = len.min(SMALL);
        self.streams.coder.reserve(len);
        self.streams.match_streams.reserve(Preamble::most_bytes(len));
        self.plan.reserve(len);
        self.planes.reserve(Planes::most_bytes(len));
        self.splitter.reserve(len);
    }

    /// Replaces the contents of `output` with the block's original bytes.
    pub fn decode(&mut self, info: Info, payload: &Buffer, output: &mut Buffer) -> Result<(), Malformed> {
        let len = info.original_len;
        let input = &mut Cursor::new(payload);
        let room = output.reset(len);
        self.streams.headers = info.span_headers;
        if let Some(reports) = &mut self.streams.reports {
            reports.clear();
        }
        match info.transform {
            Transform::Stored => room[..len].copy_from_slice(input.take(len)?),
            Transform::Plain => self.streams.plain(input, None, Part::Whole, len, room)?,
            Transform::Matches => self.streams.matches(input, None, len, room)?,
            Transform::Planes => {
                self.plan.read_shape(input, len)?;
                self.columns(input, &[0], &mut room[..len])?;
            }
            Transform::Columns => {
                self.plan.read(input, len)?;
                let matched = input.take(self.plan.plane_count().div_ceil(8))?;
                self.columns(input, matched, &mut room[..len])?;
            }
        }
        if input.remaining() > 0 {
            return Err(Malformed("a block has bytes left over"));
        }
        if crc32fast::hash(output) != info.checksum {
            return Err(Malformed("a block's checksum does not match"));
        }
        Ok(())
    }

    /// `matched` has a bit for each plane of the plan, set if it is stored as matches.
    fn columns(&mut self, input: &mut Cursor, matched: &[u8], block: &mut [u8]) -> Result<(), Malformed> {
        let records = self.plan.records(block.len());
        block[..records.start].copy_from_slice(input.take(records.start)?);
        let tail = &mut block[records.end..];
        tail.copy_from_slice(input.take(tail.len())?);
        let planes = Planes::of(&self.plan, block.len());
        for (index, place) in planes.places(&mut self.planes).enumerate() {
            if matched[index / 8] >> (index % 8) & 1 == 1 {
                self.streams.matches(input, Some(index), planes.len, place)?;
            } else {
                self.streams.plain(input, Some(index), Part::Whole, planes.len, place)?;
            }
        }
        self.splitter.join(&self.plan, &self.planes, block);
        Ok(())
    }

    /// The plan of the latest block that had one, and the streams of the latest block.
    #[cfg(feature = "cli")]
    pub(super) fn latest(&self) -> (&Plan, &[StreamReport]) {
        (&self.plan, self.streams.reports.as_deref().unwrap_or_default())
    }
}

/// Decodes a block, or one of its planes, to the front of an output that has slack.
struct StreamDecoder {
    tier: Tier,
    coder: huffman::Decoder,
    headers: SpanHeaders,
    match_streams: Buffer,
    reports: Option<Vec<StreamReport>>,
}

impl StreamDecoder {
    fn plain(
        &mut self,
        input: &mut Cursor,
        plane: Option<usize>,
        part: Part,
        symbols: usize,
        output: &mut [u8],
    ) -> Result<(), Malformed> {
        let mut report = StreamReport { plane, part, symbols, ..StreamReport::default() };
        let spans = &mut Spans { input, headers: self.headers, report: &mut |span| report.add(span) };
        self.coder.decode(spans, symbols, output)?;
        if let Some(reports) = &mut self.reports {
            reports.push(report);
        }
        Ok(())
    }

    fn matches(
        &mut self,
        input: &mut Cursor,
        plane: Option<usize>,
        len: usize,
        output: &mut [u8],
    ) -> Result<(), Malformed> {
        let preamble = Preamble::read(input, len)?;
        let mut storage = std::mem::take(&mut self.match_streams);
        for ((symbols, place), part) in preamble.places(&mut storage).into_iter().zip(Part::OF_MATCHES) {
            self.plain(input, plane, part, symbols, place)?;
        }
        preamble.expand(self.tier, &mut storage, output)?;
        self.match_streams = storage;
        Ok(())
    }
}
