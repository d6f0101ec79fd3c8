//! The values of a column.

use std::ops::Range;

use crate::wire::reserve_total;

/// Values are hashed, compared and copied so many bytes at a time.
pub const CHUNK: usize = 32;

pub type Chunk = [u8; CHUNK];

#[inline(always)]
pub fn chunk_at(text: &[u8], start: usize) -> &Chunk {
    text[start..start + CHUNK].try_into().expect("it has that length")
}

/// How a list is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ListKind {
    Text = 0,
    Templates = 1,
    Values = 2,
}

/// Stretches of a text, each with a [`CHUNK`] to spare after it.
#[derive(Clone, Copy)]
pub struct List<'a> {
    pub text: &'a [u8],
    pub starts: &'a [u32],
    pub ends: &'a [u32],
    /// Every value that is not empty ends with it. It is no digit.
    pub last_byte: u8,
}

impl<'a> List<'a> {
    pub fn len(self) -> usize {
        self.starts.len()
    }

    #[inline(always)]
    pub fn ranges(self) -> impl Iterator<Item = Range<usize>> {
        self.starts.iter().zip(self.ends).map(|(&start, &end)| start as usize..end as usize)
    }

    #[inline(always)]
    pub fn lens(self) -> impl Iterator<Item = u32> {
        self.starts.iter().zip(self.ends).map(|(start, end)| end - start)
    }

    #[inline(always)]
    pub fn slice(self, values: Range<usize>) -> Self {
        Self { starts: &self.starts[values.clone()], ends: &self.ends[values], ..self }
    }

    pub fn get(self, index: usize) -> &'a [u8] {
        &self.text[self.starts[index] as usize..self.ends[index] as usize]
    }
}

/// Some of the values of a list.
#[derive(Default)]
pub struct Selection {
    starts: Vec<u32>,
    ends: Vec<u32>,
}

impl Selection {
    pub fn reserve(&mut self, count: usize) {
        reserve_total(&mut self.starts, count);
        reserve_total(&mut self.ends, count);
    }

    pub fn clear(&mut self) {
        self.starts.clear();
        self.ends.clear();
    }

    pub fn push(&mut self, start: u32, end: u32) {
        self.starts.push(start);
        self.ends.push(end);
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    #[inline(always)]
    pub fn range(&self, index: u16) -> Range<usize> {
        self.starts[usize::from(index)] as usize..self.ends[usize::from(index)] as usize
    }

    pub fn of<'a>(&'a self, list: List<'a>) -> List<'a> {
        List { starts: &self.starts, ends: &self.ends, ..list }
    }
}
