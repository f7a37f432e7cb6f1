//! Searchers that finish each other's work.
//!
//! `layers` and `rules` hand in openings: programs that get a part of the way. The task that an opening leaves is
//! searched in turn, with the original input still in reach, for a few steps. The beam widens with the work at hand.

mod preparing;

use rustc_hash::FxHashMap;

use super::candidate::{left_to_do, residual};
use super::{Mechanism, Options, Searcher};
use crate::grid::Task;
use crate::program::{Continued, Program};
use crate::search::{Findings, SHORT_FIT_BITS, Shortlist, hash_of, layers, rules};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{Meter, TICKS_PER_MILLISECOND, Ticks};

tunable! {
    /// For the first step and for each later one, the share that it takes of the work that is left.
    const FIRST_SHARE: f64 = 0.3;
}
const LATER_SHARES: [f64; 3] = [0.65, 0.7, 1.0];
tunable! {
    /// The share for finding preparations, and the most work that is of use for that.
    const PREPARING_SHARE: f64 = 0.1;
    const MOST_PREPARING: f64 = 4000.0 * TICKS_PER_MILLISECOND as f64;
    /// A search with less work than this finds next to nothing.
    const LEAST_EFFORT: Ticks = 12 * TICKS_PER_MILLISECOND;
}
/// Without a limit, the search is planned as for an hour.
const MOST_EFFORT: Ticks = 3_600_000 * TICKS_PER_MILLISECOND;
tunable! {
    /// Finished programs returned.
    const KEPT: usize = 4;
    /// What the price of an opening counts for against the cells that it saves. The rest can mend cells but not junk.
    const PRICE_WEIGHT: Bits = 3.0;
}
/// About what running a program on one cell costs.
const CELL_TICKS: Ticks = 200;

/// For each task that an opening has left, by its hash, how far `rules` got there.
#[derive(Default)]
pub(super) struct Notes(FxHashMap<u64, rules::Notes>);

impl Notes {
    pub fn bytes(&self) -> usize {
        self.0.len() * rules::Notes::BYTES
    }
}

/// Outlooks compare only among openings of one sort.
#[derive(Clone, Copy)]
enum Sort {
    Stack,
    Rules,
    Preparation,
}

/// An opening, and the task that it leaves.
struct State {
    /// None at the start.
    opening: Option<Program>,
    task: Task,
    residual: Bits,
    sort: Sort,
}

impl State {
    fn after(opening: Program, whole: &Task) -> Option<State> {
        let task = opening.rest_of(whole)?;
        let sort = if matches!(opening, Program::Rules(_)) { Sort::Rules } else { Sort::Stack };
        Some(State { opening: Some(opening), residual: left_to_do(&task), task, sort })
    }

    fn price(&self) -> Bits {
        self.opening.as_ref().map_or(0.0, |opening| Continued::BITS + opening.bits())
    }

    fn outlook(&self) -> Bits {
        // Preparations keep the order that they came in.
        if let Sort::Preparation = self.sort { Bits::MAX } else { *PRICE_WEIGHT * self.price() + self.residual }
    }

    /// The searchers that go on from here, each with its weight.
    fn searchers(&self) -> &'static [(Searcher, f64)] {
        match (&self.opening, self.sort) {
            (None, _) => &[(Searcher::Layers, 1.0), (Searcher::Rules, 0.8)],
            // `rules` tries second passes of its own.
            (_, Sort::Rules) => &[(Searcher::Layers, 1.0), (Searcher::Rules, 0.7)],
            _ => &[(Searcher::Rules, 1.0), (Searcher::Layers, 0.6)],
        }
    }
}

/// Begins with the openings that other jobs have `lent`, if there are any. A later `variant` takes later ones.
pub(super) fn search(
    task: &Task,
    options: &Options,
    variant: usize,
    lent: Vec<Program>,
    notes: &mut Notes,
    meter: &mut Meter,
) -> Findings {
    let mut search = Search { task, options, notes, finished: Shortlist::new(*KEPT), visited: 0 };
    let effort = |share: f64, meter: &Meter| share * meter.ahead().min(MOST_EFFORT) as f64;
    // Width and depth grow alike.
    let width = |effort: f64| ((effort / *LEAST_EFFORT as f64).sqrt() as usize).max(1);
    let start = State { opening: None, task: task.clone(), residual: left_to_do(task), sort: Sort::Stack };
    let mut beam = match lent.is_empty() {
        true => search.expand(&start, effort(*FIRST_SHARE, meter), meter),
        false => search.after(&start, lent, meter),
    };
    if options.uses(Mechanism::Prepare) {
        let (work, most) = (effort(*PREPARING_SHARE, meter).min(*MOST_PREPARING), width(effort(1.0, meter)));
        let steps = meter.lend(work as Ticks, |meter| preparing::best(task, most * (1 + variant), meter));
        let states = steps.into_iter().filter_map(|step| State::after(step, task));
        beam.extend(states.map(|state| State { sort: Sort::Preparation, ..state }));
    }
    beam = in_turns(beam);
    beam.drain(..beam.len().min(variant * width(effort(LATER_SHARES[0], meter)) / 2));
    for share in LATER_SHARES {
        let effort = effort(share, meter);
        beam.truncate(width(effort));
        // Later states have less work, and leave what they do not use to the next step.
        let weight = |rank: usize| 1.0 / (2 + rank) as f64;
        let total: f64 = (0..beam.len()).map(weight).sum();
        let mut next = Vec::new();
        for (rank, state) in beam.iter().enumerate() {
            next.extend(search.expand(state, effort * weight(rank) / total, meter));
        }
        beam = in_turns(next);
    }
    if search.finished.best_score() > *SHORT_FIT_BITS {
        meter.run_out();
    }
    let programs = search.finished.into_items().map(Into::into).collect();
    Findings { programs, openings: Vec::new(), visited: search.visited }
}

/// The different states, the most promising first. The sorts take turns.
fn in_turns(mut states: Vec<State>) -> Vec<State> {
    states.sort_by(|a, b| a.outlook().total_cmp(&b.outlook()));
    // For each sort, its next turn and the turns between two of its states.
    let mut turns = [(0, 2), (1, 3), (3, 4)];
    let mut ordered: Vec<(usize, State)> = Vec::new();
    for state in states {
        let (turn, wait) = &mut turns[state.sort as usize];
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
    notes: &'a mut Notes,
    /// Each with other answers.
    finished: Shortlist<Program>,
    visited: u64,
}

impl Search<'_> {
    /// Keeps the programs that finish `state`, and returns the states one step further.
    fn expand(&mut self, state: &State, effort: f64, meter: &mut Meter) -> Vec<State> {
        let searchers = state.searchers();
        let total: f64 = searchers.iter().map(|(_, weight)| weight).sum();
        let mut next = Vec::new();
        for &(searcher, weight) in searchers {
            let best = self.finished.best_score();
            let effort = (effort * weight / total) as Ticks;
            if !meter.running() || best <= SHORT_FIT_BITS.max(state.price()) || effort < *LEAST_EFFORT / 3 {
                continue;
            }
            let Findings { programs, openings, visited } = meter.lend(effort, |meter| match searcher {
                Searcher::Rules => {
                    let notes = self.notes.0.entry(hash_of(&state.task)).or_default();
                    rules::go_on(&state.task, self.options.manner_of_rules(), notes, meter)
                }
                _ => layers::search(&state.task, true, meter),
            });
            self.visited += visited;
            // A single step is another job's find, and must not count as a second searcher agreeing with it.
            if let Some(opening) = &state.opening {
                for found in programs {
                    meter.spend(running_ticks(&state.task));
                    // Nor must one that would do as well without the opening.
                    if residual(self.task, |input| found.program.run(input)) > 0.0 {
                        self.offer(opening.continued(found.program));
                    }
                }
            }
            next.extend(self.after(state, openings, meter));
        }
        next
    }

    /// The states that `openings` lead to from `state`, if they are any nearer.
    fn after(&self, state: &State, openings: Vec<Program>, meter: &mut Meter) -> Vec<State> {
        let whole = |opening: Program| match &state.opening {
            Some(earlier) => earlier.continued(opening),
            None => opening,
        };
        let affordable = openings.into_iter().take_while(|_| meter.spend(running_ticks(&state.task)));
        let states = affordable.filter_map(|opening| State::after(whole(opening), self.task));
        states.filter(|after| is_progress(state, after)).collect()
    }

    fn offer(&mut self, program: Program) {
        if residual(self.task, |input| program.run(input)) > 0.0 {
            return;
        }
        let answers: Vec<_> = self.task.test_inputs().iter().map(|input| program.run(input)).collect();
        self.finished.offer(program.bits(), answers, || program);
    }
}

fn running_ticks(task: &Task) -> Ticks {
    CELL_TICKS * task.inputs().map(|input| input.cells().len() as Ticks).sum::<Ticks>()
}

/// A step has to save bits without finishing.
fn is_progress(before: &State, after: &State) -> bool {
    after.residual > 0.0 && after.price() + after.residual < before.price() + before.residual
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Grid;
    use crate::lab::dream::Dream;
    use crate::lab::written;

    #[test]
    fn three_steps_that_each_need_the_one_before() {
        let program = written(
            "stack on black, the size of figure\n applySym(figure, transpose)\nthen, with that as the input:\n\
             for each blob where area > 1: paint box in grey on the background\n\
             then for each figure where area > 5: paint halo in red",
        );
        let inputs = [
            "00000000000 01110000000 01000000000 00000000000 00000000300 00000000000 00440000000 00040000000 00000000000",
            "00000000000 00000006000 00000006000 00000066000 00000000000 07000000000 00000000880 00000000800 00000000000",
            "00000000000 03300000000 03000000100 00000000000 00000000000 00000900000 00000999900 00000000000 00000000000",
            "00000000000 00000000110 00400000010 00000000000 00000000000 06660000000 00060000000 00060000700 00000000000",
        ];
        let Dream { task, solution, .. } = Dream::of(program, inputs.map(Grid::drawn).into(), 3).unwrap();
        let mut meter = Meter::new(6000 * TICKS_PER_MILLISECOND, usize::MAX);
        let findings = search(&task, &Options::default(), 0, Vec::new(), &mut Notes::default(), &mut meter);
        assert!(findings.programs.iter().take(2).any(|found| found.program.run(&task.test_inputs()[0]) == solution));
    }

    #[test]
    fn rules_finish_what_layers_began() {
        // The input is tiled, and then each cell sends a ray to the right, as far as the next.
        let pairs = [
            ("010 000", "014414 000000 014414 000000"),
            ("0000 0020 3000", "00000000 00244424 34443444 00000000 00244424 34443444"),
            ("00 05 00", "0000 0545 0000 0000 0545 0000"),
        ];
        let mut meter = Meter::new(400 * TICKS_PER_MILLISECOND, usize::MAX);
        let findings = search(
            &Task::drawn(&pairs, "0060 0000"),
            &Options::default(),
            0,
            Vec::new(),
            &mut Notes::default(),
            &mut meter,
        );
        let program = &findings.programs[0].program;
        assert!(program.to_string().contains("then, with that as the input"), "{program}");
        assert_eq!(program.run(&Grid::drawn("0060 0000")), [Grid::drawn("00644464 00000000 00644464 00000000")]);
    }
}
