//! Writes the payload of each transform.

use super::effort::Effort;
use super::encoded::Encoded;
use super::info::{PIECE, Transform};
use crate::huffman;
use crate::simd::Tier;
use crate::transform::columns::{Plan, Planes, Splitter};
use crate::transform::matches::{Matcher, Parser};
use crate::wire::Buffer;

/// A plane that takes fewer bytes is not tried with matches.
const MIN_MATCHED_PLANE: usize = 64;

/// Holds working memory, so keep one for many blocks.
pub struct PayloadWriter {
    effort: Effort,
    pub matcher: Matcher,
    coder: huffman::Encoder,
    splitter: Splitter,
    planes: Buffer,
}

impl PayloadWriter {
    pub fn new(tier: Tier, effort: Effort) -> Self {
        Self {
            effort,
            matcher: Matcher::new(tier),
            coder: huffman::Encoder::new(tier, effort.coder),
            splitter: Splitter::new(tier),
            planes: Buffer::default(),
        }
    }

    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        let Effort { fast, thorough, planes, .. } = self.effort;
        for &parser in fast.iter().chain(thorough).chain(planes) {
            self.matcher.reserve(len, parser);
        }
        self.coder.reserve(len);
        self.splitter.reserve(len);
        self.planes.reserve(Planes::most_bytes(len));
    }

    pub fn add_plain(&mut self, bytes: &[u8], output: &mut Encoded) {
        for block in bytes.chunks(PIECE) {
            output.add(block, Transform::Plain, |payload| self.plain(block, payload));
        }
    }

    pub fn add_matches(&mut self, block: &[u8], parser: Parser, output: &mut Encoded) {
        self.matcher.split(block, parser);
        self.add_parsed(block, output);
    }

    /// The same for the block that the matcher has just split.
    pub fn add_parsed(&mut self, block: &[u8], output: &mut Encoded) {
        output.add(block, Transform::Matches, |payload| self.matches(payload));
    }

    fn plain(&mut self, block: &[u8], payload: &mut Buffer) {
        self.coder.encode(block, payload);
    }

    fn matches(&mut self, payload: &mut Buffer) {
        let streams = self.matcher.latest();
        streams.write_preamble(payload);
        for stream in &streams.bytes {
            self.coder.encode(stream, payload);
        }
    }

    /// Each plane is also tried with `parsers`, until one fails to gain.
    pub fn columns(&mut self, block: &[u8], plan: &Plan, parsers: &[Parser], payload: &mut Buffer) {
        let mut storage = std::mem::take(&mut self.planes);
        storage.reserve_sparingly(block.len(), Planes::most_bytes(block.len()));
        let planes = self.splitter.split(plan, block, &mut storage);
        plan.write(payload);
        let flags = payload.len();
        payload.extend(&[0; 64][..planes.count.div_ceil(8)]);
        let records = plan.records(block.len());
        payload.extend(&block[..records.start]);
        payload.extend(&block[records.end..]);
        if plan.record_len() > size_of::<u64>() {
            self.coder.set_effort(self.effort.table_coder);
        }
        for (index, plane) in planes.iter(&storage).enumerate() {
            let is_matched = self.plane(plane, parsers, payload);
            payload[flags + index / 8] |= u8::from(is_matched) << (index % 8);
        }
        self.coder.set_effort(self.effort.coder);
        self.planes = storage;
    }

    /// Appends the smallest form of `plane`, and says whether that is matches.
    fn plane(&mut self, plane: &[u8], parsers: &[Parser], payload: &mut Buffer) -> bool {
        let start = payload.len();
        self.plain(plane, payload);
        let mut is_matched = false;
        for &parser in parsers {
            let end = payload.len();
            let old_len = end - start;
            if old_len < MIN_MATCHED_PLANE {
                break;
            }
            self.matcher.split(plane, parser);
            self.matches(payload);
            let new_len = payload.len() - end;
            // Matches are slower to decode, so they must gain a little.
            if new_len + if is_matched { 0 } else { old_len / 64 } < old_len {
                payload.copy_within(end.., start);
                payload.set_len(start + new_len);
                is_matched = true;
            } else {
                payload.set_len(end);
                // A better parser may yet close a small gap, unless the plane is noise.
                if new_len > old_len + old_len / 4 || new_len.abs_diff(old_len) < old_len / 128 {
                    break;
                }
            }
        }
        is_matched
    }
}
