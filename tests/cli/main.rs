//! Tests of the real `huff` binary, as a shell, a terminal and other programs meet it.

#![cfg(all(unix, feature = "cli"))]

// What the tests stand on.
#[cfg(target_os = "linux")]
mod faults;
mod pty;
mod running;
mod sandbox;

// A module a topic.
mod arguments;
mod damage;
mod habits;
mod help;
mod inputs;
mod interruption;
mod list;
mod many_files;
mod names;
mod output_dir;
mod outputs;
mod permissions;
mod pipelines;
mod range;
mod recovery;
mod removal;
#[cfg(target_os = "linux")]
mod systems;
mod terminal;
