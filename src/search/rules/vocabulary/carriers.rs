//! The witness of progressions: puts the items in a row in the likeliest ways, and keeps the values that the outputs show.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Column, Predicate, Vocabulary};
use crate::primitives::Named;
use crate::primitives::items::Progression;
use crate::program::prior::Context;
use crate::program::term::{Node, Reader, Term};
use crate::search::by_price;
use crate::search::holes::{Example, evidence};
use crate::search::rules::problem::Problem;
use crate::search::rules::strokes::DRAWING;
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    /// Each is an ink or a solution that goes on, and goes before the plain terms.
    const MOST_KEPT: usize = 3;
    /// Examples that tell less than this would be matched by chance.
    const LEAST_EVIDENCE: Bits = 12.0;
    /// The orders that are tried, as a multiple of `Width::few`.
    const ORDERS: usize = 4;
}

/// An order, and what tells rows apart.
type Carrier = (Term, Option<Term>);

/// Colours along carriers that are right for most of the items that change.
pub(super) fn inks(problem: &Problem, vocabulary: &Vocabulary, meter: &mut Meter) -> Vec<Column> {
    let (mut wanted, mut explicable) = (Vec::new(), 0);
    for ((reader, goal), numbers) in problem.readers.iter().zip(&problem.goals).zip(&vocabulary.ranges) {
        for (item, own) in numbers.clone().zip(&reader.split(&vocabulary.items).items) {
            if let Some(color) = goal.new_color(&own.cells) {
                wanted.push(Example { item, allowed: [color.into()][..].into() });
                explicable += (own.cells & goal.changed).count();
            }
        }
    }
    let is_worth_it = meter.spend(100 * vocabulary.shown as u64) && 2 * explicable >= problem.changed_cells();
    if is_worth_it {
        along_carriers(problem, vocabulary, Type::COLOR, &wanted, vocabulary.width.work(2.0 * *DRAWING), meter)
    } else {
        Vec::new()
    }
}

/// Terms along carriers that are right for most of `wanted`, if those are the values that other items have of a term.
pub(in crate::search::rules) fn along_carriers(
    problem: &Problem,
    vocabulary: &Vocabulary,
    ty: Type,
    wanted: &[Example],
    work: Ticks,
    meter: &mut Meter,
) -> Vec<Column> {
    let is_handed_on = |column: &&Column| {
        let is_among = |it: &Example| {
            let others = &column.facts[vocabulary.ranges[vocabulary.locate(it.item).0].clone()];
            others.iter().any(|fact| it.allowed.contains(fact))
        };
        let kept = wanted.iter().filter(|it| it.allowed.contains(&column.facts[it.item])).count();
        2 * kept < wanted.len() && wanted.iter().all(is_among)
    };
    let columns = vocabulary.of_type(ty).take(*ORDERS * vocabulary.width.few());
    let values = columns.take_while(|_| meter.spend(100 + 20 * wanted.len() as u64)).filter(is_handed_on);
    let values: Vec<Term> = values.take(vocabulary.width.beam() / 2).map(|column| column.term.clone()).collect();
    let is_telling = evidence(ty, wanted) >= *LEAST_EVIDENCE && !values.is_empty();
    if is_telling { carried(problem, vocabulary, &values, wanted, work, meter) } else { Vec::new() }
}

/// The cheapest progressions of `values` that are right for most of `wanted` in each demonstration, those that are
/// right for all first.
fn carried(
    problem: &Problem,
    vocabulary: &Vocabulary,
    values: &[Term],
    wanted: &[Example],
    work: Ticks,
    meter: &mut Meter,
) -> Vec<Column> {
    let carriers = carriers(problem, vocabulary, wanted, meter);
    let limit = meter.done() + work;
    let misses = |term: &Term, meter: &mut Meter| -> Option<usize> {
        let of_grid = |(reader, numbers): (&Reader, &Range<usize>)| {
            let (facts, own) =
                (reader.column(&vocabulary.items, term), wanted.iter().filter(|it| numbers.contains(&it.item)));
            let misses = own.clone().filter(|it| !it.allowed.contains(&facts[it.item - numbers.start])).count();
            (problem.spend(meter, 1000) && 4 * misses <= own.count()).then_some(misses)
        };
        problem.readers[..problem.demonstrations].iter().zip(&vocabulary.ranges).map(of_grid).sum()
    };
    let terms = values.iter().flat_map(|value| carriers.iter().flat_map(|carrier| along(value, carrier.clone())));
    let (mut kept, mut whole) = (Vec::<(usize, Column)>::new(), 0);
    for term in by_price(terms.collect(), Term::bits) {
        if meter.done() > limit || !meter.running() {
            break;
        }
        let Some(misses) = misses(&term, meter) else { continue };
        let facts = vocabulary.facts(problem, &term);
        if kept.iter().all(|other| other.1.facts != facts) {
            kept.push((misses, Column { term, facts }));
            whole += usize::from(misses == 0);
        }
        if whole == *MOST_KEPT {
            break;
        }
    }
    kept.sort_by_key(|it| it.0);
    kept.into_iter().take(*MOST_KEPT).map(|it| it.1).collect()
}

/// Each progression of `value` along a carrier.
fn along(value: &Term, (order, each): Carrier) -> Vec<Term> {
    let mut terms = Vec::new();
    for progression in Named::<Progression>::all() {
        let amounts = if progression.has_amount { &[Some(1), Some(-1)][..] } else { &[None] };
        terms.extend(amounts.iter().map(|amount| {
            let slots = vec![Some(value.clone()), Some(order.clone()), each.clone(), amount.map(Term::of_value)];
            Node::Along(progression, slots).term()
        }));
    }
    terms
}

/// The likelier an order is, the more ways to tell rows apart are tried with it.
fn carriers(problem: &Problem, vocabulary: &Vocabulary, wanted: &[Example], meter: &mut Meter) -> Vec<Carrier> {
    let most = *ORDERS * vocabulary.width.few();
    let mut listed = |slot, ty, most| {
        let terms =
            vocabulary.likeliest(problem, vocabulary.plain_hole(problem, Context::of_slot(slot), ty), most, meter);
        terms.into_iter().filter(|term| !term.is_constant()).collect::<Vec<Term>>()
    };
    let (orders, numbers, places) =
        (listed("order", Type::INT, most), listed("each", Type::INT, most / 2), listed("each", Type::VECTOR, most / 4));
    // The items that are asked about may make a row of their own.
    let tells_them = |test: &&Predicate| {
        test.holds.count_ones(..vocabulary.shown) == wanted.len() && wanted.iter().all(|it| test.holds[it.item])
    };
    let apart = vocabulary.predicates.iter().find(tells_them).map(Predicate::test);
    let with = |(rank, order): (usize, &Term)| {
        let others = numbers.iter().take(most / (rank + 2)).chain(places.iter().take(most / (rank + 4))).chain(&apart);
        [None].into_iter().chain(others.cloned().map(Some)).map(|each| (order.clone(), each)).collect::<Vec<_>>()
    };
    // A number that gives each item a place of its own is a likely order, whatever the prior says.
    let mut seen = FxHashSet::default();
    let strict = vocabulary.of_type(Type::INT).take_while(|_| meter.spend(200 + 20 * vocabulary.shown as u64));
    let strict = strict.filter(|column| strict_order(vocabulary, column).is_some_and(|order| seen.insert(order)));
    let strict = strict.take(most).filter(|column| !orders.contains(&column.term)).map(|it| (it.term.clone(), None));
    orders.iter().enumerate().flat_map(with).chain(strict).collect()
}

/// The items of each demonstration by their values. `None` if two have the same.
fn strict_order(vocabulary: &Vocabulary, Column { facts, .. }: &Column) -> Option<Vec<usize>> {
    let mut order: Vec<usize> = (0..vocabulary.shown).collect();
    for range in vocabulary.ranges.iter().filter(|range| range.end <= vocabulary.shown) {
        let own = &mut order[range.clone()];
        own.sort_unstable_by_key(|&item| facts[item]);
        own.windows(2).all(|pair| facts[pair[0]] != facts[pair[1]]).then_some(())?;
    }
    Some(order)
}
