//! Sound blocks of templates in which every choice is drawn from a seed, and the golden files made of them.
//!
//! The content comes first and is then stored, so it owes nothing to either decoder.

use super::{Case, Source};
use crate::forge::numbers::{self, Coding, Scale};
use crate::forge::templates::{TEMPLATE_LIST, TEXT_LIST, Table, VALUE_LIST, WRITTEN, count_of};
use crate::forge::{TEMPLATES, WIDE};
use crate::samples::Rng;

pub fn cases() -> Vec<Case> {
    let case = |seed| {
        let (payload, content) = random(seed, 12, 14);
        let kind = if seed == 1 { TEMPLATES } else { WIDE | TEMPLATES };
        Case { name: format!("1.2.0-forged-table-{seed}"), source: Source::Forged { kind, payload, content } }
    };
    (1..=5).map(case).chain([far_context()]).collect()
}

/// The one pair of a context and a counting that those seeds miss.
fn far_context() -> Case {
    let indices = [0, 1, 1, 0, 2, 1, 2, 0];
    let [towns, countries] = [["Oslo,", "Lima,", "Suva,"], ["Norway\n", "Peru\n", "Fiji\n"]]
        .map(|entries| entries.map(str::as_bytes));
    let between = b"which is a town in,";
    let mut table = Table::default();
    table.list(VALUE_LIST, 3).byte(TEXT_LIST).strings(&towns).indices(&indices).same_values(between);
    table.list(VALUE_LIST, 3).byte(TEXT_LIST).strings(&countries).context(4, numbers::FROM_NEWEST);
    table.numbers(Coding::USUAL, 0, &numbers::codes(&indices, numbers::FROM_NEWEST, Some(&indices)));
    let payload = table.tail(b"").payload(indices.len(), 3);
    let content =
        indices.map(|index| [towns[index as usize], between, countries[index as usize]].concat()).concat();
    let source = Source::Forged { kind: WIDE | TEMPLATES, payload, content };
    Case { name: "1.2.0-forged-far-context".to_owned(), source }
}

/// A payload and its content. One more column, of padding, keeps the payload the shorter of the two.
pub fn random(seed: u64, records: usize, columns: usize) -> (Vec<u8>, Vec<u8>) {
    let mut writer = Writer { rng: Rng(seed), table: Table::default(), column_indices: Vec::new() };
    writer.table.matched = [(); 3].map(|()| writer.rng.below(2) == 0);
    let mut lists = Vec::new();
    for _ in 0..columns {
        let (values, indices) = writer.list(records, false);
        writer.column_indices.push(indices);
        lists.push(values);
    }
    let stored = writer.table.payload(records, columns).len() + writer.table.layout.len();
    let padding = vec![b' '; (stored + 100) / records + columns + 2];
    writer.table.same_values(&padding);
    lists.push(vec![padding; records]);
    let tail = writer.string(b'!');
    writer.text(&tail);

    let values = (0..records).flat_map(|record| lists.iter().flat_map(move |list| &list[record]));
    (writer.table.payload(records, columns + 1), values.chain(&tail).copied().collect())
}

struct Writer {
    rng: Rng,
    table: Table,
    /// Those of the columns so far.
    column_indices: Vec<Vec<u32>>,
}

impl Writer {
    /// Returns the values and their indices.
    fn list(&mut self, count: usize, inner: bool) -> (Vec<Vec<u8>>, Vec<u32>) {
        let kind = self.rng.below(if inner { 2 } else { 3 }) as u8;
        if kind == TEXT_LIST {
            self.table.byte(kind);
            return (self.strings(count), vec![0; count]);
        }
        let entry_count = 1 + self.rng.skewed(count.min(65_535));
        self.table.list(kind, entry_count);
        let entries =
            if kind == VALUE_LIST { self.list(entry_count, true).0 } else { self.strings(entry_count) };
        let indices = self.indices(count, entry_count, inner);
        let mut values: Vec<Vec<u8>> = indices.iter().map(|&index| entries[index as usize].clone()).collect();
        if kind == TEMPLATE_LIST {
            let mut places: Vec<usize> = (0..count).collect();
            places.sort_by_key(|&place| indices[place]);
            for users in places.chunk_by(|&one, &other| indices[one] == indices[other]) {
                if let [first, copies @ ..] = users
                    && !copies.is_empty()
                {
                    self.digits(&entries[indices[*first] as usize], copies, &mut values);
                }
            }
        }
        (values, indices)
    }

    fn string(&mut self, ending: u8) -> Vec<u8> {
        let mut string = Vec::new();
        for _ in 0..[0, 1, 1, 1, 2, 3][self.rng.below(6)] {
            // The slash and the colon are the neighbours of the digits.
            string.extend((0..self.rng.skewed(15)).map(|_| b"01234567890000/:a\xb5"[self.rng.below(18)]));
            string.push(ending);
        }
        string
    }

    fn strings(&mut self, count: usize) -> Vec<Vec<u8>> {
        let ending = b",\n\0\xff7"[self.rng.below(5)];
        let strings: Vec<Vec<u8>> = (0..count).map(|_| self.string(ending)).collect();
        self.table.byte(ending);
        self.text(&strings.concat());
        self.numbers(0, &strings.iter().map(|string| count_of(ending, string)).collect::<Vec<_>>());
        strings
    }

    fn text(&mut self, text: &[u8]) {
        self.table.text(1 + self.rng.below(3) as u8, text);
    }

    fn indices(&mut self, count: usize, entries: usize, inner: bool) -> Vec<u32> {
        if entries == 1 {
            return vec![0; count];
        }
        let indices: Vec<u32> = (0..count).map(|_| self.rng.skewed(entries) as u32).collect();
        let reach = if inner { 0 } else { self.column_indices.len() };
        let context = match self.rng.below(3 + reach.min(2)) {
            4 => 4 + self.rng.below(reach - 1),
            near => near,
        };
        let keys = match context {
            0 => None,
            1 => Some(vec![0; count]),
            2 => Some([&[0], &indices[..]].concat()),
            _ => Some(self.column_indices[reach - (context - 2)].clone()),
        };
        let mut counting = self.rng.below(3);
        // From the newest, the index one past `used` has the code that stands for the guess.
        if counting == numbers::FROM_NEWEST && context > 0 && skips_one_entry(&indices) {
            counting = numbers::FROM_OLDEST;
        }
        self.table.context(context, counting);
        self.numbers(0, &numbers::codes(&indices, counting, keys.as_deref()));
        indices
    }

    /// Draws new digits for the `values` at the places `copies`.
    fn digits(&mut self, template: &[u8], copies: &[usize], values: &mut [Vec<u8>]) {
        let offsets: Vec<usize> = (0..template.len()).filter(|&at| template[at].is_ascii_digit()).collect();
        let mut left = &offsets[..];
        while !left.is_empty() {
            let width = left.len().min(1 + self.rng.below(8));
            let group = left.split_off(..width).unwrap();
            if self.rng.below(4) == 0 {
                self.table.byte(width as u8 - 1);
                continue;
            }
            let limit = 10_usize.pow(width as u32);
            let before = group.iter().fold(0, |number, &at| 10 * number + usize::from(template[at] - b'0'));
            let reach = 1 + self.rng.skewed(limit);
            let mut numbers = Vec::new();
            for &copy in copies {
                let number = (before + self.rng.below(reach)) % limit;
                for (&at, digit) in group.iter().zip(format!("{number:0width$}").bytes()) {
                    values[copy][at] = digit;
                }
                numbers.push(number as u32);
            }
            self.table.byte(WRITTEN | (width as u8 - 1));
            self.numbers(before as u32, &numbers);
        }
    }

    /// Draws codings until one reaches the numbers.
    fn numbers(&mut self, before: u32, numbers: &[u32]) {
        let rng = &mut self.rng;
        let coding = loop {
            let scale = Scale {
                precision: rng.below(8) as u8,
                noise: rng.skewed(29) as u8,
                last_positive: [127, 255, rng.byte()][rng.below(3)],
            };
            let coding = Coding {
                home: rng.below(4) as u8,
                steps: rng.below(2) == 0,
                own: (rng.below(8) > 0).then_some(scale),
                centre: [0, numbers[0].cast_signed(), rng.bell(300) as i32][rng.below(3)],
            };
            if coding.split(before, numbers).is_some() {
                break coding;
            }
        };
        self.table.numbers(coding, before, numbers);
    }
}

/// Whether some index is two more than the highest before it.
fn skips_one_entry(indices: &[u32]) -> bool {
    numbers::codes(indices, numbers::FROM_NEWEST, None).contains(&u32::MAX)
}
