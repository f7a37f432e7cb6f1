//! The registry: every primitive that programs are made of.
//!
//! A primitive is declared once, with its name, origin, doc, signature and implementation. Searchers reach primitives
//! by type, so a new declaration is all that it takes for the search to use one. The few that they have to know by
//! themselves are in `known`.

pub(crate) mod actions;
mod entry;
pub(crate) mod functions;
pub(crate) mod items;
pub(crate) mod known;
#[cfg(test)]
mod laws;
pub(crate) mod layouts;
pub(crate) mod patterns;
#[cfg(test)]
mod testing;
pub(crate) mod views;
#[cfg(test)]
mod workloads;

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

pub(crate) use entry::{About, Named, Origin, Primitive, ours, paper};
pub(crate) use functions::Function;
pub(crate) use patterns::Pattern;
pub(crate) use views::View;

/// Every primitive of every kind.
pub(crate) fn all() -> Vec<&'static dyn Listed> {
    let mut all: Vec<&'static dyn Listed> = Vec::new();
    all.extend(listed::<Pattern>());
    all.extend(listed::<Function>());
    all.extend(listed::<items::ItemKind>());
    all.extend(listed::<items::Feature>());
    all.extend(listed::<items::PairFeature>());
    all.extend(listed::<items::Statistic>());
    all.extend(listed::<items::Progression>());
    all.extend(listed::<items::Relation>());
    all.extend(listed::<actions::Action>());
    all.extend(listed::<layouts::Cut>());
    all.extend(listed::<layouts::Layout>());
    all.extend(listed::<View>());
    all
}

fn listed<Kind: Primitive>() -> impl Iterator<Item = &'static dyn Listed> {
    Named::<Kind>::all().map(|named| named.get() as &dyn Listed)
}

/// What can be told of a primitive without knowing its kind.
pub(crate) trait Listed {
    fn kind(&self) -> &'static str;
    fn describe(&self) -> (&About, String);
}

impl<Kind: Primitive> Listed for Kind {
    fn kind(&self) -> &'static str {
        Primitive::kind(self)
    }

    fn describe(&self) -> (&About, String) {
        (self.about(), self.signature())
    }
}

/// Changes whenever a primitive is added, removed or given another signature. Stored program trees carry it.
pub(crate) fn registry_hash() -> u64 {
    let mut hasher = FxHasher::default();
    for primitive in all() {
        let (about, signature) = primitive.describe();
        (primitive.kind(), about.name, signature).hash(&mut hasher);
    }
    hasher.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_unique() {
        let mut names: Vec<&str> = all().iter().map(|primitive| primitive.describe().0.name).collect();
        names.sort_unstable();
        let repeated: Vec<_> = names.windows(2).filter(|pair| pair[0] == pair[1]).collect();
        assert!(repeated.is_empty(), "{repeated:?}");
    }

    #[test]
    fn the_registry_stays_small() {
        let shorthands = all().iter().filter(|primitive| primitive.kind() == "shorthand").count();
        assert!(shorthands <= 55 && all().len() - shorthands <= 340, "{shorthands} of {}", all().len());
    }

    #[test]
    fn every_cost_belongs_to_a_primitive() {
        for (name, _) in entry::COSTS {
            assert!(all().iter().any(|primitive| primitive.describe().0.name == *name), "{name}");
        }
    }
}
