//! Puts the CPU's floating-point settings to their defaults for a while.
//!
//! A host program may have changed them, with `fesetround` say. Decimals would then decode to other bits than they do
//! elsewhere, and estimates would choose other bytes. On CPUs other than x86-64 and AArch64 they stay as they are.
#![allow(unsafe_code)]

/// While this lives, floats round to nearest, keep their subnormals and raise no traps.
pub struct DefaultRounding {
    hosts: u32,
}

impl DefaultRounding {
    pub fn enter() -> Self {
        let hosts = register::read();
        if hosts & register::SETTINGS != register::DEFAULTS {
            register::write(register::DEFAULTS);
        }
        Self { hosts }
    }
}

impl Drop for DefaultRounding {
    fn drop(&mut self) {
        if self.hosts & register::SETTINGS != register::DEFAULTS {
            register::write(self.hosts);
        }
    }
}

/// MXCSR, whose low six bits only record what has happened.
#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    pub const SETTINGS: u32 = !0x3f;
    pub const DEFAULTS: u32 = 0x1f80;
    #[cfg(test)]
    pub const OTHERS: [u32; 4] = [0x3f80, 0x5f80, 0x7f80, 0x9fc0];

    pub fn read() -> u32 {
        let mut bits = 0;
        // SAFETY: it writes four bytes, to `bits`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut bits, options(nostack, preserves_flags)) };
        bits
    }

    pub fn write(bits: u32) {
        // SAFETY: it reads four bytes, from `bits`. Those are the settings that Rust assumes, or the host's own again.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const bits, options(nostack)) };
    }
}

/// FPCR.
#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub const SETTINGS: u32 = u32::MAX;
    pub const DEFAULTS: u32 = 0;
    #[cfg(test)]
    pub const OTHERS: [u32; 4] = [1 << 22, 2 << 22, 3 << 22, 1 << 24];

    pub fn read() -> u32 {
        let bits: u64;
        // SAFETY: it only reads a register that any program may.
        unsafe { asm!("mrs {}, fpcr", out(reg) bits, options(nostack, preserves_flags)) };
        bits as u32
    }

    pub fn write(bits: u32) {
        // SAFETY: these are the settings that Rust assumes, or the host's own again.
        unsafe { asm!("msr fpcr, {}", in(reg) u64::from(bits), options(nostack, preserves_flags)) };
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub const SETTINGS: u32 = 0;
    pub const DEFAULTS: u32 = 0;
    #[cfg(test)]
    pub const OTHERS: [u32; 0] = [];

    pub fn read() -> u32 {
        DEFAULTS
    }

    pub fn write(_bits: u32) {}
}

/// Runs `work` as a host would that rounds down, up or toward zero, or flushes subnormals. Each time, it checks
/// that the host gets its settings back.
#[cfg(test)]
pub fn under_each_other_rounding(mut work: impl FnMut()) {
    for settings in register::OTHERS {
        register::write(settings);
        work();
        let after = register::read();
        register::write(register::DEFAULTS);
        assert_eq!(after & register::SETTINGS, settings);
    }
}
