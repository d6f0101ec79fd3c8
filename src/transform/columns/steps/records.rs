//! Reads one field out of each record, in either byte order, and writes it back.

use crate::transform::columns::column::Column;
use crate::transform::columns::lane::{Lane, with_lane};

/// Where a field is in its record, and how its bytes make a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub offset: usize,
    pub width: usize,
    pub big_endian: bool,
}

/// Fills `column` from the whole records of `records`.
pub fn read(records: &[u8], record_len: usize, place: Place, column: &mut Column) {
    let Place { offset, width, big_endian } = place;
    column.reset(width, records.len() / record_len);
    with_lane!(column, |L| match (width, record_len) {
        (3, 3) => read_triples(records, column),
        (3, _) => read_each::<3, 4>(records, record_len, offset, column),
        _ if width == record_len => column[..records.len()].copy_from_slice(records),
        (..2, 2) => read_shifted::<u16, L>(records, offset, column),
        (..2, 3) => read_thirds(records, offset, column),
        (..4, 4) => read_shifted::<u32, L>(records, offset, column),
        (..8, 8) => read_shifted::<u64, L>(records, offset, column),
        _ => read_each::<{ L::BYTES }, { L::BYTES }>(records, record_len, offset, column),
    });
    if big_endian {
        reverse_bytes(column);
    }
}

/// Undoes [`read`], and may change `column`.
pub fn write(column: &mut Column, place: Place, record_len: usize, records: &mut [u8]) {
    let Place { offset, width, big_endian } = place;
    if big_endian {
        reverse_bytes(column);
    }
    with_lane!(column, |L| match (width, record_len) {
        (3, 3) => write_triples(column, records),
        (3, _) => write_each::<3, 4>(column, record_len, offset, records),
        _ if width == record_len => records.copy_from_slice(&column[..records.len()]),
        (..2, 2) => write_shifted::<u16, L>(column, offset, records),
        (..4, 4) => write_shifted::<u32, L>(column, offset, records),
        (..8, 8) => write_shifted::<u64, L>(column, offset, records),
        _ => write_each::<{ L::BYTES }, { L::BYTES }>(column, record_len, offset, records),
    });
}

fn reverse_bytes(column: &mut Column) {
    with_lane!(column, |L| {
        let spare_bits = L::spare_bits(column.width());
        L::update(column, |value| value.reverse_bytes() >> spare_bits);
    });
}

/// A record that fits a lane is read whole, which vectorises.
#[inline(always)]
fn read_shifted<Record: Lane, L: Lane>(records: &[u8], offset: usize, column: &mut [u8]) {
    for (lane, record) in L::lanes_mut(column).iter_mut().zip(Record::lanes(records)) {
        *lane = L::narrow((Record::load(*record) >> (8 * offset as u32)).widen()).store();
    }
}

#[inline(always)]
fn write_shifted<Record: Lane, L: Lane>(column: &[u8], offset: usize, records: &mut [u8]) {
    let shift = 8 * offset as u32;
    let others = Record::narrow(!(L::narrow(u64::MAX).widen() << shift));
    for (record, lane) in Record::lanes_mut(records).iter_mut().zip(L::lanes(column)) {
        *record = (Record::load(*record) & others | Record::narrow(L::load(*lane).widen()) << shift).store();
    }
}

/// One colour of each pixel. Choosing among all three, rather than indexing, lets the loop vectorise.
#[inline(always)]
fn read_thirds(records: &[u8], offset: usize, column: &mut [u8]) {
    let masks = [0, 1, 2].map(|third| if third == offset { u8::MAX } else { 0 });
    for (lane, pixel) in column.iter_mut().zip(records.as_chunks::<3>().0) {
        *lane = pixel[0] & masks[0] | pixel[1] & masks[1] | pixel[2] & masks[2];
    }
}

/// Four values of three bytes are three words.
#[inline(always)]
fn read_triples(records: &[u8], column: &mut [u8]) {
    let groups = records.as_chunks::<4>().0.as_chunks::<3>().0;
    for (lanes, group) in u32::lanes_mut(column).as_chunks_mut().0.iter_mut().zip(groups) {
        let [a, b, c] = group.map(u32::load);
        *lanes = [a, a >> 24 | b << 8, b >> 16 | c << 16, c >> 8].map(u32::store);
    }
    read_each::<3, 4>(&records[12 * groups.len()..], 3, 0, &mut column[16 * groups.len()..]);
}

#[inline(always)]
fn write_triples(column: &[u8], records: &mut [u8]) {
    let groups = records.len() / 12;
    for (group, lanes) in
        records.as_chunks_mut::<4>().0.as_chunks_mut().0.iter_mut().zip(u32::lanes(column).as_chunks().0)
    {
        let [a, b, c, d] = lanes.map(|lane| u32::load(lane) % (1 << 24));
        *group = [a | b << 24, b >> 8 | c << 16, c >> 16 | d << 8].map(u32::store);
    }
    write_each::<3, 4>(&column[16 * groups..], 3, 0, &mut records[12 * groups..]);
}

/// Records that one turn of the loops below takes, as the turn would cost more than one move.
const GROUP: usize = 4;

#[inline(always)]
fn read_each<const WIDTH: usize, const LANE: usize>(
    records: &[u8],
    record_len: usize,
    offset: usize,
    column: &mut [u8],
) {
    let read = |records: &[u8], index: usize| {
        let mut lane = [0; LANE];
        lane[..WIDTH].copy_from_slice(&records[index * record_len + offset..][..WIDTH]);
        lane
    };
    let lanes = &mut column.as_chunks_mut::<LANE>().0[..records.len() / record_len];
    let (grouped_lanes, last_lanes) = lanes.as_chunks_mut::<GROUP>();
    let (groups, last) = records.split_at(grouped_lanes.len() * GROUP * record_len);
    for (lanes, group) in grouped_lanes.iter_mut().zip(groups.chunks_exact(GROUP * record_len)) {
        for (index, lane) in lanes.iter_mut().enumerate() {
            *lane = read(group, index);
        }
    }
    for (index, lane) in last_lanes.iter_mut().enumerate() {
        *lane = read(last, index);
    }
}

#[inline(always)]
fn write_each<const WIDTH: usize, const LANE: usize>(
    column: &[u8],
    record_len: usize,
    offset: usize,
    records: &mut [u8],
) {
    let write = |lanes: &[[u8; LANE]], records: &mut [u8]| {
        for (index, lane) in lanes.iter().enumerate() {
            records[index * record_len + offset..][..WIDTH].copy_from_slice(&lane[..WIDTH]);
        }
    };
    let (grouped_lanes, last_lanes) =
        column.as_chunks::<LANE>().0[..records.len() / record_len].as_chunks::<GROUP>();
    let (groups, last) = records.split_at_mut(grouped_lanes.len() * GROUP * record_len);
    for (lanes, group) in grouped_lanes.iter().zip(groups.chunks_exact_mut(GROUP * record_len)) {
        write(lanes, group);
    }
    write(last_lanes, last);
}
