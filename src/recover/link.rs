//! Follows a chain of headers that may have been joined half way.
//!
//! A CRC is linear. So where a link is wrong, the bits in which it is wrong, its *syndrome*, depend only on
//! what was changed, and a change to a single byte can be looked up.

use std::array;
use std::sync::LazyLock;

use crate::frame::header::{FIELDS_LEN, HEADER_LEN, Header, Link};

/// A CRC's state is XORed into the next four bytes. So its top byte acts as a change to this byte of a header.
const TOP_BYTE: usize = 3;

/// As much as is known of a frame's [`Link`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KnownLink {
    /// No header has been seen, so any may come next.
    Nothing,
    /// One has been seen, and it holds only 24 bits. The next settles the other 8, and is checked by 16. A
    /// change to that header's [`TOP_BYTE`] goes unseen.
    LowBits(u32),
    Whole(Link),
}

impl KnownLink {
    pub fn at_start() -> Self {
        Self::Whole(Link::at_start())
    }

    /// What is known after `header`, if that is the next in this chain.
    pub fn follow(self, header: &Header) -> Option<Self> {
        let link = match self {
            Self::Nothing => return Some(Self::LowBits(header.link_bits())),
            Self::Whole(link) => link,
            Self::LowBits(bits) => {
                let top = change_at(TOP_BYTE, syndrome(Link(bits), header))?;
                Link(bits | u32::from(top) << 24)
            }
        };
        let next = link.after(header);
        (next.bits() == header.link_bits()).then_some(Self::Whole(next))
    }
}

/// What `header`, which does not follow `link`, may have been: with another link, or with one other byte in its
/// fields. Each is a guess, until whatever comes after the block agrees.
pub fn repairs(link: Link, header: Header) -> impl Iterator<Item = Header> {
    let syndrome = syndrome(link, &header);
    let with_one_change = (0..FIELDS_LEN).filter_map(move |index| {
        let mut repaired = header;
        repaired.0[index] ^= change_at(index, syndrome)?;
        Some(repaired)
    });
    header.info().ok().map(|info| link.next_header(info)).into_iter().chain(with_one_change)
}

fn syndrome(link: Link, header: &Header) -> u32 {
    link.after(header).bits() ^ header.link_bits()
}

/// The bits that, flipped in byte `index` of a header, give this syndrome.
fn change_at(index: usize, syndrome: u32) -> Option<u8> {
    /// For each byte of the fields, every change to it, in the order of their syndromes.
    static CHANGES: LazyLock<[[(u32, u8); 256]; FIELDS_LEN]> = LazyLock::new(|| {
        array::from_fn(|index| {
            let link_with = |change: u8| {
                let mut header = Header([0; HEADER_LEN]);
                header.0[index] = change;
                Link(0).after(&header).bits()
            };
            let mut changes = array::from_fn(|change| (link_with(change as u8) ^ link_with(0), change as u8));
            changes.sort_unstable();
            changes
        })
    });
    let changes = &CHANGES[index];
    let found = changes.binary_search_by_key(&syndrome, |&(syndrome, _)| syndrome).ok()?;
    Some(changes[found].1)
}
