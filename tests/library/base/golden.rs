//! Files with a base that a release wrote, which every later release must read, and what damage does to them.
//!
//! They are in `tests/golden-base`, under the rules of [the other golden files](crate::golden).

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::{env, fs};

use huffpack::Error;

use super::{base_of, pack, unpack};
use crate::forge::base::{Delta, PREFIX_LEN, frame};
use crate::reference::{self, Feature};
use crate::samples::{self, versions};
use crate::{at_level, forge, golden};

struct Case {
    name: &'static str,
    base: Vec<u8>,
    content: Vec<u8>,
    file: Vec<u8>,
}

impl Case {
    fn new(
        name: &'static str,
        [base, content]: versions::Versions,
        make: impl Fn(&[u8], &[u8]) -> Vec<u8>,
    ) -> Self {
        let path = folder().join(format!("{name}.huf"));
        if env::var_os("HUFF_ADD_GOLDEN").is_some() && !path.exists() {
            fs::write(&path, make(&base, &content)).unwrap();
        }
        Self { name, base, content, file: fs::read(path).unwrap() }
    }
}

fn folder() -> PathBuf {
    PathBuf::from_iter([env!("CARGO_MANIFEST_DIR"), "tests/golden-base"])
}

fn cases() -> Vec<Case> {
    let at = |level| move |base: &[u8], content: &[u8]| pack(&base_of(base), content, at_level(level));
    vec![
        Case::new("1.3.0-dump", versions::dump(40_000), at(3)),
        Case::new("1.3.0-new-column", versions::new_column(20_000), at(6)),
        Case::new("1.3.0-image", versions::image(60_000), at(1)),
        Case::new("1.3.0-program", versions::program(12_000), at(9)),
        Case::new("1.3.0-bf16", versions::bf16(6000), at(3)),
        Case::new("1.3.0-f32", versions::f32(5000), at(3)),
        Case::new("1.3.0-regular-edits", regularly_edited(), at(3)),
        every_token(),
    ]
}

/// The runs between its edits come round again, so that their pool is matched.
fn regularly_edited() -> versions::Versions {
    let old = samples::noise(40_000);
    let mut new = old.clone();
    for position in
        (100..new.len() - 300).step_by(251).flat_map(|start| [0, 33, 80, 141, 200].map(|at| start + at))
    {
        new[position] = new[position].wrapping_add(1);
    }
    [old, new]
}

/// A stretch with each token, with jumps near and far in both directions.
fn every_token() -> Case {
    let mut delta = Delta { new_bytes: samples::prose(48), ..Delta::default() };
    for token in 0..24 {
        delta = delta.with_stretch(token, 2, [20_000, 5, -3, -300, 0][usize::from(token) % 5], 20);
    }
    (delta.runs, delta.symbols, delta.differences) =
        (vec![1, 15, 0, 100], vec![0, 1, 0x9e, 0], vec![1, -70_000]);
    delta.planes = [0x81, 0x7f, 0x00, 0xff, 0x80, 0x83].map(|digit| vec![digit; 160]).into();
    let (base, body) = (samples::noise(120_000), delta.body());
    let content = reference::decode_base_body(&body, 48 + 7 * 160, &base).unwrap();
    Case::new("1.3.0-forged-every-token", [base, content], |base, content| frame(&body, base.len(), content))
}

#[test]
fn every_file_has_a_case_and_decodes_and_together_they_use_the_whole_transform() {
    let mut unused = BTreeSet::from_iter(Feature::of_base());
    for Case { name, base, content, file } in cases() {
        assert!(unpack(&base_of(&base), &file).unwrap() == content, "{name}");
        let decoded = reference::decode_with_base(&file, &base).unwrap();
        assert!(decoded.content == content && decoded.features.contains(&Feature::Base), "{name}");
        unused = &unused - &decoded.features;
    }
    assert_eq!(unused, BTreeSet::new());
    assert_eq!(fs::read_dir(folder()).unwrap().count(), cases().len());
}

#[test]
fn the_example_of_the_format_is_what_it_says() {
    let [file] = &golden::examples::listings("hex base")[..] else { panic!("there is one") };
    let base = b"Monday: 17 apples and 40 pears were sold in the shop on the square.";
    let content = b"Tuesday: 19 apples and 40 pears were sold in the shop on the square.";
    assert_eq!(unpack(&base_of(base), file).unwrap(), content);
    assert_eq!(reference::decode_with_base(file, base).unwrap().content, content);
}

#[test]
fn no_cut_or_flipped_bit_passes_or_is_blamed_on_the_base() {
    for Case { name, base, mut file, .. } in cases() {
        let base = base_of(&base);
        for len in 0..file.len() {
            assert!(matches!(unpack(&base, &file[..len]), Err(Error::Truncated { .. })), "{name} at {len}");
        }
        // The start of the frame has errors of its own.
        for bit in 8 * forge::START.len()..8 * file.len() {
            file[bit / 8] ^= 1 << (bit % 8);
            let outcome = unpack(&base, &file);
            assert!(
                matches!(outcome, Err(Error::Corrupt { .. } | Error::Truncated { .. })),
                "{name}, bit {bit}"
            );
            file[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn both_decoders_make_the_same_of_damage_behind_a_repaired_check() {
    let (mut sound, mut unsound) = (0, 0);
    for Case { name, base: base_bytes, content, file } in cases() {
        let (base, original) = (base_of(&base_bytes), &forge::only_block(&file).1[PREFIX_LEN..]);
        for bit in (0..8 * original.len()).step_by(1 + original.len() / 100 * 2) {
            let mut body = original.to_vec();
            body[bit / 8] ^= 1 << (bit % 8);
            let expected = reference::decode_base_body(&body, content.len(), &base_bytes).ok();
            match unpack(&base, &frame(&body, base_bytes.len(), expected.as_ref().unwrap_or(&content))) {
                Ok(output) => assert!(Some(&output) == expected.as_ref(), "{name}, bit {bit}"),
                Err(error) => assert!(
                    expected.is_none() && matches!(error, Error::Corrupt { .. }),
                    "{name}, bit {bit}: {error}"
                ),
            }
            *if expected.is_some() { &mut sound } else { &mut unsound } += 1;
        }
    }
    assert!(sound > 500 && unsound > 500, "{sound} and {unsound}");
}
