//! Tests that tell some items from others.
//!
//! The items that are to pass tell each term what it may be compared with. Each such *literal* shuts out some of the
//! other items, and a few together may shut out all. With the two sides exchanged, the same finds an `or`.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Judgement, MOST_COLUMNS, Seeker, Specification, reach};
use crate::grid::{Palette, members};
use crate::program::term::{Comparison, Node, Term};
use crate::search::bank::{Bank, EntryId, KindId, Means};
use crate::search::{by_price, hash_of};
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::work::Ticks;

/// The types that are compared, each with its part of the means.
const MEASURES: [(Type, f64); 7] = [
    (Type::TRUTH, 0.1),
    (Type::COLOR, 0.08),
    (Type::INT, 0.2),
    (Type::PALETTE, 0.02),
    (Type::DIRECTIONS, 0.03),
    (Type::SHAPE, 0.01),
    (Type::VECTOR, 0.02),
];
/// So many literals are tried in pairs, and the first quarter of them in threes.
const MOST_HALVES: usize = 400;

#[derive(Clone, Copy)]
enum Operand {
    /// The measure is a truth itself.
    None,
    Judged(Judgement),
    Constant(Comparison, Type, Fact),
    Equal(EntryId),
}

#[derive(Clone, Copy)]
struct Literal {
    measure: EntryId,
    operand: Operand,
    is_negated: bool,
}

impl Literal {
    /// `facts` are the measure's, or what its judgement makes of them.
    fn holds(&self, bank: &Bank, facts: &[Fact], item: usize) -> bool {
        self.is_negated
            != match self.operand {
                Operand::None | Operand::Judged(_) => facts[item] == 1,
                Operand::Constant(comparison, _, operand) => comparison.holds(facts[item], operand),
                Operand::Equal(other) => Comparison::Is.holds(facts[item], bank.facts(other)[item]),
            }
    }

    fn worded(&self, bank: &Bank, measure: Term, is_opposite: bool) -> Term {
        let test = match self.operand {
            Operand::None => measure,
            Operand::Judged(judgement) => judgement.of(measure),
            Operand::Constant(comparison, ty, it) => Node::Compare(comparison, measure, Term::constant(ty, it)).term(),
            Operand::Equal(other) => Node::Compare(Comparison::Is, measure, bank.term(other)).term(),
        };
        if self.is_negated == is_opposite { test } else { Node::Not(test).term() }
    }

    fn term(&self, bank: &Bank, is_opposite: bool) -> Term {
        self.worded(bank, bank.term(self.measure), is_opposite)
    }
}

/// The comparisons with a constant that all of `passing` meet, and that are as strict as any.
fn constants(ty: Type, facts: &[Fact], passing: &[usize], failing: &[usize]) -> SmallVec<[(Operand, bool); 4]> {
    let (passed, failed) = (passing.iter().map(|&it| facts[it]), failing.iter().map(|&it| facts[it]));
    let (mut literals, first) = (SmallVec::new(), facts[passing[0]]);
    if ty == Type::TRUTH {
        literals.extend(passed.clone().all(|it| (it == 1) == (first == 1)).then_some((Operand::None, first != 1)));
        return literals;
    }
    let mut add = |comparison, ty, fact: Fact, is_negated: bool| {
        let is_written = fact != UNDEFINED && fact::price(ty, fact).is_some();
        literals.extend(is_written.then_some((Operand::Constant(comparison, ty, fact), is_negated)));
    };
    if ty == Type::PALETTE {
        let (all, any) = passed.map(|it| it.max(0)).fold((!0, 0), |(all, any), it| (all & it, any | it));
        let others = failed.fold(0, |any, it| any | it.max(0));
        members(all as Palette).for_each(|color| add(Comparison::Has, Type::COLOR, color.into(), false));
        members((others & !any) as Palette).for_each(|color| add(Comparison::Has, Type::COLOR, color.into(), true));
        return literals;
    }
    if passed.clone().all(|it| it == first) {
        add(Comparison::Is, ty, first, false);
    }
    let mut strangers: SmallVec<[Fact; 2]> = SmallVec::new();
    for fact in failed.clone().take(8) {
        if strangers.len() < 2 && !strangers.contains(&fact) && passed.clone().all(|it| it != fact) {
            strangers.push(fact);
            add(Comparison::Is, ty, fact, true);
        }
    }
    if ty == Type::INT {
        let (least, most) = passed.fold((first, first), |(least, most), it| (least.min(it), most.max(it)));
        // Any bound in the gap would do. The one next to the failing items says the least about the others.
        failed.filter(|&it| it < least).max().into_iter().for_each(|it| add(Comparison::Exceeds, ty, it, false));
        add(Comparison::Exceeds, ty, most, true);
    }
    literals
}

/// One way to go about it: tests that all of `passing` meet. If it `is_opposite`, those are the items that are to fail.
struct Side<'a> {
    passing: &'a [usize],
    failing: &'a [usize],
    is_opposite: bool,
    whole: Vec<Literal>,
    /// Each with the failing items that it lets through.
    halves: Vec<(Literal, FixedBitSet)>,
    seen: FxHashSet<u64>,
    /// The first column with these values for the passing items.
    alike: FxHashMap<u64, EntryId>,
}

impl Side<'_> {
    fn try_measure(&mut self, bank: &Bank, ty: Type, measure: EntryId, leaks: &mut FixedBitSet) -> Ticks {
        let facts = bank.facts(measure);
        let mut operands = constants(ty, facts, self.passing, self.failing);
        if ty != Type::TRUTH && self.passing.iter().all(|&item| facts[item] != UNDEFINED) {
            let key = self.passing.iter().fold(hash_of(ty), |key, &item| hash_of((key, facts[item])));
            let other = *self.alike.entry(key).or_insert(measure);
            operands.extend((other != measure).then_some((Operand::Equal(other), false)));
        }
        self.try_operands(bank, measure, facts, &operands, leaks)
    }

    /// `truths` are what `judgement` makes of the measure.
    fn try_judged(
        &mut self,
        bank: &Bank,
        judged: (Judgement, EntryId),
        truths: &[Fact],
        leaks: &mut FixedBitSet,
    ) -> Ticks {
        let mut operands = constants(Type::TRUTH, truths, self.passing, self.failing);
        operands.iter_mut().for_each(|operand| operand.0 = Operand::Judged(judged.0));
        self.try_operands(bank, judged.1, truths, &operands, leaks)
    }

    fn try_operands(
        &mut self,
        bank: &Bank,
        measure: EntryId,
        facts: &[Fact],
        operands: &[(Operand, bool)],
        leaks: &mut FixedBitSet,
    ) -> Ticks {
        for &(operand, is_negated) in operands {
            let literal = Literal { measure, operand, is_negated };
            leaks.clear();
            let through = self.failing.iter().enumerate().filter(|it| literal.holds(bank, facts, *it.1));
            through.for_each(|(place, _)| leaks.insert(place));
            match leaks.count_ones(..) {
                0 => self.whole.push(literal),
                count if count == self.failing.len() => {}
                _ if self.halves.len() < 8 * MOST_HALVES && self.seen.insert(hash_of(leaks.as_slice())) => {
                    self.halves.push((literal, leaks.clone()));
                }
                _ => {}
            }
        }
        (150 + 12 * self.passing.len() + (4 + 6 * operands.len()) * self.failing.len()) as Ticks
    }

    /// The cheapest two or three literals that shut out all failing items together.
    fn joined(&self, bank: &Bank, most: usize) -> Vec<Term> {
        let worded = self.halves.iter().take(2 * most).map(|(it, leaks)| (it.term(bank, self.is_opposite), leaks));
        let halves = by_price(worded.collect(), |half| half.0.bits());
        let (halves, mut found) = (&halves[..most.min(halves.len())], Vec::<(Bits, SmallVec<[&Term; 3]>)>::new());
        for (place, (second, leaks)) in halves.iter().enumerate() {
            for (earlier, (first, others)) in halves[..place].iter().enumerate() {
                if leaks.is_disjoint(others) {
                    found.push((first.bits() + second.bits(), [first, second].into_iter().collect()));
                } else if found.is_empty() && 4 * place < halves.len().max(40) {
                    let both = *leaks & *others;
                    let third = halves[..earlier].iter().find(|third| third.1.is_disjoint(&both));
                    found.extend(
                        third.map(|it| (first.bits() + second.bits() + it.0.bits(), [&it.0, first, second].into())),
                    );
                }
            }
        }
        let join = |a, b| if self.is_opposite { Node::Or(a, b) } else { Node::And(a, b) }.term();
        let best = by_price(found, |it| it.0).into_iter().take(2 * MOST_COLUMNS);
        best.filter_map(|(_, tests)| tests.into_iter().cloned().reduce(join)).collect()
    }
}

impl Seeker<'_, '_> {
    pub(super) fn separate(&mut self, kind: KindId, wanted: &Specification, means: Means) -> Vec<Term> {
        let with = |truth: Fact| -> Vec<usize> {
            wanted.examples.iter().filter(|it| it.allowed[..] == [truth]).map(|it| it.item).collect()
        };
        let (yes, no, reach) = (with(1), with(0), reach(means, wanted));
        if yes.is_empty() || no.is_empty() {
            return Vec::new();
        }
        // The measures of all types in turn, each type as often as its share says.
        let mut measures: Vec<(f64, Type, EntryId, Option<Judgement>)> = Vec::new();
        for (ty, share) in MEASURES {
            let most = (2.0 * share * reach as f64) as usize + 4;
            let (plain, mut seen) = (self.plainest(kind, ty, means.part(share), most), FxHashSet::default());
            let all = plain.iter().chain(self.bank.known(kind, ty));
            let all: Vec<EntryId> =
                all.copied().filter(|&it| seen.insert(self.bank.facts(it).as_ptr())).take(2 * most).collect();
            for judgement in [None].into_iter().chain(Judgement::all(ty, &self.bank.sources.repertoire).map(Some)) {
                let rarity = judgement.map_or(1, |it| 1 << it.bits() as u32);
                let turns = all.iter().take(4 + 2 * most / rarity).enumerate();
                measures.extend(turns.map(|(rank, &entry)| ((rank * rarity) as f64 / share, ty, entry, judgement)));
            }
        }
        measures.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut found, mut truths) = (Vec::new(), Vec::new());
        for (passing, failing, is_opposite) in [(&yes, &no, false), (&no, &yes, true)] {
            let (whole, halves, seen, alike) = Default::default();
            let mut side = Side { passing, failing, is_opposite, whole, halves, seen, alike };
            let mut leaks = FixedBitSet::with_capacity(failing.len());
            for &(_, ty, measure, judgement) in &measures {
                let bank = &*self.bank;
                let ticks = match judgement {
                    None => side.try_measure(bank, ty, measure, &mut leaks),
                    Some(judgement) => {
                        let readers = &bank.readers[..bank.demonstrations];
                        judgement.apply(readers, bank.items(kind), bank.facts(measure), &mut truths)
                            + side.try_judged(bank, (judgement, measure), &truths, &mut leaks)
                    }
                };
                if !self.spend(ticks) || side.whole.len() >= 2 * MOST_COLUMNS {
                    break;
                }
            }
            for literal in &side.whole {
                let measures = self.bank.wordings(literal.measure, 1).into_iter();
                found.extend(measures.map(|measure| literal.worded(self.bank, measure, is_opposite)));
            }
            let most = side.halves.len().min(MOST_HALVES).min(4 * reach.isqrt());
            if self.spend((most * (3000 + 30 * most) + most.pow(3) / 40) as Ticks) {
                found.extend(side.joined(self.bank, most));
            }
        }
        found
    }
}
