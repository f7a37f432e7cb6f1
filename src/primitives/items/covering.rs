//! The order in which shapes were laid on one another.

use super::relations::covers;
use crate::scene::{Item, MASK_TICKS};
use crate::value::fact::{Fact, Facts, UNDEFINED};
use crate::work::Ticks;

/// Every pair is compared, and more shapes than this are noise.
const MOST_SHAPES: usize = 64;

/// Each item's place from the bottom, or no places if nothing is covered. The next is always one with the fewest
/// items still under it, so shapes that cover each other in a ring get places too; of those, the first by `facts`.
pub(super) fn ranks(facts: &[Fact], items: &[Item], sign: Fact) -> Facts {
    let mut ranks = vec![UNDEFINED; items.len()];
    if items.len() > MOST_SHAPES || items.iter().all(|item| item.hidden.is_none()) {
        return ranks.into();
    }
    items[0].scene.charge(items.len().pow(2) as Ticks * MASK_TICKS);
    let under = |upper: &Item| (0..).zip(items).map(|(at, lower)| u64::from(covers(upper, lower)) << at).sum();
    let mut under: Vec<u64> = items.iter().map(under).collect();
    let mut left: Vec<usize> = (0..items.len()).filter(|&item| facts[item] != UNDEFINED).collect();
    let taking_part: u64 = left.iter().map(|item| 1 << item).sum();
    for rank in 0..left.len() as Fact {
        left.sort_by_key(|&item| ((under[item] & taking_part).count_ones(), -sign * facts[item], item));
        let lowest = left.remove(0);
        ranks[lowest] = rank;
        under.iter_mut().for_each(|under| *under &= !(1 << lowest));
    }
    ranks.into()
}
