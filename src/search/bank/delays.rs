//! Where the bank departs from the prior's order, for the sake of speed.

use super::grammar::{Keys, Make, Product, Want, arity, second_type};
use super::{Bank, EntryId, KindId};
use crate::primitives::Function;
use crate::primitives::items::AskedOf;
use crate::program::prior::Production;
use crate::search::hash_of;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::Ticks;

tunable! {
    /// The delay of a feature of shapes among single cells, and the other way round.
    const UNSUITED_BITS: Bits = 4.0;
    /// That of actions and other items in a term about the whole grid, which are slow there, and are left to clauses.
    const WHOLE_BITS: Bits = 5.0;
    /// Saying that a call's second argument is made of its first.
    const SHARING_BITS: Bits = 1.5;
    /// A choice among pictures is quick, and most measures choose alike, so it comes this much sooner.
    const CHOICE_BITS: Bits = 2.0;
    /// Up to this many pairs of items in a demonstration, relations come without delay.
    const QUICK_PAIRS: f32 = 400.0;
    /// Each doubling beyond that delays them by this much.
    const PAIRS_BITS: Bits = 0.8;
    /// A term that took more work than this for each item is delayed, as those that are made of it will be slow too.
    const QUICK_TICKS: f32 = 1500.0;
    /// By so many bits for each doubling.
    const SLOW_BITS: Bits = 1.0;
    /// A product whose terms take more than this for each item is put off, by a bit for each doubling.
    const LAGGING_TICKS: f32 = 2000.0;
    /// A term is delayed by this times the share of the demonstrations in which it has no value at all.
    const BLANK_BITS: Bits = 5.0;
    /// The delay of one that tells no item from another in its grid, and of one that a constant could stand for.
    const GLOBAL_BITS: Bits = 1.0;
    const CONSTANT_BITS: Bits = 2.0;
    /// The share of the items that may pass a test which picks out landmarks.
    const FEW: f32 = 0.35;
    /// Hardly any part is shorter than this.
    const PART_BITS: Bits = 1.5;
}

fn slowness(production: Production) -> Bits {
    let Production::Call(function, _) = production else { return 0.0 };
    (function.effort / Function::USUAL_EFFORT).max(1).ilog2() as Bits
}

/// Whether it picks among a list by another, which is nearly always a measure of the first.
fn is_choice(call: Production) -> bool {
    arity(call) > 1 && second_type(call).depth > 0
}

impl Want {
    /// About the least that its terms add to the bits of choosing it. It is not read before those are due, since most
    /// nodes that are in sight have not yet made a term.
    pub(super) fn least_bits(&self) -> Bits {
        let parts = match self {
            Want::Form { production, .. } => match production {
                Production::Feature(feature) => f32::from(u8::from(feature.slot.is_some())),
                Production::Call(function, _) => function.arguments.len() as f32 - 0.5,
                Production::Draw(action) => action.slots.len().min(2) as f32,
                _ => 2.0,
            },
            Want::Target(_, Keys::Shared(_)) | Want::Sharing { .. } | Want::Turning { .. } => 1.5,
            Want::Target(_, Keys::Apart(_)) | Want::List { .. } => 3.0,
            Want::Hole(..) | Want::Relation(_) => 1.0,
            _ => 0.0,
        };
        parts * *PART_BITS
    }
}

impl Bank {
    /// How much later than the prior says some terms are listed: those that are slow, or that say little of such items.
    pub(super) fn delay(&self, want: &Want) -> Bits {
        use Production as P;
        match *want {
            Want::Form { production: call @ P::Call(..), .. } => {
                slowness(call) + if is_choice(call) { *SHARING_BITS } else { 0.0 }
            }
            Want::Shared { inner: Some(call), .. } => slowness(call),
            Want::Sharing { outer, .. } if is_choice(outer) => slowness(outer) - *CHOICE_BITS,
            Want::Sharing { outer, .. } => *SHARING_BITS + slowness(outer),
            Want::Form { kind, production: P::Feature(feature) | P::Ways(feature), .. } => {
                let unsuited = if self.of(kind).is_cells { AskedOf::Shapes } else { AskedOf::Cells };
                if feature.asked_of == unsuited { *UNSUITED_BITS } else { 0.0 }
            }
            Want::Form { kind, production: P::Draw(_) | P::Nearest | P::Within | P::Last, .. }
                if self.of(kind).is_whole =>
            {
                *WHOLE_BITS
            }
            _ => 0.0,
        }
    }

    /// A relation looks at all pairs of items, so it waits where there are many.
    pub(super) fn pairs_delay(pairs: usize) -> Bits {
        (pairs as f32 / *QUICK_PAIRS).max(1.0).log2() * *PAIRS_BITS
    }

    /// What a product's lag is known by. Functions of the whole grid have none, since they declare their effort.
    fn lag_key(&self, product: &Product) -> Option<u64> {
        let Make::Form(production) = product.make else { return None };
        let is_declared = self.of(product.kind).is_whole && matches!(production, Production::Call(..));
        (!is_declared && !product.parts.is_empty()).then(|| hash_of((self.items(product.kind), production)))
    }

    /// How far the banks of this search have put off such a product.
    pub(super) fn known_lag(&self, product: &Product) -> Bits {
        self.lag_key(product).and_then(|key| self.sources.lags.borrow().get(&key).copied()).unwrap_or(0.0)
    }

    /// The same, now that its terms have taken `mean` work each. A few could otherwise take most of all the work.
    pub(super) fn earned_lag(&self, product: &Product, mean: Ticks) -> Bits {
        let lag = (mean as f32 / (*LAGGING_TICKS * (self.of(product.kind).count() + 8) as f32)).max(1.0).log2();
        let Some(key) = self.lag_key(product).filter(|_| lag > 0.0) else { return 0.0 };
        self.sources.lags.borrow_mut().insert(key, lag);
        lag
    }

    /// Whether some items pass a test in every demonstration, but only one or few.
    pub(super) fn is_telling(&self, kind: KindId, test: EntryId) -> bool {
        let facts = self.facts(test);
        self.ranges(kind).iter().all(|range| {
            let passing = facts[range.clone()].iter().filter(|&&truth| truth == 1).count();
            passing == 1 || (passing > 1 && passing as f32 <= *FEW * range.len() as f32)
        })
    }

    /// That of a term which took `work`.
    pub(super) fn entry_delay(&self, kind: KindId, entry: EntryId, work: Ticks) -> Bits {
        let (ranges, facts) = (self.ranges(kind), self.facts(entry));
        let slowness = work as f32 / (*QUICK_TICKS * (facts.len() + 8) as f32);
        let blank = ranges.iter().filter(|&it| !it.is_empty() && facts[it.clone()].iter().all(|&it| it == UNDEFINED));
        let slow_bits = if slowness > 1.0 { *SLOW_BITS * slowness.log2() } else { 0.0 };
        let is_even = |facts: &[Fact]| facts.iter().all(|&fact| fact == facts[0]);
        let even_bits = match ranges.iter().all(|range| is_even(&facts[range.clone()])) {
            true if is_even(facts) && !self.of(kind).is_whole => *CONSTANT_BITS,
            true if facts.len() > ranges.len() => *GLOBAL_BITS,
            _ => 0.0,
        };
        slow_bits + even_bits + *BLANK_BITS * blank.count() as Bits / ranges.len() as Bits
    }
}
