//! Measured parameters: the directions, lengths and turns with which each item would have drawn by a shorthand.

use rustc_hash::FxHashSet;

use super::Sightings;
use super::groups::is_confirmed;
use super::trying::{Sketch, Tried};
use crate::primitives::Named;
use crate::primitives::actions::{Action, Holds, Meaning, Slot};
use crate::program::term::Term;
use crate::search::rules::slots::draft::Draft;
use crate::search::rules::slots::solver::Solver;
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;

tunable! {
    /// Every item is tried with every other, so a slot for a partner waits as long as this many others.
    const PARTNER_BITS: Bits = 4.0;
}

pub(super) fn shorthands(solver: &mut Solver, sightings: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    let (mut measured, mut seen, began) = (Vec::new(), FxHashSet::default(), solver.done());
    let for_measuring = solver.left() * 2 / 3;
    let mut all = measurable();
    let (outline, items) = (&solver.problem.outline, &solver.vocabulary.items);
    let is_open = outline.strokes(items).is_open;
    all.retain(|it| outline.names_action(items, it.0) || (is_open && outline.repertoire.has(it.0.name())));
    let slot_bits = |slot: &Slot| if slot.holds == Holds::Picture { *PARTNER_BITS } else { 1.0 };
    let price = |(action, slots): &(Named<Action>, Vec<usize>)| {
        let own = if outline.names_action(items, *action) { 0.0 } else { action.bits() };
        own + slots.iter().map(|&slot| slot_bits(&action.slots[slot])).sum::<Bits>()
    };
    for (action, slots) in by_price(all, price) {
        let draft = Draft::new(action);
        let Some(tried) = Sketch::new(solver, sightings, &draft).tried(&slots) else { break };
        let values: Vec<_> = tried
            .cases
            .iter()
            .map(|case| {
                (
                    case.item,
                    case.ways
                        .iter()
                        .map(|way| slots.iter().map(|&slot| way.facts[slot]).collect::<Vec<_>>())
                        .collect::<Vec<_>>(),
                )
            })
            .collect();
        if tried.merit > solver.worthwhile(sightings.drawn_cells())
            && is_confirmed(solver, &tried.cases)
            && seen.insert(hash_of((values, tried.merit)))
        {
            measured.push((tried, draft, slots));
        }
        if solver.done() - began > for_measuring {
            break;
        }
    }
    let price = |(tried, draft, slots): &(Tried, Draft, Vec<usize>)| {
        (20.0 + draft.action.bits() + 4.0 * slots.len() as f32) / tried.merit as f32
    };
    for (tried, draft, slots) in by_price(measured, price) {
        solver.encourage(tried.merit, sightings.drawn_cells());
        strokes.extend(tried.solved(&draft, &slots, solver).iter().filter_map(Draft::stroke));
    }
}

/// Each shorthand whose slots all have few values, with the slots that it needs, and with each other one too.
fn measurable() -> Vec<(Named<Action>, Vec<usize>)> {
    let is_measurable = |slot: &Slot| {
        matches!(slot.holds, Holds::Way | Holds::Count | Holds::Turn | Holds::Picture) && slot.choices.is_empty()
    };
    let mut all = Vec::new();
    for action in Named::<Action>::all().filter(|action| action.meaning != Meaning::Constructor) {
        let (optional, needed): (Vec<usize>, Vec<usize>) =
            (0..action.slots.len()).partition(|&slot| action.slots[slot].is_optional());
        let sets = [needed.clone()].into_iter().chain(optional.into_iter().map(|slot| [&needed[..], &[slot]].concat()));
        all.extend(
            sets.filter(|set| !set.is_empty() && set.iter().all(|&slot| is_measurable(&action.slots[slot])))
                .map(|set| (action, set)),
        );
    }
    all
}
