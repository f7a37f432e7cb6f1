mod blocks;
mod comparison;
mod explanation;
mod page;
mod review;
mod svg;
mod terminal;
mod unreadable;
mod usage;

pub(crate) use comparison::Comparison;
pub(crate) use explanation::{Attempted, introduction};
pub(crate) use page::page;
pub(crate) use review::{Review, solution_of};
pub(crate) use svg::svg;
pub(crate) use terminal::Terminal;
pub(crate) use usage::usage;
