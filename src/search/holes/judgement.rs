//! Tests that hold one item's measure against those of the others, such as being the largest.
//!
//! They are as many as the measures, and far quicker to work out. So they are made of any measure at hand, without
//! waiting for the bank to list them.

use crate::primitives::Named;
use crate::primitives::items::Statistic;
use crate::program::prior::Repertoire;
use crate::program::term::{Items, Node, Operand, Operation, Reader, Term};
use crate::value::bits::Bits;
use crate::value::fact::Fact;
use crate::value::{End, Type};
use crate::work::Ticks;

/// Setting out on one grid.
const GRID_TICKS: Ticks = 250;

/// A statistic that gives a truth.
#[derive(Clone, Copy)]
pub(crate) struct Judgement {
    statistic: Named<Statistic>,
    end: Option<End>,
    measure: Type,
}

impl Judgement {
    /// Those of a `measure` of this type.
    pub fn all(measure: Type, repertoire: &Repertoire) -> impl Iterator<Item = Judgement> {
        let is_apt = move |it: &Named<Statistic>| {
            it.gives == Type::TRUTH && it.takes.contains(&measure) && repertoire.has(it.name())
        };
        Named::all().filter(is_apt).flat_map(move |statistic| {
            let ends = if statistic.has_end { &[Some(End::Most), Some(End::Least)][..] } else { &[None] };
            ends.iter().map(move |&end| Judgement { statistic, end, measure })
        })
    }

    /// Without its measure.
    pub fn bits(self) -> Bits {
        self.statistic.bits() + Bits::from(self.end.is_some())
    }

    pub fn of(self, measure: Term) -> Term {
        Node::Statistic(self.statistic, measure, self.end).term()
    }

    /// Sets `truths` from the `measures` of the items of all `readers`. Returns the work done.
    pub fn apply(self, readers: &[Reader], items: &Items, measures: &[Fact], truths: &mut Vec<Fact>) -> Ticks {
        let operation = Operation::Statistic(self.statistic, self.end);
        truths.clear();
        for reader in readers {
            let split = reader.split(items);
            let facts = &measures[truths.len()..][..split.items.len()];
            reader.operate(split, operation, &[Operand { ty: self.measure, facts }], truths);
        }
        GRID_TICKS * readers.len() as Ticks + operation.ticks() * truths.len() as Ticks
    }
}
