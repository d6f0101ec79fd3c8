//! Works out how much is missing where headers were lost, from the total at the end of the frame.

use std::io;

use super::link::KnownLink;
use super::loss::Extent;
use super::nesting;
use super::run::{BlockSum, Entry, Run};
use super::survey::Survey;
use super::verifier::Odds;
use super::walker::{OpenFrame, Walker};
use crate::block::{self, Info};
use crate::frame::Source;
use crate::frame::header::{Digest, END_LEN, HEADER_LEN, Header, START};

/// How many zeros may be written on the word of a frame's total, for each byte of the archive that was lost.
const ZEROS_PER_LOST_BYTE: u64 = 16;
/// After this many bytes, a CRC-32's state comes round again, so moving it this far on less `n` moves it `n` back.
const CRC_PERIOD: u64 = u32::MAX as u64;

/// What stands in for one gap.
#[derive(Clone, Copy)]
pub enum Filling {
    /// One block, whose header at this offset could be worked out.
    Block(u64, Info),
    Lost(Extent),
}

/// What stands in for each of the gaps that are left in a frame.
#[derive(Clone, Copy)]
pub struct GapPlan {
    gaps: u64,
    before_last: Filling,
    last: Filling,
}

impl GapPlan {
    fn unknown(gaps: u64) -> Self {
        Self::ending_in(gaps, Filling::Lost(Extent::Unknown))
    }

    fn ending_in(gaps: u64, last: Filling) -> Self {
        Self { gaps, before_last: Filling::Lost(Extent::Unknown), last }
    }
}

impl Iterator for GapPlan {
    type Item = Filling;

    fn next(&mut self) -> Option<Filling> {
        self.gaps = self.gaps.checked_sub(1)?;
        Some(if self.gaps == 0 { self.last } else { self.before_last })
    }
}

/// What has been recovered so far.
pub struct Past {
    /// Where the last run stopped.
    pub stop: Walker,
    /// If that was between frames, where the next one would have its first header.
    pub first_header: u64,
    /// The blocks of its frame, if that is still open.
    pub frame: BlockSum,
    /// The most zeros that a total alone can vouch for, beyond what the size of the gaps suggests.
    pub allowance: u64,
}

/// The rest of a frame, from a gap on.
#[derive(Default)]
struct Rest {
    gaps: u64,
    /// Bytes of the archive in the gaps.
    skipped: u64,
    blocks: BlockSum,
    /// Those of them that are not in doubtful runs.
    sure_blocks: BlockSum,
    total: Option<Digest>,
    /// Whether the last gap reaches the end marker.
    ends_in_gap: bool,
    /// Whether the runs may be of more than one frame, or in the wrong order.
    is_suspect: bool,
}

/// Plans for the gap before the first accepted run, which is an orphan, and for the later gaps of its frame.
/// It may take doubtful runs out of the survey.
pub fn plan(survey: &mut Survey<impl Source>, past: &Past) -> io::Result<GapPlan> {
    let count = survey.look_to_end_of_frame()?;
    let mut rest = Rest::of(survey.accepted.range(..count), past);
    let Some(total) = rest.total else { return Ok(GapPlan::unknown(rest.gaps)) };
    let doubtful_len = rest.blocks.content.len - rest.sure_blocks.content.len;
    if nesting::is_ruled_out(doubtful_len, past.frame.followed_by(rest.sure_blocks), total.len) {
        let kept = drop_doubtful(survey, count - 1);
        rest = Rest::of(survey.accepted.range(..=kept), past);
    }
    if rest.gaps == 1 {
        // The gap may also have taken the end of one frame and the start of the next.
        let offset = match past.stop.frame {
            Some(_) => past.stop.offset + (END_LEN + START.len()) as u64,
            None => past.first_header,
        };
        let next = survey.accepted[0];
        for stop in [past.stop, Walker { offset, frame: Some(OpenFrame::at_start()) }] {
            if let Some(filling) = rebuild_header(survey, stop, &next, rest.blocks.content, total)? {
                return Ok(GapPlan::ending_in(1, filling));
            }
        }
    }

    let found = past.frame.followed_by(rest.blocks);
    if found.content == total {
        let nothing = Filling::Lost(Extent::Nothing);
        return Ok(GapPlan { gaps: rest.gaps, before_last: nothing, last: nothing });
    }
    let most = past.allowance.saturating_add(rest.skipped.saturating_mul(ZEROS_PER_LOST_BYTE));
    // After one short block, it is likelier that the frame ended in the gap and that the total is another's.
    let may_have_ended = past.frame.blocks == 1 && past.frame.longest < block::PIECE as u64;
    Ok(match total.len.checked_sub(found.content.len) {
        Some(missing) if (1..=most).contains(&missing) && !may_have_ended => {
            if !rest.is_suspect && are_gaps_too_long(survey, past, &rest, missing)? {
                GapPlan::ending_in(rest.gaps, Filling::Lost(Extent::AtLeast(missing)))
            } else {
                share_out(missing, found, &rest)
            }
        }
        _ => GapPlan::unknown(rest.gaps),
    })
}

/// Whether the gaps are longer than the blocks of the `missing` bytes can have been. They may then have taken whole
/// frames, which the total does not count.
fn are_gaps_too_long(
    survey: &mut Survey<impl Source>,
    past: &Past,
    rest: &Rest,
    missing: u64,
) -> io::Result<bool> {
    let broken_header = survey.archive.array(past.stop.offset)?.and_then(|bytes| Header(bytes).info().ok());
    let payloads = match broken_header {
        // Its link is wrong, but it agrees with the total.
        Some(info) if info.original_len as u64 == missing => info.stored_len as u64,
        // No payload is longer than its content.
        _ => missing,
    };
    // Zeros over a frame's first header have passed for the end of an empty frame, and padding.
    let zeroed =
        if past.stop.frame.is_none() { past.stop.offset.saturating_sub(past.first_header) } else { 0 };
    let framing = (rest.gaps + missing / block::PIECE as u64) * (END_LEN + START.len() + HEADER_LEN) as u64;
    Ok(zeroed + rest.skipped > payloads + framing)
}

/// What is lost in `len` bytes of damage, after which the chain of `frame` goes on as if they were not there.
///
/// They were inserted, unless the chain is that of a later copy of the same frame. That takes room for the end of this
/// one, and for the copy up to the same place.
pub fn extent_of_surplus(frame: BlockSum, len: u64) -> Extent {
    let may_hide_a_copy = frame.blocks > 0 && len >= (END_LEN + START.len()) as u64 + frame.stored_len;
    if may_hide_a_copy { Extent::AtLeast(0) } else { Extent::Nothing }
}

impl Rest {
    fn of<'r>(runs: impl Iterator<Item = &'r Run>, past: &Past) -> Self {
        let mut rest = Self::default();
        let mut offset = past.stop.offset;
        for run in runs {
            rest.is_suspect |= run.is_after_strays || run.entry == Entry::Moved;
            if run.entry == Entry::Orphan {
                rest.gaps += 1;
                rest.skipped += run.start.offset.saturating_sub(offset);
            }
            offset = run.stop.offset;
            rest.blocks = rest.blocks.followed_by(run.head);
            if !run.is_doubtful {
                rest.sure_blocks = rest.sure_blocks.followed_by(run.head);
            }
            rest.ends_in_gap = run.entry == Entry::Orphan && run.head.blocks == 0;
            rest.total = run.total;
        }
        rest
    }
}

/// Takes the doubtful runs out of the first `count`, and returns how many of those are left.
fn drop_doubtful(survey: &mut Survey<impl Source>, count: usize) -> usize {
    let runs: Vec<Run> = survey.accepted.drain(..count).collect();
    let kept = runs.iter().filter(|run| !run.is_doubtful).count();
    for run in runs.into_iter().rev() {
        if !run.is_doubtful {
            survey.accepted.push_front(run);
        } else if let Some(next) = survey.accepted.front_mut() {
            next.entry = Entry::Orphan;
            next.is_after_strays = true;
        }
    }
    kept
}

/// Divides what is missing among the gaps.
fn share_out(missing: u64, found: BlockSum, rest: &Rest) -> GapPlan {
    let unless_suspect = |sure: Extent| if rest.is_suspect { Extent::Guessed(sure.zeros()) } else { sure };
    let lost = |len| Filling::Lost(unless_suspect(Extent::Inferred(len)));
    if rest.gaps == 1 {
        return GapPlan::ending_in(1, lost(missing));
    }
    // Where all blocks but the last are as long, and each gap can have taken only one, each took one.
    let len = found.longest;
    let in_last_gap = missing.saturating_sub((rest.gaps - 1) * len);
    let shortfall = found.blocks.saturating_mul(len) - found.content.len;
    let is_regular = match rest.ends_in_gap {
        true => shortfall == 0 && (1..=len).contains(&in_last_gap),
        false => shortfall < len && in_last_gap == len,
    };
    if is_regular && found.blocks > 1 {
        GapPlan { gaps: rest.gaps, before_last: lost(len), last: lost(in_last_gap) }
    } else {
        GapPlan::ending_in(rest.gaps, Filling::Lost(unless_suspect(Extent::Pooled(missing))))
    }
}

/// Supposes that a single block lies between `stop` and `next`, and that the frame's content from there on is
/// `after`. The total then gives the block's length and checksum, and the size of the gap its stored length. That
/// leaves the kind to guess, and the payload or the next link to agree.
pub fn rebuild_header(
    survey: &mut Survey<impl Source>,
    Walker { offset, frame }: Walker,
    next: &Run,
    after: Digest,
    total: Digest,
) -> io::Result<Option<Filling>> {
    let Some(OpenFrame { link: KnownLink::Whole(link), content: before, .. }) = frame else {
        return Ok(None);
    };
    let Some(content) = middle(before, after, total) else { return Ok(None) };
    let stored_len = next.start.offset.saturating_sub(offset + HEADER_LEN as u64);
    if stored_len == 0 || stored_len > content.len {
        return Ok(None);
    }
    let next_header = next.first_block(&mut survey.archive)?.map(|(header, _)| header);
    let kinds = (0..=u8::MAX).filter_map(|kind| Info::of_kind(kind).ok());
    for kind in kinds.filter(|kind| content.len <= kind.max_len() as u64) {
        let info = Info {
            original_len: content.len as usize,
            stored_len: stored_len as usize,
            checksum: content.checksum,
            ..kind
        };
        let link = KnownLink::Whole(link.after(&link.next_header(info)));
        let odds = match next_header {
            Some(header) if link.follow(&header).is_some() => Odds::Good,
            Some(_) => continue,
            None => Odds::Likely,
        };
        if survey.verifier.trial(&mut survey.archive, offset, info, odds)?.is_some() {
            return Ok(Some(Filling::Block(offset, info)));
        }
        if next_header.is_some() {
            return Ok(Some(Filling::Lost(Extent::Known(content.len))));
        }
    }
    Ok(None)
}

/// What must lie between `before` and `after` for them to add up to `total`.
fn middle(before: Digest, after: Digest, total: Digest) -> Option<Digest> {
    let len = total.len.checked_sub(before.len + after.len)?;
    let zeros = |len| Digest { len, checksum: 0 };
    let up_to_after = Digest { len: total.len, checksum: total.checksum ^ after.checksum }
        .followed_by(zeros(CRC_PERIOD - after.len % CRC_PERIOD));
    Some(Digest { len, checksum: up_to_after.checksum ^ before.followed_by(zeros(len)).checksum })
}
