//! A job's meter: work done, memory held, and the signal to stop.
//!
//! Searchers never read a clock. They count work here, so that a run limited by work alone gives the same answers on
//! any machine, and a run limited by time differs only in the signal that `run` hands in.

use std::cell::Cell;

use serde::{Deserialize, Serialize};

/// Work is counted in ticks. A tick is about half a nanosecond, or a whole one of a slow core.
pub(crate) type Ticks = u64;

pub(crate) const TICKS_PER_MILLISECOND: Ticks = 1_000_000;

/// The signal may cost a system call, so it is asked only this often.
const POLL_INTERVAL: Ticks = TICKS_PER_MILLISECOND / 4;

thread_local! {
    /// A job keeps to one thread, so what is left here is its own.
    static LEFT: Cell<Ticks> = const { Cell::new(0) };
}

/// Counts work that is done out of a meter's sight, as when a program is run. The next to spend pays for it.
pub(crate) fn leave(ticks: Ticks) {
    LEFT.set(LEFT.get() + ticks);
}

/// The result of `task`, and the work that it has left, for which the caller now answers.
pub(crate) fn claimed<Result>(task: impl FnOnce() -> Result) -> (Result, Ticks) {
    let earlier = LEFT.take();
    (task(), LEFT.replace(earlier))
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Stop {
    /// Nothing was left to try, so more work would find nothing new.
    Finished,
    /// The counted work was spent, or too little work was left for another search.
    Work,
    /// The signal said so: the job's time, or the run's, was up.
    Signal,
    /// The memory allowance was reached.
    Memory,
}

pub(crate) struct Meter<'a> {
    done: Ticks,
    limit: Ticks,
    next_poll: Ticks,
    allowance: usize,
    peak_bytes: usize,
    signal: Option<&'a dyn Fn() -> bool>,
    foresight: Option<&'a dyn Fn(Ticks) -> Ticks>,
    is_overdue: Option<&'a dyn Fn() -> bool>,
    stop: Option<Stop>,
}

impl<'a> Meter<'a> {
    /// A meter that stops after `limit` ticks, or at `allowance` bytes.
    pub fn new(limit: Ticks, allowance: usize) -> Self {
        LEFT.take();
        Meter {
            done: 0,
            limit,
            next_poll: 0,
            allowance,
            peak_bytes: 0,
            signal: None,
            foresight: None,
            is_overdue: None,
            stop: None,
        }
    }

    /// Also stops once `signal` returns true.
    pub fn with_signal(self, signal: &'a dyn Fn() -> bool) -> Self {
        Meter { signal: Some(signal), ..self }
    }

    /// `foresight` guesses, from the work done, how much more there will be time for before the signal comes.
    pub fn with_foresight(self, foresight: &'a dyn Fn(Ticks) -> Ticks) -> Self {
        Meter { foresight: Some(foresight), ..self }
    }

    /// `is_overdue` tells when a job whose search has ended may no longer look its finds over.
    pub fn with_due_date(self, is_overdue: &'a dyn Fn() -> bool) -> Self {
        Meter { is_overdue: Some(is_overdue), ..self }
    }

    pub fn is_overdue(&self) -> bool {
        self.is_overdue.is_some_and(|is_overdue| is_overdue())
    }

    /// About how much more work may be done, for a search to size itself by.
    pub fn ahead(&self) -> Ticks {
        let timed = self.foresight.map_or(Ticks::MAX, |foresight| foresight(self.done));
        if self.running() { self.limit.saturating_sub(self.done).min(timed) } else { 0 }
    }

    /// Ends a search that has more to try, but too little work ahead of it to begin.
    pub fn run_out(&mut self) {
        self.stop.get_or_insert(Stop::Work);
    }

    /// Ends a search that has more to try, but has kept short of its allowance in order to finish.
    pub fn fill_up(&mut self) {
        self.stop.get_or_insert(Stop::Memory);
    }

    /// Counts work, and tells whether the search may go on.
    #[inline]
    pub fn spend(&mut self, ticks: Ticks) -> bool {
        self.done += ticks + LEFT.take();
        if self.done >= self.next_poll {
            self.poll();
        }
        self.running()
    }

    /// Counts the work that was [left](leave), without stopping for it. Returns all that is done.
    pub fn settle(&mut self) -> Ticks {
        self.done += LEFT.take();
        self.done
    }

    #[cold]
    fn poll(&mut self) {
        self.next_poll = self.limit.min(self.done + POLL_INTERVAL);
        if self.done >= self.limit {
            self.stop.get_or_insert(Stop::Work);
        } else if self.running() && self.signal.is_some_and(|signal| signal()) {
            self.stop = Some(Stop::Signal);
        }
    }

    /// Reports the bytes that the search holds now, and tells whether it may go on.
    pub fn hold(&mut self, bytes: usize) -> bool {
        self.peak_bytes = self.peak_bytes.max(bytes);
        if bytes >= self.allowance {
            self.stop.get_or_insert(Stop::Memory);
        }
        self.running()
    }

    /// Runs `search`, which is stopped after `limit` more ticks. If it ends for that or for lack of memory, others may
    /// go on.
    pub fn lend<Result>(&mut self, limit: Ticks, search: impl FnOnce(&mut Meter) -> Result) -> Result {
        let (own_limit, earlier) = (self.limit, self.stop);
        self.limit = own_limit.min(self.settle().saturating_add(limit));
        self.next_poll = self.next_poll.min(self.limit);
        let result = search(self);
        (self.limit, self.stop) = (own_limit, earlier.or(self.stop.filter(|&stop| stop == Stop::Signal)));
        self.poll();
        result
    }

    pub fn running(&self) -> bool {
        self.stop.is_none()
    }

    pub fn done(&self) -> Ticks {
        self.done
    }

    /// The bytes that the search may hold. One that can finish without growing should stop growing short of this.
    pub fn allowance(&self) -> usize {
        self.allowance
    }

    pub fn peak_bytes(&self) -> usize {
        self.peak_bytes
    }

    /// Why the search ended, once it has returned.
    pub fn stop_reason(&self) -> Stop {
        self.stop.unwrap_or(Stop::Finished)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stops_at_the_work_limit() {
        let mut meter = Meter::new(100, usize::MAX);
        assert!(meter.spend(99));
        assert_eq!(meter.stop_reason(), Stop::Finished);
        assert!(!meter.spend(1));
        assert_eq!(meter.stop_reason(), Stop::Work);
    }

    #[test]
    fn keeps_the_first_reason() {
        let mut meter = Meter::new(100, 10);
        assert!(!meter.hold(10));
        assert!(!meter.spend(200));
        assert_eq!(meter.stop_reason(), Stop::Memory);
    }

    #[test]
    fn a_lent_meter_stops_sooner_and_its_work_counts() {
        let mut meter = Meter::new(100, usize::MAX);
        assert!(!meter.lend(60, |lent| lent.spend(60)));
        assert!(meter.running());
        assert!(!meter.lend(60, |lent| lent.spend(40)));
        assert_eq!(meter.stop_reason(), Stop::Work);
    }

    #[test]
    fn the_work_ahead_is_the_less_of_the_limit_and_the_foresight() {
        let mut meter = Meter::new(100, usize::MAX).with_foresight(&|done| 2 * done);
        meter.spend(10);
        assert_eq!(meter.ahead(), 20);
        meter.spend(60);
        assert_eq!(meter.ahead(), 30);
        meter.run_out();
        assert_eq!((meter.ahead(), meter.stop_reason()), (0, Stop::Work));
    }

    #[test]
    fn obeys_the_signal() {
        let mut meter = Meter::new(Ticks::MAX, usize::MAX).with_signal(&|| true);
        assert!(!meter.spend(1));
        assert_eq!(meter.stop_reason(), Stop::Signal);
    }
}
