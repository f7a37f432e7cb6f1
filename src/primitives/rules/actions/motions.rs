//! Actions that draw the item somewhere else, or turned.

use super::Draw::{Directed, Plain, Sized, Stepped, Turned};
use super::{Action, Pen, action};
use crate::grid::{MAX_SIDE, Mask, Symmetry, Vector, vector};
use crate::primitives::ours;
use crate::primitives::rules::scene::halved;

#[rustfmt::skip]
pub(super) static ACTIONS: &[Action] = &[
    action(ours("nudged", "The item some steps away."), Stepped(|pen, way, steps| pen.copy(pen.item, way * steps))),
    action(ours("hopped", "The item its own length away."),
        Directed(|pen, way| pen.copy(pen.item, stride(pen, way, 0)))),
    action(ours("slid", "The item where it meets an obstacle or the edge."),
        Directed(|pen, way| pen.copy(pen.item, pen.scene.slide(pen.item, Vector::ZERO, way, &pen.obstacles())))),
    action(ours("pushedToEdge", "The item at the edge of the grid, whatever is in the way."),
        Directed(|pen, way| pen.copy(pen.item, pen.scene.slide(pen.item, Vector::ZERO, way, &Mask::EMPTY)))),
    action(ours("fallen", "The item after all items have fallen and piled up."),
        Directed(|pen, way| pen.copy(pen.item, pen.scene.fall(pen.item, way, pen.canvas.palette)))),
    action(ours("fallenWithHue", "The item after all items of its colour have fallen and piled up."),
        Directed(|pen, way| pen.copy(pen.item, pen.scene.fall(pen.item, way, 1 << pen.item.color)))),
    action(ours("repeated", "Copies of the item to the edge of the grid, touching."),
        Directed(|pen, way| repeat(pen, stride(pen, way, 0)))),
    action(ours("spaced", "Copies of the item to the edge of the grid, with a gap between them."),
        Stepped(|pen, way, gap| repeat(pen, stride(pen, way, gap)))),
    action(ours("continued", "The item carried on both ways at the period that it repeats with."), Plain(continued)),
    action(ours("unfolded", "The item's mirror image beside it."), Directed(|pen, way| {
        let axis = pen.item.port(way) * 2 + way;
        pen.project(pen.item, |at| reflected(at, axis, way));
    })),
    action(ours("turned", "The item turned or flipped about its centre."),
        Turned(|pen, symmetry| turn_about(pen, symmetry, pen.item.double_center()))),
    action(ours("turnedInGrid", "The item turned or flipped about the centre of the grid."),
        Turned(|pen, symmetry| turn_about(pen, symmetry, pen.canvas.grid.size() - Vector::ONE))),
    action(ours("balanced", "The item's image about the centre where it matches itself best."), Turned(balanced)),
    action(ours("magnified", "The item enlarged about its centre."), Sized(|pen, factor| {
        let corner = pen.item.corner - halved(pen.item.size * (factor - 1));
        pen.magnify(pen.item, factor, corner);
    })),
];

fn stride(pen: &Pen, way: Vector, gap: i32) -> Vector {
    vector(way.i * (pen.item.size.i + gap), way.j * (pen.item.size.j + gap))
}

fn repeat(pen: &mut Pen, step: Vector) {
    let (item, size) = (pen.item, pen.canvas.grid.size());
    let is_visible = |offset: &Vector| (size + item.size - Vector::ONE).contains(item.far_corner() + *offset);
    (1..MAX_SIDE).map(|times| step * times).take_while(is_visible).for_each(|offset| pen.copy(item, offset));
}

/// `at` mirrored along the axes that `way` moves on, about half of `double_center`.
pub(super) fn reflected(at: Vector, double_center: Vector, way: Vector) -> Vector {
    let image = double_center - at;
    vector(if way.i != 0 { image.i } else { at.i }, if way.j != 0 { image.j } else { at.j })
}

fn turned_about(at: Vector, symmetry: Symmetry, double_center: Vector) -> Vector {
    halved(symmetry.moved(at * 2 - double_center, Vector::ONE) + double_center)
}

pub(super) fn turn_about(pen: &mut Pen, symmetry: Symmetry, double_center: Vector) {
    pen.project(pen.item, |at| turned_about(at, symmetry, double_center));
}

/// How far, in half cells, the centre of a damaged symmetric item is looked for from the centre of its box.
const CENTER_SLACK: i32 = 4;

fn balanced(pen: &mut Pen, symmetry: Symmetry) {
    let (item, grid) = (pen.item, &pen.canvas.grid);
    if item.is_solid() && item.palette.count_ones() == 1 {
        return;
    }
    let shifts = (Vector::ONE * (2 * CENTER_SLACK + 1)).positions().map(|at| at - Vector::ONE * CENTER_SLACK);
    let idle = |shift: &Vector| match symmetry {
        Symmetry::FlipHeight => shift.j != 0,
        Symmetry::FlipWidth => shift.i != 0,
        _ => symmetry.swaps_axes() && (*shift + item.double_center()).norm() % 2 != 0,
    };
    let matches = |shift: &Vector| {
        pen.canvas.charge(8 * item.area as u64);
        let agrees = |&at: &Vector| {
            let image = turned_about(at, symmetry, item.double_center() + *shift);
            item.cells.contains(image) && grid[image] == grid[at]
        };
        (item.cells.cells().filter(agrees).count(), -shift.norm())
    };
    if let Some(shift) = shifts.filter(|shift| !idle(shift)).max_by_key(matches) {
        turn_about(pen, symmetry, item.double_center() + shift);
    }
}

/// The period is the shift under which the item agrees with itself, within its box, on most cells.
fn continued(pen: &mut Pen) {
    let (item, grid) = (pen.item, &pen.canvas.grid);
    let shifts = vector(item.size.i, 2 * item.size.j - 1).positions().map(|at| at - vector(0, item.size.j - 1));
    let frame = item.frame();
    let agreement = |shift: Vector| {
        pen.canvas.charge(100);
        let moved = item.cells.shifted(shift) & frame;
        let agrees = moved == item.cells & frame.shifted(shift) && moved.cells().all(|at| grid[at] == grid[at - shift]);
        (agrees && !moved.is_empty()).then(|| (moved.count(), shift))
    };
    if let Some((_, period)) = shifts.filter(|&shift| shift > Vector::ZERO).filter_map(agreement).max() {
        repeat(pen, period);
        repeat(pen, -period);
    }
}
