//! `huffpack._native`, the compiled part of the Python package. It has no compression logic of its own.
//!
//! Its work is to be a good guest in the interpreter:
//!
//! | Promise | Where |
//! |---|---|
//! | Any contiguous buffer will do, and is never trusted to hold still | [`view`] |
//! | Ctrl-C is answered, even in the middle of a block | [`interrupt`] |
//! | Too little memory is a `MemoryError` | [`reserve`], [`cushion`], [`allocator`] |
//! | Chunks do not pay for fresh working memory | [`pool`] |
//! | A child of `fork` never waits for a thread of its parent | [`lock`] |
//! | A file that is never closed is finished when it is collected | [`anchor`] |

#[cfg(panic = "abort")]
compile_error!("a panic would end the interpreter; build with `--profile binding`, not `--release`");

mod allocator;
mod anchor;
mod arguments;
mod base;
mod bytes;
mod compress;
mod cushion;
mod decompress;
mod error;
mod hdf5;
mod interrupt;
mod lock;
mod pool;
mod reader;
mod reserve;
mod spool;
mod view;
mod writer;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: allocator::DrawOnReserves = allocator::DrawOnReserves;

#[pymodule(name = "_native", gil_used = true)]
mod native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        anchor::Anchor,
        arguments::checked_level,
        compress::compress,
        decompress::{decompress, decompressed_len},
        hdf5::hdf5_filter,
        reader::FrameReader,
        writer::FrameWriter,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::cushion::ensure()?;
        crate::error::import_classes(module.py());
        // The first context chooses the tier, under a lock that a later `fork` must not find taken.
        huffpack::Context::new(huffpack::Options::new()).map_err(crate::error::exception)?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
