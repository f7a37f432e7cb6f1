//! All that can be said cheaply about one kind of item: terms, targets and tests, each with its values on every item.
//!
//! The items of all grids are numbered in one run, the demonstrations' first. Of two things with the same values only
//! the cheaper is kept. Test grids count here, so that rules which only they tell apart stay apart.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Stage;
use super::problem::Problem;
use crate::primitives::Named;
use crate::primitives::rules::{Fact, Feature, Items, Kind, Relation, Scene, Scope, Statistic, UNDEFINED, members};
use crate::program::rules::{Comparison, Target, Term, Test};
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

/// A term with more values than this is compared with the cheapest of them only.
const MOST_CONSTANTS: usize = 12;
/// How many of the cheapest terms are compared with all others, and asked of related items.
const PLAIN_TERMS: usize = 10;

pub(super) struct Column {
    pub term: Arc<Term>,
    pub kind: Kind,
    pub bits: Bits,
    pub facts: Vec<Fact>,
}

pub(super) struct Predicate {
    pub test: Test,
    pub bits: Bits,
    pub holds: FixedBitSet,
}

/// Each list has the cheapest first.
pub(super) struct Vocabulary {
    pub items: Named<Items>,
    /// The numbers of each grid's items.
    pub ranges: Vec<Range<usize>>,
    /// The number of items in the demonstrations.
    pub shown: usize,
    pub columns: Vec<Column>,
    pub targets: Vec<Arc<Target>>,
    pub predicates: Vec<Predicate>,
}

impl Vocabulary {
    pub fn count(&self) -> usize {
        self.ranges.last().map_or(0, |range| range.end)
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(move |column| column.kind == kind)
    }

    pub fn bytes(&self) -> usize {
        let column = size_of::<Column>() + self.count() * size_of::<Fact>();
        self.columns.len() * column + self.predicates.len() * (size_of::<Predicate>() + self.count() / 8)
    }

    /// `kinds` are the kinds of item that these may lie within. What the meter stops is left out.
    pub fn new(
        problem: &Problem,
        items: Named<Items>,
        kinds: &[Named<Items>],
        stage: &Stage,
        meter: &mut Meter,
    ) -> Self {
        let counts = problem.readers.iter().map(|reader| reader.scene(items).items.len());
        let ranges: Vec<_> = counts.scan(0, |end, count| Some(std::mem::replace(end, *end + count)..*end)).collect();
        let shown = ranges[problem.demonstrations - 1].end;
        let vocabulary =
            Vocabulary { items, ranges, shown, columns: Vec::new(), targets: Vec::new(), predicates: Vec::new() };
        let room = stage.terms.min(stage.facts / vocabulary.count().max(1));
        let mut builder = Builder { problem, meter, vocabulary, seen: FxHashSet::default() };
        builder.add_terms(features(problem, items), room);
        builder.add_terms(builder.statistics(0), room / 2);
        let own_terms = builder.vocabulary.columns.len();
        let most_items = builder.vocabulary.ranges.iter().map(Range::len).max().unwrap_or(0);
        if (2..=stage.related.min(Scene::MOST_RELATED)).contains(&most_items) {
            builder.add_targets(stage);
        }
        builder.add_terms(builder.reached(kinds), room / 2);
        builder.add_terms(builder.statistics(own_terms), room / 4);
        builder.vocabulary.columns.sort_by(|a, b| a.bits.total_cmp(&b.bits));
        builder.vocabulary.predicates = builder.predicates(room * stage.tests_per_term);
        builder.vocabulary
    }
}

pub(super) fn hash_of(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

fn features(problem: &Problem, items: Named<Items>) -> Vec<Term> {
    let all_cells = problem.readers.iter().all(|reader| reader.scene(items).items.iter().all(|item| item.area == 1));
    let unwanted = if all_cells { Scope::Shapes } else { Scope::Cells };
    let everywhere = problem.readers.iter().fold(!0, |shared, reader| shared & reader.canvas.palette);
    let mut terms = Vec::new();
    for feature in Named::<Feature>::all().filter(|feature| feature.scope != unwanted) {
        let (kind, values) = feature.parameter.unwrap_or((Kind::Flag, &[0]));
        let values = values.iter().filter(|&&value| kind != Kind::Color || everywhere >> value & 1 == 1);
        terms.extend(values.map(|&value| Term::Feature(feature, value)));
    }
    terms
}

/// The cheapest first; of equals, the first given.
fn by_price<T>(things: Vec<T>, bits: impl Fn(&T) -> Bits) -> Vec<(Bits, T)> {
    let mut priced: Vec<(Bits, T)> = things.into_iter().map(|thing| (bits(&thing), thing)).collect();
    priced.sort_by(|a, b| a.0.total_cmp(&b.0));
    priced
}

struct Builder<'a, 'm> {
    problem: &'a Problem,
    meter: &'a mut Meter<'m>,
    vocabulary: Vocabulary,
    seen: FxHashSet<u64>,
}

impl Builder<'_, '_> {
    /// Adds the cheapest `most` that say something new, trying twice as many.
    fn add_terms(&mut self, terms: Vec<Term>, most: usize) {
        let limit = self.vocabulary.columns.len() + most;
        self.meter.spend(terms.len() as Ticks * 80);
        for (bits, term) in by_price(terms, Term::bits).into_iter().take(3 * most) {
            let mut facts = Vec::with_capacity(self.vocabulary.count());
            for reader in &self.problem.readers {
                facts.extend_from_slice(&reader.column(self.vocabulary.items, &term));
            }
            if !self.problem.spend(self.meter, 300 + 2 * facts.len() as Ticks) || self.vocabulary.columns.len() == limit
            {
                return;
            }
            let kind = term.kind();
            let is_shown = facts[..self.vocabulary.shown].iter().any(|&fact| fact != UNDEFINED);
            if is_shown && self.seen.insert(hash_of((kind, &facts))) {
                self.vocabulary.columns.push(Column { term: Arc::new(term), kind, bits, facts });
            }
        }
    }

    fn varies(&self, column: &Column) -> bool {
        column.facts[..self.vocabulary.shown].iter().any(|&fact| fact != column.facts[0])
    }

    /// Statistics of the columns from `first` on.
    fn statistics(&self, first: usize) -> Vec<Term> {
        let mut terms = Vec::new();
        for column in self.vocabulary.columns[first..].iter().filter(|column| self.varies(column)) {
            let fitting = Named::<Statistic>::all().filter(|statistic| statistic.takes.contains(&column.kind));
            terms.extend(fitting.map(|statistic| Term::Statistic(statistic, column.term.clone())));
        }
        terms
    }

    fn add_targets(&mut self, stage: &Stage) {
        // A filter names a role, which some item plays in every grid.
        let mut filters = self.predicates(8 * stage.filters);
        filters.retain(|filter| {
            self.vocabulary.ranges.iter().all(|range| filter.holds.contains_any_in_range(range.clone()))
        });
        let filters = filters.into_iter().take(stage.filters).map(|filter| Some(filter.test));
        let with_filter = |filter: Option<Test>| {
            Named::<Relation>::all().map(move |relation| Target { relation, filter: filter.clone() })
        };
        let targets = std::iter::once(None).chain(filters).flat_map(with_filter).collect();
        for (_, target) in by_price(targets, Target::bits).into_iter().take(4 * stage.targets) {
            let partners: Vec<_> =
                self.problem.readers.iter().map(|reader| reader.partners(self.vocabulary.items, &target)).collect();
            let found = partners.iter().filter(|grid| grid.iter().any(|others| !others.is_empty())).count();
            if !self.problem.spend(self.meter, 1000) || self.vocabulary.targets.len() == stage.targets {
                return;
            }
            if 2 * found > partners.len() && self.seen.insert(hash_of(&partners)) {
                self.vocabulary.targets.push(Arc::new(target));
            }
        }
    }

    /// Terms about related items, and about the larger items that these lie within.
    fn reached(&self, kinds: &[Named<Items>]) -> Vec<Term> {
        let varying = self.vocabulary.columns.iter().filter(|column| self.varies(column)).collect();
        let plain: Vec<_> = by_price(varying, |column| column.bits).into_iter().take(2 * PLAIN_TERMS).collect();
        let mut terms = Vec::new();
        for target in &self.vocabulary.targets {
            terms.extend([Term::Count, Term::Toward, Term::Gap].map(|form| form(target.clone())));
            terms.extend(plain.iter().map(|(_, column)| Term::Of(target.clone(), column.term.clone())));
        }
        let count = |kind| self.problem.readers.iter().map(|reader| reader.scene(kind).items.len()).sum::<usize>();
        for &outer in kinds.iter().filter(|&&outer| count(outer) < self.vocabulary.count()) {
            for feature in features(self.problem, outer).into_iter().map(Arc::new) {
                let fitting = Named::<Statistic>::all().filter(|statistic| statistic.takes.contains(&feature.kind()));
                let derived = fitting.map(|statistic| Arc::new(Term::Statistic(statistic, feature.clone())));
                terms.extend(derived.chain([feature.clone()]).map(|term| Term::Within(outer, term)));
            }
        }
        terms
    }

    /// The cheapest `most` tests that tell the demonstrations' items apart in different ways.
    fn predicates(&mut self, most: usize) -> Vec<Predicate> {
        let Vocabulary { columns, shown, .. } = &self.vocabulary;
        let plain = by_price(columns.iter().collect(), |column| column.bits);
        let mut tests: Vec<(Test, &Column, Operand)> = Vec::new();
        for column in columns.iter().filter(|column| self.varies(column)) {
            let test = |comparison, operand| Test { term: column.term.clone(), comparison, operand, negated: false };
            let (operand_kind, comparisons) = comparisons(column.kind);
            for &comparison in comparisons {
                for fact in constants(column, *shown) {
                    let constant = Arc::new(Term::Constant(operand_kind, fact));
                    tests.push((test(comparison, constant), column, Operand::Constant(fact)));
                }
                for other in operands(column, operand_kind, &plain) {
                    tests.push((test(comparison, other.term.clone()), column, Operand::Column(other)));
                }
            }
        }
        self.meter.spend(tests.len() as Ticks * 150 + (columns.len() * shown) as Ticks * 4);
        let (mut predicates, mut seen) = (Vec::new(), FxHashSet::default());
        for (bits, (test, column, operand)) in by_price(tests, |(test, ..)| test.bits()).into_iter().take(3 * most) {
            if predicates.len() >= most || !self.meter.spend(100 + 2 * column.facts.len() as Ticks) {
                break;
            }
            let holds = match operand {
                Operand::Constant(fact) => {
                    bit_set(column.facts.len(), |item| test.comparison.holds(column.facts[item], fact))
                }
                Operand::Column(other) => {
                    bit_set(column.facts.len(), |item| test.comparison.holds(column.facts[item], other.facts[item]))
                }
            };
            if (1..*shown).contains(&holds.count_ones(..*shown)) && seen.insert(hash_of(holds.as_slice())) {
                let mut fails = holds.clone();
                fails.toggle_range(..);
                seen.insert(hash_of(fails.as_slice()));
                let negation = Predicate { test: Test { negated: true, ..test.clone() }, bits, holds: fails };
                predicates.extend([Predicate { test, bits, holds }, negation]);
            }
        }
        predicates
    }
}

enum Operand<'a> {
    Constant(Fact),
    Column(&'a Column),
}

/// How terms of a kind are compared, and with what.
fn comparisons(kind: Kind) -> (Kind, &'static [Comparison]) {
    match kind {
        Kind::Number => (kind, &[Comparison::Is, Comparison::Exceeds]),
        Kind::Palette => (Kind::Color, &[Comparison::Has]),
        _ => (kind, &[Comparison::Is]),
    }
}

fn constants(column: &Column, shown: usize) -> Vec<Fact> {
    let facts = column.facts[..shown].iter().copied().filter(|&fact| fact != UNDEFINED);
    match column.kind {
        Kind::Flag => vec![1],
        Kind::Palette => members(facts.fold(0, |all, colors| all | colors)).map(|color| color as Fact).collect(),
        kind => {
            let mut values: Vec<Fact> = facts.collect::<FxHashSet<_>>().into_iter().collect();
            values.sort_unstable();
            values.into_iter().filter(|&fact| kind.bits(fact).is_some()).take(MOST_CONSTANTS).collect()
        }
    }
}

/// The columns worth comparing `column` with: a related item's with the item's own, and colours with plain colours.
fn operands<'a>(column: &Column, kind: Kind, plain: &[(Bits, &'a Column)]) -> Vec<&'a Column> {
    let mut others =
        plain.iter().map(|&(_, other)| other).filter(|other| other.kind == kind && other.term != column.term);
    match (&*column.term, kind) {
        (_, Kind::Flag) => Vec::new(),
        (_, Kind::Color) => others.take(PLAIN_TERMS / 2).collect(),
        (Term::Of(_, asked), _) => others.find(|other| other.term == *asked).into_iter().collect(),
        (Term::Feature(..), _) => {
            others.filter(|other| matches!(*other.term, Term::Feature(..))).take(PLAIN_TERMS / 2).collect()
        }
        _ => Vec::new(),
    }
}

pub(super) fn bit_set(count: usize, holds: impl Fn(usize) -> bool) -> FixedBitSet {
    let width = usize::BITS as usize;
    let block =
        |start: usize| (start..count.min(start + width)).rfold(0, |bits, item| bits << 1 | usize::from(holds(item)));
    FixedBitSet::with_capacity_and_blocks(count, (0..count).step_by(width).map(block))
}
