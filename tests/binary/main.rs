//! Tests of the real binary, in scratch folders. They are one crate so that they are linked once.

mod commands;
mod deadline;
#[cfg(debug_assertions)]
mod faults;
mod files;
mod inputs;
mod report;
mod resume;
mod shards;
mod support;
