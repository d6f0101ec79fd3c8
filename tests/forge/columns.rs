//! Payloads of columns. A plan is written as it is given, whether or not it is sound.

use super::spans::{pack_bits, varint};

pub const INTEGER: u8 = 0;
pub const ROTATED: u8 = 1;
pub const DECIMAL: u8 = 2;
pub const RANK: u8 = 3;

pub const UNFOLDED: u8 = 0;
pub const ZIGZAG: u8 = 1;
pub const FACTOR: u8 = 2;

pub const WIDTHS: [usize; 5] = [1, 2, 3, 4, 8];

/// The numbers that a field of this width may hold in a block that is not extended.
pub fn numbers(width: usize) -> &'static [u8] {
    match width {
        4 | 8 => &[INTEGER, ROTATED, DECIMAL],
        2 => &[INTEGER, ROTATED],
        _ => &[INTEGER],
    }
}

/// The same in an extended block.
pub fn extended_numbers(width: usize) -> Vec<u8> {
    numbers(width).iter().copied().chain([2, 4, 8].contains(&width).then_some(RANK)).collect()
}

/// `payload` is one of columns.
pub fn dictionary(entries: usize, payload: &[u8]) -> Vec<u8> {
    [&varint(entries), payload].concat()
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Field {
    pub width: usize,
    pub big_endian: bool,
    pub number: u8,
    pub folding: u8,
    pub order: u8,
    pub above: bool,
    pub previous: bool,
    /// The two bits that must be 0.
    pub spare: u8,
    pub divisor: u64,
    pub factor: u64,
    pub sentinel: Option<u64>,
}

impl Field {
    /// Its values are its residuals.
    pub fn integer(width: usize) -> Self {
        Self { width, divisor: 1, factor: 1, ..Self::default() }
    }

    fn description(&self) -> Vec<u8> {
        let mut bytes = vec![
            (self.width as u8 - 1) | u8::from(self.big_endian) << 3 | self.number << 4 | self.folding << 6,
            self.order
                | u8::from(self.above) << 3
                | u8::from(self.previous) << 4
                | u8::from(self.sentinel.is_some()) << 5
                | self.spare << 6,
        ];
        if self.number == DECIMAL {
            bytes.extend(&self.divisor.to_le_bytes()[..self.width]);
        }
        if self.folding == FACTOR {
            bytes.extend(&self.factor.to_le_bytes()[..self.width]);
        }
        if let Some(sentinel) = self.sentinel {
            bytes.extend(&sentinel.to_le_bytes()[..self.width]);
        }
        bytes
    }

    pub fn plane_count(&self) -> usize {
        let errors = if self.number == DECIMAL { self.width } else { 0 };
        self.width + errors + usize::from(self.sentinel.is_some())
    }
}

pub enum Plane {
    Stream(Vec<u8>),
    Matched(Vec<u8>),
}

#[derive(Debug, Clone, Default)]
pub struct Plan {
    pub size: usize,
    pub count: usize,
    pub row: usize,
    pub fields: Vec<Field>,
    pub dictionaries: Vec<Vec<u8>>,
    pub head: Vec<u8>,
    pub tail: Vec<u8>,
}

impl Plan {
    /// Just `count` records, which the fields fill.
    pub fn new(fields: &[Field], count: usize) -> Self {
        let size = fields.iter().map(|field| field.width).sum();
        Self { size, count, fields: fields.to_vec(), ..Self::default() }
    }

    pub fn original_len(&self) -> usize {
        self.head.len() + self.count * self.size + self.tail.len()
    }

    /// Asks `plane` for each plane, by its place among them all.
    pub fn payload(&self, plane: impl FnMut(usize) -> Plane) -> Vec<u8> {
        let plane_count = self.fields.iter().map(Field::plane_count).sum();
        let planes: Vec<Plane> = (0..plane_count).map(plane).collect();
        let matched: Vec<bool> = planes.iter().map(|plane| matches!(plane, Plane::Matched(_))).collect();

        let mut payload = vec![(self.size - 1) as u8, self.head.len() as u8];
        payload.extend(varint(self.row));
        payload.extend(self.fields.iter().flat_map(Field::description));
        payload.extend(self.dictionaries.concat());
        payload.extend(pack_bits(&matched));
        payload.extend(&self.head);
        payload.extend(&self.tail);
        for Plane::Stream(bytes) | Plane::Matched(bytes) in planes {
            payload.extend(bytes);
        }
        payload
    }
}
