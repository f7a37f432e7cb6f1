//! Shorthands that draw the item somewhere else, or turned.

use super::pen::{Pen, Placing};
use super::slot::{Filling, Holds, Slot, TURN, WAY, count, distance, option};
use super::{Action, native, shorthand};
use crate::grid::{CLEAR, Grid, MAX_SIDE, Mask, Symmetry, Vector};
use crate::primitives::ours;
use crate::scene::{MASK_TICKS, gravity, regularity};

#[rustfmt::skip]
pub(super) static SHORTHANDS: &[Action] = &[
    shorthand(ours("nudged", "The item some steps away."), &[WAY, distance("by")],
        "place(it, at: position + steps(way, by))",
        |pen, slots| pen.copy(pen.item, slots.step(0) * slots.number(1).unwrap_or(0))),
    shorthand(ours("slid", "The item where it meets an obstacle or the edge."), &[WAY],
        "place(it, at: position + steps(way, freeSteps(way)))",
        |pen, slots| {
            let obstacles = pen.scene.obstacles() - pen.item.cells;
            let free = gravity::free_steps(&pen.item.cells, slots.step(0), &obstacles, pen.scene.grid.size());
            pen.scene.charge((1 + free as u64) * MASK_TICKS);
            pen.copy(pen.item, slots.step(0) * free);
        }),
    shorthand(ours("pushedToEdge", "The item at the edge of the grid, whatever is in the way."), &[WAY],
        "place(it, at: position + steps(way, margin(way)))",
        |pen, slots| pen.copy(pen.item, slots.step(0) * pen.item.margin(slots.step(0), pen.scene))),
    native(ours("fallen", "The item after all items, or all of its colour, have fallen and piled up."),
        &[WAY, option("byColor")],
        |pen, slots| {
            let falling = if slots.is_yes(1) { 1 << pen.item.color } else { !0 };
            pen.copy(pen.item, slots.step(0) * pen.split.fall(pen.index, slots.step(0), falling));
        }),
    native(ours("dropped", "The item let fall from the far edge, until it meets a picture or the edge."),
        &[WAY, Slot::new("onto", Holds::Region)],
        |pen, slots| {
            let (step, scene) = (slots.step(0), pen.scene);
            let back = if step == Vector::ZERO { 0 } else { pen.item.margin(-step, scene) };
            let obstacles = slots.region(1).unwrap_or(Mask::EMPTY) | (Mask::full(scene.grid.size()) - scene.whole);
            let free = gravity::free_steps(&pen.item.cells.shifted(-step * back), step, &obstacles, scene.grid.size());
            scene.charge((2 + free as u64) * MASK_TICKS);
            pen.copy(pen.item, step * (free - back));
        }),
    shorthand(ours("repeated", "Copies of the item, side by side or with a gap, to the edge or just one."),
        &[WAY, distance("apart").or("0"), count("copies").or("30").among(&[&[1]])],
        "repeat(it, steps(way, 1) * (size + cast(apart)), count: copies)",
        |pen, slots| {
            let step = slots.step(0).times_each(pen.item.size + Vector::ONE * slots.number(1).unwrap_or(0));
            repeat(pen, step, slots.number(2).unwrap_or(MAX_SIDE));
        }),
    shorthand(ours("continued", "The item carried on both ways at the period that it repeats with."), &[],
        "repeat(it, [period, (0, 0) - period])",
        |pen, _| pen.item.period().into_iter().flat_map(|step| [step, -step]).for_each(|step| repeat(pen, step, MAX_SIDE))),
    shorthand(ours("unfolded", "The item's mirror image beside it."), &[WAY],
        "place(it, turn: reversal(way), at: position + steps(way, 1) * size)",
        |pen, slots| {
            let at = Some(pen.item.corner + slots.step(0).times_each(pen.item.size));
            pen.place(pen.item, Placing { at, ..Placing::about(pen.item, Symmetry::reversing(slots.step(0))) });
        }),
    shorthand(ours("turned", "The item turned or flipped about its centre."), &[TURN],
        "place(it, turn: turn)",
        |pen, slots| pen.place(pen.item, Placing::about(pen.item, slots.turn(0)))),
    shorthand(ours("turnedInGrid", "The item turned or flipped about the centre of the grid."), &[TURN],
        "place(it, pin: input, turn: turn)",
        |pen, slots| {
            let pin = (pen.scene.corner, pen.scene.size);
            pen.place(pen.item, Placing { pin, ..Placing::about(pen.item, slots.turn(0)) });
        }),
    shorthand(ours("balanced", "The item made symmetric about the centre where it matches itself best."), &[TURN],
        "completeSym(framed(place(it), input), turn)",
        balanced),
];

fn repeat(pen: &mut Pen, step: Vector, copies: i32) {
    pen.offsets(pen.item, Vector::ZERO, step, 0).take(copies as usize).for_each(|offset| pen.copy(pen.item, offset));
}

fn balanced(pen: &mut Pen, slots: &Filling) {
    let mut sprite = Grid::filled(pen.scene.grid.size(), CLEAR);
    pen.item.layers().for_each(|(color, cells)| sprite.paint(&cells, color));
    pen.scene.charge(5000 + 4 * (pen.item.area as u64).min(110).pow(2));
    if let Some((motion, _)) = regularity::best_overlap(&sprite, slots.turn(0)) {
        let whole = regularity::closed(&sprite, &[motion]);
        whole.shape().cells().for_each(|at| pen.dot(at, whole[at]));
    }
}
