//! Shorthands that draw on, in or around the item.

use super::pen::Pen;
use super::slot::{Filling, Holds, Slot, WAY, count, distance};
use super::{Action, shorthand};
use crate::grid::Connectivity::{Eight, Four};
use crate::grid::{Directions, Symmetry, Vector};
use crate::primitives::ours;
use crate::value::Type;

#[rustfmt::skip]
pub(super) static SHORTHANDS: &[Action] = &[
    shorthand(ours("itself", "The item's cells, in its most frequent colour."), &[],
        "place(tinted(it, color))",
        |pen, _| pen.fill(pen.item.cells)),
    shorthand(ours("swapped", "The item with its most frequent and its rarest colour exchanged."), &[],
        "place(it, colors: alongWith(becomes(color, accent), becomes(accent, color)))",
        |pen, _| {
            let Some(accent) = pen.item.accent() else { return };
            pen.paint(pen.item.cells & pen.item.scene.layer(pen.item.color), accent);
            pen.fill(pen.item.cells & pen.item.scene.layer(accent));
            pen.copy(pen.item, Vector::ZERO);
        }),
    shorthand(ours("boxInside", "The box without its outermost cells."), &[],
        "box(top: top + 1, left: left + 1, bottom: bottom - 1, right: right - 1)",
        |pen, _| pen.fill(pen.item.grown_frame(-1))),
    shorthand(ours("frame", "The rim of the box, or a frame some way outside or inside it."),
        &[distance("outside").or("0"), distance("inside").or("0")],
        "let N = outside - inside
         box(top: top - N, left: left - N, bottom: bottom + N, right: right + N, thickness: 1)",
        |pen, slots| {
            let margin = slots.number(0).unwrap_or(0) - slots.number(1).unwrap_or(0);
            pen.fill(pen.item.grown_frame(margin) - pen.item.grown_frame(margin - 1));
        }),
    shorthand(ours("paddedBox", "The box grown by some cells on each side, without the item."), &[distance("by")],
        "except(box(top: top - by, left: left - by, bottom: bottom + by, right: right + by), it)",
        |pen, slots| pen.fill(pen.item.grown_frame(slots.number(0).unwrap_or(0)) - pen.item.cells)),
    shorthand(ours("ripples", "Frames around the box at every multiple of a distance."), &[count("apart")],
        "spread(box, every: apart)",
        |pen, slots| {
            let apart = slots.number(0).unwrap_or(1);
            for margin in (apart..pen.scene.grid.size().span()).step_by(apart as usize) {
                pen.fill(pen.item.grown_frame(margin) - pen.item.grown_frame(margin - 1));
            }
        }),
    shorthand(ours("holes", "What the item encloses."), &[],
        "place(tinted(interior, color))",
        |pen, _| {
            pen.scene.charge(500);
            pen.fill(pen.item.cells.holes());
        }),
    shorthand(ours("hollows", "What lies between the item's cells in a row or a column."), &[],
        "let Across = through(spread(itself, ways: east), spread(itself, ways: west))
         over(Across, through(spread(itself, ways: north), spread(itself, ways: south)))",
        |pen, _| pen.fill(pen.item.cells.hollows())),
    shorthand(ours("halo", "The cells that meet the item at a side or a corner."), &[],
        "spread(itself, steps: 1)",
        |pen, _| pen.fill(pen.item.ring(Eight))),
    shorthand(ours("spill", "The background that can be reached from the item by side steps."), &[],
        "spread(itself, ways: sides, through: not(figure))",
        |pen, _| {
            pen.scene.charge(1500);
            pen.fill((pen.scene.empty() - pen.item.cells).flooded_from(&pen.item.ring(Four), Four));
        }),
    shorthand(ours("flank", "The cells one step from the item in a direction."), &[WAY],
        "spread(itself, ways: way, steps: 1)",
        |pen, slots| pen.fill(pen.item.cells.shifted(slots.step(0)) - pen.item.cells)),
    shorthand(ours("face", "The item's cells that are foremost in a direction."), &[WAY],
        "except(itself, place(itself, at: position - steps(way, 1)))",
        |pen, slots| pen.fill(pen.item.cells - pen.item.cells.shifted(-slots.step(0)))),
    shorthand(ours("port", "A corner of the box or the middle of a side, or the cell just past it."),
        &[WAY, distance("past").or("0").among(&[&[1]])],
        "line(anchor(way) + steps(way, past))",
        |pen, slots| pen.dot(pen.item.anchor(slots.step(0)) + slots.step(0) * slots.number(1).unwrap_or(0), pen.item.color)),
    shorthand(ours("stamp", "A pattern centred on the item, or on a corner or side of its box and turned to face that way."),
        &[Slot::new("pattern", Holds::Pattern), WAY.or("nowhere")],
        "let Turn = {yes: identity, no: turnBetween(north, way)}[way = nowhere]
         place(pattern, pin: shift(<0>, position(pattern) + size(pattern) / (2, 2)), turn: Turn, at: anchor(way))",
        stamp),
];

fn stamp(pen: &mut Pen, slots: &Filling) {
    let Some(picture) = slots.value(Type::PICTURE, 0) else { return };
    let Some(pattern) = picture.grid() else { return };
    let turn = slots.ways(1).and_then(|way| Directions::NORTH.turn_to(way)).unwrap_or(Symmetry::Identity);
    let (middle, cells, background) = (pen.item.anchor(slots.step(1)), pattern.shape(), pen.scene.background);
    // As in any picture that is placed, the background is seen through unless there is nothing else.
    let is_plain = cells.cells().all(|at| pattern[at] == background);
    for at in cells.cells().filter(|&at| is_plain || pattern[at] != background) {
        pen.dot(middle + turn.of_step(at - pattern.size().halved()), pattern[at]);
    }
}
