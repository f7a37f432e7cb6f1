//! The tests that can be made of a vocabulary's terms, each with the set of items that pass it.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Column, Operand, Predicate, Vocabulary};
use crate::grid::{Palette, members, vectorised};
use crate::program::term::{Comparison, Node, TEST_BITS, Term};
use crate::search::hash_of;
use crate::search::holes::Judgement;
use crate::search::rules::problem::Problem;
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::work::{Meter, Ticks};

/// A term with more values than this is compared with the lowest of them only.
const MOST_CONSTANTS: usize = 12;
/// How many of the cheapest terms are compared with others.
const PLAIN_TERMS: usize = 5;
tunable! {
    /// A statistic takes longer than a comparison, and so comes this much later than its price says.
    const JUDGING_BITS: Bits = 1.0;
    /// The tests that are tried for each that is wanted. Most repeat an earlier one.
    const TRIED: usize = 3;
}
const WORD: usize = usize::BITS as usize;

/// What a column is compared with.
#[derive(Clone, Copy)]
enum Against<'a> {
    Constant(Fact),
    Column(&'a Column),
}

/// How a test is made of a column.
#[derive(Clone, Copy)]
enum Making<'a> {
    Compared(Comparison, Against<'a>),
    Judged(Judgement),
}

/// A test that has not been evaluated: what it is ordered by, its price and its parts.
type Draft<'a> = ([Bits; 2], &'a Column, Making<'a>);

/// The likeliest `most` tests that tell the demonstrations' items apart in different ways, the cheapest first. The
/// vocabulary's columns must be in order.
pub(super) fn cheapest(problem: &Problem, vocabulary: &Vocabulary, most: usize, meter: &mut Meter) -> Vec<Predicate> {
    let (shown, mut predicates, mut seen) = (vocabulary.shown, Vec::new(), FxHashSet::default());
    let (mut holds, mut truths) = (FixedBitSet::with_capacity(vocabulary.count()), Vec::new());
    for ([_, bits], column, making) in drafts(problem, vocabulary, meter).into_iter().take(*TRIED * most) {
        if predicates.len() >= most || !meter.spend(150 + column.facts.len() as Ticks) {
            break;
        }
        match making {
            Making::Compared(comparison, other) => vectorised!(compare(&column.facts, comparison, other, &mut holds)),
            Making::Judged(judgement) => {
                meter.spend(judgement.apply(&problem.readers, &vocabulary.items, &column.facts, &mut truths));
                compare(&truths, Comparison::Is, Against::Constant(1), &mut holds);
            }
        }
        if (1..shown).contains(&holds.count_ones(..shown)) && seen.insert(hash_of(holds.as_slice())) {
            let mut fails = holds.clone();
            fails.toggle_range(..);
            seen.insert(hash_of(fails.as_slice()));
            let (term, ty) = (column.term.clone(), column.term.ty());
            let (term, compared) = match making {
                Making::Judged(judgement) => (judgement.of(term), None),
                _ if ty == Type::TRUTH => (term, None),
                Making::Compared(how, Against::Constant(it)) => {
                    (term, Some((how, Operand::Constant(comparisons(ty).0, it))))
                }
                Making::Compared(how, Against::Column(it)) => (term, Some((how, Operand::Term(it.term.clone())))),
            };
            let predicate =
                |negated, holds| Predicate { term: term.clone(), compared: compared.clone(), negated, bits, holds };
            predicates.extend([predicate(false, holds.clone()), predicate(true, fails)]);
        }
    }
    predicates.sort_by(|a, b| a.bits.total_cmp(&b.bits));
    predicates
}

/// A test that a sketch has spelled out, and that costs the search only `bits`.
pub(super) fn given(problem: &Problem, vocabulary: &Vocabulary, term: Term, bits: Bits) -> Predicate {
    let mut holds = FixedBitSet::with_capacity(vocabulary.count());
    compare(&vocabulary.facts(problem, &term), Comparison::Is, Against::Constant(1), &mut holds);
    Predicate { term, compared: None, negated: false, bits, holds }
}

/// The likeliest first.
fn drafts<'a>(problem: &Problem, vocabulary: &'a Vocabulary, meter: &mut Meter) -> Vec<Draft<'a>> {
    let Vocabulary { columns, shown, .. } = vocabulary;
    let mut drafts: Vec<Draft> = Vec::new();
    let mut seen = FxHashSet::default();
    for column in columns.iter().filter(|column| vocabulary.varies(column) && seen.insert(offsets(column))) {
        if !meter.spend(600 + 3 * *shown as Ticks) {
            return Vec::new();
        }
        let (ty, comparisons) = comparisons(column.term.ty());
        let own_bits = TEST_BITS + column.term.bits() + if ty == Type::TRUTH { 0.0 } else { Comparison::bits(ty) };
        let favor = column.term.bits() - vocabulary.rank_bits(&column.term);
        let constants = constants(column, *shown).into_iter();
        let constants = constants.filter_map(|fact| Some((fact::price(ty, fact)?, Against::Constant(fact))));
        let others = operands(column, ty, columns).into_iter().map(|other| (other.term.bits(), Against::Column(other)));
        for (bits, against) in constants.chain(others) {
            let prices = [own_bits + bits - favor, own_bits + bits];
            drafts
                .extend(comparisons.iter().map(|&comparison| (prices, column, Making::Compared(comparison, against))));
        }
        for judgement in Judgement::all(column.term.ty(), &problem.outline.repertoire) {
            let bits = TEST_BITS + column.term.bits() + judgement.bits();
            drafts.push(([bits - favor + *JUDGING_BITS, bits], column, Making::Judged(judgement)));
        }
    }
    meter.spend(drafts.len() as Ticks * 60);
    drafts.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    drafts
}

/// The same for two numbers that differ by a constant, and so make the same tests.
fn offsets(Column { term, facts }: &Column) -> u64 {
    let first = facts.iter().copied().find(|&fact| fact != UNDEFINED && term.ty() == Type::INT).unwrap_or(0);
    facts.iter().fold(hash_of(term.ty()), |hash, &fact| hash_of((hash, (fact != UNDEFINED).then(|| fact - first))))
}

#[inline(always)]
fn compare(facts: &[Fact], comparison: Comparison, operand: Against, holds: &mut FixedBitSet) {
    /// With the comparison fixed, the loop has no branch.
    #[inline(always)]
    fn word(facts: &[Fact], operands: &[Fact], comparison: Comparison) -> usize {
        let mut word = 0;
        for (item, (&fact, &operand)) in facts.iter().zip(operands).enumerate() {
            word |= usize::from(comparison.holds(fact, operand)) << item;
        }
        word
    }
    let repeated = [if let Against::Constant(fact) = operand { fact } else { UNDEFINED }; WORD];
    for (index, (slot, facts)) in holds.as_mut_slice().iter_mut().zip(facts.chunks(WORD)).enumerate() {
        let operands = if let Against::Column(other) = operand { &other.facts[index * WORD..] } else { &repeated };
        *slot = match comparison {
            Comparison::Is => word(facts, operands, Comparison::Is),
            Comparison::Exceeds => word(facts, operands, Comparison::Exceeds),
            Comparison::Has => word(facts, operands, Comparison::Has),
        };
    }
}

/// How terms of a type are compared, and with what.
fn comparisons(ty: Type) -> (Type, &'static [Comparison]) {
    match ty {
        Type::INT => (ty, &[Comparison::Is, Comparison::Exceeds]),
        Type::PALETTE => (Type::COLOR, &[Comparison::Has]),
        _ => (ty, &[Comparison::Is]),
    }
}

fn constants(column: &Column, shown: usize) -> SmallVec<[Fact; MOST_CONSTANTS + 1]> {
    let facts = column.facts[..shown].iter().copied().filter(|&fact| fact != UNDEFINED);
    match column.term.ty() {
        Type::TRUTH => [1][..].into(),
        Type::PALETTE => members(facts.fold(0, |all, colors| all | colors) as Palette).map(Fact::from).collect(),
        ty => {
            let (mut lowest, mut last) = (SmallVec::new(), UNDEFINED);
            // A hashed shape cannot be written down.
            for fact in facts.filter(|&fact| ty != Type::SHAPE || fact > 0) {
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
fn operands<'a>(column: &Column, ty: Type, all: &'a [Column]) -> SmallVec<[&'a Column; PLAIN_TERMS]> {
    tunable! {
        /// What is asked of a related item is among this many of the cheapest terms.
        const CHEAP_TERMS: usize = 100;
    }
    let mut others =
        all.iter().take(*CHEAP_TERMS).filter(|&other| other.term.ty() == ty && !std::ptr::eq(other, column));
    match (column.term.node(), ty) {
        (_, Type::TRUTH) => SmallVec::new(),
        (_, Type::COLOR) => others.take(PLAIN_TERMS).collect(),
        (Node::Nearest(_, asked), _) => others.find(|other| other.term == *asked).into_iter().collect(),
        _ if is_own(&column.term) => others.filter(|other| is_own(&other.term)).take(PLAIN_TERMS).collect(),
        _ => SmallVec::new(),
    }
}

/// Whether `term` is one measure of the item itself.
fn is_own(term: &Term) -> bool {
    match term.node() {
        Node::Feature(_, slot) => slot.as_ref().is_none_or(Term::is_constant),
        Node::Call { arguments, .. } => arguments[0].is_it(),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::term::Items;
    use crate::search::rules::tests::{clauses, dreamed, first_problem};
    use crate::search::rules::vocabulary::all;
    use crate::search::rules::width::Width;

    /// The tests that are made of these measures of blobs alone.
    fn tests_of(measures: &[&str]) -> Vec<String> {
        let problem = first_problem(&dreamed("for each blob: paint halo").task);
        let mut meter = Meter::new(Ticks::MAX, usize::MAX);
        let mut vocabularies = all(&problem, Width::new(0), 1, &mut meter).into_iter();
        let mut vocabulary = vocabularies.find(|it| it.items == Items::named("blob")).unwrap();
        let column = |measure: &&str| {
            let clause = clauses(&format!("for each blob: paint it, with the most {measure} on top")).remove(0);
            let term = clause.order.unwrap().term;
            Column { facts: vocabulary.facts(&problem, &term), term }
        };
        vocabulary.columns = measures.iter().map(column).collect();
        cheapest(&problem, &vocabulary, 200, &mut meter).iter().map(|it| it.test().to_string()).collect()
    }

    #[test]
    fn any_measure_is_held_against_those_of_the_other_items() {
        assert!(tests_of(&["top * left"]).contains(&"isExtreme(top * left, most)".to_owned()));
    }

    #[test]
    fn a_number_that_differs_from_an_earlier_one_by_a_constant_makes_no_tests() {
        let has = |second: &str| tests_of(&["top", second]).iter().any(|test| test.contains(second));
        assert_eq!(["top + 1", "left + 1"].map(has), [false, true]);
    }
}
