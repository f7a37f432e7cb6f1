//! Tests of the real binary, in scratch folders. They are one crate so that they are linked once.

mod commands;
mod containers;
mod deadline;
#[cfg(debug_assertions)]
mod faults;
mod files;
mod inputs;
#[cfg(feature = "lab")]
mod lab;
#[cfg(target_os = "linux")]
mod limits;
mod merging;
#[cfg(target_os = "linux")]
mod reading;
mod report;
mod resume;
mod rows;
mod scoring;
mod shards;
mod sharing;
#[cfg(target_os = "linux")]
mod signals;
mod support;
