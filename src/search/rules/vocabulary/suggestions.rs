//! Targets that the inputs suggest, however late the prior would list them: the items of an inferred kind that shows
//! promise, and the entries of a dictionary. That is a kind with a key that tells its items apart, and that other items
//! pick one by.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Column, Vocabulary};
use crate::primitives::items::{PairFeature, Role};
use crate::primitives::{Named, known};
use crate::program::term::{Node, Target, Term};
use crate::scene::Item;
use crate::search::rules::problem::Problem;
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::{Meter, Ticks};

tunable! {
    const MOST_ENTRIES: usize = 12;
    /// What a join gains in the order if every item finds an entry, and if the entries are those of a legend.
    const FULL_USE_BITS: Bits = 8.0;
    const LEGEND_BITS: Bits = 8.0;
    /// What the two sorts of target count as in the order of trying.
    const JOIN_BITS: Bits = 6.0;
    const INFERRED_BITS: Bits = 9.0;
    /// For each of the stage's joins, the terms of a type that are tried as keys, and that are asked of an entry.
    const KEYS: usize = 3;
    const ASKED: usize = 2;
}
const KEY_TYPES: [Type; 4] = [Type::COLOR, Type::SHAPE, Type::INT, Type::DIRECTIONS];

pub(super) struct Suggestion {
    related: Term,
    counts_as: Bits,
    /// What is worth asking of the items that it leads to.
    asked: Vec<Term>,
}

/// Whether a suggestion may lead to these items.
pub(super) fn may_lead_to(other: &Vocabulary) -> bool {
    other.stage.joins > 0 && (is_inferred(other) || other.most_in_a_demonstration() <= *MOST_ENTRIES)
}

fn is_inferred(vocabulary: &Vocabulary) -> bool {
    vocabulary.items.kind.role != Role::Plain || vocabulary.items.outer.is_some()
}

pub(super) fn all(problem: &Problem, own: &Vocabulary, others: &[Vocabulary], meter: &mut Meter) -> Vec<Suggestion> {
    let most = own.stage.joins;
    let shares_world = |other: &Vocabulary| other.items.scope().is_none_or(|scope| own.items.scope() == Some(scope));
    let others = others.iter().filter(|it| most > 0 && it.items != own.items && may_lead_to(it) && shares_world(it));
    let suggestion = |related: Term, counts_as: Bits, other: &Vocabulary| {
        // Any cell of a legend's entry may be its value.
        let count = |ty| *ASKED * most * if ty == Type::COLOR && other.items.kind.role == Role::Key { 2 } else { 1 };
        let asked = KEY_TYPES.into_iter().flat_map(|ty| telling(problem, other, ty).take(count(ty)));
        Suggestion { related, counts_as, asked: asked.map(|column| column.term.clone()).collect() }
    };
    let joins = others.clone().flat_map(|other| joins(problem, own, other, meter)).collect();
    let joins = by_price(joins, |join: &(Bits, Term, &Vocabulary)| join.0).into_iter().take(3 * most);
    let mut seen = FxHashSet::default();
    let is_new = |(_, join, _): &(Bits, Term, &Vocabulary)| seen.insert(hash_of(own.facts(problem, join)));
    let mut all: Vec<_> = joins.filter(is_new).take(most).map(|it| suggestion(it.1, *JOIN_BITS, it.2)).collect();
    for other in others.filter(|other| is_inferred(other)).take(most) {
        let is_near = own.most_in_a_demonstration() * other.most_in_a_demonstration() <= own.stage.pairs;
        let targets = own.targets_among(problem, &other.items, if is_near { 2 } else { 0 }, meter);
        all.extend(targets.into_iter().map(|related| suggestion(related, *INFERRED_BITS, other)));
    }
    all
}

/// The columns of a type that vary. What an entry of a legend stands for is in it, not around it.
fn telling<'a>(problem: &'a Problem, vocabulary: &'a Vocabulary, ty: Type) -> impl Iterator<Item = &'a Column> {
    let is_legend = ty == Type::COLOR && vocabulary.items.kind.role == Role::Key;
    let is_own = move |column: &&Column| {
        let all = problem.readers.iter().flat_map(|reader| &reader.split(&vocabulary.items).items);
        let has = |(item, &color): (&Item, &Fact)| color == UNDEFINED || item.palette >> color & 1 == 1;
        !is_legend || all.zip(&column.facts).all(has)
    };
    vocabulary.of_type(ty).filter(|column| column.facts.iter().any(|&fact| fact != column.facts[0])).filter(is_own)
}

/// The ways for `own` to look something up in `other`, each with what decides how early it is tried.
fn joins<'a>(
    problem: &Problem,
    own: &Vocabulary,
    other: &'a Vocabulary,
    meter: &mut Meter,
) -> Vec<(Bits, Term, &'a Vocabulary)> {
    let (most, mut joins) = (*KEYS * own.stage.joins, Vec::new());
    if other.items.outer.is_some() || other.most_in_a_demonstration() > *MOST_ENTRIES {
        return joins;
    }
    let doubt = if other.items.kind.role == Role::Key { 0.0 } else { *LEGEND_BITS };
    for ty in KEY_TYPES {
        let keys = telling(problem, other, ty).take(most);
        for key in keys.filter(|key| other.ranges.iter().all(|range| are_distinct(key, range))) {
            for probe in telling(problem, own, ty).take(most).take_while(|_| meter.spend(100 + own.shown as Ticks)) {
                let Some(used) = use_of((probe, own), (key, other)) else { continue };
                let (among, alike) = (Some(other.items.clone()), Some([probe.term.clone(), key.term.clone()]));
                let join = Node::Related(Target { among, alike, ..Target::by(known::OTHER_ITEM) }).term();
                joins.push((join.bits() + doubt + *FULL_USE_BITS * (1.0 - used), join, other));
            }
        }
    }
    joins
}

fn are_distinct(key: &Column, range: &Range<usize>) -> bool {
    let facts = &key.facts[range.clone()];
    facts.iter().enumerate().all(|(at, fact)| *fact != UNDEFINED && !facts[..at].contains(fact))
}

/// The share of the items that find an entry. `None` unless some do in every grid, and two entries are used in most.
fn use_of((probe, own): (&Column, &Vocabulary), (key, other): (&Column, &Vocabulary)) -> Option<f32> {
    let (mut finders, mut varied) = (0, 0);
    for (items, entries) in own.ranges.iter().zip(&other.ranges) {
        let keys = &key.facts[entries.clone()];
        let found = probe.facts[items.clone()].iter().filter_map(|fact| keys.iter().position(|key| key == fact));
        let (count, used) = found.fold((0, 0u64), |(count, used), entry| (count + 1, used | 1 << (entry % 64)));
        (count > 0).then_some(())?;
        (finders, varied) = (finders + count, varied + usize::from(used.count_ones() > 1));
    }
    (2 * varied > own.ranges.len()).then(|| finders as f32 / own.count() as f32)
}

impl Vocabulary {
    /// Adds the targets, and a few terms that go through them.
    pub(super) fn add_suggested(&mut self, problem: &Problem, suggestions: Vec<Suggestion>, meter: &mut Meter) {
        let mut terms = Vec::new();
        for Suggestion { related, counts_as, asked } in suggestions {
            if !problem.outline.repertoire.has_term(&related) {
                continue;
            }
            let of = |asked: Term| Node::Nearest(related.clone(), asked).term();
            let between = Named::<PairFeature>::all().filter(|feature| feature.gives != Type::VECTOR);
            terms.extend(between.map(|feature| Node::Between(feature, of(Term::it())).term()));
            terms.extend(asked.into_iter().map(of).chain([Node::Count(related.clone()).term()]));
            self.favors.insert(related.clone(), (related.bits() - counts_as).max(0.0));
            self.targets.extend((!self.targets.contains(&related)).then_some(related));
        }
        let (mut seen, limit) = (FxHashSet::default(), self.columns.len() + self.room / 3);
        // Colours and directions are what actions take.
        let is_argument = |term: &Term| matches!(term.ty(), Type::COLOR | Type::DIRECTIONS);
        for term in by_price(terms, |term| self.rank_bits(term) + if is_argument(term) { 0.0 } else { 2.0 }) {
            let (bits, facts) = (self.rank_bits(&term), self.facts(problem, &term));
            if !problem.spend(meter, 600 + 2 * facts.len() as Ticks) || self.columns.len() >= limit {
                return;
            }
            if facts[..self.shown].iter().any(|&fact| fact != UNDEFINED) && seen.insert(hash_of((term.ty(), &facts))) {
                self.add(Column { term, facts }, bits);
            }
        }
    }
}
