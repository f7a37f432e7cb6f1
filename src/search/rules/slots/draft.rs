//! A stroke whose slots are being filled, and the ways that still agree with the terms so far.

use smallvec::SmallVec;

use super::solver::{Effort, Example, Solution, Solver, miss_bits, serves};
use crate::primitives::actions::{Action, Slot};
use crate::primitives::{Named, known};
use crate::program::prior::{Context, Production};
use crate::program::term::{Node, OPTION_BITS, Term};
use crate::search::by_price;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::Ticks;

/// One way in which an item could have drawn something.
#[derive(Clone, Hash)]
pub(super) struct Way {
    /// One for each slot, undefined where it is not known.
    pub facts: SmallVec<[Fact; 8]>,
    /// A bit for each slot that would do the same if it were left empty.
    pub unsaid: u16,
    /// A hash of what it draws, and how many cells that has, where several items could have drawn it.
    pub thing: (u64, i32),
}

/// The place in a draft of the picture that clips its stroke.
pub(super) const fn clip_of(action: Named<Action>) -> usize {
    action.get().slots.len()
}

impl Way {
    /// One that leaves every slot empty.
    pub fn plain(slots: usize) -> Way {
        Way { facts: SmallVec::from_elem(UNDEFINED, slots), unsaid: !0, thing: (0, 1) }
    }

    pub fn with(mut self, slot: usize, fact: Fact, goes_unsaid: bool) -> Way {
        self.facts[slot] = fact;
        self.unsaid = self.unsaid & !(1 << slot) | u16::from(goes_unsaid) << slot;
        self
    }
}

/// Where the value of a slot may be measured from.
pub(super) type Origins<'a> = dyn Fn(&Draft, usize) -> Vec<Term> + 'a;

/// An item and its ways, of which there is at least one.
#[derive(Clone, Hash)]
pub(super) struct Case {
    pub item: usize,
    pub ways: Vec<Way>,
}

#[derive(Clone)]
pub(super) struct Draft {
    pub action: Named<Action>,
    /// One for each slot of the action, and a last for a picture that clips the stroke.
    pub terms: Vec<Option<Term>>,
    pub cases: Vec<Case>,
    /// Of the terms, and of the cases that they miss.
    pub bits: Bits,
}

impl Draft {
    pub fn new(action: Named<Action>) -> Draft {
        Draft { action, terms: vec![None; action.slots.len() + 1], cases: Vec::new(), bits: 0.0 }
    }

    pub fn slot_at(&self, place: usize) -> &'static Slot {
        self.action.get().slots.get(place).unwrap_or(&Slot::CLIP)
    }

    /// Where the term of a slot stands.
    pub fn context(&self, place: usize) -> Context {
        let slot = self.action.slots.get(place);
        slot.map_or(Context::of_clause("clip"), |slot| Context::new(Production::Draw(self.action), slot.name))
    }

    pub fn with(mut self, slot: usize, term: Term) -> Draft {
        self.bits += term.bits();
        self.terms[slot] = Some(term);
        self
    }

    /// `None` while a slot that must be filled is not.
    pub fn stroke(&self) -> Option<Term> {
        let (clip, terms) = self.terms.split_last()?;
        let stroke = Term::try_from(Node::Draw(self.action, terms.to_vec())).ok()?;
        Some(clip.iter().fold(stroke, |stroke, clip| Term::call(known::THROUGH, [clip.clone(), stroke])))
    }

    /// With only the ways that are `kept`, and the cases that have any.
    fn narrowed(&self, kept: impl Fn(usize, &Way) -> bool) -> Draft {
        let narrowed = |case: &Case| Case {
            item: case.item,
            ways: case.ways.iter().filter(|way| kept(case.item, way)).cloned().collect(),
        };
        let cases = self.cases.iter().map(narrowed).filter(|case| !case.ways.is_empty()).collect();
        Draft { action: self.action, terms: self.terms.clone(), cases, bits: self.bits }
    }

    /// The best ways to fill `slots` in turn.
    pub fn filled(self, slots: &[usize], origins: &Origins, effort: Effort, solver: &mut Solver) -> Vec<Draft> {
        tunable! {
            /// A draft is dropped once it could explain less than this part of what it began with. It pays so much for
            /// losing all.
            const LEAST_SHARE: f32 = 0.25;
            const LOSS_BITS: Bits = 24.0;
        }
        let (width, count, within_reach) = (solver.solutions(), self.cases.len(), self.within_reach());
        let rated = |draft: Draft| (draft.within_reach() as f32 / within_reach as f32, draft);
        let drafts = slots.iter().fold(vec![(1.0, self)], |drafts, &slot| {
            let longer = drafts.iter().flat_map(|(share, draft)| {
                // One that has lost much is seldom right.
                let is_sound = *share > 1.0 - *LEAST_SHARE && 4 * draft.cases.len() > 3 * count;
                draft.with_slot_filled(
                    slot,
                    &origins(draft, slot),
                    if is_sound { effort } else { Effort::LookUp },
                    solver,
                )
            });
            let longer = longer.map(rated).filter(|it| it.0 >= *LEAST_SHARE).collect();
            let mut longer = by_price(longer, |(share, draft)| draft.bits + *LOSS_BITS * (1.0 - share));
            longer.truncate(width);
            longer
        });
        drafts.into_iter().map(|it| it.1).collect()
    }

    /// The cells of all the things that its ways draw.
    fn within_reach(&self) -> i32 {
        let mut things: Vec<(u64, i32)> = self.cases.iter().flat_map(|case| &case.ways).map(|way| way.thing).collect();
        things.sort_unstable();
        things.dedup();
        things.iter().map(|thing| thing.1).sum()
    }

    fn with_slot_filled(&self, slot: usize, origins: &[Term], effort: Effort, solver: &mut Solver) -> Vec<Draft> {
        let (ty, ways) = (self.slot_at(slot).holds.ty(), self.cases.iter().map(|case| case.ways.len()).sum::<usize>());
        let mut empty = self.narrowed(|_, way| way.unsaid >> slot & 1 == 1 && self.slot_at(slot).is_optional());
        if empty.cases.len() == self.cases.len() {
            return vec![empty];
        }
        if !solver.spend(2000 + 200 * ways as Ticks) {
            return Vec::new();
        }
        empty.bits += miss_bits(self.cases.len() - empty.cases.len(), self.cases.len());
        let example = |case: &Case| {
            let mut allowed: SmallVec<[Fact; 4]> =
                case.ways.iter().map(|way| way.facts[slot]).filter(|&it| it != UNDEFINED).collect();
            allowed.sort_unstable();
            allowed.dedup();
            (!allowed.is_empty()).then_some(Example { item: case.item, allowed })
        };
        let examples: Vec<Example> = self.cases.iter().filter_map(example).collect();
        let with = |Solution { column, bits, .. }: Solution| {
            let mut draft = self.narrowed(|item, way| serves(ty, column.facts[item], way.facts[slot]));
            (draft.terms[slot], draft.bits) = (Some(column.term.clone()), self.bits + OPTION_BITS + bits);
            draft
        };
        let solutions = if examples.is_empty() {
            Vec::new()
        } else {
            solver.solve_slot(self.context(slot), ty, &examples, origins, effort)
        };
        solutions.into_iter().map(with).chain([empty]).filter(|draft| draft.bits.is_finite()).collect()
    }
}
