//! Writes the runs that the survey accepts, and stands in for what is missing between them.

use std::io::Write;
use std::ops::Range;

use super::gaps::{self, Filling, GapPlan, Past};
use super::link::KnownLink;
use super::loss::{Extent, Loss};
use super::nesting;
use super::run::{BlockSum, Entry, Run};
use super::survey::Survey;
use super::walker::{Element, Walker};
use crate::block::{Info, UnknownKind};
use crate::error::Error;
use crate::frame::header::{BadHeader, END_LEN, HEADER_LEN, Header, START};
use crate::frame::{Block, Reader, Source, Totals, Window};

/// No checksum covers a frame's total. So totals are believed for this many zeros in all, and beyond that only
/// in proportion to what is recovered or skipped.
const FIRST_ALLOWANCE: u64 = 256 << 20;

static ZEROS: [u8; 64 << 10] = [0; 64 << 10];

pub struct Restorer<S, W, R> {
    survey: Survey<S>,
    output: W,
    window: Window,
    report: R,
    /// The latest loss, which the next may extend.
    unreported: Option<Loss>,
    totals: Totals,
    past: Past,
    plan: Option<GapPlan>,
    /// Losses of unknown length that no later zeros have made up for: in all, and in this frame.
    unknown_losses: u64,
    unknown_in_frame: u64,
}

impl<S: Source, W: Write, R: FnMut(Loss)> Restorer<S, W, R> {
    pub fn new(survey: Survey<S>, output: W, window: Window, report: R) -> Self {
        Self {
            survey,
            output,
            window,
            report,
            unreported: None,
            totals: Totals::default(),
            past: Past {
                stop: Walker::default(),
                first_header: START.len() as u64,
                frame: BlockSum::default(),
                allowance: FIRST_ALLOWANCE,
            },
            plan: None,
            unknown_losses: 0,
            unknown_in_frame: 0,
        }
    }

    pub fn restore(mut self) -> Result<Totals, Error> {
        let outcome = self.restore_all();
        self.report_latest();
        outcome?;
        self.output.flush()?;
        Ok(self.totals)
    }

    fn restore_all(&mut self) -> Result<(), Error> {
        let mut buffer = [0; START.len()];
        let beginning = self.survey.archive.read(0, &mut buffer)?;
        let archive_len = loop {
            if !self.survey.accepted.is_empty() {
                self.restore_next_run()?;
            } else if let Some(len) = self.survey.archive_len {
                break len;
            } else {
                self.survey.release();
                self.survey.advance()?;
            }
        };
        self.totals.compressed_bytes = archive_len;
        if self.totals.frames == 0 {
            self.unreported = None;
            // An ordinary reader has the words for what this is instead.
            Reader::buffered(beginning).next_block()?;
        }
        let stop = self.past.stop;
        if stop.frame.is_some() || stop.offset < archive_len {
            self.lose(stop.offset.min(archive_len)..archive_len, Extent::Unknown)?;
        }
        Ok(())
    }

    fn restore_next_run(&mut self) -> Result<(), Error> {
        // Planning may take runs away, so it comes first.
        let filling = match self.survey.accepted[0].entry {
            Entry::Orphan => Some(self.next_filling()?),
            Entry::Continues | Entry::Opens => None,
        };
        let Some(run) = self.survey.accepted.pop_front() else { return Ok(()) };
        let skipped = self.past.stop.offset.min(run.start.offset)..run.start.offset;
        let is_only_an_end = run.sound_end == run.start.offset + END_LEN as u64;
        match filling {
            // That is too little to tell an archive by.
            Some(Filling::Lost(_)) if self.totals.frames == 0 && is_only_an_end => return Ok(()),
            Some(Filling::Lost(extent)) => self.lose(skipped, extent)?,
            Some(Filling::Block(offset, info)) => {
                self.lose(skipped.start.min(offset)..offset + HEADER_LEN as u64, Extent::Nothing)?;
                self.restore_block(offset, info)?;
            }
            None if skipped.is_empty() && self.past.stop.frame.is_none() => {}
            None if run.entry == Entry::Opens => self.lose(skipped, Extent::Unknown)?,
            None if run.start.offset != self.past.stop.offset => self.lose(skipped, Extent::Nothing)?,
            None => {}
        }
        let is_start_lost = run.entry == Entry::Opens || self.past.stop.frame.is_none();
        if is_start_lost && run.start.frame.is_some() {
            self.totals.frames += 1;
        }
        if run.entry == Entry::Opens {
            self.leave_frame();
        }
        self.restore_run(&run)
    }

    fn next_filling(&mut self) -> Result<Filling, Error> {
        if self.plan.is_none() {
            self.plan = Some(gaps::plan(&mut self.survey, &self.past)?);
        }
        // A plan runs out if the end of the frame was too far off to be seen.
        Ok(self.plan.as_mut().and_then(GapPlan::next).unwrap_or(Filling::Lost(Extent::Unknown)))
    }

    fn restore_run(&mut self, run: &Run) -> Result<(), Error> {
        let mut walker = run.start;
        while walker.offset < run.stop.offset {
            let offset = walker.offset;
            let Some(step) = walker.step(&mut self.survey.archive)? else { break };
            if step.is_repaired {
                let end = walker.offset.min(offset + HEADER_LEN as u64);
                self.lose(offset..end, Extent::Nothing)?;
            }
            match step.element {
                Element::Padding => {}
                Element::Start => self.totals.frames += 1,
                Element::Block(_, info) => self.restore_block(offset, info)?,
                Element::End(total) => {
                    // The end of an empty frame is all zeros, so it may be a first header that was zeroed.
                    self.past.first_header =
                        if total.len == 0 { offset } else { walker.offset + START.len() as u64 };
                    self.leave_frame();
                }
            }
            self.survey.archive.release(offset);
        }
        self.past.stop = walker;
        self.refuse_newer_block(walker)
    }

    fn restore_block(&mut self, offset: u64, info: Info) -> Result<(), Error> {
        let len = info.original_len as u64;
        let block = Block { info, offset, position: self.totals.original_bytes };
        self.past.frame = self.past.frame.followed_by(BlockSum::of_block(info));
        let survey = &mut self.survey;
        survey.verifier.earn(len);
        let Some(content) = survey.verifier.decode(&mut survey.archive, block, self.window)? else {
            let end = offset + (HEADER_LEN + info.stored_len) as u64;
            let stretch = survey.archive.clip(offset..end)?;
            return self.lose(stretch, Extent::Known(len));
        };
        survey.has_nested_frames = survey.has_nested_frames || nesting::holds_a_frame(content);
        self.output.write_all(content)?;
        self.past.allowance += len;
        self.totals.original_bytes += len;
        self.totals.blocks += 1;
        Ok(())
    }

    /// A block that this release cannot read is not damage, and another release would lose nothing of it.
    fn refuse_newer_block(&mut self, Walker { offset, frame }: Walker) -> Result<(), Error> {
        if let Some(link @ KnownLink::Whole(_)) = frame.map(|frame| frame.link)
            && let Some(header) = self.survey.archive.array(offset)?.map(Header)
            && link.follow(&header).is_some()
            && let Err(BadHeader::Kind(UnknownKind { feature, value })) = header.info()
        {
            return Err(Error::Unsupported { offset, feature, value });
        }
        Ok(())
    }

    fn leave_frame(&mut self) {
        self.past.frame = BlockSum::default();
        self.plan = None;
        self.unknown_in_frame = 0;
    }

    /// Reports a loss, and writes the zeros that stand in for it.
    fn lose(&mut self, archive: Range<u64>, extent: Extent) -> Result<(), Error> {
        let position = self.totals.original_bytes;
        self.window.admit(position.saturating_add(extent.zeros()))?;
        let loss = Loss { archive, position, is_shifted: self.unknown_losses > 0, extent };
        let is_absorbed = self.unreported.as_mut().is_some_and(|latest| latest.absorb(&loss));
        if !is_absorbed {
            self.report_latest();
            self.unreported = Some(loss);
        }

        match extent {
            Extent::Nothing | Extent::Known(_) => {}
            Extent::Inferred(len) => self.past.allowance = self.past.allowance.saturating_sub(len),
            Extent::Pooled(len) => {
                self.past.allowance = self.past.allowance.saturating_sub(len);
                self.unknown_losses -= self.unknown_in_frame;
                self.unknown_in_frame = 0;
            }
            Extent::Unknown => {
                self.unknown_losses += 1;
                self.unknown_in_frame += 1;
            }
        }
        self.write_zeros(extent.zeros())
    }

    fn report_latest(&mut self) {
        if let Some(loss) = self.unreported.take() {
            (self.report)(loss);
        }
    }

    fn write_zeros(&mut self, count: u64) -> Result<(), Error> {
        let end = self.totals.original_bytes + count;
        while self.totals.original_bytes < end {
            let len = (end - self.totals.original_bytes).min(ZEROS.len() as u64);
            self.output.write_all(&ZEROS[..len as usize])?;
            self.totals.original_bytes += len;
        }
        Ok(())
    }
}
