//! Interned values and memoised calls, so that a value is a small integer and no call is made twice.
//!
//! Values are told apart by a 64-bit hash alone. A collision could only cost a program, since the interpreter runs
//! whatever the search finds.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::sharded::Sharded;
use crate::grid::{CLEAR, Grid, Vector};
use crate::primitives::{Function, Named};
use crate::search::paged::Paged;
use crate::value::Value;
use crate::work::Ticks;

pub(super) type ValueId = u32;

const LOOKUP_TICKS: Ticks = 80;
const CALL_TICKS: Ticks = 400;
/// What a stored value takes beside its cells, with its share of the tables.
const ENTRY_BYTES: usize = 160;
const MEMO_BYTES: usize = 40;

struct Entry {
    value: Value,
    items: Box<[ValueId]>,
    /// The cells of a sprite, or of all the sprites of a sequence: what a function has to read.
    cells: u32,
}

#[derive(Default)]
pub(super) struct Store {
    entries: Paged<Entry>,
    by_hash: Sharded<u64, ValueId>,
    memo: Sharded<(u16, ValueId, [ValueId; 2]), Option<ValueId>>,
    content_bytes: usize,
    /// Work done and not yet reported to the meter.
    pub ticks: Ticks,
}

impl Store {
    pub fn value(&self, id: ValueId) -> &Value {
        &self.entries[id as usize].value
    }

    /// Empty for anything but a sequence.
    pub fn items(&self, id: ValueId) -> &[ValueId] {
        &self.entries[id as usize].items
    }

    pub fn is_blank(&self, id: ValueId) -> bool {
        self.value(id).grid().is_some_and(|grid| grid.cells().iter().all(|&color| color == CLEAR))
    }

    pub fn bytes(&self) -> usize {
        self.content_bytes + self.entries.len() * ENTRY_BYTES
    }

    /// A grid and an object at the origin are one value here.
    pub fn intern(&mut self, value: Value) -> ValueId {
        if let Some(items) = value.items() {
            let items: SmallVec<[ValueId; 32]> = items.iter().map(|item| self.intern(item.clone())).collect();
            return self.intern_sequence(&items);
        }
        let cells = value.grid().map_or(0, |grid| grid.cells().len());
        let hash =
            value.object().map_or_else(|| FxBuildHasher.hash_one(&value), |object| FxBuildHasher.hash_one(object));
        self.ticks += 3 * LOOKUP_TICKS + cells as Ticks;
        *self.by_hash.shard(&hash).entry(hash).or_insert_with(|| {
            self.content_bytes += cells;
            self.entries.push(Entry { value, items: Box::default(), cells: cells as u32 });
            self.entries.len() as ValueId - 1
        })
    }

    /// Interns what a function made of `source`. The items that it merely picked from it need no hashing.
    fn intern_among(&mut self, value: Value, source: ValueId) -> ValueId {
        let picked = |item: &Value| {
            let (corner, sprite) = item.object()?;
            let is_same =
                |(other_corner, other): (Vector, &Grid)| std::ptr::eq(sprite, other) && corner == other_corner;
            self.items(source).iter().copied().find(|&id| self.value(id).object().is_some_and(is_same))
        };
        match value.items().map(|items| items.iter().map(picked).collect::<Option<SmallVec<[ValueId; 32]>>>()) {
            Some(Some(items)) => self.intern_sequence(&items),
            Some(None) => self.intern(value),
            None => picked(&value).unwrap_or_else(|| self.intern(value)),
        }
    }

    fn intern_sequence(&mut self, items: &[ValueId]) -> ValueId {
        self.ticks += LOOKUP_TICKS * (1 + items.len() as Ticks);
        let hash = FxBuildHasher.hash_one(("sequence", items));
        *self.by_hash.shard(&hash).entry(hash).or_insert_with(|| {
            let entries = || items.iter().map(|&item| &self.entries[item as usize]);
            let value = entries().map(|entry| entry.value.clone()).collect();
            let cells = entries().map(|entry| entry.cells).sum();
            self.content_bytes += items.len() * (size_of::<Value>() + size_of::<ValueId>());
            self.entries.push(Entry { value, items: items.into(), cells });
            self.entries.len() as ValueId - 1
        })
    }

    /// Applies `function` to `first`, or to each of its items.
    pub fn call(
        &mut self,
        function: Named<Function>,
        itemwise: bool,
        first: ValueId,
        others: [Option<ValueId>; 2],
    ) -> Option<ValueId> {
        if itemwise {
            let mut items: SmallVec<[ValueId; 32]> = self.items(first).into();
            for item in &mut items {
                *item = self.call(function, false, *item, others)?;
            }
            return Some(self.intern_sequence(&items));
        }
        self.ticks += LOOKUP_TICKS;
        let key = (function.index() as u16, first, others.map(|other| other.unwrap_or(ValueId::MAX)));
        if let Some(&known) = self.memo.shard(&key).get(&key) {
            return known;
        }
        self.ticks += CALL_TICKS + Ticks::from(function.effort) * Ticks::from(self.entries[first as usize].cells);
        let result = match others {
            [None, _] => (function.apply)(std::slice::from_ref(self.value(first))),
            [Some(second), None] => (function.apply)(&[first, second].map(|id| self.value(id).clone())),
            [Some(second), Some(third)] => (function.apply)(&[first, second, third].map(|id| self.value(id).clone())),
        };
        let result = result.map(|value| self.intern_among(value, first));
        self.memo.shard(&key).insert(key, result);
        self.content_bytes += MEMO_BYTES;
        result
    }
}
