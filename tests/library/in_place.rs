//! `decompress_into`.

use huffpack::{Error, Options, decompress_into};

use crate::{MIB, compress, samples};

/// Two frames, with several blocks between them, and their content.
fn two_frames() -> (Vec<u8>, Vec<u8>) {
    let parts = [samples::f32(5 * MIB + 3), samples::prose(MIB / 2)];
    ([compress(&parts[0], 1), compress(&parts[1], 3)].concat(), parts.concat())
}

#[test]
fn any_number_of_threads_fills_the_start_of_the_slice_and_no_more() {
    let (packed, content) = two_frames();
    for threads in [1, 2, 7] {
        let mut output = vec![0xaa; content.len() + 100];
        let len = decompress_into(&packed[..], &mut output, Options::new().threads(threads)).unwrap();
        assert!(output[..len] == content);
        assert_eq!(output[len..], [0xaa; 100]);
    }
}

#[test]
fn an_empty_frame_needs_no_room() {
    assert_eq!(decompress_into(&compress(b"", 1)[..], &mut [], Options::new()).unwrap(), 0);
}

#[test]
fn the_slice_and_max_output_are_both_limits() {
    let (packed, content) = two_frames();
    let len = content.len();
    for (room, max_output) in [(0, len), (3 * MIB, len), (len - 1, len), (len, len - 1)] {
        let options = Options::new().threads(3).max_output(max_output as u64);
        let outcome = decompress_into(&packed[..], &mut vec![0; room], options);
        let limit = room.min(max_output) as u64;
        assert!(matches!(outcome, Err(Error::Limit { max_output, .. }) if max_output == limit));
    }
}

#[test]
fn damage_gives_the_error_that_decompress_does_and_spares_what_came_before() {
    let (mut packed, content) = two_frames();
    let middle = packed.len() / 2;
    packed[middle] ^= 0x10;
    packed.truncate(packed.len() - 20);
    let mut output = vec![0; content.len()];
    let error = decompress_into(&packed[..], &mut output, Options::new().threads(4)).unwrap_err();
    assert_eq!(error.to_string(), crate::decompress(&packed).unwrap_err().to_string());
    let Error::Corrupt { position, .. } = error else { panic!("{error}") };
    assert!(position > 0 && output[..position as usize] == content[..position as usize]);
}
