//! Grids and their geometry: cells, bit masks, directions, symmetry and habits.

mod cells;
mod directions;
pub(crate) mod dispatch;
mod habit;
mod mask;
mod motif;
mod sample;
mod symmetry;
mod task;
mod vector;

pub use cells::Grid;
pub(crate) use directions::Directions;
pub(crate) use dispatch::vectorised;
pub(crate) use habit::{Habit, Move, Reaction};
pub(crate) use mask::{Connectivity, Mask};
pub(crate) use motif::Motif;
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

/// A set of colours, one bit each.
pub(crate) type Palette = u16;

#[inline]
pub(crate) fn members(palette: Palette) -> impl Iterator<Item = Color> + Clone {
    let rests = std::iter::successors(Some(palette), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as Color)
}
