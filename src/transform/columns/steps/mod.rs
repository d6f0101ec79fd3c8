//! The steps between a field and its planes, in order. Each file has one, its inverse, and how to spot a use for it.
//!
//! Every step can be undone on all bit patterns, so a bad plan costs size and never a byte.

pub mod records;

pub mod missing;

pub mod decimal;
pub mod ranks;
pub mod rotation;

pub mod difference;

pub mod factor;
pub mod zigzag;

pub mod planes;
