//! How a round's work on one task is divided into jobs.

use anyhow::anyhow;
use serde::{Deserialize, Serialize};

use super::views;
use crate::grid::Task;
use crate::search::decompose::Parameters;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Searcher {
    Decompose,
    Layers,
    Rules,
    /// Not a searcher of its own: the others, each going on from where one stopped.
    Steps,
}

impl Searcher {
    /// Those that `--only` chooses from.
    pub const ALL: [Searcher; 3] = [Searcher::Decompose, Searcher::Layers, Searcher::Rules];

    pub const WITH_STEPS: [Searcher; 4] = [Searcher::Decompose, Searcher::Layers, Searcher::Rules, Searcher::Steps];

    pub fn name(self) -> &'static str {
        ["decompose", "layers", "rules", "steps"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Options {
    pub searchers: Vec<Searcher>,
    /// The paper's system alone: its search, its primitives, no views.
    pub paper: bool,
    pub parameters: Parameters,
    pub views: bool,
    pub steps: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            searchers: Searcher::ALL.to_vec(),
            paper: false,
            parameters: Parameters::default(),
            views: true,
            steps: true,
        }
    }
}

impl Options {
    /// Sets one parameter, as in `--set NAME=VALUE`.
    pub fn set(&mut self, name: &str, value: &str) -> anyhow::Result<()> {
        let switch = match name {
            "views" => &mut self.views,
            "steps" => &mut self.steps,
            _ => return self.parameters.set(name, value),
        };
        *switch = value.parse().map_err(|_| anyhow!("{name} is true or false, not {value:?}"))?;
        Ok(())
    }
}

/// One line of search on a task. Given more work, the same job searches further.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Job {
    pub searcher: Searcher,
    /// The name of the view that the task is seen through, if any.
    pub view: Option<String>,
    /// Which first transition or parameter set. 0 is the usual one.
    pub variant: u32,
}

/// The jobs of a round that has about `milliseconds` of one core for this task, each with its weight in that time.
///
/// `lanes` is the number of cores that the task could keep busy; above 1, variants are added to fill them.
pub(crate) fn plan(task: &Task, options: &Options, milliseconds: u64, lanes: usize) -> Vec<(Job, f32)> {
    let plain = |searcher: Searcher, variant: u32| Job { searcher, view: None, variant };
    let variants = |first: u32| {
        (first..)
            .take(lanes.saturating_sub(1))
            .map(move |variant| (plain(Searcher::Decompose, variant), weight(Searcher::Decompose)))
    };
    if options.paper {
        return [(plain(Searcher::Decompose, 0), weight(Searcher::Decompose))].into_iter().chain(variants(1)).collect();
    }
    let mut searchers = options.searchers.clone();
    searchers.sort_by(|a, b| weight(*b).total_cmp(&weight(*a)));
    // Of the three, only `decompose` can be too short of time to be worth starting.
    let always = searchers.iter().filter(|&&searcher| searcher != Searcher::Decompose).count().max(1);
    let decomposes = searchers.contains(&Searcher::Decompose);
    searchers.extend(options.steps.then_some(Searcher::Steps));
    let mut jobs: Vec<(Job, f32)> = searchers.iter().map(|&searcher| (plain(searcher, 0), weight(searcher))).collect();
    jobs.extend(decomposes.then(|| (plain(Searcher::Decompose, 1), weight(Searcher::Decompose) / 2.0)));
    let for_views = if options.views && milliseconds >= SHORTEST_ROUND_WITH_VIEWS { VIEW_PART } else { 0.0 };
    let mut jobs = divided(jobs, milliseconds as f32 * (1.0 - for_views), always);
    if for_views > 0.0 {
        let mut viewed = Vec::new();
        for (rank, view) in views::ranked(task).into_iter().enumerate() {
            let job = |searcher: Searcher| Job { searcher, view: Some(view.name().to_owned()), variant: 0 };
            viewed.extend(
                searchers.iter().map(|&searcher| (job(searcher), weight(searcher) / (VIEW_HALF_RANK + rank as f32))),
            );
        }
        jobs.extend(divided(viewed, milliseconds as f32 * for_views, 0));
    }
    let largest = jobs.iter().map(|(_, share)| *share).fold(0.0, f32::max);
    jobs.extend(variants(2).filter(|_| decomposes).map(|(job, weight)| (job, weight * largest)));
    jobs
}

/// The part of a round that goes to views, and the rank at which a view has half the time of the best.
const VIEW_PART: f32 = 0.3;
const VIEW_HALF_RANK: f32 = 4.0;
/// Ranking the views takes a millisecond or two, and a shorter round would drop them all.
const SHORTEST_ROUND_WITH_VIEWS: u64 = 120;

/// The milliseconds below which a job finds next to nothing.
fn shortest(job: &Job) -> f32 {
    match job.searcher {
        Searcher::Rules | Searcher::Layers => 12.0,
        Searcher::Steps => 120.0,
        Searcher::Decompose if job.variant == 0 => 60.0,
        Searcher::Decompose => 200.0,
    }
}

fn weight(searcher: Searcher) -> f32 {
    match searcher {
        Searcher::Rules => 1.0,
        Searcher::Layers => 0.9,
        Searcher::Steps => 0.55,
        Searcher::Decompose => 0.5,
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
    fn the_papers_system_has_one_job() {
        let jobs = planned(&Options { paper: true, ..Options::default() }, 5000);
        assert_eq!(jobs, [Job { searcher: Searcher::Decompose, view: None, variant: 0 }]);
    }
}
