//! The constructors that need no state. Each choice is a slot, and an empty slot takes the choice that goes without saying.

use smallvec::SmallVec;

use super::pen::{Pen, Placing};
use super::slot::{Filling, Holds, INKS, Slot, count, distance, ink};
use super::{Action, constructor};
use crate::grid::{Color, Directions, MAX_SIDE, Mask, Vector, vector};
use crate::primitives::ours;
use crate::scene::MASK_TICKS;
use crate::value::{Type, Value};

const SOURCE: Slot = Slot::new("source", Holds::Source);

const fn edge(name: &'static str) -> Slot {
    Slot::new(name, Holds::Coordinate).or("the item's")
}

#[rustfmt::skip]
pub(super) static CONSTRUCTORS: &[Action] = &[
    constructor(
        ours("place", "A picture turned, scaled and recoloured, and moved so that its pin's box has its corner somewhere."),
        &[
            SOURCE,
            Slot::new("pin", Holds::Region).or("the source"),
            Slot::new("turn", Holds::Turn).or("none"),
            Slot::new("scale", Holds::Vector).or("its own size"),
            Slot::new("at", Holds::Vector).or("about the pin's centre"),
            Slot::new("colors", Holds::ColorMap).or("its own"),
        ],
        place,
    ),
    constructor(
        ours("box", "A rectangle in the item's colour, or its rim."),
        &[edge("top"), edge("left"), edge("bottom"), edge("right"), count("thickness").or("solid")],
        rectangle,
    ),
    constructor(
        ours("line", "A line in the item's colour, diagonal at first and then straight."),
        &[Slot::new("from", Holds::Vector), Slot::new("to", Holds::Vector).or("where it starts"), count("thickness").or("one cell")],
        line,
    ),
    constructor(
        ours("repeat", "Copies of a picture, each a step from the one before, with inks that take turns."),
        &[
            SOURCE,
            Slot::new("step", Holds::Vector),
            count("count").or("to the edge"),
            Slot::new("until", Holds::Region).or("whatever is in the way"),
            INKS,
            distance("growth").or("equal steps"),
        ],
        repeat,
    ),
    constructor(
        ours("spread", "A picture's colours, carried outwards wave by wave, with inks that take turns."),
        &[
            Slot::new("source", Holds::Picture),
            Slot::new("ways", Holds::Ways).or("all ways"),
            Slot::new("through", Holds::Region).or("every cell"),
            count("steps").or("as far as it goes"),
            Slot::new("to", Holds::Region).or("wherever it leads"),
            count("every").or("each wave"),
            INKS,
        ],
        spread,
    ),
    constructor(
        ours("remap", "The item in the colour that a picture, tiled without end, has at a row and a column."),
        &[Slot::new("source", Holds::Pattern), Slot::new("row", Holds::Coordinate), Slot::new("column", Holds::Coordinate)],
        remap,
    ),
];

fn place(pen: &mut Pen, slots: &Filling) {
    let (source, scale) = (slots.picture(), slots.vector(3).unwrap_or(Vector::ONE));
    let pin =
        slots.value(Type::PICTURE, 1).map_or(Some((source.corner + slots.offset, source.size)), |pin| pin.bounds());
    if let Some((corner, size)) = pin.filter(|_| scale.is_size()) {
        let turn = slots.turn(2);
        let at = slots.vector(4).or(Some(corner + (size - turn.of_size(size).times_each(scale)).halved()));
        pen.place(source, Placing { pin: (corner - slots.offset, size), turn, scale, at, colors: slots.color_map(5) });
    }
}

fn rectangle(pen: &mut Pen, slots: &Filling) {
    let corner =
        |slot: usize, own: Vector| vector(slots.number(slot).unwrap_or(own.i), slots.number(slot + 1).unwrap_or(own.j));
    let first = corner(0, pen.item.corner);
    let size = corner(2, pen.item.far_corner()) - first + Vector::ONE;
    let inset = |depth: i32| Mask::rectangle(first + Vector::ONE * depth, size - Vector::ONE * (2 * depth));
    pen.fill(inset(0) - slots.number(4).map_or(Mask::EMPTY, inset));
}

fn line(pen: &mut Pen, slots: &Filling) {
    let Some(from) = slots.vector(0) else { return };
    let nib = Vector::ONE * slots.number(2).unwrap_or(1);
    for at in from.path_to(slots.vector(1).unwrap_or(from)) {
        match nib {
            Vector::ONE => pen.dot(at, pen.item.color),
            _ => pen.fill(Mask::rectangle(at - (nib - Vector::ONE).halved(), nib)),
        }
    }
}

fn remap(pen: &mut Pen, slots: &Filling) {
    let (source, row, column) = (slots.value(Type::PICTURE, 0), slots.number(1), slots.number(2));
    if let (Some(source), Some(row), Some(column)) = (source.as_ref().and_then(Value::grid), row, column) {
        pen.paint(pen.item.cells, source[vector(row.rem_euclid(source.size().i), column.rem_euclid(source.size().j))]);
    }
}

/// It stops before the first copy that would lie on a cell of `until`.
fn repeat(pen: &mut Pen, slots: &Filling) {
    let (source, until, inks) = (slots.picture(), slots.region(3).unwrap_or(Mask::EMPTY), slots.colors(4));
    let offsets = pen.offsets(source, slots.offset, slots.vector(1).unwrap_or_default(), slots.number(5).unwrap_or(0));
    let offsets = offsets.take(slots.number(2).unwrap_or(MAX_SIDE) as usize);
    for (turn, offset) in offsets.take_while(|&offset| !source.colored().shifted(offset).intersects(&until)).enumerate()
    {
        match ink(inks.as_deref(), turn) {
            Some(ink) => pen.paint(source.colored().shifted(offset), ink),
            None => pen.copy(source, offset),
        }
    }
}

/// The cells of each colour that one wave reaches.
type Wave = SmallVec<[(Color, Mask); 2]>;

/// With `to`, only the cells from which the waves go on to a cell of it are painted.
fn spread(pen: &mut Pen, slots: &Filling) {
    let (source, ways) = (slots.picture(), slots.ways(1).unwrap_or(Directions::ALL_WAYS));
    let moved = |cells: &Mask, sign: i32| ways.steps().fold(Mask::EMPTY, |all, step| all | cells.shifted(step * sign));
    let mut open = (slots.region(2).unwrap_or(pen.scene.whole) & pen.scene.whole) - source.colored();
    let mut waves: Vec<Wave> = vec![source.layers().collect()];
    while let Some(last) =
        waves.last().filter(|last| !last.is_empty() && waves.len() as i32 <= slots.number(3).unwrap_or(i32::MAX))
    {
        pen.scene.charge((2 + u64::from(ways.0.count_ones())) * last.len() as u64 * MASK_TICKS);
        let advance = |&(color, ref cells): &(Color, Mask)| {
            let reached = moved(cells, 1) & open;
            open -= reached;
            (!reached.is_empty()).then_some((color, reached))
        };
        waves.push(last.iter().filter_map(advance).collect());
    }
    let (goal, every, inks) = (slots.region(4), slots.number(5).unwrap_or(1) as usize, slots.colors(6));
    let mut onward = Mask::EMPTY;
    for (distance, wave) in waves.iter().enumerate().skip(1).rev() {
        let kept = goal.map_or(pen.scene.whole, |goal| moved(&(goal | onward), -1));
        onward = wave.iter().fold(Mask::EMPTY, |all, (_, cells)| all | *cells) & kept;
        for &(color, cells) in wave.iter().filter(|_| distance % every == 0) {
            pen.paint(cells & kept, ink(inks.as_deref(), distance / every - 1).unwrap_or(color));
        }
    }
}
