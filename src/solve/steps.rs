//! Searchers that finish each other's work.
//!
//! `layers` and `rules` hand in openings: programs that get a part of the way. The task that an opening leaves is
//! searched in turn, with the original input still in reach, for a few steps. The beam widens with the work at hand.

use super::candidate::{left_to_do, residual};
use super::{Options, Searcher};
use crate::grid::Task;
use crate::program::{Continued, Program};
use crate::search::{Findings, Shortlist};
use crate::value::bits::Bits;
use crate::work::{Meter, TICKS_PER_MILLISECOND, Ticks};

/// For each step, the share that it takes of the work that is left.
const SHARES: [f64; 4] = [0.3, 0.7, 0.7, 1.0];
/// A search with less work than this finds next to nothing.
const LEAST_EFFORT: Ticks = 12 * TICKS_PER_MILLISECOND;
/// Without a limit, the search is planned as for an hour.
const MOST_EFFORT: Ticks = 3_600_000 * TICKS_PER_MILLISECOND;
/// Finished programs returned.
const KEPT: usize = 4;
/// A finished program this cheap ends the search.
const ENOUGH_BITS: Bits = 45.0;
/// What the price of an opening counts for against the cells that it saves. The rest can mend cells but not junk.
const PRICE_WEIGHT: Bits = 3.0;
/// About what running a program on one cell costs.
const CELL_TICKS: Ticks = 200;

/// An opening, and the task that it leaves.
struct State {
    /// None at the start.
    opening: Option<Program>,
    task: Task,
    residual: Bits,
}

impl State {
    fn after(opening: Program, whole: &Task) -> Option<State> {
        let task = opening.rest_of(whole)?;
        Some(State { opening: Some(opening), residual: left_to_do(&task), task })
    }

    fn price(&self) -> Bits {
        self.opening.as_ref().map_or(0.0, |opening| Continued::BITS + opening.bits())
    }

    fn outlook(&self) -> Bits {
        PRICE_WEIGHT * self.price() + self.residual
    }

    /// The searchers that go on from here, each with its weight.
    fn searchers(&self) -> &'static [(Searcher, f64)] {
        match self.opening {
            None => &[(Searcher::Layers, 1.0), (Searcher::Rules, 0.8)],
            // `rules` tries second passes of its own.
            Some(Program::Rules(_)) => &[(Searcher::Layers, 1.0)],
            Some(_) => &[(Searcher::Rules, 1.0), (Searcher::Layers, 0.6)],
        }
    }
}

pub(super) fn search(task: &Task, options: &Options, meter: &mut Meter) -> Findings {
    let mut search = Search { task, options, finished: Shortlist::new(KEPT), visited: 0 };
    let mut beam = vec![State { opening: None, task: task.clone(), residual: left_to_do(task) }];
    for share in SHARES {
        let effort = share * meter.ahead().min(MOST_EFFORT) as f64;
        // Width and depth grow alike.
        beam.truncate(((effort / LEAST_EFFORT as f64).sqrt() as usize).max(1));
        // Later states have less work, and leave what they do not use to the next step.
        let weight = |rank: usize| 1.0 / (2 + rank) as f64;
        let total: f64 = (0..beam.len()).map(weight).sum();
        let mut next = Vec::new();
        for (rank, state) in beam.iter().enumerate() {
            next.extend(search.expand(state, effort * weight(rank) / total, meter));
        }
        beam = in_turns(next);
    }
    if search.finished.best_score() > ENOUGH_BITS {
        meter.run_out();
    }
    let programs = search.finished.into_items().map(Into::into).collect();
    Findings { programs, openings: Vec::new(), visited: search.visited }
}

/// The different states, the most promising first. Their outlooks compare only among openings of one sort, so the sorts
/// take turns.
fn in_turns(mut states: Vec<State>) -> Vec<State> {
    states.sort_by(|a, b| a.outlook().total_cmp(&b.outlook()));
    // For each sort, its next turn and the turns between two of its states.
    let mut turns = [(0, 2), (1, 3)];
    let mut ordered: Vec<(usize, State)> = Vec::new();
    for state in states {
        let (turn, wait) = &mut turns[usize::from(matches!(state.opening, Some(Program::Rules(_))))];
        if ordered.iter().all(|(_, other)| other.task != state.task) {
            ordered.push((std::mem::replace(turn, *turn + *wait), state));
        }
    }
    ordered.sort_by_key(|(turn, _)| *turn);
    ordered.into_iter().map(|(_, state)| state).collect()
}

struct Search<'a> {
    task: &'a Task,
    options: &'a Options,
    /// Each with other answers.
    finished: Shortlist<Program>,
    visited: u64,
}

impl Search<'_> {
    /// Keeps the programs that finish `state`, and returns the states one step further.
    fn expand(&mut self, state: &State, effort: f64, meter: &mut Meter) -> Vec<State> {
        let cells = state.task.inputs().map(|input| input.cells().len() as Ticks).sum::<Ticks>();
        let searchers = state.searchers();
        let total: f64 = searchers.iter().map(|(_, weight)| weight).sum();
        let mut next = Vec::new();
        for &(searcher, weight) in searchers {
            let best = self.finished.best_score();
            let effort = (effort * weight / total) as Ticks;
            if !meter.running() || best <= ENOUGH_BITS.max(state.price()) || effort < LEAST_EFFORT / 3 {
                continue;
            }
            let Findings { programs, openings, visited } =
                meter.lend(effort, |meter| super::search(&state.task, searcher, 0, true, self.options, meter));
            self.visited += visited;
            // A single step is another job's find, and must not count as a second searcher agreeing with it.
            if let Some(opening) = &state.opening {
                for found in programs {
                    meter.spend(CELL_TICKS * cells);
                    // Nor must one that would do as well without the opening.
                    if residual(self.task, |input| found.program.run(input)) > 0.0 {
                        self.offer(opening.continued(found.program));
                    }
                }
            }
            for opening in openings {
                let opening = match &state.opening {
                    Some(earlier) => earlier.continued(opening),
                    None => opening,
                };
                if meter.spend(CELL_TICKS * cells) {
                    next.extend(State::after(opening, self.task).filter(|after| is_progress(state, after)));
                }
            }
        }
        next
    }

    fn offer(&mut self, program: Program) {
        if residual(self.task, |input| program.run(input)) > 0.0 {
            return;
        }
        let answers: Vec<_> = self.task.test_inputs().iter().map(|input| program.run(input)).collect();
        self.finished.offer(program.bits(), answers, || program);
    }
}

/// A step has to save bits without finishing.
fn is_progress(before: &State, after: &State) -> bool {
    after.residual > 0.0 && after.price() + after.residual < before.price() + before.residual
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Grid;

    #[test]
    fn rules_finish_what_layers_began() {
        // The input is tiled, and then each cell sends a ray to the right, as far as the next.
        let pairs = [
            ("010 000", "014414 000000 014414 000000"),
            ("0000 0020 3000", "00000000 00244424 34443444 00000000 00244424 34443444"),
            ("00 05 00", "0000 0545 0000 0000 0545 0000"),
        ];
        let mut meter = Meter::new(400 * TICKS_PER_MILLISECOND, usize::MAX);
        let findings = search(&Task::drawn(&pairs, "0060 0000"), &Options::default(), &mut meter);
        let program = &findings.programs[0].program;
        assert!(program.to_string().contains("then, with that as the input"), "{program}");
        assert_eq!(program.run(&Grid::drawn("0060 0000")), [Grid::drawn("00644464 00000000 00644464 00000000")]);
    }
}
