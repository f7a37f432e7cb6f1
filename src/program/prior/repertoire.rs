//! Repertoires: some of the primitives, drawn from the prior. A search that has only those goes deeper in the same time.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Context, Menu, TaskPrior};
use crate::program::term::Items;
use crate::tuning::tunable;
use crate::value::Type;

tunable! {
    /// The factor on all the numbers of draws.
    const DRAWS: f32 = 1.0;
}
/// How often a kind of item, a stroke, a relation and a term of each type are drawn: for a few programs' worth.
const KINDS: f32 = 6.0;
const STROKES: f32 = 30.0;
const RELATIONS: f32 = 6.0;
const TERMS: [(Type, f32); 10] = [
    (Type::PICTURE, 20.0),
    (Type::PICTURE.sequence(), 4.0),
    (Type::INT, 16.0),
    (Type::COLOR, 12.0),
    (Type::TRUTH, 12.0),
    (Type::DIRECTIONS, 12.0),
    (Type::VECTOR, 12.0),
    (Type::SYMMETRY, 4.0),
    (Type::SHAPE, 3.0),
    (Type::PALETTE, 3.0),
];

/// The default has every primitive.
#[derive(Default)]
pub(crate) struct Repertoire {
    left_out: FxHashSet<&'static str>,
}

impl Repertoire {
    #[cfg(test)]
    pub fn only(names: &[&str]) -> Repertoire {
        let all = crate::primitives::all().into_iter().map(|primitive| primitive.describe().0.name);
        Repertoire { left_out: all.filter(|name| !names.contains(name)).collect() }
    }

    pub fn is_whole(&self) -> bool {
        self.left_out.is_empty()
    }

    pub fn has(&self, primitive: &str) -> bool {
        !self.left_out.contains(primitive)
    }

    pub fn has_kind(&self, items: &Items) -> bool {
        self.has(items.kind.name())
    }
}

impl TaskPrior {
    /// The likelier a primitive is on this task, the more seeds have it.
    pub fn repertoire(&self, seed: u64) -> Repertoire {
        let (of_a_clause, anywhere) = (Context::of_clause, Context::ANYWHERE);
        let menus = [
            (of_a_clause("items"), Menu::Kind, KINDS),
            (of_a_clause("stroke"), Menu::Term(Type::PICTURE), STROKES),
            (anywhere, Menu::Relation, RELATIONS),
        ];
        let mut expected: IndexMap<&str, f32, FxBuildHasher> = IndexMap::default();
        for (context, menu, draws) in
            menus.into_iter().chain(TERMS.map(|(ty, draws)| (anywhere, Menu::Term(ty), draws)))
        {
            for &(production, chance) in self.productions(context, menu).iter() {
                if let Some(name) = production.primitive() {
                    *expected.entry(name).or_default() += *DRAWS * draws * chance;
                }
            }
        }
        // These odds are near those of being drawn at least once, and need no function that differs between machines.
        let mut random = fastrand::Rng::with_seed(seed);
        expected.retain(|_, times| random.f32() * (1.0 + *times + *times * *times) < 1.0);
        Repertoire { left_out: expected.into_keys().collect() }
    }
}
