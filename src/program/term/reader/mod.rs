//! Evaluates terms on one grid, for all items at once. Interpreter and searchers share it, so they cannot differ.

mod carrying;
mod drawing;
mod evaluate;
mod finding;
mod folding;
mod operating;
mod related;
#[cfg(test)]
mod tests;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use elsa::FrozenMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Items, Term};
use crate::grid::{Color, Given, Grid, Vector};
use crate::scene::{Scene, Split};
use crate::value::fact::{Fact, Facts, UNDEFINED};
use crate::value::{Interned, Value};
use crate::work::Ticks;
pub(crate) use drawing::{Drawing, Use};
pub(crate) use operating::{Operand, Operation};

/// A grid, and all that has been worked out about it so far.
pub(crate) struct Reader {
    pub scene: Rc<Scene>,
    pub interned: Interned,
    /// The grids that this one was made from, the first first.
    earlier: Vec<Grid>,
    readings: FrozenMap<Items, Box<Reading>, FxBuildHasher>,
    /// The results of functions of pictures, by a hash of the call.
    calls: RefCell<FxHashMap<Fact, Fact>>,
    bytes: Cell<usize>,
}

/// What is known of one kind of item.
struct Reading {
    split: Split,
    columns: RefCell<FxHashMap<Term, Facts>>,
    /// The columns that hold for the turn at hand only.
    in_turn: RefCell<FxHashMap<Term, Facts>>,
    related: RefCell<related::Known>,
    /// The strokes, each with its item, whose action gave up. A search would otherwise try them for every clause.
    given_up: RefCell<FxHashSet<(Term, usize)>>,
}

impl Reader {
    pub fn new(given: Given, background: Color) -> Reader {
        Reader::after(given.original.into_iter().cloned().collect(), given.input, background)
    }

    fn after(earlier: Vec<Grid>, grid: &Grid, background: Color) -> Reader {
        let (scene, interned) = (Rc::new(Scene::new(grid.clone(), background)), Interned::new(background));
        let (readings, calls, bytes) = Default::default();
        Reader { scene, interned, earlier, readings, calls, bytes }
    }

    /// For what a pass makes of this grid, which stays in reach.
    pub fn onward(&self, grid: &Grid) -> Reader {
        Reader::after(self.earlier.iter().chain([&self.scene.grid]).cloned().collect(), grid, self.scene.background)
    }

    /// The same, with nothing worked out yet.
    #[cfg(any(test, feature = "lab"))]
    pub fn afresh(&self) -> Reader {
        Reader::after(self.earlier.clone(), &self.scene.grid, self.scene.background)
    }

    /// The grid that a variable means by this number. The one at hand is 0, and also follows the earlier ones.
    pub fn grid(&self, number: u8) -> Option<&Grid> {
        let mut grids = self.earlier.iter().chain([&self.scene.grid]);
        number.checked_sub(1).map_or(Some(&self.scene.grid), |place| grids.nth(place.into()))
    }

    /// The number of grids before this one, which is also that of the last of them.
    pub fn earlier_grids(&self) -> u8 {
        self.earlier.len() as u8
    }

    /// Roughly the memory held.
    pub fn bytes(&self) -> usize {
        self.bytes.get() + self.interned.bytes()
    }

    /// The work done since this was last asked.
    pub fn take_effort(&self) -> Ticks {
        self.scene.take_effort()
    }

    fn keep(&self, bytes: usize) {
        self.bytes.set(self.bytes.get() + bytes);
    }

    fn reading(&self, items: &Items) -> &Reading {
        self.readings.get(items).unwrap_or_else(|| {
            let none = || Split::new(self.scene.clone(), Vec::new(), Vec::new());
            let split = self.scene.effort.apart(|| self.found(items)).flatten().unwrap_or_else(none);
            self.keep(size_of_val(&split.items[..]));
            let (columns, in_turn, related, given_up) = Default::default();
            self.readings.insert(items.clone(), Box::new(Reading { split, columns, in_turn, related, given_up }))
        })
    }

    pub fn split(&self, items: &Items) -> &Split {
        &self.reading(items).split
    }

    /// The term's value for each item. A column that takes too much work has none.
    pub fn column(&self, items: &Items, term: &Term) -> Facts {
        let reading = self.reading(items);
        let known = if term.0.needs_turn { &reading.in_turn } else { &reading.columns };
        if let Some(column) = known.borrow().get(term) {
            return column.clone();
        }
        let column = self.fleeting_column(items, term);
        self.keep(if term.0.needs_turn { 0 } else { 200 + size_of_val(&*column) });
        known.borrow_mut().insert(term.clone(), column.clone());
        column
    }

    /// The same, worked out anew and not kept, though those of its parts are.
    pub fn fleeting_column(&self, items: &Items, term: &Term) -> Facts {
        let split = self.split(items);
        let (effort, evaluate) = (&self.scene.effort, || self.evaluate(items, split, term));
        // The turns of a fold share its allowance.
        let column = if term.0.needs_turn { effort.bounded(evaluate) } else { effort.apart(evaluate) };
        self.scene.charge(700 + split.items.len() as Ticks * evaluate::ticks(term));
        column.unwrap_or_else(|| vec![UNDEFINED; split.items.len()].into())
    }

    /// The value of a term that is about no item.
    pub fn value(&self, term: &Term) -> Option<Value> {
        self.interned.value(term.ty(), *self.column(&Items::whole_grid(), term).first()?)
    }

    /// The same, if it is a vector that a grid can have as its size.
    pub fn size(&self, term: &Term) -> Option<Vector> {
        self.value(term)?.vector().filter(|size| size.is_size())
    }

    /// The indices of the items that pass all `tests`.
    pub fn passing(&self, items: &Items, tests: &[Term]) -> Vec<usize> {
        let verdicts: Vec<Facts> = tests.iter().map(|test| self.column(items, test)).collect();
        (0..self.split(items).items.len()).filter(|&item| verdicts.iter().all(|verdicts| verdicts[item] == 1)).collect()
    }
}
