//! Reading bytes, numbers, varints and bit fields.

use super::Error;

/// The bytes that are still to be read.
pub struct Bytes<'a> {
    rest: &'a [u8],
    /// What it means to run out: a file is truncated, but a payload that is all there is corrupt.
    too_short: Error,
}

impl<'a> Bytes<'a> {
    pub fn new(bytes: &'a [u8], too_short: Error) -> Self {
        Self { rest: bytes, too_short }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub fn take(&mut self, len: usize) -> Result<&'a [u8], Error> {
        let (taken, rest) = self.rest.split_at_checked(len).ok_or(self.too_short)?;
        self.rest = rest;
        Ok(taken)
    }

    pub fn byte(&mut self) -> Result<u8, Error> {
        Ok(self.take(1)?[0])
    }

    /// Takes the next byte only if it is zero, and says whether it did.
    pub fn skip_zero(&mut self) -> bool {
        let Some(rest) = self.rest.strip_prefix(&[0]) else { return false };
        self.rest = rest;
        true
    }

    /// A little-endian number of up to eight bytes.
    pub fn number(&mut self, len: usize) -> Result<u64, Error> {
        Ok(self.take(len)?.iter().rev().fold(0, |number, &byte| (number << 8) | u64::from(byte)))
    }

    pub fn varint(&mut self) -> Result<usize, Error> {
        let mut number = 0;
        for shift in [0, 7, 14, 21] {
            let byte = self.byte()?;
            number |= usize::from(byte & 0x7f) << shift;
            if byte & 0x80 == 0 {
                return Ok(number);
            }
        }
        Err(Error::Corrupt("a varint has more than four bytes"))
    }

    /// Starts a series of bit fields at the next byte.
    pub fn bits(&mut self) -> Bits<'_, 'a> {
        Bits { bytes: self, byte: 0, unread: 0 }
    }
}

/// A series of bit fields. It takes whole bytes as it needs them, so dropping it skips the padding.
pub struct Bits<'b, 'a> {
    bytes: &'b mut Bytes<'a>,
    /// The last byte taken, shifted down so that the next bit is the lowest.
    byte: u8,
    unread: u8,
}

impl Bits<'_, '_> {
    pub fn bit(&mut self) -> Result<bool, Error> {
        if self.unread == 0 {
            self.byte = self.bytes.byte()?;
            self.unread = 8;
        }
        let bit = self.byte & 1 == 1;
        self.byte >>= 1;
        self.unread -= 1;
        Ok(bit)
    }

    /// A field of `width` bits. The format has none wider than 28.
    pub fn field(&mut self, width: u8) -> Result<usize, Error> {
        let mut field = 0;
        for place in 0..width {
            field |= usize::from(self.bit()?) << place;
        }
        Ok(field)
    }
}
