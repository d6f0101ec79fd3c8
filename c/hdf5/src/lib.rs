//! The HDF5 filter. Each chunk is stored as a .huf file, and the level is the one parameter.
//!
//! `plugin` has what HDF5 calls, `host` has our calls to HDF5, and `chunk` does the work.

#[cfg(panic = "abort")]
compile_error!("a panic would end the caller's program; build with `--profile binding`, not `--release`");

mod chunk;
mod error_stack;
mod host;
mod plugin;
mod symbol;

pub use plugin::{FILTER_ID, class_for};
