//! Evaluates terms on one grid, for all items at once. The interpreter and the searcher share it, so they cannot differ.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::term::{Selection, Target, Term, Test};
use crate::grid::{Color, Grid};
use crate::primitives::Named;
use crate::primitives::rules::{Canvas, Fact, Item, Items, Relation, Scene, UNDEFINED};
use crate::work::Ticks;

/// What one fact takes to measure, and to derive from others.
const FEATURE_TICKS: Ticks = 120;
const DERIVED_TICKS: Ticks = 12;

/// For each item, some others, the nearest first.
type Partners = Rc<[Vec<usize>]>;

/// A grid, and all that has been worked out about it so far.
pub(crate) struct Reader {
    pub canvas: Rc<Canvas>,
    readings: Vec<OnceCell<Reading>>,
    bytes: Cell<usize>,
}

struct Reading {
    scene: Scene,
    columns: RefCell<FxHashMap<Term, Rc<[Fact]>>>,
    related: Vec<OnceCell<Partners>>,
    /// For each cell, row by row, the item that it belongs to.
    owners: OnceCell<Vec<Option<usize>>>,
}

impl Reader {
    pub fn new(grid: &Grid, background: Color) -> Reader {
        let readings = Named::<Items>::all().map(|_| OnceCell::new()).collect();
        Reader { canvas: Rc::new(Canvas::new(grid, background)), readings, bytes: Cell::new(0) }
    }

    /// Roughly the memory held.
    pub fn bytes(&self) -> usize {
        self.bytes.get()
    }

    fn keep(&self, bytes: usize) {
        self.bytes.set(self.bytes.get() + bytes);
    }

    fn reading(&self, items: Named<Items>) -> &Reading {
        self.readings[items.index()].get_or_init(|| {
            let scene = Scene::new(self.canvas.clone(), (items.split)(&self.canvas));
            self.keep(size_of_val(&scene.items[..]));
            let related = Named::<Relation>::all().map(|_| OnceCell::new()).collect();
            Reading { scene, columns: RefCell::default(), related, owners: OnceCell::new() }
        })
    }

    pub fn scene(&self, items: Named<Items>) -> &Scene {
        &self.reading(items).scene
    }

    /// The term's value for each item.
    pub fn column(&self, items: Named<Items>, term: &Term) -> Rc<[Fact]> {
        let columns = &self.reading(items).columns;
        if let Some(column) = columns.borrow().get(term) {
            return column.clone();
        }
        let column: Rc<[Fact]> = self.evaluate(items, term).into();
        let ticks = if matches!(term, Term::Feature(..)) { FEATURE_TICKS } else { DERIVED_TICKS };
        self.canvas.charge(300 + column.len() as Ticks * ticks);
        self.keep(size_of::<Term>() + size_of_val(&*column));
        columns.borrow_mut().insert(term.clone(), column.clone());
        column
    }

    fn evaluate(&self, items: Named<Items>, term: &Term) -> Vec<Fact> {
        let scene = self.scene(items);
        let each = |fact: &dyn Fn(usize, &Item) -> Option<Fact>| {
            scene.items.iter().enumerate().map(|(index, item)| fact(index, item).unwrap_or(UNDEFINED)).collect()
        };
        match term {
            Term::Constant(_, fact) => vec![*fact; scene.items.len()],
            Term::Feature(feature, parameter) => each(&|_, item| (feature.measure)(scene, item, *parameter)),
            Term::Statistic(statistic, term) => (statistic.derive)(&self.column(items, term), &scene.items),
            Term::Of(target, term) => {
                let (nearest, column) = (self.nearest(items, target), self.column(items, term));
                each(&|index, _| Some(column[nearest[index]?]))
            }
            Term::Count(target) => self.partners(items, target).iter().map(|others| others.len() as Fact).collect(),
            Term::Toward(target) => {
                let nearest = self.nearest(items, target);
                each(&|index, item| item.heading_to(&scene.items[nearest[index]?]))
            }
            Term::Gap(target) => {
                let nearest = self.nearest(items, target);
                each(&|index, item| {
                    let gap = item.gap_to(&scene.items[nearest[index]?]);
                    Some((gap.i.abs().max(gap.j.abs()) - 1).max(0).into())
                })
            }
            Term::Within(outer, term) => {
                let (owners, column) = (self.owners(*outer), self.column(*outer, term));
                let width = self.canvas.grid.size().j;
                each(&|_, item| {
                    let first = item.cells.rows()[item.corner.i as usize].trailing_zeros() as i32;
                    Some(column[owners[(item.corner.i * width + first) as usize]?])
                })
            }
            Term::Table(key, entries) => {
                let keys = self.column(items, key);
                each(&|index, _| entries.iter().find(|entry| entry.0 == keys[index]).map(|entry| entry.1.into()))
            }
        }
    }

    fn owners(&self, items: Named<Items>) -> &[Option<usize>] {
        self.reading(items).owners.get_or_init(|| {
            let size = self.canvas.grid.size();
            let mut owners = vec![None; size.area() as usize];
            for (index, item) in self.scene(items).items.iter().enumerate() {
                item.cells.cells().for_each(|at| owners[(at.i * size.j + at.j) as usize] = Some(index));
            }
            owners
        })
    }

    /// Whether the test holds, for each item.
    pub fn verdicts(&self, items: Named<Items>, test: &Test) -> Vec<bool> {
        let (facts, operands) = (self.column(items, &test.term), self.column(items, &test.operand));
        facts.iter().zip(&*operands).map(|(&a, &b)| test.comparison.holds(a, b) != test.negated).collect()
    }

    /// The indices of the selected items.
    pub fn selected(&self, selection: &Selection) -> Vec<usize> {
        let verdicts: Vec<_> = selection.tests.iter().map(|test| self.verdicts(selection.items, test)).collect();
        (0..self.scene(selection.items).items.len())
            .filter(|&index| verdicts.iter().all(|holds| holds[index]))
            .collect()
    }

    fn related(&self, items: Named<Items>, relation: Named<Relation>) -> &Partners {
        self.reading(items).related[relation.index()].get_or_init(|| {
            let scene = self.scene(items);
            let others = |(index, neighbors): (usize, &Vec<usize>)| {
                self.canvas.charge(neighbors.len() as Ticks * DERIVED_TICKS);
                let holds = |&other: &usize| match other == index {
                    true => relation.reflexive,
                    false => (relation.holds)(&scene.items[index], &scene.items[other]),
                };
                let others: Vec<usize> = neighbors.iter().copied().filter(holds).collect();
                self.keep(size_of_val(&others[..]));
                others
            };
            scene.neighbors().iter().enumerate().map(others).collect()
        })
    }

    /// For each item, all the items that `target` means.
    pub fn partners(&self, items: Named<Items>, target: &Target) -> Partners {
        let related = self.related(items, target.relation);
        let Some(filter) = &target.filter else { return related.clone() };
        let passes = self.verdicts(items, filter);
        self.canvas.charge(related.iter().map(|others| 40 + 2 * others.len() as Ticks).sum());
        related.iter().map(|others| others.iter().copied().filter(|&other| passes[other]).collect()).collect()
    }

    pub fn nearest(&self, items: Named<Items>, target: &Target) -> Vec<Option<usize>> {
        let related = self.related(items, target.relation);
        let passes = target.filter.as_ref().map(|filter| self.verdicts(items, filter));
        self.canvas.charge(200 + related.iter().map(|others| 5 + others.len() as Ticks / 2).sum::<Ticks>());
        let passes = |other: &usize| passes.as_ref().is_none_or(|passes| passes[*other]);
        related.iter().map(|others| others.iter().copied().find(passes)).collect()
    }
}
