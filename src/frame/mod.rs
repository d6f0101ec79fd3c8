//! The container, and the loops that stream blocks through it on all cores.
//!
//! ```text
//! frame = magic version (header payload)* end
//! ```
//!
//! docs/format.md specifies it.

mod compress;
mod context;
mod decoding;
mod decompress;
mod exclusive;
mod feed;
pub mod foreign;
pub mod header;
mod in_place;
#[cfg(feature = "cli")]
mod inspect;
mod pipeline;
mod reader;
#[cfg(feature = "cli")]
mod rsyncable;
mod settings;
mod source;
#[cfg(test)]
mod tests;
mod totals;
mod writer;

pub use compress::{Compression, compress};
pub use context::{Context, decompressed_len, max_compressed_len};
pub use decoding::{Decompression, WHOLE, Window};
pub use decompress::decompress;
pub use in_place::decompress_into;
pub use pipeline::Pipeline;
pub use reader::{BUFFER_LEN, Block, Bookmark, Frames, Reader};
pub use settings::Settings;
pub use source::Plain;
pub use writer::Writer;
#[cfg(feature = "cli")]
pub use {
    compress::compress_feed,
    feed::{Boundary, Feed},
    header::{HEADER_LEN, MAGIC},
    inspect::{BlockReport, inspect, list, list_with_base},
    rsyncable::Rsyncable,
    source::Source,
    totals::Totals,
};
