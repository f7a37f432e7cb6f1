//! A look-up: the input is put in a class by one term, and each class has a constant output.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Reader, Term};
use crate::grid::Grid;
use crate::primitives::Named;
use crate::primitives::rules::{Fact, Items};
use crate::value::bits::{self, Bits};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Lookup {
    pub items: Named<Items>,
    /// All the items of a grid must agree on it.
    pub key: Arc<Term>,
    pub entries: Vec<(Fact, Grid)>,
}

impl Lookup {
    /// The one value of `facts`, if there is just one.
    pub fn class(facts: &[Fact]) -> Option<Fact> {
        facts.first().copied().filter(|first| facts.iter().all(|fact| fact == first))
    }

    pub fn apply(&self, reader: &Reader) -> Option<Grid> {
        let class = Lookup::class(&reader.column(self.items, &self.key))?;
        self.entries.iter().find(|entry| entry.0 == class).map(|entry| entry.1.clone())
    }

    /// An entry with the size and colours of the one before it pays for its cells alone.
    pub fn bits(&self) -> Bits {
        let (mut total, mut before) = (self.items.bits() + self.key.bits(), None);
        for (fact, grid) in &self.entries {
            let style = Some((grid.size(), grid.palette()));
            let cells = grid.cells().len() as Bits * bits::uniform(grid.colors().len());
            total += 2.0 + self.key.kind().bits(*fact).unwrap_or(Bits::INFINITY);
            total += if std::mem::replace(&mut before, style) == style { cells } else { bits::sprite(grid) };
        }
        total
    }

    pub fn list_primitives(&self, names: &mut Vec<&'static str>) {
        names.push(self.items.name());
        self.key.list_primitives(names);
    }
}

impl fmt::Display for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let entry = |(fact, grid): &(Fact, Grid)| format!("{}: {grid:?}", self.key.kind().show(*fact));
        let entries: Vec<String> = self.entries.iter().map(entry).collect();
        write!(f, "answer {{{}}}[{} of every {}]", entries.join(", "), self.key, self.items.name())
    }
}
