//! Evaluates terms on one grid, for all items at once. Interpreter and searchers share it, so they cannot differ.

mod drawing;
mod evaluate;
mod related;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use elsa::FrozenMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Items, Term};
use crate::grid::{Color, Given, Grid};
use crate::scene::{Scene, Split};
use crate::value::fact::Facts;
use crate::value::{Interned, Value};
use crate::work::Ticks;
pub(crate) use drawing::Use;

/// A grid, and all that has been worked out about it so far.
pub(crate) struct Reader {
    pub scene: Rc<Scene>,
    pub interned: Interned,
    /// The grids that this one was made from, the first first.
    earlier: Vec<Grid>,
    readings: FrozenMap<Items, Box<Reading>, FxBuildHasher>,
    /// The scenes of other pictures that have been split.
    others: RefCell<Vec<Rc<Scene>>>,
    bytes: Cell<usize>,
}

/// What is known of one kind of item.
struct Reading {
    split: Split,
    columns: RefCell<FxHashMap<Term, Facts>>,
    related: RefCell<related::Known>,
}

impl Reader {
    pub fn new(given: Given, background: Color) -> Reader {
        Reader::after(given.original.into_iter().cloned().collect(), given.input, background)
    }

    fn after(earlier: Vec<Grid>, grid: &Grid, background: Color) -> Reader {
        let (scene, interned) = (Rc::new(Scene::new(grid.clone(), background)), Interned::new(background));
        let (readings, others, bytes) = Default::default();
        Reader { scene, interned, earlier, readings, others, bytes }
    }

    /// For what a pass makes of this grid, which stays in reach.
    pub fn onward(&self, grid: &Grid) -> Reader {
        Reader::after(self.earlier.iter().chain([&self.scene.grid]).cloned().collect(), grid, self.scene.background)
    }

    /// The same, with nothing worked out yet.
    pub fn afresh(&self) -> Reader {
        Reader::after(self.earlier.clone(), &self.scene.grid, self.scene.background)
    }

    /// The grid that a variable means by this number.
    pub fn grid(&self, number: u8) -> Option<&Grid> {
        number.checked_sub(1).map_or(Some(&self.scene.grid), |earlier| self.earlier.get(usize::from(earlier)))
    }

    /// Roughly the memory held.
    pub fn bytes(&self) -> usize {
        self.bytes.get() + self.interned.bytes()
    }

    /// The work done since this was last asked.
    pub fn take_effort(&self) -> Ticks {
        self.scene.take_effort() + self.others.borrow().iter().map(|scene| scene.take_effort()).sum::<Ticks>()
    }

    fn keep(&self, bytes: usize) {
        self.bytes.set(self.bytes.get() + bytes);
    }

    fn reading(&self, items: &Items) -> &Reading {
        self.readings.get(items).unwrap_or_else(|| {
            let split = match items.picture.as_ref().map_or(Some(self.scene.clone()), |picture| self.scene_of(picture))
            {
                Some(scene) => Split::new(scene.clone(), (items.kind.split)(&scene, items.joined().0)),
                None => Split::new(self.scene.clone(), Vec::new()),
            };
            self.keep(size_of_val(&split.items[..]));
            let (columns, related) = Default::default();
            self.readings.insert(items.clone(), Box::new(Reading { split, columns, related }))
        })
    }

    /// A picture on the background. One that has a position lies in a grid of this one's size.
    fn scene_of(&self, picture: &Term) -> Option<Rc<Scene>> {
        let picture = self.value(picture)?;
        let (corner, sprite) = picture.object()?;
        let size = if matches!(picture, Value::Grid(_)) { sprite.size() } else { self.scene.grid.size() };
        let mut grid = Grid::filled(size, self.scene.background);
        grid.draw(corner, sprite);
        let scene = Rc::new(Scene::new(grid, self.scene.background));
        self.others.borrow_mut().push(scene.clone());
        Some(scene)
    }

    pub fn split(&self, items: &Items) -> &Split {
        &self.reading(items).split
    }

    /// The term's value for each item.
    pub fn column(&self, items: &Items, term: &Term) -> Facts {
        let reading = self.reading(items);
        if let Some(column) = reading.columns.borrow().get(term) {
            return column.clone();
        }
        let column = self.evaluate(items, &reading.split, term);
        self.scene.charge(700 + column.len() as Ticks * evaluate::ticks(term));
        self.keep(200 + size_of_val(&*column));
        reading.columns.borrow_mut().insert(term.clone(), column.clone());
        column
    }

    /// The value of a term that is about no item.
    pub fn value(&self, term: &Term) -> Option<Value> {
        self.interned.value(term.ty(), *self.column(&Items::whole_grid(), term).first()?)
    }

    /// The indices of the items that pass all `tests`.
    pub fn passing(&self, items: &Items, tests: &[Term]) -> Vec<usize> {
        let verdicts: Vec<Facts> = tests.iter().map(|test| self.column(items, test)).collect();
        (0..self.split(items).items.len()).filter(|&item| verdicts.iter().all(|verdicts| verdicts[item] == 1)).collect()
    }
}
