//! A few byte primitives, once for each kind of CPU, and the choice among them.
//!
//! [`portable`] is safe code and defines the results; every other tier is tested against it.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod kernels;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod portable;
mod rounding;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shuffles;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;
use std::{env, fmt};

pub use kernels::{ByteSet, Kernels, LINE, Line, MAX_INDEX_BITS, PREFIX, Word};
pub use rounding::DefaultRounding;
#[cfg(test)]
pub use rounding::under_each_other_rounding;

/// A set of [`Kernels`] that this CPU can run. Only detection makes one.
#[derive(Clone, Copy, Debug)]
pub enum Tier {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon(neon::Neon),
    Portable(portable::Portable),
}

/// `HUFF_SIMD` names no tier that this CPU has.
#[derive(Clone, Debug)]
pub struct UnavailableTier(pub String);

impl Tier {
    /// The tiers that this CPU has, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Self::Avx2),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            neon::Neon::detect().map(Self::Neon),
            Some(Self::Portable(portable::Portable)),
        ]
        .into_iter()
        .flatten()
    }

    /// The tier that `HUFF_SIMD` names, or else the fastest.
    pub fn selected() -> Result<Self, UnavailableTier> {
        static SELECTED: LazyLock<Result<Tier, UnavailableTier>> = LazyLock::new(|| {
            let name = env::var_os("HUFF_SIMD").unwrap_or_default();
            Tier::available()
                .find(|tier| name.is_empty() || name == tier.name())
                .ok_or_else(|| UnavailableTier(name.to_string_lossy().into_owned()))
        });
        SELECTED.clone()
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon(_) => "neon",
            Self::Portable(_) => "portable",
        }
    }
}

impl fmt::Display for Tier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Compiles `body` once for each tier, with `kernels` bound to its [`Kernels`], and runs the one for `tier`.
///
/// The tier's instructions are enabled, so the primitives inline into `body` and the compiler vectorises its plain
/// loops. What `body` calls must be `#[inline(always)]` to gain. Each copy is a function inside the caller, so a
/// profile shows it under the caller's name, as in `Histogram::of::avx2`.
macro_rules! with_kernels {
    ($tier:expr, |$kernels:ident| $body:expr) => {
        match $tier {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Tier::Avx512($kernels) => $crate::simd::with_kernels!(
                @enabled avx512,
                "avx512bw,avx512cd,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,gfni,avx512bitalg,avx512vpopcntdq",
                $body
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Tier::Avx2($kernels) => $crate::simd::with_kernels!(@enabled avx2, "avx2", $body),
            // AArch64 targets enable NEON everywhere.
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            $crate::simd::Tier::Neon($kernels) => $crate::simd::call(#[inline(always)] || $body),
            $crate::simd::Tier::Portable($kernels) => $crate::simd::call(#[inline(always)] || $body),
        }
    };
    (@enabled $name:ident, $vectors:literal, $body:expr) => {{
        #[target_feature(enable = $vectors)]
        #[target_feature(enable = "bmi1,bmi2,lzcnt,popcnt")]
        fn $name<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        let work = $crate::simd::once(#[inline(always)] || $body);
        #[allow(unsafe_code)]
        // SAFETY: the tier that matched exists only if its `detect` saw each of these features.
        unsafe { $name(work) }
    }};
}
pub(crate) use with_kernels;

/// Tells the compiler that a closure is called once, so that it may move what it captures.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn once<T, F: FnOnce() -> T>(work: F) -> F {
    work
}

pub fn call<T>(work: impl FnOnce() -> T) -> T {
    work()
}
