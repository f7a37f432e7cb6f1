//! A row and a column that are solved together, since a colour tells neither alone.
//!
//! Given a term for the row, what each example allows for the column is a set of bits, so most pairs fail at once. If
//! no two likely terms do, that set is a specification.

use rustc_hash::FxHashSet;

use super::{Effort, Example, Solver};
use crate::grid::{Color, Grid, Mask, Vector, vector};
use crate::program::prior::Context;
use crate::program::term::Term;
use crate::search::bank::{Bank, EntryId};
use crate::search::rules::slots::reading;
use crate::search::{Shortlist, by_price, hash_of};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::Ticks;

/// Pairs are tried on this many examples, and checked on the rest.
const PROBES: usize = 16;
tunable! {
    /// The terms that are tried as rows and as columns, for each that the visit has.
    const INDICES: usize = 4;
    const MOST_CHECKED: usize = 60;
    /// Where one coordinate is known, the other is solved on a sample of so many readings.
    const SAMPLED: usize = 48;
}

/// An item that has read `color` somewhere in `source`.
pub(in crate::search::rules::slots) struct Reading<'a> {
    pub item: usize,
    pub source: &'a Grid,
    pub color: Color,
}

/// The row or column that a term gives an item, in a source with this many.
fn within(bank: &Bank, index: EntryId, length: i32, item: usize) -> Option<u8> {
    let fact = bank.facts(index)[item];
    (fact != UNDEFINED).then(|| fact.rem_euclid(length.into()) as u8)
}

impl Solver<'_, '_> {
    /// The cheapest terms for a row and a column, in these places, at which every reading finds its colour.
    pub fn coordinates(&mut self, contexts: [Context; 2], readings: &[Reading]) -> Vec<[Term; 2]> {
        let (pairs, likely) = self.likely_pairs(contexts, readings);
        if !pairs.is_empty() {
            return pairs;
        }
        // Asking takes much of the work, so it is done once for each axis.
        let asked = |(axis, known): (usize, Vec<Term>)| {
            known.into_iter().find_map(|known| self.across(axis, known, contexts[1 - axis], readings))
        };
        likely.into_iter().enumerate().filter_map(asked).flatten().collect()
    }

    /// The pairs that have `known` on this `axis`. `None` if that alone keeps some reading from its colour.
    fn across(&mut self, axis: usize, known: Term, context: Context, readings: &[Reading]) -> Option<Vec<[Term; 2]>> {
        let (places, turned) = (self.column(known.clone()), |it: Vector| if axis == 0 { it } else { it.transposed() });
        let example = |&Reading { item, source, color }: &Reading| {
            let size = turned(source.size());
            let own = Some(places.facts[item]).filter(|&it| it != UNDEFINED)?.rem_euclid(size.i.into()) as i32;
            // A source is tiled, so a term may also be a round before or after.
            let others = (-size.j..2 * size.j).filter(|at| source[turned(vector(own, at.rem_euclid(size.j)))] == color);
            Some(Example { item, allowed: others.map(Fact::from).collect() }).filter(|it| !it.allowed.is_empty())
        };
        let all: Option<Vec<Example>> = readings.iter().map(example).collect();
        self.spend(400 * readings.len() as Ticks);
        let all = all?;
        // Listing the likely pairs has taken the usual work. Every cell could be right, which earns more.
        self.grant_bonus();
        let mut sample = by_price(all.clone(), |it| it.allowed.len() as Bits + (hash_of(it.item) % 8) as Bits);
        sample.truncate(*SAMPLED);
        let solutions = self.solve_slot(context, Type::INT, &sample, &[], Effort::Full).into_iter().map(|it| it.column);
        let right = solutions.filter(|column| all.iter().all(|it| it.allowed.contains(&column.facts[it.item])));
        let pair = |other: Term| if axis == 0 { [known.clone(), other] } else { [other, known.clone()] };
        Some(right.map(|column| pair(column.term.clone())).collect())
    }

    /// Those of the likeliest terms, and for each axis the likeliest terms that the probes allow by itself.
    fn likely_pairs(&mut self, contexts: [Context; 2], readings: &[Reading]) -> (Vec<[Term; 2]>, [Vec<Term>; 2]) {
        let (problem, most, work) =
            (self.problem, *INDICES * self.vocabulary.width.terms(), reading(self.vocabulary.width));
        let holes = contexts.map(|context| self.vocabulary.plain_hole(problem, context, Type::INT));
        // What serves as a row may serve as a column.
        let mut bank = problem.bank();
        let indices = holes.map(|hole| bank.likeliest(hole, most, work, self.meter).to_vec()).concat();
        // A stride that is prime to the usual widths spreads the probes over rows and columns.
        let probes: Vec<&Reading> = (0..PROBES)
            .map(|probe| &readings[(probe * readings.len() / PROBES + probe * 7) % readings.len()])
            .collect();
        let [rows, columns] = [|size: Vector| size.i, |size: Vector| size.j].map(|length| {
            let at = |index: EntryId| {
                let mut places = [0; PROBES];
                for (place, probe) in places.iter_mut().zip(&probes) {
                    *place = within(&bank, index, length(probe.source.size()), probe.item)?;
                }
                Some(places)
            };
            let mut seen = FxHashSet::default();
            indices
                .iter()
                .filter_map(|&index| Some((index, at(index)?)))
                .filter(|it| seen.insert(it.1))
                .collect::<Vec<_>>()
        });
        let holders: Vec<_> =
            probes.iter().map(|probe| probe.source.mask_where(|color| color == probe.color)).collect();
        let (mut pairs, for_each_row) = (Vec::new(), (*MOST_CHECKED / rows.len().max(1)).max(2));
        for (row, places) in &rows {
            let allowed: [u32; PROBES] = std::array::from_fn(|probe| holders[probe].rows()[usize::from(places[probe])]);
            let fits =
                |places: &[u8; PROBES]| allowed.iter().zip(places).all(|(allowed, place)| allowed >> place & 1 == 1);
            let candidates = if allowed.contains(&0) { &[][..] } else { &columns[..] };
            pairs.extend(
                candidates.iter().filter(|column| fits(&column.1)).take(for_each_row).map(|column| [*row, column.0]),
            );
        }
        self.meter.spend((600 * indices.len() + 4 * rows.len() * columns.len()) as Ticks);
        let mut best = Shortlist::new(self.solutions());
        let price = |pair: &[EntryId; 2]| pair.iter().map(|&index| bank.term(index).bits()).sum();
        for pair in by_price(pairs, price).into_iter().take(*MOST_CHECKED) {
            let is_found = |&Reading { item, source, color }: &Reading| {
                let at =
                    within(&bank, pair[0], source.size().i, item).zip(within(&bank, pair[1], source.size().j, item));
                at.is_some_and(|(i, j)| source.row(i.into())[usize::from(j)] == color)
            };
            if readings.iter().all(is_found) {
                best.offer(price(&pair), pair, || pair.map(|index| bank.term(index)));
            }
        }
        let few = self.vocabulary.width.few();
        let alone = |axis: &[(EntryId, [u8; PROBES])], lines: fn(&Mask) -> u32| {
            let has_colors = |places: &[u8]| holders.iter().zip(places).all(|(it, place)| lines(it) >> place & 1 == 1);
            axis.iter().filter(|index| has_colors(&index.1)).take(few).map(|index| bank.term(index.0)).collect()
        };
        (best.into_items().collect(), [alone(&rows, Mask::occupied_rows), alone(&columns, Mask::columns)])
    }
}
