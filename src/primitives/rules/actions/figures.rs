//! Actions that draw on, in or around the item.

use super::Draw::{Directed, Patterned, Plain, Pointed, Sized};
use super::{Action, action};
use crate::grid::Connectivity::{Eight, Four};
use crate::grid::{Mask, Vector, vector};
use crate::primitives::ours;
use crate::primitives::rules::facing;
use crate::primitives::rules::features::accent;
use crate::primitives::rules::scene::Item;

#[rustfmt::skip]
pub(super) static ACTIONS: &[Action] = &[
    action(ours("itself", "The item's cells."), Plain(|pen| pen.fill(pen.item.cells))),
    action(ours("mainCells", "The cells that have the item's most frequent colour."),
        Plain(|pen| pen.fill(pen.item.cells & pen.canvas.layer(pen.item.color)))),
    action(ours("accentCells", "The cells that lack the item's most frequent colour."),
        Plain(|pen| pen.fill(pen.item.cells - pen.canvas.layer(pen.item.color)))),
    action(ours("swapHues", "The item with its most frequent and its rarest colour exchanged."), Plain(|pen| {
        let Some(rarest) = accent(pen.scene, pen.item) else { return };
        pen.paint(pen.item.cells & pen.canvas.layer(pen.item.color), rarest);
        pen.fill(pen.item.cells & pen.canvas.layer(rarest));
    })),
    action(ours("box", "The bounding box."), Plain(|pen| pen.fill(pen.item.frame()))),
    action(ours("boxRim", "The outermost cells of the box."),
        Plain(|pen| pen.fill(pen.item.frame() - pen.item.grown_frame(-1)))),
    action(ours("boxInside", "The box without its outermost cells."), Plain(|pen| pen.fill(pen.item.grown_frame(-1)))),
    action(ours("holes", "What the item encloses."), Plain(|pen| {
        pen.canvas.charge(500);
        pen.fill(pen.item.cells.holes());
    })),
    action(ours("hollows", "What lies between the item's cells in a row or a column."), Plain(|pen| {
        let between = |way: Vector| swept(pen.item, way) & swept(pen.item, -way);
        pen.fill((between(vector(0, 1)) | between(vector(1, 0))) - pen.item.cells);
    })),
    action(ours("core", "The item without its outermost cells."), Plain(|pen| pen.fill(pen.item.cells.eroded()))),
    action(ours("skin", "The item's outermost cells."), Plain(|pen| pen.fill(pen.item.cells - pen.item.cells.eroded()))),
    action(ours("midpoint", "The centre of the box: one, two or four cells."), Plain(|pen| {
        let size = pen.item.size;
        pen.fill(Mask::rectangle(pen.item.center(), vector(2 - size.i % 2, 2 - size.j % 2)));
    })),
    action(ours("halo", "The cells that meet the item at a side or a corner."),
        Plain(|pen| pen.fill(pen.item.ring(Eight)))),
    action(ours("spill", "The background that can be reached from the item by side steps."), Plain(|pen| {
        pen.canvas.charge(1500);
        pen.fill(pen.canvas.empty().flooded_from(&pen.item.ring(Four), Four));
    })),
    action(ours("everywhere", "The whole grid."), Plain(|pen| pen.fill(pen.canvas.whole))),
    action(ours("paddedBox", "The box grown by some cells on each side, without the item."),
        Sized(|pen, margin| pen.fill(pen.item.grown_frame(margin) - pen.item.cells))),
    action(ours("orbit", "A frame at some distance around the box."),
        Sized(|pen, margin| pen.fill(pen.item.grown_frame(margin) - pen.item.grown_frame(margin - 1)))),
    action(ours("inlay", "A frame at some distance inside the box."),
        Sized(|pen, depth| pen.fill(pen.item.grown_frame(-depth) - pen.item.grown_frame(-depth - 1)))),
    action(ours("ripples", "Frames around the box at every multiple of a distance."), Sized(|pen, period| {
        let size = pen.canvas.grid.size();
        for margin in (period..size.i.max(size.j)).step_by(period.max(1) as usize) {
            pen.fill(pen.item.grown_frame(margin) - pen.item.grown_frame(margin - 1));
        }
    })),
    action(ours("flank", "The cells one step from the item in a direction."),
        Directed(|pen, way| pen.fill(pen.item.cells.shifted(way) - pen.item.cells))),
    action(ours("face", "The item's cells that are foremost in a direction."),
        Directed(|pen, way| pen.fill(pen.item.cells - pen.item.cells.shifted(-way)))),
    action(ours("port", "A corner of the box, or the middle of a side."),
        Directed(|pen, way| pen.dot(pen.item.port(way), pen.item.color))),
    action(ours("outerPort", "The cell just outside a corner of the box, or the middle of a side."),
        Directed(|pen, way| pen.dot(pen.item.port(way) + way, pen.item.color))),
    action(ours("stamp", "A constant pattern centred on the item: a mask, or a sprite of several colours."),
        Patterned(|pen, pattern| {
            let center = pen.item.center();
            pen.print(pattern, |offset| center + offset);
        })),
    action(ours("turnedStamp", "A constant pattern on a corner or side of the box, turned to face that way."),
        Pointed(|pen, pattern, way| {
            let port = pen.item.port(way);
            pen.print(pattern, |offset| port + facing(offset, way));
        })),
];

/// The item dragged across its own box.
fn swept(item: &Item, way: Vector) -> Mask {
    [1, 2, 4, 8, 16].iter().fold(item.cells, |cells, &steps| cells | cells.shifted(way * steps)) & item.frame()
}
