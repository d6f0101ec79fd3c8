//! Any text in UTF-16, and in other scripts.

use super::Rng;

#[derive(Debug, Clone, Copy)]
pub enum Order {
    Little,
    Big,
}

impl Order {
    pub const BOTH: [Self; 2] = [Self::Little, Self::Big];

    pub fn bytes(self, unit: u16) -> [u8; 2] {
        match self {
            Self::Little => unit.to_le_bytes(),
            Self::Big => unit.to_be_bytes(),
        }
    }
}

// The first letter of a script. In UTF-8, its letters take two, three, three and four bytes.
pub const CYRILLIC: char = '\u{430}';
pub const DEVANAGARI: char = '\u{905}';
pub const HAN: char = '\u{4e00}';
pub const DESERET: char = '\u{10428}';
pub const SCRIPTS: [char; 5] = ['a', CYRILLIC, DEVANAGARI, HAN, DESERET];

/// `text` in UTF-8, with each small Latin letter changed to one of the script that starts at `first`.
pub fn in_script(text: &[u8], first: char) -> Vec<u8> {
    let change = |character: char| match character {
        'a'..='z' => char::from_u32(first as u32 + character as u32 - 'a' as u32).unwrap(),
        _ => character,
    };
    String::from_utf8_lossy(text).chars().map(change).collect::<String>().into_bytes()
}

/// What is not UTF-8 in `text` becomes U+FFFD.
pub fn encode(text: &[u8], order: Order) -> Vec<u8> {
    String::from_utf8_lossy(text).encode_utf16().flat_map(|unit| order.bytes(unit)).collect()
}

/// `text` in either order, with lone surrogates and other odd units in it, and perhaps an odd byte at each end.
pub fn untidy(text: &[u8], rng: &mut Rng) -> Vec<u8> {
    const ODD_UNITS: [u16; 12] =
        [0xd800, 0xdbff, 0xdc00, 0xdfff, 0, 0x7f, 0x80, 0xff, 0x7ff, 0x800, 0xfeff, 0xffff];
    let order = Order::BOTH[rng.below(2)];
    let rarity = [30, 300, 30_000][rng.below(3)];
    let mut bytes = encode(text, order);
    for unit in bytes.as_chunks_mut().0 {
        if rng.below(rarity) == 0 {
            *unit = order.bytes(ODD_UNITS[rng.below(ODD_UNITS.len())]);
        }
    }
    let [head, tail] = [(); 2].map(|()| vec![rng.byte(); rng.below(2)]);
    [head, bytes, tail].concat()
}
