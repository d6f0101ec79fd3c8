//! The container, and the loops that stream blocks through it on all cores.
//!
//! ```text
//! frame = magic version (header payload)* end
//! ```
//!
//! docs/format.md specifies it.

mod compress;
mod context;
mod decompress;
mod foreign;
mod header;
#[cfg(feature = "cli")]
mod inspect;
mod pipeline;
mod reader;
#[cfg(feature = "cli")]
mod recover;
mod source;
#[cfg(test)]
mod tests;
mod totals;
mod writer;

pub use compress::{Compression, compress};
pub use context::{Context, decompressed_len, max_compressed_len};
pub use decompress::{Decompression, WHOLE, decompress};
pub use pipeline::Pipeline;
pub use reader::{BUFFER_LEN, Block, Frames, Place, Reader};
pub use source::Plain;
pub use writer::Writer;
#[cfg(feature = "cli")]
pub use {
    header::{HEADER_LEN, MAGIC},
    inspect::{BlockReport, inspect, list},
    recover::{Loss, recover},
    source::Source,
    totals::Totals,
};
