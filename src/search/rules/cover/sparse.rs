//! Sets of items as bit sets, cut down to the words that are not zero, since they thin out with every test.

use fixedbitset::FixedBitSet;

#[derive(Clone)]
pub(super) struct Sparse(pub Vec<(usize, usize)>);

impl Sparse {
    pub fn new(set: &FixedBitSet) -> Sparse {
        Sparse(set.as_slice().iter().copied().enumerate().filter(|&(_, word)| word != 0).collect())
    }

    fn words<'a>(&'a self, holds: &'a FixedBitSet) -> impl Iterator<Item = (usize, usize)> + 'a {
        let holds = holds.as_slice();
        self.0.iter().map(move |&(at, word)| (at, word & holds[at]))
    }

    pub fn within(&self, holds: &FixedBitSet) -> Sparse {
        Sparse(self.words(holds).filter(|&(_, word)| word != 0).collect())
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|(_, word)| word.count_ones()).sum()
    }

    #[inline(always)]
    pub fn count_within(&self, holds: &FixedBitSet) -> u32 {
        let mut count = 0;
        for (_, word) in self.words(holds) {
            count += word.count_ones();
        }
        count
    }

    #[inline(always)]
    pub fn gain_within(&self, holds: &FixedBitSet, gains: &[f32]) -> f32 {
        let mut gain = 0.0;
        for (at, mut word) in self.words(holds) {
            while word != 0 {
                gain += gains[at * usize::BITS as usize + word.trailing_zeros() as usize];
                word &= word - 1;
            }
        }
        gain
    }
}
