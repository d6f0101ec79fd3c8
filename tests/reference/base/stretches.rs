//! Where the stretches of a block lie, and where their sources do.

use std::collections::BTreeSet;

use super::{Error, Feature, Parts, must};

pub struct Stretch {
    pub start: usize,
    pub len: usize,
    pub width: usize,
    pub source: usize,
}

pub(super) fn read(parts: &mut Parts, original_len: usize, base_len: usize) -> Result<Vec<Stretch>, Error> {
    let jumps = parts.series(1 + original_len / 16)?;
    let tokens = parts.pool_of(jumps.len())?;
    let gaps = parts.series_of(jumps.len())?;
    let lengths = parts.series_of(jumps.len())?;

    // Sums of these cannot overflow.
    let mut recent = vec![(0_i128, 0_i128); 4];
    let (mut stretches, mut end) = (Vec::new(), 0);
    for index in 0..jumps.len() {
        let (token, jump) = (tokens[index], i128::from(jumps[index]));
        must(token < 24, "a token is out of range")?;
        parts.features.insert(Feature::Token(token));
        let (width, entry, inserted) = (1 << (token / 8), usize::from(token / 2 % 4), token % 2 == 1);
        let start = end + i128::from(gaps[index]);
        let len = width * i128::from(lengths[index]);
        end = start + len;
        must(len > 0 && end <= original_len as i128, "a stretch is empty or passes the end")?;

        let (recent_end, recent_source_end) = recent[entry];
        let step = if jump % 2 == 0 { jump / 2 } else { -(jump / 2) - 1 };
        let source = recent_source_end + step + if inserted { 0 } else { start - recent_end };
        must(source >= 0 && source + len <= base_len as i128, "a source is outside the base")?;
        parts.features.insert(Feature::Jump { far: jump >= 256, backwards: step < 0 });
        recent.remove(if jump < 256 { entry } else { 3 });
        recent.insert(0, (end, source + len));
        let [start, len, width, source] = [start, len, width, source].map(|number| number as usize);
        stretches.push(Stretch { start, len, width, source });
    }
    let pages: BTreeSet<_> = stretches.iter().map(|stretch| stretch.source / 4096).collect();
    must(pages.len() <= 16 + original_len / 128, "sources start in too many pages")?;
    Ok(stretches)
}
