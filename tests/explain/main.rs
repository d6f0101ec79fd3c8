//! `huff explain`, through the real binary.
#![cfg(feature = "cli")]

mod archives;
mod characters;
mod docs;
mod filters;
mod formats;
mod inputs;
mod lists;
mod output;
mod own_codes;
mod run;
mod slips;
mod tables;
mod templates;
mod textbook;
mod weights;
