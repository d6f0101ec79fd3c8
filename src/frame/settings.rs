//! All that one run is told.

use crate::block::Base;
use crate::options::Options;

/// [`Options`] is `Copy`, so a base has to travel beside it.
#[derive(Clone)]
pub struct Settings {
    pub options: Options,
    pub base: Option<Base>,
}

impl From<Options> for Settings {
    fn from(options: Options) -> Self {
        Self { options, base: None }
    }
}
