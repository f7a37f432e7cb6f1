//! Interning: within one job each distinct value has one small id, so equality and hashing are on integers.
//!
//! A sequence is stored as the ids of its items. Item-wise work is then memoised item by item, and sequences can be
//! taken apart and put together without touching a grid.

use std::cell::OnceCell;
use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Distribution, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(u32);

pub(crate) type Ids = SmallVec<[Id; 8]>;

/// Something that may be a sequence of its own kind.
pub(crate) trait Nested: Clone + Eq + Hash {
    fn items(&self) -> Option<&[Self]>;
    fn from_items(items: impl Iterator<Item = Self>) -> Self;
    /// The bytes that a leaf holds on the heap.
    fn weight(&self) -> usize;
}

#[derive(PartialEq, Eq, Hash)]
enum Entry<Item> {
    Leaf(Item),
    Sequence(Ids),
}

pub(crate) struct Store<Item> {
    entries: IndexSet<Entry<Item>, FxBuildHasher>,
    /// Sequences in their plain form, built when first asked for.
    plain: Vec<OnceCell<Item>>,
    heap_bytes: usize,
}

impl<Item> Default for Store<Item> {
    fn default() -> Self {
        Store { entries: IndexSet::default(), plain: Vec::new(), heap_bytes: 0 }
    }
}

impl<Item: Nested> Store<Item> {
    pub fn intern(&mut self, item: &Item) -> Id {
        match item.items() {
            Some(items) => {
                let ids = items.iter().map(|item| self.intern(item)).collect();
                self.sequence(ids)
            }
            None => self.insert(Entry::Leaf(item.clone()), item.weight()),
        }
    }

    pub fn sequence(&mut self, items: Ids) -> Id {
        let weight = items.len() * size_of::<Item>();
        self.insert(Entry::Sequence(items), weight)
    }

    fn insert(&mut self, entry: Entry<Item>, weight: usize) -> Id {
        let (index, new) = self.entries.insert_full(entry);
        if new {
            self.plain.push(OnceCell::new());
            self.heap_bytes += weight;
        }
        Id(index as u32)
    }

    pub fn get(&self, id: Id) -> &Item {
        match &self.entries[id.0 as usize] {
            Entry::Leaf(item) => item,
            Entry::Sequence(items) => self.plain[id.0 as usize]
                .get_or_init(|| Item::from_items(items.iter().map(|&item| self.get(item).clone()))),
        }
    }

    #[inline]
    pub fn items(&self, id: Id) -> Option<&[Id]> {
        if let Entry::Sequence(items) = &self.entries[id.0 as usize] { Some(items) } else { None }
    }

    /// The first item that is not a sequence.
    pub fn first_leaf(&self, id: Id) -> Option<Id> {
        self.items(id).map_or(Some(id), |items| items.iter().find_map(|&item| self.first_leaf(item)))
    }

    pub fn bytes(&self) -> usize {
        let per_entry = size_of::<Entry<Item>>() + size_of::<OnceCell<Item>>() + 3 * size_of::<usize>();
        self.entries.capacity() * per_entry + self.heap_bytes
    }
}

impl Store<Value> {
    /// Whether a model that says `known` describes `actual`. A scalar stands for a sequence of equal items, and a
    /// colour map for any part of itself.
    #[inline]
    pub fn stands_for(&self, known: Id, actual: Id) -> bool {
        known == actual
            || match (&self.entries[known.0 as usize], &self.entries[actual.0 as usize]) {
                (Entry::Leaf(Value::ColorMap(wide)), Entry::Leaf(Value::ColorMap(narrow))) => wide.extends(*narrow),
                (_, Entry::Leaf(_)) => false,
                (Entry::Leaf(_), Entry::Sequence(items)) => items.iter().all(|&item| self.stands_for(known, item)),
                (Entry::Sequence(knowns), Entry::Sequence(items)) => {
                    knowns.len() == items.len() && knowns.iter().zip(items).all(|(&a, &b)| self.stands_for(a, b))
                }
            }
    }
}

impl Nested for Value {
    fn items(&self) -> Option<&[Value]> {
        Value::items(self)
    }

    fn from_items(items: impl Iterator<Item = Value>) -> Value {
        items.collect()
    }

    fn weight(&self) -> usize {
        const TWO_ALLOCATIONS: usize = 64;
        self.grid().map_or(0, |grid| TWO_ALLOCATIONS + grid.cells().len())
    }
}

impl Nested for Distribution {
    fn items(&self) -> Option<&[Distribution]> {
        Distribution::items(self)
    }

    fn from_items(items: impl Iterator<Item = Distribution>) -> Distribution {
        Distribution::Sequence(items.collect())
    }

    fn weight(&self) -> usize {
        0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_values_share_an_id() {
        let mut store = Store::default();
        let value = Value::written("[[<12>, <3>], []]");
        let id = store.intern(&value);
        assert_eq!(store.intern(&Value::written("[[<12>, <3>], []]")), id);
        assert_eq!(store.get(id), &value);
    }

    #[test]
    fn a_scalar_stands_for_equal_items_only() {
        let mut store = Store::default();
        let [one, equal, mixed] = ["1", "[1, 1]", "[1, 2]"].map(|text| store.intern(&Value::written(text)));
        assert!(store.stands_for(one, equal));
        assert!(!store.stands_for(one, mixed));
        assert!(!store.stands_for(equal, one));
    }
}
