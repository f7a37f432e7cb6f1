//! A CPU-only solver of ARC tasks, which looks for the shortest program that explains the examples.

mod cli;
mod grid;
mod kit;
mod primitives;
mod program;
mod report;
mod run;
mod search;
mod solve;
mod value;
mod work;

#[doc(hidden)]
pub use cli::main;
pub use grid::{Demonstration, Grid, Task};
