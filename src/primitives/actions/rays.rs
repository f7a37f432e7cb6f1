//! Shorthands that send lines out from the item. A ray starts at one point; a beam starts at every foremost cell.

use super::pen::Pen;
use super::slot::{Slot, WAY, count};
use super::{Action, shorthand};
use crate::grid::{Color, MAX_SIDE, Vector};
use crate::primitives::ours;
use crate::work::Ticks;

const LENGTH: Slot = count("length").or("30");

#[rustfmt::skip]
pub(super) static SHORTHANDS: &[Action] = &[
    shorthand(ours("ray", "A line of some length or to the edge, whole or dotted."),
        &[WAY, LENGTH, count("stride").or("1").among(&[&[2]])],
        "repeat(line(tip(way)), steps(way, stride), count: length)",
        |pen, slots| {
            let cells = pen.scene.walk(pen.item.tip(slots.step(0)), slots.step(0) * slots.number(2).unwrap_or(1));
            cells.take(slots.number(1).unwrap_or(MAX_SIDE) as usize).for_each(|at| pen.dot(at, pen.item.color));
        }),
    shorthand(ours("stoppedRay", "A line up to the first obstacle."), &[WAY],
        "repeat(line(tip(way)), steps(way, 1), until: figure)",
        |pen, slots| {
            let (scene, step) = (pen.scene, slots.step(0));
            let cells = scene.walk(pen.item.tip(step), step).take_while(|&at| scene.is_empty_at(at));
            cells.for_each(|at| pen.dot(at, pen.item.color));
        }),
    shorthand(ours("beam", "The item drawn out, for some length or to the edge."), &[WAY, LENGTH],
        "spread(it, ways: way, steps: length)",
        |pen, slots| {
            let (step, own) = (slots.step(0), pen.item.colored());
            for (start, color) in front(pen, step) {
                let cells = pen.scene.walk(start, step).take_while(|&at| !own.contains(at));
                cells.take(slots.number(1).unwrap_or(MAX_SIDE) as usize).for_each(|at| pen.dot(at, color));
            }
        }),
    shorthand(ours("stoppedBeam", "The item drawn out, each line up to its first obstacle."), &[WAY],
        "spread(it, ways: way, through: not(figure))",
        |pen, slots| beam(pen, slots.step(0), |_, _| true)),
    shorthand(ours("bridge", "The lines of a beam that meet an obstacle."), &[WAY],
        "spread(it, ways: way, through: not(figure), to: figure)",
        |pen, slots| beam(pen, slots.step(0), |_, met| met.is_some())),
    shorthand(ours("matchedBridge", "The lines of a beam that meet their own colour."), &[WAY],
        "except(stoppedBeam(way), unlike(stoppedBeam(way), rays(figure, veer(way, halfTurn))))",
        |pen, slots| beam(pen, slots.step(0), |color, met| met == Some(color))),
    shorthand(ours("escape", "The lines of a beam that meet no obstacle."), &[WAY],
        "except(stoppedBeam(way), bridge(way))",
        |pen, slots| beam(pen, slots.step(0), |_, met| met.is_none())),
    shorthand(ours("impact", "The cells that a beam hits."), &[WAY],
        "through(except(figure, it), repeat(over(place(it), stoppedBeam(way)), steps(way, 1), count: 1))",
        |pen, slots| {
            for (start, color) in front(pen, slots.step(0)) {
                let end = end_of(pen, start, slots.step(0));
                if pen.scene.foreground.contains(end) && !pen.item.cells.contains(end) {
                    pen.dot(end, color);
                }
            }
        }),
    shorthand(ours("shadow", "The item's outline cast on an edge of the grid."), &[WAY],
        "except(beam(way), shift(input, steps(way, -1)))",
        |pen, slots| {
            let (step, own) = (slots.step(0), pen.item.colored());
            for (start, color) in front(pen, step) {
                let mut cells = pen.scene.walk(start, step).inspect(|_| pen.scene.charge(8));
                if let Some(last) = cells.clone().last().filter(|_| !cells.any(|at| own.contains(at))) {
                    pen.dot(last, color);
                }
            }
        }),
];

/// The item's coloured cells that have none right ahead, with their colours.
fn front<'a>(pen: &Pen<'a>, step: Vector) -> impl Iterator<Item = (Vector, Color)> + use<'a> {
    let (item, cells) = (pen.item, pen.item.colored());
    (cells - cells.shifted(-step)).cells().map(move |at| (at, item.scene.grid[at]))
}

/// The first cell after `start` that is no background, is the item's own, or lies off the grid.
#[inline]
fn end_of(pen: &Pen, start: Vector, step: Vector) -> Vector {
    let is_plain = pen.item.color == pen.scene.background;
    let is_open = |at: &Vector| pen.scene.is_empty_at(*at) && !(is_plain && pen.item.cells.contains(*at));
    let free = pen.scene.walk(start, step).take_while(is_open).count();
    pen.scene.charge(20 + 8 * free as Ticks);
    start + step * (1 + free as i32)
}

/// Draws the lines for which `wanted` accepts their colour and the colour that they meet.
fn beam(pen: &mut Pen, step: Vector, wanted: impl Fn(Color, Option<Color>) -> bool) {
    for (start, color) in front(pen, step) {
        let end = end_of(pen, start, step);
        if wanted(color, pen.scene.get(end).filter(|&met| met != pen.scene.background)) {
            (1..(end - start).span()).for_each(|steps| pen.dot(start + step * steps, color));
        }
    }
}
