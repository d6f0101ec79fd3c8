//! Cuts a job where one kind of data ends and another begins, as tensors do in a model and tables in an archive.
//!
//! It is change-point detection. A [`Signature`] is taken every [`STEP`] bytes or less. A piece ends where those on one side
//! are like each other, and each on the other side is far less like them. So data that always varies, as a program or a
//! photograph does, is left whole, while two steady arrays are told apart by a small difference.

use crate::autocorrelation;
use crate::huffman::Histogram;
use crate::margins;
use crate::simd::{Kernels, Tier, with_kernels};
use crate::transform::columns;

/// No piece is longer, so that a level with longer jobs finds the same pieces as one with shorter.
const MAX_PIECE: usize = 8 << 20;
const STEP: usize = 32 << 10;
/// The signatures on each side of a boundary.
const SIDE: usize = 3;
/// About how many bytes a signature is taken from.
const SAMPLE_LEN: usize = 1 << 10;
/// The length of a record is sought in so much of the front of a piece.
const FRONT: usize = 4 * STEP;
/// How closely a boundary is sought.
const PRECISION: usize = 32;

/// The longest period of a profile, and the most features of a signature.
const FEATURES: usize = 256;

/// Where the piece of `job` that begins at `start` ends.
pub fn end_of_piece(tier: Tier, job: &[u8], start: usize) -> usize {
    let bytes = &job[start..job.len().min((start + 1).next_multiple_of(MAX_PIECE))];
    if bytes.len() < (2 * SIDE) * STEP {
        return start + bytes.len();
    }
    let record_len = columns::likely_record_len(tier, &bytes[..FRONT]).unwrap_or(1);
    // The next array may have wider numbers.
    let period = if 8 % record_len == 0 { 8 } else { record_len };
    let sampler = Sampler { tier, bytes, period, records: (SAMPLE_LEN / period).max(16) };
    start + sampler.first_boundary().unwrap_or(bytes.len())
}

struct Sampler<'a> {
    tier: Tier,
    bytes: &'a [u8],
    period: usize,
    records: usize,
}

impl Sampler<'_> {
    fn first_boundary(&self) -> Option<usize> {
        let last = self.bytes.len() - (self.records * self.period + 2 * FEATURES);
        let step = (self.bytes.len() / 256).clamp(STEP / 2, STEP);
        let mut signatures = (0..last).step_by(step).map(|position| (position, self.at(position)));
        // The one in the middle may lie on the boundary, and counts for neither side.
        let mut row: [_; 2 * SIDE + 1] = std::array::from_fn(|_| (0, Signature::ZERO));
        for place in &mut row[1..] {
            *place = signatures.next()?;
        }
        for (oldest, next) in (0..).zip(signatures) {
            row[oldest % row.len()] = next;
            let at = |index: usize| &row[(oldest + 1 + index) % row.len()];
            let sides = [0, SIDE + 1].map(|first| std::array::from_fn(|index| &at(first + index).1));
            if let Some(change) = with_kernels!(self.tier, |_kernels| Change::between(sides)) {
                return Some(self.bisect(at(SIDE - 1).0, at(SIDE + 1).0, &change));
            }
        }
        None
    }

    /// Where `change` happens, given a place before it and one after.
    fn bisect(&self, mut before: usize, mut after: usize, change: &Change) -> usize {
        while after - before > PRECISION {
            let middle = before.midpoint(after);
            let has_changed = change.is_past(&self.at(middle));
            *(if has_changed { &mut after } else { &mut before }) = middle;
        }
        // The sample at `after` lies half on each side, so the boundary is at its middle. Rounding that up lets machine
        // code and numbers keep the alignment that they have in the job.
        (after + self.records * self.period / 2).next_multiple_of(PRECISION)
    }

    /// The signature of the bytes from `position`.
    fn at(&self, position: usize) -> Signature {
        let bytes = &self.bytes[position / self.period * self.period..];
        with_kernels!(self.tier, |kernels| {
            Signature::of_text(kernels, &bytes[..SAMPLE_LEN.min(self.records * self.period)]).unwrap_or_else(
                #[inline(always)]
                || Signature::of_records(bytes, self.period, self.records),
            )
        })
    }
}

/// What some bytes are like.
#[derive(Clone)]
struct Signature {
    is_text: bool,
    features: [i16; FEATURES],
}

impl Signature {
    const ZERO: Self = Self { is_text: false, features: [0; _] };
    /// How far any text is from anything else.
    const TEXT_TO_BINARY: u32 = 1 << 22;

    /// For text: how common each mark is, and digits, and letters of each case.
    #[inline(always)]
    fn of_text(kernels: impl Kernels, bytes: &[u8]) -> Option<Self> {
        let (mut controls, mut spaces) = (0_u16, 0_u16);
        for &byte in bytes {
            controls += u16::from(byte < b'\t') + u16::from(byte >= 0xf5);
            spaces += u16::from(byte <= b',');
        }
        if usize::from(controls) > bytes.len() / margins::BYTES_PER_CONTROL as usize || spaces == 0 {
            return None;
        }
        let histogram = Histogram::counted_by(kernels, bytes);
        let mut counts = *histogram.counts().first_chunk::<128>().expect("it has 256");
        for class in [b'0'..=b'9', b'A'..=b'Z', b'a'..=b'z'] {
            let counts = &mut counts[usize::from(*class.start())..=usize::from(*class.end())];
            let sum = counts.iter().sum();
            counts.fill(0);
            counts[0] = sum;
        }
        let mut features = [0; FEATURES];
        // The noise in a count grows as its square root.
        for (feature, count) in features.iter_mut().zip(counts) {
            *feature = (16.0 * (count.cast_signed() as f32).sqrt()) as i16;
        }
        Some(Self { is_text: true, features })
    }

    /// For other data, the *profile*: for each offset in the period, how alike its bytes are from one record to the
    /// next. It is high at the top of each number and low at the bottom, so it turns when the alignment changes.
    #[inline(always)]
    fn of_records(bytes: &[u8], period: usize, records: usize) -> Self {
        // Several short records are summed side by side, so that the loop is long enough to vectorise.
        let group = FEATURES / period * period;
        let groups = (records * period).div_ceil(group);
        let mut sums = [0_u16; FEATURES];
        for first in (0..groups).map(|index| index * group) {
            let pairs = bytes[first..][..FEATURES].iter().zip(&bytes[first + period..][..FEATURES]);
            for (sum, (&earlier, &later)) in sums.iter_mut().zip(pairs) {
                *sum += u16::from(autocorrelation::of_bytes(earlier, later));
            }
        }
        let mut profile = [0_u32; FEATURES];
        for record in sums[..group].chunks_exact(period) {
            profile.iter_mut().zip(record).for_each(|(total, &sum)| *total += u32::from(sum));
        }
        let most = (groups * group / period) as u32 * u32::from(autocorrelation::EQUAL);
        // Scaled so that, whatever the period, two profiles are at most 1024 apart.
        let scale = 1024.0 / (period as f32).sqrt() / most as f32;
        // The shape of a profile says more than its level, which varies within one image.
        let level = profile[..period].iter().sum::<u32>() as f32 / period as f32
            * margins::LEVEL_IGNORED_PERCENT as f32
            / 100.0;
        let mut features = [0; FEATURES];
        for (feature, &total) in features.iter_mut().zip(&profile[..period]) {
            *feature = ((total as f32 - level) * scale) as i16;
        }
        Self { is_text: false, features }
    }

    /// The square of the Euclidean distance.
    #[inline(always)]
    fn distance(&self, other: &Self) -> u32 {
        if self.is_text != other.is_text {
            return Self::TEXT_TO_BINARY;
        }
        let differences = self.features.iter().zip(&other.features).map(|(a, b)| i32::from(a - b));
        differences.map(|difference| (difference * difference).cast_unsigned()).sum()
    }
}

/// A boundary, told by the signatures on the steadier side of it.
struct Change {
    steady: Signature,
    is_steady_after: bool,
    /// How far the nearest on the other side is from `steady`.
    distance: u32,
}

impl Change {
    #[inline(always)]
    fn between(sides: [[&Signature; SIDE]; 2]) -> Option<Self> {
        for (steady, others, is_steady_after) in [(sides[0], sides[1], false), (sides[1], sides[0], true)] {
            let centre = steady[SIDE / 2];
            let (least, contrast) = match centre.is_text {
                true => (margins::TEXT_CHANGE, margins::TEXT_CONTRAST),
                false => (margins::PROFILE_CHANGE, margins::PROFILE_CONTRAST),
            };
            let mut distance = u32::MAX;
            for other in others {
                distance = distance.min(centre.distance(other));
                if distance < least {
                    break;
                }
            }
            if distance >= least {
                let spread = centre.distance(steady[0]).max(centre.distance(steady[SIDE - 1]));
                if distance > contrast * spread {
                    return Some(Self { steady: centre.clone(), is_steady_after, distance });
                }
            }
        }
        None
    }

    fn is_past(&self, signature: &Signature) -> bool {
        // Distances are squared, so a quarter of one is half way.
        (self.steady.distance(signature) < self.distance / 4) == self.is_steady_after
    }
}
