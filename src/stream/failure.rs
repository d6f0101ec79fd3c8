//! Tells errors that pass from those that end a stream, and remembers the latter.

use std::io::{self, ErrorKind};

use crate::error::Error;

/// Whether the call that gave `error` may well succeed if it is made again.
pub fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)
}

#[derive(Default)]
pub struct Failure {
    /// The error itself, until it has been returned, and then a copy.
    next: Option<Error>,
}

impl Failure {
    pub fn is_set(&self) -> bool {
        self.next.is_some()
    }

    pub fn set(&mut self, error: Error) {
        self.next = Some(error);
    }

    pub fn check(&mut self) -> io::Result<()> {
        match self.next.take() {
            Some(error) => Err(self.raise(error)),
            None => Ok(()),
        }
    }

    /// Gives `error` back to be returned now, and remembers it for later calls.
    pub fn raise(&mut self, error: Error) -> io::Error {
        self.next = Some(copy_of(&error));
        error.into()
    }

    /// Passes `result` on, and remembers its error unless that is transient.
    pub fn watch(&mut self, result: Result<(), impl Into<Error>>) -> io::Result<()> {
        match result.map_err(Into::into) {
            Ok(()) => Ok(()),
            Err(Error::Io(error)) if is_transient(&error) => Err(error),
            Err(error) => Err(self.raise(error)),
        }
    }
}

/// [`Error`] cannot be `Clone`, because [`io::Error`] is not.
fn copy_of(error: &Error) -> Error {
    match *error {
        Error::NotHuff { format } => Error::NotHuff { format },
        Error::Unsupported { offset, feature, value } => Error::Unsupported { offset, feature, value },
        Error::Corrupt { offset, position, cause } => Error::Corrupt { offset, position, cause },
        Error::Truncated { offset, position } => Error::Truncated { offset, position },
        Error::Limit { max_output } => Error::Limit { max_output },
        Error::NoBase { needed } => Error::NoBase { needed },
        Error::WrongBase { needed, given } => Error::WrongBase { needed, given },
        Error::BaseChanged => Error::BaseChanged,
        Error::Tier { ref name } => Error::Tier { name: name.clone() },
        // The failure is now permanent. If the copy kept a transient kind, a caller would retry for ever.
        Error::Io(ref error) if is_transient(error) => Error::Io(io::Error::other(error.to_string())),
        Error::Io(ref error) => Error::Io(match error.raw_os_error() {
            Some(code) => io::Error::from_raw_os_error(code),
            None => io::Error::new(error.kind(), error.to_string()),
        }),
    }
}
