//! Which job runs next, and for how long.
//!
//! Tasks wait in a priority queue, the least served first, and a free worker opens the next round of the first. So
//! there is no barrier between the rounds of different tasks. The schedule is told the time and runs nothing itself,
//! which lets tests play a twelve-hour run in an instant.

mod gains;
mod ledger;
mod rounds;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::clock::{SMALLEST_ROUND, Seconds};
use super::journal::{End, Ending, Start};
use super::machine;
use crate::solve::Job;
use ledger::{Ledger, State};
use rounds::Demand;

/// The part of a budget that is kept for retrying the jobs that were running at a crash.
const RETRY_PART: f64 = 0.05;
/// The part of the usual time that a task gets however sure its answer looks, since a first glance can mislead.
const SECOND_LOOK: f64 = 0.03;

/// `solve::plan` for the task with this index: from milliseconds and lanes to jobs with weights.
pub(super) type Planner = Box<dyn Fn(usize, u64, usize) -> Vec<(Job, f32)> + Send>;

/// At least one of `rounds`, `task_time` and `stop_at` is set.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub rounds: Option<u32>,
    pub task_time: Option<Seconds>,
    /// When all jobs must stop.
    pub stop_at: Option<Seconds>,
    pub threads: usize,
    /// The bytes that a timed job may hold.
    pub allowance: usize,
    /// Whether jobs get more time or less by what they have found so far.
    pub by_gain: bool,
}

impl Limits {
    /// The time that each of so many tasks has to have had before it counts as settled.
    fn second_look(&self, tasks: usize) -> Seconds {
        let by_budget = self.stop_at.unwrap_or(Seconds::INFINITY) * self.threads as f64 / tasks as f64;
        let usual = self.task_time.map_or(by_budget, |cap| cap.min(by_budget));
        if self.rounds.is_some() { 0.0 } else { SECOND_LOOK * usual }
    }
}

/// A job to run now.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Assignment {
    pub task: usize,
    pub job: Job,
    pub round: u32,
    /// Its time on one core; if `counted`, the work that stands for so much time.
    pub share: Seconds,
    pub counted: bool,
    /// When it must stop, whatever its share.
    pub until: Seconds,
    pub allowance: usize,
    /// Nothing else runs meanwhile.
    pub alone: bool,
}

pub(super) enum Next {
    Run(Assignment),
    /// Ask again at once. Planning takes time, so the caller gets to look at the clock between one task and the next.
    Again,
    /// Ask again when a job has ended.
    Wait,
    Done,
}

/// The round whose jobs are being handed out.
#[derive(Default)]
struct Round {
    task: usize,
    number: u32,
    jobs: VecDeque<(Job, Seconds)>,
    /// The time not yet handed out. What a job leaves unspent comes back here, and what it overspends is taken.
    purse: Seconds,
}

/// A waiting task's place in the queue; the least goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ticket {
    settled: bool,
    tried: bool,
    /// Microseconds spent, over its urgency.
    served: u64,
    task: usize,
}

pub(super) struct Schedule {
    limits: Limits,
    plan: Planner,
    ledgers: Vec<Ledger>,
    demand: Demand,
    waiting: BinaryHeap<Reverse<Ticket>>,
    round: Round,
    running: Vec<Assignment>,
    /// The jobs that were running at a crash, each with its task.
    suspects: VecDeque<(usize, Job)>,
    /// The CPU time and the wall time of the jobs that ended.
    observed: (Seconds, Seconds),
    latest_round: u32,
}

/// What a task brings to a run.
#[derive(Default)]
pub(super) struct Past<'a> {
    pub urgency: f32,
    pub ended: Vec<&'a End>,
    /// The jobs that were running at a crash. Those that ran alone are dropped, and the others are retried last.
    pub unfinished: Vec<&'a Start>,
}

impl Schedule {
    pub fn new<'a>(limits: Limits, plan: Planner, tasks: impl IntoIterator<Item = Past<'a>>) -> Schedule {
        let mut schedule = Schedule {
            limits,
            plan,
            ledgers: Vec::new(),
            demand: Demand::default(),
            waiting: BinaryHeap::new(),
            round: Round::default(),
            running: Vec::new(),
            suspects: VecDeque::new(),
            observed: (0.0, 0.0),
            latest_round: 0,
        };
        let pasts: Vec<Past> = tasks.into_iter().collect();
        pasts.iter().for_each(|past| schedule.admit(past, limits.second_look(pasts.len())));
        schedule
    }

    fn admit(&mut self, past: &Past, second_look: Seconds) {
        let task = self.ledgers.len();
        let mut ledger = Ledger::default();
        for end in &past.ended {
            ledger.record(&end.job, end.round, end.cpu.max(0.0), end.stop, end.allowance);
            ledger.gains.record(end);
        }
        ledger.set_urgency(past.urgency, second_look);
        for start in past.unfinished.iter().filter(|start| start.alone) {
            ledger.record(&start.job, start.round, 0.0, Ending::Panic, 0);
        }
        for start in &past.unfinished {
            ledger.round = ledger.round.max(start.round);
            let history = ledger.jobs.entry(start.job.clone()).or_default();
            if !matches!(history.state, State::Over | State::Busy) {
                history.state = State::Busy;
                self.suspects.push_back((task, start.job.clone()));
            }
        }
        self.demand.count(&ledger, 1.0);
        self.ledgers.push(ledger);
        self.enqueue_if_idle(task);
    }

    pub fn next(&mut self, now: Seconds) -> Next {
        if self.running.iter().any(|running| running.alone) {
            return Next::Wait;
        }
        let mut assignment = None;
        if now < self.ordinary_until() {
            assignment = self.draw();
            if assignment.is_none() && self.take_turn(now) {
                return Next::Again;
            }
        }
        if assignment.is_none() && self.running.is_empty() && now < self.stop_at() {
            assignment = self.next_suspect(now);
        }
        let Some(assignment) = assignment else {
            return if self.running.is_empty() { Next::Done } else { Next::Wait };
        };
        self.update(assignment.task, |ledger| {
            ledger.spent += assignment.share;
            ledger.jobs.entry(assignment.job.clone()).or_default().state = State::Busy;
        });
        self.latest_round = self.latest_round.max(assignment.round);
        self.running.push(assignment.clone());
        Next::Run(assignment)
    }

    /// The next job, for a caller with no deadline to keep; none if it must wait or is done.
    pub fn next_job(&mut self, now: Seconds) -> Option<Assignment> {
        loop {
            match self.next(now) {
                Next::Run(assignment) => return Some(assignment),
                Next::Again => {}
                Next::Wait | Next::Done => return None,
            }
        }
    }

    /// Takes note that a job has ended, and of its task's urgency now.
    pub fn finish(&mut self, assignment: &Assignment, end: &End, urgency: f32) {
        let Assignment { task, share, .. } = *assignment;
        self.running.retain(|running| running != assignment);
        self.observed = (self.observed.0 + end.cpu, self.observed.1 + end.end - end.start);
        if (self.round.task, self.round.number) == (task, assignment.round) {
            self.round.purse += share - end.cpu;
        }
        let second_look = self.limits.second_look(self.ledgers.len());
        self.update(task, |ledger| {
            ledger.spent -= share;
            ledger.record(&end.job, end.round, end.cpu, end.stop, end.allowance);
            ledger.gains.record(end);
            if end.stop == Ending::Work && !assignment.counted {
                ledger.ended_early(&end.job, share);
            }
            ledger.set_urgency(urgency, second_look);
            ledger.exhausted = false;
        });
        self.enqueue_if_idle(task);
    }

    /// Whether the task's jobs have ended, and it is unlikely to have another round.
    pub fn is_done_with(&self, task: usize) -> bool {
        let ledger = &self.ledgers[task];
        let has_had_most = self.limits.task_time.is_some_and(|cap| 2.0 * ledger.spent > cap);
        ledger.waiting && (ledger.is_settled() || has_had_most)
    }

    pub fn latest_round(&self) -> u32 {
        self.latest_round
    }

    /// The part of the work that is done, for runs that no budget measures.
    pub fn fraction_done(&self) -> f64 {
        let done = |ledger: &Ledger| match (self.limits.task_time, self.limits.rounds) {
            _ if ledger.exhausted || ledger.is_settled() => 1.0,
            (Some(cap), _) => (ledger.spent / cap).min(1.0),
            (None, rounds) => rounds.map_or(0.0, |rounds| 0.25_f64.powi(rounds.saturating_sub(ledger.round) as i32)),
        };
        self.ledgers.iter().map(done).sum::<f64>() / self.ledgers.len().max(1) as f64
    }

    /// Tries to open a round for the task whose turn it is. False if no task is left to try.
    fn take_turn(&mut self, now: Seconds) -> bool {
        let unsettled_waits = self.waiting.peek().is_some_and(|Reverse(ticket)| !ticket.settled);
        if !unsettled_waits && self.overlap(now) {
            return true;
        }
        let Some(Reverse(Ticket { task, .. })) = self.waiting.pop() else { return false };
        self.ledgers[task].waiting = false;
        if !self.begin_round(task, now) {
            self.update(task, |ledger| ledger.exhausted = true);
        }
        true
    }

    /// The next job of the open round.
    fn draw(&mut self) -> Option<Assignment> {
        let planned: Seconds = self.round.jobs.iter().map(|(_, share)| share).sum();
        let (job, mut share) = self.round.jobs.pop_front()?;
        if self.limits.rounds.is_none() {
            share *= self.round.purse / planned;
            if share <= 0.0 {
                self.round.jobs.clear();
                self.enqueue_if_idle(self.round.task);
                return None;
            }
            self.round.purse -= share;
        }
        Some(self.assignment(self.round.task, job, share))
    }

    /// Rather than let a core idle, opens the next round of a task whose last jobs still run.
    fn overlap(&mut self, now: Seconds) -> bool {
        let allowed = self.limits.rounds.is_none() && (self.fills_budget() || self.ledgers.len() < self.limits.threads);
        let mut tasks: Vec<usize> = self.running.iter().map(|running| running.task).collect();
        tasks.retain(|&task| allowed && !self.ledgers[task].is_settled());
        tasks.sort_by_key(|&task| self.ticket(task));
        tasks.dedup();
        tasks.into_iter().any(|task| self.begin_round(task, now))
    }

    fn begin_round(&mut self, task: usize, now: Seconds) -> bool {
        let jobs = self.open(task, now);
        let purse = jobs.iter().map(|(_, share)| share).sum();
        self.round = Round { task, number: self.ledgers[task].round, jobs: jobs.into(), purse };
        !self.round.jobs.is_empty()
    }

    fn next_suspect(&mut self, now: Seconds) -> Option<Assignment> {
        let time_each = (self.stop_at() - now) / self.suspects.len() as f64;
        let (task, job) = self.suspects.pop_front()?;
        let share = if self.limits.rounds.is_some() {
            let lacking = self.lacking_counted(task).into_iter().find(|(lacking, _)| *lacking == job);
            lacking.map_or(SMALLEST_ROUND, |(_, share)| share)
        } else {
            let sharing = 1 + self.suspects.iter().filter(|(other, _)| *other == task).count();
            let unspent = self.limits.task_time.map_or(Seconds::INFINITY, |cap| cap - self.ledgers[task].spent);
            (unspent / sharing as f64).max(rounds::LEAST).min(time_each)
        };
        Some(Assignment { alone: true, until: self.stop_at(), ..self.assignment(task, job, share) })
    }

    fn assignment(&self, task: usize, job: Job, share: Seconds) -> Assignment {
        let (round, counted) = (self.ledgers[task].round, self.limits.rounds.is_some());
        let allowance = if counted { machine::counted_allowance(round) } else { self.limits.allowance };
        Assignment { task, job, round, share, counted, until: self.ordinary_until(), allowance, alone: false }
    }

    fn enqueue_if_idle(&mut self, task: usize) {
        let drawn_from = self.round.task == task && !self.round.jobs.is_empty();
        if !drawn_from && !self.ledgers[task].waiting && self.running.iter().all(|running| running.task != task) {
            self.ledgers[task].waiting = true;
            self.waiting.push(Reverse(self.ticket(task)));
        }
    }

    fn ticket(&self, task: usize) -> Ticket {
        let ledger = &self.ledgers[task];
        let served = ledger.spent / if ledger.is_settled() { 1.0 } else { ledger.urgency };
        Ticket { settled: ledger.is_settled(), tried: ledger.round > 0, served: (served * 1e6) as u64, task }
    }

    /// Changes a ledger, and keeps the sums over all of them true.
    fn update(&mut self, task: usize, change: impl FnOnce(&mut Ledger)) {
        self.demand.count(&self.ledgers[task], -1.0);
        change(&mut self.ledgers[task]);
        self.demand.count(&self.ledgers[task], 1.0);
    }

    /// Whether only the budget limits the run, so that time left over should be put to any use.
    fn fills_budget(&self) -> bool {
        self.limits.rounds.is_none() && self.limits.task_time.is_none()
    }

    fn stop_at(&self) -> Seconds {
        self.limits.stop_at.unwrap_or(Seconds::INFINITY)
    }

    /// When all jobs but the suspects must stop.
    fn ordinary_until(&self) -> Seconds {
        self.stop_at() * if self.suspects.is_empty() { 1.0 } else { 1.0 - RETRY_PART }
    }

    /// The share of a core that a worker really gets, taken to be all of it until a second has been seen.
    fn efficiency(&self) -> f64 {
        ((self.observed.0 + 1.0) / (self.observed.1 + 1.0)).min(1.0)
    }
}
