//! A program that sees one input turned or recoloured, so that it looks as the demonstrations do.

use std::fmt;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::{Exhibit, Form, Program, Side};
use crate::grid::{Given, Grid, Symmetry};
use crate::value::ColorMap;
use crate::value::bits::Bits;

/// A change to a grid that can be undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Guise {
    Turned(Symmetry),
    /// The map gives each colour a name of its own.
    Recolored(ColorMap),
}

impl Guise {
    pub fn put_on(self, grid: &Grid) -> Grid {
        match self {
            Guise::Turned(turn) => turn.apply(grid),
            Guise::Recolored(names) => grid.map(|color| names.apply(color)),
        }
    }

    fn undone(self) -> Guise {
        match self {
            Guise::Turned(turn) => Guise::Turned(turn.inverse()),
            Guise::Recolored(names) => {
                Guise::Recolored(ColorMap::of(names.pairs().map(|(from, to)| (to, from))).unwrap_or_default())
            }
        }
    }

    /// What `program` makes of `input` in this guise, with the guise taken off again.
    pub fn outputs(self, program: &Program, input: &Grid) -> Vec<Grid> {
        program.run(&self.put_on(input)).iter().map(|output| self.undone().put_on(output)).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Adapted {
    /// The hash of the one input that takes the guise.
    input: u64,
    pub(super) guise: Guise,
    pub(super) program: Box<Program>,
}

impl Adapted {
    pub fn new(program: &Program, input: &Grid, guise: Guise) -> Adapted {
        Adapted { input: FxBuildHasher.hash_one(input), guise, program: Box::new(program.clone()) }
    }

    fn shown(&self, input: &Grid) -> Option<Grid> {
        (FxBuildHasher.hash_one(input) == self.input).then(|| self.guise.put_on(input))
    }
}

impl Form for Adapted {
    fn run(&self, given: Given) -> Vec<Grid> {
        match self.shown(given.input) {
            Some(_) => self.guise.outputs(&self.program, given.input),
            None => self.program.run(given),
        }
    }

    /// The ranker weighs the guise by itself.
    fn bits(&self) -> Bits {
        self.program.bits()
    }

    fn list_primitives(&self, names: &mut Vec<&'static str>) {
        names.extend(self.program.primitives());
    }

    fn list_nestings(&self, pairs: &mut Vec<[&'static str; 2]>) {
        pairs.extend(self.program.nestings());
    }

    fn exhibits(&self, given: Given) -> Vec<Exhibit> {
        let Some(shown) = self.shown(given.input) else { return self.program.exhibits(given) };
        let within = self.program.exhibits(&shown);
        [Exhibit { side: Side::Input, label: self.guise.to_string(), value: shown.into() }]
            .into_iter()
            .chain(within)
            .collect()
    }

    fn surprises(&self, seen: &[Given], new: Given) -> usize {
        self.program.surprises(seen, self.shown(new.input).as_ref().map_or(new, Given::from))
    }
}

impl fmt::Display for Guise {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Guise::Turned(turn) => write!(f, "under {}", turn.name()),
            Guise::Recolored(names) => write!(f, "in the colours {names}"),
        }
    }
}

impl fmt::Display for Adapted {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "with the test input seen {}:\n{}", self.guise, self.program.indented())
    }
}
