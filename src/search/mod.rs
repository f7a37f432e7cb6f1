//! The searchers. Each takes a task and a meter, and returns programs. None imports another.

pub(crate) mod decompose;
pub(crate) mod layers;
mod paged;
pub(crate) mod rules;
mod shortlist;

use crate::program::Program;
use crate::tuning::tunable;
use crate::value::bits::Bits;
pub(crate) use shortlist::Shortlist;
pub(crate) use shortlist::{by_price, hash_of};

tunable! {
    /// A program that fits and costs more than this is too often an accident to slow any search.
    pub(crate) const SHORT_FIT_BITS: Bits = 45.0;
}

/// What a search returns: its few best programs, whether or not they fit, and how much it tried.
#[derive(Default)]
pub(crate) struct Findings {
    pub programs: Vec<Found>,
    /// Unfinished programs that another search might go on from.
    pub openings: Vec<Program>,
    /// Models, pieces or strokes visited.
    pub visited: u64,
}

impl Findings {
    /// With each program made a part of a larger one. The openings are dropped, since they are of another task.
    pub fn wrapped(self, wrap: impl Fn(Program) -> Program) -> Findings {
        let programs = self.programs.into_iter().map(|found| Found { program: wrap(found.program), ..found });
        Findings { programs: programs.collect(), openings: Vec::new(), visited: self.visited }
    }
}

pub(crate) struct Found {
    pub program: Program,
    /// The way to the program, for `explain`. May be empty.
    pub steps: Vec<Step>,
}

impl From<Program> for Found {
    fn from(program: Program) -> Found {
        Found { program, steps: Vec::new() }
    }
}

/// One move of a search, and the searcher's own description length after it.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub change: String,
    pub bits: Bits,
}
