//! The searchers. Each takes a task and a meter, and returns programs. None imports another.

pub(crate) mod bank;
mod cheapest;
pub(crate) mod decompose;
pub(crate) mod holes;
pub(crate) mod layers;
pub(crate) mod length;
mod paged;
pub(crate) mod rules;
mod shortlist;

use crate::program::Program;
use crate::value::bits::Bits;
use cheapest::Cheapest;
pub(crate) use shortlist::{Shortlist, by_price, hash_of};

/// What a search returns: its few best programs, whether or not they fit, and how much it tried.
#[derive(Default)]
pub(crate) struct Findings {
    pub programs: Vec<Found>,
    /// Models, pieces or strokes visited.
    pub visited: u64,
}

impl Findings {
    /// With each program made a part of a larger one.
    pub fn wrapped(self, wrap: impl Fn(Program) -> Program) -> Findings {
        let programs = self.programs.into_iter().map(|found| Found { program: wrap(found.program), ..found });
        Findings { programs: programs.collect(), visited: self.visited }
    }
}

pub(crate) struct Found {
    pub program: Program,
    /// The way to the program, for `explain`. May be empty.
    pub steps: Vec<Step>,
    /// How many different programs fit and give its answers, if the searcher counts them. Else 0.
    pub wordings: u32,
}

impl From<Program> for Found {
    fn from(program: Program) -> Found {
        Found { program, steps: Vec::new(), wordings: 0 }
    }
}

/// One move of a search, and the searcher's own description length after it.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub change: String,
    pub bits: Bits,
}
