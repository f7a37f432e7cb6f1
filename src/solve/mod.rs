//! One task: which jobs to run on it, running one, and ranking what they found.
//!
//! Nothing here reads a clock or knows of other tasks, so the result of a job follows from its task and its meter.

mod candidate;
mod plan;
mod rank;

use crate::grid::Task;
use crate::search::{decompose, layers, rules};
use crate::work::Meter;
pub(crate) use candidate::Candidate;
pub(crate) use plan::{Job, Options, Searcher, plan};
pub(crate) use rank::{Answer, attempts, keep_best, rank, urgency};

/// What one job found.
pub(crate) struct Outcome {
    pub candidates: Vec<Candidate>,
    /// Models, pieces or strokes visited.
    pub visited: u64,
}

/// Runs one job until it has nothing left to try or the meter stops it.
pub(crate) fn run_job(task: &Task, job: &Job, options: &Options, meter: &mut Meter) -> Outcome {
    let findings = match job.searcher {
        Searcher::Decompose => decompose::search(task, &options.parameters, job.variant, meter),
        Searcher::Layers => layers::search(task, meter),
        Searcher::Rules => rules::search(task, meter),
    };
    let candidates = findings.programs.into_iter().filter_map(|found| Candidate::verified(task, job, found));
    let mut candidates = candidates.collect();
    keep_best(&mut candidates);
    Outcome { candidates, visited: findings.visited }
}
