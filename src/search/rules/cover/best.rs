//! The best few clauses that could go next, and the bar that another has to pass.

use super::Choice;
use crate::search::{Shortlist, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::correction::CELL_BITS;

tunable! {
    /// A clause that gains less per bit than this share of the best is not worth a place in the beam.
    const LEAST_SHARE: f32 = 0.4;
    const MOST_FINISHERS: usize = 6;
}

/// The best clauses so far.
pub(super) struct Best {
    /// By bits for each cell gained.
    partial: Shortlist<Choice>,
    /// Those that explain all that is left and differ on the tests.
    finishers: Shortlist<Choice>,
    /// How many clauses that explain the same cells are kept. They are kept only for the sake of the tests.
    twins: usize,
    pub left: f32,
    /// The gain for each bit that a clause must beat, unless it finishes.
    pub least_ratio: f32,
    /// The most that a finisher may cost.
    pub budget: Bits,
    /// How much dearer than the cheapest it may be.
    slack: Bits,
}

impl Best {
    /// For `left` cells to explain, with room for `width` clauses that do not finish.
    pub fn new(width: usize, left: f32, budget: Bits, slack: Bits) -> Best {
        // Below this a clause neither saves bits, nor is on course to finish within the budget.
        let least_ratio = if width == 0 { f32::INFINITY } else { (1.0 / CELL_BITS).min(left / budget) };
        let (partial, finishers) = (Shortlist::new(width), Shortlist::new(*MOST_FINISHERS));
        Best { partial, finishers, twins: width.div_ceil(4), left, least_ratio, budget, slack }
    }

    pub fn into_choices(self) -> Vec<Choice> {
        self.finishers.into_items().chain(self.partial.into_items()).collect()
    }

    pub fn wants(&self, gain: f32, bits: Bits) -> bool {
        bits < self.budget && (gain >= self.left || gain > self.least_ratio * bits)
    }

    pub fn add(&mut self, choice: Choice) {
        if choice.gain >= self.left {
            self.budget = self.budget.min(choice.bits + self.slack);
            return self.finishers.offer(choice.bits, choice.hash, || choice);
        }
        let twin = hash_of(&choice.clause) as usize % self.twins.max(1);
        self.partial.offer(choice.bits / choice.gain, (choice.hash, twin), || choice);
        self.least_ratio = self.least_ratio.max(1.0 / self.partial.bar()).max(*LEAST_SHARE / self.partial.best_score());
    }
}
