//! What each job of a task has found so far, and from that what more time for it promises.

use rustc_hash::FxHashMap;

use crate::run::journal::{End, Ending};
use crate::solve::Job;

/// A job whose last run saved this share of its bits is still gaining.
const GAIN: f64 = 0.05;
const GAINING: f64 = 1.3;
const STALLED: f64 = 0.8;
/// The bounds on how much a view's promise differs from its plan.
const LEAST_FOR_A_VIEW: f64 = 0.4;
const MOST_FOR_A_VIEW: f64 = 8.0;

/// For each job, the rounds that it completed, in order, each with the bits of its best program.
#[derive(Default)]
pub(super) struct Gains(FxHashMap<Job, Vec<(u32, f64)>>);

impl Gains {
    pub fn record(&mut self, end: &End) {
        if let Some(bits) = end.bits.filter(|&bits| bits > 0.0 && end.stop != Ending::Interrupted) {
            self.0.entry(end.job.clone()).or_default().push((end.round, bits.into()));
        }
    }

    /// The factor on a job's weight in `round`. It follows from earlier rounds alone, so it is the same on any number
    /// of threads and after resuming.
    pub fn promise(&self, job: &Job, round: u32) -> f64 {
        let latest_first = |job: &Job| {
            let runs = self.0.get(job).into_iter().flatten().rev();
            runs.filter(|run| run.0 < round).map(|run| run.1).take(2).collect::<Vec<f64>>()
        };
        let own = latest_first(job);
        let trend = match own[..] {
            [last, before] if last < (1.0 - GAIN) * before => GAINING,
            [_, _] => STALLED,
            _ => 1.0,
        };
        // A view has had far less time than the plain search, so to come level with it is a good sign.
        let plain = latest_first(&Job::of(job.searcher(), None));
        match (job.view(), own.first(), plain.first()) {
            (Some(_), Some(own), Some(plain)) => {
                trend * (1.2 * plain / own).powi(3).clamp(LEAST_FOR_A_VIEW, MOST_FOR_A_VIEW)
            }
            _ => trend,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::Searcher;

    fn job(view: Option<&str>) -> Job {
        Job::of(Searcher::Rules, view)
    }

    #[test]
    fn a_job_that_gains_promises_more_but_only_in_later_rounds() {
        let gains = Gains([(job(None), vec![(1, 900.0), (2, 500.0), (3, 500.0)])].into_iter().collect());
        assert_eq!([2, 3, 4].map(|round| gains.promise(&job(None), round)), [1.0, GAINING, STALLED]);
    }

    #[test]
    fn a_view_is_measured_against_the_plain_search() {
        let found = [(None, 500.0), (Some("near"), 100.0), (Some("far"), 2000.0)];
        let gains = Gains(found.into_iter().map(|(view, bits)| (job(view), vec![(1, bits)])).collect());
        let promises = ["near", "far", "untried"].map(|view| gains.promise(&job(Some(view)), 2));
        assert_eq!(promises, [MOST_FOR_A_VIEW, LEAST_FOR_A_VIEW, 1.0]);
    }
}
