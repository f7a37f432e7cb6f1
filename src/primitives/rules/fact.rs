//! What is told of an item. Every fact is one integer, so that a column of them is quick to compare and to hash.

use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use crate::grid::{COLOR_NAMES, Grid, Mask, Vector, vector};
use crate::value::bits::{self, Bits};

pub(crate) type Fact = i64;

/// One for each item.
pub(crate) type Facts = Rc<[Fact]>;

/// Stands in a column where a term has no value.
pub(crate) const UNDEFINED: Fact = Fact::MIN;

/// Clockwise from up. A heading is a set of these, one bit each.
pub(crate) const DIRECTIONS: [Vector; 8] = [
    vector(-1, 0),
    vector(-1, 1),
    vector(0, 1),
    vector(1, 1),
    vector(1, 0),
    vector(1, -1),
    vector(0, -1),
    vector(-1, -1),
];
const DIRECTION_NAMES: [&str; 8] = ["up", "upRight", "right", "downRight", "down", "downLeft", "left", "upLeft"];

pub(super) const VERTICAL: Fact = 0b0001_0001;
pub(super) const HORIZONTAL: Fact = 0b0100_0100;
pub(super) const RISING: Fact = 0b0010_0010;
pub(super) const FALLING: Fact = 0b1000_1000;
pub(crate) const SIDES: Fact = VERTICAL | HORIZONTAL;
pub(crate) const CORNERS: Fact = RISING | FALLING;

/// A shape of at most this side is spelled out in its fact. A larger one is a negative hash.
const SPELLED_SIDE: i32 = 7;

/// How to read a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Kind {
    Color,
    Number,
    /// 1 for yes, 0 for no.
    Flag,
    Shape,
    /// A set of colours, one bit each.
    Palette,
    /// A set of [`DIRECTIONS`], one bit each.
    Heading,
}

impl Kind {
    /// The headings that a program may name: one direction, one axis, the sides, the corners, or all.
    pub const HEADINGS: [Fact; 15] =
        [SIDES, CORNERS, SIDES | CORNERS, VERTICAL, HORIZONTAL, RISING, FALLING, 1, 4, 16, 64, 2, 8, 32, 128];

    /// The price of `fact` as a constant. A hash cannot be written down, so it has none.
    pub fn bits(self, fact: Fact) -> Option<Bits> {
        match self {
            Kind::Color => Some(bits::COLOR),
            Kind::Number => Some(bits::integer(i32::try_from(fact).ok()?)),
            Kind::Flag => Some(0.0),
            Kind::Shape => {
                let (_, size) = spelled(fact)?.bounds()?;
                Some(bits::elias(size.i as usize) + bits::elias(size.j as usize) + size.area() as Bits)
            }
            Kind::Palette => Some(fact.count_ones() as Bits * bits::COLOR + 1.0),
            Kind::Heading => Some(bits::uniform(Kind::HEADINGS.len())),
        }
    }

    pub fn show(self, fact: Fact) -> String {
        let list =
            |names: &[&str]| members(fact).filter_map(|bit| names.get(bit).copied()).collect::<Vec<_>>().join("+");
        match self {
            Kind::Color => COLOR_NAMES.get(fact as usize).unwrap_or(&"?").to_string(),
            Kind::Number | Kind::Flag => fact.to_string(),
            Kind::Shape => {
                let drawn = |cells: Mask| Some(format!("{:?}", Grid::of_mask(cells.bounds()?.1, &cells)));
                spelled(fact).and_then(drawn).unwrap_or_else(|| "?".into())
            }
            Kind::Palette => list(&COLOR_NAMES),
            Kind::Heading if fact == SIDES => "sides".into(),
            Kind::Heading if fact == CORNERS => "corners".into(),
            Kind::Heading if fact == SIDES | CORNERS => "allWays".into(),
            Kind::Heading => list(&DIRECTION_NAMES),
        }
    }
}

/// The places of the bits that are set.
pub(crate) fn members(set: Fact) -> impl Iterator<Item = usize> + Clone {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

pub(crate) fn directions(heading: Fact) -> impl Iterator<Item = Vector> + Clone {
    members(heading & 0xff).map(|index| DIRECTIONS[index])
}

/// `offset` turned by the quarter turns that take up, or up and right, to `way`.
pub(crate) fn facing(offset: Vector, way: Vector) -> Vector {
    let turns = DIRECTIONS.iter().position(|&direction| direction == way).unwrap_or(0) / 2;
    (0..turns).fold(offset, |offset, _| vector(offset.j, -offset.i))
}

/// The direction that `offset` has the signs of.
pub(super) fn heading(offset: Vector) -> Option<Fact> {
    DIRECTIONS.iter().position(|&direction| direction == offset.signs()).map(|index| 1 << index)
}

/// The direction of the longer component of `offset`, or a diagonal where they are equally long.
pub(super) fn main_heading(offset: Vector) -> Option<Fact> {
    let longest = offset.i.abs().max(offset.j.abs()).max(1);
    heading(vector(offset.i / longest, offset.j / longest))
}

/// The shape of `cells`, whose bounding box is given.
pub(super) fn shape(cells: &Mask, corner: Vector, size: Vector) -> Fact {
    if size.i.max(size.j) > SPELLED_SIDE {
        return hashed(cells.shifted(-corner));
    }
    let rows = &cells.rows()[corner.i as usize..][..size.i as usize];
    rows.iter().rfold(0, |fact, row| fact << SPELLED_SIDE | Fact::from(row >> corner.j))
}

/// A shape that can only be compared with others.
pub(super) fn hashed(value: impl Hash) -> Fact {
    -1 - (FxBuildHasher.hash_one(value) >> 2) as Fact
}

fn spelled(shape: Fact) -> Option<Mask> {
    let row = |i: i32| (shape >> (i * SPELLED_SIDE)) as u32 & ((1 << SPELLED_SIDE) - 1);
    (shape > 0).then(|| Mask::from_rows((0..SPELLED_SIDE).map(row)))
}
