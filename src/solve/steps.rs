//! Searchers that finish each other's work.
//!
//! A program that saves bits without finishing is kept, and its results are the inputs of a further search, by any
//! searcher. The search is a beam over such steps. Each pass gives every search more work and keeps more states, so
//! the meter may stop it at any time.

use super::candidate::left_to_do;
use super::{Options, Searcher};
use crate::grid::{Demonstration, Grid, Task};
use crate::program::{Program, Then};
use crate::search::Findings;
use crate::value::bits::Bits;
use crate::work::{Meter, TICKS_PER_MILLISECOND, Ticks};

const FIRST_EFFORT: Ticks = 15 * TICKS_PER_MILLISECOND;
const EFFORT_GROWTH: Ticks = 3;
const MOST_STEPS: usize = 4;
/// Finished programs returned.
const KEPT: usize = 4;
/// A finished program this cheap ends the search.
const ENOUGH_BITS: Bits = 60.0;
/// About what running a program on one cell costs.
const CELL_TICKS: Ticks = 200;

/// The steps so far, and the task that they leave.
#[derive(Clone)]
struct State {
    program: Option<Program>,
    task: Task,
    residual: Bits,
}

impl State {
    fn bits(&self) -> Bits {
        self.program.as_ref().map_or(0.0, Program::bits) + self.residual
    }

    /// `None` if `step` is undefined on some input.
    fn after(&self, step: Program) -> Option<State> {
        let run = |input: &Grid| step.run(input).into_iter().next();
        let pair = |pair: &Demonstration| Some(Demonstration { input: run(&pair.input)?, output: pair.output.clone() });
        let demonstrations = self.task.demonstrations().iter().map(pair).collect::<Option<_>>()?;
        let task = Task::new(demonstrations, self.task.test_inputs().iter().map(run).collect::<Option<_>>()?).ok()?;
        let program = match self.program.clone() {
            Some(first) => Program::Then(Then { first: Box::new(first), second: Box::new(step) }),
            None => step,
        };
        Some(State { program: Some(program), residual: left_to_do(&task), task })
    }
}

pub(super) fn search(task: &Task, options: &Options, meter: &mut Meter) -> Findings {
    let start = State { program: None, task: task.clone(), residual: left_to_do(task) };
    let mut search = Search { options, finished: Vec::new(), nearest: None, visited: 0 };
    let mut effort = FIRST_EFFORT;
    for width in 2.. {
        let mut beam = vec![start.clone()];
        for _ in 0..MOST_STEPS {
            let mut next: Vec<State> = beam.iter().flat_map(|state| search.expand(state, effort, meter)).collect();
            keep_distinct(&mut next, width, |a, b| a.task == b.task);
            beam = next;
        }
        if !meter.running() || search.finished.first().is_some_and(|best| best.bits() <= ENOUGH_BITS) {
            break;
        }
        let Some(more) = effort.checked_mul(EFFORT_GROWTH) else { break };
        effort = more;
    }
    let programs = search.finished.into_iter().chain(search.nearest).filter_map(|state| state.program);
    // A single step is another job's find, and must not count as a second searcher agreeing with it.
    let programs = programs.filter(|program| matches!(program, Program::Then(_)));
    Findings { programs: programs.map(Into::into).collect(), visited: search.visited }
}

struct Search<'a> {
    options: &'a Options,
    finished: Vec<State>,
    nearest: Option<State>,
    visited: u64,
}

impl Search<'_> {
    /// The unfinished states one step further that are shorter than `state`.
    fn expand(&mut self, state: &State, effort: Ticks, meter: &mut Meter) -> Vec<State> {
        let cells: usize = state.task.inputs().map(|input| input.cells().len()).sum();
        let mut next = Vec::new();
        for &searcher in &self.options.searchers {
            // Models of a whole output seldom come near without being right, so they are sought as last steps only.
            let is_pointless = searcher == Searcher::Decompose && state.program.is_none();
            if is_pointless
                || !meter.running()
                || self.finished.first().is_some_and(|best| best.bits() < state.bits() - state.residual)
            {
                continue;
            }
            let findings = meter.lend(effort, |meter| super::search(&state.task, searcher, 0, self.options, meter));
            self.visited += findings.visited;
            meter.spend(CELL_TICKS * (cells * findings.programs.len()) as Ticks);
            next.extend(findings.programs.into_iter().filter_map(|found| state.after(found.program)));
        }
        self.finished.extend(next.extract_if(.., |next| next.residual == 0.0));
        keep_distinct(&mut self.finished, KEPT, |a, b| a.task.test_inputs() == b.task.test_inputs());
        next.retain(|next| next.bits() < state.bits());
        let nearest = next.iter().chain(&self.nearest).min_by(|a, b| a.bits().total_cmp(&b.bits()));
        self.nearest = nearest.cloned();
        next
    }
}

/// Keeps the `count` shortest states, of which no two are `alike`.
fn keep_distinct(states: &mut Vec<State>, count: usize, alike: impl Fn(&State, &State) -> bool) {
    states.sort_by_cached_key(|state| state.bits().to_bits());
    let mut kept: Vec<State> = Vec::new();
    for state in states.drain(..) {
        if kept.len() < count && !kept.iter().any(|better| alike(better, &state)) {
            kept.push(state);
        }
    }
    *states = kept;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primitives::Named;
    use crate::program::machine::Sampling;
    use crate::program::{Expression, Path, TaskModel};
    use crate::value::Value;

    fn turning(symmetry: &str) -> Program {
        let arguments = vec![Expression::Variable(Path::ROOT), Expression::Constant(Value::written(symmetry))];
        let output = Expression::Call { function: Named::find("applySym").unwrap(), layers: 0, arguments }.into();
        Program::Models(TaskModel { output, ..TaskModel::initial(Sampling { n_p: 1, k_p: 1, n_g: 1, k_g: 1 }) })
    }

    #[test]
    fn a_second_step_finishes_what_the_first_left() {
        let task = Task::drawn(&[("12 34", "43 21")], "56 78");
        let start = State { program: None, residual: left_to_do(&task), task };
        let half = start.after(turning("flipWidth")).unwrap();
        assert!(half.residual > 0.0);
        let done = half.after(turning("flipHeight")).unwrap();
        assert_eq!(done.residual, 0.0);
        assert_eq!(done.program.unwrap().run(&Grid::drawn("56 78")), [Grid::drawn("87 65")]);
    }
}
