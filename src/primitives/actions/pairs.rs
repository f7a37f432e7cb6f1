//! Shorthands between the item and another picture, which is mostly a related item.

use super::pen::{Pen, Placing};
use super::slot::{AXIS, Filling, OTHER, TURN, option};
use super::{Action, native, shorthand};
use crate::grid::Connectivity::Four;
use crate::grid::Symmetry::{self, FlipHeight, FlipWidth, HalfTurn, TurnLeft, TurnRight};
use crate::grid::{Directions, Mask, Vector, vector, vectorised};
use crate::primitives::ours;
use crate::scene::Item;
use crate::value::fact::Fact;

const MIRRORS: &[Fact] = &[FlipHeight as Fact, FlipWidth as Fact, HalfTurn as Fact];
const QUARTERS: &[Fact] = &[TurnRight as Fact, TurnLeft as Fact, HalfTurn as Fact];

#[rustfmt::skip]
pub(super) static SHORTHANDS: &[Action] = &[
    shorthand(ours("link", "What lies straight between the two: along rows or columns, or also a diagonal."),
        &[OTHER, option("slanting")],
        "let Rows = [max([top, top(other)]), min([bottom, bottom(other)])]
         let Columns = [max([left, left(other)]), min([right, right(other)])]
         let Between = box(top: min(Rows), left: min(Columns), bottom: max(Rows), right: max(Columns))
         let Apart = separation(other)
         let Slant = repeat(line(anchor(toward(other))), direction(Apart), count: gap(other))
         let Slanted = {yes: Slant}[slanting and norm(Apart) = 2 * span(Apart)]
         {yes: except(Between, over(it, other)), no: Slanted}[i(Apart) * j(Apart) = 0]",
        link),
    shorthand(ours("elbow", "A path from centre to centre: first along one axis, then along the other."), &[OTHER, AXIS],
        "let Bend = {horizontal: (middle, center(other)), vertical: (middle(other), center)}[axis]
         except(over(line(middleCenter, to: Bend), line(Bend, to: middleCenter(other))), over(it, other))",
        |pen, slots| {
            let (from, to) = (pen.item.center(), slots.picture().center());
            let Some(first_leg) = along(slots, to - from) else { return };
            let path = Pen::spanned(from, from + first_leg) | Pen::spanned(from + first_leg, to);
            pen.fill(path - pen.item.cells - slots.picture().cells);
        }),
    native(ours("shortestPath", "The cells of the shortest ways to the other through the background."), &[OTHER],
        |pen, slots| shortest_path(pen, slots.picture())),
    shorthand(ours("movedOnto", "The item centred on the other."), &[OTHER],
        "place(it, pin: line(middleCenter), at: middleCenter(other))",
        |pen, slots| pen.copy(pen.item, slots.picture().center() - pen.item.center())),
    shorthand(ours("movedBeside", "The item brought up to the other's box."), &[OTHER],
        "place(it, at: position + separation(other) - direction(separation(other)))",
        |pen, slots| {
            let separation = pen.item.separation(slots.picture());
            pen.copy(pen.item, separation - separation.signs());
        }),
    shorthand(ours("aligned", "The item moved along an axis to the other's first row or column."), &[OTHER, AXIS],
        "place(it, at: {horizontal: (top, left(other)), vertical: (top(other), left)}[axis])",
        |pen, slots| along(slots, slots.picture().corner - pen.item.corner).into_iter().for_each(|by| pen.copy(pen.item, by))),
    native(ours("plugged", "The item moved into the hole or notch of the other that it fills best."), &[OTHER],
        |pen, slots| plug(pen, slots.picture())),
    shorthand(ours("mirroredIn", "The item's image with the other as a mirror."), &[OTHER],
        "let Across = {yes: north, no: east}[width(other) > height(other)]
         let Way = {yes: Across, no: toward(other)}[separation(other) = (0, 0)]
         place(it, pin: other, turn: reversal(Way))",
        |pen, slots| {
            let (other, separation) = (slots.picture(), pen.item.separation(slots.picture()));
            let across = if other.size.j > other.size.i { vector(1, 0) } else { vector(0, 1) };
            let turn = Symmetry::reversing(if separation == Vector::ZERO { across } else { separation });
            pen.place(pen.item, Placing::about(other, turn));
        }),
    shorthand(ours("turnedAround", "The item's images about the other's centre."),
        &[OTHER, TURN.among(&[MIRRORS, QUARTERS])],
        "place(it, pin: other, turn: turn)",
        |pen, slots| pen.place(pen.item, Placing::about(slots.picture(), slots.turn(1)))),
];

/// The part of `offset` along the axis in the second slot.
fn along(slots: &Filling, offset: Vector) -> Option<Vector> {
    match slots.ways(1)? {
        Directions::HORIZONTAL => Some(vector(0, offset.j)),
        Directions::VERTICAL => Some(vector(offset.i, 0)),
        _ => None,
    }
}

fn link(pen: &mut Pen, slots: &Filling) {
    let (item, other) = (pen.item, slots.picture());
    let separation = item.separation(other);
    if separation.area() == 0 {
        // Along the gap these two corners change places, so the span between them takes in one line of each item.
        let between = Pen::spanned(item.corner.max_each(other.corner), item.far_corner().min_each(other.far_corner()));
        pen.fill(between - item.cells - other.cells);
    } else if slots.is_yes(1) && separation.i.abs() == separation.j.abs() {
        let step = separation.signs();
        (1..separation.span()).for_each(|steps| pen.dot(item.anchor(step) + step * steps, item.color));
    }
}

/// The best place has most sides in touch with the other, and leaves least of the other's box open beside it.
fn plug(pen: &mut Pen, other: &Item) {
    let (item, shape) = (pen.item, pen.item.cells.shifted(-pen.item.corner));
    let gaps = other.frame() - other.cells;
    if gaps.is_empty() || item.area > 2 * other.area {
        return;
    }
    let reaching = shape.cells().fold(Mask::EMPTY, |places, at| places | gaps.shifted(-at));
    let places = (pen.scene.empty() | item.cells).places_for(&shape) & reaching;
    pen.scene.charge((100 * item.area + 150 * places.count()) as u64);
    // Away from the edge, which would cut the rim off.
    let inset = shape.shifted(Vector::ONE);
    let rim = inset.dilated(Four) - inset;
    let snugness = |place: &Vector| {
        let around = rim.shifted(*place - Vector::ONE);
        let inside = (shape.shifted(*place) & gaps).count();
        vectorised!(inside + (around & other.cells).count() - 4 * (around & gaps).count())
    };
    if let Some(place) = places.cells().max_by_key(snugness).filter(|place| snugness(place) > 0) {
        pen.copy(item, place - item.corner);
    }
}

fn shortest_path(pen: &mut Pen, other: &Item) {
    let mut open = pen.scene.empty();
    let mut waves = vec![pen.item.cells];
    loop {
        pen.scene.charge(120);
        let reached = waves[waves.len() - 1].dilated(Four);
        if reached.intersects(&other.cells) {
            break;
        }
        if !reached.intersects(&open) {
            return;
        }
        waves.push(reached & open);
        open -= reached;
    }
    let mut way_back = other.cells;
    for wave in waves[1..].iter().rev() {
        way_back = way_back.dilated(Four) & *wave;
        pen.fill(way_back);
    }
}
