//! A plan in plain words, for `huff explain`.

use std::fmt;

use super::plan::{Field, Number, Plan};
use super::steps::records::Place;

impl fmt::Display for Plan {
    /// Such as `records of 6 bytes: two 24-bit integers, second differences`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let record_len = self.record_len();
        write!(f, "records of {record_len} byte{}", plural(record_len))?;
        if self.row > 0 {
            write!(f, ", {} to a row", self.row)?;
        }
        let at_start = |field: &Field| Field { place: Place { offset: 0, ..field.place }, ..*field };
        let alike = |a: &Field, b: &Field| at_start(a) == at_start(b) || is_plain(a) && is_plain(b);
        for (index, run) in self.fields.chunk_by(alike).enumerate() {
            f.write_str(if index == 0 { ": " } else { "; " })?;
            describe_run(run, f)?;
        }
        Ok(())
    }
}

#[cfg(feature = "cli")]
impl Plan {
    /// What release 1.0.0 called the plan of a shape byte.
    pub fn shape_name(&self) -> String {
        let filter = match self.fields[..] {
            [Field { number: Number::Rotated, .. }] => ", rotated",
            [field] if field.differences.above => ", delta 2",
            [field] if field.differences.order == 1 => ", delta 1",
            _ => "",
        };
        format!("planes of {} bytes{filter}", self.record_len())
    }

    /// The name of each plane, in order, and then that of each dictionary.
    pub fn stream_names(&self) -> Vec<String> {
        let mut planes = Vec::new();
        let mut dictionaries = Vec::new();
        for (index, field) in self.fields.iter().enumerate() {
            let prefix = if self.fields.len() > 1 { format!("field {} ", index + 1) } else { String::new() };
            planes.extend(
                (0..field.plane_count()).map(|plane| format!("{prefix}{}", plane_name(field, plane))),
            );
            dictionaries.extend((field.number == Number::Rank).then(|| format!("{prefix}dictionary")));
        }
        [planes, dictionaries].concat()
    }
}

#[cfg(feature = "cli")]
fn plane_name(field: &Field, plane: usize) -> String {
    let width = field.place.width;
    if field.sentinel.is_some() && plane + 1 == field.plane_count() {
        "missing".to_owned()
    } else if plane >= width {
        format!("error byte {}", plane - width)
    } else if field.number == Number::Rotated && plane + 1 == width {
        format!("byte {plane} (exponent)")
    } else {
        format!("byte {plane}")
    }
}

fn is_plain(field: &Field) -> bool {
    *field == Field::plain(field.place.offset, field.place.width)
}

/// Describes fields that all take the same steps.
fn describe_run(run: &[Field], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if is_plain(&run[0]) {
        let bytes = run.iter().map(|field| field.place.width).sum();
        return write!(f, "{} plain byte{}", in_words(bytes), plural(bytes));
    }
    let Field { place, sentinel, number, differences, factor } = run[0];
    let order = if place.big_endian { "big-endian " } else { "" };
    let noun = match number {
        Number::Integer => "integer",
        Number::Rotated | Number::Decimal { .. } => "float",
        Number::Rank => "value",
    };
    write!(f, "{} {order}{}-bit {noun}{}", in_words(run.len()), 8 * place.width, plural(run.len()))?;
    match number {
        Number::Integer if !differences.any() && factor.is_some() => f.write_str(", signed")?,
        Number::Integer => {}
        Number::Rank => f.write_str(", ranked in a dictionary")?,
        Number::Rotated => f.write_str(", exponents apart")?,
        Number::Decimal { divisor: 1 } => f.write_str(", whole numbers")?,
        Number::Decimal { divisor } if divisor == 10_u64.pow(divisor.ilog10()) => {
            write!(f, " with {} decimal place{}", divisor.ilog10(), plural(divisor.ilog10() as usize))?;
        }
        Number::Decimal { divisor } => write!(f, ", in steps of 1/{divisor}")?,
    }
    if let Some(sentinel) = sentinel {
        write!(f, ", missing where {sentinel:#0digits$x}", digits = 2 + 2 * place.width)?;
    }
    if differences.previous {
        f.write_str(", less the field before")?;
    }
    if differences.above {
        f.write_str(", less the row above")?;
    }
    if let Some(order) = differences.order.checked_sub(1) {
        write!(f, ", {} differences", ["first", "second", "third", "fourth"][order])?;
    }
    match factor {
        Some(factor @ 2..) => write!(f, ", multiples of {factor}"),
        _ => Ok(()),
    }
}

fn in_words(count: usize) -> String {
    let words = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
    words.get(count).map_or_else(|| count.to_string(), |&word| word.to_owned())
}

fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}
