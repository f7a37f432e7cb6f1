//! Covers the changed cells with clauses, from the top of the painting down, by a beam search on gain per bit.
//!
//! A clause must be right on every cell that those above it leave open. The first cover found is seldom the
//! cheapest, so the search starts again from its clauses: without each one, and from each one alone.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Stage;
use super::choices::{Choice, Chooser, Inking};
use super::condition::Tests;
use super::problem::Problem;
use super::strokes::Proposals;
use super::vocabulary::{Vocabulary, hash_of};
use crate::grid::{CLEAR, Mask};
use crate::program::rules::Clause;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

/// About what it costs to state one changed cell outright. A clause must explain cells for less.
pub(super) const CELL_BITS: Bits = 9.0;
/// No clause is cheaper.
pub(super) const LEAST_CLAUSE_BITS: Bits = 10.0;
const MOST_COVERS: usize = 12;

/// A chosen clause, with what it does to each demonstration.
struct Layer {
    choice: Choice,
    painted: Vec<Mask>,
    wrong: Vec<Mask>,
    doubt: Bits,
}

/// Some clauses, the topmost first, that paint no wrong cell.
#[derive(Clone)]
pub(super) struct Cover {
    layers: Vec<Rc<Layer>>,
    /// For each demonstration, the cells that no clause has painted.
    pub open: Vec<Mask>,
    /// The number of changed cells among them.
    pub left: i32,
    /// The price of the clauses, and doubt.
    pub bits: Bits,
    pub doubt: Bits,
}

impl Cover {
    /// Covers are of interest as far as this much above the cheapest, as second opinions.
    pub const SLACK_BITS: Bits = 6.0;

    fn empty(problem: &Problem) -> Cover {
        let open = problem.goals.iter().map(|goal| goal.changed | goal.kept).collect();
        Cover { layers: Vec::new(), open, left: problem.changed_cells(), bits: 0.0, doubt: 0.0 }
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Clause> + Clone {
        self.layers.iter().map(|layer| &layer.choice.clause)
    }

    /// The conditions of the clauses that use this vocabulary.
    pub fn tests_on(&self, vocabulary: usize) -> impl Iterator<Item = &Tests> {
        let choices = self.layers.iter().map(|layer| &layer.choice);
        choices
            .filter(move |choice| choice.vocabulary == vocabulary && !choice.tests.is_empty())
            .map(|choice| &choice.tests)
    }

    /// The price with the cells that are left stated outright.
    pub fn total_bits(&self) -> Bits {
        self.bits + self.left as Bits * CELL_BITS
    }

    /// With `layer` underneath. `None` if it would show a wrong cell, or explain none.
    fn over(&self, layer: &Rc<Layer>, problem: &Problem) -> Option<Cover> {
        let open: Vec<Mask> = self.open.iter().zip(&layer.painted).map(|(open, painted)| *open - *painted).collect();
        let left = open.iter().zip(&problem.goals).map(|(open, goal)| (*open & goal.changed).count()).sum();
        if left == self.left || self.open.iter().zip(&layer.wrong).any(|(open, wrong)| open.intersects(wrong)) {
            return None;
        }
        let bits = self.bits + layer.choice.clause.bits(self.clauses()) + layer.doubt;
        Some(Cover {
            layers: self.layers.iter().chain([layer]).cloned().collect(),
            open,
            left,
            bits,
            doubt: self.doubt + layer.doubt,
        })
    }

    /// The cover made of those of `layers` that still hold in that order.
    fn of<'a>(layers: impl Iterator<Item = &'a Rc<Layer>>, problem: &Problem) -> Cover {
        layers.fold(Cover::empty(problem), |cover, layer| cover.over(layer, problem).unwrap_or(cover))
    }

    /// With the clauses that only erase at the bottom, if that works: a test may move something onto an erased place.
    fn erasing_last(self, problem: &Problem) -> Cover {
        let erases = |layer: &Rc<Layer>| {
            let mut grids = problem.goals.iter().zip(&problem.readers).zip(layer.painted.iter().zip(&layer.wrong));
            grids.all(|((goal, reader), (painted, wrong))| {
                goal.layers
                    .get(usize::from(reader.canvas.background))
                    .is_some_and(|empty| empty.covers(&(*painted - *wrong)))
            })
        };
        let mut layers = self.layers.clone();
        layers.sort_by_cached_key(erases);
        Some(Cover::of(layers.iter(), problem)).filter(|sorted| sorted.left == self.left).unwrap_or(self)
    }
}

#[derive(Default)]
pub(super) struct Covers {
    /// The cheapest first.
    pub complete: Vec<Cover>,
    /// For each number of clauses, the incomplete cover that saves most.
    pub partial: Vec<Cover>,
    pub drawn: u64,
}

/// The best covers of `problem` that cost less than `budget`.
pub(super) fn search(problem: &Problem, stage: &Stage, budget: Bits, meter: &mut Meter) -> Covers {
    let kinds = problem.kinds(meter);
    let (mut vocabularies, mut inkings, mut proposals) = (Vec::new(), Vec::new(), Proposals::default());
    for &items in &kinds {
        let count: usize = problem.readers.iter().map(|reader| reader.scene(items).items.len()).sum();
        if count > stage.items || items.bits() > stage.kind_bits {
            continue;
        }
        let vocabulary = Vocabulary::new(problem, items, &kinds, stage, meter);
        proposals.add(problem, &vocabulary, vocabularies.len(), stage, meter);
        inkings.push(Inking::all(problem, &vocabulary, stage));
        vocabularies.push(vocabulary);
        if !meter.hold(problem.bytes() + proposals.bytes + vocabularies.iter().map(Vocabulary::bytes).sum::<usize>()) {
            return Covers::default();
        }
    }
    let chooser = Chooser { problem, stage, vocabularies: &vocabularies, inkings: &inkings, proposals: &proposals };
    let covers = Covers { drawn: proposals.drawn, ..Covers::default() };
    let mut beam = Beam { chooser, covers, budget, reached: FxHashMap::default() };
    beam.run(vec![Cover::empty(problem)], meter);
    let mut tried = Bits::MAX;
    while let Some(best) = beam.best().filter(|best| best.total_bits() < tried && meter.running()).cloned() {
        tried = best.total_bits();
        let layers = &best.layers;
        let without =
            (0..layers.len()).map(|gone| Cover::of(layers[..gone].iter().chain(&layers[gone + 1..]), problem));
        let alone = layers.iter().map(|layer| Cover::of([layer].into_iter(), problem));
        for start in without.chain(alone).filter(|start| !start.layers.is_empty()).take(stage.restarts) {
            let starts = beam.admit(start).into_iter().collect();
            beam.run(starts, meter);
        }
    }
    beam.covers
}

struct Beam<'a> {
    chooser: Chooser<'a>,
    covers: Covers,
    budget: Bits,
    /// The lowest price at which each set of open cells has been met.
    reached: FxHashMap<u64, Bits>,
}

impl Beam<'_> {
    fn best(&self) -> Option<&Cover> {
        self.covers.complete.first().or(self
            .covers
            .partial
            .iter()
            .min_by(|a, b| a.total_bits().total_cmp(&b.total_bits())))
    }

    fn run(&mut self, mut beam: Vec<Cover>, meter: &mut Meter) {
        let Chooser { problem, stage, .. } = self.chooser;
        let changed = problem.changed_cells();
        while !beam.is_empty() {
            let mut next = Vec::new();
            for cover in beam.iter().filter(|cover| cover.layers.len() < stage.clauses) {
                if cover.bits + LEAST_CLAUSE_BITS > self.budget || !meter.running() {
                    continue;
                }
                for choice in self.chooser.choices(cover, self.budget - cover.bits, meter) {
                    let layer = self.layer(choice, cover, meter);
                    next.extend(cover.over(&layer, problem).and_then(|longer| self.admit(longer)));
                }
            }
            let bits_per_cell = |cover: &Cover| cover.bits / (changed - cover.left) as Bits;
            next.sort_by(|a, b| bits_per_cell(a).total_cmp(&bits_per_cell(b)));
            next.truncate(stage.beam);
            beam = next;
        }
    }

    fn layer(&self, choice: Choice, above: &Cover, meter: &mut Meter) -> Rc<Layer> {
        let problem = self.chooser.problem;
        let (mut painted, mut wrong) = (Vec::new(), Vec::new());
        for (reader, goal) in problem.readers.iter().zip(&problem.goals) {
            let sprite = choice.clause.painted(reader);
            let errors = sprite.zip(&goal.grid, |color, wanted| if color == wanted { CLEAR } else { color });
            painted.push(sprite.shape());
            wrong.push(errors.map_or(Mask::EMPTY, |errors| errors.shape()));
            problem.spend(meter, 1000 + 5 * sprite.cells().len() as Ticks);
        }
        let doubt = (choice.bits - choice.clause.bits(above.clauses())).max(0.0);
        Rc::new(Layer { choice, painted, wrong, doubt })
    }

    /// Records `cover`, and hands it back if it is worth going on from.
    fn admit(&mut self, cover: Cover) -> Option<Cover> {
        let Covers { complete, partial, .. } = &mut self.covers;
        if cover.left == 0 {
            let cover = cover.erasing_last(self.chooser.problem);
            self.budget = self.budget.min(cover.bits + Cover::SLACK_BITS);
            if complete.iter().all(|other| !other.clauses().eq(cover.clauses())) {
                complete.push(cover);
                complete.sort_by(|a, b| a.bits.total_cmp(&b.bits));
                complete.truncate(MOST_COVERS);
            }
            return None;
        }
        match partial.iter_mut().find(|other| other.layers.len() == cover.layers.len()) {
            Some(other) if other.total_bits() <= cover.total_bits() => {}
            Some(other) => *other = cover.clone(),
            None => partial.push(cover.clone()),
        }
        let lowest = self.reached.entry(hash_of(&cover.open)).or_insert(Bits::MAX);
        (cover.bits < *lowest).then(|| {
            *lowest = cover.bits;
            cover
        })
    }
}
