//! Tells a series of numbers from channels that are so alike as to pass for one, as in stereo and grey pixels.
//!
//! In one series, each step is like the last, and a value is further from the one two or three back. Among channels,
//! either the step into the next record stands out, or a channel is nearer to its own last value than to its neighbour.

use super::prices::Prices;
use crate::margins;
use crate::transform::columns::column::Column;
use crate::transform::columns::steps::difference;
use crate::transform::columns::steps::records::{self, Place};

pub const MAX_CHANNELS: usize = 4;

/// Which channel starts a record, if `sample` has so many `channels` of numbers like `number`. It holds the records of
/// `prices`, and one more.
pub fn first_channel(
    sample: &[u8],
    number: Place,
    channels: usize,
    prices: &Prices,
    [later, earlier]: &mut [Column; 2],
) -> Option<usize> {
    let record_len = channels * number.width;
    let mut step_bits = |from: usize, to: usize| {
        for (channel, column) in [(from, &mut *earlier), (to, &mut *later)] {
            let records = &sample[channel * number.width..][..sample.len() - record_len];
            records::read(records, record_len, number, column);
        }
        difference::subtract(later, earlier);
        prices.by_magnitude(later, 0).bits
    };
    let own = step_bits(0, channels);
    let mut steps = [0; MAX_CHANNELS];
    let steps = &mut steps[..channels];
    for (channel, step) in steps.iter_mut().enumerate() {
        *step = step_bits(channel, channel + 1);
    }
    let (last, &largest) = steps.iter().enumerate().max_by_key(|&(_, step)| step)?;
    let smallest = *steps.iter().min()?;
    let chance = prices.of_each(1) / margins::CHANNEL_STEPS_PER_BIT;
    (largest > smallest + chance || own < smallest + chance).then_some((last + 1) % channels)
}
