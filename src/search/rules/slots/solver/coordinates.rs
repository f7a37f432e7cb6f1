//! A row and a column that are solved together, since a colour tells neither alone.
//!
//! Given a term for the row, what each example allows for the column is a set of bits, so most pairs fail at once.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Solver;
use super::query::sum;
use crate::grid::{Color, Directions, Grid, Vector};
use crate::program::term::{Node, Term};
use crate::search::{Shortlist, by_price};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::Ticks;

/// Pairs are tried on this many examples, and checked on the rest.
const PROBES: usize = 16;
tunable! {
    /// How many of the vocabulary's cheapest numbers an index may be made of.
    const OPERANDS: usize = 5;
    const MOST_CHECKED: usize = 60;
}

/// An item that has read `color` somewhere in `source`.
pub(in crate::search::rules::slots) struct Reading<'a> {
    pub item: usize,
    pub source: &'a Grid,
    pub color: Color,
}

type Operand = (Term, Rc<[Fact]>);

/// A term of one or two numbers, whose values are worked out only where they are asked for.
pub(super) struct Index {
    term: Term,
    operands: [Rc<[Fact]>; 2],
    apply: fn(Fact, Fact) -> Fact,
}

impl Index {
    /// The row or column, in a source with this many.
    fn within(&self, length: i32, item: usize) -> Option<u8> {
        let [first, second] = [self.operands[0][item], self.operands[1][item]];
        (first != UNDEFINED && second != UNDEFINED).then(|| (self.apply)(first, second).rem_euclid(length.into()) as u8)
    }
}

fn extreme(name: &str, first: Term, second: Term) -> Term {
    Term::named(name, [Node::List(vec![first, second]).term()])
}

type Formula = (fn(Fact, Fact) -> Fact, fn(Term, Term) -> Term);

const WITH_CONSTANTS: [Formula; 5] = [
    (|a, b| a + b, |a, b| sum(a, false, b)),
    (|a, b| a - b, |a, b| sum(a, true, b)),
    (|a, b| a * b, |a, b| Term::named("times", [a, b])),
    (|a, b| a / b, |a, b| Term::named("divide", [a, b])),
    (Fact::rem_euclid, |a, b| Term::named("modulo", [a, b])),
];
const WITH_OTHERS: [Formula; 4] = [
    WITH_CONSTANTS[0],
    WITH_CONSTANTS[1],
    (Fact::max, |a, b| extreme("max", a, b)),
    (Fact::min, |a, b| extreme("min", a, b)),
];

impl Solver<'_, '_> {
    /// The cheapest terms for a row and a column at which every reading finds its colour.
    pub fn coordinates(&mut self, readings: &[Reading]) -> Vec<[Term; 2]> {
        let indices = self.indices.clone().unwrap_or_else(|| self.listed_indices());
        // A stride that is prime to the usual widths spreads the probes over rows and columns.
        let probes: Vec<&Reading> = (0..PROBES)
            .map(|probe| &readings[(probe * readings.len() / PROBES + probe * 7) % readings.len()])
            .collect();
        let [rows, columns] = [|size: Vector| size.i, |size: Vector| size.j].map(|length| {
            let at = |index: &Index| {
                let mut places = [0; PROBES];
                for (place, probe) in places.iter_mut().zip(&probes) {
                    *place = index.within(length(probe.source.size()), probe.item)?;
                }
                Some(places)
            };
            let mut seen = FxHashSet::default();
            indices
                .iter()
                .filter_map(|index| Some((index, at(index)?)))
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
        self.spend((600 * indices.len() + 4 * rows.len() * columns.len()) as Ticks);
        let mut best = Shortlist::new(self.vocabulary.stage.solutions);
        let price = |[row, column]: &[&Index; 2]| row.term.bits() + column.term.bits();
        for pair in by_price(pairs, price).into_iter().take(*MOST_CHECKED) {
            let is_found = |&Reading { item, source, color }: &Reading| {
                let at = pair[0].within(source.size().i, item).zip(pair[1].within(source.size().j, item));
                at.is_some_and(|(i, j)| source.row(i.into())[usize::from(j)] == color)
            };
            if readings.iter().all(is_found) {
                let terms = pair.map(|index| index.term.clone());
                best.offer(price(&pair), &terms, || terms.clone());
            }
        }
        best.into_items().collect()
    }

    /// The item's distances from the edges and its cheapest numbers, alone and in formulas; the cheapest first.
    fn listed_indices(&mut self) -> Rc<[Index]> {
        let margins = Directions::SIDES.each().map(|side| Term::feature("margin", Some(Term::of_value(side))));
        let own = self.vocabulary.of_type(Type::INT).filter(|column| self.vocabulary.varies(column)).take(*OPERANDS);
        let terms = margins.chain([Term::feature("depth", None)]).chain(own.map(|column| column.term.clone()));
        let operand = |term: Term| -> Operand { (term.clone(), self.vocabulary.facts(self.problem, &term).into()) };
        let (operands, constants): (Vec<Operand>, Vec<Operand>) =
            (terms.map(operand).collect(), (0..5).map(Term::of_value).map(operand).collect());
        let alone = |(term, facts): &Operand| Index {
            term: term.clone(),
            operands: [facts.clone(), facts.clone()],
            apply: |value, _| value,
        };
        let joined = |&(apply, term): &Formula, first: &Operand, second: &Operand| Index {
            term: term(first.0.clone(), second.0.clone()),
            operands: [first.1.clone(), second.1.clone()],
            apply,
        };
        let mut indices: Vec<Index> = constants[..2].iter().chain(&operands).map(alone).collect();
        for (rank, first) in operands.iter().enumerate() {
            indices.extend(WITH_CONSTANTS.iter().flat_map(|it| constants[1..].iter().map(|by| joined(it, first, by))));
            let others = operands[..4].iter().enumerate().filter(|(other, _)| *other != rank);
            indices.extend(others.flat_map(|(_, second)| WITH_OTHERS.iter().map(|it| joined(it, first, second))));
        }
        self.spend(1500 * indices.len() as Ticks);
        self.indices.insert(by_price(indices, |index| index.term.bits()).into()).clone()
    }
}
