//! How a round's work on one task is divided into jobs.

use std::cmp::Reverse;

use super::{Job, Mechanism, Options, Searcher, crowding, sketching, views};
use crate::grid::Task;
use crate::tuning::tunable;

/// The jobs of a round that has about `milliseconds` of one core for this task, each with its weight in that time.
///
/// `lanes` is the number of cores that the task could keep busy; above 1, jobs are added to fill them.
pub(crate) fn plan(task: &Task, options: &Options, milliseconds: u64, lanes: usize) -> Vec<(Job, f32)> {
    let weight = |searcher: Searcher| weight(searcher, task.keeps_size()) * by_length(searcher, milliseconds);
    if let Some(sketch) = options.sketch() {
        return vec![(Job::of(sketching::searcher_of(sketch), None), 1.0)];
    }
    if options.paper {
        return (0..lanes.max(1) as u32).map(|set| (decomposing(set), 1.0)).collect();
    }
    let mut searchers = options.searchers.clone();
    // `rules` works in whole visits, so it goes first. `layers` can use whatever time is left.
    searchers.sort_by_key(|&searcher| Reverse(searcher));
    // Of the three, only `decompose` can be too short of time to be worth starting.
    let always = searchers.iter().filter(|&&searcher| searcher != Searcher::Decompose).count().max(1);
    let decomposes = searchers.contains(&Searcher::Decompose);
    let mut jobs: Vec<(Job, f32)> = searchers.iter().map(|&it| (Job::of(it, None), weight(it))).collect();
    jobs.extend(decomposes.then(|| (decomposing(1), weight(Searcher::Decompose) / 2.0)));
    let for_views = match () {
        _ if !options.uses(Mechanism::Views) => 0.0,
        _ if milliseconds < *SHORTEST_ROUND_WITH_VIEWS => 0.0,
        _ => *VIEW_PART,
    };
    let mut jobs = divided(jobs, milliseconds as f32 * (1.0 - for_views), always);
    if for_views > 0.0 {
        let mut viewed = Vec::new();
        for (view, promise) in views::promising(&crowding::in_sight(task), milliseconds >= *SHORTEST_ROUND_WITH_PAIRS) {
            let job = |searcher: Searcher| Job::of(searcher, Some(&view));
            viewed.extend(searchers.iter().map(|&searcher| (job(searcher), weight(searcher) * promise)));
        }
        jobs.extend(divided(viewed, milliseconds as f32 * for_views, 0));
    }
    let share = *SPARE_WEIGHT * jobs.iter().map(|(_, share)| *share).fold(0.0, f32::max);
    jobs.extend((1..lanes as u32).filter_map(|lane| Some((for_a_spare_core(options, lane - 1)?, share))));
    jobs
}

fn decomposing(parameter_set: u32) -> Job {
    Job::Decompose { view: None, parameter_set }
}

fn for_a_spare_core(options: &Options, lane: u32) -> Option<Job> {
    // Without notes there is no agenda to share.
    if options.searchers.contains(&Searcher::Rules) && options.uses(Mechanism::Carry) {
        return Some(Job::Spare { lane });
    }
    options.searchers.contains(&Searcher::Decompose).then(|| decomposing(2 + lane))
}

tunable! {
    /// The share of a job for a spare core, against the largest of the usual ones.
    const SPARE_WEIGHT: f32 = 0.5;
    /// The part of a round that goes to views.
    const VIEW_PART: f32 = 0.17;
    /// Ranking the views takes a millisecond or two, and a shorter round would drop them all.
    const SHORTEST_ROUND_WITH_VIEWS: u64 = 120;
    const SHORTEST_ROUND_WITH_PAIRS: u64 = 2500;
}

/// The milliseconds below which a job finds next to nothing.
fn shortest(job: &Job) -> f32 {
    tunable! { const SHORTEST_RULES: f32 = 40.0; }
    match job {
        Job::Decompose { parameter_set: 0, .. } => 40.0,
        Job::Decompose { .. } => 200.0,
        // Its first visit is of little use unless it ends.
        _ if job.searcher() == Searcher::Rules => *SHORTEST_RULES,
        _ => 12.0,
    }
}

/// After how many study tasks each searcher was first to solve, once the quick wins were had.
fn weight(searcher: Searcher, keeps_size: bool) -> f32 {
    tunable! {
        const RULES: f32 = 1.5;
        const RULES_FOR_ANOTHER_SIZE: f32 = 1.3;
    }
    let [same_size, other_size] = match searcher {
        Searcher::Rules | Searcher::Steps => [*RULES, *RULES_FOR_ANOTHER_SIZE],
        Searcher::Layers => [0.55, 1.0],
        Searcher::Decompose => [0.2, 0.4],
    };
    if keeps_size { same_size } else { other_size }
}

/// How a searcher's weight changes with the length of the round.
fn by_length(searcher: Searcher, milliseconds: u64) -> f32 {
    match searcher {
        // Its first visit is of no use until it ends, and on large grids that takes most of a short round.
        Searcher::Rules if milliseconds < *SHORTEST_ROUND_WITH_VIEWS => 1.3,
        // What these can solve, they mostly solve soon.
        Searcher::Decompose | Searcher::Layers if milliseconds >= *SHORTEST_ROUND_WITH_PAIRS => 0.5,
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
    fn a_short_round_has_the_quick_jobs_and_a_long_one_adds_views() {
        let searchers: Vec<Searcher> = planned(&Options::default(), 20).iter().map(Job::searcher).collect();
        assert_eq!(searchers, [Searcher::Rules, Searcher::Layers]);
        let jobs = planned(&Options::default(), 5000);
        assert!(jobs.iter().any(|job| job.view().is_some()));
    }

    #[test]
    fn spare_cores_share_the_agenda_or_else_get_other_parameters() {
        let task = Task::drawn(&[("8818 8888", "8888 8818")], "8188 8888");
        let added = |searchers: &[Searcher]| {
            let jobs = plan(&task, &Options { searchers: searchers.into(), ..Options::default() }, 5000, 3);
            [2, 1].map(|back| jobs[jobs.len() - back].0.clone())
        };
        assert_eq!(added(&Searcher::ALL), [0, 1].map(|lane| Job::Spare { lane }));
        assert_eq!(added(&[Searcher::Decompose]), [2, 3].map(decomposing));
    }

    #[test]
    fn the_papers_system_has_one_job() {
        let jobs = planned(&Options { paper: true, ..Options::default() }, 5000);
        assert_eq!(jobs, [decomposing(0)]);
    }
}
