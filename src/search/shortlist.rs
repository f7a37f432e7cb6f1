//! The few best of something, no two alike.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::value::bits::Bits;

struct Entry<Item> {
    score: Bits,
    key: u64,
    item: Item,
}

/// The items of least score. Of two with one key only the better stays, and of equals the earlier.
pub(crate) struct Shortlist<Item> {
    entries: Vec<Entry<Item>>,
    capacity: usize,
}

impl<Item> Shortlist<Item> {
    pub fn new(capacity: usize) -> Self {
        Shortlist { entries: Vec::new(), capacity }
    }

    /// The score that an item has to beat.
    pub fn bar(&self) -> Bits {
        let last = self.capacity.checked_sub(1);
        last.map_or(Bits::NEG_INFINITY, |last| self.entries.get(last).map_or(Bits::INFINITY, |entry| entry.score))
    }

    pub fn best_score(&self) -> Bits {
        self.entries.first().map_or(Bits::INFINITY, |entry| entry.score)
    }

    pub fn best(&self) -> Option<&Item> {
        self.iter().next()
    }

    /// Whether an item with this score and key would join.
    pub fn wants(&self, score: Bits, key: impl Hash) -> bool {
        self.has_room_for(score, hash_of(key))
    }

    fn has_room_for(&self, score: Bits, key: u64) -> bool {
        score < self.bar() && self.entries.iter().all(|entry| entry.key != key || entry.score > score)
    }

    /// `item` is made only if it joins.
    pub fn offer(&mut self, score: Bits, key: impl Hash, item: impl FnOnce() -> Item) {
        let key = hash_of(key);
        if self.has_room_for(score, key) {
            self.entries.retain(|entry| entry.key != key);
            self.entries
                .insert(self.entries.partition_point(|entry| entry.score <= score), Entry { score, key, item: item() });
            self.entries.truncate(self.capacity);
        }
    }

    /// The best first.
    pub fn iter(&self) -> impl Iterator<Item = &Item> + Clone {
        self.entries.iter().map(|entry| &entry.item)
    }

    pub fn into_items(self) -> impl Iterator<Item = Item> {
        self.entries.into_iter().map(|entry| entry.item)
    }
}

pub(crate) fn hash_of(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// The cheapest first; of equals, the first given.
pub(crate) fn by_price<Thing>(mut things: Vec<Thing>, bits: impl Fn(&Thing) -> Bits) -> Vec<Thing> {
    // Floats that are not negative order as their bits do.
    things.sort_by_cached_key(|thing| bits(thing).max(0.0).to_bits());
    things
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_the_best_of_each_key() {
        let mut shortlist = Shortlist::new(2);
        for (score, key, item) in [(5.0, 'a', 1), (3.0, 'a', 2), (3.0, 'a', 3), (9.0, 'b', 4), (4.0, 'c', 5)] {
            shortlist.offer(score, key, || item);
        }
        assert_eq!((shortlist.best_score(), shortlist.bar()), (3.0, 4.0));
        assert_eq!(shortlist.into_items().collect::<Vec<_>>(), [2, 5]);
    }
}
