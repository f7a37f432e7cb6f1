//! The searchers. Each takes a task and a meter, and returns programs. None imports another.

mod cheapest;
pub(crate) mod decompose;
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

/// No searcher ends by itself, so a test has it `go_on` in growing rounds, until its programs are `enough`.
#[cfg(test)]
fn in_rounds(
    work: crate::work::Ticks,
    mut go_on: impl FnMut(&mut crate::work::Meter) -> Findings,
    enough: impl Fn(&[Program]) -> bool,
) -> Vec<Program> {
    let mut programs = Vec::new();
    for round in [1, 4, 16, 64].map(|parts| work / 85 * parts) {
        let findings = go_on(&mut crate::work::Meter::new(round, usize::MAX));
        programs = findings.programs.into_iter().map(|found| found.program).collect();
        if enough(&programs) {
            break;
        }
    }
    programs
}
