//! Finds terms that give each item a value that it allows. One solver fills every slot, by the slot's type alone.

mod arithmetic;
mod compounds;
mod coordinates;
mod habits;
mod query;
mod tables;

use std::rc::Rc;

use smallvec::SmallVec;

use super::bank::Bank;
use crate::program::term::Term;
use crate::search::rules::problem::Problem;
use crate::search::rules::vocabulary::{Column, Vocabulary};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::value::{Type, Value};
use crate::work::{Meter, Ticks};
pub(super) use compounds::packed_cycle;
pub(super) use coordinates::Reading;
pub(super) use query::miss_bits;
use query::{Origin, Query};

/// An item, and the values that would do for it.
#[derive(Clone, Hash)]
pub(super) struct Example {
    pub item: usize,
    pub allowed: SmallVec<[Fact; 4]>,
}

/// A term that does for all examples, or for many.
#[derive(Clone)]
pub(super) struct Solution {
    pub column: Rc<Column>,
    /// Its price, and that of the examples that it misses.
    pub bits: Bits,
    pub is_complete: bool,
}

/// How far to go for a term.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// Constants and the bank as it is.
    LookUp,
    /// Also tables, arithmetic, and a bank that grows.
    Full,
}

pub(super) struct Solver<'a, 'm> {
    pub problem: &'a Problem,
    pub vocabulary: &'a Vocabulary,
    bank: Bank<'a>,
    /// The terms that rows and columns are solved from, once they are needed.
    indices: Option<Rc<[coordinates::Index]>>,
    meter: &'a mut Meter<'m>,
    limit: Ticks,
    /// What `encourage` may still add.
    bonus: Ticks,
}

/// Whether a slot that holds `value` does what one that holds `wanted` would. A colour map or a habit may do more.
pub(super) fn serves(ty: Type, value: Fact, wanted: Fact) -> bool {
    let map = |fact: Fact| fact::unpacked(ty, fact).as_ref().and_then(Value::color_map);
    value == wanted
        || (ty == Type::HABIT && wanted != UNDEFINED && fact::to_habit(value).differences(fact::to_habit(wanted)) == 0)
        || (ty == Type::COLOR_MAP && map(value).zip(map(wanted)).is_some_and(|(value, wanted)| value.extends(wanted)))
}

impl<'a, 'm> Solver<'a, 'm> {
    pub fn new(problem: &'a Problem, vocabulary: &'a Vocabulary, meter: &'a mut Meter<'m>) -> Solver<'a, 'm> {
        Solver { problem, vocabulary, bank: Bank::new(problem, vocabulary), indices: None, meter, limit: 0, bonus: 0 }
    }

    pub fn done(&self) -> Ticks {
        self.meter.done()
    }

    /// Sets how much more work may be done, and what may come on top of it.
    pub fn allow(&mut self, work: Ticks, bonus: Ticks) {
        (self.limit, self.bonus) = (self.meter.done() + work, bonus);
    }

    /// Grants half of the bonus if what is about to be solved explains nearly `all` new cells. Most sightings are
    /// accidents, and work is better spent on the few that can hardly be.
    pub fn encourage(&mut self, explained: i32, all: i32) {
        if 8 * explained >= 7 * all {
            self.bonus /= 2;
            self.limit = self.limit.max(self.meter.done()) + self.bonus;
        }
    }

    /// The work that may still be done.
    pub fn left(&self) -> Ticks {
        self.limit.saturating_sub(self.meter.done())
    }

    /// Counts work, and tells whether there is room for more.
    pub fn spend(&mut self, ticks: Ticks) -> bool {
        self.problem.spend(self.meter, ticks)
            && self.meter.done() < self.limit
            && self.problem.bytes() < self.meter.allowance() / 2
    }

    pub fn shelf(&mut self, ty: Type) -> Rc<Vec<Rc<Column>>> {
        self.bank.columns(ty, self.meter)
    }

    /// The values of `term`, with a list of colours packed as the cycle that it makes.
    pub fn column(&self, term: Term) -> Rc<Column> {
        let mut facts = self.vocabulary.facts(self.problem, &term);
        for (item, fact) in facts.iter_mut().enumerate().filter(|_| term.ty().depth > 0) {
            let list = self.problem.readers[self.vocabulary.locate(item).0].interned.value(term.ty(), *fact);
            let colors =
                list.as_ref().and_then(|list| list.items()?.iter().map(Value::color).collect::<Option<Vec<_>>>());
            *fact = colors.and_then(|colors| packed_cycle(&colors)).unwrap_or(UNDEFINED);
        }
        Rc::new(Column { term, facts })
    }

    /// The best terms, each with other values. A number or a vector may also be told by how far it is from one of
    /// `origins`.
    pub fn solve(&mut self, ty: Type, examples: &[Example], origins: &[Term], effort: Effort) -> Vec<Solution> {
        let origins: Vec<Rc<Column>> = origins.iter().map(|origin| self.column(origin.clone())).collect();
        let mut query = Query::new(ty, examples, self.vocabulary.stage.solutions);
        origins.iter().for_each(|origin| {
            query.consider(self, origin.term.bits(), |item| origin.facts[item], || origin.term.clone())
        });
        let frames = Origin::all(ty, examples, &origins);
        frames.iter().for_each(|frame| self.try_constants(&mut query, frame));
        loop {
            let shelf = self.shelf(ty);
            frames.iter().for_each(|frame| self.look_up(&mut query, frame, &shelf));
            if effort == Effort::LookUp || query.is_settled() {
                break;
            }
            self.try_compounds(&mut query, &frames, &shelf);
            if query.is_complete() || !self.spend(0) || !self.bank.grow(ty, self.meter) {
                break;
            }
        }
        query.into_solutions()
    }

    fn try_compounds(&mut self, query: &mut Query, frames: &[Origin], shelf: &[Rc<Column>]) {
        for frame in frames {
            self.try_tables(query, frame);
            match query.ty {
                Type::INT => self.try_arithmetic(query, frame, shelf),
                Type::VECTOR => self.try_vectors(query, frame, shelf),
                Type::COLOR_MAP => self.try_color_maps(query),
                Type::HABIT => self.try_habits(query),
                ty if ty.depth > 0 => self.try_lists(query),
                _ => {}
            }
        }
        if query.ty == Type::VECTOR {
            self.try_pairs(query, frames);
        }
        self.try_splits(query);
    }

    /// The values that most examples allow.
    fn try_constants(&mut self, query: &mut Query, frame: &Origin) {
        tunable! { const TRIED: usize = 3; }
        let mut values: Vec<Fact> = frame.examples.iter().flat_map(|example| &example.allowed).copied().collect();
        values.sort_unstable();
        let priced = |run: &[Fact]| {
            Some((
                fact::price(query.ty, run[0])?
                    + miss_bits(frame.examples.len().saturating_sub(run.len()), frame.examples.len()),
                run[0],
            ))
        };
        let mut votes: Vec<(Bits, Fact)> = values.chunk_by(|a, b| a == b).filter_map(priced).collect();
        votes.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.spend(500 + 40 * values.len() as Ticks);
        for &(_, value) in votes.iter().take(*TRIED) {
            let term = Term::constant(query.ty, value);
            query.consider_in(self, frame, term.bits(), |_| value, || term.clone());
        }
    }

    fn look_up(&mut self, query: &mut Query, frame: &Origin, shelf: &[Rc<Column>]) {
        let affordable = shelf.partition_point(|column| column.term.bits() + frame.bits < query.bar());
        for column in &shelf[..affordable] {
            let column = if query.ty.depth > 0 { &self.column(column.term.clone()) } else { column };
            query.consider_in(self, frame, column.term.bits(), |item| column.facts[item], || column.term.clone());
        }
        self.spend((affordable * (20 + 4 * frame.examples.len())) as Ticks);
    }
}
