//! How wide a visit is. Every list and every share of work in it is a multiple of one of four measures.

use crate::tuning::tunable;
use crate::work::{TICKS_PER_MILLISECOND, Ticks};

/// Two more levels double the work.
pub(super) type Level = i32;

/// The usual step from one visit of a sketch to the next.
pub(super) const STRIDE: Level = 4;

tunable! {
    /// The terms for one kind of item at level 0. Most easy tasks fall to one of these and the right stroke.
    const TERMS: f64 = 64.0;
}

#[derive(Clone, Copy)]
pub(super) struct Width {
    pub level: Level,
    /// The level by which the rarer sorts of term and clause come in. A narrow sketch is ahead in this.
    pub ripeness: Level,
}

impl Width {
    pub fn new(level: Level) -> Width {
        Width { level, ripeness: level }
    }

    pub fn ahead_by(self, levels: Level) -> Width {
        Width { level: self.level + levels, ripeness: self.ripeness + levels }
    }

    /// For a kind of item or a hole that is the only one searched, and so has the work of several.
    pub fn focused(self) -> Width {
        self.ahead_by(STRIDE - 1)
    }

    /// The work of something that takes about so many `milliseconds` at level 0.
    pub fn work(self, milliseconds: f64) -> Ticks {
        (milliseconds * TICKS_PER_MILLISECOND as f64 * self.scale() * self.scale()) as Ticks
    }

    /// The length of a list of terms. Terms are tried in pairs, so it grows as the root of the work.
    pub fn terms(self) -> usize {
        (*TERMS * self.scale()) as usize
    }

    /// The length of a list whose entries each start a search: one more with each doubling of the work.
    pub fn few(self) -> usize {
        2 + self.level.max(0) as usize / 2
    }

    /// The same for choices that multiply one another, as in a beam.
    pub fn beam(self) -> usize {
        1 + self.few() / 2
    }

    /// A table keeps the result the same on every machine, which `powf` would not.
    fn scale(self) -> f64 {
        const QUARTER_DOUBLINGS: [f64; STRIDE as usize] = [1.0, 1.19, 1.41, 1.68];
        QUARTER_DOUBLINGS[self.level.rem_euclid(STRIDE) as usize] * 2f64.powi(self.level.div_euclid(STRIDE))
    }
}
