//! Writes the runs that the survey accepts, and stands in for what is missing between them.

use std::io::Write;

use super::gaps::{self, Filling, GapPlan, Past};
use super::link::KnownLink;
use super::loss::{Extent, Fault, Loss, Recovered};
use super::run::{BlockSum, Entry, Run};
use super::survey::Survey;
use super::walker::{Element, Walker};
use super::{nesting, order};
use crate::block::{Info, UnknownKind};
use crate::error::Error;
use crate::frame::header::{BadHeader, END_LEN, HEADER_LEN, Header, START};
use crate::frame::{BUFFER_LEN, Block, Reader, Source, Window};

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
    recovered: Recovered,
    has_met_frame: bool,
    past: Past,
    plan: Option<GapPlan>,
    /// Losses of uncertain length that no later zeros have made up for, and those of unknown length in this frame.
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
            recovered: Recovered::default(),
            has_met_frame: false,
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

    pub fn restore(mut self) -> Result<Recovered, Error> {
        let outcome = self.restore_all();
        self.report_latest();
        outcome?;
        self.output.flush()?;
        Ok(Recovered { may_lack_more: self.unknown_losses > 0, ..self.recovered })
    }

    fn restore_all(&mut self) -> Result<(), Error> {
        let mut buffer = [0; BUFFER_LEN];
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
        self.recovered.archive_len = archive_len;
        if !self.has_met_frame {
            self.unreported = None;
            // This is no archive. The ordinary reader gives the right error, and names the format if it can.
            Reader::buffered(beginning).next_block()?;
        }
        let stop = self.past.stop;
        if is_cut(stop, archive_len) {
            self.lose(Fault::Cut(archive_len), Extent::Unknown)?;
        } else if stop.offset < archive_len {
            self.lose(Fault::Damage(stop.offset..archive_len), Extent::Unknown)?;
        }
        Ok(())
    }

    fn restore_next_run(&mut self) -> Result<(), Error> {
        // Ordering and planning change which run is next, so they come first.
        let first = self.survey.accepted[0];
        let has_passed_runs = self.survey.set_aside.iter().any(|run| run.start.offset < first.start.offset);
        if self.plan.is_none() && (first.entry == Entry::Orphan || has_passed_runs) {
            order::arrange(&mut self.survey, self.past.stop)?;
        }
        let filling = match self.survey.accepted.front().map(|run| run.entry) {
            Some(Entry::Orphan) => Some(self.next_filling()?),
            _ => None,
        };
        let Some(run) = self.survey.accepted.pop_front() else { return Ok(()) };
        let (stop, start) = (self.past.stop, run.start.offset);
        let damage = Fault::Damage(stop.offset.min(start)..start);
        let is_only_an_end = run.sound_end == start + END_LEN as u64;
        match (filling, run.entry) {
            // A lone end marker is too little evidence that the input is an archive.
            (Some(Filling::Lost(_)), _) if !self.has_met_frame && is_only_an_end => return Ok(()),
            (Some(Filling::Lost(extent)), _) => self.lose(damage, extent)?,
            (Some(Filling::Block(offset, info)), _) => {
                let header_end = offset + HEADER_LEN as u64;
                self.lose(Fault::Damage(stop.offset.min(offset)..header_end), Extent::Nothing)?;
                self.restore_block(offset, info)?;
            }
            (None, _) if start <= stop.offset && stop.frame.is_none() => {}
            (None, Entry::Opens) if run.start.frame.is_none() && is_cut(stop, start) => {
                self.lose(Fault::CutAndAppended(start), Extent::Unknown)?;
            }
            (None, Entry::Opens) => self.lose(damage, Extent::Unknown)?,
            (None, _) if start == stop.offset => {}
            (None, Entry::Moved) => self.lose(Fault::Disorder(start), Extent::Nothing)?,
            (None, _) => {
                self.lose(
                    damage,
                    gaps::extent_of_surplus(self.past.frame, start.saturating_sub(stop.offset)),
                )?;
            }
        }
        self.has_met_frame |= run.start.frame.is_some();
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
                self.lose(Fault::Damage(offset..end), Extent::Nothing)?;
            }
            match step.element {
                Element::Padding => {}
                Element::Start => self.has_met_frame = true,
                Element::Block(_, info) => self.restore_block(offset, info)?,
                Element::End(total) => {
                    // The end of an empty frame is all zeros, so it may be a first header that was zeroed.
                    self.past.first_header =
                        if total.len == 0 { offset } else { walker.offset + START.len() as u64 };
                    self.leave_frame();
                }
            }
        }
        self.past.stop = walker;
        self.refuse_newer_block(walker)
    }

    fn restore_block(&mut self, offset: u64, info: Info) -> Result<(), Error> {
        let len = info.original_len as u64;
        let block = Block { info, offset, position: self.recovered.output_len() };
        self.past.frame = self.past.frame.followed_by(BlockSum::of_block(info));
        let survey = &mut self.survey;
        survey.verifier.earn(len);
        let Some(content) = survey.verifier.decode(&mut survey.archive, block, self.window)? else {
            let end = offset + (HEADER_LEN + info.stored_len) as u64;
            let stretch = survey.archive.clip(offset..end)?;
            return self.lose(Fault::Damage(stretch), Extent::Known(len));
        };
        survey.has_nested_frames = survey.has_nested_frames || nesting::holds_a_frame(content);
        self.output.write_all(content)?;
        self.past.allowance += len;
        self.recovered.sound += len;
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
    fn lose(&mut self, fault: Fault, extent: Extent) -> Result<(), Error> {
        let position = self.recovered.output_len();
        self.window.admit(position.saturating_add(extent.zeros()))?;
        let loss = Loss { fault, position, is_shifted: self.unknown_losses > 0, extent };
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
            Extent::Guessed(len) | Extent::AtLeast(len) => {
                self.past.allowance = self.past.allowance.saturating_sub(len);
                self.unknown_losses += 1;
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
        let end = self.recovered.zeros + count;
        while self.recovered.zeros < end {
            let len = (end - self.recovered.zeros).min(ZEROS.len() as u64);
            self.output.write_all(&ZEROS[..len as usize])?;
            self.recovered.zeros += len;
        }
        Ok(())
    }
}

/// Whether the frame in which `stop` stands has no room to end by `offset`.
fn is_cut(stop: Walker, offset: u64) -> bool {
    stop.frame.is_some() && offset < stop.offset + END_LEN as u64
}
