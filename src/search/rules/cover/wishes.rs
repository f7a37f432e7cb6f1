//! Clauses that would finish a cover, but for a test or an ink that the vocabulary lacks. The bank is asked for those.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::grid::{CLEAR, members};
use crate::program::prior::Context;
use crate::program::term::Node;
use crate::program::term::Term;
use crate::search::hash_of;
use crate::search::holes::{Example, Match, Sense, Specification};
use crate::search::rules::problem::Problem;
use crate::search::rules::strokes::{ANY, Inks, OWN};
use crate::search::rules::vocabulary::Vocabulary;
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::{Meter, Ticks};

tunable! {
    /// The part of the work that is left which one wish may take.
    const SHARE: f64 = 0.3;
    /// With less than this left, the bank would not begin.
    const LEAST_WORK: Ticks = 500_000;
}

/// What the bank has answered in one search for covers, and the work that is left for it.
pub(super) struct Wishes {
    answers: RefCell<FxHashMap<u64, Rc<[Match]>>>,
    left: Cell<Ticks>,
}

impl Wishes {
    pub fn new(work: Ticks) -> Wishes {
        Wishes { answers: RefCell::default(), left: work.into() }
    }

    pub fn are_heard(&self) -> bool {
        self.left.get() > *LEAST_WORK
    }

    /// Tests that all `good` items pass, and no `bad` one.
    pub fn for_tests(
        &self,
        problem: &Problem,
        vocabulary: &Vocabulary,
        [good, bad]: [&FixedBitSet; 2],
        meter: &mut Meter,
    ) -> Rc<[Match]> {
        let sides = good.ones().map(|item| (item, 1)).chain(bad.ones().map(|item| (item, 0)));
        let examples = sides.map(|(item, truth)| Example { item, allowed: [truth][..].into() }).collect();
        self.ask(problem, vocabulary, "test", Specification::new(Type::TRUTH, Sense::Exact, examples), meter)
    }

    /// Inks that give each item one that it allows. An item that explains nothing may also have none.
    pub fn for_inks(
        &self,
        problem: &Problem,
        vocabulary: &Vocabulary,
        inks: &[Inks],
        is_gainer: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Rc<[Match]> {
        let example = |(item, &inks): (usize, &Inks)| {
            let colors = members(inks & !OWN).filter(|&color| color < CLEAR).map(Fact::from);
            let allowed = colors.chain((!is_gainer(item)).then_some(UNDEFINED)).collect();
            (inks != ANY && inks & !OWN != 0).then_some(Example { item, allowed })
        };
        let examples = inks.iter().enumerate().filter_map(example).collect();
        self.ask(problem, vocabulary, "ink", Specification::new(Type::COLOR, Sense::Exact, examples), meter)
    }

    fn ask(
        &self,
        problem: &Problem,
        vocabulary: &Vocabulary,
        part: &'static str,
        wanted: Specification,
        meter: &mut Meter,
    ) -> Rc<[Match]> {
        let (began, mut answers) = (meter.done(), self.answers.borrow_mut());
        let key = hash_of((&vocabulary.items, part, &wanted.examples));
        let work = (*SHARE * self.left.get() as f64) as Ticks;
        let meet = || vocabulary.meet(problem, Context::of_clause(part), &wanted, work, meter).into();
        let matches = answers.entry(key).or_insert_with(meet).clone();
        self.left.set(self.left.get().saturating_sub(meter.done() - began));
        matches
    }
}

/// The tests that `test` joins by `and`.
pub(super) fn conjuncts(test: &Term) -> Vec<Term> {
    match test.node() {
        Node::And(first, second) => [conjuncts(first), conjuncts(second)].concat(),
        _ => vec![test.clone()],
    }
}
