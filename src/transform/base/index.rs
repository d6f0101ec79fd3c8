//! What the encoder learns from one pass over the base. All threads share it.

use std::sync::Arc;

use super::locator::Locator;
use super::source::Source;
use super::stretch::PAGE;
use super::window::{self, Window};
use crate::error::Error;
use crate::simd::Tier;
use crate::transform::effort::TableEffort;

/// The most anchors in the window that all threads share, and in that of one thread.
const SHARED_ANCHORS: usize = 4 << 20;
const OWN_ANCHORS: usize = 2 << 20;

pub struct Index {
    pub(super) effort: TableEffort,
    source: Arc<Source>,
    form: Form,
}

enum Form {
    /// A short base is the window of every block.
    Whole(Window),
    /// With a long one, each block gets a window of the pages that it seems to come from.
    Thin(Locator),
}

impl Index {
    pub(super) fn new(
        tier: Tier,
        source: &Arc<Source>,
        effort: TableEffort,
        threads: usize,
    ) -> Result<Self, Error> {
        let form = if source.len <= window::MAX_LEN as u64 {
            let mut window = Window::default();
            window.load(
                tier,
                source,
                (0..source.len.div_ceil(PAGE as u64)).collect(),
                effort,
                SHARED_ANCHORS,
            )?;
            Form::Whole(window)
        } else {
            Form::Thin(Locator::new(tier, source, threads)?)
        };
        Ok(Self { effort, source: Arc::clone(source), form })
    }

    pub fn base_len(&self) -> u64 {
        self.source.len
    }

    /// The window for `block`, which starts at `position` in the input. It may be put in `spare`.
    pub fn window<'a>(
        &'a self,
        tier: Tier,
        block: &[u8],
        position: u64,
        spare: &'a mut Window,
    ) -> Result<&'a Window, Error> {
        match &self.form {
            Form::Whole(window) => Ok(window),
            Form::Thin(locator) => {
                spare.load(
                    tier,
                    &self.source,
                    locator.pages_for(tier, block, position),
                    self.effort,
                    OWN_ANCHORS,
                )?;
                Ok(spare)
            }
        }
    }
}
