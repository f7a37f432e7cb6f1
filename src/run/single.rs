//! One task on one core, with no files: the same rounds as in a whole run.

use std::sync::Arc;

use super::clock::Clock;
use super::job::{self, Line};
use super::journal::End;
use super::machine::STACK_BYTES;
use super::schedule::{Limits, Past, Schedule};
use crate::grid::Task;
use crate::solve::{self, Candidate, Mechanism, Notebook, Options, Ranking};

/// The bytes that a timed job may hold, and the notes of all.
const ALLOWANCE: usize = 1 << 30;
const NOTES: usize = ALLOWANCE / 4;

/// How much search a task gets.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Effort {
    /// Counted work, which gives the same answers on any machine. Round 1 is about 50 ms, and each further round is
    /// four times the one before. More than 16 rounds count as 16.
    Rounds(u32),
    /// Time on one core.
    Time(std::time::Duration),
}

/// The best programs for a task, with the steps that led to them, and the record of each job.
pub(crate) fn search(task: &Task, options: &Options, effort: Effort) -> (Vec<Candidate>, Vec<End>) {
    let (rounds, task_time) = match effort {
        Effort::Rounds(rounds) => (Some(rounds.min(super::MAX_ROUNDS)), None),
        Effort::Time(time) => (None, Some(time.as_secs_f64())),
    };
    let limits = Limits {
        rounds,
        task_time,
        stop_at: None,
        threads: 1,
        allowance: ALLOWANCE,
        by_gain: options.uses(Mechanism::Gain),
    };
    let planned = Arc::new((task.clone(), options.clone()));
    let plan = move |_, milliseconds, lanes| solve::plan(&planned.0, &planned.1, milliseconds, lanes);
    let past = Past { urgency: Ranking::new(task, &[]).urgency(), ..Past::default() };
    let mut schedule = Schedule::new(limits, Box::new(plan), [past]);
    let run_jobs = move || {
        let (clock, mut best, mut ends) = (Clock::start(), Vec::new(), Vec::new());
        let notebook = (rounds.is_none() && options.uses(Mechanism::Carry)).then(Notebook::default);
        while let Some(assignment) = schedule.next_job(clock.now()) {
            let (end, found) = job::perform("", task, options, notebook.as_ref(), &assignment, clock, &Line::default());
            best.extend(found.unwrap_or_default());
            solve::keep_best(&mut best);
            schedule.finish(&assignment, &end, Ranking::new(task, &best).urgency());
            ends.push(end);
            while let Some(notebook) = notebook.as_ref().filter(|notebook| notebook.bytes() > NOTES) {
                notebook.tear_out_largest();
            }
        }
        (best, ends)
    };
    // The caller's stack may be too small for a search.
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run_jobs);
        thread.expect("a thread can be started").join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
