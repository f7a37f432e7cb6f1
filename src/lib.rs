//! A CPU-only solver of ARC tasks, which looks for the shortest program that explains the examples.

mod grid;
mod primitives;
mod program;
mod search;
mod solve;
mod value;
mod work;

pub use grid::{Demonstration, Grid, Task};
