//! From terms to strokes. A slot that is given several values makes several uses of its action.

use smallvec::SmallVec;

use super::Reader;
use crate::grid::Mask;
use crate::primitives::Named;
use crate::primitives::actions::{Action, Actor, Holds, Slot, Stroke};
use crate::program::term::{Items, Lists, Node, Term};
use crate::value::Type;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::work::Ticks;

/// What listing a use takes, and each filled slot of it.
const USE_TICKS: Ticks = 15;

/// A fact for each slot of an action, or the one picture that is painted without an action.
pub(crate) type Use = SmallVec<[Fact; 3]>;

/// A picture, or a list of them, ready to be drawn for any item.
pub(crate) struct Drawing<'a> {
    reader: &'a Reader,
    items: &'a Items,
    term: Term,
    action: Option<Named<Action>>,
    uses: Lists<Use>,
    sheet: Option<Mask>,
}

impl Drawing<'_> {
    /// For a picture that is worked on further. It is kept on the items' own grid too, even past a canvas.
    pub(super) fn unpainted(self) -> Self {
        Drawing { sheet: Some(self.reader.scene.whole | self.reader.split(self.items).scene.whole), ..self }
    }

    /// Sets `stroke` to the item's, and tells whether the term has a value for it.
    pub fn draw(&self, item: usize, stroke: &mut Stroke) -> bool {
        stroke.clear();
        let actor = Actor { sheet: self.sheet.as_ref(), ..self.reader.actor(self.items, item) };
        let (effort, uses) = (&actor.scene.effort, self.uses[item].iter());
        let apply = |facts: &Use| Reader::apply(self.action, actor, facts, stroke);
        let (run_outs, key) = (effort.run_outs(), || (self.term.clone(), item));
        let given_up = || &self.reader.reading(self.items).given_up;
        if self.uses[item].is_empty() || (run_outs > 0 && given_up().borrow().contains(&key())) {
            return false;
        }
        let is_drawn = effort.bounded(|| uses.take_while(|_| effort.lasts()).for_each(apply)).is_some();
        if is_drawn && effort.run_outs() > run_outs && !self.term.0.needs_turn {
            given_up().borrow_mut().insert(key());
        }
        is_drawn
    }
}

impl Reader {
    pub fn drawing<'a>(&'a self, items: &'a Items, term: &Term) -> Drawing<'a> {
        let (action, uses) = match term.node() {
            Node::Draw(action, terms) => (Some(*action), self.uses(items, action.slots, terms)),
            _ => (None, self.uses(items, &[Slot::PICTURE], &[Some(term.clone())])),
        };
        Drawing { reader: self, items, term: term.clone(), action, uses, sheet: None }
    }

    pub fn actor(&self, items: &Items, index: usize) -> Actor<'_> {
        Actor { scene: &self.scene, interned: &self.interned, split: self.split(items), index, sheet: None }
    }

    /// Adds one use of an action to `stroke`, or without an action one picture.
    #[inline]
    pub fn apply(action: Option<Named<Action>>, actor: Actor, facts: &[Fact], stroke: &mut Stroke) {
        match action {
            Some(action) => action.apply(actor, facts, stroke),
            None => actor
                .interned
                .value(Type::PICTURE, facts[0])
                .iter()
                .for_each(|picture| stroke.add_picture(picture, actor.split.items[actor.index].world(actor.scene))),
        }
    }

    /// For each item, every way to take one value of each of `terms`. There are none if listing them is too much work.
    pub fn uses(&self, items: &Items, slots: &[Slot], terms: &[Option<Term>]) -> Lists<Use> {
        let none = || self.split(items).items.iter().map(|_| None).collect();
        self.few_uses(items, slots, terms, usize::MAX).unwrap_or_else(none)
    }

    /// The same, unless there are more than `most` in all. Those are counted without being listed.
    pub fn few_uses(&self, items: &Items, slots: &[Slot], terms: &[Option<Term>], most: usize) -> Option<Lists<Use>> {
        self.scene.effort.bounded(|| self.combined(items, slots, terms, most))?
    }

    fn combined(&self, items: &Items, slots: &[Slot], terms: &[Option<Term>], most: usize) -> Option<Lists<Use>> {
        let filled = slots.iter().zip(terms).enumerate();
        let values: SmallVec<[(usize, Lists<Fact>); 2]> =
            filled.filter_map(|(at, (slot, term))| Some((at, self.entries(items, slot, term.as_ref()?)))).collect();
        let values = &values;
        let count = |item: usize| values.iter().map(|(_, values)| values[item].len()).fold(1, usize::saturating_mul);
        let uses = |item: usize| {
            (0..count(item)).map(move |mut number: usize| {
                let mut facts = Use::from_elem(UNDEFINED, slots.len());
                for (slot, values) in values.iter().rev().map(|(slot, values)| (*slot, &values[item])) {
                    facts[slot] = values[number % values.len()];
                    number /= values.len();
                }
                facts
            })
        };
        let all = 0..self.split(items).items.len();
        let total = all.clone().map(count).fold(0, usize::saturating_add);
        let ticks = (total as Ticks).saturating_mul(USE_TICKS * (1 + values.len() as Ticks));
        (total <= most && self.scene.effort.affords(ticks)).then(|| all.map(uses).collect())
    }

    /// For each item, the values that `term` gives a slot, one at a time.
    fn entries(&self, items: &Items, slot: &Slot, term: &Term) -> Lists<Fact> {
        let holds = slot.holds;
        // The pictures of related items are listed often, and need not be gathered into values.
        if term.target().is_some() && holds != Holds::Pieces {
            let meant = self.meant(items, term);
            let pictures = self.column(meant.among, &Term::it());
            return (0..self.split(items).items.len())
                .map(|item| meant.of(item).take_while(|_| self.scene.effort.affords(5)).map(|other| pictures[other]))
                .collect();
        }
        // Each entry that is written out stands by itself, so one without a value leaves the others.
        if let Node::List(terms) = term.node()
            && term.ty() != holds.ty()
        {
            let each: Vec<Lists<Fact>> = terms.iter().map(|term| self.entries(items, slot, term)).collect();
            let joined = |item: usize| each.iter().flat_map(move |entries| entries[item].iter().copied());
            return (0..self.split(items).items.len()).map(joined).collect();
        }
        let column = self.column(items, term);
        let single = |fact: Fact| {
            let ways = fact::directions(if holds == Holds::Way { fact } else { 0 }).each().map(fact::of_directions);
            ways.chain((holds != Holds::Way && slot.admits(fact)).then_some(fact))
        };
        if term.ty() == holds.ty() {
            return column.iter().map(|&fact| single(fact)).collect();
        }
        let list = |&list: &Fact| {
            let list = self.interned.value(term.ty(), list).filter(|_| self.scene.effort.lasts());
            let entries = list.and_then(|list| list.items().map(<[_]>::to_vec));
            entries
                .into_iter()
                .flatten()
                .inspect(|_| self.scene.charge(2 * USE_TICKS))
                .flat_map(|entry| single(self.fact(entry)))
        };
        column.iter().map(list).collect()
    }
}
