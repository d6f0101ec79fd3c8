//! What the user is told.

use std::io;

use super::specimen::Specimen;
use crate::frame::header::END_LEN;
use crate::options::Options;
use crate::recover::recover;
use crate::samples;

/// Its blocks are stored, and start at bytes 5, 1019, 2033 and 3047. The end marker is at 4061.
fn specimen() -> Specimen {
    Specimen::new(&samples::noise(4000), 1, 1000)
}

fn report(archive: &[u8]) -> Vec<String> {
    let mut lines = Vec::new();
    let recovered =
        recover(archive, io::sink(), Options::new(), |loss| lines.push(loss.to_string())).unwrap();
    lines.push(recovered.to_string());
    lines
}

#[test]
fn damage_is_one_line_and_the_last_line_adds_up() {
    let mut archive = specimen().archive;
    archive[1500] ^= 1;
    archive[3050] ^= 1;
    assert_eq!(
        report(&archive),
        [
            "damaged in bytes 1019 to 2032: lost 1000 bytes, 1000 to 1999 of the original",
            "damaged in bytes 3047 to 3060: lost nothing",
            "recovered 3000 of 4000 bytes"
        ]
    );
}

#[test]
fn a_cut_is_one_line() {
    let archive = specimen().archive;
    for (cut, position, least) in [(2500, 2000, 3000), (2040, 2000, 2000), (4061, 4000, 4000)] {
        assert_eq!(
            report(&archive[..cut]),
            [
                format!("cut at byte {cut}: lost everything from byte {position} of the original on"),
                format!("recovered {position} of at least {least} bytes")
            ]
        );
    }
    assert_eq!(
        report(&[&archive[..2500], &archive].concat()),
        [
            "cut at byte 2500, then appended to: lost at least 1000 bytes at byte 2000 of the original, \
             so what follows may be out of place",
            "recovered 6000 of at least 7000 bytes"
        ]
    );
}

#[test]
fn nothing_else_is_called_a_cut() {
    let specimen = specimen();
    let deleted = report(&specimen.in_order(&[0, 1, 3]));
    assert_eq!(deleted[0], "data is missing at byte 2033: lost 1000 bytes, 2000 to 2999 of the original");

    let shortened = report(&[&specimen.archive[..3500], &specimen.archive[3600..]].concat());
    assert_eq!(shortened[0], "damaged in bytes 3047 to 3960: lost 1000 bytes, 3000 to 3999 of the original");

    let swapped = report(&specimen.in_order(&[0, 2, 1, 3]));
    assert_eq!(swapped[0], "out of order at byte 2033: lost nothing");

    let endless = report(&[&specimen.archive[..4061], &[0xee; END_LEN]].concat());
    assert!(
        endless[0].starts_with("damaged in bytes 4061 to 4073: lost an unknown amount, if any, at byte 4000")
    );
}

#[test]
fn damage_that_is_longer_than_its_known_blocks_lost_at_least_those() {
    for content in [samples::noise(4000), samples::prose(4000)] {
        let frame = Specimen::new(&content, 1, content.len());
        let last_of_header = frame.header(0).end - 1;
        for start in [last_of_header, last_of_header + 1] {
            let mut archive = frame.archive.repeat(3);
            let end = archive.len() - END_LEN;
            archive[start..end].fill(0);
            let loss =
                "lost at least 4000 bytes at byte 0 of the original, so what follows may be out of place";
            assert_eq!(
                report(&archive),
                [
                    format!("damaged in bytes 5 to {}: {loss}", end - 1),
                    "recovered 0 of at least 4000 bytes".into()
                ]
            );
        }
    }
}

#[test]
fn surplus_bytes_lost_nothing_unless_they_could_hide_a_copy_of_the_frame() {
    let archive = specimen().archive;
    let with_surplus = |len| report(&[&archive[..4061], &vec![0xee; len], &archive[4061..]].concat());
    assert_eq!(with_surplus(archive.len() - 1)[1], "recovered 4000 of 4000 bytes");
    assert_eq!(with_surplus(archive.len())[1], "recovered 4000 of at least 4000 bytes");
}
