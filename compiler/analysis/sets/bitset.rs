//! A set of small numbers, as bits.
//!
//! Only the 64-bit words that are not zero are stored. A plain bit vector for each block would cost blocks × names,
//! which is quadratic in a long function even though few names are live at any one place.

use std::ops::Range;

use smallvec::SmallVec;

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct BitSet {
    /// In rising order of index.
    words: SmallVec<[Chunk; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Chunk {
    index: u32,
    bits: u64,
}

impl Chunk {
    fn holding(member: u32) -> Chunk {
        Chunk { index: member / 64, bits: 1 << (member % 64) }
    }
}

/// The derived one would go word by word, and sets are cloned in the solver's inner loop.
impl Clone for BitSet {
    fn clone(&self) -> BitSet {
        BitSet { words: SmallVec::from_slice(&self.words) }
    }
}

impl BitSet {
    pub fn of_range(members: Range<u32>) -> BitSet {
        let word = |index: u32| {
            let below = |limit: u32| 1u64.checked_shl(limit.saturating_sub(index * 64)).map_or(u64::MAX, |bit| bit - 1);
            Chunk { index, bits: below(members.end) & !below(members.start) }
        };
        BitSet {
            words: (members.start / 64..members.end.div_ceil(64)).map(word).filter(|word| word.bits != 0).collect(),
        }
    }

    /// All the numbers below `count`.
    pub fn below(count: usize) -> BitSet {
        BitSet::of_range(0..count as u32)
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    fn find(&self, index: u32) -> Result<usize, usize> {
        self.words.binary_search_by_key(&index, |word| word.index)
    }

    fn bits_at(&self, index: u32) -> u64 {
        self.find(index).map_or(0, |at| self.words[at].bits)
    }

    pub fn contains(&self, member: u32) -> bool {
        let word = Chunk::holding(member);
        self.bits_at(word.index) & word.bits != 0
    }

    pub fn insert(&mut self, member: u32) {
        self.merge(Chunk::holding(member));
    }

    pub fn remove(&mut self, member: u32) {
        let word = Chunk::holding(member);
        if let Ok(at) = self.find(word.index) {
            self.words[at].bits &= !word.bits;
            if self.words[at].bits == 0 {
                self.words.remove(at);
            }
        }
    }

    /// Adds every member of `other`.
    pub fn union_with(&mut self, other: &BitSet) {
        other.words.iter().for_each(|&word| self.merge(word));
    }

    /// Adds the members of `other` that are not in `without`.
    pub fn union_with_difference(&mut self, other: &BitSet, without: &BitSet) {
        for word in &other.words {
            let bits = word.bits & !without.bits_at(word.index);
            if bits != 0 {
                self.merge(Chunk { index: word.index, bits });
            }
        }
    }

    pub fn intersect_with(&mut self, other: &BitSet) {
        self.keep_bits(|index| other.bits_at(index));
    }

    /// Removes every member of `other`.
    pub fn subtract(&mut self, other: &BitSet) {
        if !other.is_empty() {
            self.keep_bits(|index| !other.bits_at(index));
        }
    }

    fn keep_bits(&mut self, mask_at: impl Fn(u32) -> u64) {
        self.words.retain(|word| {
            word.bits &= mask_at(word.index);
            word.bits != 0
        });
    }

    fn merge(&mut self, word: Chunk) {
        match self.find(word.index) {
            Ok(at) => self.words[at].bits |= word.bits,
            Err(at) => self.words.insert(at, word),
        }
    }

    /// The members, in rising order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.words.iter().flat_map(|&Chunk { index, mut bits }| {
            std::iter::from_fn(move || {
                let lowest = (bits != 0).then(|| bits.trailing_zeros())?;
                bits &= bits - 1;
                Some(index * 64 + lowest)
            })
        })
    }
}
