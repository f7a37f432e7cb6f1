//! From all the programs of a task to ranked answers.

use super::Candidate;
use crate::grid::{BLACK, Grid, Task};

/// The candidates kept for a task between rounds.
const KEPT: usize = 12;

/// One answer to one test input.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub grid: Grid,
    /// The estimated chance that it is right.
    pub confidence: f32,
    /// The index of the best candidate that gives it.
    pub candidate: usize,
}

/// Sorts candidates, the best first, and drops those that cannot change the ranking. The order in which they were
/// found makes no difference.
pub(crate) fn keep_best(candidates: &mut Vec<Candidate>) {
    candidates
        .sort_by(|a, b| a.bits().total_cmp(&b.bits()).then_with(|| (&a.job, &a.printed).cmp(&(&b.job, &b.printed))));
    let mut kept: Vec<Candidate> = Vec::new();
    for candidate in candidates.drain(..) {
        let repeats =
            |other: &Candidate| other.job.searcher == candidate.job.searcher && other.outputs == candidate.outputs;
        if kept.len() < KEPT && !kept.iter().any(repeats) {
            kept.push(candidate);
        }
    }
    *candidates = kept;
}

/// For each test input, different answers, the best first. `candidates` have been through [`keep_best`].
pub(crate) fn rank(task: &Task, candidates: &[Candidate]) -> Vec<Vec<Answer>> {
    let answers_to = |test: usize| {
        let mut answers: Vec<Answer> = Vec::new();
        for (index, candidate) in candidates.iter().enumerate() {
            for grid in &candidate.outputs[test] {
                if answers.iter().all(|answer| answer.grid != *grid) {
                    let confidence = if candidate.fits() && answers.is_empty() { 0.8 } else { 0.05 };
                    answers.push(Answer { grid: grid.clone(), confidence, candidate: index });
                }
            }
        }
        answers
    };
    (0..task.test_inputs().len()).map(answers_to).collect()
}

/// Two different attempts for each test input, whatever was found.
pub(crate) fn attempts(task: &Task, candidates: &[Candidate]) -> Vec<[Grid; 2]> {
    let pick = |(answers, input): (Vec<Answer>, &Grid)| {
        let fallbacks = [input.clone(), Grid::filled(input.size(), BLACK), Grid::filled(input.size(), 1)];
        let mut grids = answers.into_iter().map(|answer| answer.grid).chain(fallbacks);
        let first = grids.next().expect("there are fallbacks");
        let second = grids.find(|grid| *grid != first).expect("the fallbacks differ");
        [first, second]
    };
    rank(task, candidates).into_iter().zip(task.test_inputs()).map(pick).collect()
}

/// How much a task deserves more time, from 0 (settled: give it none while others wait) to 1.
pub(crate) fn urgency(_task: &Task, candidates: &[Candidate]) -> f32 {
    if candidates.first().is_some_and(Candidate::fits) { 0.0 } else { 1.0 }
}
