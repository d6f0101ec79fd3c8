//! Expands the matches, and makes calls relative again.

use super::bcj::Machine;
use crate::simd::Tier;
#[cfg(feature = "cli")]
use crate::transform::Description;
use crate::transform::{Decode, Edition, StreamReader};
use crate::wire::{Buffer, Cursor, Malformed};

pub struct Decoder {
    tier: Tier,
    machine: Option<Machine>,
}

impl Decode for Decoder {
    fn new(tier: Tier) -> Self {
        Self { tier, machine: None }
    }

    fn decode(
        &mut self,
        input: &mut Cursor,
        edition: Edition,
        reader: &mut StreamReader,
        block: &mut Buffer,
    ) -> Result<(), Malformed> {
        self.machine = match edition {
            Edition::First => None,
            Edition::Extended => Machine::read(input)?,
        };
        reader.matches(input, block.len(), block.with_slack_mut())?;
        if let Some(machine) = self.machine {
            machine.make_relative(self.tier, block);
        }
        Ok(())
    }

    #[cfg(feature = "cli")]
    fn describe(&self, reader: &StreamReader) -> Description {
        let calls = match self.machine {
            None => "",
            Some(Machine::X86) => " in x86 code, with absolute calls",
            Some(Machine::Aarch64) => " in AArch64 code, with absolute calls",
        };
        reader.describe(format!("matches{calls}"), &[])
    }
}
