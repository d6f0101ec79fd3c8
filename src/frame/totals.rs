//! How much has been read or written.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    pub original_bytes: u64,
    pub compressed_bytes: u64,
    pub blocks: u64,
    pub frames: u64,
}
