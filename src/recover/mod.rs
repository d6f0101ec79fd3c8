//! Gets what it can out of a damaged archive. docs/recovery.md says what to expect of it.
//!
//! A [`walker`] follows the headers until their chain breaks, which makes a [`run`]. A [`search`] finds where
//! the next run starts, and the [`survey`] keeps it unless it shows [`nesting`]. Once the runs of a frame are in
//! [`order`], the [`restorer`] writes their blocks, and zeros for the [`gaps`] between them.

mod archive;
mod gaps;
mod link;
mod loss;
mod nesting;
mod order;
mod restorer;
mod run;
mod search;
mod survey;
#[cfg(test)]
mod tests;
mod verifier;
mod walker;

use std::io::Write;

pub use loss::{Loss, Recovered};
use restorer::Restorer;
use survey::Survey;
use verifier::Verifier;

use crate::error::Error;
use crate::frame::{Settings, Source, WHOLE, Window};
use crate::simd::Tier;

/// Writes every block that verifies, and tells `report` of each fault, in order. The archive was
/// sound if `report` is never called.
///
/// It fails only if input or output does, at [`max_output`](crate::Options::max_output), if a newer huff made the
/// archive, if its base is missing or wrong, or if there is no trace of a frame.
pub fn recover(
    source: impl Source,
    output: impl Write,
    settings: impl Into<Settings>,
    report: impl FnMut(Loss),
) -> Result<Recovered, Error> {
    let Settings { options, base } = settings.into();
    let survey = Survey::new(source, Verifier::new(Tier::selected()?, base))?;
    Restorer::new(survey, output, Window::new(WHOLE, options.max_output), report).restore()
}
