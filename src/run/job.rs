//! Running one assignment under a meter, and timing it.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

use cpu_time::ThreadTime;

use super::clock::{Clock, rounded};
use super::journal::{End, Ending};
use super::panics::guarded;
use super::schedule::Assignment;
use crate::grid::Task;
use crate::solve::{self, Candidate, Notebook, Options};
use crate::value::bits::Bits;
use crate::work::{Meter, Stop, TICKS_PER_MILLISECOND, Ticks};

/// The part of its share that a job may go over by, to look over what it found. Later jobs of its round pay for it.
const GRACE: f64 = 0.1;

/// What a running job and the watchdog tell each other.
#[derive(Default)]
pub(super) struct Line {
    /// Set by the job whenever it polls its meter, and cleared by the watchdog.
    pub alive: AtomicBool,
    /// The run is ending.
    pub interrupted: AtomicBool,
    /// The process is short of memory.
    pub crowded: AtomicBool,
}

/// The record of a job that has done nothing yet.
pub(super) fn blank_end(id: &str, assignment: &Assignment, start: f64, stop: Ending) -> End {
    End {
        task: id.to_owned(),
        job: assignment.job.clone(),
        round: assignment.round,
        start: rounded(start),
        end: rounded(start),
        cpu: 0.0,
        ticks: 0,
        visited: 0,
        peak_bytes: 0,
        allowance: assignment.allowance,
        stop,
        silence: 0.0,
        bits: None,
        candidates: Vec::new(),
    }
}

/// Times a job on its own thread, and answers its meter's polls.
struct Stopwatch<'a> {
    assignment: &'a Assignment,
    clock: Clock,
    line: &'a Line,
    began: ThreadTime,
    /// Why the job was told to stop.
    cause: Cell<Option<Ending>>,
    /// The run ended while the job was looking over its finds.
    is_cut_short: Cell<bool>,
    /// The CPU time at the last poll, and the longest between two.
    polled: Cell<f64>,
    silence: Cell<f64>,
}

impl<'a> Stopwatch<'a> {
    fn start(assignment: &'a Assignment, clock: Clock, line: &'a Line) -> Stopwatch<'a> {
        let (cause, is_cut_short, polled, silence) = Default::default();
        Stopwatch { assignment, clock, line, began: ThreadTime::now(), cause, is_cut_short, polled, silence }
    }

    fn cpu(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    /// Gives a sign of life, and returns the CPU time so far.
    fn poll(&self) -> f64 {
        let spent = self.cpu();
        self.line.alive.store(true, Ordering::Relaxed);
        self.silence.set(self.silence.get().max(spent - self.polled.replace(spent)));
        spent
    }

    fn is_interrupted(&self) -> bool {
        self.clock.now() >= self.assignment.until || self.line.interrupted.load(Ordering::Relaxed)
    }

    fn is_overdue(&self) -> bool {
        let is_late = self.poll() >= (1.0 + GRACE) * self.assignment.share && !self.assignment.counted;
        let is_interrupted = self.is_interrupted();
        self.is_cut_short.set(self.is_cut_short.get() || is_interrupted);
        is_late || is_interrupted
    }

    fn must_stop(&self) -> bool {
        let (&Assignment { share, counted, .. }, spent) = (self.assignment, self.poll());
        self.cause.set(if self.is_interrupted() {
            Some(Ending::Interrupted)
        } else if self.line.crowded.load(Ordering::Relaxed) {
            Some(Ending::Memory)
        } else {
            (!counted && spent >= share).then_some(Ending::Time)
        });
        self.cause.get().is_some()
    }

    fn work_ahead(&self, done: Ticks) -> Ticks {
        // Until some work has been timed, a tick is taken to last as long as it should.
        let (spent, prior) = (self.cpu(), 2 * TICKS_PER_MILLISECOND);
        let pace = (done + prior) as f64 / (spent + 0.002);
        ((self.assignment.share - spent).min(self.assignment.until - self.clock.now()) * pace) as Ticks
    }
}

/// The job's record, as yet without candidates; and what it found, or what its panic said.
pub(super) fn perform(
    id: &str,
    task: &Task,
    options: &Options,
    notebook: Option<&Notebook>,
    assignment: &Assignment,
    clock: Clock,
    line: &Line,
) -> (End, Result<Vec<Candidate>, String>) {
    let (&Assignment { share, counted, .. }, start) = (assignment, clock.now());
    let watch = Stopwatch::start(assignment, clock, line);
    let (signal, foresight) = (|| watch.must_stop(), |done: Ticks| watch.work_ahead(done));
    let limit = if counted { (share * 1000.0 * TICKS_PER_MILLISECOND as f64) as Ticks } else { Ticks::MAX };
    let is_overdue = || watch.is_overdue();
    let mut meter = Meter::new(limit, assignment.allowance).with_signal(&signal).with_due_date(&is_overdue);
    if !counted {
        meter = meter.with_foresight(&foresight);
    }
    let outcome = guarded(|| {
        #[cfg(debug_assertions)]
        super::faults::inject(id, &assignment.job, &mut meter);
        solve::run_job(task, &assignment.job, options, notebook, &mut meter)
    });
    let stop = match meter.stop_reason() {
        _ if outcome.is_err() => Ending::Panic,
        _ if watch.is_cut_short.get() => Ending::Interrupted,
        Stop::Signal => watch.cause.get().unwrap_or(Ending::Time),
        stop => stop.into(),
    };
    let end = End {
        end: rounded(clock.now()),
        cpu: rounded(watch.cpu()),
        ticks: meter.done(),
        visited: outcome.as_ref().map_or(0, |outcome| outcome.visited),
        peak_bytes: meter.peak_bytes(),
        silence: rounded(watch.silence.get()),
        bits: outcome.as_ref().ok().and_then(|outcome| Some(outcome.candidates.first()?.bits().min(Bits::MAX))),
        ..blank_end(id, assignment, start, stop)
    };
    (end, outcome.map(|outcome| outcome.candidates))
}
