//! What is tried on every item: the shorthands, with the plainest terms in their slots, and pictures that are painted as they are.

use smallvec::SmallVec;

use super::stamps;
use crate::grid::{Directions, Symmetry};
use crate::primitives::Named;
use crate::primitives::actions::{Action, Holds, Meaning, Slot};
use crate::program::prior::Context;
use crate::program::term::{Node, OPTION_BITS, Term, filling_bits};
use crate::search::rules::problem::Problem;
use crate::search::rules::vocabulary::Vocabulary;
use crate::search::rules::width::STRIDE;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::fact::Fact;
use crate::work::Meter;

/// Larger counts are left to the witnesses.
const SMALL_NUMBERS: [i32; 4] = [1, 2, 3, 4];
tunable! {
    /// Slots are tried in all combinations, so where there are two only this many terms go in each.
    const MOST_COMBINED: usize = 150;
}

/// A term for each of some slots.
pub(super) type Terms = SmallVec<[Option<Term>; 2]>;

/// Slots that several actions fill alike, and the terms to try in them. An action's uses are listed once for all.
pub(super) struct Family {
    pub slots: SmallVec<[Slot; 2]>,
    pub fillings: Vec<(Bits, Terms)>,
}

/// An action with some of its slots filled.
pub(super) struct Variant {
    /// None for pictures that are painted as they are.
    pub action: Option<Named<Action>>,
    /// The places of the slots that are filled.
    pub filled: SmallVec<[usize; 2]>,
    pub family: usize,
    /// The price without the terms.
    pub bits: Bits,
}

impl Variant {
    /// What the family's slots hold, among the action's.
    pub fn spread<Thing: Clone>(&self, things: &[Thing], empty: Thing) -> SmallVec<[Thing; 4]> {
        let mut all = SmallVec::from_elem(empty, self.action.map_or(1, |action| action.slots.len()));
        self.filled.iter().zip(things).for_each(|(&slot, thing)| all[slot] = thing.clone());
        all
    }

    pub fn stroke(&self, terms: &Terms) -> Term {
        match self.action {
            Some(action) => Node::Draw(action, self.spread(terms, None).into_vec()).term(),
            None => terms[0].clone().expect("a picture is given"),
        }
    }
}

/// Variants to try, each with every filling of its family.
#[derive(Default)]
pub(super) struct Calls {
    pub families: Vec<Family>,
    pub variants: Vec<Variant>,
}

impl Calls {
    pub fn shorthands(
        actions: &[Named<Action>],
        problem: &Problem,
        vocabulary: &Vocabulary,
        meter: &mut Meter,
    ) -> Calls {
        let mut calls = Calls::default();
        for &action in actions {
            for filled in choices_of_slots(action) {
                let bare = |&slot: &usize| Slot { name: "", default: None, ..action.slots[slot] };
                let slots: SmallVec<[Slot; 2]> = filled.iter().map(bare).collect();
                let family = calls.families.iter().position(|family| family.slots == slots).unwrap_or_else(|| {
                    let priced = |terms: Terms| (rank_bits(&slots, &terms, vocabulary), terms);
                    let fillings = fillings(&slots, problem, vocabulary, meter).into_iter().map(priced).collect();
                    calls.families.push(Family { slots: slots.clone(), fillings });
                    calls.families.len() - 1
                });
                let options = filled.iter().filter(|&&slot| action.slots[slot].is_optional()).count();
                let bits = action.bits() + options as Bits * OPTION_BITS;
                calls.variants.push(Variant { action: Some(action), filled, family, bits });
            }
        }
        calls
    }

    /// Pictures that are painted as they are.
    pub fn pictures(pictures: Vec<Term>) -> Calls {
        Calls::priced_pictures(pictures.into_iter().map(|picture| (picture.bits(), picture)).collect())
    }

    /// The same, each with what it costs the search.
    pub fn priced_pictures(pictures: Vec<(Bits, Term)>) -> Calls {
        let fillings = pictures.into_iter().map(|(bits, it)| (bits, [Some(it)].into_iter().collect())).collect();
        let variant = Variant { action: None, filled: [0][..].into(), family: 0, bits: 0.0 };
        Calls { families: vec![Family { slots: [Slot::PICTURE][..].into(), fillings }], variants: vec![variant] }
    }

    /// Each variant with the place of each filling, the cheapest first.
    pub fn in_order(&self) -> Vec<(usize, usize)> {
        let mut calls: Vec<(Bits, usize, usize)> = Vec::new();
        for (index, variant) in self.variants.iter().enumerate() {
            let family = &self.families[variant.family];
            // A pattern is dear, but it was read off the outputs and is sure to be of use.
            let is_read_off = variant.action.is_some() && family.slots.iter().any(|slot| slot.holds == Holds::Pattern);
            let weight = if is_read_off { 0.0 } else { 1.0 };
            calls.extend(
                family.fillings.iter().enumerate().map(|(at, (bits, _))| (variant.bits + weight * bits, index, at)),
            );
        }
        // Positive floats order as their bits do.
        calls.sort_unstable_by_key(|&(bits, variant, filling)| (bits.to_bits(), variant as u32, filling as u32));
        calls.into_iter().map(|(_, variant, filling)| (variant, filling)).collect()
    }
}

/// The slots that must be filled, alone and with each other one. Options that say yes or no come in every combination.
/// A constructor is tried as it is, if it can be.
fn choices_of_slots(action: Named<Action>) -> Vec<SmallVec<[usize; 2]>> {
    let slots = action.slots;
    let is_tried = |chosen: &SmallVec<[usize; 2]>| {
        let options = || chosen.iter().map(|&slot| &slots[slot]).filter(|slot| slot.is_optional());
        let is_whole = chosen.len() - options().count() == slots.iter().filter(|slot| !slot.is_optional()).count();
        is_whole && (options().count() <= 1 || options().all(|slot| slot.holds == Holds::Truth))
    };
    let sets = 0..if action.meaning == Meaning::Constructor { 1 } else { 1 << slots.len() };
    sets.map(|set: u32| (0..slots.len()).filter(|slot| set >> slot & 1 == 1).collect()).filter(is_tried).collect()
}

fn rank_bits(slots: &[Slot], terms: &Terms, vocabulary: &Vocabulary) -> Bits {
    let bits = |(slot, term)| filling_bits(slot, term) - term.bits() + vocabulary.rank_bits(term);
    slots.iter().zip(terms.iter().flatten()).map(bits).sum()
}

fn fillings(slots: &[Slot], problem: &Problem, vocabulary: &Vocabulary, meter: &mut Meter) -> Vec<Terms> {
    match slots {
        [pattern] if pattern.holds == Holds::Pattern => stamps::upright(problem, vocabulary, meter),
        [pattern, way] if pattern.holds == Holds::Pattern => {
            stamps::pointed(problem, vocabulary, &plain_terms(way, problem, vocabulary, meter), meter)
        }
        _ => slots.iter().fold(vec![Terms::new()], |fillings, slot| {
            let mut terms = plain_terms(slot, problem, vocabulary, meter);
            terms.truncate(if slots.iter().all(|slot| slot.choices.is_empty()) && slots.len() > 1 {
                *MOST_COMBINED
            } else {
                usize::MAX
            });
            let longer = |filling: &Terms, term: &Term| filling.iter().cloned().chain([Some(term.clone())]).collect();
            fillings.iter().flat_map(|filling| terms.iter().map(move |term| longer(filling, term))).collect()
        }),
    }
}

/// The terms that are tried in `slot` without being asked for by the outputs.
fn plain_terms(slot: &Slot, problem: &Problem, vocabulary: &Vocabulary, meter: &mut Meter) -> Vec<Term> {
    let (ty, targets) = (slot.holds.ty(), vocabulary.usual_targets());
    let computed = |most: usize| vocabulary.of_type(ty).take(most).map(|column| column.term.clone());
    let chosen = |choice: &&[Fact]| match choice {
        [only] => Term::constant(ty, *only),
        _ => Node::List(choice.iter().map(|&fact| Term::constant(ty, fact)).collect()).term(),
    };
    // The first visits are better off without the types that no vocabulary has.
    let mut listed = |most: usize| {
        let hole = vocabulary.plain_hole(problem, Context::ANYWHERE, ty);
        vocabulary.likeliest(problem, hole, if vocabulary.width.ripeness >= 2 * STRIDE { most } else { 0 }, meter)
    };
    match slot.holds {
        _ if !slot.choices.is_empty() => slot.choices.iter().map(chosen).collect(),
        Holds::Way => Directions::usual().map(Term::of_value).chain(computed(2 * targets)).collect(),
        Holds::Count => SMALL_NUMBERS.map(Term::of_value).into_iter().chain(computed(targets)).collect(),
        Holds::Turn => {
            let computed = listed(Symmetry::ALL.len() + targets / 2).into_iter().filter(|turn| !turn.is_constant());
            Symmetry::ALL[1..].iter().copied().map(Term::of_value).chain(computed).collect()
        }
        Holds::Picture => {
            let both = |related: &Term| [Node::Nearest(related.clone(), Term::it()).term(), related.clone()];
            vocabulary.targets.iter().flat_map(both).chain(listed(targets / 2)).collect()
        }
        _ => Vec::new(),
    }
}
