//! Searches for extractions: a choice of items, and a way to make the output of them.
//!
//! Many tests choose the same items in a demonstration, so each choice is assembled in every way only once. An
//! extraction that gets only the size right is kept too, for painting to finish.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::Stage;
use super::condition::Tests;
use super::problem::Problem;
use super::vocabulary::{Column, Vocabulary, hash_of};
use crate::grid::{CLEAR, Grid, Mask};
use crate::primitives::Named;
use crate::primitives::rules::{Cut, Item, Kind, Layout, Part};
use crate::program::rules::{Assembly, Extraction, Order, Selection};
use crate::value::bits::{self, Bits};
use crate::work::{Meter, Ticks};

/// No layout has room for more pieces than a long row has cells, twice over.
const MOST_PARTS: usize = 60;
const MOST_KEPT: usize = 10;

pub(super) struct Attempt {
    pub extraction: Extraction,
    /// An estimate of the bits that painting will need: 0 if every output is right.
    pub repair_bits: Bits,
    /// Of its results on the demonstrations.
    hash: u64,
}

impl Attempt {
    fn bits(&self) -> Bits {
        self.extraction.bits() + self.repair_bits
    }
}

/// The extractions that give outputs of the right sizes, the best first.
pub(super) fn search(problem: &Problem, outputs: &[&Grid], stage: &Stage, meter: &mut Meter) -> Vec<Attempt> {
    let mut attempts: Vec<Attempt> = Vec::new();
    for vocabulary in Vocabulary::all(problem, stage, 6, meter) {
        if !meter.running() {
            break;
        }
        Workshop::new(problem, outputs, &vocabulary).try_choices(&mut attempts, meter);
    }
    attempts
}

/// An assembly that gives a demonstration's size: its index, the bits to repair its result, and a hash of that.
type Fit = (usize, Bits, u64);

struct Workshop<'a> {
    problem: &'a Problem,
    outputs: &'a [&'a Grid],
    vocabulary: &'a Vocabulary,
    orders: Vec<(Order, &'a Column)>,
    /// Each with the index of its order. Those with an order follow the same one without.
    assemblies: Vec<(Assembly, Option<usize>)>,
    /// By cut and item.
    pieces: Vec<Vec<Option<Grid>>>,
    fits: FxHashMap<(usize, Vec<usize>), Rc<[Fit]>>,
    fit_bytes: usize,
}

impl<'a> Workshop<'a> {
    fn new(problem: &'a Problem, outputs: &'a [&'a Grid], vocabulary: &'a Vocabulary) -> Self {
        let stage = &vocabulary.stage;
        let both_ways = |column: &'a Column| {
            [true, false].map(|descending| (Order { term: column.term.clone(), descending }, column))
        };
        let orders: Vec<_> = vocabulary.of_kind(Kind::Number).take(3 * stage.filters).flat_map(both_ways).collect();
        let stated = Some(outputs[0].size()).filter(|&size| outputs.iter().all(|output| output.size() == size));
        let mut assemblies = Vec::new();
        for cut in Named::<Cut>::all() {
            for layout in Named::<Layout>::all().filter(|layout| !layout.sized || stated.is_some()) {
                let plain = Assembly { merged: false, order: None, cut, layout, size: stated.filter(|_| layout.sized) };
                if layout.index() == 0 {
                    assemblies.push((Assembly { merged: true, ..plain.clone() }, None));
                }
                assemblies.push((plain.clone(), None));
                let ordered = orders.iter().enumerate().take(if layout.ordered { 3 * stage.filters } else { 0 });
                assemblies.extend(
                    ordered
                        .map(|(at, (order, _))| (Assembly { order: Some(order.clone()), ..plain.clone() }, Some(at))),
                );
            }
        }
        let pieces = |cut: Named<Cut>| {
            let scenes = problem.readers[..outputs.len()].iter().map(|reader| reader.scene(vocabulary.items));
            scenes.flat_map(|scene| &scene.items).map(|item| cut.apply(item)).collect()
        };
        let pieces = Named::<Cut>::all().map(pieces).collect();
        Workshop { problem, outputs, vocabulary, orders, assemblies, pieces, fits: FxHashMap::default(), fit_bytes: 0 }
    }

    /// Tries all items, each test, pairs of cheap tests, and the winners of cheap tests; the cheapest first.
    fn try_choices(&mut self, attempts: &mut Vec<Attempt>, meter: &mut Meter) {
        let Vocabulary { predicates, stage, .. } = self.vocabulary;
        let cheap = predicates.len().min(4 * stage.filters);
        let singles = (0..predicates.len()).map(|test| smallvec![test]);
        let pairs = (0..cheap).flat_map(|first| (0..first).map(move |second| smallvec![second, first]));
        let mut choices: Vec<(Tests, Option<usize>)> =
            [Tests::new()].into_iter().chain(singles).chain(pairs).map(|tests| (tests, None)).collect();
        for tests in [Tests::new()].into_iter().chain((0..cheap).map(|test| smallvec![test])) {
            choices.extend((0..self.orders.len()).map(|winner| (tests.clone(), Some(winner))));
        }
        // Positive floats order as their bits do.
        choices.sort_by_cached_key(|(tests, winner)| {
            let winning = winner.map_or(0.0, |at| 1.0 + self.orders[at].1.bits);
            (tests.iter().map(|&test| predicates[test].bits).sum::<Bits>() + winning).to_bits()
        });
        let limit = meter.done() + stage.drawing;
        meter.spend(100 * choices.len() as Ticks + 1000 * self.vocabulary.shown as Ticks);
        let mut seen = FxHashSet::default();
        for (tests, winner) in choices {
            let chosen = self.chosen(&tests, winner);
            if !meter.spend(150 + 5 * chosen.len() as Ticks) || meter.done() > limit {
                return;
            }
            if !seen.insert(hash_of(chosen.as_slice())) {
                continue;
            }
            let best = self
                .common_fits(&chosen, meter)
                .into_iter()
                .min_by(|a, b| (a.1 + self.assemblies[a.0].0.bits()).total_cmp(&(b.1 + self.assemblies[b.0].0.bits())));
            if let Some((assembly, repair_bits, hash)) = best {
                let tests = tests.iter().map(|&test| predicates[test].test.clone()).collect();
                let extraction = Extraction {
                    selection: Selection { items: self.vocabulary.items, tests },
                    winner: winner.map(|at| self.orders[at].0.clone()),
                    assembly: self.assemblies[assembly].0.clone(),
                };
                self.keep(Attempt { extraction, repair_bits, hash }, attempts, meter);
            }
        }
    }

    /// Exact attempts that agree on the tests, and others that agree on the demonstrations, count once.
    fn keep(&self, mut attempt: Attempt, attempts: &mut Vec<Attempt>, meter: &mut Meter) {
        if attempts.get(MOST_KEPT - 1).is_some_and(|last| last.bits() <= attempt.bits()) {
            return;
        }
        let tests = &self.problem.readers[self.outputs.len()..];
        let answers: Vec<Option<Grid>> = tests.iter().map(|reader| attempt.extraction.apply(reader)).collect();
        self.problem.spend(meter, 3000);
        if attempt.repair_bits == 0.0 {
            attempt.hash = hash_of(&answers);
        }
        let is_beaten = attempts.iter().any(|other| other.hash == attempt.hash && other.bits() <= attempt.bits());
        if answers.iter().any(Option::is_some) && !is_beaten {
            attempts.retain(|other| other.hash != attempt.hash);
            attempts.push(attempt);
            attempts.sort_by(|a, b| a.bits().total_cmp(&b.bits()));
            attempts.truncate(MOST_KEPT);
        }
    }

    fn chosen(&self, tests: &[usize], winner: Option<usize>) -> FixedBitSet {
        let mut chosen = FixedBitSet::with_capacity(self.vocabulary.count());
        chosen.insert_range(..);
        tests.iter().for_each(|&test| chosen.intersect_with(&self.vocabulary.predicates[test].holds));
        if let Some((order, column)) = winner.map(|at| &self.orders[at]) {
            for range in &self.vocabulary.ranges {
                let first = range.clone().filter(|&item| chosen[item]).map(|item| order.key(column.facts[item])).min();
                range
                    .clone()
                    .filter(|&item| Some(order.key(column.facts[item])) != first)
                    .for_each(|item| chosen.remove(item));
            }
        }
        chosen
    }

    /// The assemblies that give the right size in every demonstration.
    fn common_fits(&mut self, chosen: &FixedBitSet, meter: &mut Meter) -> Vec<Fit> {
        let mut common: Vec<Fit> = Vec::new();
        for grid in 0..self.outputs.len() {
            let key = (grid, self.vocabulary.ranges[grid].clone().filter(|&item| chosen[item]).collect::<Vec<_>>());
            let fits = self.fits.get(&key).cloned().unwrap_or_else(|| self.assemble(grid, &key.1, meter).into());
            let bytes = size_of_val(&key) + size_of_val(&key.1[..]) + size_of_val(&*fits);
            self.fit_bytes += if self.fits.insert(key, fits.clone()).is_none() { bytes } else { 0 };
            if self.fit_bytes > meter.allowance() / 4 {
                (self.fits, self.fit_bytes) = Default::default();
            }
            let joined = |&(assembly, bits, hash): &Fit| {
                let found = fits[fits.binary_search_by_key(&assembly, |fit| fit.0).ok()?];
                Some((assembly, bits + found.1, hash_of((hash, found.2))))
            };
            common = if grid == 0 { fits.to_vec() } else { common.iter().filter_map(joined).collect() };
            if !meter.spend(200 + 30 * common.len() as Ticks) || common.is_empty() {
                return Vec::new();
            }
        }
        common
    }

    fn assemble(&self, grid: usize, chosen: &[usize], meter: &mut Meter) -> Vec<Fit> {
        let (scene, start) =
            (self.problem.readers[grid].scene(self.vocabulary.items), self.vocabulary.ranges[grid].start);
        let item = |number: usize| &scene.items[number - start];
        let whole = Item::new(&scene.canvas, chosen.iter().fold(Mask::EMPTY, |all, &number| all | item(number).cells));
        let mut fits: Vec<Fit> = Vec::new();
        // An order changes neither the size, nor anything where all pieces are alike.
        let (mut unordered, mut is_uniform): (Option<Fit>, bool) = (None, false);
        for (index, (assembly, order)) in self.assemblies.iter().enumerate() {
            let pieces = &self.pieces[assembly.cut.index()];
            if order.is_some() && (unordered.is_none() || is_uniform) {
                fits.extend(unordered.map(|(_, bits, hash)| (index, bits, hash)));
                continue;
            }
            let result = if assembly.merged {
                whole.as_ref().and_then(|whole| assembly.cut.apply(whole))
            } else {
                let mut sorted = chosen.to_vec();
                if let Some((order, column)) = order.map(|at| &self.orders[at]) {
                    sorted.sort_by_key(|&number| order.key(column.facts[number]));
                }
                let parts: Option<Vec<Part>> =
                    sorted.iter().map(|&number| Some((item(number), pieces[number].as_ref()?))).collect();
                parts.filter(|parts| parts.len() <= MOST_PARTS).and_then(|parts| assembly.arrange(&parts))
            };
            meter.spend(
                (100 + 60 * chosen.len() + 3 * result.as_ref().map_or(0, |result| result.cells().len())) as Ticks,
            );
            let fit = result.filter(|result| result.size() == self.outputs[grid].size()).map(|result| {
                let result = result.replace(CLEAR, scene.canvas.background);
                meter.spend(300);
                (index, bits::recoloring(&result, self.outputs[grid]), hash_of(&result))
            });
            fits.extend(fit);
            if order.is_none() {
                unordered = fit;
                is_uniform = chosen.iter().all(|&number| pieces[number] == pieces[chosen[0]]);
            }
        }
        fits
    }
}
