//! A benchmark that is being written.

fn main() {}
