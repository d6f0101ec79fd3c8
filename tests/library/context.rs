//! `Context`, and the two functions that size its buffers.

use huffpack::{Context, Error, Options, decompressed_len, max_compressed_len};

use crate::samples::{self, Rng, arrays, text};
use crate::{MIB, at_level, compress};

#[test]
fn its_frames_do_not_depend_on_what_came_before() {
    let mut rng = Rng(1);
    for level in [1, 2, 3, 6, 9] {
        let mut context = Context::new(at_level(level)).unwrap();
        // Templates and dictionaries need some length.
        let longer = text::KINDS.into_iter().chain(arrays::EXTENDED_KINDS).map(|kind| (kind, 20_000));
        for ((name, generate), least) in
            samples::KINDS.repeat(3).into_iter().map(|kind| (kind, 0)).chain(longer)
        {
            let input = generate(least + rng.skewed(70_000));
            let mut packed = vec![0; max_compressed_len(input.len())];
            let len = context.compress(&input, &mut packed).unwrap();
            let mut expected = Vec::new();
            huffpack::compress_stream(&input[..], &mut expected, at_level(level)).unwrap();
            assert!(packed[..len] == expected, "{name} of {} at level {level}", input.len());

            let mut output = vec![0; decompressed_len(&expected).unwrap() as usize];
            assert_eq!(context.decompress(&expected, &mut output).unwrap(), input.len());
            assert!(output == input, "{name} of {} at level {level}", input.len());
        }
    }
}

#[test]
fn the_bound_is_what_noise_needs() {
    for level in [1, 3, 4] {
        let mut context = Context::new(at_level(level)).unwrap();
        for len in [0, 1, 100, MIB, MIB + 1, 5 * MIB] {
            let input = samples::noise(len);
            let mut packed = vec![0; max_compressed_len(len)];
            let packed_len = context.compress(&input, &mut packed).unwrap();
            assert!(packed[..packed_len] == compress(&input, level));
            assert!(level > 1 || packed_len == packed.len());
        }
    }
    assert_eq!(max_compressed_len(usize::MAX), usize::MAX);
}

#[test]
fn a_short_buffer_is_an_error_that_leaves_it_usable() {
    let input = samples::prose(300);
    let packed = compress(&input, 1);
    let mut context = Context::new(Options::new()).unwrap();
    let is_limit =
        |outcome, len| matches!(outcome, Err(Error::Limit { max_output, .. }) if max_output == len as u64);
    for len in 0..packed.len() {
        assert!(is_limit(context.compress(&input, &mut vec![0; len]), len));
    }
    assert!(is_limit(context.decompress(&packed, &mut [0; 299]), 299));
    assert_eq!(context.compress(&input, &mut vec![0; packed.len()]).unwrap(), packed.len());
    assert_eq!(context.decompress(&packed, &mut [0; 300]).unwrap(), 300);

    let mut limited = Context::new(Options::new().max_output(200)).unwrap();
    assert!(is_limit(limited.decompress(&packed, &mut [0; 300]), 200));
}

#[test]
fn the_length_is_that_of_all_frames_and_only_of_whole_ones() {
    let packed = [compress(&[7; 3 * MIB], 1), vec![0; 9], compress(b"more", 3)].concat();
    assert_eq!(decompressed_len(&packed).unwrap(), 3 * MIB as u64 + 4);
    assert!(matches!(decompressed_len(&packed[..packed.len() - 1]), Err(Error::Truncated { .. })));
    assert!(matches!(decompressed_len(b"plain text"), Err(Error::NotHuff { .. })));
}

#[test]
fn damage_is_placed_in_the_archive_and_in_the_original() {
    let first = compress(&samples::prose(1000), 1);
    let mut packed = first.repeat(2);
    packed[first.len() + 100] ^= 1;
    let error = Context::new(Options::new()).unwrap().decompress(&packed, &mut [0; 2000]).unwrap_err();
    let offset = first.len() + 5;
    let expected = format!("damaged at byte {offset} of the archive, which is byte 1000 of the original");
    assert!(error.to_string().starts_with(&expected), "{error}");
}
