//! Keeping to the budget before the watchdog is there to: while the input and the journal are read.

use std::cell::Cell;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread::Builder;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::clock::{Clock, Seconds, in_words, reading_limit};
use super::signals::Signals;
use super::watchdog::GRACE;

/// A phase takes at most this part of the time left, so that something can still be made of what it has done.
const PHASE_PART: f64 = 0.75;

/// Reads the `input` on a thread of its own, since a pipe or a remote disk may never answer. That thread outlives a
/// failure, so the process should exit after one.
pub(crate) fn read_in_time<Read: Send + 'static>(
    input: &str,
    budget: Option<Seconds>,
    clock: Clock,
    read: impl FnOnce() -> Result<Read> + Send + 'static,
) -> Result<Read> {
    let Some(limit) = reading_limit(budget) else { return read() };
    let (sender, receiver) = channel();
    let reader = Builder::new().spawn(move || sender.send(read()).is_ok());
    reader.with_context(|| format!("{input}: out of memory or of threads before reading it"))?;
    match receiver.recv_timeout(Duration::try_from_secs_f64((limit - clock.now()).max(0.0)).unwrap_or(Duration::MAX)) {
        Ok(result) => result,
        Err(RecvTimeoutError::Disconnected) => bail!("{input}: reading it panicked"),
        // A submission that lacks ids would not be scored, and might replace one that would.
        Err(RecvTimeoutError::Timeout) => bail!(
            "{input}: the budget ran out while reading it, after {}; no file was written or changed. \
             Give a larger --budget",
            in_words(clock.now())
        ),
    }
}

/// When a phase that begins now must stop.
pub(super) struct Cutoff<'a> {
    at: Cell<Seconds>,
    clock: Clock,
    signals: &'a Signals,
}

impl Cutoff<'_> {
    pub fn of_phase(budget: Option<Seconds>, clock: Clock, signals: &Signals) -> Cutoff<'_> {
        let now = clock.now();
        let at = reading_limit(budget).map_or(Seconds::INFINITY, |limit| now + PHASE_PART * (limit - now));
        Cutoff { at: Cell::new(at), clock, signals }
    }

    pub fn has_come(&self) -> bool {
        let now = self.clock.now();
        if self.signals.received() {
            self.at.set(self.at.get().min(now + GRACE));
        }
        now >= self.at.get()
    }
}
