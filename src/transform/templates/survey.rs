//! Proposes cuts for a text, from a sample. Prose, code and programs get none.

use super::cut::{Cut, MAX_COLUMNS, Scanner};
use crate::huffman::Histogram;
use crate::simd::{Tier, with_kernels};

/// So many bytes tell text from binary.
const GLANCE: usize = 512;
/// The bytes that are counted, and the most that are read in search of records.
const FRONT: usize = 4 << 10;
const MAX_READ: usize = 128 << 10;
/// The records that are looked at, at most and at least.
const MAX_RECORDS: usize = 96;
const MIN_RECORDS: usize = 4;
/// A log's prefix is sought among so many words of each line.
const MAX_PREFIX: usize = 12;
/// A comma comes last, as it may be a decimal one.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// So many steady columns are no accident. A log has fewer, at the commas in its times and messages.
const SURE_COLUMNS: usize = 6;

/// The cuts that are worth a trial.
#[derive(Clone, Copy, Default)]
pub struct Proposals {
    cuts: [Option<Cut>; 4],
    /// Whether the text has the look of a table or a log, and not just some digits.
    pub is_regular: bool,
}

impl Proposals {
    pub fn cuts(self) -> impl Iterator<Item = Cut> {
        self.cuts.into_iter().flatten()
    }

    fn add(&mut self, cut: Option<Cut>) {
        if !self.cuts.contains(&cut)
            && let Some(place) = self.cuts.iter_mut().find(|place| place.is_none())
        {
            *place = cut;
        }
    }
}

/// The front of a text.
pub struct Survey<'a> {
    tier: Tier,
    text: &'a [u8],
    histogram: Histogram,
}

impl<'a> Survey<'a> {
    /// `None` means that it is not text.
    pub fn of(tier: Tier, text: &'a [u8]) -> Option<Self> {
        let controls = text.iter().take(GLANCE).filter(|&&byte| byte < b'\t').count();
        (controls <= GLANCE / 128).then(|| {
            let histogram = Histogram::of(tier, &text[..text.len().min(FRONT)]);
            Self { tier, text: &text[..text.len().min(MAX_READ)], histogram }
        })
    }

    /// The cut of a table whose rows have a steady number of columns.
    pub fn table(&self) -> Option<Cut> {
        // Spreadsheets on a Mac may still end their lines with a lone carriage return.
        let newline = if self.times(b"\r") > 2 * self.times(b"\n") { b'\r' } else { b'\n' };
        let tallies = SEPARATORS.into_iter().filter_map(|separator| self.tally(newline, separator));
        let steady =
            tallies.filter(|tally| tally.steadiness >= 70 && tally.cut.columns > 1).map(|tally| tally.cut);
        steady.reduce(|best, other| if other.columns > 2 * best.columns { other } else { best })
    }

    pub fn propose(&self) -> Proposals {
        let mut proposals = Proposals::default();
        let table = if is_fastq(self.text) {
            Some(Cut { separator: b'\n', columns: 4, ..Cut::LINES })
        } else {
            self.table()
        };
        proposals.is_regular = table.is_some_and(|cut| cut.columns > 2);
        let has_digits = self.has_one_in(24, b"0123456789");
        proposals.add(table.filter(|_| proposals.is_regular || has_digits));
        let is_json =
            self.has_one_in(128, b":") && self.times(b"\"") >= 2 * self.times(b":") && self.times(b"}") > 0;
        if table.is_some_and(|cut| cut.columns >= SURE_COLUMNS || cut.separator == cut.terminator) {
            return proposals;
        }

        let widest = |tally: Tally| Cut { columns: tally.widest, ..tally.cut };
        if is_json {
            proposals.add(self.tally(b'}', b',').map(widest));
            proposals.add(Some(Cut { terminator: b',', quote: Some(b'"'), ..Cut::LINES }));
        } else if self.times(b"\n") <= 1 {
            // The rows of an SQL statement.
            proposals.add(self.tally(b')', b',').filter(|rows| rows.steadiness >= 50).map(|rows| rows.cut));
        } else if has_digits {
            let words =
                self.tally(b'\n', b' ').filter(|words| words.steadiness >= 90 && words.cut.columns > 1);
            // Base64 and hashes have as many digits as a log, but no words.
            proposals.is_regular |= self.has_one_in(8, b"0123456789") && self.times(b" ") > 0;
            proposals.add(words.map(|words| words.cut));
            proposals.add(log_prefix(self.tier, self.text));
            proposals.add(Some(Cut::LINES));
            // Rows may leave out their last values.
            let ragged = SEPARATORS.into_iter().filter_map(|separator| self.tally(b'\n', separator));
            proposals
                .add(ragged.filter(|rows| rows.cut.columns > 2).max_by_key(|rows| rows.widest).map(widest));
        }
        proposals
    }

    fn times(&self, bytes: &[u8]) -> usize {
        bytes.iter().map(|&byte| self.histogram.counts()[usize::from(byte)] as usize).sum()
    }

    /// Whether more than one byte in so `many` is among `bytes`.
    fn has_one_in(&self, many: usize, bytes: &[u8]) -> bool {
        many * self.times(bytes) > self.text.len().min(FRONT)
    }

    fn tally(&self, terminator: u8, separator: u8) -> Option<Tally> {
        let is_sql = self.times(b"'") > self.times(b"\"") / 2
            && self.times(b"(") > 0
            && self.times(b"'") >= self.times(b"(");
        let cut = Cut {
            terminator,
            separator,
            quote: Some(if is_sql { b'\'' } else { b'"' }),
            columns: MAX_COLUMNS,
        };
        (self.times(&[separator]) > self.times(&[terminator]) / 2)
            .then(|| Tally::of(self.tier, self.text, cut))?
    }
}

/// How many separators the records of a sample have.
#[derive(Clone, Copy)]
struct Tally {
    /// With as many columns as most records have.
    cut: Cut,
    /// The hundredths of the records that have just so many.
    steadiness: usize,
    /// The columns that nearly all records fit in.
    widest: usize,
}

impl Tally {
    fn of(tier: Tier, text: &[u8], cut: Cut) -> Option<Self> {
        let mut counts = [0_u16; MAX_RECORDS];
        let mut records = 0;
        with_kernels!(tier, |kernels| {
            let mut scanner = Scanner::new(text, cut);
            // The first may be a part of one.
            scanner.record(kernels, 0, |_, _| {})?;
            while records < MAX_RECORDS
                && (records < 2 * MIN_RECORDS || scanner.position < FRONT)
                && let Some(separators) = scanner.record(kernels, MAX_COLUMNS, |_, _| {})
            {
                counts[records] = separators as u16;
                records += 1;
            }
            (records >= MIN_RECORDS).then_some(())
        })?;
        let counts = &mut counts[..records];
        counts.sort_unstable();
        let usual = counts.chunk_by(|a, b| a == b).max_by_key(|alike| alike.len())?;
        let [columns, widest] =
            [usual[0], counts[records * 9 / 10]].map(|separators| usize::from(separators) + 1);
        (widest <= MAX_COLUMNS).then_some(Self {
            cut: Cut { columns, ..cut },
            steadiness: 100 * usual.len() / records,
            widest,
        })
    }
}

/// Whether one line in every four starts with `@`, and the next but one with `+`.
fn is_fastq(text: &[u8]) -> bool {
    let initials = || {
        text[..text.len().min(FRONT)]
            .split(|&byte| byte == b'\n')
            .skip(1)
            .filter_map(|line| line.first().copied())
    };
    (0..4).any(|phase| {
        let mut marks = initials().skip(phase).step_by(2).take(6);
        b"@+@+@+".iter().all(|&mark| marks.next() == Some(mark))
    })
}

/// A column for each word up to the last that holds a digit in most lines, as a time, a host or a process does.
fn log_prefix(tier: Tier, text: &[u8]) -> Option<Cut> {
    let mut with_digits = [0; MAX_PREFIX];
    let mut records = 0;
    with_kernels!(tier, |kernels| {
        let mut scanner = Scanner::new(text, Cut::LINES);
        scanner.record(kernels, 0, |_, _| {})?;
        while records < MAX_RECORDS / 2 && scanner.position < 4 * FRONT {
            let mut start = scanner.position;
            // An indented line goes on with the message before.
            let is_entry = !text.get(start)?.is_ascii_whitespace();
            let note = |word: usize, end: usize| {
                with_digits[word] += usize::from(text[start..end].iter().any(u8::is_ascii_digit));
                start = end;
            };
            scanner.record(kernels, if is_entry { MAX_PREFIX } else { 0 }, note)?;
            records += usize::from(is_entry);
        }
        Some(())
    });
    let mut words = 0;
    for (word, &lines) in with_digits.iter().enumerate() {
        if 4 * lines > 3 * records && word <= words + 2 {
            words = word + 1;
        }
    }
    (words > 0).then_some(Cut { columns: words + 1, ..Cut::LINES })
}

/// How much of the front of `bytes` is one table, or none. It finds the tables in an archive.
pub fn uniform_len(tier: Tier, bytes: &[u8]) -> usize {
    /// A shorter table may go unseen.
    const STEP: usize = 128 << 10;
    let table_at = |start: usize| {
        let table = Survey::of(tier, &bytes[start..]).and_then(|survey| survey.table());
        table.filter(|cut| cut.columns > 2).map(|cut| (cut.separator, cut.columns))
    };
    // What holds at three places is no accident.
    let confirmed = |start: usize, table| (1..3).all(|part| table_at(start + part * STEP / 4) == table);
    let mut known = None;
    for start in (FRONT..bytes.len().saturating_sub(STEP)).step_by(STEP) {
        let table = table_at(start);
        match known {
            Some((_, usual)) if usual == table => known = Some((start, table)),
            _ if !confirmed(start, table) => {}
            None => known = Some((start, table)),
            Some((mut alike, usual)) => {
                let mut different = start;
                while different - alike > FRONT / 4 {
                    let middle = alike.midpoint(different);
                    *(if table_at(middle) == usual { &mut alike } else { &mut different }) = middle;
                }
                return different + FRONT / 4;
            }
        }
    }
    bytes.len()
}
