//! Decodes blocks to see whether they are real, within a budget that keeps recovery linear.
//!
//! About one offset in 120 of any payload reads as a header, and in a crafted file every one may. Each claims
//! megabytes. So trials are paid for out of a budget that refills only with input and output.

use std::io;

use super::archive::Archive;
use crate::block::{self, Base, Info};
use crate::error::Error;
use crate::frame::header::HEADER_LEN;
use crate::frame::{Block, Decompression, Source, Window};
use crate::simd::Tier;

/// In bytes of payload and content. It covers 32 trials of the largest blocks.
const FULL_BUDGET: u64 = 1 << 30;
/// What each byte searched or recovered adds to the budget.
const INCOME_PER_BYTE: u64 = 16;

/// How likely a header is to be real. Unlikely ones cannot use up the budget of likelier ones.
#[derive(Clone, Copy)]
pub enum Odds {
    Poor,
    /// Its length is round.
    Fair,
    /// It was worked out from the frame's total, and only its kind is a guess.
    Likely,
    /// What stands before or after it agrees.
    Good,
}

impl Odds {
    /// How much of the budget a trial must leave.
    fn reserve(self) -> u64 {
        match self {
            Self::Poor => FULL_BUDGET / 8 * 7,
            Self::Fair => FULL_BUDGET / 2,
            Self::Likely => FULL_BUDGET / 4,
            Self::Good => 0,
        }
    }
}

pub struct Verifier {
    decoder: block::Decoder,
    job: Decompression,
    budget: u64,
}

impl Verifier {
    pub fn new(tier: Tier, base: Option<Base>) -> Self {
        let mut job = Decompression::default();
        job.base = base;
        Self { decoder: block::Decoder::new(tier), job, budget: FULL_BUDGET }
    }

    pub fn earn(&mut self, bytes: u64) {
        self.budget = FULL_BUDGET.min(self.budget + bytes * INCOME_PER_BYTE);
    }

    /// The content of `block`, if it is all there and matches its checksum.
    pub fn decode(
        &mut self,
        archive: &mut Archive<impl Source>,
        block: Block,
        window: Window,
    ) -> Result<Option<&[u8]>, Error> {
        let job = &mut self.job;
        (job.block, job.window) = (block, window);
        job.payload.reset(block.info.stored_len);
        if archive.read(block.offset + HEADER_LEN as u64, &mut job.payload)?.len() < block.info.stored_len {
            return Ok(None);
        }
        match job.decode(&mut self.decoder) {
            Err(Error::Corrupt { .. }) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Like [`Self::decode`], for a block that may never be written. It also fails if the budget does.
    pub fn trial(
        &mut self,
        archive: &mut Archive<impl Source>,
        offset: u64,
        info: Info,
        odds: Odds,
    ) -> io::Result<Option<&[u8]>> {
        let cost = (info.stored_len + info.original_len) as u64;
        let end = offset + (HEADER_LEN + info.stored_len) as u64;
        if self.budget < odds.reserve() + cost || !archive.reaches(end)? {
            return Ok(None);
        }
        self.budget -= cost;
        match self.decode(archive, Block { info, offset, position: 0 }, Window::default()) {
            // Only a real block gets so far. It may belong to a nested archive, so it is an error only if it is written.
            Err(Error::NoBase { .. } | Error::WrongBase { .. }) => Ok(Some(&[])),
            outcome => Ok(outcome?),
        }
    }
}
