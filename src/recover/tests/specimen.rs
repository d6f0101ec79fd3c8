//! A sound archive, and checks on what is recovered from a damaged copy.

use std::io::Write;
use std::ops::Range;

use crate::frame::Reader;
use crate::frame::header::{END_LEN, HEADER_LEN, START};
use crate::options::{Level, Options};
use crate::recover::loss::Loss;

/// An archive, with where each block is in it and in the content.
pub struct Specimen {
    pub archive: Vec<u8>,
    pub content: Vec<u8>,
    pub blocks: Vec<(Range<usize>, Range<usize>)>,
}

impl Specimen {
    pub fn of_archive(archive: Vec<u8>) -> Self {
        let content = crate::decompress(&archive, Options::new()).unwrap();
        let mut reader = Reader::buffered(&archive[..]);
        let mut blocks = Vec::new();
        while let Some(block) = reader.next_block().unwrap() {
            reader.skip_payload(&block).unwrap();
            let stored = block.offset as usize..reader.bookmark().totals.compressed_bytes as usize;
            blocks.push((stored, block.position as usize..block.end() as usize));
        }
        Self { archive, content, blocks }
    }

    /// One frame, with a flush after every `block_len` bytes.
    pub fn new(content: &[u8], level: u8, block_len: usize) -> Self {
        let options = Options::new().level(Level::new(level).unwrap());
        let mut encoder = crate::Encoder::new(Vec::new(), options).unwrap();
        for part in content.chunks(block_len) {
            encoder.write_all(part).unwrap();
            encoder.flush().unwrap();
        }
        Self::of_archive(encoder.finish().unwrap())
    }

    pub fn header(&self, block: usize) -> Range<usize> {
        let start = self.blocks[block].0.start;
        start..start + HEADER_LEN
    }

    pub fn with_headers_destroyed(&self, blocks: &[usize]) -> Vec<u8> {
        let mut archive = self.archive.clone();
        for &block in blocks {
            archive[self.header(block).start..][..HEADER_LEN + 2].fill(0xee);
        }
        archive
    }

    /// The frame, with these of its blocks in this order.
    pub fn in_order(&self, order: &[usize]) -> Vec<u8> {
        let blocks = order.iter().map(|&index| &self.archive[self.blocks[index].0.clone()]);
        let end = &self.archive[self.archive.len() - END_LEN..];
        [&START[..]].into_iter().chain(blocks).chain([end]).collect::<Vec<_>>().concat()
    }

    /// The content, with zeros for these blocks.
    pub fn without(&self, blocks: &[usize]) -> Vec<u8> {
        let mut content = self.content.clone();
        for &block in blocks {
            content[self.blocks[block].1.clone()].fill(0);
        }
        content
    }

    /// Checks that `output` has the content's length, and differs only in zeros for blocks that touch `damage`.
    pub fn assert_loses_only(&self, damage: &Range<usize>, output: &[u8], case: &str) {
        assert_eq!(output.len(), self.content.len(), "{case}");
        for (stored, original) in &self.blocks {
            let is_touched = stored.start < damage.end && damage.start < stored.end;
            let part = &output[original.clone()];
            let is_zeros = part.iter().all(|&byte| byte == 0);
            assert!(
                *part == self.content[original.clone()] || is_touched && is_zeros,
                "{case}: {original:?}"
            );
        }
    }

    /// Checks that `output`, less the reported zeros, is blocks of the content in order. Returns which.
    pub fn blocks_in(&self, output: &[u8], losses: &[Loss], case: &str) -> Vec<usize> {
        let mut data = output.to_vec();
        for loss in losses.iter().rev() {
            let start = loss.position as usize;
            assert!(data.drain(start..start + loss.extent.zeros() as usize).all(|byte| byte == 0), "{case}");
        }
        let mut rest = &data[..];
        let mut found = Vec::new();
        for (index, (_, original)) in self.blocks.iter().enumerate() {
            if let Some(after) = rest.strip_prefix(&self.content[original.clone()]) {
                rest = after;
                found.push(index);
            }
        }
        assert!(rest.is_empty(), "{case}: wrong bytes after blocks {found:?}: {losses:?}");
        found
    }
}
