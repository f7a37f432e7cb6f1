//! Grids and their geometry: cells, bit masks, segmentation and symmetry.

mod cells;
pub(crate) mod dispatch;
mod mask;
mod motif;
pub(crate) mod panels;
pub(crate) mod regularity;
mod sample;
mod segment;
mod symmetry;
mod task;
mod vector;

pub use cells::Grid;
pub(crate) use dispatch::vectorised;
pub(crate) use mask::{Connectivity, Mask};
pub(crate) use motif::Motif;
pub(crate) use segment::Segmentation;
pub(crate) use symmetry::Symmetry;
pub(crate) use task::Given;
pub use task::{Demonstration, Task};
pub(crate) use vector::{Vector, vector};

/// One of the ten ARC colours, or [`CLEAR`].
pub(crate) type Color = u8;

pub(crate) const BLACK: Color = 0;
/// The transparent cells of a sprite.
pub(crate) const CLEAR: Color = 10;
pub(crate) const COLOR_NAMES: [&str; 11] =
    ["black", "blue", "red", "green", "yellow", "grey", "pink", "orange", "cyan", "brown", "clear"];

pub(crate) const MAX_SIDE: i32 = 30;
