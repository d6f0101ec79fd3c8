//! The base itself: a file or some bytes, read by position.

use std::fmt;
use std::fs::{File, Metadata};
use std::io::{self, Seek, SeekFrom};
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::index::Index;
use crate::error::Error;
use crate::options::Options;
use crate::simd::Tier;
use crate::transform::Effort;

/// An earlier version of some data, so that only what has changed since need be stored.
///
/// **What is compressed with a base cannot be decompressed without the very same base.** A missing one gives
/// [`Error::NoBase`], and another one [`Error::WrongBase`].
///
/// Its bytes count as they are. The command takes a base that is a .huf file for the content of that, so decompress such
/// a file first.
///
/// ```
/// use huffpack::{Base, Options};
///
/// let monday: String = (0..5000).map(|row| format!("{row},{}\n", row * row % 977)).collect();
/// let tuesday = monday.replace("\n2500,", "\n2500,changed,");
/// let base = Base::from_bytes(monday);
///
/// let mut packed = Vec::new();
/// base.compress_stream(tuesday.as_bytes(), &mut packed, Options::new())?;
/// assert!(packed.len() < 100);
///
/// let mut unpacked = Vec::new();
/// base.decompress_stream(&packed[..], &mut unpacked, Options::new())?;
/// assert_eq!(unpacked, tuesday.as_bytes());
/// # Ok::<(), huffpack::Error>(())
/// ```
///
/// The first compression reads all of the base, and keeps an index of up to about 64 MiB for later ones. Clones share
/// that. A compression at another level may have to build it again.
#[derive(Clone)]
pub struct Base {
    pub(super) source: Arc<Source>,
    index: Arc<Mutex<Option<Arc<Index>>>>,
}

impl Base {
    /// All the bytes of `file`, which may have any size. It is read by position as it is needed, and never mapped.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if it cannot seek, as a pipe cannot.
    pub fn from_file(mut file: File) -> Result<Self, Error> {
        let stamp = Stamp::of(&file.metadata()?);
        // The metadata of a disk gives no length.
        let len = file.seek(SeekFrom::End(0))?;
        Ok(Self::new(len, Storage::File(file, stamp)))
    }

    /// Bytes that are in memory already.
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self::new(bytes.as_ref().len() as u64, Storage::Bytes(AssertUnwindSafe(Box::new(bytes))))
    }

    fn new(len: u64, storage: Storage) -> Self {
        Self { source: Arc::new(Source { len, storage }), index: Arc::default() }
    }

    pub(crate) fn len(&self) -> u64 {
        self.source.len
    }

    /// The index for the level of `options`. If that is yet to be made, other callers wait for it.
    pub(crate) fn index(&self, options: Options) -> Result<Arc<Index>, Error> {
        let effort = Effort::of(options.level).base.table;
        let mut kept = self.index.lock().unwrap_or_else(PoisonError::into_inner);
        let index = match kept.take().filter(|index| index.effort == effort) {
            Some(index) => index,
            None => Arc::new(Index::new(Tier::selected()?, &self.source, effort, options.thread_limit())?),
        };
        Ok(Arc::clone(kept.insert(index)))
    }

    /// Fails if its file has been written to since it was opened.
    pub(crate) fn check_unchanged(&self) -> Result<(), Error> {
        match &self.source.storage {
            Storage::File(file, stamp) if Stamp::of(&file.metadata()?) != *stamp => Err(Error::BaseChanged),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Base {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Base").field("len", &self.len()).finish_non_exhaustive()
    }
}

pub struct Source {
    pub len: u64,
    storage: Storage,
}

enum Storage {
    File(File, Stamp),
    /// They are only ever read, so no panic can leave them half changed.
    Bytes(AssertUnwindSafe<Box<dyn AsRef<[u8]> + Send + Sync>>),
}

impl Source {
    /// Fills `buffer` from `offset` on. All of it must lie within [`Self::len`].
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), Error> {
        match &self.storage {
            Storage::File(file, _) => {
                read_exact_at(file, buffer, offset).map_err(|error| match error.kind() {
                    io::ErrorKind::UnexpectedEof => Error::BaseChanged,
                    _ => Error::Io(io::Error::other(format!("cannot read the base: {error}"))),
                })
            }
            Storage::Bytes(bytes) => {
                let part = (*bytes.0).as_ref().get(offset as usize..offset as usize + buffer.len());
                buffer.copy_from_slice(part.ok_or(Error::BaseChanged)?);
                Ok(())
            }
        }
    }
}

/// What any write to a file changes.
#[derive(PartialEq, Eq)]
struct Stamp {
    len: u64,
    modified: Option<SystemTime>,
    /// A writer can set the time of modification back, but not this one.
    #[cfg(unix)]
    changed: (i64, i64),
}

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        Self {
            len: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            changed: (metadata.ctime(), metadata.ctime_nsec()),
        }
    }
}

#[cfg(unix)]
fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

/// Other systems have no read that leaves the file's position alone, so threads take turns.
#[cfg(not(unix))]
fn read_exact_at(mut file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    file.seek(SeekFrom::Start(offset))?;
    io::Read::read_exact(&mut file, buffer)
}
