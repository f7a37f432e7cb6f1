//! The interpreter of models: the paper's parse, generate and predict, over interned values.
//!
//! A model is first *bound*: its expressions are evaluated, and the result is interned. Parsing a bound model needs
//! no environment, so it is memoised by (submodel, distribution, value), and a transition re-parses only the way down
//! to what it changed.

mod bind;
mod generate;
mod parse;
mod splits;
#[cfg(test)]
mod tests;

use std::hash::Hash;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};

use crate::value::bits::Bits;
use crate::value::{Canvas, Distribution, Id, Ids, Store, Value};
use crate::work::Ticks;
pub(crate) use bind::Call;
use bind::{Bound, BoundId};
pub(crate) use parse::{Description, DescriptionId, Descriptions};
pub(crate) use splits::{Split, Use};

/// How many descriptions are sampled and kept: the paper's N_p, K_p, N_g and K_g.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Sampling {
    pub n_p: usize,
    pub k_p: usize,
    pub n_g: usize,
    pub k_g: usize,
}

/// A value, and the distribution that it is drawn from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Drawn {
    pub value: Id,
    pub distribution: Id,
}

/// About what one look-up in a memo table costs.
pub(crate) const LOOKUP_TICKS: Ticks = 60;

pub(crate) struct Machine {
    pub values: Store<Value>,
    distributions: Store<Distribution>,
    sampling: Sampling,
    /// Whether results are remembered. They are the same either way.
    memoise: bool,
    any_grid: Id,
    bound: IndexSet<Bound, FxBuildHasher>,
    descriptions: Vec<Description>,
    /// The parts of all descriptions, end to end.
    parts: Vec<DescriptionId>,
    calls: FxHashMap<(Call, Id), Option<Id>>,
    decompositions: FxHashMap<(Use, Id), Rc<[Ids]>>,
    splits: FxHashMap<(Use, Drawn), Rc<[Split]>>,
    lengths: FxHashMap<Drawn, Bits>,
    parses: FxHashMap<(BoundId, Drawn), Descriptions>,
    /// What the lists in `decompositions` and `splits` hold.
    list_bytes: usize,
    work: Ticks,
}

impl Machine {
    pub fn new(sampling: Sampling) -> Machine {
        let mut distributions = Store::default();
        Machine {
            any_grid: distributions.intern(&Distribution::Grid(Canvas::ANY_GRID)),
            values: Store::default(),
            distributions,
            sampling,
            memoise: true,
            bound: IndexSet::default(),
            descriptions: Vec::new(),
            parts: Vec::new(),
            calls: FxHashMap::default(),
            decompositions: FxHashMap::default(),
            splits: FxHashMap::default(),
            lengths: FxHashMap::default(),
            parses: FxHashMap::default(),
            list_bytes: 0,
            work: 0,
        }
    }

    pub fn distribution(&self, drawn: Drawn) -> &Distribution {
        self.distributions.get(drawn.distribution)
    }

    pub fn charge(&mut self, ticks: Ticks) {
        self.work += ticks;
    }

    /// The work done since this was last called.
    pub fn take_work(&mut self) -> Ticks {
        std::mem::take(&mut self.work)
    }

    pub fn bytes(&self) -> usize {
        fn table<Key, Result>(table: &FxHashMap<Key, Result>) -> usize {
            table.capacity() * (size_of::<(Key, Result)>() + 1) * 8 / 7
        }
        let tables = table(&self.calls)
            + table(&self.decompositions)
            + table(&self.splits)
            + table(&self.lengths)
            + table(&self.parses);
        let arenas = self.bound.capacity() * (size_of::<Bound>() + 2 * size_of::<usize>())
            + self.descriptions.capacity() * size_of::<Description>()
            + self.parts.capacity() * size_of::<DescriptionId>();
        self.values.bytes() + self.distributions.bytes() + tables + arenas + self.list_bytes
    }

    #[inline]
    fn memoised<Key: Hash + Eq, Result: Clone>(
        &mut self,
        table: impl Fn(&mut Machine) -> &mut FxHashMap<Key, Result>,
        key: Key,
        compute: impl FnOnce(&mut Machine) -> Result,
    ) -> Result {
        self.work += LOOKUP_TICKS;
        if let Some(known) = table(self).get(&key) {
            return known.clone();
        }
        self.work += 4 * LOOKUP_TICKS;
        let result = compute(self);
        if self.memoise {
            table(self).insert(key, result.clone());
        }
        result
    }

    /// Interns a value that a primitive has just built, and charges for the building.
    fn adopt(&mut self, value: &Value) -> Id {
        self.work += 2 * effort(value);
        self.values.intern(value)
    }
}

/// About what one pass over a value costs.
pub(crate) fn effort(value: &Value) -> Ticks {
    match value.items() {
        Some(items) => LOOKUP_TICKS + items.iter().map(effort).sum::<Ticks>(),
        None => LOOKUP_TICKS + value.grid().map_or(0, |grid| LOOKUP_TICKS + grid.cells().len() as Ticks / 2),
    }
}
