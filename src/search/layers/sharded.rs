//! A hash map in many parts. Each grows by itself, so growing never holds the search up for long, nor needs twice the
//! memory.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

const SHARDS: usize = 128;

pub(super) struct Sharded<Key, Item>(Box<[FxHashMap<Key, Item>; SHARDS]>);

impl<Key, Item> Default for Sharded<Key, Item> {
    fn default() -> Self {
        Sharded(Box::new(std::array::from_fn(|_| FxHashMap::default())))
    }
}

impl<Key: Hash, Item> Sharded<Key, Item> {
    /// The part that `key` belongs in.
    #[inline]
    pub fn shard(&mut self, key: &Key) -> &mut FxHashMap<Key, Item> {
        // A map uses the lowest bits and the highest.
        &mut self.0[(FxBuildHasher.hash_one(key) >> 40) as usize % SHARDS]
    }
}
