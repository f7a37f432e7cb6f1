//! Pictures of what the solver did: one task in a terminal or as SVG, and a whole run as an HTML page.
//!
//! What to show of a task is decided once, in `explanation`, as a list of blocks. Each medium only draws blocks.

mod blocks;
mod explanation;
mod svg;
mod terminal;

pub(crate) use blocks::Block;
pub(crate) use explanation::Attempted;
pub(crate) use svg::svg;
pub(crate) use terminal::Terminal;
