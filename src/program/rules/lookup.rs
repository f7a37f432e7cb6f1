//! A look-up: the input is put in a class by one term, and each class has a constant output.

use serde::{Deserialize, Serialize};

use crate::grid::Grid;
use crate::program::term::{Items, Names, Reader, Term};
use crate::value::bits::{self, Bits};
use crate::value::fact::{self, Fact};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Lookup {
    pub items: Items,
    /// All the items of a grid must agree on it.
    pub key: Term,
    pub entries: Vec<(Fact, Grid)>,
}

impl Lookup {
    /// The one value of `facts`, if there is just one.
    pub fn class(facts: &[Fact]) -> Option<Fact> {
        facts.first().copied().filter(|first| facts.iter().all(|fact| fact == first))
    }

    pub fn apply(&self, reader: &Reader) -> Option<Grid> {
        let class = Lookup::class(&reader.column(&self.items, &self.key))?;
        self.entries.iter().find(|entry| entry.0 == class).map(|entry| entry.1.clone())
    }

    /// An entry with the size and colours of the one before it pays for its cells alone.
    pub fn bits(&self) -> Bits {
        let (mut total, mut before) = (self.items.bits() + self.key.bits(), None);
        for (fact, grid) in &self.entries {
            let style = Some((grid.size(), grid.palette()));
            let cells = grid.cells().len() as Bits * bits::uniform(grid.colors().len());
            total += 2.0 + fact::price(self.key.ty(), *fact).unwrap_or(Bits::INFINITY);
            total += if std::mem::replace(&mut before, style) == style { cells } else { bits::sprite(grid) };
        }
        total
    }

    pub fn print(&self, names: &Names) -> String {
        let entry = |(fact, grid): &(Fact, Grid)| format!("{}: {grid:?}", fact::show(self.key.ty(), *fact));
        let entries: Vec<String> = self.entries.iter().map(entry).collect();
        format!("answer {{{}}}[{}] for every {}", entries.join(", "), names.term(&self.key), names.items(&self.items))
    }
}
