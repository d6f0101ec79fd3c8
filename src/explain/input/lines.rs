//! The lines of a text, whether they end in LF, CRLF or CR.

pub const LINE_ENDS: [char; 2] = ['\r', '\n'];

pub struct Lines<'a> {
    text: &'a str,
    /// The offset of each line.
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut starts = vec![0];
        for (offset, _) in text.match_indices(LINE_ENDS) {
            if !text[offset..].starts_with("\r\n") {
                starts.push(offset + 1);
            }
        }
        Self { text, starts }
    }

    pub fn starts(&self) -> impl Iterator<Item = usize> {
        self.starts.iter().copied()
    }

    /// The number, from 1, of the line that holds the byte at `offset`.
    pub fn number_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    /// Each line that is not blank, with its number and without its line end.
    pub fn non_blank(&self) -> impl Iterator<Item = (usize, &'a str)> {
        let lines = self.starts().filter_map(|start| self.text[start..].split(LINE_ENDS).next());
        (1..).zip(lines).filter(|(_, line)| !line.trim().is_empty())
    }
}
