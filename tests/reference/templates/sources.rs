//! Where the parts of a block of templates are read from: the pools, the raw bits and the own streams.

use std::collections::BTreeSet;

use crate::reference::input::{Bits, Bytes};
use crate::reference::stream::{self, Headers};
use crate::reference::{Error, Feature, matches, must};

const ZEROS: u8 = 0;
const POOL: u8 = 1;
const PLAIN: u8 = 2;

pub struct Sources<'s, 'payload> {
    pub layout: Bytes<'s>,
    pub text_pool: Bytes<'s>,
    pub symbol_pool: Bytes<'s>,
    pub raw_bits: Bits<'s, 'payload>,
    pub own_streams: &'s mut Bytes<'payload>,
    pub headers: Headers,
    /// What is left of the `2 * n` bytes that texts and copies of templates may take.
    pub allowance: usize,
    pub features: &'s mut BTreeSet<Feature>,
}

impl Sources<'_, '_> {
    pub fn spend(&mut self, len: usize) -> Result<(), Error> {
        must(len <= self.allowance, "the texts and templates exceed twice the block")?;
        self.allowance -= len;
        Ok(())
    }

    pub fn text(&mut self) -> Result<Vec<u8>, Error> {
        let start = self.layout.varint()?;
        let (len, home) = (start / 4, (start % 4) as u8);
        self.spend(len)?;
        self.features.insert(Feature::TextHome(home));
        match home {
            ZEROS => Err(Error::Corrupt("a text's home is 0")),
            POOL => Ok(self.text_pool.take(len)?.to_vec()),
            _ => self.own_stream(home, len),
        }
    }

    pub fn classes(&mut self, home: u8, count: usize) -> Result<Vec<u8>, Error> {
        self.features.insert(Feature::ClassesHome(home));
        match home {
            ZEROS => Ok(vec![0; count]),
            POOL => Ok(self.symbol_pool.take(count)?.to_vec()),
            _ => self.own_stream(home, count),
        }
    }

    fn own_stream(&mut self, home: u8, len: usize) -> Result<Vec<u8>, Error> {
        if home == PLAIN {
            stream::read(self.own_streams, len, self.headers, self.features)
        } else {
            matches::read(self.own_streams, len, self.headers, self.features)
        }
    }
}
