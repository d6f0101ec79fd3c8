//! Puts the ids back in their text.

use super::{
    Extent, Form, MARKER, MAX_DIGITS, MIN_DIGITS, NUMBER_DIGITS, Placeholder, UUID_DIGITS, UUID_GROUPS,
};
use crate::simd::{Kernels, LINE, Line, Tier, with_kernels};
#[cfg(feature = "cli")]
use crate::transform::Description;
use crate::transform::filters::WRONG_LENGTH;
use crate::transform::{Decode, Edition, StreamReader};
use crate::wire::{Buffer, Cursor, Malformed, reserve_total};

const BROKEN_PLACEHOLDER: Malformed = Malformed("the placeholder of a hex id is impossible");

pub struct Decoder {
    tier: Tier,
    digits: Buffer,
    /// The new ids so far.
    extents: Vec<Extent>,
}

impl Decode for Decoder {
    fn new(tier: Tier) -> Self {
        Self { tier, digits: Buffer::default(), extents: Vec::new() }
    }

    fn reserve(&mut self, len: usize) {
        self.digits.reserve(len);
        reserve_total(&mut self.extents, len / MIN_DIGITS);
    }

    fn decode(
        &mut self,
        input: &mut Cursor,
        _: Edition,
        reader: &mut StreamReader,
        block: &mut Buffer,
    ) -> Result<(), Malformed> {
        let len = block.len();
        reader.with_length(input, len, &mut self.digits)?;
        let mut digits = PackedDigits { bytes: Cursor::new(&self.digits), spare: None };
        let mut text = Cursor::new(&reader.inner_text);
        // Each step copies a whole line. It starts inside the block, so the slack takes the rest.
        let output = block.with_slack_mut();
        let mut written = 0;
        self.extents.clear();
        with_kernels!(self.tier, |kernels| {
            while text.remaining() > 0 && written < len {
                let line: &Line = text.peek_with_slack().first_chunk().expect("it has slack");
                output[written..][..LINE].copy_from_slice(line);
                let run =
                    text.remaining().min(kernels.in_range(line, MARKER..=MARKER).trailing_zeros() as usize);
                if run > 0 {
                    written += text.take(run)?.len();
                    continue;
                }
                written += match Placeholder::of_byte(text.take(2)?[1]).ok_or(BROKEN_PLACEHOLDER)? {
                    Placeholder::Escape => 1,
                    Placeholder::Id { form, is_upper } => {
                        digits.print(form, is_upper, &mut output[written..])?;
                        self.extents.push(Extent::new(written, form.len()));
                        form.len()
                    }
                    Placeholder::Earlier => {
                        let earlier =
                            number(text.take(NUMBER_DIGITS)?).and_then(|number| self.extents.get(number));
                        let earlier = earlier.ok_or(BROKEN_PLACEHOLDER)?.range();
                        output.copy_within(earlier.start..earlier.start + MAX_DIGITS, written);
                        earlier.len()
                    }
                };
            }
            Ok(())
        })?;
        if written == len && text.remaining() == 0 && digits.bytes.remaining() == 0 {
            Ok(())
        } else {
            Err(WRONG_LENGTH)
        }
    }

    #[cfg(feature = "cli")]
    fn describe(&self, reader: &StreamReader) -> Description {
        reader.describe("hex ids".to_owned(), &["the digits of hex ids".to_owned()])
    }
}

#[inline(always)]
fn number(decimal: &[u8]) -> Option<usize> {
    decimal
        .iter()
        .try_fold(0, |number, digit| digit.is_ascii_digit().then(|| 10 * number + usize::from(digit - b'0')))
}

/// The unread digits, two to a byte.
struct PackedDigits<'a> {
    bytes: Cursor<'a>,
    /// The half of a byte that an odd id left for the next odd one.
    spare: Option<u8>,
}

impl PackedDigits<'_> {
    /// Writes the next id to the front of `output`, and anything to the rest of that line.
    #[inline(always)]
    fn print(&mut self, form: Form, is_upper: bool, output: &mut [u8]) -> Result<(), Malformed> {
        let first_letter = if is_upper { b'A' } else { b'a' };
        let digit = |value: u8| value + if value < 10 { b'0' } else { first_letter - 10 };
        let mut line: Line = [0; _];
        for (pair, byte) in
            line.as_chunks_mut().0.iter_mut().zip(&self.bytes.peek_with_slack()[..MAX_DIGITS / 2])
        {
            *pair = [digit(byte >> 4), digit(byte & 0xf)];
        }
        let Form::Digits(count) = form else {
            self.bytes.take(UUID_DIGITS / 2)?;
            for (hyphens, group) in UUID_GROUPS.into_iter().enumerate() {
                output[group.clone()].copy_from_slice(&line[group.start - hyphens..][..group.len()]);
                output[group.end] = b'-';
            }
            return Ok(());
        };
        self.bytes.take(count / 2)?;
        output[..LINE].copy_from_slice(&line);
        if count % 2 == 1 {
            match self.spare.take() {
                Some(spare) => output[count - 1] = digit(spare),
                None => self.spare = Some(self.bytes.byte()? & 0xf),
            }
        }
        Ok(())
    }
}
