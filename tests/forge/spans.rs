//! Spans, and payloads of matches. The parts that they are given need not be sound.

pub const RAW: usize = 0;
pub const REPEAT: usize = 1;
pub const SPARSE: usize = 4;

/// The length that stands for all the symbols that a stream lacks. With it, narrow and wide headers are alike.
pub const REST: usize = 0;

pub fn varint(mut number: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
    bytes
}

/// Fields of one bit, padded to a byte.
pub fn pack_bits(bits: &[bool]) -> Vec<u8> {
    bits.chunks(8).map(|eight| eight.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit))).collect()
}

/// The low `width` bits of `number`, in the order of a bit field.
pub fn bit_field(number: usize, width: u32) -> impl Iterator<Item = bool> {
    (0..width).map(move |place| number >> place & 1 == 1)
}

pub fn narrow_header(kind: usize, len: usize) -> Vec<u8> {
    varint(4 * len + kind)
}

pub fn wide_header(kind: usize, len: usize) -> Vec<u8> {
    varint(8 * len + kind)
}

/// A whole stream, which has no span if it has no symbols.
pub fn raw(symbols: &[u8]) -> Vec<u8> {
    if symbols.is_empty() { Vec::new() } else { [&wide_header(RAW, REST), symbols].concat() }
}

/// A whole stream: a repeat if its symbols are all the same, and raw if not.
pub fn raw_or_repeat(symbols: &[u8]) -> Vec<u8> {
    match symbols {
        [first, rest @ ..] if rest.iter().all(|symbol| symbol == first) => repeat(REST, *first),
        _ => raw(symbols),
    }
}

pub fn repeat(len: usize, symbol: u8) -> Vec<u8> {
    [wide_header(REPEAT, len), vec![symbol]].concat()
}

/// `bitmap` and `others` are streams.
pub fn sparse(len: usize, common: u8, bitmap: &[u8], others: &[u8]) -> Vec<u8> {
    [&wide_header(SPARSE, len)[..], &[common], bitmap, others].concat()
}

/// A whole stream, as sparse spans `depth` deep on both sides. Each takes its first symbol for the common one.
pub fn nested(symbols: &[u8], depth: usize) -> Vec<u8> {
    if depth == 0 || symbols.is_empty() {
        return raw(symbols);
    }
    let common = symbols[0];
    let bits: Vec<bool> = symbols.iter().map(|&symbol| symbol != common).collect();
    let others: Vec<u8> = symbols.iter().copied().filter(|&symbol| symbol != common).collect();
    sparse(REST, common, &nested(&pack_bits(&bits), depth - 1), &nested(&others, depth - 1))
}

/// A payload of matches that repeats a `period` of one to six bytes until there are `len`, at least three more.
pub fn periodic(period: &[u8], len: usize) -> Vec<u8> {
    let length = len - period.len() - 3;
    let token = (length.min(31) << 3 | period.len()) as u8;
    let distance_class = period.len() as u8 + 2;
    let (long_classes, extra_bits) = match length.checked_sub(31) {
        None => (vec![], vec![]),
        Some(long @ ..232) => (vec![long as u8], vec![]),
        Some(long) => {
            let bits = (long - 231).ilog2() as usize;
            let extra = long - 231 - (1 << bits);
            (vec![232 + bits as u8], extra.to_le_bytes()[..bits.div_ceil(8)].to_vec())
        }
    };
    let counts = [period.len(), 1, long_classes.len(), extra_bits.len()].map(varint);
    let streams = [period, &[token], &long_classes, &[distance_class]].map(raw);
    [counts.concat(), extra_bits, streams.concat()].concat()
}
