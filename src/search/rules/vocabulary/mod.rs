//! The likeliest things to say about one kind of item: terms, targets and tests, each with its values on every item.
//!
//! The items of all grids are numbered in one run, the demonstrations' first. Of two things with the same values only
//! one is kept. Test grids count here, so that rules which only they tell apart stay apart.

mod builder;
mod carriers;
mod listing;
mod predicates;

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::kinds::USUAL_KIND_BITS;
use super::problem::Problem;
use super::width::Width;
use crate::primitives::items::Role;
use crate::program::prior::Context;
use crate::program::term::{Comparison, Items, Node, Reader, Term};
use crate::search::bank::Means;
use crate::search::holes::{self, Match, Place, Specification};
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::Fact;
use crate::work::{Meter, Ticks};
pub(super) use builder::{all, plain_tests};
pub(super) use carriers::along_carriers;

#[derive(Clone)]
pub(super) struct Column {
    pub term: Term,
    pub facts: Vec<Fact>,
}

/// A test, and the items that pass it. Most are never used, so the term is built on demand.
pub(super) struct Predicate {
    term: Term,
    /// None where the term is a truth itself.
    compared: Option<(Comparison, Operand)>,
    negated: bool,
    pub bits: Bits,
    pub holds: FixedBitSet,
}

#[derive(Clone)]
enum Operand {
    Constant(Type, Fact),
    Term(Term),
}

impl Predicate {
    pub fn test(&self) -> Term {
        let compared = |(comparison, operand): (Comparison, Operand)| match operand {
            Operand::Constant(ty, fact) => {
                Node::Compare(comparison, self.term.clone(), Term::constant(ty, fact)).term()
            }
            Operand::Term(other) => Node::Compare(comparison, self.term.clone(), other).term(),
        };
        let test = self.compared.clone().map_or_else(|| self.term.clone(), compared);
        if self.negated { Node::Not(test).term() } else { test }
    }
}

/// Each list has the likeliest first.
pub(super) struct Vocabulary {
    pub items: Items,
    /// How widely this kind is searched.
    pub width: Width,
    /// The numbers of each grid's items.
    pub ranges: Vec<Range<usize>>,
    /// The number of items in the demonstrations.
    pub shown: usize,
    /// The measure of how many terms are added at a time.
    pub room: usize,
    pub columns: Vec<Column>,
    /// `Related` terms.
    pub targets: Vec<Term>,
    /// By how many bits the prior or the task makes a term likelier than its price says.
    favors: FxHashMap<Term, Bits>,
    pub predicates: Vec<Predicate>,
}

impl Vocabulary {
    pub fn count(&self) -> usize {
        self.ranges.last().map_or(0, |range| range.end)
    }

    /// What quotas go by: the count if no test input had more items than the demonstration that has most.
    pub fn usual_count(&self) -> usize {
        self.ranges.iter().map(|range| range.len().min(self.most_in_a_demonstration())).sum()
    }

    /// How many targets are worth a try wherever one would do. Each leads to about ten terms.
    pub fn usual_targets(&self) -> usize {
        self.width.terms() / 10
    }

    pub fn most_in_a_demonstration(&self) -> usize {
        self.ranges.iter().filter(|range| range.end <= self.shown).map(ExactSizeIterator::len).max().unwrap_or(0)
    }

    /// What decides how early a term is tried: its price, less its favour, or else that of the part that it begins with.
    pub fn rank_bits(&self, term: &Term) -> Bits {
        let mut firsts = std::iter::successors(Some(term), |term| term.node().parts().first().copied());
        term.bits() - firsts.find_map(|term| self.favors.get(term)).unwrap_or(&0.0)
    }

    /// How much earlier than their price says the strokes of these items are tried: an inferred kind is dear to name,
    /// but is only searched where it shows promise.
    pub fn favor(&self) -> Bits {
        let is_inferred = self.items.kind.role != Role::Plain || self.items.outer.is_some();
        if is_inferred { (self.items.bits() - *USUAL_KIND_BITS).max(0.0) } else { 0.0 }
    }

    pub fn of_type(&self, ty: Type) -> impl Iterator<Item = &Column> + Clone {
        self.columns.iter().filter(move |column| column.term.ty() == ty)
    }

    pub fn bytes(&self) -> usize {
        let column = size_of::<Column>() + self.count() * size_of::<Fact>();
        self.columns.len() * column + self.predicates.len() * (size_of::<Predicate>() + self.count() / 8)
    }

    /// Whether the demonstrations' items differ in `column`.
    pub fn varies(&self, column: &Column) -> bool {
        column.facts[..self.shown].iter().any(|&fact| fact != column.facts[0])
    }

    /// The grid of the item with this number, and its index there.
    pub fn locate(&self, item: usize) -> (usize, usize) {
        let grid = self.ranges.partition_point(|range| range.end <= item);
        (grid, item - self.ranges[grid].start)
    }

    /// The term's value for every item.
    pub fn facts(&self, problem: &Problem, term: &Term) -> Vec<Fact> {
        let mut facts = Vec::with_capacity(self.count());
        problem.readers.iter().for_each(|reader| facts.extend_from_slice(&reader.column(&self.items, term)));
        facts
    }

    /// The likeliest terms for a place that meet `wanted`, found in about `work`.
    pub fn meet(
        &self,
        problem: &Problem,
        context: Context,
        wanted: &Specification,
        work: Ticks,
        meter: &mut Meter,
    ) -> Vec<Match> {
        let mut bank = problem.bank();
        let place = Place { kind: bank.kind(&self.items), context: context.about(&self.items) };
        let all = |reader: &Reader| (0..reader.split(&self.items).items.len()).collect();
        holes::meet(&mut bank, place, wanted, &all, Means::work(work), meter)
    }

    pub fn tests(&self, predicates: &[usize]) -> Vec<Term> {
        predicates.iter().map(|&predicate| self.predicates[predicate].test()).collect()
    }
}
