//! The branches of the agenda, and how much of the work each gets.

use crate::search::rules::stage::Level;
use crate::tuning::tunable;
use crate::work::TICKS_PER_MILLISECOND;

/// How a sketch came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search::rules) enum Branch {
    /// From outside, or a part of the way to filling one that is.
    Given,
    /// The bare `?`, on a likely background.
    Bare,
    /// A blank canvas of the outputs' size, to be painted on. It has most cells wrong, so the others would bury it.
    Blank,
    /// Any other canvas of that size.
    Canvas,
    /// The sound clauses of a program, and more.
    Clauses,
    /// A program with a clause or an earlier term open again.
    Reopened,
    /// A program with one part open, which could put it right.
    Part,
    /// A program that is not right yet, and a further pass.
    Pass,
    /// A first pass that no output bears out.
    FirstPass,
    /// One kind of item that its parent neglects.
    Kind,
    /// Its parent again, with only some of the primitives.
    Sample,
    /// The bare `?`, on another background.
    Background,
}

tunable! {
    // The shares of the work, against that of the bare `?`.
    const GIVEN: f64 = 4.0;
    const BLANK: f64 = 0.9;
    const CANVAS: f64 = 0.9;
    const CLAUSES: f64 = 0.15;
    const REOPENED: f64 = 0.6;
    const PART: f64 = 0.5;
    const PASS: f64 = 0.45;
    const FIRST_PASS: f64 = 0.2;
    const KIND: f64 = 0.2;
    const SAMPLE: f64 = 0.6;
    const BACKGROUND: f64 = 0.03;
    /// A sketch from outside says which passes there are, and is likelier to lack one term.
    const GIVEN_PART: f64 = 1.5;
    const GIVEN_PASS: f64 = 0.1;
    /// After so much work the branches that second-guess a plain search have half of their shares.
    const HALF_GROWN: f64 = 400.0 * TICKS_PER_MILLISECOND as f64;
}

impl Branch {
    pub const ALL: [Branch; 12] = {
        use Branch::*;
        [Given, Bare, Blank, Canvas, Clauses, Reopened, Part, Pass, FirstPass, Kind, Sample, Background]
    };

    /// Of the work up to `allotment`, on an agenda that `is_given` a sketch or is not.
    pub(super) fn share(self, allotment: f64, is_given: bool) -> f64 {
        let grown = allotment / (allotment + *HALF_GROWN);
        match self {
            Branch::Given => *GIVEN,
            Branch::Bare => 1.0,
            Branch::Blank => *BLANK,
            Branch::Canvas => *CANVAS,
            Branch::Clauses => grown * *CLAUSES,
            Branch::Reopened => grown * *REOPENED,
            Branch::Part if is_given => grown * *GIVEN_PART,
            Branch::Pass if is_given => grown * *GIVEN_PASS,
            Branch::Part => grown * *PART,
            Branch::Pass => grown * *PASS,
            Branch::FirstPass => grown * *FIRST_PASS,
            Branch::Kind => grown * *KIND,
            Branch::Sample => grown * *SAMPLE,
            Branch::Background => grown * *BACKGROUND,
        }
    }

    /// The number of sketches that together get half of the branch's work, if it has very many.
    pub(super) fn breadth(self) -> f64 {
        tunable! {
            const NARROW: f64 = 0.6;
            const USUAL: f64 = 2.0;
            const BROAD: f64 = 6.0;
        }
        match self {
            Branch::Bare | Branch::Blank => *NARROW,
            Branch::FirstPass | Branch::Kind | Branch::Sample => *BROAD,
            _ => *USUAL,
        }
    }

    /// Below this level a sketch of the branch would find nothing that its parent has not.
    pub(super) fn first_level(self) -> Level {
        match self {
            Branch::Kind | Branch::Reopened => 2,
            _ => 0,
        }
    }

    /// The rarer sorts of term and clause are tried sooner once the plainest have failed, and soonest among few primitives.
    pub fn head_start(self) -> Level {
        tunable! {
            const SAMPLED: Level = 6;
            const LATER: Level = 2;
        }
        match self {
            Branch::Sample | Branch::Given => *SAMPLED,
            Branch::Bare | Branch::Background => 0,
            _ => *LATER,
        }
    }
}
