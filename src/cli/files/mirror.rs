//! Creates the folders under `--output-dir`.

use std::path::Path;
use std::{fs, io};

use super::folder_of;
use crate::cli::message::{escape, io_failure};
use crate::cli::os;

/// Creates `folder` if need be. Its last `depth` levels are copies of those of `model`, and as private.
pub fn create(folder: &Path, model: &Path, depth: usize) -> io::Result<()> {
    if folder.is_dir() {
        return Ok(());
    }
    let created = if depth == 0 {
        fs::create_dir_all(folder)
    } else {
        create(folder_of(folder), folder_of(model), depth - 1)?;
        fs::metadata(model).and_then(|model| os::create_folder_like(folder, &model))
    };
    match created {
        // Another program may have been quicker.
        Err(error) if !folder.is_dir() => Err(io_failure(&escape(folder), "create the directory", error)),
        _ => Ok(()),
    }
}
