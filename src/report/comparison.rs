//! Two runs on the same tasks: which tasks changed, and whether that is more than noise.

use std::cmp::Ordering;

use anyhow::{Result, ensure};

use super::blocks::counted;
use super::review::Review;
use crate::kit::sign_test;

/// A difference that chance alone gives less often than this counts as real.
const SIGNIFICANCE: f64 = 0.05;

pub(crate) struct Comparison<'a> {
    pub(super) other: &'a Review<'a>,
    /// The tasks that both runs have.
    shared: usize,
    /// The ids of those where this run does better, and worse.
    pub(super) won: Vec<&'a str>,
    pub(super) lost: Vec<&'a str>,
}

impl<'a> Comparison<'a> {
    pub fn new(this: &'a Review, other: &'a Review) -> Result<Self> {
        let other_merits = other.merits();
        let mut comparison = Comparison { other, shared: 0, won: Vec::new(), lost: Vec::new() };
        for (id, merit) in this.merits() {
            let Some(other_merit) = other_merits.get(id) else { continue };
            comparison.shared += 1;
            match merit.cmp(other_merit) {
                Ordering::Greater => comparison.won.push(id),
                Ordering::Less => comparison.lost.push(id),
                Ordering::Equal => {}
            }
        }
        ensure!(comparison.shared > 0, "{} and {} have no task in common", this.name, other.name);
        Ok(comparison)
    }

    /// The outcome in one line, which names no task.
    pub fn summary(&self) -> String {
        let (won, lost) = (self.won.len(), self.lost.len());
        let chance = sign_test(won, lost);
        let verdict = match (chance < SIGNIFICANCE, won > lost) {
            (true, true) => "better by more than noise",
            (true, false) => "worse by more than noise",
            (false, _) => "within noise",
        };
        let chance = if chance < 0.001 { "p < 0.001".to_owned() } else { format!("p = {chance:.3}") };
        let measure = if self.other.score.is_some() { "" } else { ", by fit alone" };
        let shared = counted(self.shared, "shared task");
        format!("{won} won and {lost} lost of {shared}{measure}: {verdict} (paired sign test, {chance})")
    }
}
