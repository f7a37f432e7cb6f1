//! The registry: every primitive that programs are made of.
//!
//! A primitive is declared once, with its name, origin, doc, signature and implementation. Searchers reach primitives
//! by type and never by name, so a new declaration is all that it takes for the search to use one.

mod entry;
pub(crate) mod functions;
#[cfg(test)]
mod laws;
pub(crate) mod patterns;
pub(crate) mod rules;
pub(crate) mod views;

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
    all.extend(rules::all());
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
        Kind::KIND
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
    fn every_cost_belongs_to_a_primitive() {
        for (name, _) in entry::COSTS {
            assert!(all().iter().any(|primitive| primitive.describe().0.name == *name), "{name}");
        }
    }
}
