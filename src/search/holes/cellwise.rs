//! Undoes a union, a cut or a clip. Few pictures could be either argument, so those are sifted out and tried in pairs.

use rustc_hash::FxHashSet;

use super::inverting::call;
use super::specification::{Bounds, cells, is_between};
use super::{Example, MOST_COLUMNS, Seeker, Specification, reach};
use crate::grid::Mask;
use crate::primitives::{Function, Named};
use crate::program::term::Term;
use crate::search::bank::{EntryId, KindId, Means};
use crate::search::{by_price, hash_of};
use crate::value::Type;
use crate::work::Ticks;

const MOST_SIFTED: usize = 150;

/// Whether a result has a cell, by whether each argument has.
type Has = fn(bool, bool) -> bool;

/// A picture, and its cells for each example.
type Sifted = (EntryId, Vec<Mask>);

/// Whether the argument at `place` can have the cells `own`, if the result is to lie within these bounds.
fn could_be(has: Has, place: usize, own: &Mask, [least, most]: &Bounds) -> bool {
    let permits = |own: bool, result: bool| {
        [false, true].into_iter().any(|other| result == if place == 0 { has(own, other) } else { has(other, own) })
    };
    (permits(true, false) || most.covers(own))
        && (permits(false, true) || own.covers(least))
        && (permits(true, true) || !own.intersects(least))
}

fn joined(has: Has, first: Mask, second: Mask) -> Mask {
    let cases = [(first & second, true, true), (first - second, true, false), (second - first, false, true)];
    cases.into_iter().filter(|case| has(case.1, case.2)).fold(Mask::EMPTY, |all, case| all | case.0)
}

impl Seeker<'_, '_> {
    pub(super) fn cellwise(
        &mut self,
        kind: KindId,
        (function, has): (Named<Function>, Has),
        wanted: &Specification,
        means: Means,
    ) -> Vec<Term> {
        let exactly = |it: &Example| [cells(self.reader(kind, it.item), Type::PICTURE, it.allowed[0]); 2];
        let aim = |it: &Example| wanted.bounds.get(&it.item).copied().unwrap_or_else(|| exactly(it));
        let aims: Vec<Bounds> = wanted.examples.iter().map(aim).collect();
        let ([firsts, seconds], mut found) = (self.sifted(kind, has, wanted, &aims, reach(means, wanted)), Vec::new());
        for (first, own) in &firsts {
            let gives = |(_, other): &&Sifted| {
                own.iter().zip(other).zip(&aims).all(|((own, other), aim)| is_between(&joined(has, *own, *other), aim))
            };
            let pairs = seconds.iter().filter(gives).take(2).map(|second| [*first, second.0]);
            found.extend(pairs.map(|pair| call(function, pair.map(|it| self.bank.term(it)).into())));
            if !self.spend(100 * seconds.len() as Ticks) {
                break;
            }
        }
        by_price(found, Term::bits).into_iter().take(2 * MOST_COLUMNS).collect()
    }

    /// Of the first `reach` pictures, those that could be each argument and would not do alone.
    fn sifted(
        &mut self,
        kind: KindId,
        has: Has,
        wanted: &Specification,
        aims: &[Bounds],
        reach: usize,
    ) -> [Vec<Sifted>; 2] {
        let (mut sifted, mut seen) = ([Vec::new(), Vec::new()], FxHashSet::default());
        for entry in self.bank.known(kind, Type::PICTURE).iter().take(reach).copied().collect::<Vec<_>>() {
            let (mut masks, mut may) = (Vec::new(), sifted.each_ref().map(|it: &Vec<_>| it.len() < MOST_SIFTED));
            for (example, aim) in wanted.examples.iter().zip(aims) {
                let own = cells(self.reader(kind, example.item), Type::PICTURE, self.bank.facts(entry)[example.item]);
                may = [0, 1].map(|place| may[place] && could_be(has, place, &own, aim));
                if may == [false; 2] {
                    break;
                }
                masks.push(own);
            }
            let is_part = may != [false; 2] && !masks.iter().zip(aims).all(|(own, aim)| is_between(own, aim));
            if is_part && seen.insert(hash_of(&masks)) {
                (0..2).filter(|&place| may[place]).for_each(|place| sifted[place].push((entry, masks.clone())));
            }
            if !self.spend(100) {
                break;
            }
        }
        sifted
    }
}
