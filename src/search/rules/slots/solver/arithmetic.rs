//! Numbers that are computed from one or two others, give or take a little.
//!
//! What an example allows is a set of bits, so trying a formula on it is a shift, and most fail at the second example.

use std::rc::Rc;

use super::Solver;
use super::query::{Origin, Query, SIGN_BITS, sum};
use crate::program::term::Term;
use crate::search::rules::vocabulary::Column;
use crate::value::bits::Bits;
use crate::work::Ticks;

/// Formulas are tried on this many examples, and checked on the rest.
const PROBES: usize = 12;
/// The most that is added to a formula or taken from it.
const SLACK: i32 = 3;
/// The bit that stands for 0.
const ZERO: i32 = 64;

type Row = [i32; PROBES];

struct Formula {
    /// How many signs it has.
    signs: Bits,
    apply: fn(i32, i32) -> i32,
    term: fn(Term, Term) -> Term,
}

/// Stands for no value. It is far from any that is allowed.
const NONE: i32 = 1000;

fn half(term: Term) -> Term {
    Term::named("divide", [term, Term::of_value(2)])
}

/// Those of one number and a small constant.
const SCALINGS: [Formula; 3] = [
    Formula { signs: 1.0, apply: |a, b| a * b, term: |a, b| Term::named("times", [a, b]) },
    Formula { signs: 1.0, apply: |a, b| a.checked_div(b).unwrap_or(NONE), term: |a, b| Term::named("divide", [a, b]) },
    Formula {
        signs: 1.0,
        apply: |a, b| a.checked_rem_euclid(b).unwrap_or(NONE),
        term: |a, b| Term::named("modulo", [a, b]),
    },
];

const SUMS: [Formula; 2] = [
    Formula { signs: 1.0, apply: |a, b| a + b, term: |a, b| sum(a, false, b) },
    Formula { signs: 1.0, apply: |a, b| a - b, term: |a, b| sum(a, true, b) },
];

/// Midpoints, centring and mirror images.
const LONGER: [Formula; 3] = [
    Formula { signs: 2.4, apply: |a, b| (a + b) / 2, term: |a, b| half(sum(a, false, b)) },
    Formula { signs: 2.4, apply: |a, b| (a - b) / 2, term: |a, b| half(sum(a, true, b)) },
    Formula {
        signs: 2.4,
        apply: |a, b| 2 * a - b,
        term: |a, b| sum(Term::named("times", [a, Term::of_value(2)]), true, b),
    },
];

/// The examples that formulas are tried on.
struct Probes {
    allowed: Vec<u128>,
}

impl Probes {
    /// The smallest constant that makes `value` right for every probe, when added.
    #[inline(always)]
    fn offset(&self, value: impl Fn(usize) -> i32) -> Option<i32> {
        let mut offsets = (1 << (2 * SLACK + 1)) - 1;
        for (probe, allowed) in self.allowed.iter().enumerate() {
            offsets &= allowed.checked_shr((ZERO + value(probe) - SLACK) as u32).unwrap_or(0) as u32;
            if offsets == 0 {
                return None;
            }
        }
        (-SLACK..=SLACK).filter(|offset| offsets >> (offset + SLACK) & 1 == 1).min_by_key(|offset| offset.abs())
    }
}

impl Solver<'_, '_> {
    pub(super) fn try_arithmetic(&mut self, query: &mut Query, frame: &Origin, shelf: &[Rc<Column>]) {
        let mut examples: Vec<_> = frame.examples.iter().step_by(frame.examples.len().div_ceil(PROBES)).collect();
        examples.sort_by_key(|example| example.allowed.len());
        let bit = |&value: &i64| u32::try_from(i64::from(ZERO) + value).ok().and_then(|place| 1u128.checked_shl(place));
        let probes = Probes {
            allowed: examples
                .iter()
                .map(|it| it.allowed.iter().filter_map(bit).fold(0, |all, bit| all | bit))
                .collect(),
        };
        let row = |column: &Column| {
            let mut row: Row = [0; PROBES];
            for (value, example) in row.iter_mut().zip(&examples) {
                *value = i32::try_from(column.facts[example.item]).ok().filter(|value| value.abs() < NONE)?;
            }
            Some(row)
        };
        let affordable = shelf.iter().take_while(|column| frame.bits + *SIGN_BITS + column.term.bits() < query.bar());
        let operands: Vec<(&Term, Row)> = affordable.filter_map(|column| Some((&column.term, row(column)?))).collect();
        let constants = [2, 3].map(|constant| (Term::of_value(constant), [constant; PROBES]));
        for &(term, row) in &operands {
            if let Some(offset) = probes.offset(|probe| row[probe]) {
                self.offer_number(query, frame, term.bits(), offset, || term.clone());
            }
            for (constant, values) in &constants {
                SCALINGS.iter().for_each(|formula| {
                    self.try_formula(query, frame, &probes, formula, (term, &row), (constant, values))
                });
            }
        }
        if self.spend(150 * operands.len() as Ticks) && !frame.subtracts {
            self.try_pairs_of(query, frame, &probes, &operands);
        }
    }

    /// The cheaper an operand is, the more others it is tried with.
    fn try_pairs_of(&mut self, query: &mut Query, frame: &Origin, probes: &Probes, operands: &[(&Term, Row)]) {
        for (rank, (first, row)) in operands.iter().enumerate() {
            let spare = query.bar() - frame.bits - *SIGN_BITS - first.bits();
            let others = &operands[..operands.len().min(self.vocabulary.stage.sums / (rank + 4))];
            let others = &others[..others.partition_point(|(other, _)| other.bits() < spare)];
            let is_plain = |other: &Term| other.bits() + 1.4 * *SIGN_BITS < spare;
            for (place, (second, values)) in others.iter().enumerate() {
                let mut attempt =
                    |formula: &Formula| self.try_formula(query, frame, probes, formula, (first, row), (second, values));
                attempt(&SUMS[0]);
                attempt(&SUMS[1]);
                if 4 * place <= others.len() + 16 && is_plain(second) {
                    LONGER.iter().chain(&SCALINGS).for_each(attempt);
                }
            }
            if others.is_empty() || !self.spend(45 * others.len() as Ticks) {
                return;
            }
        }
    }

    #[inline(always)]
    fn try_formula(
        &self,
        query: &mut Query,
        frame: &Origin,
        probes: &Probes,
        formula: &Formula,
        first: (&Term, &Row),
        second: (&Term, &Row),
    ) {
        if let Some(offset) = probes.offset(|probe| (formula.apply)(first.1[probe], second.1[probe])) {
            let bits = formula.signs * *SIGN_BITS
                + first.0.bits()
                + if second.0.is_constant() { 1.0 } else { second.0.bits() };
            self.offer_number(query, frame, bits, offset, || (formula.term)(first.0.clone(), second.0.clone()));
        }
    }

    /// Offers a term of about `bits` plus `offset`.
    fn offer_number(&self, query: &mut Query, frame: &Origin, bits: Bits, offset: i32, term: impl FnOnce() -> Term) {
        if frame.bits + bits + if offset == 0 { 0.0 } else { *SIGN_BITS + 1.5 } < query.bar() {
            let term = if offset == 0 { term() } else { sum(term(), offset < 0, Term::of_value(offset.abs())) };
            query.offer(self, frame.moved(term));
        }
    }
}
