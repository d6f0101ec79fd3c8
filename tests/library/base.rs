//! Compressing against a base: what it saves, and that only the right base will do.

mod crafted;
mod golden;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use huffpack::{Base, Decoder, Encoder, Error, Options};

use crate::forge::{BASE, WIDE};
use crate::samples::{self, Rng, text, versions};
use crate::{MIB, at_level, blocks, compress, decompress, reference};

fn base_of(bytes: &[u8]) -> Base {
    Base::from_bytes(bytes.to_vec())
}

fn pack(base: &Base, input: &[u8], options: Options) -> Vec<u8> {
    let mut packed = Vec::new();
    base.compress_stream(input, &mut packed, options).unwrap();
    packed
}

fn unpack(base: &Base, packed: &[u8]) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    base.decompress_stream(packed, &mut output, Options::new()).map(|_| output)
}

/// The frame of `input`, once it has been seen to come back.
#[track_caller]
fn checked(base: &Base, input: &[u8], options: Options) -> Vec<u8> {
    let packed = pack(base, input, options);
    assert!(unpack(base, &packed).unwrap() == input, "{} bytes with {options:?}", input.len());
    packed
}

/// A file that holds `bytes`, and the base that it is.
fn in_file(bytes: &[u8]) -> (File, Base) {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).unwrap();
    let base = Base::from_file(file.try_clone().unwrap()).unwrap();
    (file, base)
}

#[test]
fn each_kind_of_change_takes_a_small_share_of_the_size_alone_at_every_level() {
    let most_percent = [8, 15, 3, 5, 50, 70, 88];
    for ((name, generate), most_percent) in versions::KINDS.into_iter().zip(most_percent) {
        let [old, new] = generate(300_000);
        let base = base_of(&old);
        for level in 1..=9 {
            let packed = checked(&base, &new, at_level(level));
            let percent = 100 * packed.len() / compress(&new, level).len();
            assert!(percent <= most_percent, "{name} at level {level}: {percent}%");
            assert!(reference::decode_with_base(&packed, &old).unwrap().content == new, "{name}, {level}");
        }
    }
}

#[test]
fn a_base_that_is_no_help_changes_no_byte() {
    let [table, weights] = [text::commas(200_000), samples::bf16(200_000)];
    let zeros_and_prose = [vec![0; 50_000], samples::prose(50_000)].concat();
    for base in [Vec::new(), samples::noise(100_000), vec![0; 100_000], versions::bf16(200_000)[0].clone()] {
        for input in [&table, &weights, &zeros_and_prose, &Vec::new()] {
            for level in [1, 3, 6] {
                assert!(
                    checked(&base_of(&base), input, at_level(level)) == compress(input, level),
                    "{level}"
                );
            }
        }
    }
    // Alone, a counter takes less than its differences would.
    let count = |step: usize| {
        (0..40_000).flat_map(|n| format!("row number {}\n", n * step).into_bytes()).collect::<Vec<_>>()
    };
    assert!(pack(&base_of(&count(1)), &count(3), at_level(3)) == compress(&count(3), 3));
}

#[test]
fn only_the_blocks_that_gain_need_the_base() {
    let old = samples::noise(MIB);
    let new = [vec![b'.'; 8 * MIB], old.clone()].concat();
    for level in [1, 3, 4] {
        let packed = checked(&base_of(&old), &new, at_level(level));
        let has_base: Vec<_> = blocks(&packed).iter().map(|&(kind, _)| kind == WIDE | BASE).collect();
        assert_eq!(has_base.iter().position(|&has_base| has_base), Some(has_base.len() - 1), "{level}");
    }
}

#[test]
fn any_splice_of_any_data_comes_back() {
    let mut rng = Rng(28);
    for round in 0..600 {
        let [old, mut new] = versions::KINDS[round % versions::KINDS.len()].1(1 + rng.skewed(30_000));
        for _ in 0..rng.skewed(30) {
            let [replaced, copied] = [new.len(), old.len()].map(|len| {
                let start = rng.below(len + 1);
                start..len.min(start + rng.skewed(2000))
            });
            new.splice(replaced, [&samples::noise(rng.skewed(10)), &old[copied]].concat());
        }
        let old = &old[rng.skewed(old.len() + 1)..];
        let packed = checked(&base_of(old), &new, at_level([1, 3, 6, 9][rng.below(4)]));
        assert!(reference::decode_with_base(&packed, old).unwrap().content == new, "round {round}");
    }
}

#[test]
fn the_encoder_keeps_to_the_limits_on_stretches_and_on_pages() {
    let (old, mut rng) = (samples::noise(4 * MIB), Rng(5));
    let scattered: Vec<u8> =
        (0..500).flat_map(|_| &old[rng.below(old.len() - 60)..][..60]).copied().collect();
    let thinned: Vec<u8> = old[..100_000].chunks(15).flat_map(|chunk| &chunk[1..]).copied().collect();
    for new in [scattered, [&old[..100], &thinned[94..]].concat()] {
        let packed = checked(&base_of(&old), &new, at_level(9));
        assert!(packed.len() < new.len() * 2 / 3, "{} of {}", packed.len(), new.len());
    }
}

/// Past 32 MiB, a base has a thin index, and each block its own window.
#[test]
fn what_has_moved_far_in_a_long_base_is_found_and_every_way_writes_the_same_bytes() {
    let ([old_rows, new_rows], [old_weights, new_weights]) =
        (versions::dump(8 * MIB), versions::bf16(2 * MIB));
    let old = [&old_weights[..], &samples::noise(30 * MIB), &old_rows].concat();
    let new = [&new_rows[..], &new_weights].concat();
    let near = [(&old_rows, &new_rows), (&old_weights, &new_weights)];
    let near_len: usize = near.map(|(old, new)| pack(&base_of(old), new, at_level(3)).len()).iter().sum();

    let (_file, base) = in_file(&old);
    let packed = checked(&base, &new, at_level(3).threads(3));
    assert!(packed.len() < near_len + near_len / 25, "{} against {near_len}", packed.len());
    assert!(pack(&base_of(&old), &new, at_level(3).threads(1)) == packed);
    let mut encoder = Encoder::new(Vec::new(), at_level(3)).unwrap().with_base(&base);
    new.chunks(999_999).try_for_each(|part| encoder.write_all(part)).unwrap();
    assert!(encoder.finish().unwrap() == packed);

    let mut decoder = Decoder::new(io::Cursor::new(&packed), Options::new()).unwrap().with_base(&base);
    let mut tail = Vec::new();
    decoder.seek(SeekFrom::End(-1000)).and_then(|_| decoder.read_to_end(&mut tail)).unwrap();
    assert!(new.ends_with(&tail) && tail.len() == 1000);
}

/// In some of these every position is an anchor, and in others seeds abound that come to nothing.
#[test]
fn runs_and_periods_take_linear_time_with_a_short_base_and_a_long_one() {
    let runs = (0..=255).flat_map(|byte| [byte; 4000]);
    let old: Vec<u8> = runs.chain(b"abcdefghij".repeat(100_000)).collect();
    let mut rng = Rng(6);
    let new: Vec<u8> =
        old.iter().rev().chain(&old).map(|&byte| if rng.below(14) == 0 { b'?' } else { byte }).collect();
    for padding in [0, 32 * MIB] {
        let base = base_of(&[old.clone(), vec![0; padding]].concat());
        assert!(checked(&base, &new, at_level(3)).len() <= compress(&new, 3).len());
    }
}

#[test]
fn a_missing_or_wrong_base_is_named_and_never_taken_for_damage() {
    for (name, generate) in versions::KINDS {
        let [mut old, new] = generate(50_000);
        let (packed, len) = (pack(&base_of(&old), &new, at_level(3)), old.len() as u64);
        assert!(matches!(decompress(&packed), Err(Error::NoBase { needed, .. }) if needed == len), "{name}");
        assert_eq!(reference::decode(&packed), Err(reference::Error::NoBase));
        assert_eq!(huffpack::decompressed_len(&packed).unwrap(), new.len() as u64);
        let shorter = unpack(&base_of(&old[1..]), &packed);
        assert!(
            matches!(shorter, Err(Error::WrongBase { needed, given, .. }) if [needed, given] == [len, len - 1])
        );

        let mut refusals = 0;
        for position in (0..old.len()).step_by(997) {
            old[position] ^= 0x41;
            let mut output = Vec::new();
            match base_of(&old).decompress_stream(&packed[..], &mut output, Options::new()) {
                Ok(_) => assert!(output == new, "{name}"),
                Err(Error::WrongBase { .. }) if output.is_empty() => refusals += 1,
                Err(error) => panic!("{name}: {error}"),
            }
            old[position] ^= 0x41;
        }
        assert!(refusals > 20, "{name}: {refusals}");
    }
}

#[test]
fn a_base_that_changes_is_an_error_and_its_frame_gets_no_end() {
    let [old, new] = versions::dump(100_000);
    let (mut file, base) = in_file(&old);
    let packed = checked(&base, &new, at_level(3));
    let mut encoder = Encoder::new(Vec::new(), at_level(3)).unwrap().with_base(&base);
    encoder.write_all(&new).and_then(|()| encoder.flush()).unwrap();

    file.write_all(b"more").unwrap();
    assert!(matches!(encoder.try_finish().map_err(Error::from), Err(Error::BaseChanged { .. })));
    assert!(matches!(unpack(&base, encoder.get_ref()), Err(Error::Truncated { .. })));
    assert!(matches!(
        base.compress_stream(&new[..], io::sink(), at_level(3)),
        Err(Error::BaseChanged { .. })
    ));

    file.set_len(1000).unwrap();
    assert!(matches!(unpack(&base, &packed), Err(Error::BaseChanged { .. })));
    assert!(matches!(
        base.compress_stream(&new[..], io::sink(), at_level(6)),
        Err(Error::BaseChanged { .. })
    ));
}
