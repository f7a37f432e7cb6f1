//! Finds dictionaries: a kind of item with a key that tells them apart, and a term by which other items pick one.

use std::ops::Range;

use super::Column;
use super::offer::Offer;
use crate::primitives::items::Role;
use crate::program::term::{Node, Target, Term};
use crate::search::by_price;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::fact::UNDEFINED;

tunable! {
    const MOST_ENTRIES: usize = 12;
    /// What a join gains in the order if every item finds an entry, and if the entries are those of a legend.
    const FULL_USE_BITS: Bits = 8.0;
    const LEGEND_BITS: Bits = 8.0;
}

/// The likeliest first.
pub(super) fn all(own: &Offer, offers: &[Offer]) -> Vec<Term> {
    let is_short = |other: &&Offer| other.items != own.items && other.most_in_a_demonstration <= *MOST_ENTRIES;
    let mut joins = Vec::new();
    for other in offers.iter().filter(is_short).filter(|other| other.items.outer.is_none()) {
        let doubt = if other.items.kind.role == Role::Key { 0.0 } else { *LEGEND_BITS };
        for key in other.keys.iter().filter(|key| other.ranges.iter().all(|range| are_distinct(key, range))) {
            for probe in own.keys.iter().filter(|probe| probe.term.ty() == key.term.ty()) {
                let Some(used) = use_of((probe, own), (key, other)) else { continue };
                let alike = Some([probe.term.clone(), key.term.clone()]);
                let join =
                    Node::Related(Target { among: Some(other.items.clone()), alike, ..Target::named("otherItem") })
                        .term();
                joins.push((join.bits() + doubt + *FULL_USE_BITS * (1.0 - used), join));
            }
        }
    }
    by_price(joins, |join| join.0).into_iter().map(|join| join.1).collect()
}

fn are_distinct(key: &Column, range: &Range<usize>) -> bool {
    let facts = &key.facts[range.clone()];
    facts.iter().enumerate().all(|(at, fact)| *fact != UNDEFINED && !facts[..at].contains(fact))
}

/// The share of the items that find an entry. `None` unless some do in every grid, and two entries are used in most.
fn use_of((probe, own): (&Column, &Offer), (key, other): (&Column, &Offer)) -> Option<f32> {
    let (mut finders, mut varied) = (0, 0);
    for (items, entries) in own.ranges.iter().zip(&other.ranges) {
        let keys = &key.facts[entries.clone()];
        let found = probe.facts[items.clone()].iter().filter_map(|fact| keys.iter().position(|key| key == fact));
        let (count, used) = found.fold((0, 0u64), |(count, used), entry| (count + 1, used | 1 << (entry % 64)));
        (count > 0).then_some(())?;
        (finders, varied) = (finders + count, varied + usize::from(used.count_ones() > 1));
    }
    (2 * varied > own.ranges.len()).then(|| finders as f32 / own.count() as f32)
}
