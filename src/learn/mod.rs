//! Learning from solved tasks: what primitives should cost, what the ranker's signs weigh, and what recurs.

mod costs;
mod weights;

use std::collections::{BTreeMap, BTreeSet};

use crate::grid::{Grid, Task};
use crate::program::Program;
use crate::solve::{Candidate, Searcher};
use crate::value::bits::Bits;
pub(crate) use costs::cost_table;
pub(crate) use weights::weight_table;

/// A searcher's program is a winner up to this much above the shortest right one. A far longer one is right by luck.
const WINNING_MARGIN: Bits = 25.0;
/// A sub-program is worth proposing once this many tasks use it.
const RECURRING: usize = 3;

/// A task, what a run found for it, and its solution.
pub(crate) struct SolvedTask<'a> {
    #[cfg_attr(not(feature = "lab"), expect(dead_code, reason = "only the lab reads it"))]
    pub id: &'a str,
    pub task: &'a Task,
    /// The best first.
    pub candidates: &'a [Candidate],
    pub solution: &'a [Grid],
}

impl SolvedTask<'_> {
    /// Each searcher's shortest program that fits and is right.
    pub fn winners(&self) -> impl Iterator<Item = &Program> {
        let is_right = |candidate: &&Candidate| {
            candidate.fits()
                && candidate.outputs.iter().map(|outputs| outputs.first()).eq(self.solution.iter().map(Some))
        };
        let right = self.candidates.iter().filter(is_right);
        let limit = right.clone().next().map_or(0.0, |best| best.bits() + WINNING_MARGIN);
        let best_of = move |searcher| right.clone().find(|it| it.job.searcher() == searcher && it.bits() <= limit);
        Searcher::WITH_STEPS.into_iter().filter_map(best_of).filter_map(|winner| winner.program.as_ref())
    }
}

/// For each thing that `found_in` finds in a winner, the number of tasks.
fn tally<Thing: Ord>(solved_tasks: &[SolvedTask], found_in: impl Fn(&Program) -> Vec<Thing>) -> BTreeMap<Thing, usize> {
    let mut tasks = BTreeMap::new();
    for solved in solved_tasks {
        for thing in solved.winners().flat_map(&found_in).collect::<BTreeSet<_>>() {
            *tasks.entry(thing).or_default() += 1;
        }
    }
    tasks
}

/// How many tasks have a winner to learn from.
pub(crate) fn solved(solved_tasks: &[SolvedTask]) -> usize {
    solved_tasks.iter().filter(|solved| solved.winners().next().is_some()).count()
}

/// Pairs of an outer and an inner primitive that might be one, each with its number of tasks, the commonest first.
pub(crate) fn compounds(solved_tasks: &[SolvedTask]) -> Vec<([&'static str; 2], usize)> {
    let mut recurring: Vec<_> =
        tally(solved_tasks, Program::nestings).into_iter().filter(|&(_, tasks)| tasks >= RECURRING).collect();
    recurring.sort_by_key(|&(_, tasks)| std::cmp::Reverse(tasks));
    recurring
}
