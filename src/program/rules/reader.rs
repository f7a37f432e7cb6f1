//! Evaluates terms on one grid, for all items at once. Interpreter and searcher share it, so they cannot differ.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::lists::Lists;
use super::term::{Aim, Comparison, Selection, Target, Term, Test};
use crate::grid::{Color, Given, Grid};
use crate::primitives::Named;
use crate::primitives::rules::{Canvas, Fact, Facts, Item, Items, Relation, Scene, UNDEFINED, members};
use crate::work::Ticks;

/// What one fact takes to measure, and to derive from others.
const FEATURE_TICKS: Ticks = 200;
const DERIVED_TICKS: Ticks = 20;
/// Relations take time in the product of two numbers of items. Beyond this product, no item is related to any.
const MOST_PAIRS: usize = 30_000;

/// For each item, some others, the nearest first.
type Partners = Rc<Lists<usize>>;

/// The kind of the others, and their relation; without a relation, all of them.
type Kinship = (Named<Items>, Option<Named<Relation>>);

/// A grid, and all that has been worked out about it so far.
pub(crate) struct Reader {
    pub canvas: Rc<Canvas>,
    readings: Vec<OnceCell<Reading>>,
    bytes: Cell<usize>,
}

struct Reading {
    scene: Scene,
    columns: RefCell<FxHashMap<Term, Facts>>,
    related: RefCell<FxHashMap<Kinship, Partners>>,
    /// For each cell, row by row, the item that it belongs to.
    owners: OnceCell<Vec<Option<usize>>>,
}

/// Which items pass a test.
struct Verdicts {
    facts: Facts,
    comparison: Comparison,
    operands: Facts,
    negated: bool,
}

impl Verdicts {
    #[inline]
    fn passes(&self, item: usize) -> bool {
        self.comparison.holds(self.facts[item], self.operands[item]) != self.negated
    }
}

/// Which items a target means. They are picked on demand, since mostly the nearest is enough.
pub(super) struct Meant {
    related: Partners,
    filter: Option<Verdicts>,
    /// What has to agree: the facts of the items, and of the others.
    alike: Option<(Facts, Facts)>,
}

impl Meant {
    /// The nearest first.
    pub fn of(&self, item: usize) -> impl Iterator<Item = usize> {
        self.related[item].iter().copied().filter(move |&other| {
            self.filter.as_ref().is_none_or(|filter| filter.passes(other))
                && self.alike.as_ref().is_none_or(|(these, those)| Comparison::Is.holds(these[item], those[other]))
        })
    }
}

impl Reader {
    pub fn new(given: Given, background: Color) -> Reader {
        let readings = Named::<Items>::all().map(|_| OnceCell::new()).collect();
        Reader { canvas: Rc::new(Canvas::new(given, background)), readings, bytes: Cell::new(0) }
    }

    /// For what a pass makes of this grid. The aid stays, and without one this grid becomes the aid.
    pub fn onward(&self, grid: &Grid) -> Reader {
        let aid = &self.canvas.aid.as_ref().unwrap_or(&self.canvas).grid;
        Reader::new(Given { input: grid, aid: Some(aid) }, self.canvas.background)
    }

    /// The same, with nothing worked out yet.
    pub fn afresh(&self) -> Reader {
        let aid = self.canvas.aid.as_ref().map(|aid| &aid.grid);
        Reader::new(Given { input: &self.canvas.grid, aid }, self.canvas.background)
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
            let scene = match if items.of_aid { self.canvas.aid.as_ref() } else { Some(&self.canvas) } {
                Some(canvas) => Scene::new(canvas.clone(), (items.split)(canvas)),
                None => Scene::new(self.canvas.clone(), Vec::new()),
            };
            self.keep(size_of_val(&scene.items[..]));
            Reading { scene, columns: RefCell::default(), related: RefCell::default(), owners: OnceCell::new() }
        })
    }

    pub fn scene(&self, items: Named<Items>) -> &Scene {
        &self.reading(items).scene
    }

    /// The term's value for each item.
    pub fn column(&self, items: Named<Items>, term: &Term) -> Facts {
        let columns = &self.reading(items).columns;
        if let Some(column) = columns.borrow().get(term) {
            return column.clone();
        }
        let column = self.evaluate(items, term);
        let ticks = if matches!(term, Term::Feature(..) | Term::Along(..)) { FEATURE_TICKS } else { DERIVED_TICKS };
        self.canvas.charge(700 + column.len() as Ticks * ticks);
        self.keep(size_of::<Term>() + size_of_val(&*column));
        columns.borrow_mut().insert(term.clone(), column.clone());
        column
    }

    fn evaluate(&self, items: Named<Items>, term: &Term) -> Facts {
        let scene = self.scene(items);
        let each = |fact: &dyn Fn(usize, &Item) -> Option<Fact>| {
            scene.items.iter().enumerate().map(|(index, item)| fact(index, item).unwrap_or(UNDEFINED)).collect()
        };
        let to_nearest = |target: &Target, fact: &dyn Fn(&Item, &Item) -> Option<Fact>| {
            let (meant, others) = (self.meant(items, target), self.others(items, target));
            each(&|index, item| fact(item, &others[meant.of(index).next()?]))
        };
        match term {
            Term::Constant(_, fact) => each(&|_, _| Some(*fact)),
            Term::Backdrop => each(&|_, _| Some(self.canvas.background.into())),
            Term::Feature(feature, parameter) => each(&|_, item| (feature.measure)(scene, item, *parameter)),
            Term::Statistic(statistic, term) => (statistic.derive)(&self.column(items, term), &scene.items),
            Term::Of(target, term) => {
                let (meant, column) = (self.meant(items, target), self.column(target.among.unwrap_or(items), term));
                each(&|index, _| Some(column[meant.of(index).next()?]))
            }
            Term::Count(target) => {
                let meant = self.meant(items, target);
                each(&|index, _| Some(meant.of(index).count() as Fact))
            }
            Term::Toward(target) => to_nearest(target, &|item, other| item.heading_to(other)),
            Term::Gap(target) => to_nearest(target, &|item, other| {
                let gap = item.gap_to(other);
                Some((gap.i.abs().max(gap.j.abs()) - 1).max(0).into())
            }),
            Term::Offset(target, rows) => to_nearest(target, &|item, other| {
                let offset = item.corner - other.corner;
                Some(if *rows { offset.i } else { offset.j }.abs().into())
            }),
            Term::Within(outer, term) => {
                let (owners, column) = (self.owners(*outer), self.column(*outer, term));
                let width = self.canvas.grid.size().j;
                each(&|_, item| {
                    let first = item.cells.rows()[item.corner.i as usize].trailing_zeros() as i32;
                    Some(column[owners[(item.corner.i * width + first) as usize]?])
                })
            }
            Term::Ways(feature, among, aim) => {
                let column = |way: usize| (1 << way, self.column(items, &Term::Feature(*feature, 1 << way)));
                let columns: Vec<(Fact, Facts)> = members(among & 0xff).map(column).collect();
                let operands = if let Aim::Equal(term) = aim { Some(self.column(items, term)) } else { None };
                each(&|index, _| {
                    let facts = columns.iter().map(|(_, facts)| facts[index]).filter(|&fact| fact != UNDEFINED);
                    let aimed = match &operands {
                        Some(operands) => operands[index],
                        None if *aim == Aim::Least => facts.min()?,
                        None => facts.max()?,
                    };
                    Some(
                        columns
                            .iter()
                            .filter(|(_, facts)| Comparison::Is.holds(facts[index], aimed))
                            .map(|(way, _)| way)
                            .sum(),
                    )
                })
            }
            Term::Along(feature, heading) => {
                let ways = self.column(items, heading);
                let is_one_way = |way: Fact| way.count_ones() == 1 && way & feature.ways() != 0;
                each(&|index, item| (feature.measure)(scene, item, Some(ways[index]).filter(|&way| is_one_way(way))?))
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

    fn verdicts(&self, items: Named<Items>, test: &Test) -> Verdicts {
        let (facts, operands) = (self.column(items, &test.term), self.column(items, &test.operand));
        Verdicts { facts, comparison: test.comparison, operands, negated: test.negated }
    }

    /// The indices of the selected items.
    pub fn selected(&self, selection: &Selection) -> Vec<usize> {
        let verdicts: Vec<_> = selection.tests.iter().map(|test| self.verdicts(selection.items, test)).collect();
        (0..self.scene(selection.items).items.len())
            .filter(|&index| verdicts.iter().all(|verdicts| verdicts.passes(index)))
            .collect()
    }

    /// The items that the indices of `target`'s partners refer to.
    pub fn others(&self, items: Named<Items>, target: &Target) -> &[Item] {
        &self.scene(target.among.unwrap_or(items)).items
    }

    fn related(&self, items: Named<Items>, among: Named<Items>, relation: Option<Named<Relation>>) -> Partners {
        let known = &self.reading(items).related;
        if let Some(partners) = known.borrow().get(&(among, relation)) {
            return partners.clone();
        }
        let (these, those) = (&self.scene(items).items, self.scene(among));
        let partners: Lists<usize> = match relation {
            None if these.len() * those.items.len() > MOST_PAIRS => these.iter().map(|_| []).collect(),
            None => these.iter().map(|item| those.by_distance(item)).collect(),
            Some(relation) => {
                let holds = |item: &Item, other: &Item| {
                    let is_itself = item.corner == other.corner
                        && item.cells == other.cells
                        && Rc::ptr_eq(&item.canvas, &other.canvas);
                    if is_itself { relation.reflexive } else { (relation.holds)(item, other) }
                };
                let all = self.related(items, among, None);
                self.canvas.charge(60 * all.count() as Ticks + DERIVED_TICKS * all.entries().len() as Ticks);
                let related = |item: usize| {
                    all[item].iter().copied().filter(move |&other| holds(&these[item], &those.items[other]))
                };
                (0..these.len()).map(related).collect()
            }
        };
        self.keep(partners.bytes());
        let partners = Rc::new(partners);
        known.borrow_mut().insert((among, relation), partners.clone());
        partners
    }

    pub(super) fn meant(&self, items: Named<Items>, target: &Target) -> Meant {
        let among = target.among.unwrap_or(items);
        let related = self.related(items, among, Some(target.relation));
        let filter = target.filter.as_ref().map(|filter| self.verdicts(among, filter));
        let alike = target.alike.as_ref().map(|term| (self.column(items, term), self.column(among, term)));
        self.canvas.charge((500 + 20 * related.count() + 3 * related.entries().len()) as Ticks);
        Meant { related, filter, alike }
    }

    /// For each item, those that `target` means.
    pub fn partners(&self, items: Named<Items>, target: &Target) -> Lists<usize> {
        let meant = self.meant(items, target);
        (0..meant.related.count()).map(|item| meant.of(item)).collect()
    }
}
