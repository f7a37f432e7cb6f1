//! Actions that send lines out from the item. A ray starts at one point; a beam starts at every foremost cell.

use super::Draw::{Directed, Stepped};
use super::{Action, Pen, action};
use crate::grid::{Color, MAX_SIDE, Vector, vector};
use crate::primitives::ours;

/// A ray that turns may run in circles.
const LONGEST_RAY: i32 = 6 * MAX_SIDE;

#[rustfmt::skip]
pub(super) static ACTIONS: &[Action] = &[
    action(ours("ray", "A line to the edge of the grid."), Directed(|pen, way| ray(pen, way, MAX_SIDE, 1))),
    action(ours("shortRay", "A line of some length."), Stepped(|pen, way, length| ray(pen, way, length, 1))),
    action(ours("dottedRay", "Every second cell of a line to the edge."),
        Directed(|pen, way| ray(pen, way, MAX_SIDE, 2))),
    action(ours("stoppedRay", "A line up to the first obstacle."),
        Directed(|pen, way| steer(pen, way, |_, _, _| None))),
    action(ours("rightRay", "A line that turns right at obstacles."),
        Directed(|pen, way| steer(pen, way, |_, _, way| Some(vector(way.j, -way.i))))),
    action(ours("leftRay", "A line that turns left at obstacles."),
        Directed(|pen, way| steer(pen, way, |_, _, way| Some(vector(-way.j, way.i))))),
    action(ours("bouncingRay", "A diagonal line that bounces off obstacles."), Directed(|pen, way| {
        steer(pen, way, |pen, at, way| bounce(way, |step| pen.canvas.foreground.contains(at + step)));
    })),
    action(ours("billiardRay", "A diagonal line that bounces off the two longer edges of the grid."),
        Directed(billiard)),
    action(ours("beam", "The item drawn out to the edge of the grid."), Directed(|pen, way| {
        for (start, color) in front(pen, way) {
            pen.canvas.walk(start, way).filter(|&at| !pen.item.cells.contains(at)).for_each(|at| pen.dot(at, color));
        }
    })),
    action(ours("shortBeam", "The item drawn out for some length."), Stepped(|pen, way, length| {
        for (start, color) in front(pen, way) {
            pen.canvas.walk(start, way).take(length.max(0) as usize).for_each(|at| pen.dot(at, color));
        }
    })),
    action(ours("stoppedBeam", "The item drawn out, each line up to its first obstacle."),
        Directed(|pen, way| beam(pen, way, |_, _| true))),
    action(ours("bridge", "The lines of a beam that meet an obstacle."),
        Directed(|pen, way| beam(pen, way, |_, hit| hit.is_some()))),
    action(ours("matchedBridge", "The lines of a beam that meet their own colour."),
        Directed(|pen, way| beam(pen, way, |color, hit| hit == Some(color)))),
    action(ours("escape", "The lines of a beam that reach the edge of the grid."),
        Directed(|pen, way| beam(pen, way, |_, hit| hit.is_none()))),
    action(ours("impact", "The cells that a beam hits."), Directed(|pen, way| {
        for (start, color) in front(pen, way) {
            let hit = pen.canvas.walk(start, way).find(|&at| !pen.canvas.is_empty_at(at));
            hit.into_iter().filter(|&at| !pen.item.cells.contains(at)).for_each(|at| pen.dot(at, color));
        }
    })),
    action(ours("shadow", "The item's outline cast on an edge of the grid."), Directed(|pen, way| {
        for (start, color) in front(pen, way) {
            pen.canvas.walk(start, way).last().into_iter().for_each(|at| pen.dot(at, color));
        }
    })),
];

/// The cells of the item that have none of it right ahead, with their colours.
fn front<'a>(pen: &Pen<'a>, way: Vector) -> impl Iterator<Item = (Vector, Color)> + use<'a> {
    let canvas = pen.canvas;
    let cells = pen.item.cells & if pen.item.color == canvas.background { canvas.whole } else { canvas.foreground };
    (cells - cells.shifted(-way)).cells().map(move |at| (at, canvas.grid[at]))
}

/// Where a ray starts: at a corner of the box, or in the middle of the item's foremost cells.
fn tip(pen: &Pen, way: Vector) -> Vector {
    let item = pen.item;
    if way.area() != 0 || item.is_solid() {
        return item.port(way);
    }
    let foremost = item.cells - item.frame().shifted(-way);
    foremost.bounds().map_or(item.port(way), |(corner, size)| corner + vector((size.i - 1) / 2, (size.j - 1) / 2))
}

fn ray(pen: &mut Pen, way: Vector, length: i32, period: i32) {
    for at in pen.canvas.walk(tip(pen, way), way * period).take(length.max(0) as usize) {
        pen.dot(at, pen.item.color);
    }
}

/// Draws the lines for which `wanted` accepts their colour and the colour that stops them.
fn beam(pen: &mut Pen, way: Vector, wanted: fn(Color, Option<Color>) -> bool) {
    for (start, color) in front(pen, way) {
        let length = pen.canvas.walk(start, way).take_while(|&at| pen.canvas.is_empty_at(at)).count() as i32;
        if wanted(color, pen.canvas.grid.get(start + way * (length + 1))) {
            (1..=length).for_each(|steps| pen.dot(start + way * steps, color));
        }
    }
}

/// Draws a ray that asks `turn` for a new direction, given its place and direction, before each obstacle.
fn steer(pen: &mut Pen, mut way: Vector, turn: fn(&Pen, Vector, Vector) -> Option<Vector>) {
    let mut at = tip(pen, way);
    for _ in 0..LONGEST_RAY {
        if pen.canvas.foreground.contains(at + way) {
            let Some(turned) = turn(pen, at, way) else { return };
            way = turned;
        }
        if !pen.canvas.is_empty_at(at + way) {
            return;
        }
        at = at + way;
        pen.dot(at, pen.item.color);
    }
}

/// The direction after a diagonal meets a wall, given which steps are blocked.
fn bounce(way: Vector, is_blocked: impl Fn(Vector) -> bool) -> Option<Vector> {
    match (is_blocked(vector(way.i, 0)), is_blocked(vector(0, way.j))) {
        (true, false) if way.j != 0 => Some(vector(-way.i, way.j)),
        (false, true) if way.i != 0 => Some(vector(way.i, -way.j)),
        _ => None,
    }
}

fn billiard(pen: &mut Pen, mut way: Vector) {
    let (size, mut at) = (pen.canvas.grid.size(), tip(pen, way));
    for _ in 0..MAX_SIDE {
        let is_beyond = |to: Vector| !size.contains(if size.i >= size.j { vector(0, to.j) } else { vector(to.i, 0) });
        if is_beyond(at + way) {
            let Some(turned) = bounce(way, |step| is_beyond(at + step)) else { return };
            way = turned;
        }
        at = at + way;
        pen.dot(at, pen.item.color);
    }
}
