//! The front of a payload, which tells a wrong base from damage.
//!
//! ```text
//! check:4  length of the base:8
//! ```
//!
//! The check covers the block's checksum and the rest of the payload. If it holds, the block is as it was written. So
//! if the content then fails its checksum, the base is to blame. That spares both sides a hash of the whole base.

use crate::wire::{Buffer, Cursor, Malformed};

const CHECK_LEN: usize = size_of::<u32>();

/// Replaces the contents of `payload` with the prefix and what `append` adds. `checksum` is that of the block.
pub fn write_prefix(checksum: u32, base_len: u64, payload: &mut Buffer, append: impl FnOnce(&mut Buffer)) {
    payload.reset(CHECK_LEN);
    payload.extend(&base_len.to_le_bytes());
    append(payload);
    let (check, rest) = payload.split_at_mut(CHECK_LEN);
    check.copy_from_slice(&check_of(checksum, rest));
}

/// Checks the whole payload, and returns the length of the base that it needs.
pub fn read_prefix(checksum: u32, input: &mut Cursor) -> Result<u64, Malformed> {
    let check = input.take(CHECK_LEN)?;
    if check != check_of(checksum, &input.peek_with_slack()[..input.remaining()]) {
        return Err(Malformed("a block's differences from its base do not match their checksum"));
    }
    Ok(u64::from_le_bytes(input.take(size_of::<u64>())?.try_into().expect("it took so many")))
}

fn check_of(checksum: u32, rest: &[u8]) -> [u8; CHECK_LEN] {
    (crc32fast::hash(rest) ^ checksum).to_le_bytes()
}
