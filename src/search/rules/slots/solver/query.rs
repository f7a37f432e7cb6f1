//! One slot being solved: its examples, the best terms so far, and what another may cost.

use std::rc::Rc;

use super::{Example, Solution, Solver, serves};
use crate::primitives::known;
use crate::program::term::{Node, Term};
use crate::search::Shortlist;
use crate::search::rules::vocabulary::Column;
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact, UNDEFINED};

tunable! {
    /// No compound term beats one that is as cheap as this.
    const SETTLED_BITS: Bits = 9.0;
    /// Solutions are of interest as far as this much above the best.
    const SLACK_BITS: Bits = 6.0;
    /// Doubt about a term that has no value for any item of a test input.
    const IDLE_BITS: Bits = 10.0;
}

/// What it costs to leave `misses` of the examples to a test and another clause. Most of them cannot be left.
pub(in crate::search::rules::slots) fn miss_bits(misses: usize, examples: usize) -> Bits {
    match misses {
        0 => 0.0,
        _ if 3 * misses > 2 * examples || misses + 2 > examples => Bits::INFINITY,
        _ => 12.0 + 24.0 * misses as Bits / examples as Bits,
    }
}

pub(super) struct Query<'a> {
    pub ty: Type,
    pub examples: &'a [Example],
    best: Shortlist<Solution>,
}

impl<'a> Query<'a> {
    pub fn new(ty: Type, examples: &'a [Example], solutions: usize) -> Query<'a> {
        Query { ty, examples, best: Shortlist::new(solutions) }
    }

    /// The price that a term has to beat.
    pub fn bar(&self) -> Bits {
        self.best.bar().min(self.best.best_score() + *SLACK_BITS)
    }

    pub fn is_settled(&self) -> bool {
        self.best.best_score() <= *SETTLED_BITS
    }

    pub fn is_complete(&self) -> bool {
        self.best.best().is_some_and(|best| best.is_complete)
    }

    pub fn into_solutions(self) -> Vec<Solution> {
        let limit = self.best.best_score() + *SLACK_BITS;
        self.best.into_items().filter(|solution| solution.bits <= limit).collect()
    }

    pub fn is_served(&self, example: &Example, value: Fact) -> bool {
        example.allowed.iter().any(|&wanted| serves(self.ty, value, wanted))
    }

    /// Keeps a term of about `bits` if it is among the best. It is built only if its `value` for the examples' items
    /// says so.
    pub fn consider(
        &mut self,
        solver: &Solver,
        bits: Bits,
        value: impl Fn(usize) -> Fact,
        term: impl FnOnce() -> Term,
    ) {
        self.consider_for(solver, self.examples, bits, value, term);
    }

    /// As `consider`, for a term that is added to an origin.
    pub fn consider_in(
        &mut self,
        solver: &Solver,
        frame: &Origin,
        bits: Bits,
        value: impl Fn(usize) -> Fact,
        term: impl FnOnce() -> Term,
    ) {
        self.consider_for(solver, &frame.examples, frame.bits + bits, value, || frame.moved(term()));
    }

    fn consider_for(
        &mut self,
        solver: &Solver,
        examples: &[Example],
        bits: Bits,
        value: impl Fn(usize) -> Fact,
        term: impl FnOnce() -> Term,
    ) {
        let misses = examples.iter().filter(|example| !self.is_served(example, value(example.item))).count();
        if bits + miss_bits(misses, examples.len()) < self.best.bar() {
            self.offer(solver, term());
        }
    }

    pub fn offer(&mut self, solver: &Solver, term: Term) {
        solver.problem.readers[0].scene.charge(1500);
        let column = solver.column(term);
        let misses = self.examples.iter().filter(|it| !self.is_served(it, column.facts[it.item])).count();
        let price = column.term.bits();
        let tests = solver.vocabulary.ranges[solver.problem.demonstrations..].iter();
        let is_idle = tests.into_iter().any(|items| column.facts[items.clone()].iter().all(|&fact| fact == UNDEFINED));
        let bits = price + miss_bits(misses, self.examples.len()) + if is_idle { *IDLE_BITS } else { 0.0 };
        if bits.is_finite() {
            self.best.offer(bits, &column.facts, || Solution {
                column: column.clone(),
                bits,
                is_complete: misses == 0,
            });
        }
    }
}

/// The examples as seen from an origin: what would have to be added to it, or taken from it.
pub(super) struct Origin {
    pub origin: Option<Rc<Column>>,
    pub subtracts: bool,
    pub examples: Vec<Example>,
    /// The price of the origin and the sign.
    pub bits: Bits,
}

impl Origin {
    /// No origin first.
    pub fn all(ty: Type, examples: &[Example], origins: &[Rc<Column>]) -> Vec<Origin> {
        let seen_from = |origin: &Rc<Column>, subtracts: bool| {
            let relative = |example: &Example| {
                let from = Some(origin.facts[example.item]).filter(|&from| from != UNDEFINED);
                let away = |&to: &Fact| {
                    from.map(|from| if subtracts { difference(ty, from, to) } else { difference(ty, to, from) })
                };
                Example { item: example.item, allowed: example.allowed.iter().filter_map(away).collect() }
            };
            let examples = examples.iter().map(relative).collect();
            Origin { origin: Some(origin.clone()), subtracts, examples, bits: *SIGN_BITS + origin.term.bits() }
        };
        let none = Origin { origin: None, subtracts: false, examples: examples.to_vec(), bits: 0.0 };
        [none]
            .into_iter()
            .chain(origins.iter().flat_map(|origin| [false, true].map(|it| seen_from(origin, it))))
            .collect()
    }

    pub fn moved(&self, by: Term) -> Term {
        match &self.origin {
            Some(origin) if matches!(by.node(), Node::Constant(_, 0)) => origin.term.clone(),
            Some(origin) => sum(origin.term.clone(), self.subtracts, by),
            None => by,
        }
    }
}

tunable! {
    /// About what an arithmetic sign costs.
    const SIGN_BITS: Bits = 4.0;
}

fn difference(ty: Type, from: Fact, taken: Fact) -> Fact {
    if ty == Type::VECTOR { fact::of_vector(fact::to_vector(from) - fact::to_vector(taken)) } else { from - taken }
}

/// Of two numbers or two vectors.
fn sum(first: Term, subtracts: bool, second: Term) -> Term {
    let signs =
        if first.ty() == Type::VECTOR { [known::PLUS_VEC, known::MINUS_VEC] } else { [known::PLUS, known::MINUS] };
    Term::call(signs[usize::from(subtracts)], [first, second])
}
