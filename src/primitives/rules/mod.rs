//! The primitives of rules: what a grid is split into, what can be told of the parts, and what they can do.
//!
//! The kinds know nothing of each other. Any feature can be asked of any item, through any relation, and be the
//! condition, the colour or the argument of any action.

mod actions;
mod fact;
mod features;
mod items;
mod jigsaw;
mod layouts;
mod probes;
mod relations;
mod scene;
mod statistics;
#[cfg(test)]
mod tests;

pub(crate) use actions::{Action, Draw, Parameter, Partner, Stroke};
pub(crate) use fact::{CORNERS, DIRECTIONS, Fact, Facts, Kind, SIDES, UNDEFINED, directions, facing, members};
pub(crate) use features::{Feature, Scope};
pub(crate) use items::Items;
pub(crate) use layouts::{Cut, Layout, Part};
pub(crate) use relations::Relation;
pub(crate) use scene::{Canvas, Item, Scene};
pub(crate) use statistics::Statistic;

use super::{Listed, listed};

pub(super) fn all() -> impl Iterator<Item = &'static dyn Listed> {
    listed::<Items>()
        .chain(listed::<Feature>())
        .chain(listed::<Statistic>())
        .chain(listed::<Relation>())
        .chain(listed::<Action>())
        .chain(listed::<Cut>())
        .chain(listed::<Layout>())
}
