//! The best few clauses that could go next, and the bar that another has to pass.

use std::sync::Arc;

use super::condition::Tests;
use super::cover::{CELL_BITS, Cover};
use crate::program::rules::{Argument, Clause};
use crate::value::bits::Bits;

/// A clause that gains less per bit than this share of the best is not worth a place in the beam.
const LEAST_SHARE: f32 = 0.4;
const MOST_FINISHERS: usize = 6;

/// A clause, and where its parts are in the search's tables.
#[derive(Clone)]
pub(super) struct Choice {
    pub clause: Clause,
    pub vocabulary: usize,
    pub tests: Tests,
    /// The proposal's own, which is quicker to compare than the clause's.
    pub argument: Option<Arc<Argument>>,
    /// The price under the clauses above, and doubt.
    pub bits: Bits,
    pub gain: f32,
    /// Of the cells explained; for a clause that explains all that is left, of what it paints on the tests.
    pub hash: u64,
}

impl Choice {
    fn ratio(&self) -> f32 {
        self.gain / self.bits
    }
}

/// The best clauses so far.
pub(super) struct Shortlist {
    /// By falling ratio.
    partial: Vec<Choice>,
    /// Those that explain all that is left and differ on the tests, the cheapest first.
    finishers: Vec<Choice>,
    width: usize,
    pub left: f32,
    /// Below this a clause neither saves bits, nor is on course to finish within the budget.
    lowest_ratio: f32,
    /// The most that a finisher may cost.
    pub budget: Bits,
}

impl Shortlist {
    /// For `left` cells to explain, with room for `width` clauses that do not finish.
    pub fn new(width: usize, left: f32, budget: Bits) -> Shortlist {
        let lowest_ratio = (1.0 / CELL_BITS).min(left / budget);
        Shortlist { partial: Vec::new(), finishers: Vec::new(), width, left, lowest_ratio, budget }
    }

    pub fn into_choices(self) -> Vec<Choice> {
        self.finishers.into_iter().chain(self.partial).collect()
    }

    pub fn least_ratio(&self) -> f32 {
        let best = self.partial.first().map_or(0.0, Choice::ratio);
        let last =
            self.width.checked_sub(1).map_or(f32::INFINITY, |last| self.partial.get(last).map_or(0.0, Choice::ratio));
        last.max(best * LEAST_SHARE).max(self.lowest_ratio)
    }

    pub fn wants(&self, gain: f32, bits: Bits) -> bool {
        bits < self.budget && (gain >= self.left || gain > self.least_ratio() * bits)
    }

    pub fn add(&mut self, choice: Choice) {
        if choice.gain >= self.left {
            self.budget = self.budget.min(choice.bits + Cover::SLACK_BITS);
            if self.finishers.iter().all(|other| other.hash != choice.hash || other.bits > choice.bits) {
                self.finishers.retain(|other| other.hash != choice.hash);
                self.finishers.push(choice);
                self.finishers.sort_by(|a, b| a.bits.total_cmp(&b.bits));
                self.finishers.truncate(MOST_FINISHERS);
            }
            return;
        }
        // Few clauses that explain the same cells are kept, and those only for the sake of the tests.
        let twins = self.partial.iter().filter(|other| other.hash == choice.hash && other.bits <= choice.bits).count();
        if twins < self.width.div_ceil(4) && self.partial.iter().all(|other| other.clause != choice.clause) {
            if twins == 0 {
                self.partial
                    .retain(|other| other.hash != choice.hash || other.bits < choice.bits + Cover::SLACK_BITS / 3.0);
            }
            self.partial.push(choice);
            self.partial.sort_by(|a, b| b.ratio().total_cmp(&a.ratio()));
            self.partial.truncate(self.width);
        }
    }
}
