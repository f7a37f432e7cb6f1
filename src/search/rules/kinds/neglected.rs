//! The kinds of item that a visit to the bare `?` searches narrowly or not at all. Each gets a sketch of its own.
//!
//! There is no end to them: any kind may be found in the items of any other, or in any picture.

use rustc_hash::FxHashSet;

use super::{USUAL_PROMISE, prospects, rated, rating};
use crate::program::prior::Context;
use crate::program::term::Items;
use crate::search::rules::pictures;
use crate::search::rules::problem::Problem;
use crate::search::rules::width::Width;
use crate::search::{Cheapest, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    /// What a kind's price counts for in its outlook, and what all of its promise does.
    const PRICE_WEIGHT: Bits = 0.4;
    const PROMISE_BITS: Bits = 10.0;
}
/// Making and pricing one kind.
const BUILDING_TICKS: Ticks = 400;

/// Those that `width` has work to list, each with its outlook.
pub(in crate::search::rules) fn neglected(problem: &Problem, width: Width, meter: &mut Meter) -> Vec<(Items, Bits)> {
    let searched = rated(problem, width, meter);
    let is_wide = |items: &Items| searched.iter().any(|(it, own)| it == items && own.level >= width.level);
    let mut waiting = Cheapest::default();
    // What has been split and rated comes at no further cost.
    let prospects = prospects::all(problem, meter).iter().map(|it| &it.0);
    searched.iter().map(|kind| &kind.0).chain(prospects).for_each(|items| waiting.push(0.0, items.clone()));
    let own = Items::all().filter(|items| !items.kind.finds_parts() && !items.kind.takes_a_template());
    own.for_each(|items| waiting.push(items.bits(), items));
    let limit = meter.done() + width.work(1.0);
    for picture in pictures::likeliest(problem, Context::of_slot("splitGrid"), width.work(0.125), meter) {
        let within = Items::all().filter(|items| !items.kind.finds_parts());
        within
            .map(|items| Items { picture: Some(picture.clone()), ..items })
            .for_each(|it| waiting.push(it.bits(), it));
    }
    let (mut seen, mut kinds, inner) = (FxHashSet::default(), Vec::new(), Items::all().count() as Ticks);
    while let Some(items) = waiting.pop().filter(|_| problem.spend(meter, 20_000) && meter.done() < limit) {
        if problem.bytes() + waiting.bytes() > meter.allowance() / 2 {
            break;
        }
        if !splits(problem, &items).is_some_and(|splits| seen.insert(splits)) {
            continue;
        }
        meter.spend(inner * BUILDING_TICKS);
        let within = Items::all().filter(|inner| !inner.kind.takes_a_template()).map(|inner| inner.per(&items));
        within.for_each(|inner| waiting.push(inner.bits(), inner));
        if !is_wide(&items) {
            let promise = rating::of_plain(problem, &items).unwrap_or_else(|| untold_promise(problem, &items));
            let outlook = *PRICE_WEIGHT * items.bits() + *PROMISE_BITS * (1.0 - promise);
            kinds.push((items, outlook));
        }
    }
    kinds
}

/// For single cells and for crops, of which the changes tell nothing.
fn untold_promise(problem: &Problem, items: &Items) -> f32 {
    let mut prospects = problem.ratings.prospects.get().into_iter().flatten();
    prospects.find(|prospect| prospect.0 == *items).map_or(*USUAL_PROMISE, |prospect| prospect.1)
}

/// The same for two kinds that split every grid alike. `None` if no demonstration has an item.
fn splits(problem: &Problem, items: &Items) -> Option<u64> {
    let splits = problem.readers.iter().map(|reader| &reader.split(items).items);
    splits.clone().take(problem.demonstrations).any(|found| !found.is_empty()).then(|| {
        splits.fold(0, |hash, found| {
            let each =
                found.iter().map(|it| hash_of((it.cells, it.palette, it.owner.is_some(), it.roams, it.scene.whole)));
            hash_of((hash, each.fold(0, u64::wrapping_add)))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Task;
    use crate::program::prior::Prior;
    use crate::scene::Background;
    use crate::search::bank::Sources;
    use crate::search::rules::start::Start;

    #[test]
    fn a_wide_visit_reaches_kinds_in_scopes_and_in_pictures_and_no_two_are_alike() {
        let pairs = [
            ("1110000 1210033 1110003 0000000 0445000", "1110000 1610033 1110003 0000000 0446000"),
            ("0077700 0072700 0077700 3000000 3300544", "0077700 0076700 0077700 3000000 3300644"),
        ];
        let task = Task::drawn(&pairs, "8880 8280 8880 0003");
        let start = Start::new(&task, Background::Commonest, Sources::of(Prior::compiled().given(&task).into()));
        let kinds = neglected(&start.problem, Width::new(14), &mut Meter::new(Ticks::MAX, usize::MAX));
        assert!(kinds.iter().any(|(items, _)| items.picture.is_some()));
        assert!(kinds.iter().any(|(items, _)| items.outer.is_some()));
        let different: FxHashSet<_> = kinds.iter().filter_map(|(items, _)| splits(&start.problem, items)).collect();
        assert_eq!(different.len(), kinds.len());
    }
}
