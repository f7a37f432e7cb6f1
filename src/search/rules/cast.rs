//! What one kind of item offers to rules about other items: roles to single some out, and terms to ask of them.

use std::sync::Arc;

use super::Stage;
use super::predicates::Predicate;
use super::vocabulary::{Vocabulary, by_price};
use crate::primitives::Named;
use crate::primitives::rules::{Items, Kind, Relation};
use crate::program::rules::{Target, Term, Test};

/// How many of the cheapest terms of each kind are asked of a related item.
const ASKED: [(Kind, usize); 6] =
    [(Kind::Color, 3), (Kind::Number, 5), (Kind::Flag, 4), (Kind::Heading, 4), (Kind::Shape, 1), (Kind::Palette, 2)];

pub(super) struct Cast {
    items: Named<Items>,
    count: usize,
    most_in_a_grid: usize,
    /// Tests that some item passes in every grid.
    roles: Vec<Test>,
    /// Tests that exactly one item passes in every grid, as a template, a key or an anchor does.
    leads: Vec<Test>,
    asked: Vec<Arc<Term>>,
}

impl Cast {
    pub fn new(vocabulary: &Vocabulary, predicates: Vec<Predicate>) -> Cast {
        let Vocabulary { items, ranges, stage, .. } = vocabulary;
        let passed_by = |wanted: fn(usize) -> bool| {
            let fits = |test: &&Predicate| ranges.iter().all(|range| wanted(test.holds.count_ones(range.clone())));
            predicates.iter().filter(fits).take(stage.filters).map(|predicate| predicate.test.clone()).collect()
        };
        let asked = ASKED.iter().flat_map(|&(kind, most)| {
            let varying =
                vocabulary.of_kind(kind).filter(|column| column.facts.iter().any(|&fact| fact != column.facts[0]));
            varying.take(most).map(|column| column.term.clone())
        });
        Cast {
            items: *items,
            count: vocabulary.count(),
            most_in_a_grid: ranges.iter().map(ExactSizeIterator::len).max().unwrap_or(0),
            roles: passed_by(|count| count > 0),
            leads: passed_by(|count| count == 1),
            asked: asked.collect(),
        }
    }

    /// Groups of targets for these items, each the cheapest first and with the number worth keeping.
    pub fn targets(&self, casts: &[Cast], stage: &Stage) -> Vec<(Vec<Target>, usize)> {
        let is_near = |other: &Cast| self.most_in_a_grid * other.most_in_a_grid <= stage.pairs;
        let mut groups = Vec::new();
        if self.most_in_a_grid > 1 && is_near(self) {
            groups.push((Cast::related(None, &[]), stage.targets));
            groups.push((self.led(None), stage.filters));
            groups.push((Cast::related(None, &self.roles), stage.targets / 2));
            groups.push((self.matched(), stage.targets / 4));
            groups.push((self.matched_and_related(), stage.targets / 2));
        }
        let others =
            casts.iter().filter(|other| other.items != self.items && other.items.bits() <= stage.other_kind_bits);
        let others = others.filter(|other| is_near(other) && other.most_in_a_grid.pow(2) <= stage.pairs);
        let of_other = |other: &Cast| {
            [
                Cast::related(Some(other.items), &[]),
                other.led(Some(other.items)),
                Cast::related(Some(other.items), &other.roles),
            ]
        };
        groups.push((others.flat_map(of_other).flatten().collect(), stage.targets));
        let sorted = |targets| by_price(targets, Target::bits).into_iter().map(|(_, target)| target).collect();
        groups.into_iter().map(|(targets, most)| (sorted(targets), most)).collect()
    }

    /// Every relation with each of `filters`, or bare if there are none.
    fn related(among: Option<Named<Items>>, filters: &[Test]) -> Vec<Target> {
        let filters = filters.iter().cloned().map(Some).chain(filters.is_empty().then_some(None));
        let with = |filter: Option<Test>| {
            Named::all().map(move |relation| Target { relation, among, alike: None, filter: filter.clone() })
        };
        filters.flat_map(with).collect()
    }

    fn led(&self, among: Option<Named<Items>>) -> Vec<Target> {
        Cast::related(among, &self.leads).into_iter().filter(|target| target.relation.reflexive).collect()
    }

    /// The other items that agree with an item on some term, as the entries of a legend do.
    fn matched(&self) -> Vec<Target> {
        let plainest = Named::<Relation>::all()
            .filter(|relation| !relation.reflexive)
            .min_by(|a, b| a.bits().total_cmp(&b.bits()));
        let bases = [Cast::related(None, &[]), Cast::related(None, &self.roles)].concat();
        let bases = bases.into_iter().filter(|target| Some(target.relation) == plainest);
        let keys = self.asked.iter().filter(|term| term.kind() != Kind::Flag);
        bases
            .flat_map(|base| keys.clone().map(move |key| Target { alike: Some(key.clone()), ..base.clone() }))
            .collect()
    }

    /// The related items that also agree with an item on the plainest term.
    fn matched_and_related(&self) -> Vec<Target> {
        let alike = self.asked.first().cloned();
        Cast::related(None, &[]).into_iter().map(|target| Target { alike: alike.clone(), ..target }).collect()
    }

    /// Terms about the `targets` of these items, and about the larger items that they lie within.
    pub fn reached(&self, targets: &[Arc<Target>], casts: &[Cast]) -> Vec<Term> {
        let mut terms = Vec::new();
        for target in targets {
            terms.extend([Term::Count, Term::Toward, Term::Gap].map(|form| form(target.clone())));
            terms.extend([true, false].map(|rows| Term::Offset(target.clone(), rows)));
            let cast = casts.iter().find(|cast| Some(cast.items) == target.among).unwrap_or(self);
            terms.extend(cast.asked.iter().map(|term| Term::Of(target.clone(), term.clone())));
        }
        for outer in casts.iter().filter(|outer| outer.count < self.count) {
            terms.extend(outer.asked.iter().map(|term| Term::Within(outer.items, term.clone())));
        }
        terms
    }
}
