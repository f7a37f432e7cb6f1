//! Scoring a submission against solutions.

use anyhow::{Result, ensure};
use serde::Serialize;

use super::statistics::interval_95;
use super::{Imperfect, Solutions, Submission};
use crate::grid::Grid;

/// How a submission fares. Percentages are rounded to two decimals.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// The mean over tasks of the share of test outputs that one of the two attempts gets exactly, in percent.
    pub score: f64,
    /// The same for the first attempt alone.
    pub first_attempt: f64,
    pub tasks: usize,
    /// The tasks with every test output right.
    pub tasks_solved: usize,
    pub outputs: usize,
    pub outputs_solved: usize,
    /// The ends of a 95% interval for `score` on other tasks of the same kind.
    pub interval_95: [f64; 2],
}

/// Scores a submission. It is an error if its ids, or its numbers of entries, are not those of the solutions.
pub fn score(submission: &Submission, solutions: &Solutions) -> Result<Score> {
    submission.check(&solutions.iter().map(|(id, grids)| (id.as_str(), grids.len())).collect())?;
    tally(solutions, |id, test, attempt| Some(&submission.get(id)?[test][attempt]))
}

/// Scores whatever a submission has for the tasks of the solutions. Bad and missing attempts are wrong.
pub(crate) fn score_leniently(submission: &Imperfect, solutions: &Solutions) -> Result<Score> {
    tally(solutions, |id, test, attempt| submission.tasks.get(id)?.get(test)?[attempt].as_ref())
}

/// `answer` gives the grid for an id, a test input and an attempt.
pub(crate) fn tally<'a>(
    solutions: &Solutions,
    answer: impl Fn(&str, usize, usize) -> Option<&'a Grid>,
) -> Result<Score> {
    ensure!(!solutions.is_empty(), "there is no task to score");
    let mut total = Score { tasks: solutions.len(), ..Score::default() };
    for (id, expected) in solutions {
        ensure!(!expected.is_empty(), "task {id:?} has no test output");
        // The stand-in for a solution that is too large is not full, and stays a miss even if copied into an attempt.
        let answerable = || expected.iter().enumerate().filter(|(_, grid)| grid.is_full());
        let right = |tries: usize| {
            answerable()
                .filter(|&(test, grid)| (0..tries).any(|attempt| answer(id, test, attempt) == Some(grid)))
                .count()
        };
        total.score += right(2) as f64 / expected.len() as f64;
        total.first_attempt += right(1) as f64 / expected.len() as f64;
        total.tasks_solved += usize::from(right(2) == expected.len());
        total.outputs += expected.len();
        total.outputs_solved += right(2);
    }
    // Formatting rounds the exact value, as Python's `round` does; multiplying by 100 first would differ on ties.
    let percent = |sum: f64| format!("{:.2}", 100.0 * sum / total.tasks as f64).parse();
    let count = total.tasks as f64;
    let [low, high] = interval_95(total.score / count, total.tasks).map(|end| percent(end * count));
    let interval_95 = [low?, high?];
    Ok(Score { score: percent(total.score)?, first_attempt: percent(total.first_attempt)?, interval_95, ..total })
}
