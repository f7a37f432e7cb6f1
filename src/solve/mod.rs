//! One task: which jobs to run on it, running one, and ranking what they found.
//!
//! Nothing here reads a clock or knows of other tasks, so the result of a job follows from its task and its meter.

mod candidate;
mod evidence;
mod plan;
mod rank;
mod steps;
mod views;

use crate::grid::Task;
use crate::primitives::Named;
use crate::program::{Program, Viewed, Viewpoint};
use crate::search::{Findings, Found, decompose, layers, rules};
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
    let findings = match &job.view {
        None => search(task, job.searcher, job.variant, options, meter),
        Some(view) => search_under(view, task, job, options, meter).unwrap_or_default(),
    };
    let candidates = findings.programs.into_iter().filter_map(|found| Candidate::verified(task, job, found));
    let mut candidates = candidates.collect();
    keep_best(&mut candidates);
    Outcome { candidates, visited: findings.visited }
}

fn search(task: &Task, searcher: Searcher, variant: u32, options: &Options, meter: &mut Meter) -> Findings {
    match searcher {
        Searcher::Decompose if options.paper => decompose::search(task, &options.parameters, variant, meter),
        // The quick variant comes first.
        Searcher::Decompose => decompose::search(task, &options.parameters.beyond_the_paper(), variant + 1, meter),
        Searcher::Layers => layers::search(task, meter),
        Searcher::Rules => rules::search(task, meter),
        Searcher::Steps => steps::search(task, options, meter),
    }
}

/// `None` for a view that does not apply, or that this version does not have, as a resumed journal may name.
fn search_under(view: &str, task: &Task, job: &Job, options: &Options, meter: &mut Meter) -> Option<Findings> {
    let (viewpoint, viewed) = Viewpoint::on(task, Named::find(view)?)?;
    let Findings { programs, visited } = search(&viewed, job.searcher, job.variant, options, meter);
    let wrapped = |found: Found| Found {
        program: Program::Viewed(Viewed { viewpoint, program: Box::new(found.program) }),
        ..found
    };
    Some(Findings { programs: programs.into_iter().map(wrapped).collect(), visited })
}
