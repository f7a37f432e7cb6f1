//! Actions between an item and a related one.

use super::Draw::Paired;
use super::motions::{reflected, turn_about};
use super::{Action, Pen, action};
use crate::grid::Connectivity::Four;
use crate::grid::{Mask, Symmetry, Vector, vector, vectorised};
use crate::primitives::ours;
use crate::primitives::rules::scene::{Item, halved};

#[rustfmt::skip]
pub(super) static ACTIONS: &[Action] = &[
    action(ours("link", "What lies straight between the two, along rows or columns."),
        Paired(|pen, other| pen.fill(corridor(pen.item, other)))),
    action(ours("anyLink", "As `link`, or else along a diagonal."), Paired(|pen, other| {
        let gap = pen.item.gap_to(other);
        pen.fill(corridor(pen.item, other));
        for step in (1..gap.i.abs()).filter(|_| gap.i.abs() == gap.j.abs()) {
            pen.dot(pen.item.port(gap.signs()) + gap.signs() * step, pen.item.color);
        }
    })),
    action(ours("elbowAcross", "A path along the item's row, then along the other's column."),
        Paired(|pen, other| elbow(pen, other, vector(pen.item.center().i, other.center().j)))),
    action(ours("elbowDown", "A path along the item's column, then along the other's row."),
        Paired(|pen, other| elbow(pen, other, vector(other.center().i, pen.item.center().j)))),
    action(ours("shortestPath", "The cells of the shortest ways to the other through the background."),
        Paired(shortest_path)),
    action(ours("movedOnto", "The item centred on the other."),
        Paired(|pen, other| pen.copy(pen.item, centering(pen.item, other)))),
    action(ours("movedBeside", "The item brought up to the other's box."), Paired(|pen, other| {
        let gap = pen.item.gap_to(other);
        pen.copy(pen.item, gap - gap.signs());
    })),
    action(ours("movedToRow", "The item moved up or down to the other's top row."),
        Paired(|pen, other| pen.copy(pen.item, vector(other.corner.i - pen.item.corner.i, 0)))),
    action(ours("movedToColumn", "The item moved left or right to the other's first column."),
        Paired(|pen, other| pen.copy(pen.item, vector(0, other.corner.j - pen.item.corner.j)))),
    action(ours("plugged", "The item moved into the hole or notch of the other that it fills best."), Paired(plug)),
    action(ours("mirroredIn", "The item's image with the other as a mirror."), Paired(|pen, other| {
        let gap = pen.item.gap_to(other);
        let crosswise = vector((other.size.j > other.size.i).into(), (other.size.i > other.size.j).into());
        let way = if gap == Vector::ZERO { crosswise } else { gap };
        pen.project(pen.item, |at| reflected(at, other.double_center(), way));
    })),
    action(ours("mirroredAround", "The item's three mirror images about the other's centre."), Paired(|pen, other| {
        for symmetry in [Symmetry::FlipHeight, Symmetry::FlipWidth, Symmetry::HalfTurn] {
            turn_about(pen, symmetry, other.double_center());
        }
    })),
    action(ours("spunAround", "The item's three quarter turns about the other's centre."), Paired(|pen, other| {
        for symmetry in [Symmetry::TurnRight, Symmetry::TurnLeft, Symmetry::HalfTurn] {
            turn_about(pen, symmetry, other.double_center());
        }
    })),
];

/// The offset that centres `item` on `other`.
pub(super) fn centering(item: &Item, other: &Item) -> Vector {
    halved(other.double_center() - item.double_center())
}

/// The rectangle with opposite corners `from` and `to`.
fn span(from: Vector, to: Vector) -> Mask {
    let size = vector((from.i - to.i).abs(), (from.j - to.j).abs()) + Vector::ONE;
    Mask::rectangle(vector(from.i.min(to.i), from.j.min(to.j)), size)
}

fn corridor(item: &Item, other: &Item) -> Mask {
    if item.gap_to(other).area() != 0 {
        return Mask::EMPTY;
    }
    // Along the gap these two corners change places, so the span between them takes in one line of each item.
    let first = vector(item.corner.i.max(other.corner.i), item.corner.j.max(other.corner.j));
    let last = vector(item.far_corner().i.min(other.far_corner().i), item.far_corner().j.min(other.far_corner().j));
    span(first, last) - item.cells - other.cells
}

/// Draws from `at` to `to`, but not on the two items.
fn line(pen: &mut Pen, mut at: Vector, to: Vector, other: &Item) {
    while at != to {
        at = at + (to - at).signs();
        if !pen.item.cells.contains(at) && !other.cells.contains(at) {
            pen.dot(at, pen.item.color);
        }
    }
}

fn elbow(pen: &mut Pen, other: &Item, bend: Vector) {
    line(pen, pen.item.center(), bend, other);
    line(pen, bend, other.center(), other);
}

/// The best place has most sides in touch with the other, and leaves least of the other's box open beside it.
fn plug(pen: &mut Pen, other: &Item) {
    let (item, shape) = (pen.item, pen.item.cells.shifted(-pen.item.corner));
    let gaps = other.frame() - other.cells;
    if gaps.is_empty() || item.area > 2 * other.area {
        return;
    }
    let reaching = shape.cells().fold(Mask::EMPTY, |places, at| places | gaps.shifted(-at));
    let places = (pen.canvas.empty() | item.cells).places_for(&shape) & reaching;
    pen.canvas.charge((100 * item.area + 150 * places.count()) as u64);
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
    let mut open = pen.canvas.empty();
    let mut waves = vec![pen.item.cells];
    loop {
        pen.canvas.charge(120);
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
