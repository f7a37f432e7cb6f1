//! The witness of progressions: puts the items in a row in the usual ways, and keeps the colours that the outputs show.

use super::{Column, Vocabulary};
use crate::grid::{Directions, Vector};
use crate::primitives::Named;
use crate::primitives::items::Progression;
use crate::program::term::{Items, Node, Term};
use crate::search::by_price;
use crate::search::rules::problem::Problem;
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::fact::Fact;
use crate::work::Meter;

tunable! {
    const MOST_KEPT: usize = 3;
    /// How many of the cheapest numbers are tried as orders.
    const SORTS: usize = 3;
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
    let mut is_right = |term: &Term| {
        problem.readers.iter().zip(&wanted).all(|(reader, wanted)| {
            let colors = reader.column(items, term);
            let right = wanted.iter().filter(|&&(item, color)| colors[item] == color).count();
            problem.spend(meter, 1000) && 4 * right >= 3 * wanted.len()
        })
    };
    let terms = carriers(vocabulary).into_iter().flat_map(|carrier| along(&Term::feature("color", None), carrier));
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
pub(in crate::search::rules) fn along(value: &Term, (order, each): Carrier) -> Vec<Term> {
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

fn carriers(vocabulary: &Vocabulary) -> Vec<Carrier> {
    let [row, column] = [Vector { i: -1, j: 0 }, Vector { i: 0, j: -1 }].map(|side| match vocabulary.is_cells {
        true => Term::feature("margin", Directions::of(side).map(Term::of_value)),
        false => Term::named(if side.j == 0 { "top" } else { "left" }, [Term::it()]),
    });
    let [bearing, depth, path] = ["bearing", "depth", "pathPlace"].map(|name| Term::feature(name, None));
    let figure = Node::Within(Items::named("figure"), Term::named("position", [Term::it()])).term();
    let sorts = vocabulary.of_type(Type::INT).filter(|it| vocabulary.varies(it)).take(*SORTS).map(|it| it.term.clone());
    let rings = [depth.clone(), Term::feature("remoteness", None)];
    let alone = [&row, &column, &bearing].map(Term::clone).into_iter().chain(rings).chain(sorts);
    let apart =
        [(&column, &row), (&row, &column), (&bearing, &depth), (&path, &figure), (&row, &figure), (&column, &figure)];
    let apart = apart.map(|(order, each)| (order.clone(), Some(each.clone())));
    alone.map(|order| (order, None)).chain(apart).collect()
}
