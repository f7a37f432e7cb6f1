//! Carriers: a term puts the items in a row, where a progression gives them new values.
//!
//! Items of equal order share a place, which holds their commonest value that is not blank. Each scope has rows of its
//! own, and so has each value of the term `each`.

use super::Reader;
use crate::primitives::Named;
use crate::primitives::items::progressions::{self, Progression, Row};
use crate::program::term::{Items, Term};
use crate::value::Type;
use crate::value::fact::{Fact, Facts, UNDEFINED};
use crate::work::Ticks;

impl Reader {
    pub(super) fn along(&self, items: &Items, progression: Named<Progression>, slots: &[Option<Term>]) -> Facts {
        let (split, ty) = (self.split(items), slots[0].as_ref().map(Term::ty));
        let column = |slot: usize| {
            slots[slot].as_ref().map_or_else(|| vec![0; split.items.len()].into(), |term| self.column(items, term))
        };
        let [values, order, each, amounts] = [0, 1, 2, 3].map(column);
        let mut facts = vec![UNDEFINED; split.items.len()];
        for scope in split.scopes() {
            let background = split.items[scope.start].scene.background;
            let blank = if ty == Some(Type::COLOR) { background.into() } else { UNDEFINED };
            let is_carried = |&item: &usize| ![order[item], each[item], amounts[item]].contains(&UNDEFINED);
            let mut carried: Vec<usize> = scope.filter(is_carried).collect();
            carried.sort_by_key(|&item| (each[item], order[item]));
            for row in carried.chunk_by(|&a, &b| each[a] == each[b]) {
                let places = || row.chunk_by(|&a, &b| order[a] == order[b]);
                let held = |place: &[usize]| {
                    let shown =
                        place.iter().map(|&item| values[item]).filter(|value| ![blank, UNDEFINED].contains(value));
                    progressions::commonest(shown).unwrap_or(blank)
                };
                let (held, is_numbers): (Vec<Fact>, _) = (places().map(held).collect(), ty == Some(Type::INT));
                self.scene.charge(progression.effort * held.len() as Ticks);
                let given = (progression.apply)(&Row { values: &held, blank, is_numbers, amount: amounts[row[0]] });
                for (place, value) in places().zip(given) {
                    place.iter().for_each(|&item| facts[item] = value);
                }
            }
        }
        facts.into()
    }
}
