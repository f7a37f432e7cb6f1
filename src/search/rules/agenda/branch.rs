//! The branches of the agenda, and how much of the work each gets.

use crate::search::rules::width::Level;
use crate::tuning::tunable;
use crate::value::bits::Bits;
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
    // The shares of the work. They follow how many study tasks each branch was first to get right, for its work.
    const BLANK: f64 = 0.9;
    const CANVAS: f64 = 1.3;
    const CLAUSES: f64 = 0.2;
    const REOPENED: f64 = 0.6;
    const PART: f64 = 0.6;
    const PASS: f64 = 0.45;
    const FIRST_PASS: f64 = 0.2;
    const KIND: f64 = 0.2;
    const SAMPLE: f64 = 0.4;
    const BACKGROUND: f64 = 0.03;
    // A sketch from outside is narrow already, so wider visits add less to it than its children do.
    const GIVEN_CLAUSES: f64 = 0.45;
    const GIVEN_REOPENED: f64 = 0.6;
    const GIVEN_PART: f64 = 0.8;
    const GIVEN_PASS: f64 = 0.3;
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
        let either = |plain: f64, given: f64| grown * if is_given { given } else { plain };
        match self {
            Branch::Given | Branch::Bare => 1.0,
            Branch::Blank => *BLANK,
            Branch::Canvas => *CANVAS,
            Branch::Clauses => either(*CLAUSES, *GIVEN_CLAUSES),
            Branch::Reopened => either(*REOPENED, *GIVEN_REOPENED),
            Branch::Part => either(*PART, *GIVEN_PART),
            Branch::Pass => either(*PASS, *GIVEN_PASS),
            Branch::Sample => grown * *SAMPLE,
            Branch::FirstPass => grown * *FIRST_PASS,
            Branch::Kind => grown * *KIND,
            Branch::Background => grown * *BACKGROUND,
        }
    }

    /// The part of its due that a sketch with this `outlook` gets. One that is on course to a long program is seldom
    /// right, and waits until there is work to spare.
    pub(super) fn credence(self, outlook: Bits, allotment: f64) -> f64 {
        tunable! {
            /// With this outlook it has half of its due when its branch has half of its share.
            const DOUBTFUL_BITS: Bits = 95.0;
        }
        let is_projected = matches!(self, Branch::Clauses | Branch::Reopened | Branch::Part | Branch::Pass);
        let doubt = if is_projected { f64::from(outlook / *DOUBTFUL_BITS) } else { 0.0 };
        allotment / (allotment + *HALF_GROWN * (doubt * doubt) * (doubt * doubt))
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
            Branch::FirstPass | Branch::Kind | Branch::Part | Branch::Sample => *BROAD,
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
