//! The pattern that cuts a grid along separating lines.

use std::ops::Range;

use super::{Context, PICTURES, Parameter, Parts, Pattern, Usage, part};
use crate::grid::{BLACK, CLEAR, Color, Grid, Vector, vector};
use crate::primitives::paper;
use crate::value::{Base, Canvas, Distribution, Palette, Span, Type, Value};

pub(super) const PATTERNS: &[Pattern] = &[Pattern {
    about: paper("Metagrid", "A matrix of subgrids between lines of one colour"),
    wholes: PICTURES,
    parameter: Parameter::None,
    parts: &[
        part("sepcolor", Type::COLOR),
        // Top and bottom, above left and right.
        part("borders", Type::MASK),
        part("dims", Type::VECTOR),
        part("heights", Type::INT.sequence()),
        part("widths", Type::INT.sequence()),
        part("subgrids", Type::ANY.nested(2)),
    ],
    usage: Usage::Alone,
    passes: 8,
    decompose: |whole, _| {
        let grid = whole.grid()?;
        Some(grid.colors().into_iter().filter_map(|color| decompose(grid, color)).collect())
    },
    compose,
    distribution,
}];

/// The stretches between lines along one axis. `None` where two lines touch.
fn bands(side: i32, is_line: impl Fn(i32) -> bool) -> Option<Vec<Range<i32>>> {
    let mut bands = Vec::new();
    let mut start = 0;
    for line in (0..side).filter(|&line| is_line(line)).chain([side]) {
        if line > start {
            bands.push(start..line);
        } else if line != 0 && line != side {
            return None;
        }
        start = line + 1;
    }
    (!bands.is_empty()).then_some(bands)
}

fn decompose(grid: &Grid, color: Color) -> Option<Parts> {
    let size = grid.size();
    let rows = bands(size.i, |i| size.j > 1 && grid.row(i).iter().all(|&cell| cell == color))?;
    let columns = bands(size.j, |j| size.i > 1 && (0..size.i).all(|i| grid[vector(i, j)] == color))?;
    let ends = |bands: &[Range<i32>], side| [bands[0].start > 0, bands[bands.len() - 1].end < side];
    let borders = [ends(&rows, size.i), ends(&columns, size.j)];
    let dims = vector(rows.len() as i32, columns.len() as i32);
    if dims == Vector::ONE && borders != [[true; 2]; 2] {
        return None;
    }
    let borders = Grid::from_fn(vector(2, 2), |at| if borders[at.i as usize][at.j as usize] { BLACK } else { CLEAR });
    let lengths = |bands: &[Range<i32>]| bands.iter().map(|band| band.end - band.start).collect();
    let subgrid = |row: &Range<i32>, column: &Range<i32>| {
        grid.crop(vector(row.start, column.start), vector(row.end - row.start, column.end - column.start))
    };
    let subgrids: Option<Value> =
        rows.iter().map(|row| columns.iter().map(|column| subgrid(row, column)).collect::<Option<Value>>()).collect();
    Some(vec![color.into(), borders.into(), dims.into(), lengths(&rows), lengths(&columns), subgrids?])
}

fn compose(parts: &[Value], _: Context) -> Option<Value> {
    let borders = parts[1].grid().filter(|borders| borders.size() == vector(2, 2))?;
    let border = |axis, end| i32::from(borders[vector(axis, end)] != CLEAR);
    let row_of = |row| Value::items(row)?.iter().map(Value::grid).collect::<Option<Vec<&Grid>>>();
    let matrix: Vec<Vec<&Grid>> = parts[5].items()?.iter().map(row_of).collect::<Option<_>>()?;
    let widths: Vec<i32> = matrix.first()?.iter().map(|subgrid| subgrid.size().j).collect();
    let heights: Vec<i32> = matrix.iter().map(|row| Some(row.first()?.size().i)).collect::<Option<_>>()?;
    let side = |lengths: &[i32], axis| {
        lengths.iter().map(|length| length + 1).sum::<i32>() - 1 + border(axis, 0) + border(axis, 1)
    };
    let size = Some(vector(side(&heights, 0), side(&widths, 1))).filter(|size| size.is_size())?;
    let mut grid = Grid::filled(size, parts[0].color()?);
    let mut top = border(0, 0);
    for (row, &height) in matrix.iter().zip(&heights) {
        if !row.iter().map(|subgrid| subgrid.size()).eq(widths.iter().map(|&width| vector(height, width))) {
            return None;
        }
        let mut left = border(1, 0);
        for subgrid in row {
            subgrid.size().positions().for_each(|at| grid[vector(top, left) + at] = subgrid[at]);
            left += subgrid.size().j + 1;
        }
        top += height + 1;
    }
    Some(grid.into())
}

fn distribution(earlier: &[Value], context: Context) -> Option<Distribution> {
    let whole = context.whole.canvas()?;
    let largest = whole.largest();
    let lengths = |side: i32, count: i32| Distribution::Int(Span::length(side - 2 * (count - 1))).repeated(count);
    match earlier {
        [] => Some(Distribution::Color(Palette::Object)),
        [_] => Some(Distribution::Grid(Canvas::exactly(Base::Mask, vector(2, 2)))),
        [_, _] => Some(Distribution::Vector(Span::length((largest.i + 1) / 2), Span::length((largest.j + 1) / 2))),
        [_, _, dims] => lengths(largest.i, dims.vector()?.i),
        [_, _, dims, _] => lengths(largest.j, dims.vector()?.j),
        [.., heights, widths] => {
            let subgrid = |height: &Value, width: &Value| {
                Some(Distribution::Grid(Canvas::exactly(whole.kind, vector(height.int()?, width.int()?))))
            };
            let row = |height| widths.items()?.iter().map(|width| subgrid(height, width)).collect::<Option<_>>();
            let rows = heights.items()?.iter().map(|height| row(height).map(Distribution::Sequence));
            rows.collect::<Option<_>>().map(Distribution::Sequence)
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::primitives::patterns::splits;

    #[test]
    fn cuts_along_lines() {
        splits("Metagrid", "<1523 5555 4567>", "grey, <.. ..>, (2, 2), [1, 1], [1, 2], [[<1>, <23>], [<4>, <67>]]");
        splits("Metagrid", "<555 152 354>", "grey, <0. ..>, (1, 2), [2], [1, 1], [[<1 3>, <2 4>]]");
        splits("Metagrid", "<1552 3554>", "none");
    }
}
