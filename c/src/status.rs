//! Errors and panics, as the codes in `huff.h`.

#![deny(unsafe_code)]

use std::ffi::{CStr, c_int};
use std::panic::{self, AssertUnwindSafe};

use huffpack::Error;

use crate::Out;

/// It is no enum, since C may pass any number as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Status(c_int);

impl Status {
    const OK: Self = Self(0);
    pub const ARGUMENT: Self = Self(1);
    const NO_ROOM: Self = Self(2);
    const NOT_HUFF: Self = Self(3);
    const DAMAGED: Self = Self(4);
    const TRUNCATED: Self = Self(5);
    const NEWER: Self = Self(6);
    const SIMD: Self = Self(7);
    const INTERNAL: Self = Self(8);
    const NEEDS_BASE: Self = Self(9);

    pub fn message(self) -> &'static CStr {
        match self {
            Self::OK => c"no error",
            Self::ARGUMENT => {
                c"a null pointer, buffers that overlap, an impossible length, or a level outside 1 to 9"
            }
            Self::NO_ROOM => c"the output buffer is too short",
            Self::NOT_HUFF => c"the input is not huff data",
            Self::DAMAGED => c"the input is damaged",
            Self::TRUNCATED => c"the input is empty or cut short",
            Self::NEWER => c"the input was made by a newer huff; upgrade huff to read it",
            Self::SIMD => c"HUFF_SIMD names no instruction set that this CPU has",
            Self::INTERNAL => c"a bug in huff",
            Self::NEEDS_BASE => c"the input needs a base; use 'huff -d --base'",
            _ => c"unknown error code",
        }
    }
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        match error {
            Error::Limit { .. } => Self::NO_ROOM,
            Error::NotHuff { .. } => Self::NOT_HUFF,
            Error::Corrupt { .. } => Self::DAMAGED,
            Error::Truncated { .. } => Self::TRUNCATED,
            Error::Unsupported { .. } => Self::NEWER,
            Error::Tier { .. } => Self::SIMD,
            Error::NoBase { .. } => Self::NEEDS_BASE,
            // Slices have no I/O errors.
            _ => Self::INTERNAL,
        }
    }
}

/// Runs `work` and puts its result in `out`, or zero if it fails. A panic stops here.
pub fn answer<T: Default>(out: Out<T>, work: impl FnOnce() -> Result<T, Status>) -> Status {
    let Some(out) = out else { return Status::ARGUMENT };
    let outcome = panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Status::INTERNAL));
    let status = outcome.as_ref().err().copied().unwrap_or(Status::OK);
    out.write(outcome.unwrap_or_default());
    status
}

#[cfg(test)]
mod tests {
    use std::mem::MaybeUninit;

    use super::*;

    /// No input is known to cause one, so C cannot test this.
    #[test]
    fn a_panic_is_an_internal_error() {
        assert_eq!(answer::<usize>(Some(&mut MaybeUninit::uninit()), || panic!("a bug")), Status::INTERNAL);
    }
}
