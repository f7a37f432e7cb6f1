//! A journal read against its challenges: how each task fared and when, and where the time went.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};

use super::explanation::Attempted;
use super::unreadable::Unreadable;
use crate::grid::{Grid, Task};
use crate::kit::{self, Challenge, Score, Solutions};
use crate::learn::SolvedTask;
use crate::run::journal::{End, Journal, Stored, TaskLog};
use crate::solve::{Candidate, Ranking, Searcher};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Right,
    /// A program fits the demonstrations, and there is no solution to check it by.
    Fits,
    FitsButWrong,
    NoFit,
}

pub(crate) struct Review<'a> {
    /// What to call the run.
    pub(super) name: String,
    pub(super) journal: &'a Journal,
    /// Sorted by id.
    pub(super) tasks: Vec<Reviewed<'a>>,
    pub(super) unreadable: Vec<Unreadable<'a>>,
    /// The tasks of the challenges that the journal does not speak of.
    pub(super) left_out: usize,
    pub(super) score: Option<Score>,
}

pub(super) struct Reviewed<'a> {
    pub id: &'a str,
    pub task: &'a Task,
    pub solution: Option<&'a [Grid]>,
    log: &'a TaskLog,
    candidates: Vec<Candidate>,
    attempts: Vec<[Grid; 2]>,
}

impl<'a> Review<'a> {
    /// The challenges, sorted by id, may hold more tasks than the journal, but must hold all of its, unchanged.
    pub fn new(
        name: String,
        journal: &'a Journal,
        challenges: &'a [Challenge],
        solutions: Option<&'a Solutions>,
    ) -> Result<Self> {
        let unreadable = Unreadable::all(journal, challenges, solutions)?;
        ensure!(!journal.tasks.is_empty() || !unreadable.is_empty(), "the journal holds no task");
        let mut tasks = Vec::new();
        // One run may have read a task that a later one could not.
        let is_readable = |id: &str| unreadable.binary_search_by_key(&id, |it| it.id).is_err();
        for (id, log) in journal.tasks.iter().filter(|(id, _)| is_readable(id)) {
            let task = match challenges.binary_search_by(|it| it.id.cmp(id)).map(|index| &challenges[index].task) {
                Ok(Ok(task)) if log.is_of(task) => task,
                Ok(_) => bail!("the journal does not match the challenges: its task {id:?} had other grids"),
                Err(_) => bail!("the journal does not match the challenges: they lack its task {id:?}"),
            };
            let solution = solutions.map(|solutions| solution_of(id, task, solutions)).transpose()?;
            let candidates = log.best_if_room(task)?;
            tasks.push(Reviewed {
                id,
                task,
                solution,
                log,
                attempts: Ranking::new(task, &candidates).attempts(),
                candidates,
            });
        }
        let score = solutions.map(|_| score(&tasks, &unreadable)).transpose()?;
        let left_out = challenges.len() - tasks.len() - unreadable.len();
        Ok(Review { name, journal, tasks, unreadable, left_out, score })
    }

    /// The successes, and the tasks that they are out of.
    pub(super) fn successes(&self) -> (usize, usize) {
        match &self.score {
            Some(score) => (score.tasks_solved, score.tasks),
            None => (self.tasks.iter().filter(|it| it.is_success()).count(), self.tasks.len() + self.unreadable.len()),
        }
    }

    /// For each task the test outputs that are right, or without solutions 1 for a fit.
    pub(super) fn merits(&self) -> BTreeMap<&'a str, usize> {
        let merit = |task: &Reviewed| if task.solution.is_some() { task.right() } else { task.is_success().into() };
        let unreadable = self.unreadable.iter().filter(|task| task.solution.is_some() == self.score.is_some());
        self.tasks.iter().map(|task| (task.id, merit(task))).chain(unreadable.map(|it| (it.id, it.right()))).collect()
    }

    /// The tasks that have a solution, with what was found for them.
    pub fn solved_tasks(&self) -> Vec<SolvedTask<'_>> {
        let tasks = self.tasks.iter();
        tasks
            .filter_map(|it| {
                Some(SolvedTask { id: it.id, task: it.task, candidates: &it.candidates, solution: it.solution? })
            })
            .collect()
    }

    pub(super) fn jobs(&self) -> impl Iterator<Item = &End> {
        self.tasks.iter().flat_map(Reviewed::jobs)
    }

    /// What counts as success: being right, or fitting where there are no solutions.
    pub(super) fn success(&self) -> &'static str {
        if self.score.is_some() { "solved" } else { "fitted" }
    }

    /// The seconds from each process's start to the end of its last job.
    pub(super) fn durations(&self) -> Vec<f64> {
        let mut durations = vec![0.0; self.journal.runs.len()];
        for (run, job) in self.tasks.iter().flat_map(|task| &task.log.jobs) {
            durations[*run] = job.end.max(durations[*run]);
        }
        durations
    }

    /// The share of the threads' time that went into jobs.
    pub(super) fn core_use(&self) -> f64 {
        let offered: f64 =
            self.durations().iter().zip(&self.journal.runs).map(|(it, run)| it * run.threads as f64).sum();
        if offered > 0.0 { cpu(self.jobs()) / offered } else { 0.0 }
    }

    /// The successes whose program this searcher found.
    pub(super) fn wins(&self, searcher: Searcher) -> usize {
        let is_finder = |task: &&Reviewed| task.attempted().winner().is_some_and(|it| it.job.searcher() == searcher);
        self.tasks.iter().filter(|task| task.is_success()).filter(is_finder).count()
    }

    /// The outcome in one line.
    pub fn summary(&self) -> String {
        let (successes, tasks) = self.successes();
        let count = format!("{successes} of {tasks} tasks {}", self.success());
        match &self.score {
            Some(Score { score, interval_95: [low, high], .. }) => {
                format!("score {score:.2}% (95% interval {low:.2} to {high:.2}), {count}")
            }
            None => count,
        }
    }
}

/// A task's solution, with one grid for each test input.
pub(crate) fn solution_of<'a>(id: &str, task: &Task, solutions: &'a Solutions) -> Result<&'a [Grid]> {
    let grids = solutions.get(id).with_context(|| format!("the solutions lack task {id:?}"))?;
    let (outputs, inputs) = (grids.len(), task.test_inputs().len());
    ensure!(outputs == inputs, "task {id:?}: the number of solutions is {outputs}, and of test inputs {inputs}");
    Ok(grids)
}

fn score(tasks: &[Reviewed], unreadable: &[Unreadable]) -> Result<Score> {
    let searched = tasks.iter().map(|task| (task.id, (&task.attempts, task.solution)));
    let all: BTreeMap<_, _> =
        searched.chain(unreadable.iter().map(|it| (it.id, (&it.attempts, it.solution)))).collect();
    let solutions = all.iter().filter_map(|(&id, &(_, solution))| Some((id.to_owned(), solution?.to_vec())));
    kit::tally(&solutions.collect(), |id, test, attempt| Some(&all[id].0.get(test)?[attempt]))
}

/// The test outputs that an attempt gets right.
pub(super) fn right(attempts: &[[Grid; 2]], solution: Option<&[Grid]>) -> usize {
    attempts.iter().zip(solution.unwrap_or_default()).filter(|(pair, grid)| pair.contains(grid)).count()
}

/// The seconds of one core that these jobs took.
pub(super) fn cpu<'a>(jobs: impl Iterator<Item = &'a End>) -> f64 {
    jobs.fold(0.0, |seconds, job| seconds + job.cpu)
}

impl Reviewed<'_> {
    pub fn attempted(&self) -> Attempted<'_> {
        Attempted::new(self.task, &self.candidates, self.solution)
    }

    pub fn jobs(&self) -> impl Iterator<Item = &End> {
        self.log.jobs.iter().map(|(_, job)| job)
    }

    pub fn right(&self) -> usize {
        right(&self.attempts, self.solution)
    }

    pub fn verdict(&self) -> Verdict {
        match (self.solution, self.candidates.iter().any(Candidate::fits)) {
            (Some(grids), _) if self.right() == grids.len() => Verdict::Right,
            (Some(_), true) => Verdict::FitsButWrong,
            (None, true) => Verdict::Fits,
            (_, false) => Verdict::NoFit,
        }
    }

    pub fn is_success(&self) -> bool {
        matches!(self.verdict(), Verdict::Right | Verdict::Fits)
    }

    /// For a success, the seconds of one core that the task had had when its answers, or its fit, were first found.
    pub fn success_time(&self) -> Option<f64> {
        // A fallback may be right by luck, and costs no time.
        let first = |wanted: &dyn Fn(&Stored) -> bool| {
            let found_by = self.jobs().position(|job| job.candidates.iter().any(wanted));
            found_by.map_or(0.0, |index| cpu(self.jobs().take(index + 1)))
        };
        let answered =
            |(test, grid): (usize, &Grid)| first(&|stored| stored.answers(test).any(|answer| answer == grid));
        self.is_success().then(|| match self.solution {
            Some(grids) => grids.iter().enumerate().map(answered).fold(0.0, f64::max),
            None => first(&|stored| stored.residual_bits == 0.0),
        })
    }
}
