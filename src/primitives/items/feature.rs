//! A feature is something told of one item in its scene. What its picture alone tells is better made a function.

use crate::grid::{Directions, Vector};
use crate::primitives::About;
use crate::scene::{Item, Scene};
use crate::value::Type;
use crate::value::fact::{self, Fact, of_directions};

/// The items of which a feature is worth asking. It is safe to ask of any.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AskedOf {
    All,
    /// Items of several cells.
    Shapes,
    /// Single cells.
    Cells,
}

pub(crate) struct Feature {
    pub about: About,
    pub gives: Type,
    pub asked_of: AskedOf,
    /// The type of the feature's slot, if it has one, and the constants that a search tries there.
    pub slot: Option<(Type, &'static [Fact])>,
    /// Given the slot's value, which may be any of its type.
    pub measure: Measure,
}

type Measure = fn(&Scene, &Item, Fact) -> Option<Fact>;

pub(super) const fn feature(gives: Type, asked_of: AskedOf, about: About, measure: Measure) -> Feature {
    Feature { about, gives, asked_of, slot: None, measure }
}

impl Feature {
    pub(super) const fn per(mut self, ty: Type, constants: &'static [Fact]) -> Feature {
        self.slot = Some((ty, constants));
        self
    }

    pub(super) const fn per_way(self, constants: &'static [Fact]) -> Feature {
        self.per(Type::DIRECTIONS, constants)
    }

    /// The single directions among its constants.
    #[cfg(any(test, feature = "lab"))]
    pub fn ways(&self) -> Directions {
        let Some((Type::DIRECTIONS, constants)) = self.slot else { return Directions::NOWHERE };
        fact::directions(constants.iter().filter(|ways| ways.count_ones() == 1).sum())
    }
}

pub(super) const VERTICAL: Fact = of_directions(Directions::VERTICAL);
pub(super) const HORIZONTAL: Fact = of_directions(Directions::HORIZONTAL);
pub(super) const RISING: Fact = of_directions(Directions::RISING);
pub(super) const FALLING: Fact = of_directions(Directions::FALLING);
pub(super) const SIDES: Fact = of_directions(Directions::SIDES);
pub(super) const CORNERS: Fact = of_directions(Directions::CORNERS);
pub(super) const ALL_WAYS: Fact = of_directions(Directions::ALL_WAYS);

pub(super) const EACH_SIDE: &[Fact] = &[1, 4, 16, 64];
pub(super) const EACH_CORNER: &[Fact] = &[2, 8, 32, 128];
pub(super) const EACH_DIRECTION: &[Fact] = &[1, 4, 16, 64, 2, 8, 32, 128];
pub(super) const EACH_AXIS: &[Fact] = &[VERTICAL, HORIZONTAL];

/// The step of a slot that holds just one direction.
pub(super) fn step(way: Fact) -> Option<Vector> {
    fact::directions(way).step().filter(|&step| step != Vector::ZERO)
}

pub(super) fn steps(ways: Fact) -> impl Iterator<Item = Vector> + Clone {
    fact::directions(ways).steps()
}
