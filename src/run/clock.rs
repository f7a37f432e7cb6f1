//! Time management: when a run must stop, and how large its rounds are.

use std::time::{Instant, SystemTime};

use cpu_time::ProcessTime;

pub(crate) type Seconds = f64;

/// No round is planned smaller than this: below it a search does little but set itself up.
pub(super) const SMALLEST_ROUND: Seconds = 0.03;
/// Each round is about this many times the one before, so that a job without notes wastes a quarter of its time.
pub(super) const GROWTH: f64 = 4.0;
/// The first round under `--rounds`, where a tick stands for a nanosecond.
const FIRST_COUNTED_ROUND: Seconds = 0.05;
/// However small the budget, reading has this long: a late submission is better than none.
const LEAST_READING: Seconds = 1.0;

/// The time since the process began, which is what a budget covers.
#[derive(Clone, Copy)]
pub(crate) struct Clock {
    start: Instant,
    /// A process keeps the CPU time of the program that it replaced, as under `cargo run`.
    cpu_start: Option<ProcessTime>,
}

impl Clock {
    pub fn start() -> Clock {
        Clock { start: Instant::now(), cpu_start: ProcessTime::try_now().ok() }
    }

    pub fn now(self) -> Seconds {
        self.start.elapsed().as_secs_f64()
    }

    /// The CPU time of all threads since the start.
    pub(super) fn cpu(self) -> Option<Seconds> {
        Some(self.cpu_start?.try_elapsed().ok()?.as_secs_f64())
    }

    pub(super) fn began(self) -> String {
        humantime::format_rfc3339_seconds(SystemTime::now() - self.start.elapsed()).to_string()
    }
}

/// The last moments of a budget.
#[derive(Clone, Copy)]
pub(super) struct Deadline {
    /// Jobs are told to stop and hand in what they have.
    pub stop_jobs: Seconds,
    /// The submission is written, whether or not they did.
    pub write: Seconds,
}

impl Deadline {
    /// `write_time` is what writing the submission took.
    pub fn within(budget: Seconds, write_time: Seconds) -> Deadline {
        // Long runs hold much memory, which takes seconds to give back.
        let margin = (budget * 0.05).clamp(0.1, 0.4).max(budget * 0.001).min(30.0);
        let write = budget - margin - 3.0 * write_time;
        Deadline { stop_jobs: write - margin / 2.0, write }
    }
}

/// When reading must have ended. A budget of nothing cannot be kept, and asks for all to be read and nothing searched.
pub(super) fn reading_limit(budget: Option<Seconds>) -> Option<Seconds> {
    budget.filter(|&budget| budget > 0.0).map(|budget| Deadline::within(budget, 0.0).stop_jobs.max(LEAST_READING))
}

/// The first of the growing rounds that add up to `horizon`: as many as there can be with none below `floor`.
pub(super) fn next_round(horizon: Seconds, floor: Seconds) -> Seconds {
    let sums = std::iter::successors(Some(1.0), |sum| Some(1.0 + GROWTH * sum));
    sums.map(|sum| horizon / sum).take_while(|&first| first >= floor).last().unwrap_or(horizon)
}

/// The work of a round under `--rounds`, counting from 1.
pub(super) fn counted_round(round: u32) -> Seconds {
    (1..round).fold(FIRST_COUNTED_ROUND, |size, _| size * GROWTH)
}

/// The `--rounds` whose work, all together, is at most `work`.
pub(crate) fn rounds_within(work: Seconds) -> u32 {
    let totals = (1..=super::MAX_ROUNDS).map(|last| (1..=last).map(counted_round).sum::<Seconds>());
    totals.take_while(|&total| total <= work).count() as u32
}

/// To the microsecond, which keeps the journal's lines short.
pub(super) fn rounded(time: Seconds) -> Seconds {
    (time * 1e6).round() / 1e6
}

/// As in `4.2s`, `3m 20s` or `11h 50m`.
pub(super) fn in_words(time: Seconds) -> String {
    match time.max(0.0) as u64 {
        0..60 => format!("{:.1}s", time.max(0.0)),
        whole @ 60..3600 => format!("{}m {}s", whole / 60, whole % 60),
        whole => format!("{}h {}m", whole / 3600, whole % 3600 / 60),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_are_planned_backwards_from_the_time_at_hand() {
        assert_eq!(next_round(0.1, SMALLEST_ROUND), 0.1);
        assert_eq!(next_round(0.001, SMALLEST_ROUND), 0.001);
        assert_eq!(next_round(21.0, 0.5), 1.0);
        assert_eq!(next_round(20.0, 2.0), 4.0);
        assert_eq!(next_round(16.0, 8.0), 16.0);
    }

    #[test]
    fn a_round_is_reached_only_after_all_before_it() {
        assert_eq!([0.01, 0.05, 0.24, 0.26, 700.0].map(rounds_within), [0, 1, 1, 2, 7]);
    }

    #[test]
    fn reading_ends_within_the_budget_unless_that_is_next_to_nothing() {
        assert_eq!([None, Some(0.0), Some(0.01)].map(reading_limit), [None, None, Some(LEAST_READING)]);
        assert!((59.0..60.0).contains(&reading_limit(Some(60.0)).unwrap()));
    }

    #[test]
    fn a_long_budget_loses_under_a_minute() {
        let deadline = Deadline::within(43_200.0, 0.1);
        assert!(43_140.0 < deadline.stop_jobs && deadline.stop_jobs < deadline.write && deadline.write < 43_190.0);
    }
}
