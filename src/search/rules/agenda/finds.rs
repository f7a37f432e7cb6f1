//! The best whole programs so far: those that fit, and those that nearly do.

use crate::program::Program;
use crate::program::rules::Rules;
use crate::search::{Found, Shortlist};
use crate::tuning::tunable;
use crate::value::bits::Bits;

tunable! {
    /// The ranker can tell many accidents by their answers, so the dearer fits are handed in too.
    const MOST_FITTING: usize = 12;
    const MOST_PARTIAL: usize = 3;
}

/// In each list the programs have other answers to the tests, and go by their price, doubt and corrections.
pub(super) struct Finds {
    fitting: Shortlist<Rules>,
    partial: Shortlist<Rules>,
}

impl Default for Finds {
    fn default() -> Finds {
        Finds { fitting: Shortlist::new(*MOST_FITTING), partial: Shortlist::new(*MOST_PARTIAL) }
    }
}

impl Finds {
    pub fn len(&self) -> usize {
        self.fitting.iter().chain(self.partial.iter()).count()
    }

    pub fn offer(&mut self, rules: &Rules, bits: Bits, fits: bool, answers: u64) {
        if fits { &mut self.fitting } else { &mut self.partial }.offer(bits, answers, || rules.clone());
    }

    pub fn found(&self) -> Vec<Found> {
        // A short rule with a slip is likelier than a long one without.
        let is_rival = self.partial.best_score() < self.fitting.best_score();
        let programs = self.fitting.iter().chain(self.partial.iter().filter(|_| is_rival));
        programs.map(|rules| Program::Rules(rules.clone()).into()).collect()
    }
}
