//! Items: how a scene is split into them, and what can be told of one, of two, and of all together.
//!
//! The kinds of primitive here know nothing of each other. Any feature can be asked of any item, through any relation.

mod covering;
mod feature;
mod features;
mod inferred;
mod kind;
mod kinds;
mod pairs;
mod probes;
pub(crate) mod progressions;
mod rare;
mod relations;
mod statistics;
#[cfg(test)]
mod tests;

use super::{About, Primitive};
pub(crate) use feature::{AskedOf, Feature};
pub(crate) use kind::{ItemKind, Role};
pub(crate) use pairs::PairFeature;
pub(crate) use progressions::Progression;
pub(crate) use relations::Relation;
pub(crate) use statistics::Statistic;

pub(super) static KIND_TABLES: &[&[ItemKind]] = &[kinds::KINDS, inferred::KINDS, rare::KINDS];
pub(super) static RELATION_TABLES: &[&[Relation]] = &[relations::RELATIONS];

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

impl Primitive for ItemKind {
    const KIND: &'static str = "items";

    fn tables() -> &'static [&'static [ItemKind]] {
        KIND_TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        let mut takes = vec![if self.finds_parts() { "Item" } else { "Grid" }.to_owned()];
        takes.extend(self.takes_a_template().then(|| "Sprite".to_owned()));
        let names: Vec<&str> = self.variants.iter().map(|variant| variant.0).collect();
        takes.extend((names.len() > 1).then(|| names.join(" | ")));
        format!("({}) -> [Item]", takes.join(", "))
    }
}
