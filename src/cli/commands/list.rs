//! `huff list`: what archives hold, as a table or as JSON.

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use crate::cli::arguments::grammar::ListArgs;
use crate::cli::files::input::Input;
use crate::cli::files::operand::{self, Operand, Wanted};
use crate::cli::message::{self, AlreadyReported, codec_failure, steers_terminal};
use crate::cli::reporting::progress::Progress;
use crate::cli::reporting::summary::percentage;
use crate::frame::{self, Totals};

/// An archive, and the length of the base that it needs.
type Listed = (Operand, Totals, Option<u64>);

pub fn run(args: &ListArgs) -> Result<()> {
    let mut archives = Vec::new();
    let mut failed = false;
    for operand in operand::all(&args.input, Wanted::Archives) {
        match operand.and_then(|operand| read_headers(operand, args.input.force)) {
            Ok(archive) => archives.push(archive),
            Err(error) => {
                message::print_error(&error);
                failed = true;
            }
        }
    }
    message::print(if args.json { json_array(&archives) } else { table(&archives) })?;
    ensure!(!failed, AlreadyReported);
    Ok(())
}

fn read_headers(operand: Operand, force: bool) -> Result<Listed> {
    let progress = Progress::hidden();
    let mut input = Input::open_archive(&operand, force, &progress)?;
    let (totals, base_bytes) =
        frame::list_with_base(&mut input).map_err(|error| codec_failure(&input.name, error))?;
    Ok((operand, totals, base_bytes))
}

fn table(archives: &[Listed]) -> String {
    if archives.is_empty() {
        return String::new();
    }
    let mut text = format!("{:>14} {:>14} {:>7} {:>7}  file\n", "compressed", "original", "ratio", "blocks");
    let mut sum = Totals::default();
    for (operand, totals, base_bytes) in archives {
        let remark = base_bytes.map(|bytes| format!(" (needs a base of {bytes} bytes)")).unwrap_or_default();
        text += &row(&(operand.name() + &remark), totals);
        sum.compressed_bytes = sum.compressed_bytes.saturating_add(totals.compressed_bytes);
        sum.original_bytes = sum.original_bytes.saturating_add(totals.original_bytes);
        sum.blocks = sum.blocks.saturating_add(totals.blocks);
    }
    if archives.len() > 1 {
        text += &row("(total)", &sum);
    }
    text
}

fn row(name: &str, totals: &Totals) -> String {
    let Totals { compressed_bytes, original_bytes, blocks, .. } = *totals;
    let ratio = percentage(compressed_bytes, original_bytes);
    format!("{compressed_bytes:>14} {original_bytes:>14} {ratio:>7} {blocks:>7}  {name}\n")
}

fn json_array(archives: &[Listed]) -> String {
    let objects = archives.iter().map(|(operand, totals, base_bytes)| {
        let mut object = json!({
            "file": operand.path().map_or("-".into(), |path| path.to_string_lossy()),
            "compressed_bytes": totals.compressed_bytes,
            "original_bytes": totals.original_bytes,
            "blocks": totals.blocks,
            "frames": totals.frames,
        });
        if let Some(bytes) = *base_bytes {
            object["base_bytes"] = bytes.into();
        }
        object
    });
    // JSON has to escape only the controls below the space. The others can upset a terminal too.
    let mut text = String::new();
    for character in format!("{:#}\n", objects.collect::<Value>()).chars() {
        if character > ' ' && steers_terminal(character) {
            text += &format!("\\u{:04x}", u32::from(character));
        } else {
            text.push(character);
        }
    }
    text
}
