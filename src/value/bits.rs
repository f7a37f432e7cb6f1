//! The code lengths that every price is built from.

use std::sync::LazyLock;

use super::{Order, Value};
use crate::grid::{CLEAR, Grid, MAX_SIDE, Motif, Segmentation, Symmetry};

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

/// What it costs to say that a grid needs correcting at all.
const EXCEPTION: Bits = 20.0;

/// The bits that turn `actual` into `expected`: 0 only if they are equal. Each colour is told what it becomes, so a
/// grid that is right but for its colours is near.
pub(crate) fn correction(actual: Option<&Grid>, expected: &Grid) -> Bits {
    let Some(actual) = actual.filter(|actual| actual.size() == expected.size()) else {
        return 2.0 * EXCEPTION + expected.cells().len() as Bits * COLOR;
    };
    if actual == expected { 0.0 } else { EXCEPTION + recoloring(actual, expected) }
}

/// The bits that tell one grid from another of its size: what each colour becomes, and where.
pub(crate) fn recoloring(from: &Grid, to: &Grid) -> Bits {
    let mut counts = [[0u16; 11]; 11];
    from.cells().iter().zip(to.cells()).for_each(|(&from, &to)| counts[usize::from(from)][usize::from(to)] += 1);
    let of_color = |(from, becomes): (usize, &[u16; 11])| {
        let total = Bits::from(becomes.iter().sum::<u16>());
        let outcomes = becomes.iter().map(|&count| Bits::from(count)).enumerate().filter(|&(_, count)| count > 0.0);
        outcomes.map(|(to, count)| count * (total / count).log2() + if to == from { 0.0 } else { COLOR }).sum::<Bits>()
    };
    counts.iter().enumerate().map(of_color).sum()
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
        Value::Grid(grid) => sprite(grid),
        Value::Object(corner, grid) => integer(corner.i) + integer(corner.j) + sprite(grid),
        Value::Sequence(items) => elias(items.len() + 1) + items.iter().map(constant).sum::<Bits>(),
    }
}

/// A sprite spelled out: its size, its palette, and each cell within that palette.
pub(crate) fn sprite(grid: &Grid) -> Bits {
    let counts = grid.histogram();
    let symbols = counts.iter().filter(|&&count| count > 0).count();
    let colors = symbols - usize::from(counts[usize::from(CLEAR)] > 0);
    let size = elias(grid.size().i as usize) + elias(grid.size().j as usize);
    size + colors as Bits * COLOR + grid.cells().len() as Bits * uniform(symbols)
}
