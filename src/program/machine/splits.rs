//! Decompositions, with the distribution of each part, and item-wise over sequences.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Drawn, LOOKUP_TICKS, Machine, effort};
use crate::primitives::patterns::Context;
use crate::primitives::{Named, Pattern};
use crate::value::bits::Bits;
use crate::value::{Id, Ids, Value};

/// A pattern with its parameter evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Use {
    pub pattern: Named<Pattern>,
    pub layers: u8,
    pub parameter: Option<Id>,
}

/// The parts of one decomposition.
pub(crate) type Split = SmallVec<[Drawn; 6]>;

/// Of the product of the items' decompositions, only this many are taken: all the first ones, all the second ones, and
/// so on. Items of one sequence usually want the same choice.
const ITEMWISE_RANKS: usize = 4;

impl Machine {
    /// The decompositions of `whole` that agree with the parts already `known`, the most compressive first.
    pub fn splits(&mut self, used: Use, known: &[Option<Id>], whole: Drawn) -> Vec<Split> {
        if used.layers > 0 {
            return self.splits_of_items(used, known, whole).unwrap_or_default();
        }
        let all =
            self.memoised(|machine| &mut machine.splits, (used, whole), |machine| machine.splits_afresh(used, whole));
        let agrees =
            |(known, part): (&Option<Id>, &Drawn)| known.is_none_or(|known| self.values.stands_for(known, part.value));
        let agreeing: Vec<Split> =
            all.iter().filter(|split| known.iter().zip(split.iter()).all(agrees)).cloned().collect();
        self.work += LOOKUP_TICKS * (1 + agreeing.len() as u64 / 2);
        agreeing
    }

    fn splits_of_items(&mut self, used: Use, known: &[Option<Id>], whole: Drawn) -> Option<Vec<Split>> {
        let values = Ids::from_slice(self.values.items(whole.value)?);
        let distributions = Ids::from_slice(self.distributions.items(whole.distribution)?);
        let mut by_item = Vec::with_capacity(values.len());
        for (index, (&value, &distribution)) in values.iter().zip(&distributions).enumerate() {
            // A scalar serves every item. The outer `None` is a sequence of the wrong length.
            let for_item = |id: Option<Id>| match id.and_then(|id| self.values.items(id)) {
                Some(items) => (items.len() == values.len()).then(|| Some(items[index])),
                None => Some(id),
            };
            let known: SmallVec<[Option<Id>; 6]> = known.iter().map(|&id| for_item(id)).collect::<Option<_>>()?;
            let used = Use { layers: used.layers - 1, parameter: for_item(used.parameter)?, ..used };
            by_item.push(
                Some(self.splits(used, &known, Drawn { value, distribution })).filter(|splits| !splits.is_empty())?,
            );
        }
        let ranks = by_item.iter().map(Vec::len).max().unwrap_or(1).min(ITEMWISE_RANKS);
        let mut gather = |rank: usize, part: usize| {
            let column = || by_item.iter().map(|splits| splits[rank.min(splits.len() - 1)][part]);
            self.work += LOOKUP_TICKS * (4 + by_item.len() as u64 / 4);
            Drawn {
                value: self.values.sequence(column().map(|drawn| drawn.value).collect()),
                distribution: self.distributions.sequence(column().map(|drawn| drawn.distribution).collect()),
            }
        };
        Some((0..ranks).map(|rank| (0..used.pattern.parts.len()).map(|part| gather(rank, part)).collect()).collect())
    }

    fn splits_afresh(&mut self, used: Use, whole: Drawn) -> Rc<[Split]> {
        let key = (used, whole.value);
        let decompositions =
            self.memoised(|machine| &mut machine.decompositions, key, |machine| machine.decompose(used, whole.value));
        let mut priced: Vec<(Bits, Split)> = Vec::with_capacity(decompositions.len());
        for parts in decompositions.iter() {
            if let Some(split) = self.with_distributions(used, whole, parts) {
                priced.push((split.iter().map(|&part| self.length(part)).sum(), split));
            }
        }
        priced.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.list_bytes += (1 + priced.len()) * size_of::<Split>();
        priced.into_iter().map(|(_, split)| split).collect()
    }

    fn decompose(&mut self, used: Use, whole: Id) -> Rc<[Ids]> {
        let (whole, parameter) = (self.values.get(whole), used.parameter.map(|id| self.values.get(id)));
        let decompositions = (used.pattern.decompose)(whole, parameter).unwrap_or_default();
        self.work += used.pattern.passes * effort(whole) + parameter.map_or(0, effort);
        self.list_bytes += (1 + decompositions.len()) * size_of::<Ids>();
        decompositions.iter().map(|parts| parts.iter().map(|part| self.adopt(part)).collect()).collect()
    }

    fn with_distributions(&mut self, used: Use, whole: Drawn, parts: &[Id]) -> Option<Split> {
        let values: SmallVec<[Value; 6]> = parts.iter().map(|&id| self.values.get(id).clone()).collect();
        let whole = self.distribution(whole).clone();
        let context = Context { whole: &whole, parameter: used.parameter.map(|id| self.values.get(id)) };
        self.work += 3 * LOOKUP_TICKS * parts.len() as u64;
        let drawn = |(index, &value): (usize, &Id)| {
            let distribution = (used.pattern.distribution)(&values[..index], context)?;
            Some(Drawn { value, distribution: self.distributions.intern(&distribution) })
        };
        parts.iter().enumerate().map(drawn).collect()
    }

    /// The description length of a value left unknown.
    pub fn length(&mut self, drawn: Drawn) -> Bits {
        self.memoised(
            |machine| &mut machine.lengths,
            drawn,
            |machine| {
                let (value, distribution) =
                    (machine.values.get(drawn.value), machine.distributions.get(drawn.distribution));
                machine.work += effort(value);
                distribution.bits(value)
            },
        )
    }
}
