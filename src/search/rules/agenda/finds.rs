//! The best whole programs so far: those that fit, and those that nearly do.

use rustc_hash::{FxHashMap, FxHashSet};

use super::PROGRAM_BYTES;
use crate::program::Program;
use crate::program::rules::Rules;
use crate::search::{Found, Shortlist, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;

tunable! {
    /// The ranker can tell many accidents by their answers, so the dearer fits are handed in too.
    const MOST_FITTING: usize = 12;
    const MOST_PARTIAL: usize = 3;
}

/// In each list the programs have other answers to the tests, and go by their price, doubt and corrections.
pub(super) struct Finds {
    /// Each with the hash of its answers.
    fitting: Shortlist<(Rules, u64)>,
    partial: Shortlist<Rules>,
    /// The hashes of all programs that fit, and how many of them give each set of answers.
    seen: FxHashSet<u64>,
    wordings: FxHashMap<u64, u32>,
}

impl Default for Finds {
    fn default() -> Finds {
        let (fitting, partial) = (Shortlist::new(*MOST_FITTING), Shortlist::new(*MOST_PARTIAL));
        Finds { fitting, partial, seen: FxHashSet::default(), wordings: FxHashMap::default() }
    }
}

impl Finds {
    pub fn bytes(&self) -> usize {
        let programs = self.fitting.iter().count() + self.partial.iter().count();
        PROGRAM_BYTES * programs + 2 * size_of::<u64>() * (self.seen.capacity() + self.wordings.capacity())
    }

    pub fn offer(&mut self, rules: &Rules, bits: Bits, fits: bool, answers: u64) {
        if !fits {
            return self.partial.offer(bits, answers, || rules.clone());
        }
        *self.wordings.entry(answers).or_default() += u32::from(self.seen.insert(hash_of(rules)));
        self.fitting.offer(bits, answers, || (rules.clone(), answers));
    }

    pub fn found(&self) -> Vec<Found> {
        let found = |rules: &Rules, wordings| Found { wordings, ..Program::Rules(rules.clone()).into() };
        let fitting = self.fitting.iter().map(|(rules, answers)| found(rules, self.wordings[answers]));
        // A short rule with a slip is likelier than a long one without.
        let is_rival = self.partial.best_score() < self.fitting.best_score();
        fitting.chain(self.partial.iter().filter(|_| is_rival).map(|rules| found(rules, 0))).collect()
    }
}
