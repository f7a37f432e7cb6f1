//! The tests that can be made of a vocabulary's terms, each with the set of items that pass it.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::vocabulary::{Column, Vocabulary, hash_of};
use crate::grid::vectorised;
use crate::primitives::rules::{Fact, Kind, UNDEFINED, members};
use crate::program::rules::{Comparison, Term, Test};
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

/// A term with more values than this is compared with the lowest of them only.
const MOST_CONSTANTS: usize = 12;
/// How many of the cheapest terms are compared with others.
const PLAIN_TERMS: usize = 5;
const WORD: usize = usize::BITS as usize;

pub(super) struct Predicate {
    pub test: Test,
    pub bits: Bits,
    pub holds: FixedBitSet,
}

#[derive(Clone, Copy)]
enum Operand<'a> {
    Constant(Fact),
    Column(&'a Column),
}

/// The cheapest `most` tests that tell the demonstrations' items apart in different ways. The vocabulary's columns must
/// be in the order of their prices.
pub(super) fn cheapest(vocabulary: &Vocabulary, most: usize, meter: &mut Meter) -> Vec<Predicate> {
    let Vocabulary { columns, shown, .. } = vocabulary;
    let mut drafts: Vec<(Bits, &Column, Comparison, Operand)> = Vec::new();
    for column in columns.iter().filter(|column| vocabulary.varies(column)) {
        if !meter.spend(600 + 3 * *shown as Ticks) {
            return Vec::new();
        }
        let (kind, comparisons) = comparisons(column.kind);
        let constants = constants(column, *shown).into_iter();
        let constants = constants.filter_map(|fact| Some((kind.bits(fact)?, Operand::Constant(fact))));
        let others = operands(column, kind, columns).into_iter().map(|other| (other.bits, Operand::Column(other)));
        for (bits, operand) in constants.chain(others) {
            let bits = Test::form_bits(column.kind) + column.bits + bits;
            drafts.extend(comparisons.iter().map(|&comparison| (bits, column, comparison, operand)));
        }
    }
    meter.spend(drafts.len() as Ticks * 60);
    drafts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut predicates, mut seen) = (Vec::new(), FxHashSet::default());
    let mut holds = FixedBitSet::with_capacity(vocabulary.count());
    for (bits, column, comparison, operand) in drafts.into_iter().take(3 * most) {
        if predicates.len() >= most || !meter.spend(150 + column.facts.len() as Ticks) {
            break;
        }
        vectorised!(compare(&column.facts, comparison, operand, &mut holds));
        if (1..*shown).contains(&holds.count_ones(..*shown)) && seen.insert(hash_of(holds.as_slice())) {
            let mut fails = holds.clone();
            fails.toggle_range(..);
            seen.insert(hash_of(fails.as_slice()));
            let operand = match operand {
                Operand::Constant(fact) => Arc::new(Term::Constant(comparisons(column.kind).0, fact)),
                Operand::Column(other) => other.term.clone(),
            };
            let test = Test { term: column.term.clone(), comparison, operand, negated: false };
            let negation = Predicate { test: Test { negated: true, ..test.clone() }, bits, holds: fails };
            predicates.extend([Predicate { test, bits, holds: holds.clone() }, negation]);
        }
    }
    predicates
}

#[inline(always)]
fn compare(facts: &[Fact], comparison: Comparison, operand: Operand, holds: &mut FixedBitSet) {
    /// With the comparison fixed, the loop has no branch.
    #[inline(always)]
    fn word(facts: &[Fact], operands: &[Fact], comparison: Comparison) -> usize {
        let mut word = 0;
        for (item, (&fact, &operand)) in facts.iter().zip(operands).enumerate() {
            word |= usize::from(comparison.holds(fact, operand)) << item;
        }
        word
    }
    let repeated = [if let Operand::Constant(fact) = operand { fact } else { UNDEFINED }; WORD];
    for (index, (slot, facts)) in holds.as_mut_slice().iter_mut().zip(facts.chunks(WORD)).enumerate() {
        let operands = if let Operand::Column(other) = operand { &other.facts[index * WORD..] } else { &repeated };
        *slot = match comparison {
            Comparison::Is => word(facts, operands, Comparison::Is),
            Comparison::Exceeds => word(facts, operands, Comparison::Exceeds),
            Comparison::Has => word(facts, operands, Comparison::Has),
        };
    }
}

/// How terms of a kind are compared, and with what.
fn comparisons(kind: Kind) -> (Kind, &'static [Comparison]) {
    match kind {
        Kind::Number => (kind, &[Comparison::Is, Comparison::Exceeds]),
        Kind::Palette => (Kind::Color, &[Comparison::Has]),
        _ => (kind, &[Comparison::Is]),
    }
}

fn constants(column: &Column, shown: usize) -> SmallVec<[Fact; MOST_CONSTANTS + 1]> {
    let facts = column.facts[..shown].iter().copied().filter(|&fact| fact != UNDEFINED);
    match column.kind {
        Kind::Flag => [1][..].into(),
        Kind::Palette => members(facts.fold(0, |all, colors| all | colors)).map(|color| color as Fact).collect(),
        kind => {
            let (mut lowest, mut last) = (SmallVec::new(), UNDEFINED);
            // A hashed shape cannot be written down.
            for fact in facts.filter(|&fact| kind != Kind::Shape || fact > 0) {
                if std::mem::replace(&mut last, fact) != fact
                    && let Err(place) = lowest.binary_search(&fact)
                {
                    lowest.insert(place, fact);
                    lowest.truncate(MOST_CONSTANTS);
                }
            }
            lowest
        }
    }
}

/// The columns worth comparing `column` with: a related item's with the item's own, and colours with plain colours.
fn operands<'a>(column: &Column, kind: Kind, all: &'a [Column]) -> SmallVec<[&'a Column; PLAIN_TERMS]> {
    /// What is asked of a related item is among this many of the cheapest terms.
    const CHEAP_TERMS: usize = 100;
    let mut others = all.iter().take(CHEAP_TERMS).filter(|&other| other.kind == kind && !std::ptr::eq(other, column));
    match (&*column.term, kind) {
        (_, Kind::Flag) => SmallVec::new(),
        (_, Kind::Color) => others.take(PLAIN_TERMS).collect(),
        (Term::Of(_, asked), _) => others.find(|other| other.term == *asked).into_iter().collect(),
        (Term::Feature(..), _) => {
            others.filter(|other| matches!(*other.term, Term::Feature(..))).take(PLAIN_TERMS).collect()
        }
        _ => SmallVec::new(),
    }
}
