//! Scoring a submission against solutions.

use anyhow::{Context, Result};
use serde::Serialize;

use super::{Solutions, Submission};

#[derive(Serialize)]
pub struct Score {
    pub score: f64,
    pub first_attempt: f64,
    pub tasks: usize,
    pub tasks_solved: usize,
    pub outputs: usize,
    pub outputs_solved: usize,
}

pub fn score(submission: &Submission, solutions: &Solutions) -> Result<Score> {
    let tasks = submission.0.len();
    let mut score = Score { score: 0.0, first_attempt: 0.0, tasks, tasks_solved: 0, outputs: 0, outputs_solved: 0 };
    for (id, entries) in &submission.0 {
        let expected = solutions.get(id).with_context(|| format!("no solution for {id:?}"))?;
        let pairs = || entries.iter().zip(expected);
        let first = pairs().filter(|(entry, grid)| entry.attempt_1 == **grid).count();
        let either = pairs().filter(|(entry, grid)| entry.attempt_1 == **grid || entry.attempt_2 == **grid).count();
        score.score += 100.0 * either as f64 / (expected.len() * tasks) as f64;
        score.first_attempt += 100.0 * first as f64 / (expected.len() * tasks) as f64;
        score.tasks_solved += usize::from(either == expected.len());
        score.outputs += expected.len();
        score.outputs_solved += either;
    }
    Ok(score)
}
