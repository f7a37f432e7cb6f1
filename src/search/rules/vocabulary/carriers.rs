//! The witness of progressions: puts the items in a row in the likeliest ways, and keeps the colours that the outputs show.

use rustc_hash::FxHashSet;

use super::{Column, Vocabulary};
use crate::primitives::Named;
use crate::primitives::items::Progression;
use crate::program::prior::Context;
use crate::program::term::{Node, Term};
use crate::search::by_price;
use crate::search::rules::problem::Problem;
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::fact::Fact;
use crate::work::Meter;

tunable! {
    const MOST_KEPT: usize = 3;
    /// For each of the stage's filters, how many orders are tried.
    const ORDERS: usize = 2;
}

/// An order, and what tells rows apart.
type Carrier = (Term, Option<Term>);

/// Colours along carriers that are right for most of the items that change.
pub(super) fn inks(problem: &Problem, vocabulary: &Vocabulary, meter: &mut Meter) -> Vec<Column> {
    let (items, mut explicable) = (&vocabulary.items, 0);
    let mut wanted: Vec<Vec<(usize, Fact)>> = Vec::new();
    for (reader, goal) in problem.readers.iter().zip(&problem.goals) {
        let all = &reader.split(items).items;
        let changing = all.iter().enumerate().filter_map(|(at, item)| Some((at, goal.new_color(&item.cells)?.into())));
        wanted.push(changing.collect());
        explicable += wanted[wanted.len() - 1].iter().map(|it| (all[it.0].cells & goal.changed).count()).sum::<i32>();
    }
    let is_worth_it = 2 * explicable >= problem.changed_cells() && wanted.iter().map(Vec::len).sum::<usize>() > 3;
    if !meter.spend(100 * vocabulary.shown as u64) || !is_worth_it {
        return Vec::new();
    }
    let carriers = carriers(problem, vocabulary, meter);
    let mut is_right = |term: &Term| {
        problem.readers.iter().zip(&wanted).all(|(reader, wanted)| {
            let colors = reader.column(items, term);
            let right = wanted.iter().filter(|&&(item, color)| colors[item] == color).count();
            problem.spend(meter, 1000) && 4 * right >= 3 * wanted.len()
        })
    };
    let terms = carriers.into_iter().flat_map(|carrier| along(&Term::feature("color", None), carrier));
    let right = by_price(terms.collect(), Term::bits).into_iter().filter(|term| is_right(term));
    let mut kept: Vec<Column> = Vec::new();
    for term in right {
        let facts = vocabulary.facts(problem, &term);
        if kept.iter().all(|other| other.facts != facts) {
            kept.push(Column { term, facts });
        }
        if kept.len() == *MOST_KEPT {
            break;
        }
    }
    kept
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
fn carriers(problem: &Problem, vocabulary: &Vocabulary, meter: &mut Meter) -> Vec<Carrier> {
    let most = *ORDERS * vocabulary.stage.filters;
    let mut listed = |slot, ty, most| {
        let terms =
            vocabulary.likeliest(problem, vocabulary.plain_hole(problem, Context::of_slot(slot), ty), most, meter);
        terms.into_iter().filter(|term| !term.is_constant()).collect::<Vec<Term>>()
    };
    let (orders, numbers, places) =
        (listed("order", Type::INT, most), listed("each", Type::INT, most / 2), listed("each", Type::VECTOR, most / 4));
    let with = |(rank, order): (usize, &Term)| {
        let others = numbers.iter().take(most / (rank + 2)).chain(places.iter().take(most / (rank + 4)));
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
