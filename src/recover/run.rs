//! A run: a stretch of the archive that a [`Walker`] can cross without a break.

use std::io;

use super::archive::Archive;
use super::verifier::{Odds, Verifier};
use super::walker::{Element, Walker};
use crate::block::{self, Info};
use crate::frame::Source;
use crate::frame::header::{Digest, END_LEN, HEADER_LEN, Header, MAGIC, START};

/// Nothing that lies inside a payload can be longer than this.
pub const MAX_NESTED_LEN: u64 = block::MAX_LEN as u64;

/// If a frame is cut a few bytes short, the start of the next may pass for those bytes. So a search begins this
/// far back.
const OVERLAP: u64 = START.len() as u64 - 1;

/// How a run is related to the one before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    /// It goes on with the same chain, so no block is missing between them.
    Continues,
    /// It goes on with the same chain, in a frame whose runs had to be put in order.
    Moved,
    /// It starts a frame.
    Opens,
    /// It is from the middle of a frame, and what came just before it is lost.
    Orphan,
}

/// Why a run stops.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    /// It is longer than [`MAX_NESTED_LEN`], and the next run carries on.
    Long,
    /// The archive ends, after a whole frame.
    Finished,
    /// A frame ends, and what follows is nothing like another.
    StrayEnd,
    Broken,
}

/// Some blocks, added up.
#[derive(Clone, Copy, Default)]
pub struct BlockSum {
    pub content: Digest,
    pub blocks: u64,
    pub longest: u64,
    /// What they take in the archive, with their headers.
    pub stored_len: u64,
}

impl BlockSum {
    pub fn of_block(info: Info) -> Self {
        Self {
            content: Digest::of_block(info),
            blocks: 1,
            longest: info.original_len as u64,
            stored_len: (HEADER_LEN + info.stored_len) as u64,
        }
    }

    pub fn followed_by(self, next: Self) -> Self {
        Self {
            content: self.content.followed_by(next.content),
            blocks: self.blocks + next.blocks,
            longest: self.longest.max(next.longest),
            stored_len: self.stored_len + next.stored_len,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Run {
    pub entry: Entry,
    pub start: Walker,
    pub exit: Exit,
    pub stop: Walker,
    /// Where it stops, less any padding, and less the last payload if that does not verify. Such a payload may
    /// have been cut short, so the search for the next run starts here.
    pub sound_end: u64,
    /// Its blocks up to the first end marker, and what that marker says.
    pub head: BlockSum,
    pub total: Option<Digest>,
    /// Whether it might be part of the content of a damaged block.
    pub is_doubtful: bool,
    /// Whether blocks that may be another frame's were passed over on the way to it.
    pub is_after_strays: bool,
}

impl Run {
    /// Walks from `start` to the end of the run, and shows `visit` each element and its offset.
    pub fn walk(
        archive: &mut Archive<impl Source>,
        verifier: &mut Verifier,
        entry: Entry,
        start: Walker,
        mut visit: impl FnMut(u64, Element),
    ) -> io::Result<Self> {
        let mut run = Self {
            entry,
            start,
            exit: Exit::Broken,
            stop: start,
            sound_end: start.offset,
            head: BlockSum::default(),
            total: None,
            is_doubtful: false,
            is_after_strays: false,
        };
        let mut walker = start;
        let mut last = None;
        while let Some(step) = walker.step(archive)? {
            let offset = run.stop.offset;
            if offset - start.offset > MAX_NESTED_LEN {
                run.exit = Exit::Long;
                return Ok(run);
            }
            // A zeroed first header reads as the end of an empty frame, and padding. So a frame after those may be
            // the content of that block, and has to earn trust as a run of its own.
            let is_after_zeros =
                matches!(last, Some((_, Element::End(Digest { len: 0, .. })))) && run.sound_end < offset;
            if entry == Entry::Continues && is_after_zeros && matches!(step.element, Element::Start) {
                return Ok(run);
            }
            visit(offset, step.element);
            if !matches!(step.element, Element::Padding) {
                last = Some((offset, step.element));
                run.sound_end = walker.offset;
            }
            run.add(step.element);
            run.stop = walker;
        }
        if let Some((offset, Element::Block(_, info))) = last
            && verifier.trial(archive, offset, info, Odds::Good)?.is_none()
        {
            run.sound_end = offset + HEADER_LEN as u64;
        }
        if run.stop.frame.is_none() {
            run.exit = exit_after_frame(archive, &run)?;
        }
        Ok(run)
    }

    fn add(&mut self, element: Element) {
        match (element, self.total) {
            (Element::Block(_, info), None) => self.head = self.head.followed_by(BlockSum::of_block(info)),
            (Element::End(total), None) => self.total = Some(total),
            _ => {}
        }
    }

    /// Joins on a run that carries on from this one, in the same frame.
    pub fn extend(&mut self, next: Self) {
        let Self { entry, start, head, is_after_strays, .. } = *self;
        *self = Self { entry, start, head: head.followed_by(next.head), is_after_strays, ..next };
    }

    /// Shows `visit` each header of [`Self::head`] and its offset, and returns the walker that has passed them.
    pub fn walk_head(
        &self,
        archive: &mut Archive<impl Source>,
        mut visit: impl FnMut(u64, Header),
    ) -> io::Result<Walker> {
        let mut walker = self.start;
        while walker.offset < self.stop.offset {
            let before = walker;
            match walker.step(archive)?.map(|step| step.element) {
                Some(Element::Block(header, _)) => visit(before.offset, header),
                Some(Element::Padding | Element::Start) => {}
                Some(Element::End(_)) | None => return Ok(before),
            }
        }
        Ok(walker)
    }

    /// Its blocks before the first end marker, if there are any, and the rest.
    pub fn split_at_end(self, archive: &mut Archive<impl Source>) -> io::Result<(Option<Self>, Self)> {
        if self.head.blocks == 0 {
            return Ok((None, self));
        }
        let stop = self.walk_head(archive, |_, _| {})?;
        let head = Self { exit: Exit::Broken, stop, sound_end: stop.offset, total: None, ..self };
        Ok((Some(head), Self { entry: Entry::Continues, start: stop, head: BlockSum::default(), ..self }))
    }

    /// Where the next run is to be looked for.
    pub fn resume_at(&self) -> u64 {
        let end = if self.stop.frame.is_some() { self.sound_end } else { self.stop.offset };
        end.saturating_sub(OVERLAP)
    }

    /// Its first header, if it starts with one.
    pub fn first_block(&self, archive: &mut Archive<impl Source>) -> io::Result<Option<(Header, Info)>> {
        let header = archive.array(self.start.offset)?.map(Header);
        Ok(header.and_then(|header| Some((header, header.info().ok()?))))
    }
}

fn exit_after_frame(archive: &mut Archive<impl Source>, run: &Run) -> io::Result<Exit> {
    let offset = run.stop.offset;
    let Some([next]) = archive.array(offset)? else { return Ok(Exit::Finished) };
    let mut buffer = [0; 2 * OVERLAP as usize];
    let around = archive.read(offset.saturating_sub(OVERLAP), &mut buffer)?;
    let is_at_cut = next == MAGIC[0] || around.windows(START.len()).any(|bytes| bytes == START);
    // A nested frame is followed by an outer end marker at the least.
    let may_be_nested = !is_at_cut && archive.reaches(run.sound_end + END_LEN as u64)?;
    Ok(if may_be_nested { Exit::StrayEnd } else { Exit::Broken })
}
