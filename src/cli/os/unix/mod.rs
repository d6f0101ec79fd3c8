//! The Unix side.

mod close;
mod files;
mod heap;
mod limits;
mod signals;
mod stop;
mod streams;
mod sync;

pub use std::env::args_os as arguments;

pub use close::*;
pub use files::*;
pub use heap::*;
pub use limits::*;
pub use signals::*;
pub use stop::*;
pub use streams::*;
pub use sync::*;
