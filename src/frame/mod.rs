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
mod inspect;
mod pipeline;
mod reader;
#[cfg(feature = "cli")]
#[allow(dead_code, reason = "the command does not call it yet")]
mod recover;
mod source;
#[cfg(test)]
mod tests;
mod totals;
mod writer;

pub use compress::{Compression, compress};
pub use context::{Context, decompressed_len, max_compressed_len};
pub use decompress::{Decompression, WHOLE, decompress};
pub use header::{HEADER_LEN, MAGIC};
pub use inspect::{BlockReport, inspect, list};
pub use pipeline::Pipeline;
pub use reader::{BUFFER_LEN, Block, Frames, Place, Reader};
#[cfg(feature = "cli")]
#[allow(unused_imports, reason = "the command does not call it yet")]
pub use recover::{Loss, recover};
pub use source::{Plain, Source};
pub use totals::Totals;
pub use writer::Writer;
