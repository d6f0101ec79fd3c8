//! How much time the encoder spends on a smaller stream. A new table takes as long as coding tens of kilobytes.

#[derive(Clone, Copy)]
pub struct Effort {
    /// A span may start every this many symbols.
    pub(super) step: usize,
    /// A stream of at least this length is cut and coded from samples.
    pub(super) min_sampled: usize,
    /// Whether a small sample may show that a whole stream is noise.
    pub(super) skips_noise: bool,
    /// A code from a sample wastes up to about one bit of the sample for each symbol that it has. It is used if that is
    /// at most one part in this many.
    pub(super) max_sampling_loss: u64,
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
        min_sampled: 32 << 10,
        skips_noise: true,
        max_sampling_loss: 250,
        penalty_bits: 1400,
        min_saving: 256,
        sparse_percent: 70,
        max_sequential_stream: 0,
    };
    /// For the many short planes of a table, where tables would take most of the time.
    pub const ROUGH: Self = Self {
        step: 8 << 10,
        min_sampled: 4 << 10,
        max_sampling_loss: 40,
        penalty_bits: 2000,
        min_saving: 40,
        ..Self::FASTEST
    };
    pub const FAST: Self =
        Self { penalty_bits: 400, sparse_percent: 30, max_sequential_stream: 2560, ..Self::FASTEST };
    pub const THOROUGH: Self = Self {
        step: 4 << 10,
        min_sampled: usize::MAX,
        skips_noise: false,
        max_sampling_loss: u64::MAX,
        penalty_bits: 256,
        min_saving: 1024,
        sparse_percent: 20,
        max_sequential_stream: 2560,
    };
}
