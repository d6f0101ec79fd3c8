//! Deals each byte of a column's values to a plane of its own, lowest byte first.

use crate::simd::Kernels;
use crate::transform::columns::column::Column;
use crate::transform::columns::lane::{Lane, with_lane};

/// The planes start `stride` apart in `planes`.
pub fn split(column: &Column, planes: &mut [u8], stride: usize) {
    with_lane!(column, |kernels, L| kernels.split_planes::<{ L::BYTES }>(
        column,
        column.width(),
        planes,
        stride
    ));
}

/// `column` must have its width and length already.
pub fn join(planes: &[u8], stride: usize, column: &mut Column) {
    let width = column.width();
    with_lane!(column, |kernels, L| kernels.join_planes::<{ L::BYTES }>(planes, stride, width, column));
}
