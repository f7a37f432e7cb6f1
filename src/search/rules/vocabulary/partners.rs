//! What one kind of item offers as partners of others: tests that single some out, and terms to ask of them.

use super::{Predicate, Vocabulary};
use crate::primitives::Named;
use crate::primitives::items::{PairFeature, Relation};
use crate::program::term::{Items, Node, Target, Term};
use crate::search::by_price;
use crate::search::rules::stage::Stage;
use crate::value::Type;

/// How many of the cheapest terms of each type are asked of a related item.
const ASKED: [(Type, usize); 6] =
    [(Type::COLOR, 3), (Type::INT, 5), (Type::TRUTH, 4), (Type::DIRECTIONS, 4), (Type::SHAPE, 1), (Type::PALETTE, 2)];

pub(super) struct Partners {
    items: Items,
    count: usize,
    most_in_a_grid: usize,
    /// Tests that some item passes in every grid.
    filters: Vec<Term>,
    /// Tests that exactly one item passes in every grid, as a template, a key or an anchor does.
    unique_filters: Vec<Term>,
    asked: Vec<Term>,
}

impl Partners {
    pub fn new(vocabulary: &Vocabulary, predicates: &[Predicate]) -> Partners {
        let Vocabulary { items, ranges, stage, .. } = vocabulary;
        let passed_by = |wanted: fn(usize) -> bool| {
            let fits = |test: &&Predicate| ranges.iter().all(|range| wanted(test.holds.count_ones(range.clone())));
            predicates.iter().filter(fits).take(stage.filters).map(Predicate::test).collect()
        };
        let asked = ASKED.iter().flat_map(|&(ty, most)| {
            let varying =
                vocabulary.of_type(ty).filter(|column| column.facts.iter().any(|&fact| fact != column.facts[0]));
            varying.take(most).map(|column| column.term.clone())
        });
        Partners {
            items: items.clone(),
            count: vocabulary.count(),
            most_in_a_grid: ranges.iter().map(ExactSizeIterator::len).max().unwrap_or(0),
            filters: passed_by(|count| count > 0),
            unique_filters: passed_by(|count| count == 1),
            asked: asked.collect(),
        }
    }

    /// Groups of `Related` terms for these items, each the cheapest first and with the number worth keeping.
    pub fn targets(&self, offers: &[Partners], stage: &Stage) -> Vec<(Vec<Term>, usize)> {
        let is_near = |other: &Partners| self.most_in_a_grid * other.most_in_a_grid <= stage.pairs;
        let (bare, mut groups) = (bare_targets(), Vec::new());
        if self.most_in_a_grid > 1 && is_near(self) {
            groups.push((bare.clone(), stage.targets));
            groups.push((self.unique(&bare), stage.filters));
            groups.push((filtered(&bare, &self.filters), stage.targets / 2));
            groups.push((self.joined(&bare), stage.targets / 4));
            let alike = |target: &Target| Target { alike: self.asked.first().cloned(), ..target.clone() };
            groups.push((bare.iter().map(alike).collect(), stage.targets / 2));
        }
        let others =
            offers.iter().filter(|other| other.items != self.items && other.items.bits() <= stage.other_kind_bits);
        let others = others.filter(|other| is_near(other) && other.most_in_a_grid.pow(2) <= stage.pairs);
        let of_other = |other: &Partners| {
            let bare: Vec<Target> =
                bare.iter().map(|it| Target { among: Some(other.items.clone()), ..it.clone() }).collect();
            [other.unique(&bare), filtered(&bare, &other.filters), bare].concat()
        };
        groups.push((others.flat_map(of_other).collect(), stage.targets));
        let sorted = |targets: Vec<Target>| {
            by_price(targets.into_iter().map(|it| Node::Related(it).term()).collect(), Term::bits)
        };
        groups.into_iter().map(|(targets, most)| (sorted(targets), most)).collect()
    }

    /// The one item that passes a test, wherever it is.
    fn unique(&self, bare: &[Target]) -> Vec<Target> {
        let anywhere: Vec<Target> = bare.iter().filter(|target| target.relation.reflexive).cloned().collect();
        filtered(&anywhere, &self.unique_filters)
    }

    /// The other items that agree with an item on some term, as the entries of a legend do.
    fn joined(&self, bare: &[Target]) -> Vec<Target> {
        let plainest: Vec<Target> =
            bare.iter().find(|target| !target.relation.reflexive).into_iter().cloned().collect();
        let keys = self.asked.iter().filter(|term| term.ty() != Type::TRUTH);
        let bases = plainest.iter().cloned().chain(filtered(&plainest, &self.filters));
        bases
            .flat_map(|base| keys.clone().map(move |key| Target { alike: Some(key.clone()), ..base.clone() }))
            .collect()
    }

    /// Terms about the `targets` of these items, and about the items that they lie within.
    pub fn reached(&self, targets: &[Term], offers: &[Partners]) -> Vec<Term> {
        let mut nodes = Vec::new();
        for related in targets {
            let nearest = Node::Nearest(related.clone(), Term::it()).term();
            let between = Named::<PairFeature>::all().filter(|feature| feature.gives != Type::VECTOR);
            nodes.push(Node::Count(related.clone()));
            nodes.extend(between.map(|feature| Node::Between(feature, nearest.clone())));
            let among = related.target().and_then(|target| target.among.as_ref());
            let partners = offers.iter().find(|offer| Some(&offer.items) == among).unwrap_or(self);
            nodes.extend(partners.asked.iter().map(|term| Node::Nearest(related.clone(), term.clone())));
        }
        for outer in offers.iter().filter(|outer| outer.count < self.count || outer.items.picture != self.items.picture)
        {
            nodes.extend(outer.asked.iter().map(|term| Node::Within(outer.items.clone(), term.clone())));
        }
        nodes.into_iter().map(Node::term).collect()
    }
}

/// Every relation, with each of its constants.
fn bare_targets() -> Vec<Target> {
    let with_constants = |relation: Named<Relation>| {
        let constants = relation.get().ways.iter().map(|&ways| Some(Term::of_value(ways)));
        let slots = constants.chain(relation.ways.is_empty().then_some(None));
        slots.map(move |ways| Target { relation, ways, among: None, alike: None, filter: None })
    };
    Named::all().flat_map(with_constants).collect()
}

fn filtered(targets: &[Target], filters: &[Term]) -> Vec<Target> {
    let with = |filter: &Term| {
        targets.iter().map(|it| Target { filter: Some(filter.clone()), ..it.clone() }).collect::<Vec<_>>()
    };
    filters.iter().flat_map(with).collect()
}
