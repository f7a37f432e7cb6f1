//! Builds vocabularies from the likeliest terms of the bank. Each type has a quota, so that none crowds out another.

use super::{Column, Predicate, Vocabulary, carriers, predicates};
use crate::program::prior::Context;
use crate::program::term::{Items, REFERENCE_BITS, TEST_BITS, Term};
use crate::search::by_price;
use crate::search::rules::kinds;
use crate::search::rules::outline::Given;
use crate::search::rules::problem::Problem;
use crate::search::rules::width::{STRIDE, Width};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::Fact;
use crate::work::{Meter, TICKS_PER_MILLISECOND, Ticks};

/// With its copies in the readers and the bank, and with the terms that are tried and dropped.
const BYTES_PER_FACT: usize = 16 * size_of::<Fact>();
tunable! {
    /// The work that must lie ahead for each fact, or a visit on large grids would end before it has chosen a clause.
    const TICKS_PER_FACT: Ticks = 700;
    /// A visit has room for one more fact, and for one more item of a kind, with so much more work.
    const TICKS_PER_LISTED: Ticks = 25;
    const TICKS_PER_ITEM: Ticks = 667;
    /// Once the terms have taken this part of the work ahead, the dearer kinds are left out, for the same reason.
    const LISTING_PART: f64 = 0.2;
    // The terms of each type, and the whole tests, for each that a vocabulary has room for.
    const COLORS: f32 = 0.5;
    const NUMBERS: f32 = 0.9;
    const TRUTHS: f32 = 0.5;
    const WAYS: f32 = 0.4;
    const SHAPES: f32 = 0.03;
    const PALETTES: f32 = 0.08;
    const WHOLE_TESTS: f32 = 0.5;
    /// Below this much room, the tests that are made of the terms are enough.
    const ROOM_FOR_TESTS: usize = 150;
    /// For each of the usual targets.
    const TARGETS: usize = 3;
    /// About as many as a term has telling constants. Wider visits add comparisons and statistics.
    const TESTS_PER_TERM: usize = 4;
    /// What an ink counts as that the outputs have borne out.
    const BORNE_OUT_BITS: Bits = 4.0;
}

/// One for each kind of item that `width` allows, without those that have more than a `part` of the items that it
/// allows. The meter may cut them short.
pub(in crate::search::rules) fn all(
    problem: &Problem,
    width: Width,
    part: usize,
    meter: &mut Meter,
) -> Vec<Vocabulary> {
    let kinds = kinds::chosen(problem, width, meter);
    let by_memory = meter.allowance().saturating_sub(problem.outer_bytes.get()) / BYTES_PER_FACT;
    let by_work = usize::try_from(meter.ahead() / *TICKS_PER_FACT).unwrap_or(usize::MAX);
    let affordable = by_memory.min(by_work) / kinds.len().max(1);
    let empty = kinds.into_iter().map(|(items, width)| Vocabulary::empty(problem, items, width, affordable));
    let mut vocabularies: Vec<Vocabulary> =
        empty.filter(|it| it.usual_count() <= most_items(it.width) / part).collect();
    let (mut bytes, mut begun) = (0, 0);
    let limit = meter.done() + (*LISTING_PART * meter.ahead() as f64) as Ticks;
    for vocabulary in &mut vocabularies {
        if meter.done() > limit && !problem.outline.kinds().contains(&vocabulary.items) {
            break;
        }
        begun += 1;
        if meter.hold(problem.bytes() + bytes) {
            vocabulary.add_terms(problem, meter);
            bytes += vocabulary.bytes();
        }
    }
    vocabularies.truncate(begun);
    for vocabulary in &mut vocabularies {
        if meter.hold(problem.bytes() + bytes) {
            bytes -= vocabulary.bytes();
            vocabulary.add_targets(problem, meter);
            vocabulary.add_tests(problem, meter);
            bytes += vocabulary.bytes();
        }
    }
    vocabularies
}

/// In all grids together. A kind with more waits for a wider visit.
fn most_items(width: Width) -> usize {
    (width.work(1.0).max(TICKS_PER_MILLISECOND) / *TICKS_PER_ITEM) as usize
}

/// The cheapest `most` tests among the likeliest.
pub(in crate::search::rules) fn plain_tests(
    problem: &Problem,
    items: Items,
    width: Width,
    most: usize,
    meter: &mut Meter,
) -> Vec<Term> {
    let mut vocabulary = Vocabulary::empty(problem, items, width, usize::MAX);
    vocabulary.room = vocabulary.room.min(most);
    vocabulary.add_terms(problem, meter);
    predicates::cheapest(problem, &vocabulary, most, meter).iter().map(Predicate::test).collect()
}

impl Vocabulary {
    fn empty(problem: &Problem, items: Items, width: Width, affordable_facts: usize) -> Vocabulary {
        let splits = problem.readers.iter().map(|reader| &reader.split(&items).items);
        let ranges: Vec<_> = splits.scan(0, |end, all| Some(std::mem::replace(end, *end + all.len())..*end)).collect();
        let shown = ranges[problem.demonstrations - 1].end;
        let (room, columns, targets, favors, predicates) = Default::default();
        let mut vocabulary = Vocabulary { items, width, ranges, shown, room, columns, targets, favors, predicates };
        let wanted =
            width.terms().min((width.work(1.0) / *TICKS_PER_LISTED) as usize / vocabulary.usual_count().max(1));
        vocabulary.room = wanted.min(affordable_facts / vocabulary.count().max(1));
        vocabulary
    }

    fn add_terms(&mut self, problem: &Problem, meter: &mut Meter) {
        let shares = [
            (Type::COLOR, *COLORS),
            (Type::INT, *NUMBERS),
            (Type::TRUTH, *TRUTHS),
            (Type::DIRECTIONS, *WAYS),
            (Type::SHAPE, *SHAPES),
            (Type::PALETTE, *PALETTES),
        ];
        let plain = shares.map(|(ty, share)| (self.plain_hole(problem, Context::ANYWHERE, ty), share));
        let tests = (self.room >= *ROOM_FOR_TESTS)
            .then(|| (self.hole(problem, Context::of_clause("test"), Type::TRUTH), *WHOLE_TESTS));
        for (hole, share) in plain.into_iter().chain(tests) {
            for (bits, column) in self.columns_of(problem, hole, 3 + (share * self.room as f32) as usize, meter) {
                self.add(column, bits);
            }
        }
        self.sort();
    }

    /// Adds a column that is to be tried as early as one of `bits` at the latest.
    fn add(&mut self, column: Column, bits: Bits) {
        let favor = column.term.bits() - bits;
        match self.favors.get_mut(&column.term) {
            Some(known) => *known = known.max(favor),
            None => {
                self.favors.insert(column.term.clone(), favor);
                self.columns.push(column);
            }
        }
    }

    fn add_targets(&mut self, problem: &Problem, meter: &mut Meter) {
        let kind = problem.bank().kind(&self.items);
        let hole = problem.bank().hole_for_targets(kind);
        let most = (*TARGETS * self.usual_targets()).min(self.room);
        self.targets = self.likeliest(problem, hole, most, meter);
    }

    fn add_tests(&mut self, problem: &Problem, meter: &mut Meter) {
        let Given { parts: given, is_open } = problem.outline.tests(&self.items);
        let mut tests: Vec<Predicate> = given.into_iter().map(|it| predicates::given(problem, self, it, 0.0)).collect();
        let said = problem
            .outline
            .leaves
            .iter()
            .filter(|(items, it)| is_open && *items == self.items && it.ty() == Type::TRUTH);
        tests.extend(said.map(|(_, it)| predicates::given(problem, self, it.clone(), TEST_BITS + REFERENCE_BITS)));
        let most = if is_open { self.room * (*TESTS_PER_TERM + self.width.few()) } else { 0 };
        tests.extend(predicates::cheapest(problem, self, most, meter));
        self.predicates = tests;
        if self.width.ripeness >= STRIDE {
            carriers::inks(problem, self, meter).into_iter().for_each(|column| self.add(column, *BORNE_OUT_BITS));
            self.sort();
        }
    }

    fn sort(&mut self) {
        let columns = std::mem::take(&mut self.columns);
        self.columns = by_price(columns, |column| self.rank_bits(&column.term));
    }
}
