//! Searches for extractions: a choice of items, and a way to make the output of them.
//!
//! Many tests choose the same items in a demonstration, so each choice is assembled in every way only once. An
//! extraction that gets only the size right is kept too, for painting to finish.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::grid::{CLEAR, Grid, Mask};
use crate::primitives::Named;
use crate::primitives::layouts::{Cut, Layout, Part};
use crate::program::rules::{Assembly, Extraction, Order, Selection};
use crate::program::term::Term;
use crate::scene::Item;
use crate::search::rules::problem::Problem;
use crate::search::rules::strokes::DRAWING;
use crate::search::rules::vocabulary::{Column, Vocabulary};
use crate::search::rules::width::STRIDE;
use crate::search::{Shortlist, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::fact::Fact;
use crate::value::{End, Type, correction};
use crate::work::{Meter, Ticks};

/// Indices of predicates.
type Tests = SmallVec<[usize; 2]>;

tunable! {
    /// No layout has room for more pieces than a long row has cells, twice over.
    const MOST_PARTS: usize = 60;
    /// The dearer layouts search for a way to fit their pieces, which the first visits have no work for.
    const PLAIN_LAYOUT_BITS: Bits = 6.0;
    const MOST_KEPT: usize = 10;
}

pub(in crate::search::rules) struct Attempt {
    pub extraction: Extraction,
    /// An estimate of the bits that painting will need: 0 if every output is right.
    pub corrections: Bits,
}

/// The extractions that give outputs of the right sizes, the best first. `size` is a term that gives those.
pub(super) fn search(
    problem: &Problem,
    outputs: &[&Grid],
    vocabularies: &[Vocabulary],
    size: Option<&Term>,
    meter: &mut Meter,
) -> Vec<Attempt> {
    let mut attempts = Shortlist::new(*MOST_KEPT);
    for vocabulary in vocabularies.iter().filter(|vocabulary| problem.outline.allows_pieces_of(&vocabulary.items)) {
        if !meter.running() {
            break;
        }
        Assembler::new(problem, outputs, vocabulary, size).try_choices(&mut attempts, meter);
    }
    attempts.into_items().collect()
}

/// Each cut with each of its choices.
fn cuts() -> impl Iterator<Item = (Named<Cut>, Fact)> {
    Named::<Cut>::all().flat_map(|cut| cut.choices.1.iter().map(move |choice| (cut, choice.0)))
}

/// An assembly that gives a demonstration's size: its index, the corrections that its result needs, and a hash of that.
type Fit = (usize, Bits, u64);

struct Assembler<'a> {
    problem: &'a Problem,
    outputs: &'a [&'a Grid],
    vocabulary: &'a Vocabulary,
    orders: Vec<(Order, &'a Column)>,
    /// Each with the index of its order. Those with an order follow the same one without.
    assemblies: Vec<(Assembly, Option<usize>)>,
    /// By cut and item.
    pieces: FxHashMap<(Named<Cut>, Fact), Vec<Option<Grid>>>,
    fits: FxHashMap<(usize, Vec<usize>), Rc<[Fit]>>,
    fit_bytes: usize,
}

impl<'a> Assembler<'a> {
    fn new(problem: &'a Problem, outputs: &'a [&'a Grid], vocabulary: &'a Vocabulary, stated: Option<&Term>) -> Self {
        let width = vocabulary.width;
        let both_ways =
            |column: &'a Column| End::BOTH.map(|first| (Order { term: column.term.clone(), first }, column));
        let orders: Vec<_> = vocabulary.of_type(Type::INT).take(6 * width.few()).flat_map(both_ways).collect();
        let mut assemblies = Vec::new();
        for cut in cuts() {
            let layouts = Named::<Layout>::all().filter(|layout| !layout.sized || stated.is_some());
            let layouts = layouts.filter(|layout| width.ripeness >= STRIDE || layout.bits() <= *PLAIN_LAYOUT_BITS);
            for (layout, choice) in
                layouts.flat_map(|layout| layout.choices.1.iter().map(move |choice| (layout, choice.0)))
            {
                let size = stated.filter(|_| layout.sized).cloned();
                let plain = Assembly { merged: false, order: None, cut, layout: (layout, choice), size };
                if layout.index() == 0 {
                    assemblies.push((Assembly { merged: true, ..plain.clone() }, None));
                }
                assemblies.push((plain.clone(), None));
                let ordered = orders.iter().enumerate().take(if layout.ordered { 6 * width.few() } else { 0 });
                assemblies.extend(
                    ordered
                        .map(|(at, (order, _))| (Assembly { order: Some(order.clone()), ..plain.clone() }, Some(at))),
                );
            }
        }
        assemblies.retain(|(assembly, _)| problem.outline.allows_assembly(assembly));
        let pieces = |(cut, choice): (Named<Cut>, Fact)| {
            let splits = problem.readers[..outputs.len()].iter().map(|reader| reader.split(&vocabulary.items));
            ((cut, choice), splits.flat_map(|split| &split.items).map(|item| cut.apply(item, choice)).collect())
        };
        let pieces = cuts().map(pieces).collect();
        Assembler { problem, outputs, vocabulary, orders, assemblies, pieces, fits: FxHashMap::default(), fit_bytes: 0 }
    }

    /// Tries all items, each test, pairs of cheap tests, and the winners of cheap tests; the cheapest first.
    fn try_choices(&mut self, attempts: &mut Shortlist<Attempt>, meter: &mut Meter) {
        let Vocabulary { predicates, width, .. } = self.vocabulary;
        let cheap = predicates.len().min(8 * width.few());
        let singles = (0..predicates.len()).map(|test| smallvec![test]);
        let pairs = (0..cheap).flat_map(|first| (0..first).map(move |second| smallvec![second, first]));
        let mut choices: Vec<(Tests, Option<usize>)> =
            [Tests::new()].into_iter().chain(singles).chain(pairs).map(|tests| (tests, None)).collect();
        for tests in [Tests::new()].into_iter().chain((0..cheap).map(|test| smallvec![test])) {
            choices.extend((0..self.orders.len()).map(|winner| (tests.clone(), Some(winner))));
        }
        // Positive floats order as their bits do.
        choices.sort_by_cached_key(|(tests, winner)| {
            let winning = winner.map_or(0.0, |at| 1.0 + self.orders[at].1.term.bits());
            (tests.iter().map(|&test| predicates[test].bits).sum::<Bits>() + winning).to_bits()
        });
        let limit = meter.done() + width.work(*DRAWING);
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
            if let Some((assembly, corrections, hash)) = best {
                let extraction = Extraction {
                    selection: Selection { items: self.vocabulary.items.clone(), tests: self.vocabulary.tests(&tests) },
                    winner: winner.map(|at| self.orders[at].0.clone()),
                    assembly: self.assemblies[assembly].0.clone(),
                };
                self.keep(Attempt { extraction, corrections }, hash, attempts, meter);
            }
        }
    }

    /// Exact attempts that agree on the tests, and others that agree on the demonstrations, count once.
    fn keep(&self, attempt: Attempt, hash: u64, attempts: &mut Shortlist<Attempt>, meter: &mut Meter) {
        let bits = attempt.extraction.bits() + attempt.corrections;
        if bits >= attempts.bar() {
            return;
        }
        let tests = &self.problem.readers[self.outputs.len()..];
        let answers: Vec<Option<Grid>> = tests.iter().map(|reader| attempt.extraction.apply(reader)).collect();
        self.problem.spend(meter, 3000);
        if answers.iter().any(Option::is_some) {
            attempts.offer(bits, if attempt.corrections == 0.0 { hash_of(&answers) } else { hash }, || attempt);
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
        let (split, start) =
            (self.problem.readers[grid].split(&self.vocabulary.items), self.vocabulary.ranges[grid].start);
        let item = |number: usize| &split.items[number - start];
        let whole = Item::new(&split.scene, chosen.iter().fold(Mask::EMPTY, |all, &number| all | item(number).cells));
        let mut fits: Vec<Fit> = Vec::new();
        // An order changes neither the size, nor anything where all pieces are alike.
        let (mut unordered, mut is_uniform): (Option<Fit>, bool) = (None, false);
        for (index, (assembly, order)) in self.assemblies.iter().enumerate() {
            let pieces = &self.pieces[&assembly.cut];
            if order.is_some() && (unordered.is_none() || is_uniform) {
                fits.extend(unordered.map(|(_, bits, hash)| (index, bits, hash)));
                continue;
            }
            let result = if assembly.merged {
                whole.as_ref().and_then(|whole| assembly.piece(whole))
            } else {
                let mut sorted = chosen.to_vec();
                if let Some((order, column)) = order.map(|at| &self.orders[at]) {
                    order.sort(&mut sorted, &column.facts);
                }
                let parts: Option<Vec<Part>> =
                    sorted.iter().map(|&number| Some((item(number), pieces[number].as_ref()?))).collect();
                let size = assembly.size.as_ref().map(|_| self.outputs[grid].size());
                let area = |parts: &[Part]| parts.iter().map(|part| part.1.area()).sum::<i32>();
                let may_fit = |parts: &Vec<Part>| {
                    parts.len() <= *MOST_PARTS
                        && (!assembly.layout.0.tight || area(parts) == self.outputs[grid].size().area())
                };
                parts.filter(may_fit).and_then(|parts| assembly.arrange(&parts, size))
            };
            let cells = result.as_ref().map_or(0, |result| result.cells().len());
            meter.spend((100 + 60 * chosen.len() + 3 * cells) as Ticks + split.scene.take_effort());
            let fit = result.filter(|result| result.size() == self.outputs[grid].size()).map(|result| {
                let result = result.replace(CLEAR, split.scene.background);
                meter.spend(300);
                (index, correction::between(Some(&result), self.outputs[grid]), hash_of(&result))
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
