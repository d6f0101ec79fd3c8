//! Text with any regular form gains from templates, although the search knows no format.

use crate::samples::{self, Rng, text};
use crate::{checked_size, percent_of_matches};

const LEN: usize = 600_000;

#[test]
fn any_byte_but_a_letter_or_a_digit_may_separate_values_or_end_a_record() {
    let usual = checked_size(&text::commas(LEN), 3);
    for [separator, terminator] in [*b"\x01\x02", *b"\x1f\x1e", *b"\0\n", *b"\t\0", *b"~^", *b"#\r", *b"\n*"]
    {
        let table = text::sales(LEN, |_, sale| {
            format!("{}{}", sale.join(&char::from(separator).to_string()), char::from(terminator))
        });
        let size = checked_size(&table, 3);
        assert!(size < usual + usual / 20, "{separator:#x} and {terminator:#x}: {size} against {usual}");
    }
}

#[test]
fn a_few_binary_bytes_in_each_row_do_not_hide_a_table() {
    let table = text::sales(LEN, |_, sale| {
        let row = sale.join("\t") + "\n";
        format!("\0{}\0\0\0{row}", char::from(row.len() as u8))
    });
    let percent = percent_of_matches(&table);
    assert!(percent <= 60, "{percent}%");
}

/// What `write` makes of one point after another, each near the last and in thousandths.
fn walk(mut write: impl FnMut(&mut Rng, usize, [f64; 3]) -> String) -> Vec<u8> {
    let (mut point, mut count) = ([0_i64, 9000, -2000], 0);
    samples::generate(LEN, 1, |rng, bytes| {
        point = point.map(|place| place + rng.bell(40));
        count += 1;
        bytes.extend(write(rng, count, point.map(|place| place as f64 / 1000.0)).bytes());
    })
}

#[test]
fn forms_of_many_kinds_gain_over_matches() {
    let forms = [
        ("nested arrays", walk(|_, _, [x, y, _]| format!("[{x:.3},{y:.3}],"))),
        (
            "nested objects",
            walk(|_, id, [x, y, z]| {
                format!(r#"{{"id":{id},"at":{{"x":{x:.3},"y":{y:.3}}},"up":[{z:.3}]}},"#)
            }),
        ),
        ("elements", walk(|_, id, [x, y, _]| format!(r#"<node id="{id}" lat="{x:.3}" lon="{y:.3}"/>"#))),
        (
            "padded columns",
            walk(|rng, id, [x, y, z]| {
                format!("ATOM {id:6} {:9} {x:8.3}{y:8.3}{z:8.3}\n", text::word(rng.skewed(9)))
            }),
        ),
        ("a mesh", walk(|_, _, [x, y, z]| format!("v {x:.3} {y:.3} {z:.3}\n"))),
        (
            "ragged rows",
            walk(|rng, id, [x, y, _]| {
                let notes: Vec<_> =
                    (0..rng.below(4)).map(|note| format!("\t{}=1", text::word(note))).collect();
                format!("chr1\t{id}\t{x:.3}\t{y:.3}{}\n", notes.concat())
            }),
        ),
        (
            "rows of thousands of values",
            walk(|_, count, [x, ..]| format!("{x:.3}{}", if count % 3000 == 0 { '\n' } else { ' ' })),
        ),
    ];
    let percents = forms.iter().map(|(name, form)| (name, percent_of_matches(form)));
    let poor: Vec<_> = percents.filter(|&(_, percent)| percent > 50).collect();
    assert!(poor.is_empty(), "{poor:?}");
}
