//! The work done on a scene, and the bound on how much one errand may take.
//!
//! An errand is whatever is done between two looks at a meter: a split, a column, a clause's strokes. One that would
//! take too long is given up. That goes by counted work, so a program means the same on any machine.

use std::cell::Cell;

use crate::work::{self, Ticks};

/// What an errand may take: about 80 ms. That is enough to compare every cell of the largest grid with every other,
/// or to fit twenty ragged pieces.
pub(crate) const ERRAND_TICKS: Ticks = 160_000_000;

pub(crate) struct Effort {
    done: Cell<Ticks>,
    /// How much of that a searcher has collected.
    taken: Cell<Ticks>,
    allowance: Cell<Ticks>,
    /// The value of `done` past which the errand at hand is given up.
    limit: Cell<Ticks>,
    run_outs: Cell<u64>,
}

const NO_ERRAND: Ticks = Ticks::MAX;

impl Default for Effort {
    fn default() -> Effort {
        let (done, taken, run_outs) = Default::default();
        Effort { done, taken, allowance: ERRAND_TICKS.into(), limit: NO_ERRAND.into(), run_outs }
    }
}

impl Drop for Effort {
    fn drop(&mut self) {
        work::leave(self.take());
    }
}

impl Effort {
    #[inline]
    pub fn charge(&self, ticks: Ticks) {
        self.done.set(self.done.get() + ticks);
    }

    /// The work done since this was last asked.
    pub fn take(&self) -> Ticks {
        self.done.get() - self.taken.replace(self.done.get())
    }

    /// Whether the errand at hand may go on. Any loop that can be long has to ask.
    #[inline]
    pub fn lasts(&self) -> bool {
        self.done.get() <= self.limit.get()
    }

    /// Charges for work that is yet to be done, unless the errand cannot afford it and ends here.
    pub fn affords(&self, ticks: Ticks) -> bool {
        let affords = self.done.get().saturating_add(ticks) <= self.limit.get();
        if affords {
            self.charge(ticks);
        } else {
            self.charge(1);
            self.limit.set(self.limit.get().min(self.done.get() - 1));
        }
        affords
    }

    /// Does `errand` as a part of the one at hand, or else by itself. `None` if it had to be given up.
    #[inline]
    pub fn bounded<Result>(&self, errand: impl FnOnce() -> Result) -> Option<Result> {
        let is_first = self.limit.get() == NO_ERRAND;
        if is_first {
            self.limit.set(self.done.get() + self.allowance.get());
        }
        let result = self.lasts().then(errand).filter(|_| self.lasts());
        if is_first {
            self.limit.set(NO_ERRAND);
        }
        if result.is_none() {
            self.run_out();
        }
        result
    }

    /// The same with an allowance of its own, for a result that is kept: it must not depend on who asked for it first.
    pub fn apart<Result>(&self, errand: impl FnOnce() -> Result) -> Option<Result> {
        let (began, outer) = (self.done.get(), self.limit.replace(NO_ERRAND));
        let result = self.bounded(errand);
        self.limit.set(outer.saturating_add(self.done.get() - began));
        result
    }

    pub fn allowance(&self) -> Ticks {
        self.allowance.get()
    }

    #[cfg(test)]
    pub fn allow(&self, ticks: Ticks) {
        self.allowance.set(ticks);
    }

    /// Notes that a bounded loop ended before it had its result. What is worked out from here on may be wrong.
    pub fn run_out(&self) {
        self.run_outs.set(self.run_outs.get() + 1);
    }

    /// How often that has happened.
    pub fn run_outs(&self) -> u64 {
        self.run_outs.get()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::work::Meter;

    #[test]
    fn parts_share_an_allowance_but_what_is_kept_has_its_own() {
        let effort = Effort::default();
        let most = || effort.charge(ERRAND_TICKS);
        assert!(effort.bounded(|| [effort.apart(most), effort.bounded(most)]).is_some() && effort.run_outs() == 0);
        assert!(effort.bounded(|| [effort.bounded(most), effort.bounded(most)]).is_none() && effort.run_outs() > 0);
        assert_eq!(effort.take(), 4 * ERRAND_TICKS);
    }

    #[test]
    fn work_that_cannot_be_afforded_ends_the_errand_and_is_not_counted() {
        let effort = Effort::default();
        assert_eq!(effort.bounded(|| effort.affords(100)), Some(true));
        assert_eq!(effort.bounded(|| effort.affords(Ticks::MAX)), None);
        assert!(effort.lasts() && effort.take() < 200);
    }

    #[test]
    fn work_that_nobody_took_reaches_the_meter() {
        let (effort, mut meter) = (Effort::default(), Meter::new(Ticks::MAX, usize::MAX));
        effort.charge(70);
        meter.spend(effort.take());
        effort.charge(30);
        drop(effort);
        meter.spend(0);
        assert_eq!(meter.done(), 100);
    }
}
