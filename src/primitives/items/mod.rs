//! Items: how a scene is split into them, and what can be told of one, of two, and of all together.
//!
//! The kinds of primitive here know nothing of each other. Any feature can be asked of any item, through any relation.

mod feature;
mod features;
mod kinds;
mod pairs;
mod probes;
mod relations;
mod statistics;
#[cfg(test)]
mod tests;

use super::{About, Primitive};
pub(crate) use feature::{Feature, Scope};
pub(crate) use kinds::ItemKind;
pub(crate) use pairs::PairFeature;
pub(crate) use relations::Relation;
pub(crate) use statistics::Statistic;

impl Primitive for Feature {
    const KIND: &'static str = "feature";

    fn tables() -> &'static [&'static [Feature]] {
        static TABLES: &[&[Feature]] = &[features::FEATURES, probes::PROBES];
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        let slot = self.slot.map_or(String::new(), |(ty, _)| format!(", {ty}"));
        format!("(Item{slot}) -> {}", self.gives)
    }
}
