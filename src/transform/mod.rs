//! Ways to turn a block into a few byte streams that code better than the block does, and back.
//!
//! A transform may count bytes to weigh its choices, but it knows nothing of codes, and the coder nothing of
//! transforms. The plain transform, in which the block is its own single stream, needs no module.

pub mod columns;
pub mod matches;
