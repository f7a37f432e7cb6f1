//! The constructors that choose a turn and a place for each of some pieces, by a constraint.

use super::pen::Pen;
use super::slot::{Filling, Holds, Slot, count, option};
use super::{Action, constructor};
use crate::grid::{Grid, Mask};
use crate::primitives::ours;
use crate::scene::joining::Assembly;
use crate::scene::packing::{self, Packing, Puzzle};
use crate::value::{Type, Value};
use crate::work::Ticks;

const PIECES: Slot = Slot::new("pieces", Holds::Pieces);
const TURNS: Slot = count("turns").or("unturned").among(&[&[4], &[8]]);

#[rustfmt::skip]
pub(super) static CONSTRUCTORS: &[Action] = &[
    constructor(
        ours("fit", "Pieces laid so that they cover joined parts of a region exactly, and as many cells as they can."),
        &[
            PIECES,
            Slot::new("into", Holds::Region),
            Slot::new("over", Holds::Region).or("no other cell"),
            Slot::new("by", Holds::Color).or("any of their cells"),
            TURNS,
            option("reusing"),
            count("solution").or("the first").among(&[&[2]]),
        ],
        fit,
    ),
    constructor(
        ours("attach", "Pieces joined to a picture and to each other, where their colours agree."),
        &[PIECES, Slot::new("to", Holds::Pattern), TURNS, option("abutting")],
        attach,
    ),
];

/// Each piece of the first slot, cut down to its cells, in all the looks that `turns` allow.
fn pieces(pen: &Pen, slots: &Filling, turns: Option<i32>) -> Vec<Vec<Grid>> {
    let looks = |piece: &Value| {
        let (corner, size) = piece.grid()?.shape().bounds()?;
        pen.scene.charge(turns.unwrap_or(1) as Ticks * (200 + 10 * size.area() as Ticks));
        Some(packing::orientations(&piece.grid()?.crop(corner, size)?, turns.unwrap_or(1)))
    };
    let list = slots.value(Holds::Pieces.ty(), 0);
    list.as_ref()
        .and_then(Value::items)
        .into_iter()
        .flatten()
        .take_while(|_| pen.scene.effort.lasts())
        .filter_map(looks)
        .collect()
}

/// Where there are fewer solutions than asked for, it is the last.
fn fit(pen: &mut Pen, slots: &Filling) {
    let [region, over] = [1, 2].map(|slot| slots.region(slot).unwrap_or(Mask::EMPTY) & pen.scene.whole);
    if !region.is_empty() {
        let pieces = pieces(pen, slots, slots.number(4));
        let puzzle = Puzzle { pieces: &pieces, region, over, key: slots.color(3), reuses: slots.is_yes(5) };
        let (packings, work) = puzzle.solved(slots.number(6).unwrap_or(1) as usize, pen.scene.effort.allowance());
        lay(pen, packings.map(|mut packings| packings.pop().unwrap_or_default()), work);
    }
}

fn attach(pen: &mut Pen, slots: &Filling) {
    if let Some(base) = slots.value(Type::PICTURE, 1).as_ref().and_then(Value::object) {
        let pieces = pieces(pen, slots, slots.number(2));
        let (packing, work) =
            Assembly::new(base, pen.scene.whole, slots.is_yes(3)).joined(&pieces, pen.scene.effort.allowance());
        lay(pen, packing, work);
    }
}

/// Later pieces lie on top. Without a packing, the work has run out.
fn lay(pen: &mut Pen, packing: Option<Packing>, work: Ticks) {
    pen.scene.charge(work);
    let Some(packing) = packing else { return pen.scene.effort.run_out() };
    for (corner, look) in packing.into_iter().rev() {
        look.shape().cells().for_each(|at| pen.dot(corner + at, look[at]));
    }
}
