//! Tests of the real `huff` binary, as a shell, a terminal and other programs meet it.

#![cfg(all(unix, feature = "cli"))]

// What the tests stand on.
#[cfg(target_os = "linux")]
mod faults;
mod pty;
mod running;
#[cfg(target_os = "linux")]
#[path = "../samples/mod.rs"]
mod samples;
mod sandbox;

// A module a topic.
mod arguments;
#[cfg(target_os = "linux")]
mod base;
mod damage;
mod flush_timeout;
mod habits;
mod help;
mod inputs;
mod interruption;
mod list;
mod many_files;
#[cfg(target_os = "linux")]
mod memory;
mod names;
mod output_dir;
mod outputs;
mod permissions;
mod pipelines;
mod range;
#[cfg(target_os = "linux")]
mod recipes;
mod recovery;
mod removal;
mod rsyncable;
#[cfg(target_os = "linux")]
mod syncing;
#[cfg(target_os = "linux")]
mod systems;
mod terminal;
