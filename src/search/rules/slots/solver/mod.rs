//! Finds terms that give each item a value that it allows. One solver fills every slot, by the slot's type alone.

mod compounds;
mod coordinates;
mod habits;
mod query;
mod regions;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::draft::Draft;
use crate::program::prior::Context;
use crate::program::term::Term;
use crate::search::by_price;
pub(super) use crate::search::holes::Example;
use crate::search::holes::{Sense, Specification};
use crate::search::rules::outline::Outline;
use crate::search::rules::pictures;
use crate::search::rules::problem::Problem;
use crate::search::rules::slots::reading;
use crate::search::rules::vocabulary::{self, Column, Vocabulary};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::value::{Type, Value};
use crate::work::{Meter, Ticks};
pub(super) use compounds::packed_cycle;
pub(super) use coordinates::Reading;
pub(super) use query::miss_bits;
use query::{Origin, Query};
pub(super) use regions::Region;

tunable! {
    /// The terms on the shelf of vectors and on any other that the vocabulary lacks, for each that it has room for.
    const VECTORS: f32 = 0.8;
    const OTHERS: f32 = 0.25;
    /// The part of the work that is left which one slot may take, and the part of that for one specification.
    const SLOT_SHARE: f64 = 0.35;
    const BANK_SHARE: f64 = 0.4;
    /// The same where the sketch says how many clauses there are, since fewer sightings are accidents then.
    const COUNTED_SLOT_SHARE: f64 = 0.6;
    const COUNTED_BANK_SHARE: f64 = 0.7;
}

/// Where a part of a slot's term stands.
const PART: Context = Context::ANYWHERE;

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
    /// Constants and the likeliest terms.
    LookUp,
    /// Also values with parts, and all that the bank can do for a specification.
    Full,
}

/// The likeliest terms of one type, the cheapest first.
type Shelf = Rc<[Rc<Column>]>;

pub(super) struct Solver<'a, 'm> {
    pub problem: &'a Problem,
    pub vocabulary: &'a Vocabulary,
    shelves: FxHashMap<Type, Shelf>,
    pub meter: &'a mut Meter<'m>,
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
        Solver { problem, vocabulary, shelves: FxHashMap::default(), meter, limit: 0, bonus: 0 }
    }

    /// How many terms go on for a slot. Each multiplies the work of the slots after it.
    pub fn solutions(&self) -> usize {
        1 + self.vocabulary.width.beam() / 2
    }

    /// The part of `all` the cells that a stroke must explain to be solved for: a fifth at first, and then ever less.
    pub fn worthwhile(&self, all: i32) -> i32 {
        all / (2 + self.vocabulary.width.few() as i32)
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
            self.grant_bonus();
        }
    }

    pub fn grant_bonus(&mut self) {
        self.bonus /= 2;
        self.limit = self.limit.max(self.meter.done()) + self.bonus;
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

    /// From the vocabulary, or from the bank for the types that it lacks.
    fn shelf(&mut self, ty: Type) -> Shelf {
        let Solver { problem, vocabulary, meter, .. } = self;
        let stocked = || {
            let mut columns: Vec<Column> = vocabulary.of_type(ty).cloned().collect();
            if columns.is_empty() {
                let hole = vocabulary.plain_hole(problem, Context::ANYWHERE, ty);
                let share = if ty == Type::VECTOR { *VECTORS } else { *OTHERS };
                let listed = vocabulary.columns_of(problem, hole, (share * vocabulary.room as f32) as usize, meter);
                columns.extend(listed.into_iter().map(|it| it.1));
            }
            by_price(columns, |column| column.term.bits()).into_iter().map(Rc::new).collect()
        };
        self.shelves.entry(ty).or_insert_with(stocked).clone()
    }

    /// Up to `most` terms that might stand in a place, the likeliest first. None is a constant or an action.
    pub fn likeliest(&mut self, context: Context, ty: Type, most: usize) -> Vec<Rc<Column>> {
        let hole = self.vocabulary.plain_hole(self.problem, context, ty);
        self.vocabulary.columns_of(self.problem, hole, most, self.meter).into_iter().map(|it| Rc::new(it.1)).collect()
    }

    /// The pictures that the sketch gives for a slot of `draft`, and unless it allows no others, the likeliest `most`.
    pub fn pictures_for(&mut self, draft: &Draft, slot: usize, most: usize) -> Vec<Rc<Column>> {
        let given = self.problem.outline.slot(&self.vocabulary.items, draft.action, slot);
        let pictures = given.parts.into_iter().flatten().filter(|term| term.ty() == Type::PICTURE);
        let mut columns: Vec<Rc<Column>> = pictures.map(|term| self.column(term)).collect();
        if given.is_open {
            columns.extend(self.likeliest(draft.context(slot), Type::PICTURE, most));
        }
        columns
    }

    /// The likeliest pictures of the whole grid for a place.
    pub fn pictures(&mut self, context: Context) -> Vec<Term> {
        pictures::likeliest(self.problem, context, reading(self.vocabulary.width) / 4, self.meter)
    }

    /// Up to `most` strokes for a place, of which `leaves` may be parts.
    pub fn strokes(&mut self, context: Context, leaves: Vec<Term>, most: usize) -> Vec<Term> {
        let leaves = leaves.into_iter().map(|leaf| (self.vocabulary.items.clone(), leaf)).collect();
        let problem = self.problem.within(Outline { leaves, ..self.problem.outline.clone() });
        let hole = self.vocabulary.hole(&problem, context, Type::PICTURE);
        self.vocabulary.likeliest(&problem, hole, most, self.meter)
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

    /// As `solve`, but leaves most of the work to the slots that come later, since most sightings are accidents.
    pub fn solve_slot(
        &mut self,
        context: Context,
        ty: Type,
        examples: &[Example],
        origins: &[Term],
        effort: Effort,
    ) -> Vec<Solution> {
        let (limit, share) =
            (self.limit, if self.problem.outline.is_counted() { *COUNTED_SLOT_SHARE } else { *SLOT_SHARE });
        self.limit = self.done() + (share * self.left() as f64) as Ticks;
        let solutions = self.solve(context, ty, examples, origins, effort);
        self.limit = limit;
        solutions
    }

    /// The best terms, each with other values. A number or a vector may also be told by how far it is from one of
    /// `origins`.
    pub fn solve(
        &mut self,
        context: Context,
        ty: Type,
        examples: &[Example],
        origins: &[Term],
        effort: Effort,
    ) -> Vec<Solution> {
        let origins: Vec<Rc<Column>> = origins.iter().map(|origin| self.column(origin.clone())).collect();
        let mut query = Query::new(ty, examples, self.solutions());
        origins.iter().for_each(|origin| {
            query.consider(self, origin.term.bits(), |item| origin.facts[item], || origin.term.clone())
        });
        let frames = Origin::all(ty, examples, &origins);
        frames.iter().for_each(|frame| self.try_constants(&mut query, frame));
        let shelf = self.shelf(ty);
        frames.iter().for_each(|frame| self.look_up(&mut query, frame, &shelf));
        let may_be_carried =
            [Type::INT, Type::DIRECTIONS].contains(&ty) && examples.len() > 2 * self.problem.demonstrations;
        if effort == Effort::Full && may_be_carried && !query.is_complete() && self.spend(0) {
            let along =
                vocabulary::along_carriers(self.problem, self.vocabulary, ty, examples, self.left() / 2, self.meter);
            along.into_iter().for_each(|column| query.offer(self, column.term));
        }
        if effort == Effort::Full && !query.is_settled() {
            match ty {
                Type::COLOR_MAP => self.try_color_maps(&mut query),
                Type::HABIT => self.try_habits(&mut query),
                _ if ty.depth > 0 => self.try_lists(&mut query),
                _ => self.ask_bank(&mut query, context, &frames),
            }
        }
        query.into_solutions()
    }

    /// For terms that serve all examples, by themselves or added to an origin.
    fn ask_bank(&mut self, query: &mut Query, context: Context, frames: &[Origin]) {
        // Of the two signs, that which leaves a count is the likelier.
        let is_count = |frame: &Origin| frame.examples.iter().all(|it| it.allowed.iter().any(|&fact| fact >= 0));
        let subtracts = |signs: &[Origin]| query.ty == Type::INT && !is_count(&signs[0]) && is_count(&signs[1]);
        let signed = frames[1..].chunks(2).map(|signs| &signs[usize::from(subtracts(signs))]);
        let frames: Vec<&Origin> = frames[..1].iter().chain(signed).collect();
        frames.into_iter().for_each(|frame| self.meet(query, context, frame));
    }

    fn meet(&mut self, query: &mut Query, context: Context, frame: &Origin) {
        let context = if frame.origin.is_none() { context } else { PART };
        let share = if self.problem.outline.is_counted() { *COUNTED_BANK_SHARE } else { *BANK_SHARE };
        let (wanted, work) =
            (Specification::new(query.ty, Sense::Exact, frame.examples.clone()), share * self.left() as f64);
        for found in self.vocabulary.meet(self.problem, context, &wanted, work as Ticks, self.meter) {
            query.offer(self, frame.moved(found.term));
        }
    }

    /// The values that most examples allow.
    fn try_constants(&mut self, query: &mut Query, frame: &Origin) {
        // Few solutions go on for a slot, and some of those have to be terms.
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
