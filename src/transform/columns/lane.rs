//! The unsigned integers that hold a field's values, and the loops over them that the compiler vectorises.

use std::ops::{BitAnd, BitOr, BitXor, Shl, Shr};

/// Lanes lie in memory as little-endian bytes. All arithmetic wraps.
pub trait Lane:
    Copy
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BYTES: usize = size_of::<Self>();
    const BITS: u32 = 8 * Self::BYTES as u32;

    type Bytes: Copy + 'static;

    fn lanes(bytes: &[u8]) -> &[Self::Bytes];
    fn lanes_mut(bytes: &mut [u8]) -> &mut [Self::Bytes];
    fn load(bytes: Self::Bytes) -> Self;
    fn store(self) -> Self::Bytes;

    /// Keeps the low bits.
    fn narrow(value: u64) -> Self;
    fn widen(self) -> u64;

    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    /// Shifts right, repeating the top bit.
    fn shift_signed(self, bits: u32) -> Self;
    fn reverse_bytes(self) -> Self;

    /// The bits above a value of `width` bytes. Only one of three bytes leaves any.
    #[inline(always)]
    fn spare_bits(width: usize) -> u32 {
        if Self::BYTES == 4 && width == 3 { 8 } else { 0 }
    }

    /// Replaces each lane of `bytes` by what `change` makes of it.
    #[inline(always)]
    fn update(bytes: &mut [u8], change: impl Fn(Self) -> Self) {
        for lane in Self::lanes_mut(bytes) {
            *lane = change(Self::load(*lane)).store();
        }
    }

    /// The same, with the lane of `others` beside it.
    #[inline(always)]
    fn combine(bytes: &mut [u8], others: &[u8], change: impl Fn(Self, Self) -> Self) {
        for (lane, other) in Self::lanes_mut(bytes).iter_mut().zip(Self::lanes(others)) {
            *lane = change(Self::load(*lane), Self::load(*other)).store();
        }
    }
}

macro_rules! lane {
    ($($unsigned:ty),*) => {$(
        impl Lane for $unsigned {
            type Bytes = [u8; size_of::<Self>()];

            #[inline(always)]
            fn lanes(bytes: &[u8]) -> &[Self::Bytes] {
                bytes.as_chunks().0
            }

            #[inline(always)]
            fn lanes_mut(bytes: &mut [u8]) -> &mut [Self::Bytes] {
                bytes.as_chunks_mut().0
            }

            #[inline(always)]
            fn load(bytes: Self::Bytes) -> Self {
                Self::from_le_bytes(bytes)
            }

            #[inline(always)]
            fn store(self) -> Self::Bytes {
                self.to_le_bytes()
            }

            #[inline(always)]
            fn narrow(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn widen(self) -> u64 {
                self.into()
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }

            #[inline(always)]
            fn shift_signed(self, bits: u32) -> Self {
                (self.cast_signed() >> bits).cast_unsigned()
            }

            #[inline(always)]
            fn reverse_bytes(self) -> Self {
                self.swap_bytes()
            }
        }
    )*};
}
lane!(u8, u16, u32, u64);

/// Evaluates `body` with the tier's instructions enabled, and with `L` as the [`Lane`] of `column`.
macro_rules! with_lane {
    ($column:expr, |$kernels:ident, $L:ident| $body:expr) => {
        match $column.width() {
            1 => with_lane!(@one $column, $kernels, $L = u8, $body),
            2 => with_lane!(@one $column, $kernels, $L = u16, $body),
            3 | 4 => with_lane!(@one $column, $kernels, $L = u32, $body),
            _ => with_lane!(@one $column, $kernels, $L = u64, $body),
        }
    };
    ($column:expr, |$L:ident| $body:expr) => {
        with_lane!($column, |_kernels, $L| $body)
    };
    (@one $column:expr, $kernels:ident, $L:ident = $lane:ty, $body:expr) => {{
        type $L = $lane;
        $crate::simd::with_kernels!($column.tier(), |$kernels| $body)
    }};
}
pub(crate) use with_lane;
