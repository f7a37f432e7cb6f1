//! The nodes whose columns follow from those of their parts alone. A search can work these out without building a term.

use std::ops::Range;

use smallvec::SmallVec;

use super::Reader;
use crate::primitives::items::{Feature, PairFeature, Statistic};
use crate::primitives::{Function, Named};
use crate::program::term::Comparison;
use crate::scene::Split;
use crate::value::fact::{Fact, UNDEFINED};
use crate::value::{End, Type, Value};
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
            Operation::Call(..) | Operation::Between(_) => 60,
            Operation::Compare(_) | Operation::Not => 5,
            Operation::Statistic(..) | Operation::And | Operation::Or => 20,
        }
    }
}

impl Reader {
    /// Adds a fact for each item of `split` to `facts`.
    pub fn operate(&self, split: &Split, operation: Operation, operands: &[Operand], facts: &mut Vec<Fact>) {
        let (items, effort) = (&split.items, &self.scene.effort);
        let zipped = || operands[0].facts.iter().zip(operands[1].facts);
        match operation {
            Operation::List => self.apply_to(operands, facts, |values| Some(values.iter().cloned().collect())),
            Operation::Call(function, layers) => {
                self.apply_to(operands, facts, |values| function.apply_itemwise(layers, values, effort));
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

    /// What `apply` makes of the operands' values, item by item. Neighbours often have the same, and share the result.
    fn apply_to(&self, operands: &[Operand], facts: &mut Vec<Fact>, apply: impl Fn(&[Value]) -> Option<Value>) {
        let (mut last, mut values) = (UNDEFINED, SmallVec::<[Value; 3]>::new());
        facts.extend((0..operands[0].facts.len()).map(|item| {
            if item == 0 || operands.iter().any(|it| it.facts[item] != it.facts[item - 1]) {
                values.clear();
                values.extend(operands.iter().map_while(|it| self.interned.value(it.ty, it.facts[item])));
                let is_ready = values.len() == operands.len() && self.scene.effort.lasts();
                last = is_ready.then(|| apply(&values)).flatten().map_or(UNDEFINED, |value| self.fact(value));
            }
            last
        }));
    }
}
