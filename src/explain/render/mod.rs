//! The output formats, one a file. Each writes as it goes, so that none holds an input in memory.

pub mod archive_json;
pub mod archive_text;
pub mod dot;
mod figures;
mod inert;
pub mod json;
pub mod svg;
mod table;
pub mod text;
