//! Seeded damage of every kind: no wrong byte comes out, and only the blocks that it touches are lost.

mod damage;
mod long_blocks;
mod order;
mod report;
mod specimen;

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use damage::{Damage, stretch_of};
use specimen::Specimen;

use super::loss::{Extent, Loss};
use crate::block::{Info, Transform};
use crate::error::Error;
use crate::frame::Source;
use crate::frame::header::{Chain, Digest, END_LEN, HEADER_LEN, Link, START};
use crate::options::Options;
use crate::samples::{self, Rng};
use crate::transform::Edition;

const MIB: usize = 1 << 20;

fn mixed_content(len: usize) -> Vec<u8> {
    [samples::log, samples::noise, samples::f32, samples::prose].map(|generate| generate(len / 4)).concat()
}

fn recover_from(source: impl Source) -> (Vec<u8>, Vec<Loss>) {
    let mut output = Vec::new();
    let mut losses = Vec::new();
    let recovered = super::recover(source, &mut output, Options::new(), |loss| losses.push(loss)).unwrap();
    assert_eq!(recovered.output_len(), output.len() as u64);
    assert_eq!(recovered.zeros, losses.iter().map(|loss| loss.extent.zeros()).sum::<u64>());
    (output, losses)
}

fn recover(archive: &[u8]) -> (Vec<u8>, Vec<Loss>) {
    recover_from(archive)
}

fn extents(losses: &[Loss]) -> Vec<Extent> {
    losses.iter().map(|loss| loss.extent).collect()
}

#[test]
fn a_sound_archive_has_no_losses() {
    let frame = Specimen::new(&mixed_content(40_000), 3, 3000);
    let empty = crate::compress(&[], Options::new()).unwrap();
    let archive = [&frame.archive[..], &[0; 5 * MIB], &empty, &frame.archive, &[0; 3]].concat();
    assert!(recover(&archive) == (frame.content.repeat(2), Vec::new()));
}

#[test]
fn one_fault_loses_only_the_blocks_that_it_touches() {
    let mut rng = Rng(1);
    for level in [1, 3] {
        let specimen = Specimen::new(&mixed_content(40_000), level, 3000);
        for damage in Damage::ALL.repeat(400) {
            let mut archive = specimen.archive.clone();
            let stretch = stretch_of(&specimen, 5000, &mut rng);
            let touched = damage.apply(&mut archive, stretch.clone(), &mut rng);
            let case = format!("{damage:?} at {stretch:?}, level {level}");
            let (output, losses) = recover(&archive);
            if extents(&losses).contains(&Extent::Unknown) {
                // The frame could have ended in the gap, or the first header seems to start another.
                assert!(touched.start < specimen.header(1).end, "{case}: {losses:?}");
                let found = specimen.blocks_in(&output, &losses, &case);
                let untouched = |index: &usize| specimen.blocks[*index].0.start >= touched.end;
                assert!(
                    (0..specimen.blocks.len()).filter(untouched).all(|index| found.contains(&index)),
                    "{case}"
                );
            } else {
                specimen.assert_loses_only(&touched, &output, &case);
            }
            assert_eq!(losses.is_empty(), crate::decompress(&archive, Options::new()).is_ok(), "{case}");
        }
    }
}

#[test]
fn many_faults_never_give_a_wrong_byte_and_seldom_cost_a_sound_block() {
    const ROUNDS: usize = 500;
    let mut rng = Rng(2);
    let specimen = Specimen::new(&mixed_content(120_000), 3, 2000);
    let mut overcautious = Vec::new();
    for round in 0..ROUNDS {
        let mut stretches: Vec<_> =
            (0..2 + rng.below(6)).map(|_| stretch_of(&specimen, 2000, &mut rng)).collect();
        stretches.sort_by_key(|stretch| stretch.start);
        stretches.dedup_by(|later, earlier| later.start < earlier.end);
        let mut archive = specimen.archive.clone();
        let apply = |stretch| Damage::ALL[rng.below(6)].apply(&mut archive, stretch, &mut rng);
        let touched: Vec<_> = stretches.into_iter().rev().map(apply).collect();
        let (output, losses) = recover(&archive);
        let found = specimen.blocks_in(&output, &losses, &format!("round {round}"));
        let is_accounted_for = |(index, (stored, _)): (usize, &(Range<usize>, _))| {
            found.contains(&index)
                || touched.iter().any(|fault| stored.start < fault.end && fault.start < stored.end)
        };
        if !specimen.blocks.iter().enumerate().all(is_accounted_for) {
            overcautious.push(round);
        }
    }
    // Now and then, two faults leave what looks like a nested file between them.
    assert!(overcautious.len() <= ROUNDS / 100, "sound blocks were given up in rounds {overcautious:?}");
}

#[test]
fn scraps_of_archives_in_any_order_give_only_their_blocks() {
    let mut rng = Rng(5);
    let frames = [(0, 1), (100, 100), (900, 100), (3000, 1000)];
    let frames = frames.map(|(len, block_len)| Specimen::new(&samples::prose(len), 1, block_len).archive);
    let specimen = Specimen::of_archive(frames.join(&[0; 3][..]));
    for round in 0..2000 {
        let mut archive = Vec::new();
        for _ in 0..1 + rng.below(12) {
            let rest = &specimen.archive[rng.skewed(specimen.archive.len())..];
            archive.extend(&rest[..1 + rng.skewed(rest.len())]);
        }
        let mut output = Vec::new();
        let options = Options::new().max_output(MIB as u64);
        let outcome = super::recover(&archive[..], &mut output, options, drop);
        assert!(!matches!(outcome, Err(Error::Io(_))), "round {round}: {outcome:?}");
        output.retain(|&byte| byte != 0);
        let is_part_of_a_block = |part: &[u8]| specimen.content.chunks(100).any(|known| known == part);
        assert!(output.chunks(100).all(is_part_of_a_block), "round {round}");
    }
}

#[test]
fn any_damaged_byte_of_what_a_release_wrote_costs_at_most_its_block() {
    let golden = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden");
    let mut rng = Rng(3);
    for entry in fs::read_dir(golden).unwrap() {
        let path = entry.unwrap().path();
        let specimen = Specimen::of_archive(fs::read(&path).unwrap());
        assert!(recover(&specimen.archive) == (specimen.content.clone(), Vec::new()), "{path:?}");
        let Some((first, _)) = specimen.blocks.first() else { continue };
        let len = specimen.archive.len();
        let framing = (0..first.start + HEADER_LEN).chain(len - END_LEN..len);
        for offset in framing.chain([rng.below(len), rng.below(len)]) {
            let mut archive = specimen.archive.clone();
            archive[offset] ^= 1 + rng.below(255) as u8;
            let case = format!("{path:?} at {offset}");
            specimen.assert_loses_only(&(offset..offset + 1), &recover(&archive).0, &case);
        }
    }
}

#[test]
fn a_block_survives_its_header() {
    let specimen = Specimen::new(&mixed_content(12_000), 3, 3000);
    for (block, byte) in (0..specimen.blocks.len()).flat_map(|block| [(block, 0), (block, 0xee)]) {
        let mut archive = specimen.archive.clone();
        archive[specimen.header(block)].fill(byte);
        let (output, losses) = recover(&archive);
        assert!(output == specimen.content, "block {block}");
        assert_eq!(extents(&losses), [Extent::Nothing], "block {block}");
    }
}

/// Searching text meets many headers that are there by chance, and their trials must not crowd out this one.
#[test]
fn a_block_of_full_length_survives_its_header() {
    for generate in [samples::prose, samples::log, samples::program] {
        let specimen = Specimen::new(&generate(6 * MIB + 5000), 1, MIB);
        for block in 0..specimen.blocks.len() {
            let mut archive = specimen.archive.clone();
            archive[specimen.header(block)].fill(0);
            let (output, losses) = recover(&archive);
            assert!(output == specimen.content, "block {block}: {losses:?}");
        }
    }
}

/// Blocks that the encoder cuts for itself need not be equally long, nor of a round length.
#[test]
fn each_kind_of_data_survives_a_header_and_loses_no_more_than_the_manual_says() {
    let kinds =
        [(samples::f32(3 * MIB), MIB), (samples::log(5 * MIB), 2 * MIB), (samples::prose(17 * MIB), 8 * MIB)];
    for (content, most) in kinds {
        let specimen = Specimen::new(&content, 3, content.len());
        assert!(specimen.blocks.iter().all(|(_, original)| original.len() <= most), "{:?}", specimen.blocks);
        for block in [0, specimen.blocks.len() / 2, specimen.blocks.len() - 1] {
            let mut archive = specimen.archive.clone();
            archive[specimen.header(block)].fill(0);
            assert!(recover(&archive).0 == content, "header {block}, of up to {most} bytes");

            let stored = &specimen.blocks[block].0;
            let mut archive = specimen.archive.clone();
            archive[stored.start.midpoint(stored.end)] ^= 0xff;
            assert!(
                recover(&archive).0 == specimen.without(&[block]),
                "payload {block}, of up to {most} bytes"
            );
        }
    }
}

#[test]
fn a_damaged_start_keeps_positions() {
    let specimen = Specimen::new(&samples::prose(20_000), 1, 3000);
    for len in 1..specimen.blocks[2].0.end {
        let mut archive = specimen.archive.clone();
        archive[..len].fill(0);
        specimen.assert_loses_only(&(0..len), &recover(&archive).0, &format!("{len} zeros"));
    }
}

#[test]
fn a_cut_frame_does_not_swallow_the_next() {
    let first = Specimen::new(&mixed_content(2400), 3, 600);
    let other = Specimen::new(&samples::genome(100), 1, 60);
    // An append that is tried again has the very headers that the cut frame lacks.
    for second in [&other, &first] {
        for cut in 1..first.archive.len() {
            let (output, losses) = recover(&[&first.archive[..cut], &second.archive].concat());
            let before = output
                .strip_suffix(&second.content[..])
                .unwrap_or_else(|| panic!("cut at {cut}: {losses:?}"));
            let whole = first.blocks.iter().take_while(|(stored, _)| stored.end <= cut).count();
            assert!(
                first.blocks_in(before, &losses, &format!("cut at {cut}")).len() >= whole,
                "cut at {cut}"
            );
            assert!(!losses.is_empty(), "cut at {cut}");
        }
    }
}

#[test]
fn several_interrupted_appends_lose_only_their_last_blocks() {
    let frames =
        [samples::log, samples::prose, samples::f32].map(|generate| Specimen::new(&generate(9000), 1, 3000));
    let cut = |frame: &Specimen| frame.archive[..frame.header(2).end + 50].to_vec();
    let (output, _) = recover(&frames.each_ref().map(cut).concat());
    assert!(output == frames.each_ref().map(|frame| frame.without(&[2])).concat());
}

#[test]
fn the_total_is_shared_among_several_gaps_only_where_that_is_certain() {
    let specimen = Specimen::new(&samples::prose(29_000), 1, 3000);
    for lost in [&[2, 5][..], &[0, 2, 4], &[2, 4, 9]] {
        assert!(recover(&specimen.with_headers_destroyed(lost)).0 == specimen.without(lost), "{lost:?}");
    }
    let (output, losses) = recover(&specimen.with_headers_destroyed(&[2, 3, 6]));
    assert_eq!(extents(&losses), [Extent::Unknown, Extent::Pooled(9000)]);
    assert!(losses[1].is_shifted && output[21_000..] == specimen.content[21_000..]);
}

/// The start of the second frame lies in what the cut block claims, where a nested frame's would.
#[test]
fn a_damaged_append_is_not_taken_for_the_rest_of_a_cut_frame() {
    let first = Specimen::new(&samples::noise(3 * MIB), 1, MIB);
    let second = Specimen::new(&samples::bf16(8 * MIB), 1, MIB);
    let joined = |damage: Range<usize>| {
        let mut archive = [&first.archive[..1_100_000], &second.archive].concat();
        archive[1_100_000..][damage].fill(0);
        recover(&archive)
    };
    for block in 1..second.blocks.len() {
        let header = second.header(block).start;
        let (output, losses) = joined(header - 2048..header + 2048);
        let expected = [&first.without(&[1])[..2 * MIB], &second.without(&[block - 1, block])].concat();
        assert!(output == expected, "header {block}: {losses:?}");
    }

    // With two headers gone, nothing ties the start to the end.
    let (output, losses) = joined(second.header(1).start..second.header(2).end);
    assert!(output.starts_with(&first.content[..MIB]) && output.ends_with(&second.content[3 * MIB..]));
    assert!(matches!(extents(&losses)[..], [Extent::Known(_), Extent::Guessed(_)]), "{losses:?}");
}

#[test]
fn whatever_a_cut_and_a_damaged_append_displace_is_said_to_be() {
    let first = Specimen::new(&samples::noise(20_000), 1, 8000);
    let second = Specimen::new(&mixed_content(40_000), 3, 3000);
    let mut rng = Rng(6);
    for damage in Damage::ALL.repeat(200) {
        let cut = first.header(1).end + rng.below(8000);
        let mut appended = second.archive.clone();
        let stretch = stretch_of(&second, 6000, &mut rng);
        // Damage that leaves no trace of the second frame's start looks like a gap in the first.
        if stretch.start < second.header(0).end {
            continue;
        }
        damage.apply(&mut appended, stretch.clone(), &mut rng);
        let (output, losses) = recover(&[&first.archive[..cut], &appended].concat());
        let is_uncertain =
            |extent| matches!(extent, Extent::Unknown | Extent::Guessed(_) | Extent::AtLeast(_));
        let case = format!("cut at {cut}, {damage:?} at {stretch:?}: {losses:?}");
        assert!(output.starts_with(&first.content[..8000]), "{case}");
        assert!(extents(&losses).into_iter().any(is_uncertain), "{case}");
    }
}

#[test]
fn a_gap_across_two_frames_is_not_measured_by_the_wrong_total() {
    let first = Specimen::new(&samples::log(1000), 1, 500);
    let second = Specimen::new(&samples::prose(9000), 1, 3000);
    let mut archive = [&first.archive[..], &second.archive].concat();
    archive[first.archive.len() - END_LEN..][..100].fill(0);
    assert!(recover(&archive).0 == [first.content, second.without(&[0])].concat());
}

#[test]
fn a_huf_file_in_the_content_is_not_taken_for_the_archive() {
    let long = Specimen::new(&samples::prose(60_000), 3, 1500).archive;
    let tar_like = (1..40).flat_map(|index| {
        let member = Specimen::new(&samples::noise(100 * index)[90 * index..], 1, 200).archive;
        [format!("member {index}").into_bytes(), member, vec![0; 7]].concat()
    });
    let mut rng = Rng(4);
    for (content, block_len) in [(long.clone(), 7000), (long, MIB), (tar_like.collect(), 3000)] {
        for level in [1, 3] {
            let specimen = Specimen::new(&content, level, block_len);
            for damage in Damage::ALL.repeat(100) {
                let mut archive = specimen.archive.clone();
                let stretch = stretch_of(&specimen, 3000, &mut rng);
                damage.apply(&mut archive, stretch.clone(), &mut rng);
                // Deleting exactly what lay between a header and an inner file leaves an honest archive's bytes.
                let inner = &archive[stretch.start..];
                let lays_bare = inner.starts_with(&START)
                    || archive[START.len()..].starts_with(&content[START.len()..][..HEADER_LEN]);
                let is_in_header =
                    (0..specimen.blocks.len()).any(|block| specimen.header(block).contains(&stretch.start));
                if matches!(damage, Damage::Delete) && is_in_header && lays_bare {
                    continue;
                }
                let (output, losses) = recover(&archive);
                specimen.blocks_in(
                    &output,
                    &losses,
                    &format!("{damage:?} at {stretch:?} of {block_len}, {level}"),
                );
            }
            for cut in (0..100).map(|_| START.len() + rng.below(specimen.archive.len() - START.len())) {
                // A cut just after an inner frame leaves exactly what an append to a cut frame does.
                let archive = &specimen.archive[..cut];
                if !specimen.archive[cut..].starts_with(&[0; 7]) {
                    let (output, losses) = recover(archive);
                    specimen.blocks_in(&output, &losses, &format!("cut at {cut} of {block_len}, {level}"));
                }
            }
        }
    }
}

#[test]
fn a_zeroed_header_does_not_lay_bare_the_huf_file_behind_it() {
    let inner = Specimen::new(&samples::noise(9000), 1, 1000).archive;
    for block_len in [4000, MIB] {
        let specimen = Specimen::new(&inner, 1, block_len);
        for len in 1..100 {
            let mut archive = specimen.archive.clone();
            let damage = START.len()..START.len() + len;
            archive[damage.clone()].fill(0);
            specimen.assert_loses_only(&damage, &recover(&archive).0, &format!("{len} zeros"));
        }
    }
}

#[test]
fn a_total_alone_does_not_vouch_for_gigabytes() {
    let specimen = Specimen::new(&samples::prose(15_000), 1, 3000);
    let mut archive = specimen.with_headers_destroyed(&[2]);
    let end = archive.len() - END_LEN;
    archive[end..].copy_from_slice(&Digest { len: 5 << 30, checksum: 1 }.end_marker());
    let (output, losses) = recover(&archive);
    assert_eq!((output.len(), extents(&losses)), (12_000, vec![Extent::Unknown]));

    // Nor do many totals, each of them modest.
    let frame =
        |checksum| [&START[..], &[0xee; 20], &Digest { len: 100 << 20, checksum }.end_marker()].concat();
    let archive: Vec<u8> = (1..100).flat_map(frame).collect();
    let recovered = super::recover(&archive[..], io::sink(), Options::new(), drop).unwrap();
    assert_eq!(recovered.zeros, 200 << 20);
}

/// Unless trials are limited, each of these takes a terabyte of decoding.
#[test]
fn plausible_headers_everywhere_do_not_stall_it() {
    let headers = |kind: Info, len: usize| {
        let header = Link(7).next_header(Info { original_len: len, stored_len: len, ..kind });
        header.0.repeat((len + 4 * MIB) / HEADER_LEN)
    };
    let stored = Info::of_kind(1).unwrap();
    let long = Info { transform: Transform::Matches, edition: Edition::Extended, ..stored };
    let sound = Specimen::new(&samples::prose(9000), 1, 3000);
    for junk in [vec![1; 2 * MIB], headers(stored, MIB), headers(long, 15 * MIB)] {
        let (output, _) = recover(&[&junk[..], &sound.archive].concat());
        assert!(output == sound.content);
    }
}

impl Source for File {
    fn regular_file(&self) -> Option<&File> {
        Some(self)
    }
}

#[test]
fn a_distant_total_is_reached_in_a_file_and_in_a_pipe() {
    let specimen = Specimen::new(&samples::noise(60 * MIB), 1, MIB);
    let archive = specimen.with_headers_destroyed(&[2, 30]);
    let expected = specimen.without(&[2, 30]);
    assert!(recover(&archive).0 == expected);

    let mut file = tempfile::tempfile().unwrap();
    file.write_all(&[b"prefix", &archive[..]].concat()).unwrap();
    file.seek(SeekFrom::Start(6)).unwrap();
    assert!(recover_from(file).0 == expected);
}

#[test]
fn what_is_not_damage_is_an_error() {
    let fails = |archive: &[u8], options| super::recover(archive, io::sink(), options, drop).unwrap_err();
    assert!(matches!(fails(&samples::f32(MIB), Options::new()), Error::NotHuff { format: None }));
    assert!(matches!(fails(b"\x1f\x8b\x08", Options::new()), Error::NotHuff { format: Some("gzip") }));
    assert!(matches!(fails(b"", Options::new()), Error::Truncated { offset: 0, .. }));
    assert!(matches!(fails(b"\xf7HUF\x02 and more", Options::new()), Error::Unsupported { .. }));

    let specimen = Specimen::new(&samples::prose(9000), 1, 3000);
    assert!(matches!(fails(&specimen.archive, Options::new().max_output(8999)), Error::Limit { .. }));

    let mut header = Chain::new().write_header(Info { original_len: 1, stored_len: 1, ..Info::default() });
    header.0[0] = 0xff;
    let link = Link::at_start().after(&header).bits().to_le_bytes();
    let newer = [&START[..], &header.0[..HEADER_LEN - 3], &link[..3], b"x"].concat();
    assert!(matches!(fails(&newer, Options::new()), Error::Unsupported { offset: 5, .. }));
}
