//! Does a small file ahead of its turn, on one thread, in a way that leaves no trace if the draft is dropped.
//!
//! If anything about the file is unusual or goes wrong, it is simply done again in its turn. So errors are the
//! same, and come in the same order, with any number of threads.

use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::Result;

use super::convert::Converter;
use super::draft::{Draft, Drafter, Product};
use crate::cli::arguments::request::Work;
use crate::cli::files::held::Held;
use crate::cli::files::input::Input;
use crate::cli::files::operand::Operand;
use crate::cli::files::target::Target;
use crate::cli::os;
use crate::cli::reporting::progress::Progress;
use crate::frame;

/// A larger original has enough blocks to use several cores by itself.
const MAX_SMALL_BYTES: u64 = 4 << 20;

/// `None` if the file must wait for its turn.
pub fn draft(drafter: Drafter, operand: &Operand) -> Option<Draft> {
    let request = drafter.request;
    // Reading a stream cannot be undone, and recovery reports as it goes.
    if !operand.is_regular_file() || request.work == Work::Recover {
        return None;
    }
    let target = Target::of(operand, request).ok()?;
    let hidden = Progress::hidden();
    let mut input = Input::open(operand, &hidden).ok()?;
    if !is_small(&mut input, &request.work) {
        return None;
    }
    let product = match &target {
        None => Product::Nothing,
        // The limit matters if the file is growing.
        Some(Target::Stdout) => Product::Held(Held::up_to(MAX_SMALL_BYTES as usize)),
        Some(target @ Target::Derived(path)) if is_absent_or_regular(path) => {
            Product::Output(drafter.open_output(operand, target, &input.metadata).ok()?)
        }
        Some(_) => return None,
    };
    let options = request.options.threads(1);
    let converter =
        Converter { request, options, base: drafter.base, progress: &hidden, copies_other_data: false };
    Draft::write(&converter, operand, input, product).ok()
}

/// Whether the input is still as it was. The output of an earlier file may have replaced it, for one.
pub fn is_current(draft: &Draft, operand: &Operand) -> bool {
    let now = operand.path().and_then(|path| fs::metadata(path).ok());
    now.is_some_and(|now| os::is_unchanged(&draft.source, &now))
}

/// Does what had to wait for the file's turn.
pub fn catch_up(drafter: Drafter, operand: &Operand, mut draft: Draft) -> Result<Draft> {
    if let Product::Held(held) = &draft.product {
        let mut output = drafter.open_output(operand, &Target::Stdout, &draft.source)?;
        output.write_all(held.bytes())?;
        draft.product = Product::Output(output);
    }
    drafter.progress.add_read(draft.source.len());
    Ok(draft)
}

/// Whether the original is small. Leaves `input` at its start if so.
fn is_small(input: &mut Input, work: &Work) -> bool {
    // A file in /proc claims to be empty, whatever it holds.
    if !input.metadata.is_file() || !(1..=MAX_SMALL_BYTES).contains(&input.metadata.len()) {
        return false;
    }
    if *work == Work::Compress {
        return true;
    }
    let holds_little = frame::list(&mut *input).is_ok_and(|totals| totals.original_bytes <= MAX_SMALL_BYTES);
    holds_little && input.rewind().is_ok()
}

/// Anything else might be a FIFO or a device, where a write cannot be undone.
fn is_absent_or_regular(path: &Path) -> bool {
    fs::symlink_metadata(path).map_or(true, |found| found.is_file())
}
