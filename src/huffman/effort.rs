//! How much time the encoder spends on a smaller stream. A new table takes as long as coding tens of kilobytes.

#[derive(Clone, Copy)]
pub struct Effort {
    /// A span may start every this many symbols.
    pub(super) step: usize,
    /// Whether a long stream is judged, and a long span's code is made, from a sample.
    pub(super) sampled: bool,
    /// Bits that a new span must save beyond its table, to pay for its padding and its time.
    pub(super) penalty_bits: u64,
    /// Coding must save one part in this many, or the span stays raw, which is much faster.
    pub(super) min_saving: usize,
    /// A span is tried as sparse if one symbol makes up this many hundredths of it.
    pub(super) sparse_percent: u64,
    /// A stream of up to this length is in sequential order, which is slower but has no padding.
    pub(super) max_sequential_stream: usize,
}

impl Effort {
    pub const FASTEST: Self = Self {
        step: 16 << 10,
        sampled: true,
        penalty_bits: 700,
        min_saving: 256,
        sparse_percent: 70,
        max_sequential_stream: 0,
    };
    pub const FAST: Self =
        Self { penalty_bits: 400, sparse_percent: 30, max_sequential_stream: 2560, ..Self::FASTEST };
    pub const THOROUGH: Self = Self {
        step: 4 << 10,
        sampled: false,
        penalty_bits: 256,
        min_saving: 1024,
        sparse_percent: 20,
        max_sequential_stream: 2560,
    };
}
