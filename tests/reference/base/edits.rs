//! The edits of stretches of bytes.

use super::stretches::Stretch;
use super::{Error, Feature, Parts, difference_of, must};

pub(super) fn read_and_apply(
    parts: &mut Parts,
    stretches: &[Stretch],
    block: &mut [u8],
) -> Result<(), Error> {
    let runs = parts.series(block.len() / 4)?;
    let symbols = parts.pool_of(runs.len())?;
    let count = symbols.iter().filter(|&&symbol| symbol == 0).count();
    let digits = (0..4).map(|_| parts.pool_of(count)).collect::<Result<Vec<_>, _>>()?;
    let mut spelled_out = (0..count).map(|index| difference_of(digits.iter().map(|pool| pool[index])));

    let of_bytes = stretches.iter().filter(|stretch| stretch.width == 1);
    let mut bytes = of_bytes.flat_map(|stretch| (0..stretch.len).map(move |offset| (stretch, offset)));
    let (mut moves, mut slots) = ([0_u32; 4096], [0_u32; 256]);
    for (run, symbol) in runs.into_iter().zip(symbols) {
        let (stretch, offset) =
            bytes.nth(run as usize).ok_or(Error::Corrupt("an edit is after the last stretch"))?;
        must(offset + 4 <= stretch.len, "an edit passes the end of its stretch")?;
        bytes.nth(2);

        let word = &mut block[stretch.start + offset..][..4];
        let old = u32::from_le_bytes(word.try_into().unwrap());
        let shift = (stretch.source as u32).wrapping_sub(stretch.start as u32);
        let region = (old as usize + stretch.source + offset) / 4096 % 4096;
        let difference = match symbol {
            0 => spelled_out.next().unwrap(),
            1 => moves[region].wrapping_add(shift),
            _ => slots[usize::from(symbol)],
        };
        parts.features.insert(Feature::Edit(symbol.min(2)));
        word.copy_from_slice(&old.wrapping_add(difference).to_le_bytes());
        moves[region] = difference.wrapping_sub(shift);
        slots[(difference.wrapping_mul(2_654_435_761) as usize >> 24).max(2)] = difference;
    }
    Ok(())
}
