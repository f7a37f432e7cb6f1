//! Actions: what an item draws. A constructor has a slot for every choice. A shorthand is a constructor with some slots
//! filled, under a name, at a low price and with a fast implementation, which is tested against its definition.
//!
//! An action never changes the grid. It makes a stroke, in the colours that come naturally to it, and a clause decides
//! what of the stroke is painted and in which ink. So a move is a copy, over another clause that erases.

mod constructors;
mod figures;
mod fits;
mod motions;
mod pairs;
mod pen;
mod rays;
mod regions;
mod slot;
mod templates;
#[cfg(test)]
mod tests;
mod walkers;

use crate::grid::Mask;
use crate::primitives::{About, Named, Primitive};
use crate::scene::{MASK_TICKS, Scene, Split};
use crate::value::Interned;
use crate::value::fact::Fact;
use pen::Pen;
pub(crate) use pen::Stroke;
use slot::Filling;
pub(crate) use slot::{Holds, Slot};
pub(crate) use walkers::Gait;

pub(super) static TABLES: &[&[Action]] = &[
    figures::SHORTHANDS,
    constructors::CONSTRUCTORS,
    walkers::ACTIONS,
    fits::CONSTRUCTORS,
    rays::SHORTHANDS,
    motions::SHORTHANDS,
    pairs::SHORTHANDS,
    templates::SHORTHANDS,
    regions::SHORTHANDS,
];

pub(crate) struct Action {
    pub about: About,
    pub slots: &'static [Slot],
    pub meaning: Meaning,
    draw: Draw,
}

type Draw = fn(&mut Pen, &Filling);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    Constructor,
    /// A term over the names of its slots, after any `let` lines.
    Defined(&'static str),
    /// A shorthand that no constructor can say.
    Native,
}

const fn constructor(about: About, slots: &'static [Slot], draw: Draw) -> Action {
    Action { about, slots, meaning: Meaning::Constructor, draw }
}

const fn shorthand(about: About, slots: &'static [Slot], definition: &'static str, draw: Draw) -> Action {
    Action { about, slots, meaning: Meaning::Defined(definition), draw }
}

const fn native(about: About, slots: &'static [Slot], draw: Draw) -> Action {
    Action { about, slots, meaning: Meaning::Native, draw }
}

/// The item that acts, and the scene that it draws on.
#[derive(Clone, Copy)]
pub(crate) struct Actor<'a> {
    pub scene: &'a Scene,
    pub interned: &'a Interned,
    pub split: &'a Split,
    pub index: usize,
    /// The cells that may be drawn on, if they are more than the scene's.
    pub sheet: Option<&'a Mask>,
}

impl Action {
    /// The one that draws just the item. It is declared first.
    pub fn plainest() -> Named<Action> {
        Named::all().next().expect("there are actions")
    }

    /// Adds to `stroke`. There is a fact for each slot, which is undefined where the slot is left empty.
    pub fn apply(&self, actor: Actor, facts: &[Fact], stroke: &mut Stroke) {
        if let Some(filling) = Filling::new(self.slots, facts, actor) {
            let mut pen = Pen::new(actor, stroke);
            actor.scene.charge(MASK_TICKS);
            actor.scene.effort.bounded(|| (self.draw)(&mut pen, &filling));
        }
    }
}

impl Primitive for Action {
    const KIND: &'static str = "action";

    fn tables() -> &'static [&'static [Action]] {
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        let slot =
            |slot: &Slot| format!("{}{}: {}", slot.name, if slot.is_optional() { "?" } else { "" }, slot.holds.ty());
        format!("({}) -> Object", self.slots.iter().map(slot).collect::<Vec<_>>().join(", "))
    }

    fn kind(&self) -> &'static str {
        if self.meaning == Meaning::Constructor { "constructor" } else { "shorthand" }
    }
}
