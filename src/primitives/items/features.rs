//! Features of the item itself. `probes` has those that look around it.

use super::feature::AskedOf::{All, Shapes};
use super::feature::{EACH_AXIS, EACH_DIRECTION, Feature, VERTICAL, feature, step};
use crate::grid::{Directions, Mask, Symmetry, Vector};
use crate::primitives::ours;
use crate::scene::{Item, shape};
use crate::value::fact::{self, Fact, of_directions, of_vector};
use crate::value::{End, Type};
use crate::work::Ticks;

#[rustfmt::skip]
pub(super) static FEATURES: &[Feature] = &[
    feature(Type::COLOR, All, ours("color", "The item's most frequent colour; the background only if it has no other."),
        |_, item, _| Some(item.color.into())),
    feature(Type::COLOR, Shapes, ours("accent", "The rarest colour of an item that has several."),
        |_, item, _| item.accent().map(Fact::from)),
    feature(Type::COLOR, Shapes, ours("coreColor", "The colour at the centre of the box."),
        |scene, item, _| Some(scene.grid[item.center()].into())),
    feature(Type::COLOR, Shapes, ours("anchorColor", "The colour at a corner of the box, or in the middle of a side."),
        |scene, item, way| Some(scene.grid[item.anchor(step(way)?)].into()))
        .per_way(EACH_DIRECTION),
    feature(Type::PALETTE, Shapes, ours("palette", "The item's colours."), |_, item, _| Some(item.palette.into())),
    feature(Type::INT, Shapes, ours("areaInBox", "The number of cells of a colour in the box."),
        |scene, item, color| Some((item.frame() & *scene.layers.get(color as usize)?).count().into()))
        .per(Type::COLOR, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]),
    feature(Type::INT, Shapes, ours("speckles", "The cells of the box that lack its most frequent colour."),
        |scene, item, _| Some((item.size.area() - scene.counts(item.frame(), scene.palette).max()?.0).into())),
    feature(Type::INT, All, ours("readingPlace", "How many cells of the grid come before the item's first, row by row."),
        |scene, item, _| Some((item.first_cell().i * scene.grid.size().j + item.first_cell().j).into())),
    feature(Type::INT, Shapes, ours("side", "The longer or the shorter side of the box."), |_, item, end| {
        Some(if end == End::Most as Fact { item.size.i.max(item.size.j) } else { item.size.i.min(item.size.j) }.into())
    })
    .per(Type::END, &[End::Most as Fact, End::Least as Fact]),
    feature(Type::TRUTH, Shapes, ours("isSolid", "Whether the item fills its box."),
        |_, item, _| Some(item.is_solid().into())),
    feature(Type::TRUTH, Shapes, ours("isSquare", "Whether the item fills a square."),
        |_, item, _| Some((item.is_solid() && item.size.i == item.size.j).into())),
    feature(Type::TRUTH, Shapes, ours("isMirrored", "Whether the item looks the same flipped along an axis."),
        |_, item, axis| {
            let (flip, sprite) = (if axis & VERTICAL != 0 { Symmetry::FlipHeight } else { Symmetry::FlipWidth }, item.sprite());
            Some((flip.apply(&sprite) == sprite).into())
        })
        .per_way(EACH_AXIS),
    feature(Type::SHAPE, Shapes, ours("shape", "The cells, wherever they are."), |_, item, _| Some(item.shape)),
    feature(Type::SHAPE, Shapes, ours("freeShape", "The shape, however it is turned or flipped."),
        |_, item, _| Some(item.free_shape())),
    feature(Type::SHAPE, Shapes, ours("look", "The shape with its colours."),
        |_, item, _| Some(shape::hashed(item.sprite()))),
    feature(Type::DIRECTIONS, Shapes, ours("lengthwise", "Both ways along the item's length."),
        |_, item, _| lengthwise(item).map(of_directions)),
    feature(Type::DIRECTIONS, Shapes, ours("lightSide", "The side or corner of the box where the item has least weight."),
        |_, item, _| Directions::mainly(-lean(item, item.cells)).map(of_directions)),
    feature(Type::DIRECTIONS, Shapes, ours("accentSide", "The side or corner of the box where the rarest colour lies."),
        |scene, item, _| Directions::mainly(lean(item, item.cells & scene.layer(item.accent()?))).map(of_directions)),
    feature(Type::VECTOR, Shapes, ours("anchor", "A corner of the box, the middle of a side, or the centre."),
        |_, item, way| Some(of_vector(item.anchor(fact::directions(way).step()?))))
        .per_way(EACH_DIRECTION),
    feature(Type::VECTOR, Shapes, ours("tip", "A corner of the box, or the middle of the foremost cells."),
        |_, item, way| Some(of_vector(item.tip(step(way)?))))
        .per_way(EACH_DIRECTION),
    feature(Type::VECTOR, Shapes, ours("mark", "Where the cells of the rarest colour begin."),
        |scene, item, _| Some(of_vector((item.cells & scene.layer(item.accent()?)).bounds()?.0))),
    feature(Type::VECTOR, Shapes, ours("period", "The shift under which most of the item agrees with itself."),
        |_, item, _| item.period().map(of_vector)),
];

/// The sum of the offsets of `cells` from the centre of `item`, doubled.
fn lean(item: &Item, cells: Mask) -> Vector {
    item.scene.charge(4 * item.area as Ticks);
    cells.cells().fold(Vector::ZERO, |sum, at| sum + at * 2 - item.double_center())
}

fn lengthwise(item: &Item) -> Option<Directions> {
    if item.size.i != item.size.j {
        return Some(if item.size.i > item.size.j { Directions::VERTICAL } else { Directions::HORIZONTAL });
    }
    item.scene.charge(4 * item.area as Ticks);
    let slant: i32 = item.cells.cells().map(|at| (at * 2 - item.double_center()).area()).sum();
    (slant != 0).then_some(if slant > 0 { Directions::FALLING } else { Directions::RISING })
}
