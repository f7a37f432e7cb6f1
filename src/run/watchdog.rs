//! The main thread's part in a run: it keeps the files fresh, watches the jobs, and ends on time.
//!
//! It never waits for a job. When it returns the process exits, and takes any job that still runs with it.

use std::sync::atomic::Ordering;
use std::sync::{Arc, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result};

use super::clock::{Deadline, Seconds, in_words};
use super::crew::{Crew, Desk, describe};
use super::journal::{End, Ending};
use super::panics::lock;
use super::publisher::Publisher;
use super::signals::Signals;
use super::workers::Workers;
use super::{Settings, console, job, machine};

const PATROL_INTERVAL: Seconds = 0.02;
const PROGRESS_INTERVAL: Seconds = 0.25;
/// How long jobs have to hand in what they found, after a signal.
pub(super) const GRACE: Seconds = 0.2;
/// A job that has not polled its meter for this long is stuck.
const STUCK_AFTER: Seconds = 15.0;
/// Above this part of `--memory`, jobs are stopped whatever they have counted.
const CROWDED: f64 = 0.85;

/// Why a run ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Finish {
    Done,
    Deadline,
    Signal,
    AllStuck,
}

pub(super) struct Watchdog<'a> {
    pub crew: &'a Arc<Crew>,
    pub settings: &'a Settings,
    pub threads: usize,
    pub deadline: Option<Deadline>,
    pub signals: &'a Signals,
}

impl Watchdog<'_> {
    /// Starts the workers, and returns when they are done or must be left.
    pub fn watch(&self, publisher: &mut Publisher) -> Result<Finish> {
        let (crew, clock) = (self.crew, self.crew.clock);
        let mut workers = Workers::start(crew.clone(), self.threads).context("cannot start the worker threads")?;
        let (mut last_patrol, mut last_progress, mut high_water) = (clock.now(), 0.0, 0);
        loop {
            std::thread::sleep(Duration::from_secs_f64(PATROL_INTERVAL));
            let now = clock.now();
            if self.signals.received() {
                self.recall(now + GRACE);
                return Ok(Finish::Signal);
            } else if let Some(deadline) = self.deadline.filter(|deadline| now >= deadline.stop_jobs) {
                self.recall(deadline.write);
                return Ok(Finish::Deadline);
            }
            let mut desk = lock(&crew.desk);
            if desk.closed {
                return Ok(Finish::Done);
            }
            // Time for which the whole process was suspended is nobody's silence.
            self.give_up_stuck_jobs(&mut desk, &mut workers, (now - last_patrol).min(1.0));
            workers.top_up();
            if workers.are_all_stuck() {
                return Ok(Finish::AllStuck);
            }
            last_patrol = now;
            self.relieve_memory(&desk, &mut high_water);
            let progress = (now - last_progress >= PROGRESS_INTERVAL)
                .then(|| (desk.schedule.fraction_done(), desk.schedule.latest_round()));
            drop(desk);
            if let Some((fraction, round)) = progress {
                self.tell_progress(fraction, round);
                last_progress = now;
            }
            publisher.refresh(&crew.board, self.deadline.map(|deadline| deadline.stop_jobs));
        }
    }

    /// Tells every job to stop, and waits for them until `limit` at the latest.
    fn recall(&self, limit: Seconds) {
        let mut desk = lock(&self.crew.desk);
        desk.closed = true;
        desk.running.iter().for_each(|running| running.line.interrupted.store(true, Ordering::Relaxed));
        let patience = Duration::from_secs_f64((limit - self.crew.clock.now()).max(0.0));
        let waited = self.crew.bell.wait_timeout_while(desk, patience, |desk| !desk.running.is_empty());
        drop(waited.unwrap_or_else(PoisonError::into_inner));
    }

    fn give_up_stuck_jobs(&self, desk: &mut Desk, workers: &mut Workers, elapsed: Seconds) {
        #[cfg(debug_assertions)]
        let elapsed = elapsed * super::faults::haste();
        for running in &mut desk.running {
            let alive = running.line.alive.swap(false, Ordering::Relaxed);
            running.silence = if alive { 0.0 } else { running.silence + elapsed };
        }
        while let Some(index) = desk.running.iter().position(|running| running.silence >= STUCK_AFTER) {
            let running = &desk.running[index];
            let id = &self.crew.board.seats[running.assignment.task].id;
            console::warn(format!("{} is stuck; the run goes on without it", describe(id, &running.assignment.job)));
            running.line.interrupted.store(true, Ordering::Relaxed);
            workers.give_up(&running.line);
            let blank = job::blank_end(id, &running.assignment, running.start, Ending::Stuck);
            self.crew.settle(desk, index, End { end: self.crew.clock.now(), ..blank });
        }
    }

    /// Searchers count their own memory, and may count too little. If the process nears its limit and still grows,
    /// the job that has run longest is stopped. Counted work is left alone, since it must not depend on the machine.
    fn relieve_memory(&self, desk: &Desk, high_water: &mut u64) {
        let Some(resident) = machine::resident_bytes().filter(|_| self.settings.rounds.is_none()) else { return };
        if (resident as f64) < CROWDED * self.settings.memory as f64 {
            *high_water = 0;
        } else if resident > *high_water + machine::MIB {
            *high_water = resident;
            desk.running.iter().find(|running| !running.line.crowded.swap(true, Ordering::Relaxed));
        }
    }

    fn tell_progress(&self, work_done: f64, round: u32) {
        let (board, now) = (&self.crew.board, self.crew.clock.now());
        let by_work = (work_done > 0.01).then(|| now / work_done);
        let (total, about) = match (self.settings.budget, by_work) {
            (Some(budget), _) => (Some(budget), ""),
            (None, estimate) => (estimate, "about "),
        };
        let left = total.map(|total| format!(", {about}{} left", in_words(total - now))).unwrap_or_default();
        let status = format!("{} of {} tasks fitted, round {round}{left}", board.fitted(), board.tasks());
        console::progress(total.map_or(0.0, |total| now / total), status);
    }
}
