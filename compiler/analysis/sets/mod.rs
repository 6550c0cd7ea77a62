//! The containers in which analyses keep their results.

mod bitset;
mod lists;

use cranelift_entity::{EntityRef, SecondaryMap};

pub use bitset::BitSet;
pub use lists::Lists;

/// A map with the default value for each of `count` keys. An empty one reads the same, but grows key by key.
pub fn sized_map<K: EntityRef, V: Clone + Default>(count: usize) -> SecondaryMap<K, V> {
    let mut map = SecondaryMap::with_capacity(count);
    map.resize(count);
    map
}
