//! Slots: the choices of an action. Each takes any term of its type.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Actor;
use crate::grid::{Color, Directions, Habit, MAX_SIDE, Mask, Symmetry, Vector};
use crate::scene::{Item, Scene};
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::value::{ColorMap, Interned, Type, Value};
use crate::work::Ticks;

/// What a slot holds. Given a list instead, the action is done once for each entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Holds {
    /// One direction. Given several, the action is done once for each.
    Way,
    /// Directions that count together.
    Ways,
    /// A number up to 30: from 1, or for a distance from -30.
    Count,
    /// A row or a column.
    Coordinate,
    Vector,
    Turn,
    Truth,
    ColorMap,
    Color,
    Habit,
    /// A list of colours, as a whole.
    Colors,
    /// A picture with its colours, as far as a grid can have it. A blank one draws nothing.
    Picture,
    /// A picture that is to be moved, so that even what lies off every grid counts.
    Source,
    /// The cells of a picture, if any.
    Region,
    /// A picture whose position does not count.
    Pattern,
    /// A list of such pictures, as a whole.
    Pieces,
}

impl Holds {
    pub fn ty(self) -> Type {
        match self {
            Holds::Way | Holds::Ways => Type::DIRECTIONS,
            Holds::Count | Holds::Coordinate => Type::INT,
            Holds::Vector => Type::VECTOR,
            Holds::Turn => Type::SYMMETRY,
            Holds::Truth => Type::TRUTH,
            Holds::ColorMap => Type::COLOR_MAP,
            Holds::Color => Type::COLOR,
            Holds::Habit => Type::HABIT,
            Holds::Pieces => Type::PICTURE.sequence(),
            Holds::Colors => Type::COLOR.sequence(),
            Holds::Picture | Holds::Source | Holds::Region | Holds::Pattern => Type::PICTURE,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub name: &'static str,
    pub holds: Holds,
    /// For a slot that may be left empty, what it then stands for.
    pub default: Option<&'static str>,
    /// If there are any, the only constants worth trying here, and cheap for that. A choice of several is a list.
    pub choices: &'static [&'static [Fact]],
    /// Whether a count may also be nought or negative.
    pub is_distance: bool,
}

impl Slot {
    /// What is painted where there is no action.
    pub const PICTURE: Slot = Slot::new("picture", Holds::Pattern);

    /// What a stroke is cut down to.
    pub const CLIP: Slot = Slot::new("clip", Holds::Region).or("every cell");

    pub(super) const fn new(name: &'static str, holds: Holds) -> Slot {
        Slot { name, holds, default: None, choices: &[], is_distance: false }
    }

    pub(super) const fn or(mut self, default: &'static str) -> Slot {
        self.default = Some(default);
        self
    }

    pub(super) const fn among(mut self, choices: &'static [&'static [Fact]]) -> Slot {
        self.choices = choices;
        self
    }

    /// Whether an action can be done with `fact` here. What is refused would lie far off any grid.
    #[inline]
    pub fn admits(&self, fact: Fact) -> bool {
        const FAR: i32 = 10 * MAX_SIDE;
        match self.holds {
            _ if fact == UNDEFINED => false,
            Holds::Count => fact.abs() <= MAX_SIDE.into() && (fact > 0 || self.is_distance),
            Holds::Coordinate => fact.abs() <= FAR.into(),
            Holds::Vector => fact::to_vector(fact).span() <= FAR,
            _ => true,
        }
    }

    pub fn is_optional(&self) -> bool {
        self.default.is_some()
    }
}

pub(super) const WAY: Slot = Slot::new("way", Holds::Way);
pub(super) const TURN: Slot = Slot::new("turn", Holds::Turn);
pub(super) const OTHER: Slot = Slot::new("other", Holds::Picture);
pub(super) const INKS: Slot = Slot::new("inks", Holds::Colors).or("the source's colours");
pub(super) const AXIS: Slot = Slot::new("axis", Holds::Ways)
    .among(&[&[fact::of_directions(Directions::HORIZONTAL)], &[fact::of_directions(Directions::VERTICAL)]]);

pub(super) const fn count(name: &'static str) -> Slot {
    Slot::new(name, Holds::Count)
}

/// A count that may also be nought, or go backwards.
pub(super) const fn distance(name: &'static str) -> Slot {
    Slot { is_distance: true, ..count(name) }
}

/// A slot that says no unless it is filled.
pub(super) const fn option(name: &'static str) -> Slot {
    Slot::new(name, Holds::Truth).or("no").among(&[&[1]])
}

/// The ink whose turn it is, if there are inks.
pub(super) fn ink(inks: Option<&[Color]>, turn: usize) -> Option<Color> {
    inks.and_then(|inks| inks.get(turn.checked_rem(inks.len())?).copied())
}

/// What the slots hold for one use of an action. Each accessor takes the slot's place, and gives `None` if it is empty.
pub(super) struct Filling<'a> {
    facts: &'a [Fact],
    interned: &'a Interned,
    scene: &'a Scene,
    /// No action has more than one picture.
    picture: Option<Rc<Item>>,
    /// How far a source really is from where its item lies.
    pub offset: Vector,
}

impl<'a> Filling<'a> {
    /// `None` if the picture is blank.
    #[inline]
    pub fn new(slots: &[Slot], facts: &'a [Fact], Actor { interned, scene, .. }: Actor<'a>) -> Option<Filling<'a>> {
        let (picture, offset) =
            match slots.iter().position(|slot| slot.holds == Holds::Picture || slot.holds == Holds::Source) {
                Some(slot) if slots[slot].holds == Holds::Source => {
                    interned.uncut(facts[slot]).map(|(it, offset)| (Some(it), offset))?
                }
                Some(slot) => (Some(interned.item(facts[slot])?), Vector::ZERO),
                None => (None, Vector::ZERO),
            };
        Some(Filling { facts, interned, scene, picture, offset })
    }

    #[inline]
    fn fact(&self, slot: usize) -> Option<Fact> {
        self.facts.get(slot).copied().filter(|&fact| fact != UNDEFINED)
    }

    pub fn picture(&self) -> &Item {
        self.picture.as_deref().expect("the action has a slot for a picture")
    }

    /// The step of a way. An empty slot is no step.
    pub fn step(&self, slot: usize) -> Vector {
        self.ways(slot).and_then(Directions::step).unwrap_or_default()
    }

    pub fn ways(&self, slot: usize) -> Option<Directions> {
        self.fact(slot).map(fact::directions)
    }

    pub fn number(&self, slot: usize) -> Option<i32> {
        self.fact(slot).map(|number| number as i32)
    }

    pub fn vector(&self, slot: usize) -> Option<Vector> {
        self.fact(slot).map(fact::to_vector)
    }

    /// An empty slot is no turn.
    pub fn turn(&self, slot: usize) -> Symmetry {
        self.value(Type::SYMMETRY, slot).and_then(|turn| turn.symmetry()).unwrap_or(Symmetry::Identity)
    }

    pub fn is_yes(&self, slot: usize) -> bool {
        self.fact(slot) == Some(1)
    }

    /// An empty slot changes no colour.
    pub fn color_map(&self, slot: usize) -> ColorMap {
        self.value(Type::COLOR_MAP, slot).and_then(|map| map.color_map()).unwrap_or_default()
    }

    pub fn colors(&self, slot: usize) -> Option<SmallVec<[Color; 8]>> {
        self.value(Holds::Colors.ty(), slot)?
            .items()?
            .iter()
            .inspect(|_| self.scene.charge(6))
            .map(Value::color)
            .collect()
    }

    pub fn color(&self, slot: usize) -> Option<Color> {
        self.value(Type::COLOR, slot)?.color()
    }

    pub fn habit(&self, slot: usize) -> Habit {
        self.fact(slot).map(fact::to_habit).unwrap_or_default()
    }

    pub fn region(&self, slot: usize) -> Option<Mask> {
        let picture = self.value(Type::PICTURE, slot)?;
        self.scene.charge(100 + picture.grid()?.cells().len() as Ticks);
        picture.cells()
    }

    pub fn value(&self, ty: Type, slot: usize) -> Option<Value> {
        self.interned.value(ty, self.fact(slot)?)
    }
}
