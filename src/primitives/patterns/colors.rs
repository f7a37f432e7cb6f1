//! Patterns between grids and sequences of colours, and patterns of colour maps.

use super::{Context, PICTURES, Parameter, Parts, Pattern, Usage, only, part};
use crate::grid::{Color, Grid, Symmetry, vector};
use crate::primitives::paper;
use crate::value::{Base, Canvas, ColorMap, Distribution, Palette, Span, Type, Value};

pub(super) const PATTERNS: &[Pattern] = &[
    Pattern {
        about: paper("ColorRow", "A grid of one row as its colours"),
        wholes: PICTURES,
        parameter: Parameter::None,
        parts: &[part("size", Type::INT), part("colors", Type::COLOR.sequence())],
        usage: Usage::Wrapper,
        passes: 1,
        decompose: |whole, _| line(whole.grid().filter(|grid| grid.size().i == 1)?),
        compose: |parts, _| Some(Value::grid_of_rows(&parts[1..])?.into()),
        distribution: |earlier, context| line_distribution(earlier, context, context.whole.canvas()?.width),
    },
    Pattern {
        about: paper("ColorCol", "A grid of one column as its colours"),
        wholes: PICTURES,
        parameter: Parameter::None,
        parts: &[part("size", Type::INT), part("colors", Type::COLOR.sequence())],
        usage: Usage::Wrapper,
        passes: 1,
        decompose: |whole, _| line(whole.grid().filter(|grid| grid.size().j == 1)?),
        compose: |parts, _| Some(Symmetry::Transpose.apply(&Value::grid_of_rows(&parts[1..])?).into()),
        distribution: |earlier, context| line_distribution(earlier, context, context.whole.canvas()?.height),
    },
    Pattern {
        about: paper("ColorMat", "A small grid as rows of colours"),
        wholes: PICTURES,
        parameter: Parameter::None,
        parts: &[part("size", Type::VECTOR), part("colors", Type::COLOR.nested(2))],
        usage: Usage::Wrapper,
        passes: 1,
        decompose: |whole, _| {
            let grid = whole.grid().filter(|grid| grid.size().area() <= MAX_MATRIX_CELLS)?;
            only([grid.size().into(), grid.rows().map(|row| row.iter().copied().collect::<Value>()).collect()])
        },
        compose: |parts, _| Some(Value::grid_of_rows(parts[1].items()?)?.into()),
        distribution: |earlier, context| {
            let canvas = context.whole.canvas()?;
            let [size, ..] = earlier else { return Some(canvas.sizes()) };
            Distribution::Color(Palette::Cell(canvas.kind)).repeated(size.vector()?.j)?.repeated(size.vector()?.i)
        },
    },
    Pattern {
        about: paper("AsGrid", "Rows of colours as a grid"),
        wholes: &[Type::COLOR.nested(2)],
        parameter: Parameter::None,
        parts: &[part("grid", Type::GRID)],
        usage: Usage::Wrapper,
        passes: 1,
        decompose: |whole, _| only([Value::grid_of_rows(whole.items()?).filter(Grid::is_full)?.into()]),
        compose: |parts, _| Some(parts[0].grid()?.rows().map(|row| row.iter().copied().collect::<Value>()).collect()),
        distribution: |_, context| {
            let rows = context.whole.items()?;
            let size = vector(rows.len() as i32, rows.first()?.items()?.len() as i32);
            Some(Distribution::Grid(Canvas::exactly(Base::Grid, size)))
        },
    },
    Pattern {
        about: paper("Swap", "Two colours replace each other"),
        wholes: &[Type::COLOR_MAP],
        parameter: Parameter::None,
        parts: &[part("c1", Type::COLOR), part("c2", Type::COLOR)],
        usage: Usage::Wrapper,
        passes: 1,
        decompose: |whole, _| {
            let (first, second) = whole.color_map()?.changes().next()?;
            let both_ways = [(first, second), (second, first)].map(|(a, b)| vec![a.into(), b.into()]);
            swap(first, second)?.extends(whole.color_map()?).then(|| both_ways.into())
        },
        compose: |parts, _| Some(swap(parts[0].color()?, parts[1].color()?)?.into()),
        distribution: |_, _| Some(Distribution::Color(Palette::Object)),
    },
    Pattern {
        about: paper("Replace", "One colour replaces another"),
        wholes: &[Type::COLOR_MAP],
        parameter: Parameter::None,
        parts: &[part("c1", Type::COLOR), part("c2", Type::COLOR)],
        usage: Usage::Wrapper,
        passes: 1,
        decompose: |whole, _| {
            let [(from, to)] = whole.color_map()?.changes().collect::<Vec<_>>()[..] else { return None };
            only([from.into(), to.into()])
        },
        compose: |parts, _| Some(ColorMap::total(&[(parts[0].color()?, parts[1].color()?)])?.into()),
        distribution: |_, _| Some(Distribution::Color(Palette::Object)),
    },
    Pattern {
        about: paper("DomainMap", "The images of a fixed list of colours"),
        wholes: &[Type::COLOR_MAP],
        parameter: Parameter::Constant(domain),
        parts: &[part("colors", Type::COLOR.sequence())],
        usage: Usage::Wrapper,
        passes: 1,
        decompose: |whole, parameter| {
            let map = whole.color_map().filter(|_| domain(whole).as_ref() == parameter)?;
            only([map.pairs().map(|(_, to)| to).collect()])
        },
        compose: |parts, context| {
            let pairs = context.parameter?.items()?.iter().zip(parts[0].items()?);
            Some(ColorMap::of(pairs.filter_map(|(from, to)| from.color().zip(to.color())))?.into())
        },
        distribution: |_, context| {
            Distribution::Color(Palette::Cell(Base::Grid)).repeated(context.parameter?.items()?.len() as i32)
        },
    },
];

/// A larger grid is not explained cell by cell, and trying is slow.
const MAX_MATRIX_CELLS: i32 = 100;

fn line(grid: &Grid) -> Option<Vec<Parts>> {
    only([grid.size().area().into(), grid.cells().iter().copied().collect()])
}

fn line_distribution(earlier: &[Value], context: Context, lengths: Span) -> Option<Distribution> {
    let [length, ..] = earlier else { return Some(Distribution::Int(lengths)) };
    Distribution::Color(Palette::Cell(context.whole.canvas()?.kind)).repeated(length.int()?)
}

fn swap(first: Color, second: Color) -> Option<ColorMap> {
    ColorMap::total(&[(first, second), (second, first)])
}

fn domain(map: &Value) -> Option<Value> {
    Some(map.color_map()?.pairs().map(|(from, _)| from).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primitives::patterns::{check, splits};

    #[test]
    fn grids_as_colours() {
        splits("ColorRow", "<1.>", "2, [blue, clear]");
        splits("ColorCol", "<1 2>", "2, [blue, red]");
        splits("ColorCol", "<12>", "none");
        splits("ColorMat", "<1 2>", "(2, 1), [[blue], [red]]");
        splits("AsGrid", "[[blue], [red]]", "<1 2>");
    }

    #[test]
    fn colour_maps() {
        let map = |pairs: &[(Color, Color)]| Value::from(ColorMap::of(pairs.iter().copied()).unwrap());
        check("Swap", None, map(&[(1, 2), (2, 1), (3, 3)]), "blue, red");
        check("Swap", None, map(&[(1, 2), (2, 2)]), "none");
        check("Replace", None, map(&[(1, 2), (2, 2)]), "blue, red");
        check("DomainMap", Some(Value::written("[blue, red]")), map(&[(1, 3), (2, 0)]), "[green, black]");
    }
}
