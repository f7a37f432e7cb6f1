//! Relations: how another item may stand to an item. A term takes the nearest such item, all of them, or their number.

use crate::grid::Connectivity::Eight;
use crate::grid::{Directions, Vector};
use crate::primitives::{About, Primitive, ours};
use crate::scene::Item;

pub(crate) struct Relation {
    pub about: About,
    /// Whether an item is related to itself.
    pub reflexive: bool,
    /// Whether it holds between items of different scopes. Any other holds only within one.
    pub leaves_scope: bool,
    /// It is worth trying among a kind of item only if this holds of some.
    pub concerns: fn(&Item) -> bool,
    /// The directions that a search tries in its slot. Empty if it has no slot.
    pub ways: &'static [Directions],
    /// Whether the second of two different items is so related to the first.
    pub holds: Holds,
}

type Holds = fn(&Item, &Item, Directions) -> bool;

const fn relation(about: About, holds: Holds) -> Relation {
    Relation { about, reflexive: false, leaves_scope: false, concerns: |_| true, ways: &[], holds }
}

const fn directed(ways: &'static [Directions], about: About, holds: Holds) -> Relation {
    Relation { about, reflexive: false, leaves_scope: false, concerns: |_| true, ways, holds }
}

impl Relation {
    const fn concerning(mut self, concerns: fn(&Item) -> bool) -> Relation {
        self.concerns = concerns;
        self
    }
}

const LINES: &[Directions] = &[Directions::SIDES, Directions::HORIZONTAL, Directions::VERTICAL, Directions::CORNERS];
const EACH_SIDE: &[Directions] = &[Directions(1), Directions(16), Directions(64), Directions(4)];

#[rustfmt::skip]
pub(super) static RELATIONS: &[Relation] = &[
    Relation { reflexive: true, ..relation(ours("anyItem", "Any item, this one included."), |_, _, _| true) },
    relation(ours("otherItem", "Any other item."), |_, _, _| true),
    relation(ours("sameColor", "Has the same colour."), |item, other, _| item.color == other.color),
    relation(ours("differentColor", "Has another colour."), |item, other, _| item.color != other.color),
    relation(ours("sharingColor", "Has a colour in common."), |item, other, _| item.palette & other.palette != 0),
    relation(ours("sameShape", "Has the same shape."), |item, other, _| item.shape == other.shape),
    relation(ours("congruent", "Has the same shape, turned or flipped."), |item, other, _| {
        let fits = item.area == other.area && (item.size == other.size || item.size == other.size.transposed());
        fits && (item.is_solid() || item.shape == other.shape || item.free_shape() == other.free_shape())
    }),
    relation(ours("larger", "Has more cells."), |item, other, _| other.area > item.area),
    relation(ours("touching", "Meets it at a side or a corner."),
        |item, other, _| item.separation(other).norm() <= 2 && item.cells.dilated(Eight).intersects(&other.cells)),
    relation(ours("around", "Has a box that holds the item."), |item, other, _| other.holds(item)),
    relation(ours("inside", "Lies in the item's box."), |item, other, _| item.holds(other)),
    relation(ours("own", "Is a part of the item."), |item, other, _| other.owner.as_deref() == Some(&item.cells))
        .concerning(|item| item.owner.is_some()),
    relation(ours("covering", "Hides some of the item."), |item, other, _| covers(other, item))
        .concerning(|item| item.hidden.is_some()),
    relation(ours("covered", "Is partly hidden by the item."), |item, other, _| covers(item, other))
        .concerning(|item| item.hidden.is_some()),
    Relation {
        leaves_scope: true,
        ..relation(ours("elsewhere", "Lies in another scope."),
            |item, other, _| item.scene.is_scope && item.scene.whole != other.scene.whole)
            .concerning(|item| item.scene.is_scope)
    },
    directed(LINES, ours("inLine", "Lies straight ahead in one of some directions."), in_line),
    directed(EACH_SIDE, ours("beyond", "Lies wholly past the box in one of some directions."), |item, other, ways| {
        let signs = item.separation(other).signs();
        ways.steps().any(|step| signs.times_each(step.times_each(step)) == step)
    }),
];

impl Primitive for Relation {
    const KIND: &'static str = "relation";

    fn tables() -> &'static [&'static [Relation]] {
        super::RELATION_TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        format!("(Item, Item{}) -> Truth", if self.ways.is_empty() { "" } else { ", Directions" })
    }
}

/// Along a row or a column the boxes must share one, and along a diagonal the centres.
fn in_line(item: &Item, other: &Item, ways: Directions) -> bool {
    let (separation, offset) = (item.separation(other), other.double_center() - item.double_center());
    let is_ahead = |toward: Vector| Directions::of(toward).is_some_and(|way| ways.contains(way));
    let overlaps = separation == Vector::ZERO && ways.0 & Directions::SIDES.0 != 0;
    overlaps
        || (separation.area() == 0 && is_ahead(separation))
        || (offset.i.abs() == offset.j.abs() && is_ahead(offset))
}

pub(super) fn covers(upper: &Item, lower: &Item) -> bool {
    lower.hidden.as_ref().is_some_and(|hidden| hidden.intersects(&upper.shown()))
}
