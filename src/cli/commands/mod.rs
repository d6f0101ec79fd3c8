//! What each subcommand does.
//!
//! `compress`, `decompress` and `test` are one [`batch`]. Each file becomes a [`draft`], by way of [`convert`];
//! the [`pool`] makes those of small files [`ahead`] of their turn. In the order of the arguments, each draft then
//! is saved.

mod ahead;
pub mod batch;
mod convert;
mod draft;
mod limits;
pub mod list;
pub mod manual;
mod pool;
