//! The best programs so far: those that fit, those that nearly do, and beginnings for another search to go on from.

use crate::grid::Grid;
use crate::program::rules::{Pass, Rules};
use crate::program::{Form, Program};
use crate::search::{Findings, SHORT_FIT_BITS, Shortlist};
use crate::tuning::tunable;
use crate::value::bits::Bits;

tunable! {
    const MOST_FITTING: usize = 5;
    const MOST_PARTIAL: usize = 2;
}
/// Unfinished programs kept for each number of clauses, from none to two.
const OPENINGS: [usize; 3] = [2, 2, 1];

/// In each list the programs have other answers to the tests, and go by their price, doubt and corrections.
pub(super) struct Finds {
    fitting: Shortlist<Rules>,
    partial: Shortlist<Rules>,
    openings: [Shortlist<Rules>; OPENINGS.len()],
}

impl Default for Finds {
    fn default() -> Finds {
        let (fitting, partial) = (Shortlist::new(*MOST_FITTING), Shortlist::new(*MOST_PARTIAL));
        Finds { fitting, partial, openings: OPENINGS.map(Shortlist::new) }
    }
}

impl Finds {
    pub fn offer(&mut self, rules: &Rules, extra_bits: Bits, fits: bool, answers: &[Option<Grid>]) {
        let is_growth = |pass: &Pass| usize::from(matches!(pass, Pass::Grow(_)));
        let clauses: usize = rules.passes.iter().map(|pass| pass.clauses().len() + is_growth(pass)).sum();
        let lists = if fits {
            [Some(&mut self.fitting), None]
        } else {
            [Some(&mut self.partial), self.openings.get_mut(clauses)]
        };
        let bits = rules.bits() + extra_bits;
        lists.into_iter().flatten().for_each(|list| list.offer(bits, answers, || rules.clone()));
    }

    /// The price of the cheapest program that fits.
    pub fn best_fit(&self) -> Option<Bits> {
        self.fitting.best().map(|_| self.fitting.best_score())
    }

    pub fn has_short_fit(&self) -> bool {
        self.fitting.best_score() <= *SHORT_FIT_BITS
    }

    /// The programs that are likeliest to have a part of the truth, the best of each list first.
    pub fn leads(&self) -> Vec<Rules> {
        let mut lists = [&self.fitting, &self.partial, &self.openings[1], &self.openings[2]];
        lists.sort_by(|a, b| a.best_score().total_cmp(&b.best_score()));
        (0..2).flat_map(|rank| lists.into_iter().filter_map(move |list| list.iter().nth(rank))).cloned().collect()
    }

    pub fn findings(&self, visited: u64) -> Findings {
        // A short rule with a slip is likelier than a long one without.
        let is_rival = self.partial.best_score() < self.fitting.best_score();
        let programs = self.fitting.iter().chain(self.partial.iter().filter(|_| is_rival));
        let openings = self.openings.iter().flat_map(Shortlist::iter);
        Findings {
            programs: programs.map(|rules| Program::Rules(rules.clone()).into()).collect(),
            openings: openings.cloned().map(Program::Rules).collect(),
            visited,
        }
    }
}
