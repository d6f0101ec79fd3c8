//! A list as a textbook prints it, in the plain form: `A (1 / 4) and B (3 / 4).` becomes `A =1/4, B =3/4`.

use super::number::close_up_fractions;

const ARROWS: [&str; 4] = ["-->", "->", "=>", "→"];

/// Any of these marks may be a symbol too, so this is only for a list that cannot be read as it stands.
pub fn respell(list: &str) -> String {
    let list = close_up_fractions(list.strip_suffix('.').unwrap_or(list));
    let list = list.replace(", and ", ", ").replace(" and ", ", ");
    let list = ARROWS.into_iter().fold(list, |list, arrow| list.replace(arrow, "="));
    if list.contains(['=', ':']) { list } else { list.replace('(', "=").replace(')', "") }
}
