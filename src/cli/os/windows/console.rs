//! Ending by Ctrl-C, or with the console, without leaving a temporary file.

#![allow(unsafe_code)]

use windows_sys::Win32::Foundation::{FALSE, TRUE};
use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;
use windows_sys::core::BOOL;

use crate::cli::os::temporary;

pub fn set_up_signals() {
    // SAFETY: the handler has the signature that Windows calls, and lasts as long as the process.
    unsafe { SetConsoleCtrlHandler(Some(clean_up), TRUE) };
}

/// The handler runs on a thread of its own, so it interrupts nothing.
pub fn with_signals_blocked<T>(action: impl FnOnce() -> T) -> T {
    action()
}

extern "system" fn clean_up(_event: u32) -> BOOL {
    temporary::remove_all();
    // The event passes to the default handler, which ends the process.
    FALSE
}
