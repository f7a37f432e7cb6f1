//! Sets of the eight directions. One direction, an axis and a neighbourhood are all of this one type.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Symmetry, Vector, vector};

/// A bit for each direction, clockwise from north.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Directions(pub u8);

const STEPS: [Vector; 8] = [
    vector(-1, 0),
    vector(-1, 1),
    vector(0, 1),
    vector(1, 1),
    vector(1, 0),
    vector(1, -1),
    vector(0, -1),
    vector(-1, -1),
];
const NAMES: [&str; 8] = ["north", "northEast", "east", "southEast", "south", "southWest", "west", "northWest"];

impl Directions {
    pub const NOWHERE: Directions = Directions(0);
    pub const NORTH: Directions = Directions(1);
    pub const VERTICAL: Directions = Directions(0b0001_0001);
    pub const HORIZONTAL: Directions = Directions(0b0100_0100);
    pub const RISING: Directions = Directions(0b0010_0010);
    pub const FALLING: Directions = Directions(0b1000_1000);
    pub const SIDES: Directions = Directions(0b0101_0101);
    pub const CORNERS: Directions = Directions(0b1010_1010);
    pub const ALL_WAYS: Directions = Directions(0xff);

    /// The sets that have a name of their own.
    pub const GROUPS: [(Directions, &str); 7] = [
        (Directions::SIDES, "sides"),
        (Directions::CORNERS, "corners"),
        (Directions::ALL_WAYS, "allWays"),
        (Directions::VERTICAL, "vertical"),
        (Directions::HORIZONTAL, "horizontal"),
        (Directions::RISING, "rising"),
        (Directions::FALLING, "falling"),
    ];

    /// The named sets, then each side and each corner.
    pub fn usual() -> impl Iterator<Item = Directions> {
        let singles = Directions::SIDES.each().chain(Directions::CORNERS.each());
        Directions::GROUPS.into_iter().map(|(group, _)| group).chain(singles)
    }

    /// The direction that `offset` has the signs of.
    #[inline]
    pub fn of(offset: Vector) -> Option<Directions> {
        const BY_SIGNS: [u8; 9] = [128, 1, 2, 64, 0, 4, 32, 16, 8];
        let signs = offset.signs() + Vector::ONE;
        Some(Directions(BY_SIGNS[(3 * signs.i + signs.j) as usize])).filter(|way| way.0 != 0)
    }

    /// The direction of the longer component of `offset`, or a diagonal where they are equally long.
    pub fn mainly(offset: Vector) -> Option<Directions> {
        let longest = offset.i.abs().max(offset.j.abs()).max(1);
        Directions::of(vector(offset.i / longest, offset.j / longest))
    }

    #[inline]
    pub fn each(self) -> impl Iterator<Item = Directions> + Clone {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(|rest| Directions(rest & rest.wrapping_neg()))
    }

    /// One step in each direction.
    #[inline]
    pub fn steps(self) -> impl Iterator<Item = Vector> + Clone {
        self.each().map(|way| STEPS[way.0.trailing_zeros() as usize])
    }

    /// The step of a set that has just one direction. Nowhere is no step.
    #[inline]
    pub fn step(self) -> Option<Vector> {
        (self.0.count_ones() <= 1).then(|| STEPS.get(self.0.trailing_zeros() as usize).copied().unwrap_or_default())
    }

    pub fn contains(self, other: Directions) -> bool {
        other.0 & !self.0 == 0
    }

    pub fn turned(self, turn: Symmetry) -> Directions {
        Directions(self.steps().filter_map(|step| Directions::of(turn.of_step(step))).map(|way| way.0).sum())
    }

    /// The quarter turns that take this one direction to `other`, or to just before it.
    pub fn turn_to(self, other: Directions) -> Option<Symmetry> {
        const QUARTERS: [Symmetry; 4] =
            [Symmetry::Identity, Symmetry::TurnRight, Symmetry::HalfTurn, Symmetry::TurnLeft];
        let eighths = (8 + other.0.trailing_zeros() - self.0.trailing_zeros()) % 8;
        (self.0.is_power_of_two() && other.0.is_power_of_two()).then_some(QUARTERS[eighths as usize / 2])
    }
}

impl fmt::Display for Directions {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let names: Vec<&str> = self.each().map(|way| NAMES[way.0.trailing_zeros() as usize]).collect();
        match Directions::GROUPS.iter().find(|(group, _)| group == self) {
            Some((_, name)) => f.write_str(name),
            None if names.is_empty() => f.write_str("nowhere"),
            None => f.write_str(&names.join("|")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_direction_is_that_of_its_step() {
        for way in Directions::ALL_WAYS.each() {
            assert_eq!(Directions::of(way.step().unwrap() * 3), Some(way));
        }
        assert_eq!((Directions::of(Vector::ZERO), Directions::VERTICAL.step()), (None, None));
    }

    #[test]
    fn the_turn_between_two_sides_takes_one_to_the_other() {
        for (from, to) in Directions::SIDES.each().flat_map(|from| Directions::SIDES.each().map(move |to| (from, to))) {
            assert_eq!(from.turned(from.turn_to(to).unwrap()), to);
        }
    }
}
