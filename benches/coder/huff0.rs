//! Huff0, the Huffman coder inside zstd, as a yardstick.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_uint, c_void};

use zstd_sys::ZSTD_isError;

use crate::Coder;
use crate::wire::Buffer;

/// zstd's own limit on the length of a literal's code.
const TABLE_LOG: u32 = 11;
const MAX_TABLE_LOG: u32 = 12;

// These are declared in zstd's lib/common/huf.h and lib/compress/hist.h.
unsafe extern "C" {
    fn HIST_count_wksp(
        counts: *mut c_uint,
        largest: *mut c_uint,
        input: *const c_void,
        input_len: usize,
        workspace: *mut c_void,
        workspace_len: usize,
    ) -> usize;
    fn HUF_compress4X_repeat(
        output: *mut c_void,
        capacity: usize,
        input: *const c_void,
        input_len: usize,
        largest: c_uint,
        table_log: c_uint,
        workspace: *mut c_void,
        workspace_len: usize,
        old_table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        output: *mut c_void,
        output_len: usize,
        input: *const c_void,
        input_len: usize,
        workspace: *mut c_void,
        workspace_len: usize,
        flags: c_int,
    ) -> usize;
}

pub struct Huff0 {
    workspace: [u64; 2048],
    decode_table: [u32; 1 + (1 << MAX_TABLE_LOG)],
    /// Without the BMI2 flag, Huff0 runs a slower loop and the comparison is unfair.
    flags: c_int,
}

impl Huff0 {
    pub fn new() -> Self {
        #[cfg(target_arch = "x86_64")]
        let flags = is_x86_feature_detected!("bmi2").into();
        #[cfg(not(target_arch = "x86_64"))]
        let flags = 0;
        Self { workspace: [0; _], decode_table: [MAX_TABLE_LOG * 0x0100_0001; _], flags }
    }

    fn workspace(&mut self) -> (*mut c_void, usize) {
        (self.workspace.as_mut_ptr().cast(), size_of_val(&self.workspace))
    }
}

impl Coder for Huff0 {
    /// The most that it takes at once.
    fn block_len(&self) -> usize {
        128 << 10
    }

    fn count(&mut self, block: &[u8]) {
        let mut counts = [0; 256];
        let mut largest = 255;
        let (workspace, workspace_len) = self.workspace();
        // SAFETY: each pointer comes with its true length, and `counts` has room for `largest`.
        checked(unsafe {
            HIST_count_wksp(
                counts.as_mut_ptr(),
                &mut largest,
                block.as_ptr().cast(),
                block.len(),
                workspace,
                workspace_len,
            )
        });
    }

    /// As in zstd, a block that does not shrink is copied, and a run is one byte.
    fn encode(&mut self, block: &[u8], coded: &mut Buffer) {
        let output = coded.room(2 * block.len());
        let (workspace, workspace_len) = self.workspace();
        let to = output.as_mut_ptr().cast();
        let from = block.as_ptr().cast();
        let none = std::ptr::null_mut();
        // SAFETY: each pointer comes with its true length, and the old table and its flag may be null.
        let len = checked(unsafe {
            HUF_compress4X_repeat(
                to,
                output.len(),
                from,
                block.len(),
                255,
                TABLE_LOG,
                workspace,
                workspace_len,
                none,
                none.cast(),
                self.flags,
            )
        });
        if len == 0 { coded.extend(block) } else { coded.advance(len) }
    }

    fn decode(&mut self, coded: &Buffer, block: &mut Buffer) {
        if let [only] = coded[..] {
            return block.fill(only);
        } else if coded.len() == block.len() {
            return block.copy_from_slice(coded);
        }
        let (workspace, workspace_len) = self.workspace();
        let table = self.decode_table.as_mut_ptr();
        let to = block.as_mut_ptr().cast();
        let from = coded.as_ptr().cast();
        // SAFETY: each pointer comes with its true length, and the table's first word states its size.
        checked(unsafe {
            HUF_decompress4X_hufOnly_wksp(
                table,
                to,
                block.len(),
                from,
                coded.len(),
                workspace,
                workspace_len,
                self.flags,
            )
        });
    }
}

fn checked(result: usize) -> usize {
    // SAFETY: it only compares a number.
    assert!(unsafe { ZSTD_isError(result) } == 0, "Huff0 failed");
    result
}
