//! The code lengths that every price is built from.

use std::sync::LazyLock;

use super::{Order, Value};
use crate::grid::{CLEAR, Directions, Grid, MAX_SIDE, Motif, Move, Reaction, Symmetry};
use crate::scene::Segmentation;

pub(crate) type Bits = f32;

/// One of ten colours.
pub(crate) const COLOR: Bits = std::f32::consts::LOG2_10;

/// One of `choices` equally likely things.
pub(crate) fn uniform(choices: usize) -> Bits {
    (choices.max(1) as Bits).log2()
}

/// Elias's code for a positive integer.
pub(crate) fn elias(number: usize) -> Bits {
    2.0 * uniform(number) + 1.0
}

/// An integer of either sign, small ones being cheap.
pub(crate) fn integer(number: i32) -> Bits {
    elias(number.unsigned_abs() as usize + 1) + Bits::from(number != 0)
}

/// Which `chosen` of at most 900 `cells` are meant, their number being known.
pub(crate) fn subset(cells: usize, chosen: usize) -> Bits {
    static LOG_FACTORIALS: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let sums = (0..=MAX_SIDE * MAX_SIDE).scan(0.0, |sum, factor| {
            *sum += f64::from(factor.max(1)).log2();
            Some(*sum)
        });
        sums.collect()
    });
    (LOG_FACTORIALS[cells] - LOG_FACTORIALS[chosen] - LOG_FACTORIALS[cells - chosen]) as Bits
}

/// A constant in a program, with nothing known about it but its type.
pub(crate) fn constant(value: &Value) -> Bits {
    match value {
        Value::Int(number) => integer(*number),
        Value::Vector(vector) => integer(vector.i) + integer(vector.j),
        Value::Color(_) => COLOR,
        Value::ColorMap(map) => 1.0 + map.changes().count() as Bits * 2.0 * COLOR,
        Value::Motif(_) => uniform(Motif::ALL.len()),
        Value::Order(_) => uniform(Order::ALL.len()),
        Value::Symmetry(_) => uniform(Symmetry::ALL.len()),
        Value::Segmentation(_) => uniform(Segmentation::ALL.len()),
        Value::Directions(ways) => directions(*ways),
        Value::End(_) => 1.0,
        Value::Habit(habit) => habit.entries().take(1).map(|(_, reaction)| self::reaction(reaction)).sum(),
        Value::Grid(grid) => sprite(grid),
        Value::Object(corner, grid) => integer(corner.i) + integer(corner.j) + sprite(grid),
        Value::Sequence(items) => elias(items.len() + 1) + items.iter().map(constant).sum::<Bits>(),
    }
}

/// The more symmetric a set of directions, the cheaper.
fn directions(ways: Directions) -> Bits {
    match ways {
        Directions::SIDES => 2.0,
        Directions::CORNERS | Directions::ALL_WAYS => 3.0,
        Directions::VERTICAL | Directions::HORIZONTAL => 3.5,
        Directions::RISING | Directions::FALLING => 4.5,
        _ if ways.0.count_ones() <= 1 => 4.0,
        _ => 9.0,
    }
}

/// The plainer a move, the cheaper.
fn reaction(Reaction { does, dyes }: Reaction) -> Bits {
    let moving = match does {
        Move::Stop => 2.0,
        Move::Pass | Move::GoRight | Move::GoLeft | Move::Bounce => 3.0,
        Move::Duck | Move::Flow | Move::Steer | Move::Fork | Move::DodgeRight | Move::DodgeLeft => 4.5,
        Move::Dodge | Move::Pool | Move::HugRight | Move::HugLeft => 5.5,
    };
    moving + if dyes { 3.0 } else { 0.0 }
}

/// A sprite spelled out: its size, its palette, and each cell within that palette.
pub(crate) fn sprite(grid: &Grid) -> Bits {
    let counts = grid.histogram();
    let symbols = counts.iter().filter(|&&count| count > 0).count();
    let colors = symbols - usize::from(counts[usize::from(CLEAR)] > 0);
    let size = elias(grid.size().i as usize) + elias(grid.size().j as usize);
    size + colors as Bits * COLOR + grid.cells().len() as Bits * uniform(symbols)
}
