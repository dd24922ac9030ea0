//! A set of small numbers.

#[derive(Clone, Debug, Default)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn contains(&self, bit: usize) -> bool {
        self.0.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }

    pub fn insert(&mut self, bit: usize) {
        self.0.resize(self.0.len().max(bit / 64 + 1), 0);
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    pub fn remove(&mut self, bit: usize) {
        self.0.get_mut(bit / 64).into_iter().for_each(|word| *word &= !(1 << (bit % 64)));
    }

    pub fn include(&mut self, other: &Bits) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    /// Keeps what both have, and tells whether anything was dropped.
    pub fn intersect(&mut self, other: &Bits) -> bool {
        let others = other.0.iter().chain(std::iter::repeat(&0));
        self.0
            .iter_mut()
            .zip(others)
            .fold(false, |dropped, (word, other)| dropped | (std::mem::replace(word, *word & other) & !other != 0))
    }

    /// Drops every number from `limit` up.
    pub fn truncate(&mut self, limit: usize) {
        self.0.truncate(limit / 64 + 1);
        self.0.get_mut(limit / 64).into_iter().for_each(|word| *word &= (1 << (limit % 64)) - 1);
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| index * 64 + rest.trailing_zeros() as usize)
        })
    }
}
