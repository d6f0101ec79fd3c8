//! Fields of up to 32 bits, lowest bit first, for the loops that are too hot for `bitvec`.

/// Writes fields a word at a time, so it needs eight spare bytes after them. The unused bits of the last byte
/// are always zero, and there is nothing to flush.
pub struct BitWriter<'a> {
    bytes: &'a mut [u8],
    bits_written: usize,
    /// What the last byte holds while it is partly filled.
    partial: u64,
}

impl<'a> BitWriter<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self { bytes, bits_written: 0, partial: 0 }
    }

    /// Goes on after the `bits_written` that another left in `bytes`.
    pub fn resume(bytes: &'a mut [u8], bits_written: usize) -> Self {
        let partial = u64::from(bytes[bits_written / 8]) & ((1 << (bits_written % 8)) - 1);
        Self { bytes, bits_written, partial }
    }

    #[inline(always)]
    pub fn write(&mut self, value: u32, bits: u32) {
        debug_assert!(u64::from(value) >> bits == 0);
        let start = self.bits_written / 8;
        let partial_bits = self.bits_written as u32 % 8;
        let word = self.partial | u64::from(value) << partial_bits;
        self.bytes[start..start + 8].copy_from_slice(&word.to_le_bytes());
        self.partial = word >> ((partial_bits + bits) & !7);
        self.bits_written += bits as usize;
    }

    pub fn bits_written(&self) -> usize {
        self.bits_written
    }

    pub fn bytes_written(&self) -> usize {
        self.bits_written.div_ceil(8)
    }
}

/// Reads fields without a check for each: near and past the end it gives zeros. So give it bytes with slack,
/// and check [`Self::bytes_read`] once at the end.
#[derive(Clone)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    bits_read: usize,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, bits_read: 0 }
    }

    #[inline(always)]
    pub fn read(&mut self, bits: u32) -> u32 {
        let field = self.peek(bits);
        self.skip(bits);
        field
    }

    #[inline(always)]
    pub fn peek(&self, bits: u32) -> u32 {
        let start = self.bits_read / 8;
        let word = self.bytes.get(start..start + 8).and_then(|word| word.try_into().ok()).unwrap_or([0; 8]);
        (u64::from_le_bytes(word) >> (self.bits_read % 8) & ((1 << bits) - 1)) as u32
    }

    #[inline(always)]
    pub fn skip(&mut self, bits: u32) {
        self.bits_read += bits as usize;
    }

    pub fn bits_read(&self) -> usize {
        self.bits_read
    }

    pub fn bytes_read(&self) -> usize {
        self.bits_read.div_ceil(8)
    }
}
