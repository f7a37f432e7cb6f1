//! The workers: each draws a job from the schedule, runs it, and posts what it found.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use super::board::Board;
use super::clock::{Clock, Seconds, rounded};
use super::console;
use super::job::{self, Line};
use super::journal::{End, Ending, Record, Start, Writer};
use super::panics::{guarded, lock};
use super::schedule::{Assignment, Next, Schedule};
use super::shelf::Shelf;
use crate::solve::{Job, Options};

/// What the workers and the watchdog share.
pub(super) struct Crew {
    pub board: Arc<Board>,
    pub shelf: Shelf,
    pub options: Options,
    pub clock: Clock,
    pub desk: Mutex<Desk>,
    /// Rung when a job ends and when the run does.
    pub bell: Condvar,
}

/// Behind one lock, so that the journal tells of jobs in the order that the schedule saw them.
pub(super) struct Desk {
    pub schedule: Schedule,
    pub journal: Writer,
    /// The longest running first.
    pub running: Vec<Running>,
    /// No more jobs will start.
    pub closed: bool,
    pub endings: BTreeMap<Ending, usize>,
}

pub(super) struct Running {
    pub assignment: Assignment,
    pub start: Seconds,
    pub line: Arc<Line>,
    /// For how long the watchdog has heard nothing on the line.
    pub silence: Seconds,
}

impl Crew {
    /// The life of a worker.
    pub fn work(&self) {
        while let Some((assignment, line)) = self.draw() {
            let seat = &self.board.seats[assignment.task];
            let notebook = self.shelf.notebook(assignment.task);
            let (mut end, found) =
                job::perform(&seat.id, &seat.task, &self.options, notebook, &assignment, self.clock, &line);
            match found.and_then(|found| guarded(|| self.board.offer(assignment.task, found))) {
                Ok(joined) => end.candidates = joined,
                Err(panic) => {
                    end.stop = Ending::Panic;
                    console::warn(format!("{} {panic}", describe(&seat.id, &assignment.job)));
                }
            }
            let mut desk = lock(&self.desk);
            let Some(index) = desk.running.iter().position(|running| Arc::ptr_eq(&running.line, &line)) else {
                // The watchdog gave this job up, and another worker has taken this one's place.
                return desk.journal.append(&[Record::End(end)]);
            };
            self.settle(&mut desk, index, end);
            let is_done = desk.schedule.is_done_with(assignment.task);
            drop(desk);
            if is_done {
                self.shelf.clear(assignment.task);
            }
            self.shelf.trim(line.crowded.load(Ordering::Relaxed));
        }
    }

    fn draw(&self) -> Option<(Assignment, Arc<Line>)> {
        let mut desk = lock(&self.desk);
        while !desk.closed {
            let start = self.clock.now();
            match desk.schedule.next(start) {
                Next::Run(assignment) => {
                    let Assignment { task, job, round, alone, .. } = assignment.clone();
                    let task = self.board.seats[task].id.clone();
                    desk.journal.append(&[Record::Start(Start { task, job, round, at: rounded(start), alone })]);
                    let line = Arc::new(Line::default());
                    desk.running.push(Running {
                        assignment: assignment.clone(),
                        start,
                        line: line.clone(),
                        silence: 0.0,
                    });
                    return Some((assignment, line));
                }
                Next::Again => {
                    // Gives the watchdog its chance at the lock.
                    drop(desk);
                    desk = lock(&self.desk);
                }
                Next::Wait => desk = self.bell.wait(desk).unwrap_or_else(PoisonError::into_inner),
                Next::Done => desk.closed = true,
            }
        }
        self.bell.notify_all();
        None
    }

    /// Takes a job off the running list, into the schedule and the journal.
    pub fn settle(&self, desk: &mut Desk, index: usize, end: End) {
        let Running { assignment, .. } = desk.running.remove(index);
        desk.schedule.finish(&assignment, &end, self.board.seats[assignment.task].urgency());
        *desk.endings.entry(end.stop).or_default() += 1;
        desk.journal.append(&[Record::End(end)]);
        self.bell.notify_all();
    }
}

/// A job, for a warning.
pub(super) fn describe(id: &str, job: &Job) -> String {
    let view = job.view().map(|view| format!(" under the view {view}")).unwrap_or_default();
    format!("task {id:?}: the {} job{view}", job.searcher().name())
}
