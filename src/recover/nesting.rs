//! Tells the archive's own blocks from those of a .huf file that is part of its content.
//!
//! Compressed data does not shrink, so such a file lies in the payloads byte for byte, and its blocks verify.
//! A search that enters a damaged block finds them. What gives them away is that they cannot leave the payload:
//!
//! ```text
//! outer   ... ??????  payload ..................................  header  payload ...
//! inner               ...  start  header payload  header pay                load  header ...
//! ```
//!
//! So a run that outgrows any payload, or finishes the archive, is the archive's own. Any other is *doubtful*.
//! It is what lies between two faults if the archive has several, and is kept unless there is a sign of nesting:
//!
//! - the content is seen to hold frames;
//! - the run lies wholly within what a damaged or cut block claims as its own;
//! - a frame starts in it other than at a cut, or ends in it with other data after;
//! - the frame's total has no room for it, or leaves no more than one block missing around it.
//!
//! Some damage leaves no sign: a cut exactly at the end of an inner frame, a deletion of exactly the bytes from a
//! header to an inner file, or the loss of every trace of that file's start and end.

use std::io;

use super::archive::Archive;
use super::link::KnownLink;
use super::run::{BlockSum, Entry, Exit, Run};
use super::verifier::{Odds, Verifier};
use super::walker::OpenFrame;
use crate::block::{self, PIECE, Transform};
use crate::frame::Source;
use crate::frame::header::{END_LEN, HEADER_LEN, Header, START};

/// Whether `run` lies in what the last header of `outer` claims as its payload.
pub fn is_enclosed(run: &Run, outer: &Run) -> bool {
    run.sound_end <= outer.stop.offset
}

/// Whether `run`, found after `before`, is certainly the archive's own.
pub fn is_anchored(run: &Run, before: &Run) -> bool {
    // A frame appended to a cut one is enclosed too. But zeros after it suggest a tar file's padding.
    let ends_exactly = run.exit == Exit::Finished && run.sound_end == run.stop.offset;
    ends_exactly || matches!(run.exit, Exit::Long | Exit::Finished) && !is_enclosed(run, before)
}

/// Whether a doubtful run has the start or the end of a frame where only a nested file would.
pub fn has_stray_boundary(run: &Run, before: &Run) -> bool {
    let is_where_expected = match (before.stop.frame, run.start.frame) {
        // An append starts in or just after the last payload. In a header, it is as likely that a deletion
        // has brought an inner file there.
        (Some(_), None) => run.start.offset <= before.stop.offset,
        (None, None) => run.start.offset < before.sound_end + START.len() as u64,
        // Its start is lost, so only its place can speak for it.
        (Some(_), Some(_)) => run.start.offset == before.stop.offset + (END_LEN + START.len()) as u64,
        (None, Some(_)) => false,
    };
    run.exit == Exit::StrayEnd || run.entry == Entry::Opens && !is_where_expected
}

/// Whether `next`, the orphan after a doubtful run, shows that to be nested: it holds the rest of the run's
/// chain, or another frame.
pub fn is_exposed_by(
    archive: &mut Archive<impl Source>,
    verifier: &mut Verifier,
    run: &Run,
    next: &Run,
) -> io::Result<bool> {
    let Some((_, info)) = next.first_block(archive)? else { return Ok(false) };
    let splits_a_header =
        (run.stop.offset + 1..run.stop.offset + HEADER_LEN as u64).contains(&next.start.offset);
    if splits_a_header && info.transform == Transform::Stored || is_moved_on(archive, run)? {
        return Ok(true);
    }
    let Some(content) = verifier.trial(archive, next.start.offset, info, Odds::Good)? else {
        return Ok(true);
    };
    let overhang = run.stop.offset.checked_sub(next.start.offset);
    let goes_on = run.stop.frame.zip(overhang).is_some_and(|(frame, at)| holds_more_of(frame, content, at));
    Ok(goes_on || holds_a_frame(content))
}

/// Whether the run's chain goes on a few headers late, as it does among stored blocks.
fn is_moved_on(archive: &mut Archive<impl Source>, run: &Run) -> io::Result<bool> {
    let Some(frame) = run.stop.frame else { return Ok(false) };
    for headers in 1..=block::MAX_LEN.div_ceil(PIECE) + 1 {
        let header = archive.array::<HEADER_LEN>(run.stop.offset + (headers * HEADER_LEN) as u64)?;
        if header.is_some_and(|header| is_next_header(frame, &header)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether the next part of `frame` is in `content`. It is at `expected`, unless the outer block was coded.
fn holds_more_of(frame: OpenFrame, content: &[u8], expected: u64) -> bool {
    let rest = content.get(expected as usize..).unwrap_or_default();
    // Part of a link would match by chance, somewhere in so many bytes.
    let can_search = matches!(frame.link, KnownLink::Whole(_));
    is_next_header(frame, rest)
        || rest.first_chunk().is_some_and(|marker| frame.end(marker).is_some())
        || can_search && content.windows(HEADER_LEN).any(|bytes| is_next_header(frame, bytes))
}

fn is_next_header(frame: OpenFrame, bytes: &[u8]) -> bool {
    bytes.first_chunk().is_some_and(|&header| frame.follow(&Header(header)).is_some())
}

/// Whether a frame starts in `content`, so that its blocks may be met further on.
pub fn holds_a_frame(content: &[u8]) -> bool {
    content.windows(START.len()).any(|window| window == START)
}

/// Whether a frame's `total` has no room for its doubtful blocks, or has room only as one block that holds them.
/// `sure` are its other blocks.
pub fn is_ruled_out(doubtful_len: u64, sure: BlockSum, total: u64) -> bool {
    let room = total.saturating_sub(sure.content.len);
    room < doubtful_len || room <= sure.longest
}
