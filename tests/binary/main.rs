//! Tests of the real binary, in scratch folders. They are one crate so that they are linked once.

mod commands;
mod containers;
mod deadline;
#[cfg(debug_assertions)]
mod faults;
mod files;
mod inputs;
mod merging;
mod report;
mod resume;
mod rows;
mod scoring;
mod shards;
mod support;
