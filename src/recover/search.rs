//! Looks, byte by byte, for the next place where a run can start.

use std::collections::HashMap;
use std::io;

use super::archive::Archive;
use super::link::KnownLink;
use super::verifier::{Odds, Verifier};
use super::walker::{Element, OpenFrame, Walker};
use crate::block::{Info, MAX_SHORT_LEN};
use crate::frame::Source;
use crate::frame::header::{END_LEN, HEADER_LEN, Header, START};

/// How many offsets one call tries.
const WINDOW: usize = 4 << 10;
/// How many headers are remembered, to know repeated blocks by.
const MAX_SEEN: usize = 100_000;
/// Most blocks are a multiple of this long, and few chance headers say so.
const ROUND_LEN: usize = 1 << 10;
/// The same for long blocks, whose trials cost more.
const LONG_ROUND_LEN: usize = 4 << 10;
/// So many zeros after an end marker are taken for padding.
const PADDING_SAMPLE: usize = 64;

/// An end marker, or a header without its kind.
type Key = [u8; END_LEN];

pub enum Found {
    /// Nothing starts before this offset.
    Nothing(u64),
    /// The archive has ended, at this offset.
    End(u64),
    /// The chain of this index, among those asked for, goes on.
    Continuation(usize, Walker),
    Frame(Walker),
    Orphan(Walker),
}

#[derive(Default)]
pub struct RunSearch {
    /// The headers and end markers that have been passed, and where.
    seen: HashMap<Key, u64>,
    /// Where the current frame starts. Another frame may well have the same headers.
    frame_offset: u64,
}

impl RunSearch {
    pub fn note_passed(&mut self, offset: u64, element: Element) {
        let key = match element {
            Element::Block(header, _) => key_of(header),
            Element::End(total) => total.end_marker(),
            Element::Padding | Element::Start => return,
        };
        if self.seen.len() == MAX_SEEN {
            self.seen.clear();
        }
        self.seen.insert(key, offset);
    }

    pub fn note_frame(&mut self, offset: u64) {
        self.frame_offset = offset;
    }

    /// Tries some offsets from `from` on. `chains` are the frames that may go on.
    pub fn find(
        &self,
        archive: &mut Archive<impl Source>,
        verifier: &mut Verifier,
        from: u64,
        chains: &[OpenFrame],
    ) -> io::Result<Found> {
        let mut buffer = [0; WINDOW + HEADER_LEN];
        let window = archive.read(from, &mut buffer)?;
        let tried = window.len().min(WINDOW);
        for (index, offset) in (0..tried).zip(from..) {
            verifier.earn(1);
            let bytes = &window[index..];
            let header = bytes.first_chunk().copied().map(Header);
            let found = if bytes.starts_with(&START) {
                frame_at(archive, offset)?
            } else if let Some(header) = header
                && let Ok(info) = header.info()
            {
                self.block_at(archive, verifier, offset, (header, info), chains)?
            } else if let Some(marker) = bytes.first_chunk() {
                self.end_at(archive, offset, marker, chains)?
            } else {
                None
            };
            if let Some(found) = found {
                return Ok(found);
            }
        }
        let next = from + tried as u64;
        Ok(if tried < WINDOW { Found::End(next) } else { Found::Nothing(next) })
    }

    fn block_at(
        &self,
        archive: &mut Archive<impl Source>,
        verifier: &mut Verifier,
        offset: u64,
        (header, info): (Header, Info),
        chains: &[OpenFrame],
    ) -> io::Result<Option<Found>> {
        let is_next_in = |frame: &OpenFrame| frame.link.follow(&header).is_some();
        let is_first = is_next_in(&OpenFrame::at_start());
        // Every frame's chain starts alike, so a first header says nothing about which frame it is of.
        let continued = if is_first { None } else { chains.iter().position(is_next_in) };
        let frame = match continued {
            Some(index) => chains[index],
            None if is_first => OpenFrame::at_start(),
            None => OpenFrame::midway(),
        };
        let start = Walker { offset, frame: Some(frame) };
        let mut after = start;
        after.pass_block(frame, header);

        // A link can match by chance, when tried at so many offsets. Two in a row cannot.
        let is_linked = frame.link != KnownLink::Nothing;
        let is_confirmed = after.is_confirmed(archive)?;
        let odds = if is_linked || is_confirmed || is_before_end(archive, after)? {
            Odds::Good
        } else if is_round(info.original_len) {
            Odds::Fair
        } else {
            Odds::Poor
        };
        if !(is_linked && is_confirmed) && verifier.trial(archive, offset, info, odds)?.is_none() {
            return Ok(None);
        }

        if let Some(index) = continued {
            return Ok(Some(Found::Continuation(index, start)));
        }
        Ok(Some(match (self.has_seen(&key_of(header)), is_first) {
            (true, _) => Found::Nothing(after.offset),
            (false, true) => Found::Frame(start),
            (false, false) => Found::Orphan(start),
        }))
    }

    fn end_at(
        &self,
        archive: &mut Archive<impl Source>,
        offset: u64,
        marker: &[u8; END_LEN],
        chains: &[OpenFrame],
    ) -> io::Result<Option<Found>> {
        if OpenFrame::midway().end(marker).is_none() {
            return Ok(None);
        }
        let is_ended = |frame: &OpenFrame| frame.is_whole && frame.content.end_marker() == *marker;
        if let Some(index) = chains.iter().position(is_ended) {
            return Ok(Some(Found::Continuation(index, Walker { offset, frame: Some(chains[index]) })));
        }
        // Nothing checks a marker by itself, so it must at least stand where one could.
        let mut buffer = [0; PADDING_SAMPLE];
        let rest = archive.read(offset + END_LEN as u64, &mut buffer)?;
        let zeros = rest.iter().take_while(|&&byte| byte == 0).count();
        let rest = &rest[zeros..rest.len().min(zeros + START.len())];
        let is_new_end = START.starts_with(rest) && !self.has_seen(marker);
        Ok(is_new_end.then_some(Found::Orphan(Walker { offset, frame: Some(OpenFrame::midway()) })))
    }

    fn has_seen(&self, key: &Key) -> bool {
        self.seen.get(key).is_some_and(|&offset| offset >= self.frame_offset)
    }
}

/// A magic number counts only if a header or an end marker follows from it.
fn frame_at(archive: &mut Archive<impl Source>, offset: u64) -> io::Result<Option<Found>> {
    let mut inside = Walker { offset: offset + START.len() as u64, frame: Some(OpenFrame::at_start()) };
    Ok(inside.step(archive)?.map(|_| Found::Frame(Walker { offset, frame: None })))
}

fn is_round(len: usize) -> bool {
    len.is_multiple_of(if len > MAX_SHORT_LEN { LONG_ROUND_LEN } else { ROUND_LEN })
}

/// Whether the frame or the archive ends where `walker` stands.
fn is_before_end(archive: &mut Archive<impl Source>, walker: Walker) -> io::Result<bool> {
    Ok(match (archive.array(walker.offset)?, walker.frame) {
        (Some(marker), Some(frame)) => frame.end(&marker).is_some(),
        _ => archive.reaches(walker.offset)?,
    })
}

/// Nothing checks an orphan's link, so a repeated block may verify under a kind that is not quite its own.
fn key_of(Header([_kind, rest @ ..]): Header) -> Key {
    rest
}
