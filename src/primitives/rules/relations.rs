//! Relations: how another item may stand to an item. A rule takes the nearest such item, all of them, or their number.

use super::features::free_shape;
use super::scene::Item;
use crate::grid::Connectivity::Eight;
use crate::grid::Vector;
use crate::primitives::{About, Primitive, ours};

pub(crate) struct Relation {
    pub about: About,
    /// Whether an item is related to itself.
    pub reflexive: bool,
    /// Whether the second of two different items is so related to the first.
    pub holds: fn(&Item, &Item) -> bool,
}

const fn relation(about: About, holds: fn(&Item, &Item) -> bool) -> Relation {
    Relation { about, reflexive: false, holds }
}

#[rustfmt::skip]
static RELATIONS: &[Relation] = &[
    Relation { about: ours("anyItem", "Any item, this one included."), reflexive: true, holds: |_, _| true },
    relation(ours("otherItem", "Any other item."), |_, _| true),
    relation(ours("sameHue", "Has the same colour."), |item, other| item.color == other.color),
    relation(ours("differentHue", "Has another colour."), |item, other| item.color != other.color),
    relation(ours("sharingHue", "Has a colour in common."), |item, other| item.palette & other.palette != 0),
    relation(ours("sameShape", "Has the same shape."), |item, other| item.shape == other.shape),
    relation(ours("congruent", "Has the same shape, turned or flipped."), |item, other| {
        let fits = item.area == other.area && (item.size == other.size || item.size == other.size.transposed());
        fits && (item.is_solid() || item.shape == other.shape || free_shape(item) == free_shape(other))
    }),
    relation(ours("heavier", "Has more cells."), |item, other| other.area > item.area),
    relation(ours("touching", "Meets it at a side or a corner."),
        |item, other| item.gap_to(other).norm() <= 2 && item.cells.dilated(Eight).intersects(&other.cells)),
    relation(ours("around", "Has a box that holds the item."), |item, other| holds(other, item)),
    relation(ours("inside", "Lies in the item's box."), holds),
    relation(ours("inLine", "Shares a row or a column."), |item, other| item.gap_to(other).area() == 0),
    relation(ours("inRow", "Shares a row."), |item, other| item.gap_to(other).i == 0),
    relation(ours("inColumn", "Shares a column."), |item, other| item.gap_to(other).j == 0),
    relation(ours("inDiagonal", "Has its centre on a diagonal through the item's."), |item, other| {
        let offset = other.double_center() - item.double_center();
        offset.i.abs() == offset.j.abs()
    }),
    relation(ours("higher", "Lies wholly above it."), |item, other| item.gap_to(other).i < 0),
    relation(ours("lower", "Lies wholly below it."), |item, other| item.gap_to(other).i > 0),
    relation(ours("leftward", "Lies wholly to its left."), |item, other| item.gap_to(other).j < 0),
    relation(ours("rightward", "Lies wholly to its right."), |item, other| item.gap_to(other).j > 0),
    relation(ours("sunwise", "Lies further clockwise about the grid's centre."), |item, other| sweep(item, other) > 0),
    relation(ours("widdershins", "Lies further the other way round."), |item, other| sweep(item, other) < 0),
];

impl Primitive for Relation {
    const KIND: &'static str = "relation";

    fn tables() -> &'static [&'static [Relation]] {
        static TABLES: &[&[Relation]] = &[RELATIONS];
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        "(item, item) -> flag".into()
    }
}

/// Positive if the shorter turn from `item` to `other`, about the centre of the grid, is clockwise.
fn sweep(item: &Item, other: &Item) -> i32 {
    let [from, to] = [item, other].map(|it| it.double_center() - item.canvas.grid.size() + Vector::ONE);
    from.j * to.i - from.i * to.j
}

fn holds(outer: &Item, inner: &Item) -> bool {
    let is_within = |at: Vector| outer.size.contains(at - outer.corner);
    is_within(inner.corner) && is_within(inner.far_corner())
}
