//! The paper's searcher: it grows a model of the input and a model of the output, one transition at a time, in the
//! direction that shortens the description of the examples most.

mod finish;
mod index;
mod parameters;
mod proposals;
mod site;
mod state;
mod transitions;
mod tree;

use super::{Findings, Found, Step};
use crate::grid::Task;
use crate::program::{Form, Program, TaskModel};
use crate::value::Value;
use crate::value::bits::Bits;
use crate::work::Meter;
pub(crate) use parameters::Parameters;
use state::Workspace;
use tree::{Leaf, NodeId, Tree};

/// Programs handed to the ranker.
const KEPT: usize = 3;
/// After a solution, the search goes on for one rollout for each so many of its bits: a long one is likelier to be an
/// accident that hides a shorter one.
const BITS_PER_FURTHER_ROLLOUT: Bits = 4.0;

/// A model that is right on the demonstrations.
struct Solution {
    model: TaskModel,
    /// The end of the rollout that it came from.
    node: NodeId,
    attempts: usize,
    answers: Vec<Option<Value>>,
}

impl Solution {
    fn merit(&self) -> (bool, usize, u32) {
        (self.answers.contains(&None), self.attempts, self.model.bits().to_bits())
    }
}

pub(crate) fn search(task: &Task, parameters: &Parameters, variant: u32, meter: &mut Meter) -> Findings {
    let parameters = &parameters.variant(variant);
    let mut workspace = Workspace::new(task, parameters);
    let mut tree = Tree::new(TaskModel::initial(parameters.sampling()), parameters.k_c);
    let mut solutions: Vec<Solution> = Vec::new();
    let mut nearest: Option<Leaf> = None;
    let mut rollouts_since_solved = 0.0;
    while meter.running() && !tree.is_exhausted() {
        let leaf = tree.roll_out(&mut workspace, meter);
        if let Some(attempts) = leaf.attempts_needed {
            add_solutions(&mut solutions, &mut workspace, &leaf, attempts, meter);
        } else if nearest.as_ref().is_none_or(|nearest| leaf.length < nearest.length) {
            nearest = Some(leaf);
        }
        let best = solutions.first().filter(|best| best.attempts == 1 && !best.answers.contains(&None));
        rollouts_since_solved += Bits::from(best.is_some());
        if parameters.greedy
            || best.is_some_and(|best| rollouts_since_solved * BITS_PER_FURTHER_ROLLOUT > best.model.bits())
        {
            break;
        }
    }
    let nearest = nearest.filter(|_| solutions.is_empty()).map(|leaf| (leaf.model, leaf.node));
    let models = solutions.into_iter().map(|solution| (solution.model, solution.node)).chain(nearest);
    let programs = models.map(|(model, node)| found(model, tree.steps(node, &mut workspace), &mut workspace)).collect();
    Findings { programs, visited: tree.visited }
}

/// Keeps the best solution for each different set of answers.
fn add_solutions(
    solutions: &mut Vec<Solution>,
    workspace: &mut Workspace,
    leaf: &Leaf,
    attempts: usize,
    meter: &mut Meter,
) {
    let mut models = vec![leaf.model.clone()];
    models.extend(finish::rivals(workspace, &leaf.model, meter).unwrap_or_default());
    for model in models {
        let answers = workspace.answers(&model);
        let is_new = solutions.iter().all(|known| known.answers != answers);
        if workspace.parameters.pruning && (is_new || model == leaf.model) {
            let model = finish::prune(workspace, &model, attempts);
            solutions.push(Solution { answers: workspace.answers(&model), model, node: leaf.node, attempts });
        }
        solutions.push(Solution { model, node: leaf.node, attempts, answers });
        if !workspace.settle(meter) {
            break;
        }
    }
    solutions.sort_by_key(Solution::merit);
    let mut distinct: Vec<Solution> = Vec::new();
    for solution in solutions.drain(..) {
        if distinct.len() < KEPT && distinct.iter().all(|better| better.answers != solution.answers) {
            distinct.push(solution);
        }
    }
    *solutions = distinct;
}

fn found(model: TaskModel, mut steps: Vec<Step>, workspace: &mut Workspace) -> Found {
    let finished = workspace.plain_bits(&model).filter(|&bits| steps.last().is_some_and(|last| last.bits != bits));
    steps.extend(
        finished.map(|bits| Step { change: "prune: what the output does not need is left unknown".to_owned(), bits }),
    );
    Found { steps, ..Program::Models(model).into() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Grid;
    use crate::work::{Stop, TICKS_PER_MILLISECOND};

    /// Asserts that the best program answers the test rightly, and holds `expected`.
    #[track_caller]
    fn solves(demonstrations: &[(&str, &str)], (input, output): (&str, &str), expected: &str) {
        let task = Task::drawn(demonstrations, input);
        let mut meter = Meter::new(300 * TICKS_PER_MILLISECOND, usize::MAX);
        let program = &search(&task, &Parameters::default(), 0, &mut meter).programs[0].program;
        assert_eq!(program.run(&Grid::drawn(input)).first(), Some(&Grid::drawn(output)), "{program}");
        assert!(program.to_string().contains(expected), "{program}");
    }

    #[test]
    fn mirrors() {
        solves(&[("123 456", "321 654"), ("78 12", "87 21")], ("135", "531"), "applySym(input, flipWidth)");
    }

    #[test]
    fn unfolds_a_motif() {
        solves(&[("12 34", "1221 3443"), ("567 819", "567765 819918")], ("25 71", "2552 7117"), "MirrorWidth");
    }

    #[test]
    fn moves_each_object() {
        let first = ("000000 110000 100000 000220 000000", "110220 100000 000000 000000 000000");
        let second = ("000000 000000 004403 000003 500000", "504403 000003 000000 000000 000000");
        solves(&[first, second], ("00000 06600 00007", "06607 00000 00000"), "Objects");
    }

    #[test]
    fn merges_a_colour_map_over_examples() {
        solves(
            &[("1221 2112 1211", "5665 6556 5655"), ("3313 1331 3111", "7757 5775 7555")],
            ("32 23", "76 67"),
            "Recoloring",
        );
    }

    #[test]
    fn forgets_to_stay_within_its_allowance() {
        let task = Task::drawn(&[("1020 0300 4005", "92 17"), ("0600 7008 0090", "351")], "1234");
        let mut meter = Meter::new(600 * TICKS_PER_MILLISECOND, 24 << 20);
        search(&task, &Parameters::default(), 0, &mut meter);
        assert_ne!(meter.stop_reason(), Stop::Memory);
        assert!(meter.peak_bytes() > 0);
    }
}
