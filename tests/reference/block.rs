//! A block: its header, and the choice of transform.

use std::collections::BTreeSet;

use super::crc::Crc32;
use super::input::Bytes;
use super::stream::{self, Headers};
use super::{Error, Feature, base, columns, crc32, filters, matches, must, planes, templates};

const MAX_ORDINARY_LEN: usize = 4_194_304;
const MAX_TEMPLATES_LEN: usize = 2_097_152;
const MAX_FILTER_LEN: usize = 8_388_608;
const MAX_LONG_LEN: usize = 16_777_215;

#[derive(Clone, Copy)]
enum Transform {
    Stored = 1,
    Plain,
    Planes,
    Matches,
    Columns,
    Templates,
    Hex,
    Utf16,
    Base,
}

/// The first byte of a block's header.
#[derive(Clone, Copy)]
pub struct Kind {
    transform: Transform,
    headers: Headers,
    extended: bool,
}

impl Kind {
    pub fn from_byte(byte: u8) -> Result<Self, Error> {
        let transform = match byte & 0xf {
            1 => Transform::Stored,
            2 => Transform::Plain,
            3 => Transform::Planes,
            4 => Transform::Matches,
            5 => Transform::Columns,
            6 => Transform::Templates,
            7 => Transform::Hex,
            8 => Transform::Utf16,
            9 => Transform::Base,
            _ => return Err(Error::Newer),
        };
        let headers = if byte & 0x10 == 0 { Headers::Narrow } else { Headers::Wide };
        let extended = match (byte >> 5, transform) {
            (0, _) => false,
            (1, Transform::Matches | Transform::Columns) => true,
            _ => return Err(Error::Newer),
        };
        Ok(Self { transform, headers, extended })
    }

    pub fn transform_number(self) -> u8 {
        self.transform as u8
    }
}

/// Reads a block and returns its original bytes. `chain` is the CRC that the frame's links are taken from.
pub fn read(
    input: &mut Bytes,
    chain: &mut Crc32,
    base: Option<&[u8]>,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let fields = input.take(11)?;
    let link = input.number(3)?;
    chain.append(fields);
    must(link == u64::from(chain.value() & 0xFF_FFFF), "a block's link is wrong")?;

    let mut fields = Bytes::new(fields, Error::Truncated);
    let kind = Kind::from_byte(fields.byte()?)?;
    let original_len = fields.number(3)? as usize;
    let stored_len = fields.number(3)? as usize;
    let checksum = fields.number(4)?;
    check_original_len(kind, original_len)?;
    must((1..=original_len).contains(&stored_len), "a block's stored length is out of range")?;

    let payload = input.take(stored_len)?;
    if let Transform::Base = kind.transform {
        let (base_len, body) = base::split_payload(payload, checksum as u32)?;
        let base = base.ok_or(Error::NoBase)?;
        if base.len() as u64 != base_len {
            return Err(Error::WrongBase);
        }
        features.insert(Feature::Base);
        let original = base::decode(body, original_len, kind.headers, base, features)?;
        return if checksum == u64::from(crc32(&original)) { Ok(original) } else { Err(Error::WrongBase) };
    }
    let original = decode_payload(kind, original_len, payload, features)?;
    must(checksum == u64::from(crc32(&original)), "a block's checksum is wrong")?;
    Ok(original)
}

/// Every allocation for a block is bounded by its original length, so this comes before any of them.
pub fn check_original_len(kind: Kind, original_len: usize) -> Result<(), Error> {
    let most = match kind.transform {
        Transform::Templates => MAX_TEMPLATES_LEN,
        Transform::Hex | Transform::Utf16 | Transform::Base => MAX_FILTER_LEN,
        Transform::Matches if kind.extended => MAX_LONG_LEN,
        _ => MAX_ORDINARY_LEN,
    };
    must((1..=most).contains(&original_len), "a block's original length is out of range")
}

pub fn decode_payload(
    kind: Kind,
    original_len: usize,
    payload: &[u8],
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let mut input = Bytes::new(payload, Error::Corrupt("a payload is too short"));
    let original = read_payload(&mut input, kind, original_len, features)?;
    must(input.is_empty(), "a payload has bytes left over")?;
    Ok(original)
}

/// Reads a payload from the front of `input`.
pub fn read_payload(
    input: &mut Bytes,
    Kind { transform, headers, extended }: Kind,
    original_len: usize,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let (feature, original) = match transform {
        Transform::Stored => (Feature::Stored, input.take(original_len)?.to_vec()),
        Transform::Plain => (Feature::Plain, stream::read(input, original_len, headers, features)?),
        Transform::Planes => (Feature::Planes, planes::read(input, original_len, headers, features)?),
        Transform::Matches if extended => {
            (Feature::ExtendedMatches, matches::read_extended(input, original_len, headers, features)?)
        }
        Transform::Matches => (Feature::Matches, matches::read(input, original_len, headers, features)?),
        Transform::Columns => {
            let feature = if extended { Feature::ExtendedColumns } else { Feature::Columns };
            (feature, columns::read(input, original_len, headers, extended, features)?)
        }
        Transform::Templates => {
            (Feature::Templates, templates::read(input, original_len, headers, features)?)
        }
        Transform::Hex => {
            let text = filters::inner_text(input, transform as u8, original_len, features)?;
            (Feature::Hex, filters::hex::read(input, &text, original_len, headers, features)?)
        }
        Transform::Utf16 => {
            let text = filters::inner_text(input, transform as u8, original_len, features)?;
            (Feature::Utf16, filters::utf16::read(input, &text, original_len, features)?)
        }
        Transform::Base => return Err(Error::NoBase),
    };
    features.insert(feature);
    if original_len > MAX_ORDINARY_LEN {
        features.insert(Feature::LongBlock);
    }
    features.insert(match headers {
        Headers::Narrow => Feature::NarrowHeaders(transform as u8),
        Headers::Wide => Feature::WideHeaders(transform as u8),
    });
    Ok(original)
}
