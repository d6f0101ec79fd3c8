//! Stores each span of a stream the way that suits it.

use super::cutter::{Cutter, Span};
use super::effort::Effort;
use super::frequency::{Histogram, binary_entropy};
use super::layout::Layout;
use super::span::{self, SpanKind};
use super::tree::Tree;
use super::{sequential, sparse, table, tree_order};
use crate::margins;
use crate::simd::{LINE, Tier, with_kernels};
use crate::wire::Buffer;

/// The longest span in sequential order. Tree order's padding would show on such a span; the time does not.
const MAX_SEQUENTIAL: usize = 256;
/// A shorter span is never sparse, and a shorter run at the end of a stream is no span of its own.
const MIN_RUN: usize = 64;
/// About what a sparse span adds in headers.
const BITMAP_HEADER_BITS: u64 = 32;

/// Holds working memory, so keep one for many streams.
pub struct Encoder {
    tier: Tier,
    effort: Effort,
    sample: Buffer,
    tree: Tree,
    layout: Layout,
    tree_order: tree_order::Writer,
    /// For each depth of sparse span.
    sparse: [sparse::Parts; sparse::MAX_DEPTH],
}

/// The symbols of a span, and where they stand.
#[derive(Clone, Copy)]
struct SpanSite<'a> {
    symbols: &'a [u8],
    /// The number of symbols from the first of these to the end of their stream.
    rest: usize,
    stream_len: usize,
    /// How many sparse spans lie around that stream.
    depth: usize,
}

impl SpanSite<'_> {
    fn write_header(self, kind: SpanKind, output: &mut Buffer) {
        span::write_header(output, kind, self.symbols.len(), self.rest);
    }

    fn write_raw(self, output: &mut Buffer) {
        self.write_header(SpanKind::Raw, output);
        output.extend(self.symbols);
    }

    fn write_repeat(self, output: &mut Buffer) {
        self.write_header(SpanKind::Repeat, output);
        output.push(self.symbols[0]);
    }
}

impl Encoder {
    pub fn new(tier: Tier, effort: Effort) -> Self {
        Self {
            tier,
            effort,
            sample: Buffer::default(),
            tree: Tree::default(),
            layout: Layout::default(),
            tree_order: tree_order::Writer::default(),
            sparse: Default::default(),
        }
    }

    /// Takes now all the memory that a stream of up to `len` symbols could need.
    pub fn reserve(&mut self, len: usize) {
        self.sample.reserve(len);
        self.tree_order.reserve(len);
        self.sparse.iter_mut().for_each(|parts| parts.reserve(len));
    }

    pub fn set_effort(&mut self, effort: Effort) {
        self.effort = effort;
    }

    /// Appends `stream` to `output`. Its length is not stored.
    pub fn encode(&mut self, stream: &[u8], output: &mut Buffer) {
        self.encode_at_depth(stream, 0, output);
    }

    fn encode_at_depth(&mut self, stream: &[u8], depth: usize, output: &mut Buffer) {
        let place = |start: usize, len: usize| SpanSite {
            symbols: &stream[start..][..len],
            rest: stream.len() - start,
            stream_len: stream.len(),
            depth,
        };
        // The high planes of differences are zero but for their first few bytes, and need no counting.
        let run = self.final_run(stream);
        let run = if run >= MIN_RUN.max(stream.len() / 2) { run } else { 0 };
        let body_len = stream.len() - run;

        let mut cutter = Cutter::new(self.tier, self.effort, &stream[..body_len]);
        if cutter.sees_only_noise(&mut self.sample) {
            place(0, body_len).write_raw(output);
        } else {
            let mut start = 0;
            while let Some(span) = cutter.next_span(&mut self.sample) {
                let place = place(start, span.len);
                start += span.len;
                self.write_span(place, span, output);
            }
        }
        if run > 0 {
            place(body_len, run).write_repeat(output);
        }
    }

    /// How many symbols at the end of `symbols` are the same.
    fn final_run(&self, symbols: &[u8]) -> usize {
        let Some(&last) = symbols.last() else { return 0 };
        with_kernels!(self.tier, |_kernels| {
            let mut run = 0;
            for line in symbols.as_rchunks::<LINE>().1.iter().rev() {
                if line.iter().fold(0, |differences, symbol| differences | symbol ^ last) != 0 {
                    break;
                }
                run += LINE;
            }
            run + symbols.iter().rev().skip(run).take_while(|&&symbol| symbol == last).count()
        })
    }

    fn write_span(&mut self, place: SpanSite, span: Span, output: &mut Buffer) {
        if span.histogram.distinct() == 1 && self.final_run(place.symbols) == span.len {
            return place.write_repeat(output);
        }
        let worthwhile_bytes = span.len - span.len / self.effort.min_saving;
        if span.bits / 8 < worthwhile_bytes as u64 + margins::TABLE_DOUBT {
            let start = output.len();
            if !self.try_sparse(place, &span, output) {
                self.write_coded(place, &self.complete_counts(place.symbols, span), output);
            }
            if output.len() - start <= worthwhile_bytes {
                return;
            }
            output.set_len(start);
        }
        place.write_raw(output);
    }

    /// Writes a sparse span, if its bitmap codes to less than a Huffman code spends on saying the same.
    fn try_sparse(&mut self, place: SpanSite, span: &Span, output: &mut Buffer) -> bool {
        let (common, count) = with_kernels!(self.tier, |_kernels| span.histogram.commonest());
        let too_rare =
            100 * u64::from(count) < self.effort.sparse_percent * u64::from(span.histogram.total());
        if too_rare || span.len < MIN_RUN || place.depth == sparse::MAX_DEPTH {
            return false;
        }
        let mut parts = std::mem::take(&mut self.sparse[place.depth]);
        parts.split(self.tier, place.symbols, common);
        // From two fifths up, the common symbol's code is one bit, and all others start with the other.
        let others = parts.others.len();
        let coded_bits = if 5 * others <= 3 * span.len {
            span.len as u64
        } else {
            binary_entropy(others as u32, span.len as u32)
        };
        let pays = Span::counted(self.tier, &parts.bitmap).bits + BITMAP_HEADER_BITS < coded_bits;
        if pays {
            place.write_header(SpanKind::Sparse, output);
            output.push(common);
            self.encode_at_depth(&parts.bitmap, place.depth + 1, output);
            self.encode_at_depth(&parts.others, place.depth + 1, output);
        }
        self.sparse[place.depth] = parts;
        pays
    }

    /// Counts from which every one of `symbols` gets a code.
    fn complete_counts(&self, symbols: &[u8], mut span: Span) -> Histogram {
        if span.is_sampled() {
            let sample_bits = span.bits * u64::from(span.histogram.total()) / span.len as u64;
            if sample_bits / u64::from(span.histogram.distinct()) < self.effort.max_sampling_loss {
                return Histogram::of(self.tier, symbols);
            }
            span.histogram.cover(self.tier, symbols);
        }
        span.histogram
    }

    fn write_coded(&mut self, place: SpanSite, histogram: &Histogram, output: &mut Buffer) {
        let symbols = place.symbols;
        self.tree.rebuild(histogram.counts());
        let lengths = self.tree.code_lengths();
        self.layout.rebuild(&lengths).expect("a Huffman tree is a complete code");
        let is_short_stream = place.depth == 0 && place.stream_len <= self.effort.max_sequential_stream;
        let kind = if symbols.len() <= MAX_SEQUENTIAL || is_short_stream {
            SpanKind::Sequential
        } else {
            SpanKind::TreeOrder
        };
        place.write_header(kind, output);
        table::write(&lengths, output);
        if kind == SpanKind::Sequential {
            sequential::write(&self.layout, symbols, output);
        } else {
            with_kernels!(self.tier, |kernels| self.tree_order.write(kernels, &self.layout, symbols, output));
        }
    }
}
