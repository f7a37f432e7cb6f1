//! Opening a task's next round: how large it is, and how many lanes it has.

use super::Schedule;
use super::ledger::{Ledger, Shares, State, WORTH_RESTARTING};
use crate::run::clock::{self, GROWTH, SMALLEST_ROUND, Seconds};
use crate::solve::Job;

/// The least time worth giving to a task, however short the budget.
pub(super) const LEAST: Seconds = 0.001;
/// A task whose jobs have all ended with this many lanes is exhausted.
const MAX_LANES: usize = 256;

/// Sums over the tasks that compete for the time left.
#[derive(Default)]
pub(super) struct Demand {
    tasks: f64,
    untried: f64,
    urgency: f64,
    spent: Seconds,
}

impl Demand {
    /// Adds a task to the sums, or with a `sign` of -1 takes it out.
    pub fn count(&mut self, ledger: &Ledger, sign: f64) {
        if !ledger.exhausted && !ledger.is_settled() {
            self.tasks += sign;
            self.untried += sign * f64::from(ledger.round == 0);
            self.urgency += sign * ledger.urgency;
            self.spent += sign * ledger.spent;
        }
    }
}

impl Schedule {
    /// The jobs of the task's next round with their shares; none if it has nothing worth running now.
    pub(super) fn open(&mut self, task: usize, now: Seconds) -> Shares {
        match self.limits.rounds {
            Some(rounds) => self.open_counted(task, rounds),
            None => self.open_timed(task, now),
        }
    }

    /// The jobs of round `round`, with their weights.
    fn planned(&self, task: usize, round: u32, size: Seconds, lanes: usize) -> Shares {
        let jobs = (self.plan)(task, (size * 1000.0).round() as u64, lanes).into_iter();
        let promise = |job: &Job| if self.limits.by_gain { self.ledgers[task].gains.promise(job, round) } else { 1.0 };
        let weighted =
            jobs.filter(|(_, weight)| *weight > 0.0).map(|(job, weight)| (promise(&job) * f64::from(weight), job));
        weighted.map(|(weight, job)| (job, weight)).collect()
    }

    pub(super) fn lacking_counted(&self, task: usize) -> Shares {
        match &self.ledgers[task] {
            Ledger { round: 0, .. } => Vec::new(),
            ledger => ledger.counted_shares(self.planned(task, ledger.round, clock::counted_round(ledger.round), 1)),
        }
    }

    fn open_counted(&mut self, task: usize, rounds: u32) -> Shares {
        while self.ledgers[task].round <= rounds {
            let (mut lacking, ledger) = (self.lacking_counted(task), &self.ledgers[task]);
            if !lacking.is_empty() || ledger.round == rounds || ledger.is_settled() {
                lacking.retain(|(job, _)| ledger.history(job).state != State::Busy);
                return lacking;
            }
            self.update(task, |ledger| ledger.round += 1);
        }
        Vec::new()
    }

    fn open_timed(&mut self, task: usize, now: Seconds) -> Shares {
        let (ledger, allowance) = (&self.ledgers[task], self.limits.allowance);
        let (horizon, first) = self.sizes(ledger, now);
        if horizon < LEAST || (ledger.is_settled() && !self.fills_budget()) {
            return Vec::new();
        }
        let may_widen = self.fills_budget() && !ledger.is_settled();
        let rivals = if may_widen { self.demand.tasks.max(1.0) as usize } else { self.ledgers.len() };
        let replaced = if may_widen { ledger.jobs_out_of_memory() } else { 0 };
        let mut lanes = ledger.lanes.max((self.limits.threads.div_ceil(rivals) + replaced).min(MAX_LANES));
        let (mut size, longest) = (first, self.ordinary_until() - now);
        loop {
            let shares =
                ledger.timed_shares(self.planned(task, ledger.round + 1, size, lanes), size, longest, allowance);
            if !shares.is_empty() {
                self.update(task, |ledger| (ledger.round, ledger.lanes) = (ledger.round + 1, lanes));
                return shares;
            } else if size < horizon {
                // A larger round may be planned with other jobs.
                size = horizon.min(size * GROWTH);
            } else if may_widen && lanes < MAX_LANES {
                (size, lanes) = (first, 2 * lanes);
            } else {
                return shares;
            }
        }
    }

    /// The time that the task can still expect, and how much of it the next round takes.
    fn sizes(&self, ledger: &Ledger, now: Seconds) -> (Seconds, Seconds) {
        let depth = ledger.depth(self.limits.allowance);
        let mut horizon = self.limits.task_time.map_or(Seconds::INFINITY, |cap| cap - ledger.spent);
        let mut largest = Seconds::INFINITY;
        if self.limits.stop_at.is_some() {
            let left = (self.ordinary_until() - now) * self.limits.threads as f64 * self.efficiency();
            // Each task's total is to be in proportion to its urgency.
            let part = if ledger.is_settled() { 0.0 } else { ledger.urgency / self.demand.urgency.max(ledger.urgency) };
            let fair = part * (left + self.demand.spent) - ledger.spent;
            if ledger.round == 0 {
                horizon = horizon.min(fair.max(LEAST));
                largest = (left / self.demand.untried.max(1.0)).max(LEAST);
            } else if fair >= SMALLEST_ROUND.max(WORTH_RESTARTING * depth) {
                horizon = horizon.min(fair);
            } else {
                // It has had its due, yet no other task is further behind.
                horizon = horizon.min(SMALLEST_ROUND.max(GROWTH * depth));
            }
        }
        (horizon, clock::next_round(horizon, SMALLEST_ROUND.max(2.0 * depth)).min(largest))
    }
}
