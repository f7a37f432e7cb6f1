//! Cuts down a stroke that paints too much, by a picture that holds what it gets right, or what it spoils.

use crate::grid::Mask;
use crate::primitives::known;
use crate::program::term::Term;
use crate::search::Shortlist;
use crate::search::bank::EntryId;
use crate::search::rules::audition::Mark;
use crate::search::rules::slots::solver::Solver;
use crate::value::bits::Bits;
use crate::value::{Type, Value};
use crate::work::Ticks;

/// More would not find room among the strokes that are built on.
const MOST_CUTS: usize = 6;
/// Laying one item's picture over its mark.
const ITEM_TICKS: Ticks = 400;

/// The best cuts of `stroke` by the pictures that the bank has met. It counts as `bits`, and leaves these `marks`.
/// `None` if the work runs out.
pub(super) fn cut_down(solver: &mut Solver, stroke: &Term, marks: &[Mark], bits: Bits) -> Option<Vec<Term>> {
    let (problem, vocabulary) = (solver.problem, solver.vocabulary);
    let mut drawing: Vec<usize> = (0..marks.len()).filter(|&item| !marks[item].right.is_empty()).collect();
    // The item that is both most right and most wrong rules out most pictures.
    drawing.sort_by_key(|&item| -marks[item].right.count().min(marks[item].spoilt.count()));
    if drawing.iter().all(|&item| marks[item].spoilt.is_empty()) {
        return Some(Vec::new());
    }
    let (mut best, mut ticks, limit, mut bank) = (Shortlist::new(MOST_CUTS), 0, solver.left() / 10, problem.bank());
    let kind = bank.kind(&vocabulary.items);
    for (place, &entry) in bank.known(kind, Type::PICTURE).iter().enumerate() {
        // What would be left if the stroke were kept inside the picture, and outside it.
        let mut merits = [Some(0); 2];
        for &item in &drawing {
            let (reader, Mark { right, spoilt, .. }) = (&problem.readers[vocabulary.locate(item).0], marks[item]);
            let cells = reader.interned.value(Type::PICTURE, bank.facts(entry)[item]).as_ref().and_then(Value::cells);
            let sides =
                cells.map_or([[Mask::EMPTY; 2]; 2], |it| [[right & it, spoilt & it], [right - it, spoilt - it]]);
            for (merit, [kept, left]) in merits.iter_mut().zip(sides) {
                let is_cut = 2 * left.count() <= spoilt.count() && (item != drawing[0] || !kept.is_empty());
                *merit = merit.filter(|_| is_cut).map(|merit| merit + kept.count() - 2 * left.count());
            }
            ticks += ITEM_TICKS;
            if merits == [None; 2] {
                break;
            }
        }
        for (is_outside, merit) in [false, true].into_iter().zip(merits) {
            if let Some(merit @ 1..) = merit {
                let bits = bits + 2.0 * (2.0 + place as Bits).log2();
                best.offer(bits / merit as Bits, (place, is_outside), || (entry, is_outside));
            }
        }
        if ticks > limit {
            break;
        }
    }
    let cut = |(entry, is_outside): (EntryId, bool)| match is_outside {
        true => Term::call(known::EXCEPT, [stroke.clone(), bank.cheapest(entry)]),
        false => Term::call(known::THROUGH, [bank.cheapest(entry), stroke.clone()]),
    };
    let strokes = best.into_items().map(cut).collect();
    drop(bank);
    solver.spend(ticks).then_some(strokes)
}
