//! What a task has had so far, and from that the jobs of its next round.

use rustc_hash::FxHashMap;

use super::SECOND_LOOK;
use super::gains::Gains;
use crate::run::clock::{self, Seconds};
use crate::run::journal::Ending;
use crate::run::machine;
use crate::solve::Job;

/// A job may have to start from nothing, so it is run again only with this many times the work or memory that it had.
pub(super) const WORTH_RESTARTING: f64 = 1.3;

/// Jobs, each with its weight or with its share of a round.
pub(super) type Shares = Vec<(Job, f64)>;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum State {
    #[default]
    Ready,
    /// Running now, or held back because it was running at a crash.
    Busy,
    /// It filled this allowance.
    Full(usize),
    /// It finished, failed or was dropped.
    Over,
}

#[derive(Clone, Copy, Default)]
pub(super) struct History {
    pub state: State,
    /// The time of its longest run.
    pub depth: Seconds,
    /// The last round that it completed.
    pub round: u32,
}

impl History {
    fn is_live(&self, allowance: usize) -> bool {
        match self.state {
            State::Ready | State::Busy => true,
            State::Full(filled) => allowance as f64 >= WORTH_RESTARTING * filled as f64,
            State::Over => false,
        }
    }
}

#[derive(Default)]
pub(super) struct Ledger {
    pub jobs: FxHashMap<Job, History>,
    pub gains: Gains,
    /// The latest round opened; 0 for a task not yet tried.
    pub round: u32,
    /// The time of the jobs that ended, and the shares of those that run.
    pub spent: Seconds,
    pub urgency: f64,
    /// The number of lanes that it has been widened to.
    pub lanes: usize,
    /// It is in the queue of tasks that wait for a round.
    pub waiting: bool,
    /// No further round is worth opening.
    pub exhausted: bool,
}

impl Ledger {
    pub fn is_settled(&self) -> bool {
        self.urgency <= 0.0
    }

    /// A task counts as settled only once it has had the time of a `second_look`.
    pub fn set_urgency(&mut self, urgency: f32, second_look: Seconds) {
        self.urgency = f64::from(urgency).max(if self.spent < second_look { SECOND_LOOK } else { 0.0 });
    }

    /// A job that sized its search to `share` would find no more with less, however little of it it used.
    pub fn ended_early(&mut self, job: &Job, share: Seconds) {
        let history = self.jobs.entry(job.clone()).or_default();
        history.depth = history.depth.max(share);
    }

    pub fn history(&self, job: &Job) -> History {
        self.jobs.get(job).copied().unwrap_or_default()
    }

    pub fn record(&mut self, job: &Job, round: u32, cpu: Seconds, ending: Ending, allowance: usize) {
        self.spent += cpu;
        self.round = self.round.max(round);
        let history = self.jobs.entry(job.clone()).or_default();
        history.depth = history.depth.max(cpu);
        if ending != Ending::Interrupted {
            history.round = round;
        }
        history.state = match ending {
            Ending::Work | Ending::Time | Ending::Interrupted => State::Ready,
            Ending::Memory => State::Full(allowance),
            Ending::Finished | Ending::Panic | Ending::Stuck => State::Over,
        };
    }

    /// What it would take to bring every job that can go on back to where it was.
    pub fn depth(&self, allowance: usize) -> Seconds {
        self.jobs.values().filter(|history| history.is_live(allowance)).map(|history| history.depth).sum()
    }

    pub fn jobs_out_of_memory(&self) -> usize {
        self.jobs.values().filter(|history| matches!(history.state, State::Full(_))).count()
    }

    /// Divides `size` among the planned jobs that it would take further. None may run for longer than `longest`.
    /// Busy jobs are left out, but their shares are kept for them.
    pub fn timed_shares(&self, mut planned: Shares, size: Seconds, longest: Seconds, allowance: usize) -> Shares {
        planned.retain(|(job, _)| self.history(job).is_live(allowance));
        loop {
            let shares = divided(size, &planned);
            let ready = |(job, _): &(Job, f64)| self.history(job).state != State::Busy;
            let need = |(job, share): &(Job, f64)| WORTH_RESTARTING * self.history(job).depth / share.min(longest);
            let needs =
                shares.iter().enumerate().filter(|(_, share)| ready(share)).map(|(at, share)| (at, need(share)));
            match needs.max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((neediest, need)) if need > 1.0 => drop(planned.remove(neediest)),
                _ => return shares.into_iter().filter(ready).collect(),
            }
        }
    }

    /// The planned jobs that the present round of counted work still lacks, busy ones included. Their shares follow
    /// from earlier rounds alone, so they are the same on any number of threads and after resuming.
    pub fn counted_shares(&self, mut planned: Shares) -> Shares {
        let done = |job: &Job| self.history(job).round >= self.round;
        planned.retain(|(job, _)| done(job) || self.history(job).is_live(machine::counted_allowance(self.round)));
        divided(clock::counted_round(self.round), &planned).into_iter().filter(|(job, _)| !done(job)).collect()
    }
}

fn divided(size: Seconds, weights: &Shares) -> Shares {
    let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
    weights.iter().map(|(job, weight)| (job.clone(), size * weight / total)).collect()
}
