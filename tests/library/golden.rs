//! Files that a release wrote, which every later release must read.
//!
//! Never change or remove a file in `tests/golden`, or what its case here generates. To add one, add a case
//! whose name starts with the release, and run these tests once with `HUFF_ADD_GOLDEN=1`, which writes only
//! files that are missing.

mod compressed;
pub mod examples;
mod forged;
mod forged_extended;
mod forged_filters;
pub mod tables;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::{env, fs};

use crate::forge::{self, Block};
use crate::reference::{self, Feature};
use crate::{compress, decompress};

pub struct Case {
    pub name: String,
    source: Source,
}

/// How a file was first made. Making it again need not give the same bytes.
enum Source {
    /// Each part is compressed to a frame. If there are several, zero bytes follow each.
    Compressed { level: u8, parts: Vec<Vec<u8>> },
    /// A frame of one block.
    Forged { kind: u8, payload: Vec<u8>, content: Vec<u8> },
}

impl Source {
    fn make_file(&self) -> Vec<u8> {
        match self {
            Self::Compressed { level, parts } => {
                let padding = vec![0; parts.len() - 1];
                parts.iter().flat_map(|part| [compress(part, *level), padding.clone()].concat()).collect()
            }
            Self::Forged { kind, payload, content } => {
                forge::frame(&[Block { kind: *kind, payload, content }])
            }
        }
    }
}

impl Case {
    pub fn content(&self) -> Vec<u8> {
        match &self.source {
            Source::Compressed { parts, .. } => parts.concat(),
            Source::Forged { content, .. } => content.clone(),
        }
    }

    pub fn file(&self) -> Vec<u8> {
        let path = folder().join(format!("{}.huf", self.name));
        if env::var_os("HUFF_ADD_GOLDEN").is_some() && !path.exists() {
            fs::write(&path, self.source.make_file()).unwrap();
        }
        fs::read(path).unwrap()
    }
}

fn folder() -> PathBuf {
    PathBuf::from_iter([env!("CARGO_MANIFEST_DIR"), "tests/golden"])
}

pub fn cases() -> Vec<Case> {
    let compressed =
        [compressed::of_1_0_0(), compressed::of_1_1_0(), compressed::of_1_2_0(), compressed::of_1_3_0()];
    let forged = [forged::cases(), forged_extended::cases(), tables::cases(), forged_filters::cases()];
    compressed.into_iter().chain(forged).flatten().collect()
}

#[test]
fn every_golden_file_decodes_and_together_they_use_the_whole_format() {
    let mut unused = BTreeSet::from_iter(Feature::all());
    for case in cases() {
        let file = case.file();
        let content = case.content();
        assert!(decompress(&file).unwrap() == content, "{}", case.name);
        let decoded = reference::decode(&file).unwrap();
        assert!(decoded.content == content, "{}", case.name);
        unused = &unused - &decoded.features;
    }
    assert_eq!(unused, BTreeSet::new());
}

#[test]
fn every_golden_file_has_a_case() {
    let paths = fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().path());
    let names: BTreeSet<_> = cases().into_iter().map(|case| format!("{}.huf", case.name)).collect();
    for path in paths {
        assert!(names.iter().any(|name| path.ends_with(name)), "{path:?}");
    }
}
