//! The nodes whose columns follow from those of their parts alone. A search can work these out without building a term.

use std::ops::Range;

use smallvec::SmallVec;

use super::Reader;
use crate::primitives::items::{Feature, PairFeature, Statistic};
use crate::primitives::{Function, Named};
use crate::program::term::Comparison;
use crate::scene::Split;
use crate::scene::shape::hashed;
use crate::value::fact::{Fact, UNDEFINED};
use crate::value::{Base, End, Type, Value};
use crate::work::Ticks;

/// A node without its parts.
#[derive(Clone, Copy)]
pub(crate) enum Operation {
    List,
    Call(Named<Function>, u8),
    Feature(Named<Feature>),
    Between(Named<PairFeature>),
    Statistic(Named<Statistic>, Option<End>),
    Compare(Comparison),
    Not,
    And,
    Or,
}

/// The column of a part.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'a> {
    pub ty: Type,
    pub facts: &'a [Fact],
}

impl Operation {
    /// What one fact takes, besides what the primitives count themselves.
    pub fn ticks(self) -> Ticks {
        match self {
            Operation::List => 400,
            Operation::Feature(_) => 200,
            Operation::Call(function, 0) if function.is_on_numbers() => 5,
            Operation::Call(..) | Operation::Between(_) => 60,
            Operation::Compare(_) | Operation::Not => 5,
            Operation::Statistic(..) | Operation::And | Operation::Or => 20,
        }
    }
}

impl Reader {
    /// Adds a fact for each item of `split` to `facts`.
    pub fn operate(&self, split: &Split, operation: Operation, operands: &[Operand], facts: &mut Vec<Fact>) {
        let items = &split.items;
        let zipped = || operands[0].facts.iter().zip(operands[1].facts);
        match operation {
            Operation::List => self.for_each(operands, facts, |item| {
                self.applied(operands, item, |values| Some(values.iter().cloned().collect()))
            }),
            Operation::Call(function, 0) if let Some(table) = function.number_table() => {
                facts.extend(zipped().enumerate().map(|(item, (&first, &second))| {
                    table.get(first, second).unwrap_or_else(|| self.applied(operands, item, function.apply))
                }));
            }
            Operation::Call(function, layers) => {
                self.for_each(operands, facts, |item| self.called(function, layers, operands, item));
            }
            Operation::Feature(feature) => facts.extend(self.each(items.len(), |item| {
                let filling = operands.first().map_or(0, |slot| slot.facts[item]);
                (feature.measure)(&items[item].scene, &items[item], Some(filling).filter(|&it| it != UNDEFINED)?)
            })),
            Operation::Between(feature) => facts.extend(self.each(items.len(), |item| {
                (feature.measure)(&items[item], &*self.interned.item(operands[0].facts[item])?)
            })),
            // Each scope has its own extremes, ranks and frequencies.
            Operation::Statistic(statistic, end) => split.scopes().for_each(|scope: Range<usize>| {
                let (measured, sign) = (&operands[0].facts[scope.clone()], end.map_or(1, End::sign));
                facts.extend_from_slice(&(statistic.derive)(measured, &items[scope], sign));
            }),
            Operation::Compare(comparison) => facts.extend(zipped().map(|(&a, &b)| Fact::from(comparison.holds(a, b)))),
            Operation::Not => facts.extend(operands[0].facts.iter().map(|&truth| Fact::from(truth != 1))),
            Operation::And => facts.extend(zipped().map(|(&a, &b)| Fact::from(a == 1 && b == 1))),
            Operation::Or => facts.extend(zipped().map(|(&a, &b)| Fact::from(a == 1 || b == 1))),
        }
    }

    /// Neighbouring items often have the same operands, and then share the result.
    fn for_each(&self, operands: &[Operand], facts: &mut Vec<Fact>, result: impl Fn(usize) -> Fact) {
        let mut last = UNDEFINED;
        facts.extend((0..operands[0].facts.len()).map(|item| {
            if item == 0 || operands.iter().any(|it| it.facts[item] != it.facts[item - 1]) {
                last = result(item);
            }
            last
        }));
    }

    /// No call on a picture is made twice, since many terms lead to the same few pictures.
    fn called(&self, function: Named<Function>, layers: u8, operands: &[Operand], item: usize) -> Fact {
        const CALL_BYTES: usize = 2 * size_of::<(Fact, Fact)>();
        let call = || self.applied(operands, item, |it| function.apply_itemwise(layers, it, &self.scene.effort));
        if operands[0].ty.base != Base::Object {
            return call();
        }
        let key = operands.iter().fold(hashed((function, layers)), |key, it| hashed((key, it.facts[item])));
        if let Some(&known) = self.calls.borrow().get(&key) {
            return known;
        }
        let result = call();
        // Another column may have the work that this one lacked.
        if self.scene.effort.lasts() {
            self.calls.borrow_mut().insert(key, result);
            self.keep(CALL_BYTES);
        }
        result
    }

    /// What `apply` makes of the operands' values for one item.
    fn applied(&self, operands: &[Operand], item: usize, apply: impl Fn(&[Value]) -> Option<Value>) -> Fact {
        let values = operands.iter().map_while(|it| self.interned.value(it.ty, it.facts[item]));
        let values: SmallVec<[Value; 3]> = values.collect();
        let is_ready = values.len() == operands.len() && self.scene.effort.lasts();
        is_ready.then(|| apply(&values)).flatten().map_or(UNDEFINED, |value| self.fact(value))
    }
}
