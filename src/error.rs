//! The one error type.

use std::io;

use crate::simd::{Tier, UnavailableTier};

/// Why compression or decompression failed. Offsets count bytes of compressed input.
///
/// [`Encoder`](crate::Encoder) and [`Decoder`](crate::Decoder) must return [`io::Error`]s, so they wrap this
/// in one. Converting back unwraps it:
///
/// ```
/// use huffpack::{Decoder, Error, Options};
///
/// let mut decoder = Decoder::new(&b"plain text"[..], Options::new())?;
/// let failure = std::io::read_to_string(&mut decoder).unwrap_err();
/// assert!(matches!(Error::from(failure), Error::NotHuff { .. }));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input does not start as huff's data does.
    #[error("{}", match format {
        Some(format) => format!("this is {format} data, not huff's (no huff magic number at byte 0)"),
        None => "not huff data (no magic number at byte 0)".to_owned(),
    })]
    #[non_exhaustive]
    NotHuff {
        /// The name of the format that it seems to have, such as `"gzip"`.
        format: Option<&'static str>,
    },

    /// The input uses something that this release does not know.
    #[error("made by a newer huff (unknown {feature} {value} at byte {offset}); upgrade huff to read it")]
    #[non_exhaustive]
    Unsupported {
        /// Where it is named.
        offset: u64,
        /// What is unknown, in words.
        feature: &'static str,
        /// The number that stands for it.
        value: u8,
    },

    /// The input is damaged.
    #[error("damaged at byte {offset} of the archive, which is byte {position} of the original ({cause})")]
    #[non_exhaustive]
    Corrupt {
        /// The start of the damaged block, or of whatever else is wrong.
        offset: u64,
        /// Where that is in the original data.
        position: u64,
        /// What is wrong, in words.
        cause: &'static str,
    },

    /// The input ends before its frame does.
    #[error("{}", match offset {
        0 => "the input is empty (it ends at byte 0)".to_owned(),
        _ => format!("damaged: truncated at byte {offset} of the archive, after {position} bytes of the original"),
    })]
    #[non_exhaustive]
    Truncated {
        /// Where it ends.
        offset: u64,
        /// How much of the original data the whole blocks before that hold.
        position: u64,
    },

    /// The output would be larger than [`Options::max_output`](crate::Options::max_output) allows, or than the
    /// slice that was given for it.
    #[error("the output would exceed the limit of {max_output} bytes")]
    #[non_exhaustive]
    Limit {
        /// The limit.
        max_output: u64,
    },

    /// The input holds only its differences from a [`Base`](crate::Base), and none was given.
    #[error("it holds only its differences from a base of {needed} bytes, and no base was given")]
    #[non_exhaustive]
    NoBase {
        /// The length of the base that it was compressed with.
        needed: u64,
    },

    /// The input is sound, but was compressed with another [`Base`](crate::Base) than the one given.
    #[error("wrong base: {}", match needed == given {
        true => "it has the right length, but not the bytes that this was compressed with".to_owned(),
        false => format!("it has {given} bytes, and this was compressed with one of {needed}"),
    })]
    #[non_exhaustive]
    WrongBase {
        /// The length of the base that it was compressed with.
        needed: u64,
        /// The length of the one given.
        given: u64,
    },

    /// The file of the [`Base`](crate::Base) was changed while it was in use.
    #[error("the base changed while it was in use")]
    #[non_exhaustive]
    BaseChanged,

    /// The environment variable `HUFF_SIMD` names no instruction set that this CPU has.
    #[error("HUFF_SIMD={name:?} is not a tier that this CPU has; choose from {}",
        Tier::available().map(Tier::name).collect::<Vec<_>>().join(", "))]
    #[non_exhaustive]
    Tier {
        /// The variable's value.
        name: String,
    },

    /// The reader or the writer failed.
    #[error(transparent)]
    Io(io::Error),
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Io(error) => return error,
            Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::Unsupported { .. } | Error::Tier { .. } => io::ErrorKind::Unsupported,
            Error::Limit { .. } => io::ErrorKind::FileTooLarge,
            Error::NoBase { .. } | Error::WrongBase { .. } => io::ErrorKind::InvalidInput,
            Error::BaseChanged => io::ErrorKind::Other,
            Error::NotHuff { .. } | Error::Corrupt { .. } => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

#[doc(hidden)]
impl From<UnavailableTier> for Error {
    fn from(UnavailableTier(name): UnavailableTier) -> Self {
        Self::Tier { name }
    }
}
