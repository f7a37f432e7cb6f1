//! All that can be said cheaply about one kind of item: terms, targets and tests, each with its values on every item.
//!
//! The items of all grids are numbered in one run, the demonstrations' first. Of two things with the same values only
//! the cheaper is kept. Test grids count here, so that rules which only they tell apart stay apart.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Stage;
use super::cast::Cast;
use super::predicates::{self, Predicate};
use super::problem::Problem;
use crate::primitives::Named;
use crate::primitives::rules::{CORNERS, Fact, Feature, Items, Kind, SIDES, Scope, Statistic, UNDEFINED, members};
use crate::program::rules::{Aim, Target, Term};
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

const BYTES_PER_FACT: usize = 16 * size_of::<Fact>();

pub(super) struct Column {
    pub term: Arc<Term>,
    pub kind: Kind,
    pub bits: Bits,
    pub facts: Vec<Fact>,
}

/// Each list has the cheapest first.
pub(super) struct Vocabulary {
    pub items: Named<Items>,
    /// How widely this kind is searched.
    pub stage: Stage,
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

    /// One for each kind of item that `stage` allows, without those that have more than a `part` of the items that it
    /// allows. The meter may cut them short.
    pub fn all(problem: &Problem, stage: &Stage, part: usize, meter: &mut Meter) -> Vec<Vocabulary> {
        let (mut builders, mut casts) = (Vec::new(), Vec::new());
        let kinds = problem.kinds(stage, meter);
        // Each fact is held by a reader too, and so are those of the terms that are tried and dropped.
        let affordable = meter.allowance().saturating_sub(problem.outer_bytes) / (BYTES_PER_FACT * kinds.len().max(1));
        for (items, stage) in kinds {
            let counts = problem.readers.iter().map(|reader| reader.scene(items).items.len());
            let ranges: Vec<_> =
                counts.scan(0, |end, count| Some(std::mem::replace(end, *end + count)..*end)).collect();
            let (shown, count) = (ranges[problem.demonstrations - 1].end, ranges[ranges.len() - 1].end);
            if count <= stage.items / part && meter.running() {
                let room = stage.terms.min(stage.facts.min(affordable) / count.max(1));
                let filters = 12 * stage.filters;
                let (columns, targets, predicates, seen) = Default::default();
                let vocabulary = Vocabulary { items, stage, ranges, shown, columns, targets, predicates, seen };
                let mut builder = Builder { problem, vocabulary, room };
                builder.add_terms(features(problem, items), room, meter);
                builder.add_terms(builder.ways(), room / 8, meter);
                builder.add_by_kind([builder.statistics(0), builder.along()].concat(), room / 4, room / 2, meter);
                builder.vocabulary.columns.sort_by(|a, b| a.bits.total_cmp(&b.bits));
                casts.push(Cast::new(&builder.vocabulary, predicates::cheapest(&builder.vocabulary, filters, meter)));
                builders.push(builder);
            }
        }
        let mut vocabularies: Vec<Vocabulary> = Vec::new();
        for (index, mut builder) in builders.into_iter().enumerate() {
            if !meter.hold(problem.bytes() + vocabularies.iter().map(Vocabulary::bytes).sum::<usize>()) {
                break;
            }
            builder.reach_out(&casts[index], &casts, meter);
            vocabularies.push(builder.vocabulary);
        }
        vocabularies
    }

    /// Whether the demonstrations' items differ in `column`.
    pub fn varies(&self, column: &Column) -> bool {
        column.facts[..self.shown].iter().any(|&fact| fact != column.facts[0])
    }
}

pub(super) fn hash_of(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

fn features(problem: &Problem, items: Named<Items>) -> Vec<Term> {
    let all_cells = problem.readers.iter().all(|reader| reader.scene(items).items.iter().all(|item| item.area == 1));
    let unwanted = if all_cells { Scope::Shapes } else { Scope::Cells };
    let everywhere = problem.shared_colors();
    let mut terms = vec![Term::Backdrop];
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
    fn reach_out(&mut self, own: &Cast, casts: &[Cast], meter: &mut Meter) {
        let own_terms = self.vocabulary.columns.len();
        for (targets, most) in own.targets(casts, &self.vocabulary.stage) {
            meter.spend(300 * targets.len() as Ticks);
            self.add_targets(targets, most, meter);
        }
        self.add_by_kind(own.reached(&self.vocabulary.targets, casts), self.room / 2, self.room / 2, meter);
        self.add_terms(self.statistics(own_terms), self.room / 3, meter);
        self.vocabulary.columns.sort_by(|a, b| a.bits.total_cmp(&b.bits));
        let most = self.room * self.vocabulary.stage.tests_per_term;
        self.vocabulary.predicates = predicates::cheapest(&self.vocabulary, most, meter);
    }

    /// Colours and headings are what actions take, and must not be crowded out by the many numbers.
    fn add_by_kind(&mut self, terms: Vec<Term>, most_arguments: usize, most_others: usize, meter: &mut Meter) {
        let (arguments, others) =
            terms.into_iter().partition(|term| matches!(term.kind(), Kind::Color | Kind::Heading));
        self.add_terms(arguments, most_arguments, meter);
        self.add_terms(others, most_others, meter);
    }

    /// Adds the cheapest `most` that say something new, trying three times as many.
    fn add_terms(&mut self, terms: Vec<Term>, most: usize, meter: &mut Meter) {
        let limit = self.vocabulary.columns.len() + most;
        meter.spend(terms.len() as Ticks * 200);
        let mut facts = Vec::new();
        for (bits, term) in by_price(terms, Term::bits).into_iter().take(3 * most) {
            facts.clear();
            for reader in &self.problem.readers {
                facts.extend_from_slice(&reader.column(self.vocabulary.items, &term));
            }
            if !self.problem.spend(meter, 300 + 2 * facts.len() as Ticks) || self.vocabulary.columns.len() == limit {
                return;
            }
            let kind = term.kind();
            let is_shown = facts[..self.vocabulary.shown].iter().any(|&fact| fact != UNDEFINED);
            if is_shown && self.vocabulary.seen.insert(hash_of((kind, &facts))) {
                self.vocabulary.columns.push(Column { term: Arc::new(term), kind, bits, facts: facts.clone() });
            }
        }
    }

    /// The directions in which a feature has one of the plainest colours, or its least or its greatest value.
    fn ways(&self) -> Vec<Term> {
        const PLAIN_COLORS: usize = 3;
        let constants =
            members(self.problem.shared_colors()).map(|color| Arc::new(Term::Constant(Kind::Color, color as Fact)));
        let plain = self.vocabulary.of_kind(Kind::Color).take(PLAIN_COLORS).map(|column| column.term.clone());
        let colors: Vec<Aim> = plain.chain(constants).map(Aim::Equal).collect();
        let mut terms = Vec::new();
        for feature in Named::<Feature>::all() {
            let aims = match feature.kind {
                Kind::Color => &colors[..],
                Kind::Number => &[Aim::Least, Aim::Most],
                _ => &[],
            };
            for among in [SIDES, CORNERS].into_iter().filter(|among| among & !feature.ways() == 0) {
                terms.extend(aims.iter().map(|aim| Term::Ways(feature, among, aim.clone())));
            }
        }
        terms
    }

    /// Features in the directions that the items themselves point to.
    fn along(&self) -> Vec<Term> {
        const HEADINGS: usize = 6;
        let points = |column: &&Column| column.facts.iter().any(|&fact| fact > 0 && fact.count_ones() == 1);
        let headings =
            self.vocabulary.of_kind(Kind::Heading).filter(points).filter(|column| self.vocabulary.varies(column));
        let features = || Named::<Feature>::all().filter(|feature| feature.ways() != 0);
        headings
            .take(HEADINGS)
            .flat_map(|column| features().map(|feature| Term::Along(feature, column.term.clone())))
            .collect()
    }

    /// Statistics of the columns from `first` on.
    fn statistics(&self, first: usize) -> Vec<Term> {
        let mut terms = Vec::new();
        for column in self.vocabulary.columns[first..].iter().filter(|column| self.vocabulary.varies(column)) {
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
            let found = partners.iter().filter(|grid| !grid.entries().is_empty()).count();
            if 2 * found > partners.len() && self.vocabulary.seen.insert(hash_of((target.among, &partners))) {
                self.vocabulary.targets.push(Arc::new(target));
            }
        }
    }
}
