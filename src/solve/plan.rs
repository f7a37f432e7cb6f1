//! How a round's work on one task is divided into jobs.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::{Mechanism, Options, Searcher, crowding, sketching, views};
use crate::grid::Task;
use crate::tuning::tunable;

/// One line of search on a task. Given more work, the same job searches further.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Job {
    pub searcher: Searcher,
    /// The name of the view that the task is seen through, if any. Views of views are joined by `+`.
    pub view: Option<String>,
    /// 0 is the usual search. Others are parameter sets of `decompose`, later openings for steps, and for `rules` a
    /// demonstration to hold out or a specialty.
    pub variant: u32,
}

/// The variants of `rules` from this one on each search one kind of item.
const FIRST_SPECIALIST: u32 = 1000;

impl Job {
    pub fn views(&self) -> impl Iterator<Item = &str> {
        self.view.iter().flat_map(|names| names.split('+'))
    }

    /// The index of the demonstration that the search does not see.
    pub fn held_out(&self) -> Option<usize> {
        (self.variant as usize)
            .checked_sub(1)
            .filter(|_| self.searcher == Searcher::Rules && self.variant < FIRST_SPECIALIST)
    }

    /// The rank of the one kind of item that a variant of `rules` searches.
    pub(super) fn specialty(&self) -> Option<usize> {
        self.variant.checked_sub(FIRST_SPECIALIST).map(|rank| rank as usize)
    }
}

/// The jobs of a round that has about `milliseconds` of one core for this task, each with its weight in that time.
///
/// `lanes` is the number of cores that the task could keep busy; above 1, variants are added to fill them.
pub(crate) fn plan(task: &Task, options: &Options, milliseconds: u64, lanes: usize) -> Vec<(Job, f32)> {
    let weight = |searcher: Searcher| weight(searcher, task.keeps_size()) * by_length(searcher, milliseconds);
    let plain = |searcher: Searcher, variant: u32| Job { searcher, view: None, variant };
    if let Some(sketch) = options.sketch() {
        return vec![(plain(sketching::searcher_of(sketch), 0), 1.0)];
    }
    if options.paper {
        return (0..lanes.max(1) as u32).map(|variant| (plain(Searcher::Decompose, variant), 1.0)).collect();
    }
    let mut searchers = options.searchers.clone();
    // `rules` works in whole stages, so it goes first. `layers` can use whatever time is left.
    searchers.sort_by_key(|&searcher| Reverse(searcher));
    // Of the three, only `decompose` can be too short of time to be worth starting.
    let always = searchers.iter().filter(|&&searcher| searcher != Searcher::Decompose).count().max(1);
    let decomposes = searchers.contains(&Searcher::Decompose);
    let learns_rules = searchers.contains(&Searcher::Rules);
    let takes_turns = learns_rules && searchers.contains(&Searcher::Layers);
    searchers.extend((options.uses(Mechanism::Steps) && takes_turns).then_some(Searcher::Steps));
    let mut jobs: Vec<(Job, f32)> = searchers.iter().map(|&searcher| (plain(searcher, 0), weight(searcher))).collect();
    jobs.extend(decomposes.then(|| (plain(Searcher::Decompose, 1), weight(Searcher::Decompose) / 2.0)));
    let count = task.demonstrations().len();
    if learns_rules && (2..FIRST_SPECIALIST as usize).contains(&count) && options.uses(Mechanism::HoldOut) {
        jobs.extend(
            (1..=count as u32).map(|variant| (plain(Searcher::Rules, variant), *HOLD_OUT_WEIGHT / count as f32)),
        );
    }
    let for_views = match () {
        _ if !options.uses(Mechanism::Views) => 0.0,
        _ if milliseconds < *SHORTEST_ROUND_WITH_VIEWS => 0.0,
        _ if milliseconds < *SHORTEST_ROUND_WITH_PAIRS => *VIEW_PART,
        _ => *LONG_VIEW_PART,
    };
    let mut jobs = divided(jobs, milliseconds as f32 * (1.0 - for_views), always);
    if for_views > 0.0 {
        let mut viewed = Vec::new();
        for (view, promise) in views::promising(&crowding::in_sight(task), milliseconds >= *SHORTEST_ROUND_WITH_PAIRS) {
            let job = |searcher: Searcher| Job { searcher, view: Some(view.clone()), variant: 0 };
            viewed.extend(searchers.iter().map(|&searcher| (job(searcher), weight(searcher) * promise)));
        }
        jobs.extend(divided(viewed, milliseconds as f32 * for_views, 0));
    }
    let largest = jobs.iter().map(|(_, share)| *share).fold(0.0, f32::max);
    jobs.extend(for_spare_cores(&searchers).take(lanes.saturating_sub(1)).map(|job| (job, *SPARE_WEIGHT * largest)));
    jobs
}

/// Searches that differ from the usual ones and from each other, by each of `searchers` in turn.
fn for_spare_cores(searchers: &[Searcher]) -> impl Iterator<Item = Job> {
    let mut firsts = vec![(Searcher::Rules, FIRST_SPECIALIST), (Searcher::Steps, 1), (Searcher::Decompose, 2)];
    firsts.retain(|(searcher, _)| searchers.contains(searcher));
    let count = firsts.len() as u32;
    let job = move |((searcher, first), lane)| Job { searcher, view: None, variant: first + lane / count };
    firsts.into_iter().cycle().zip(0..).map(job)
}

tunable! {
    /// The share of a job for a spare core, against the largest of the usual ones.
    const SPARE_WEIGHT: f32 = 0.5;
    /// The part of a round that goes to views. It is larger in long rounds, where the plain searches level off.
    const VIEW_PART: f32 = 0.2;
    const LONG_VIEW_PART: f32 = 0.27;
    /// The weight of all the searches with a demonstration held out.
    const HOLD_OUT_WEIGHT: f32 = 0.08;
    /// Ranking the views takes a millisecond or two, and a shorter round would drop them all.
    const SHORTEST_ROUND_WITH_VIEWS: u64 = 120;
    const SHORTEST_ROUND_WITH_PAIRS: u64 = 2500;
}

/// The milliseconds below which a job finds next to nothing.
fn shortest(job: &Job) -> f32 {
    match job.searcher {
        Searcher::Rules | Searcher::Layers => 12.0,
        Searcher::Steps => 80.0,
        Searcher::Decompose if job.variant == 0 => 40.0,
        Searcher::Decompose => 200.0,
    }
}

/// After how many study tasks each searcher was first to solve, once the quick wins were had.
fn weight(searcher: Searcher, keeps_size: bool) -> f32 {
    let [same_size, other_size] = match searcher {
        Searcher::Rules => [1.0, 0.8],
        Searcher::Layers => [0.55, 1.0],
        Searcher::Steps => [0.45, 0.65],
        Searcher::Decompose => [0.2, 0.4],
    };
    if keeps_size { same_size } else { other_size }
}

/// How a searcher's weight changes with the length of the round.
fn by_length(searcher: Searcher, milliseconds: u64) -> f32 {
    match searcher {
        // Its first stage is of no use until it ends, and on large grids that takes most of a short round.
        Searcher::Rules if milliseconds < *SHORTEST_ROUND_WITH_VIEWS => 2.0,
        // What it can solve, it mostly solves soon.
        Searcher::Decompose if milliseconds >= *SHORTEST_ROUND_WITH_PAIRS => 0.5,
        _ => 1.0,
    }
}

/// Divides `milliseconds` by weight. The lightest jobs, but none of the first `always`, are dropped until all the rest
/// have time enough.
fn divided(mut jobs: Vec<(Job, f32)>, milliseconds: f32, always: usize) -> Vec<(Job, f32)> {
    jobs[always..].sort_by(|a, b| b.1.total_cmp(&a.1));
    loop {
        // A round too short to count in milliseconds still needs weights.
        let each = milliseconds.max(1.0) / jobs.iter().map(|(_, weight)| weight).sum::<f32>();
        match jobs[always..].iter().rposition(|(job, weight)| each * weight < shortest(job)) {
            Some(sliver) => jobs.remove(always + sliver),
            None => return jobs.into_iter().map(|(job, weight)| (job, each * weight)).collect(),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn planned(options: &Options, milliseconds: u64) -> Vec<Job> {
        let task = Task::drawn(&[("8818 8888", "8888 8818")], "8188 8888");
        plan(&task, options, milliseconds, 1).into_iter().map(|(job, _)| job).collect()
    }

    #[test]
    fn a_short_round_has_the_quick_jobs_and_a_long_one_adds_views_and_steps() {
        let searchers: Vec<Searcher> = planned(&Options::default(), 20).iter().map(|job| job.searcher).collect();
        assert_eq!(searchers, [Searcher::Rules, Searcher::Layers]);
        let jobs = planned(&Options::default(), 5000);
        assert!(jobs.iter().any(|job| job.view.is_some()) && jobs.iter().any(|job| job.searcher == Searcher::Steps));
    }

    #[test]
    fn spare_cores_get_different_searches() {
        let task = Task::drawn(&[("8818 8888", "8888 8818")], "8188 8888");
        let jobs = plan(&task, &Options::default(), 5000, 5);
        let added: Vec<_> = jobs[jobs.len() - 4..].iter().map(|(job, _)| (job.searcher, job.variant)).collect();
        let [rules, steps, decompose] = [Searcher::Rules, Searcher::Steps, Searcher::Decompose];
        assert_eq!(added, [(rules, 1000), (steps, 1), (decompose, 2), (rules, 1001)]);
    }

    #[test]
    fn the_papers_system_has_one_job() {
        let jobs = planned(&Options { paper: true, ..Options::default() }, 5000);
        assert_eq!(jobs, [Job { searcher: Searcher::Decompose, view: None, variant: 0 }]);
    }
}
