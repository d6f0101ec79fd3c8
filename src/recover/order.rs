//! Puts the runs of a frame back in the order that their links give.
//!
//! ```text
//! archive   0 1 | 9 | 3 4 5 6 7 8 | 2 | 10 11
//! strand    0 1 - 2 - 3 4 5 6 7 8 - 9 - 10 11
//! ```
//!
//! A link also shows which frame a run belongs to. So a run that the survey set aside comes back if it joins one that
//! was accepted.

use std::io;

use super::archive::Archive;
use super::gaps;
use super::link::KnownLink;
use super::run::{BlockSum, Entry, Run};
use super::survey::Survey;
use super::walker::{Element, OpenFrame, Walker};
use crate::frame::Source;
use crate::frame::header::Header;

/// Each strand is tried after every other. Among more, that would be slow, and links would match by chance.
const MAX_STRANDS: usize = 96;

/// Runs with no block missing between them.
struct Strand {
    runs: Vec<Run>,
    /// Their frame after the last, unless it has ended.
    frame: Option<OpenFrame>,
    standing: Standing,
}

/// How well it is known that blocks are the archive's own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    SetAside,
    Doubtful,
    Sure,
}

/// Surveys the rest of the frame in which the output stands at `stop`, and puts its accepted runs in order.
pub fn arrange(survey: &mut Survey<impl Source>, stop: Walker) -> io::Result<()> {
    let count = survey.look_to_end_of_frame()?;
    let found: Vec<Run> = survey.accepted.range(..count).copied().collect();
    let ending = found.last().filter(|run| run.total.is_some());
    let limit = ending.or(survey.accepted.get(count)).map_or(u64::MAX, |run| run.start.offset);
    let set_aside: Vec<Run> = survey.set_aside.extract_if(.., |run| run.start.offset < limit).collect();

    let mut runs = found.clone();
    // The end marker stays last, even if the block before it belongs elsewhere.
    let end = match runs.pop_if(|run| run.total.is_some()) {
        Some(run) => {
            let (head, end) = run.split_at_end(&mut survey.archive)?;
            runs.extend(head);
            Some(end)
        }
        None => None,
    };
    let mut strands = strands_of(&runs, &set_aside, stop);
    if strands.len() > MAX_STRANDS {
        return Ok(());
    }
    drop_copies(&mut survey.archive, &mut strands)?;
    join_all(survey, &mut strands, end)?;

    let mut arranged: Vec<Run> = strands.into_iter().flat_map(Strand::into_runs).collect();
    let offset = |run: &Run| run.start.offset;
    if arranged.iter().map(offset).eq(runs.iter().map(offset)) {
        return Ok(());
    }
    if !arranged.is_sorted_by_key(offset) {
        for run in arranged.iter_mut().filter(|run| run.entry == Entry::Continues) {
            run.entry = Entry::Moved;
        }
    }
    if let Some(mut end) = end {
        if arranged.last().map(offset) != runs.last().map(offset) {
            end.entry = Entry::Orphan;
        }
        arranged.push(end);
    }
    survey.accepted.drain(..count);
    for run in arranged.into_iter().rev() {
        survey.accepted.push_front(run);
    }
    Ok(())
}

/// The first strand goes on from `stop`, and may have no runs.
fn strands_of(accepted: &[Run], set_aside: &[Run], stop: Walker) -> Vec<Strand> {
    let mut strands = vec![Strand { runs: Vec::new(), frame: stop.frame, standing: Standing::Sure }];
    for &run in accepted {
        let next = Strand::of(run, Standing::of(&run));
        match strands.last_mut() {
            Some(last) if run.entry != Entry::Orphan => last.append(next),
            _ => strands.push(next),
        }
    }
    strands.extend(set_aside.iter().map(|&run| Strand::of(run, Standing::SetAside)));
    strands
}

/// Drops each strand whose first block is also inside another. A write that went astray leaves such a copy.
fn drop_copies(archive: &mut Archive<impl Source>, strands: &mut Vec<Strand>) -> io::Result<()> {
    let mut firsts = Vec::new();
    for run in strands[1..].iter().map(|strand| strand.runs[0]) {
        firsts.extend(run.first_block(archive)?.map(|(header, _)| (header.0, run.start.offset)));
    }
    let mut copies = Vec::new();
    for run in strands.iter().filter(|strand| strand.standing > Standing::SetAside).flat_map(|s| &s.runs) {
        run.walk_head(archive, |offset, header| {
            let is_copy = |&mut (first, at): &mut _| first == header.0 && at != offset;
            if offset != run.start.offset {
                copies.extend(firsts.extract_if(.., is_copy).map(|(_, at)| at));
            }
        })?;
    }
    let is_copy = |strand: &mut Strand| copies.contains(&strand.runs[0].start.offset);
    strands.extract_if(1.., is_copy).for_each(drop);
    Ok(())
}

/// Leaves the strands that are the archive's own, each as long as it can be, in their likeliest order.
fn join_all(survey: &mut Survey<impl Source>, strands: &mut Vec<Strand>, end: Option<Run>) -> io::Result<()> {
    // Every frame's chain starts alike, so its start vouches for no run.
    let is_at_start = strands[0].frame.is_some_and(|frame| frame.link == KnownLink::at_start());
    let mut index = usize::from(is_at_start);
    while index < strands.len() {
        index = lengthen(&mut survey.archive, strands, index)? + 1;
    }
    if let Some(end) = end {
        find_appended_start(survey, strands, end)?;
        // The total vouches for blocks that add up to it.
        for strand in strands.iter_mut().filter(|strand| Some(strand.blocks().content) == end.total) {
            strand.standing = strand.standing.max(Standing::of(&end));
        }
    }
    strands.retain(|strand| strand.standing > Standing::SetAside);
    lengthen(&mut survey.archive, strands, 0)?;
    strands[1..].sort_by_key(Strand::place);
    Ok(())
}

/// Moves whatever follows the strand at `index` onto it, and returns where that strand then is.
fn lengthen(
    archive: &mut Archive<impl Source>,
    strands: &mut Vec<Strand>,
    mut index: usize,
) -> io::Result<usize> {
    let mut other = 1;
    while let (Some(frame), Some(candidate)) = (strands[index].frame, strands.get(other)) {
        if other != index
            && let Some(frame) = candidate.frame_after(archive, frame)?
        {
            let mut next = strands.remove(other);
            next.runs[0].entry = Entry::Continues;
            next.frame = next.frame.and(Some(frame));
            index -= usize::from(other < index);
            strands[index].append(next);
            other = 1;
        } else {
            other += 1;
        }
    }
    Ok(index)
}

/// A frame that is appended to a cut one starts inside a payload, as a nested one does. It is the archive's own
/// if one lost header is all that parts it from the last accepted strand.
fn find_appended_start(survey: &mut Survey<impl Source>, strands: &mut [Strand], end: Run) -> io::Result<()> {
    let Some(total) = end.total else { return Ok(()) };
    let last = strands[1..].iter().rfind(|strand| strand.standing > Standing::SetAside);
    let (next, after) = match last {
        Some(strand) if end.entry != Entry::Orphan => (strand.runs[0], strand.blocks()),
        _ => (end, BlockSum::default()),
    };
    for strand in strands.iter_mut().filter(|strand| strand.standing == Standing::SetAside) {
        let stop = strand.runs[strand.runs.len() - 1].stop;
        if strand.runs[0].entry == Entry::Opens
            && gaps::rebuild_header(survey, stop, &next, after.content, total)?.is_some()
        {
            strand.standing = Standing::Sure;
            break;
        }
    }
    Ok(())
}

impl Standing {
    fn of(accepted: &Run) -> Self {
        if accepted.is_doubtful { Self::Doubtful } else { Self::Sure }
    }
}

impl Strand {
    fn of(run: Run, standing: Standing) -> Self {
        Self { runs: vec![run], frame: run.stop.frame.filter(|_| run.total.is_none()), standing }
    }

    fn append(&mut self, next: Self) {
        self.runs.extend(next.runs);
        self.frame = next.frame;
        self.standing = self.standing.max(next.standing);
    }

    fn blocks(&self) -> BlockSum {
        self.runs.iter().fold(BlockSum::default(), |sum, run| sum.followed_by(run.head))
    }

    /// Where most of it was found.
    fn place(&self) -> Option<u64> {
        self.runs.iter().max_by_key(|run| run.head.blocks).map(|run| run.start.offset)
    }

    /// What `frame` is after this strand, if this is what comes next in it.
    fn frame_after(
        &self,
        archive: &mut Archive<impl Source>,
        frame: OpenFrame,
    ) -> io::Result<Option<OpenFrame>> {
        let first = self.runs[0];
        let mut walker = Walker { offset: first.start.offset, frame: Some(frame) };
        let header = archive.array(walker.offset)?.map(Header);
        let Some(Element::Block(..)) = header.and_then(|header| walker.pass_block(frame, header)) else {
            return Ok(None);
        };
        if first.head.blocks > 1 && !walker.is_confirmed(archive)? {
            return Ok(None);
        }
        // A lone header gives only part of its link. What comes before it gives the rest.
        Ok(if self.blocks().blocks > 1 { self.frame.or(walker.frame) } else { walker.frame })
    }

    fn into_runs(self) -> impl Iterator<Item = Run> {
        let is_doubtful = self.standing < Standing::Sure;
        self.runs.into_iter().map(move |run| Run { is_doubtful, ..run })
    }
}
