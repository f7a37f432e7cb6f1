//! What one kind of item offers as partners of others: tests that single some out, terms to ask of them, and keys.

use std::ops::Range;

use super::{Column, Predicate, Vocabulary};
use crate::primitives::Named;
use crate::primitives::items::{Relation, Role};
use crate::program::term::{Items, Node, Target, Term};
use crate::scene::Item;
use crate::search::rules::problem::Problem;
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::fact::{Fact, UNDEFINED};

/// How many of the cheapest terms of each type are asked of a related item.
const ASKED: [(Type, usize); 6] =
    [(Type::COLOR, 3), (Type::INT, 5), (Type::TRUTH, 4), (Type::DIRECTIONS, 4), (Type::SHAPE, 1), (Type::PALETTE, 2)];
tunable! {
    /// The entries of a legend are asked for more colours, since any of their cells may be the value.
    const ASKED_OF_KEYS: usize = 8;
}
/// The same for the terms that items may be matched by. Ranks come on top.
const KEYS: [(Type, usize); 4] = [(Type::COLOR, 8), (Type::SHAPE, 3), (Type::INT, 5), (Type::DIRECTIONS, 2)];
tunable! { const RANKS: usize = 6; }

pub(super) struct Offer {
    pub items: Items,
    /// The numbers of each grid's items.
    pub ranges: Vec<Range<usize>>,
    pub most_in_a_demonstration: usize,
    /// Every relation that can hold among these items, with each of its constants.
    pub bare: Vec<Target>,
    /// Tests that some item passes in every grid.
    pub filters: Vec<Term>,
    /// Tests that exactly one item passes in every grid, as a template, a key or an anchor does.
    pub unique_filters: Vec<Term>,
    pub asked: Vec<Term>,
    pub keys: Vec<Column>,
}

impl Offer {
    pub fn new(problem: &Problem, vocabulary: &Vocabulary, predicates: &[Predicate]) -> Offer {
        let Vocabulary { items, ranges, stage, .. } = vocabulary;
        let passed_by = |wanted: fn(usize) -> bool| {
            let fits = |test: &&Predicate| ranges.iter().all(|range| wanted(test.holds.count_ones(range.clone())));
            predicates.iter().filter(fits).take(stage.filters).map(Predicate::test).collect()
        };
        let all = || problem.readers.iter().flat_map(|reader| &reader.split(items).items);
        // What an entry of a legend stands for is in it, not around it.
        let is_own = |column: &&Column| {
            let has = |(item, &color): (&Item, &Fact)| color == UNDEFINED || item.palette >> color & 1 == 1;
            items.kind.role != Role::Key || column.term.ty() != Type::COLOR || all().zip(&column.facts).all(has)
        };
        let varies = |column: &&Column| column.facts.iter().any(|&fact| fact != column.facts[0]);
        let varying = |ty| vocabulary.of_type(ty).filter(varies).filter(is_own);
        let asked = ASKED.iter().flat_map(|&(ty, most)| {
            varying(ty).take(if ty == Type::COLOR && items.kind.role == Role::Key { *ASKED_OF_KEYS } else { most })
        });
        let is_rank = |column: &&Column| matches!(column.term.node(), Node::Statistic(_, _, Some(_)));
        let keys = KEYS
            .iter()
            .flat_map(|&(ty, most)| varying(ty).take(most))
            .chain(varying(Type::INT).filter(is_rank).take(*RANKS));
        let relations = Named::<Relation>::all().filter(|relation| all().any(relation.concerns));
        Offer {
            items: items.clone(),
            ranges: ranges.clone(),
            most_in_a_demonstration: vocabulary.most_in_a_demonstration(),
            bare: relations.flat_map(with_constants).collect(),
            filters: passed_by(|count| count > 0),
            unique_filters: passed_by(|count| count == 1),
            asked: asked.map(|column| column.term.clone()).collect(),
            keys: keys.take(if stage.joins == 0 { 0 } else { usize::MAX }).cloned().collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.ranges.last().map_or(0, |range| range.end)
    }
}

fn with_constants(relation: Named<Relation>) -> impl Iterator<Item = Target> {
    let constants = relation.get().ways.iter().map(|&ways| Some(Term::of_value(ways)));
    let slots = constants.chain(relation.ways.is_empty().then_some(None));
    slots.map(move |ways| Target { ways, ..Target::by(relation) })
}
