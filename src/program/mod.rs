//! Programs: one tree whoever found it, and the one place where it is run, priced and printed.
//!
//! A searcher may use any fast private form, but an answer counts only once [`Program::run`] reproduces it.

pub(crate) mod conforming;
mod continued;
mod expression;
pub(crate) mod machine;
mod model;
#[cfg(any(test, feature = "lab"))]
pub(crate) mod parse;
// Only the lab fits it.
#[cfg_attr(not(feature = "lab"), allow(dead_code))]
pub(crate) mod prior;
pub(crate) mod rules;
pub(crate) mod sketch;
pub(crate) mod stack;
pub(crate) mod term;
mod viewed;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::grid::{BLACK, Given, Grid};
use crate::scene::Background;
use crate::value::Value;
use crate::value::bits::{self, Bits};
pub(crate) use continued::Continued;
pub(crate) use expression::{Expression, Path};
pub(crate) use model::{Application, Model, Place, Scope, TaskModel};
pub(crate) use viewed::{Viewed, Viewpoint};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Program {
    /// The paper's pair of models.
    Models(TaskModel),
    /// A program for the task as a view shows it.
    Viewed(Viewed),
    /// A program that finishes what another began.
    Continued(Box<Continued>),
    /// Clauses that say where to do what.
    Rules(rules::Rules),
    /// Layers painted on a canvas.
    Stack(stack::Stack),
}

/// What each kind of node at the top of a program can do.
pub(crate) trait Form: fmt::Display {
    /// The outputs, the likeliest first; none where the program is undefined. Bounded in time and memory.
    fn run(&self, given: Given) -> Vec<Grid>;

    /// The price in the ranking.
    fn bits(&self) -> Bits;

    /// Adds the name of each primitive used.
    fn list_primitives(&self, names: &mut Vec<&'static str>);

    /// Adds each primitive that is applied straight to the result of another, with that other.
    fn list_nestings(&self, _pairs: &mut Vec<[&'static str; 2]>) {}

    /// The program at work: the parts that it finds, then those that it builds the output from.
    fn exhibits(&self, given: Given) -> Vec<Exhibit>;

    /// How many cases `new` meets that none of the `seen` examples did, such as a missing table entry.
    fn surprises(&self, _seen: &[Given], _new: Given) -> usize {
        0
    }
}

/// One labelled value from a program at work.
pub(crate) struct Exhibit {
    pub side: Side,
    pub label: String,
    pub value: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Input,
    Output,
}

fn background_bits(background: Background) -> Bits {
    if matches!(background, Background::Commonest | Background::Fixed(BLACK)) { 1.0 } else { 2.0 + bits::COLOR }
}

impl Program {
    fn form(&self) -> &dyn Form {
        match self {
            Program::Models(models) => models,
            Program::Viewed(viewed) => viewed,
            Program::Continued(continued) => &**continued,
            Program::Rules(rules) => rules,
            Program::Stack(stack) => stack,
        }
    }

    /// The valid answers, the likeliest first.
    pub fn run<'a>(&self, given: impl Into<Given<'a>>) -> Vec<Grid> {
        let mut outputs = self.form().run(given.into());
        outputs.retain(|output| output.size().is_size() && output.is_full());
        outputs
    }

    pub fn bits(&self) -> Bits {
        self.form().bits()
    }

    /// The names of the primitives used, sorted, each once.
    pub fn primitives(&self) -> Vec<&'static str> {
        let mut names = Vec::new();
        self.form().list_primitives(&mut names);
        names.sort_unstable();
        names.dedup();
        names
    }

    pub fn nestings(&self) -> Vec<[&'static str; 2]> {
        let mut pairs = Vec::new();
        self.form().list_nestings(&mut pairs);
        pairs
    }

    pub fn exhibits<'a>(&self, given: impl Into<Given<'a>>) -> Vec<Exhibit> {
        self.form().exhibits(given.into())
    }

    pub fn surprises(&self, seen: &[Given], new: Given) -> usize {
        self.form().surprises(seen, new)
    }

    /// As printed, for a program that is part of another.
    fn indented(&self) -> String {
        self.to_string().lines().map(|line| format!("  {line}")).collect::<Vec<_>>().join("\n")
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.form().fmt(f)
    }
}
