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
use super::cast::Cast;
use super::problem::Problem;
use crate::primitives::Named;
use crate::primitives::rules::{Fact, Feature, Items, Kind, Scope, Statistic, UNDEFINED, members};
use crate::program::rules::{Comparison, Target, Term, Test};
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

/// A term with more values than this is compared with the cheapest of them only.
const MOST_CONSTANTS: usize = 12;
/// How many of the cheapest terms are compared with others.
const PLAIN_TERMS: usize = 5;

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
    /// Hashes of the columns and targets so far.
    seen: FxHashSet<u64>,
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

    /// One for each kind of item that `stage` allows, and that has `most_items` at most. The meter may cut them short.
    pub fn all(problem: &Problem, most_items: usize, stage: &Stage, meter: &mut Meter) -> Vec<Vocabulary> {
        let (mut builders, mut casts) = (Vec::new(), Vec::new());
        for items in problem.kinds(stage.kind_bits, meter) {
            let counts = problem.readers.iter().map(|reader| reader.scene(items).items.len());
            let ranges: Vec<_> =
                counts.scan(0, |end, count| Some(std::mem::replace(end, *end + count)..*end)).collect();
            let shown = ranges[problem.demonstrations - 1].end;
            let (columns, targets, predicates, seen) = Default::default();
            let vocabulary = Vocabulary { items, ranges, shown, columns, targets, predicates, seen };
            if vocabulary.count() <= most_items && meter.running() {
                let room = stage.terms.min(stage.facts / vocabulary.count().max(1));
                let mut builder = Builder { problem, vocabulary, room };
                builder.add_terms(features(problem, items), room, meter);
                builder.add_terms(builder.statistics(0), room / 2, meter);
                builder.vocabulary.columns.sort_by(|a, b| a.bits.total_cmp(&b.bits));
                casts.push(Cast::new(&builder.vocabulary, builder.predicates(12 * stage.filters, meter), stage));
                builders.push(builder);
            }
        }
        let mut vocabularies: Vec<Vocabulary> = Vec::new();
        for (index, mut builder) in builders.into_iter().enumerate() {
            if !meter.hold(problem.bytes() + vocabularies.iter().map(Vocabulary::bytes).sum::<usize>()) {
                break;
            }
            builder.reach_out(&casts[index], &casts, stage, meter);
            vocabularies.push(builder.vocabulary);
        }
        vocabularies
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
pub(super) fn by_price<T>(things: Vec<T>, bits: impl Fn(&T) -> Bits) -> Vec<(Bits, T)> {
    let mut priced: Vec<(Bits, T)> = things.into_iter().map(|thing| (bits(&thing), thing)).collect();
    priced.sort_by(|a, b| a.0.total_cmp(&b.0));
    priced
}

struct Builder<'a> {
    problem: &'a Problem,
    vocabulary: Vocabulary,
    /// The measure of how many terms are added.
    room: usize,
}

impl Builder<'_> {
    /// Adds what can be said through other items, then the tests.
    fn reach_out(&mut self, own: &Cast, casts: &[Cast], stage: &Stage, meter: &mut Meter) {
        let own_terms = self.vocabulary.columns.len();
        for (targets, most) in own.targets(casts, stage) {
            meter.spend(300 * targets.len() as Ticks);
            self.add_targets(targets, most, meter);
        }
        // Colours and headings are what actions take, and must not be crowded out by the many numbers.
        let (arguments, rest) = own
            .reached(&self.vocabulary.targets, casts)
            .into_iter()
            .partition(|term| matches!(term.kind(), Kind::Color | Kind::Heading));
        self.add_terms(arguments, self.room / 2, meter);
        self.add_terms(rest, self.room / 2, meter);
        self.add_terms(self.statistics(own_terms), self.room / 3, meter);
        self.vocabulary.columns.sort_by(|a, b| a.bits.total_cmp(&b.bits));
        self.vocabulary.predicates = self.predicates(self.room * stage.tests_per_term, meter);
    }

    /// Adds the cheapest `most` that say something new, trying three times as many.
    fn add_terms(&mut self, terms: Vec<Term>, most: usize, meter: &mut Meter) {
        let limit = self.vocabulary.columns.len() + most;
        meter.spend(terms.len() as Ticks * 200);
        for (bits, term) in by_price(terms, Term::bits).into_iter().take(3 * most) {
            let mut facts = Vec::with_capacity(self.vocabulary.count());
            for reader in &self.problem.readers {
                facts.extend_from_slice(&reader.column(self.vocabulary.items, &term));
            }
            if !self.problem.spend(meter, 300 + 2 * facts.len() as Ticks) || self.vocabulary.columns.len() == limit {
                return;
            }
            let kind = term.kind();
            let is_shown = facts[..self.vocabulary.shown].iter().any(|&fact| fact != UNDEFINED);
            if is_shown && self.vocabulary.seen.insert(hash_of((kind, &facts))) {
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

    /// Adds the first `most` that pick other partners than those before, and pick some in most grids.
    fn add_targets(&mut self, targets: Vec<Target>, most: usize, meter: &mut Meter) {
        let limit = self.vocabulary.targets.len() + most;
        for target in targets.into_iter().take(3 * most) {
            let mut partners = Vec::new();
            for reader in &self.problem.readers {
                partners.push(reader.partners(self.vocabulary.items, &target));
                let ticks = reader.canvas.take_effort() + 60 * reader.scene(self.vocabulary.items).items.len() as Ticks;
                if !meter.spend(ticks) || self.vocabulary.targets.len() == limit {
                    return;
                }
            }
            let found = partners.iter().filter(|grid| grid.iter().any(|others| !others.is_empty())).count();
            if 2 * found > partners.len() && self.vocabulary.seen.insert(hash_of((target.among, &partners))) {
                self.vocabulary.targets.push(Arc::new(target));
            }
        }
    }

    /// The cheapest `most` tests that tell the demonstrations' items apart in different ways.
    fn predicates(&self, most: usize, meter: &mut Meter) -> Vec<Predicate> {
        let Vocabulary { columns, shown, .. } = &self.vocabulary;
        let plain = by_price(columns.iter().collect(), |column| column.bits);
        let mut tests: Vec<(Test, &Column, Operand)> = Vec::new();
        for column in columns.iter().filter(|column| self.varies(column)) {
            if !meter.spend(1500 + 10 * *shown as Ticks) {
                return Vec::new();
            }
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
        meter.spend(tests.len() as Ticks * 200);
        let (mut predicates, mut seen) = (Vec::new(), FxHashSet::default());
        for (bits, (test, column, operand)) in by_price(tests, |(test, ..)| test.bits()).into_iter().take(3 * most) {
            if predicates.len() >= most || !meter.spend(200 + 3 * column.facts.len() as Ticks) {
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
        (_, Kind::Color) => others.take(PLAIN_TERMS).collect(),
        (Term::Of(_, asked), _) => others.find(|other| other.term == *asked).into_iter().collect(),
        (Term::Feature(..), _) => {
            others.filter(|other| matches!(*other.term, Term::Feature(..))).take(PLAIN_TERMS).collect()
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
