//! Builds vocabularies. Each sort of term has a quota, so that no sort crowds out another.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::offer::Offer;
use super::partners::{self, Group};
use super::{Column, Predicate, Vocabulary, calls_on, carriers, predicates};
use crate::grid::{Directions, members};
use crate::primitives::items::{AskedOf, Feature, Statistic};
use crate::primitives::{Function, Named};
use crate::program::term::{Items, Node, Term, Variable};
use crate::search::rules::kinds;
use crate::search::rules::outline::Given;
use crate::search::rules::problem::Problem;
use crate::search::rules::stage::Stage;
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::fact::{Fact, UNDEFINED};
use crate::value::{End, Type};
use crate::work::{Meter, Ticks};

const BYTES_PER_FACT: usize = 16 * size_of::<Fact>();
tunable! {
    /// The work that must lie ahead for each fact, or a stage on large grids would end before it has chosen a clause.
    const TICKS_PER_FACT: Ticks = 700;
    /// Among more items than this in a demonstration, chains of them are not followed.
    const MOST_CHAINED: usize = 30;
}
/// The types that tests, inks and shorthands take.
const PLAIN_TYPES: [Type; 6] = [Type::COLOR, Type::INT, Type::TRUTH, Type::DIRECTIONS, Type::SHAPE, Type::PALETTE];

/// One for each kind of item that `stage` allows, without those that have more than a `part` of the items that it
/// allows. The meter may cut them short.
pub(in crate::search::rules) fn all(
    problem: &Problem,
    stage: &Stage,
    part: usize,
    meter: &mut Meter,
) -> Vec<Vocabulary> {
    let (mut builders, mut offers) = (Vec::new(), Vec::new());
    let kinds = kinds::chosen(problem, stage, meter);
    // Each fact is held by a reader too, and so are those of the terms that are tried and dropped.
    let by_memory = meter.allowance().saturating_sub(problem.outer_bytes.get()) / BYTES_PER_FACT;
    let by_work = usize::try_from(meter.ahead() / *TICKS_PER_FACT).unwrap_or(usize::MAX);
    let affordable = by_memory.min(by_work) / kinds.len().max(1);
    for (items, stage) in kinds {
        let mut builder = Builder::new(problem, items, stage, affordable);
        if builder.vocabulary.usual_count() <= builder.vocabulary.stage.items / part && meter.running() {
            builder.add_own_terms(meter);
            let filters = predicates::cheapest(&builder.vocabulary, 12 * builder.vocabulary.stage.filters, meter);
            offers.push(Offer::new(problem, &builder.vocabulary, &filters));
            builders.push(builder);
        }
    }
    let mut vocabularies: Vec<Vocabulary> = Vec::new();
    for (index, mut builder) in builders.into_iter().enumerate() {
        if !meter.hold(problem.bytes() + vocabularies.iter().map(Vocabulary::bytes).sum::<usize>()) {
            break;
        }
        if problem.outline.allows_kind(&builder.vocabulary.items) {
            builder.reach_out(&offers[index], &offers, meter);
            vocabularies.push(builder.vocabulary);
        }
    }
    vocabularies
}

/// The cheapest `most` tests that need no other item.
pub(in crate::search::rules) fn plain_tests(
    problem: &Problem,
    items: Items,
    stage: Stage,
    most: usize,
    meter: &mut Meter,
) -> Vec<Term> {
    let mut builder = Builder::new(problem, items, stage, usize::MAX);
    builder.add_own_terms(meter);
    predicates::cheapest(&builder.vocabulary, most, meter).iter().map(Predicate::test).collect()
}

/// Every feature with each of its constants, and the telling functions of the item's picture.
static OWN_TERMS: LazyLock<Vec<(AskedOf, Term)>> = LazyLock::new(|| {
    let mut terms = vec![(AskedOf::All, Variable::Background.term())];
    for feature in Named::<Feature>::all().filter(|feature| PLAIN_TYPES.contains(&feature.gives)) {
        let constants =
            feature.slot.iter().flat_map(|&(ty, facts)| facts.iter().map(move |&fact| Term::constant(ty, fact)));
        let slots = constants.map(Some).chain(feature.slot.is_none().then_some(None));
        terms.extend(slots.map(|slot| (feature.asked_of, Node::Feature(feature, slot).term())));
    }
    terms.extend(
        calls_on(&Term::it(), &[], 0, |function, _| function.is_telling)
            .into_iter()
            .map(|term| (AskedOf::Shapes, term)),
    );
    terms
});

struct Builder<'a> {
    problem: &'a Problem,
    vocabulary: Vocabulary,
    /// Hashes of the columns and targets so far.
    seen: FxHashSet<u64>,
}

impl<'a> Builder<'a> {
    fn new(problem: &'a Problem, items: Items, stage: Stage, affordable_facts: usize) -> Builder<'a> {
        let splits = problem.readers.iter().map(|reader| &reader.split(&items).items);
        let is_cells = splits.clone().flatten().all(|item| item.area == 1);
        let ranges: Vec<_> = splits.scan(0, |end, all| Some(std::mem::replace(end, *end + all.len())..*end)).collect();
        let shown = ranges[problem.demonstrations - 1].end;
        let (room, columns, targets, favors, predicates) = Default::default();
        let mut vocabulary =
            Vocabulary { items, stage, ranges, shown, is_cells, room, columns, targets, favors, predicates };
        let wanted = vocabulary.stage.terms.min(vocabulary.stage.facts / vocabulary.usual_count().max(1));
        vocabulary.room = wanted.min(affordable_facts / vocabulary.count().max(1));
        Builder { problem, vocabulary, seen: FxHashSet::default() }
    }

    /// Adds what can be said of an item without another.
    fn add_own_terms(&mut self, meter: &mut Meter) {
        self.add_terms(self.features(), self.vocabulary.room, meter);
        self.add_terms(self.ways(), self.vocabulary.room / 8, meter);
        self.add_by_type(
            [self.derived(0, self.vocabulary.room / 2), self.along()].concat(),
            self.vocabulary.room / 4,
            self.vocabulary.room / 2,
            meter,
        );
        if self.vocabulary.stage.uses_all_functions {
            self.add_terms(self.measures(), self.vocabulary.room / 8, meter);
        }
        self.sort();
    }

    /// Adds what can be said through other items, then the tests.
    fn reach_out(&mut self, own: &Offer, offers: &[Offer], meter: &mut Meter) {
        let own_terms = self.vocabulary.columns.len();
        for group in partners::targets(own, offers, &self.vocabulary.stage) {
            meter.spend(400 * group.targets.len() as Ticks);
            self.add_targets(group, meter);
        }
        let (favored, plain): (Vec<Term>, Vec<Term>) =
            self.vocabulary.targets.iter().cloned().partition(|related| self.vocabulary.favors.contains_key(related));
        let room = self.vocabulary.room;
        self.add_by_type(
            [partners::through(own, &plain, offers), partners::within(own, offers)].concat(),
            room / 2,
            room / 2,
            meter,
        );
        self.add_by_type(partners::through(own, &favored, offers), room / 6, room / 6, meter);
        if self.vocabulary.stage.hops > 1 && own.most_in_a_demonstration <= *MOST_CHAINED {
            self.add_terms(partners::at_ends(own, &self.vocabulary.targets), room / 24, meter);
        }
        let mut last_hop = own_terms;
        for _ in 1..self.vocabulary.stage.hops {
            let first = std::mem::replace(&mut last_hop, self.vocabulary.columns.len());
            self.hop(first, meter);
        }
        self.add_terms(self.derived(own_terms, self.vocabulary.room / 3), self.vocabulary.room / 3, meter);
        self.add_progressions(meter);
        self.sort();
        let most = self.vocabulary.room * self.vocabulary.stage.tests_per_term;
        let Given { parts: given, is_open } = self.problem.outline.tests(&self.vocabulary.items);
        let mut tests: Vec<Predicate> =
            given.into_iter().map(|it| predicates::given(self.problem, &self.vocabulary, it)).collect();
        tests.extend(predicates::cheapest(&self.vocabulary, if is_open { most } else { 0 }, meter));
        self.vocabulary.predicates = tests;
    }

    /// The outputs have borne these out, so they are tried as early as the plainest inks.
    fn add_progressions(&mut self, meter: &mut Meter) {
        tunable! { const BORNE_OUT_BITS: Bits = 4.0; }
        if !self.vocabulary.stage.unrolls {
            return;
        }
        for column in carriers::inks(self.problem, &self.vocabulary, meter) {
            self.vocabulary.favors.insert(column.term.clone(), column.term.bits() - *BORNE_OUT_BITS);
            self.vocabulary.columns.push(column);
        }
    }

    fn sort(&mut self) {
        let columns = std::mem::take(&mut self.vocabulary.columns);
        self.vocabulary.columns = by_price(columns, |column| self.vocabulary.rank_bits(&column.term));
    }

    /// Colours and directions are what actions take, and must not be crowded out by the many numbers.
    fn add_by_type(&mut self, terms: Vec<Term>, most_arguments: usize, most_others: usize, meter: &mut Meter) {
        let (arguments, others) =
            terms.into_iter().partition(|term| matches!(term.ty(), Type::COLOR | Type::DIRECTIONS));
        self.add_terms(arguments, most_arguments, meter);
        self.add_terms(others, most_others, meter);
    }

    /// Adds the cheapest `most` that say something new, trying three times as many.
    fn add_terms(&mut self, mut terms: Vec<Term>, most: usize, meter: &mut Meter) {
        let limit = self.vocabulary.columns.len() + most;
        meter.spend(terms.len() as Ticks * 300);
        terms.retain(|term| self.problem.outline.repertoire.has_term(term));
        for term in by_price(terms, |term| self.vocabulary.rank_bits(term)).into_iter().take(3 * most) {
            let facts = self.vocabulary.facts(self.problem, &term);
            if !self.problem.spend(meter, 300 + 2 * facts.len() as Ticks) || self.vocabulary.columns.len() == limit {
                return;
            }
            let is_shown = facts[..self.vocabulary.shown].iter().any(|&fact| fact != UNDEFINED);
            if is_shown && self.seen.insert(hash_of((term.ty(), &facts))) {
                self.vocabulary.columns.push(Column { term, facts });
            }
        }
    }

    fn features(&self) -> Vec<Term> {
        let (unwanted, everywhere) =
            (if self.vocabulary.is_cells { AskedOf::Shapes } else { AskedOf::Cells }, self.problem.shared_colors());
        let names_a_missing_color = |term: &Term| match term.node() {
            Node::Feature(_, Some(slot)) if slot.ty() == Type::COLOR => {
                slot.fact().is_some_and(|color| everywhere >> color & 1 == 0)
            }
            _ => false,
        };
        OWN_TERMS
            .iter()
            .filter(|(asked_of, term)| *asked_of != unwanted && !names_a_missing_color(term))
            .map(|(_, term)| term.clone())
            .collect()
    }

    /// The other functions of the item's picture, and those of the whole figure.
    fn measures(&self) -> Vec<Term> {
        let is_quick =
            |function: &Function, result| PLAIN_TYPES.contains(&result) && function.effort <= Function::USUAL_EFFORT;
        let pictures = (!self.vocabulary.is_cells).then(Term::it).into_iter().chain([Variable::Figure(0).term()]);
        pictures.flat_map(|picture| calls_on(&picture, &[], self.problem.shared_colors(), is_quick)).collect()
    }

    /// The directions in which a feature has one of the plainest colours, or its least or its greatest value.
    fn ways(&self) -> Vec<Term> {
        tunable! { const PLAIN_COLORS: usize = 3; }
        let plain = self.vocabulary.of_type(Type::COLOR).take(*PLAIN_COLORS).map(|column| column.term.clone());
        let colors: Vec<Term> = plain.chain(members(self.problem.shared_colors()).map(Term::of_value)).collect();
        let (ends, mut terms) = (End::BOTH.map(Term::of_value), Vec::new());
        for feature in Named::<Feature>::all() {
            let aims = match feature.gives {
                Type::COLOR => &colors[..],
                Type::INT => &ends[..],
                _ => continue,
            };
            for among in
                [Directions::SIDES, Directions::CORNERS].into_iter().filter(|&ways| feature.ways().contains(ways))
            {
                let among = Term::of_value(among);
                terms.extend(
                    aims.iter().map(|aim| Node::Ways { feature, among: among.clone(), aim: aim.clone() }.term()),
                );
            }
        }
        terms
    }

    /// Features in the directions that the items themselves point to.
    fn along(&self) -> Vec<Term> {
        tunable! { const POINTERS: usize = 6; }
        let points = |column: &&Column| column.facts.iter().any(|&fact| fact > 0 && fact.count_ones() == 1);
        let pointers =
            self.vocabulary.of_type(Type::DIRECTIONS).filter(points).filter(|column| self.vocabulary.varies(column));
        let is_directed =
            |feature: &Named<Feature>| feature.ways() != Directions::NOWHERE && PLAIN_TYPES.contains(&feature.gives);
        let along = |column: &Column| {
            let way = column.term.clone();
            Named::all().filter(is_directed).map(move |feature| Node::Feature(feature, Some(way.clone())).term())
        };
        pointers.take(*POINTERS).flat_map(along).collect()
    }

    /// The cheapest `most` statistics and telling functions of the columns from `first` on, and all of their directions.
    fn derived(&self, first: usize, most: usize) -> Vec<Term> {
        let varying = self.vocabulary.columns[first..].iter().filter(|column| self.vocabulary.varies(column));
        let (mut nodes, mut terms) = (Vec::new(), Vec::new());
        for (rank, term) in
            by_price(varying.map(|column| &column.term).collect(), |term| term.bits()).into_iter().enumerate()
        {
            for statistic in Named::<Statistic>::all().filter(|statistic| statistic.takes.contains(&term.ty())) {
                let ends = if statistic.has_end { &[Some(End::Most), Some(End::Least)][..] } else { &[None] };
                nodes.extend(ends.iter().map(|&end| (statistic, term, end)));
            }
            if term.ty() == Type::DIRECTIONS || (term.ty() == Type::INT && rank < most / 2) {
                terms.extend(calls_on(term, &[], 0, |function, _| function.is_telling));
            }
        }
        let nodes = by_price(nodes, |(statistic, term, _)| statistic.bits() + term.bits()).into_iter().enumerate();
        let kept = nodes.filter(|(rank, (statistic, ..))| *rank < 3 * most || statistic.gives == Type::COLOR);
        terms.extend(kept.map(|(_, (statistic, term, end))| Node::Statistic(statistic, term.clone(), end).term()));
        terms
    }

    /// Asks the cheapest terms of the last hop of related items in turn.
    fn hop(&mut self, first: usize, meter: &mut Meter) {
        tunable! { const ASKED: usize = 12; }
        let latest = self.vocabulary.columns[first..].iter().filter(|column| self.vocabulary.varies(column));
        let (arguments, others): (Vec<Term>, Vec<Term>) = latest
            .map(|column| column.term.clone())
            .partition(|term| matches!(term.ty(), Type::COLOR | Type::DIRECTIONS));
        for asked in [arguments, others] {
            let asked: Vec<Term> = by_price(asked, Term::bits).into_iter().take(*ASKED).collect();
            self.add_terms(
                self.vocabulary.through_targets(&asked, self.vocabulary.room / 3),
                self.vocabulary.room / 8,
                meter,
            );
        }
    }

    /// Adds the first `most` that pick other partners than those before, and pick some in most grids.
    fn add_targets(&mut self, Group { targets, most, counts_as }: Group, meter: &mut Meter) {
        let limit = self.vocabulary.targets.len() + most;
        let repertoire = &self.problem.outline.repertoire;
        for related in targets.into_iter().filter(|related| repertoire.has_term(related)).take(3 * most) {
            let mut partners = Vec::new();
            for (reader, range) in self.problem.readers.iter().zip(&self.vocabulary.ranges) {
                partners.push(reader.partners(&self.vocabulary.items, &related));
                let is_full = self.vocabulary.targets.len() == limit || self.problem.bytes() > meter.allowance() / 2;
                if !meter.spend(reader.take_effort() + 60 * range.len() as Ticks) || is_full {
                    return;
                }
            }
            let found = partners.iter().filter(|grid| !grid.entries().is_empty()).count();
            let among = related.target().map(|target| &target.among);
            if 2 * found > partners.len() && self.seen.insert(hash_of((among, &partners))) {
                self.vocabulary
                    .favors
                    .extend(counts_as.map(|bits| (related.clone(), (related.bits() - bits).max(0.0))));
                self.vocabulary.targets.push(related);
            }
        }
    }
}
