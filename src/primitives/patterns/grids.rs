//! Patterns that separate colour from shape, and recognise the simplest shapes.

use super::{Context, Parameter, Parts, Pattern, Usage, choice, only, part};
use crate::grid::{BLACK, CLEAR, Color, Grid, Vector, vector};
use crate::primitives::paper;
use crate::value::{Base, Canvas, Distribution, Palette, Span, Type, Value};

pub(super) const PATTERNS: &[Pattern] = &[
    Pattern {
        about: paper("BgColor", "A background colour, and what lies on it"),
        wholes: &[Type::GRID],
        parameter: Parameter::None,
        parts: &[choice("bgcolor", Type::COLOR), part("contents", Type::SPRITE)],
        usage: Usage::Wrapper,
        passes: 6,
        decompose: |whole, _| Some(backgrounds(whole.grid()?)),
        compose: |parts, _| Some(parts[1].grid()?.replace(CLEAR, parts[0].color()?).into()),
        distribution: |earlier, context| color_then(earlier, Palette::Background, Base::Sprite, context),
    },
    Pattern {
        about: paper("Monocolor", "A shape in one colour"),
        wholes: &[Type::GRID, Type::SPRITE],
        parameter: Parameter::None,
        parts: &[part("color", Type::COLOR), part("mask", Type::MASK)],
        usage: Usage::EagerWrapper,
        passes: 4,
        decompose: |whole, _| {
            let grid = whole.grid()?;
            let [color] = grid.colors()[..] else { return None };
            only([color.into(), grid.to_mask().into()])
        },
        compose: |parts, _| {
            let color = parts[0].color()?;
            Some(parts[1].grid()?.map(|cell| if cell == CLEAR { CLEAR } else { color }).into())
        },
        distribution: |earlier, context| color_then(earlier, Palette::Object, Base::Mask, context),
    },
    Pattern {
        about: paper("IsFull", "A sprite with no clear cell"),
        wholes: &[Type::SPRITE],
        parameter: Parameter::None,
        parts: &[part("grid", Type::GRID)],
        usage: Usage::Alone,
        passes: 1,
        decompose: |whole, _| only([whole.grid()?.is_full().then(|| whole.clone())?]),
        compose: |parts, _| Some(parts[0].clone()),
        distribution: |_, context| Some(Distribution::Grid(Canvas { kind: Base::Grid, ..context.whole.canvas()? })),
    },
    Pattern {
        about: paper("Empty", "Only clear cells"),
        wholes: &[Type::SPRITE, Type::MASK],
        parameter: Parameter::None,
        parts: &[part("size", Type::VECTOR)],
        usage: Usage::Eager,
        passes: 1,
        decompose: |whole, _| size_if_all(whole.grid()?, CLEAR),
        compose: |parts, _| filled(&parts[0], CLEAR),
        distribution: |_, context| Some(context.whole.canvas()?.sizes()),
    },
    Pattern {
        about: paper("Point", "A mask of one cell"),
        wholes: &[Type::MASK],
        parameter: Parameter::None,
        parts: &[],
        usage: Usage::Eager,
        passes: 1,
        decompose: |whole, _| if whole.grid()?.cells() == [BLACK] { only([]) } else { None },
        compose: |_, _| Some(Grid::filled(Vector::ONE, BLACK).into()),
        distribution: |_, _| None,
    },
    Pattern {
        about: paper("Full", "A rectangular mask"),
        wholes: &[Type::MASK],
        parameter: Parameter::None,
        parts: &[part("size", Type::VECTOR)],
        usage: Usage::Eager,
        passes: 1,
        decompose: |whole, _| size_if_all(whole.grid()?, BLACK),
        compose: |parts, _| filled(&parts[0], BLACK),
        distribution: |_, context| Some(context.whole.canvas()?.sizes()),
    },
    Pattern {
        about: paper("Segment", "A straight or diagonal line"),
        wholes: &[Type::MASK],
        parameter: Parameter::None,
        parts: &[part("len", Type::INT), part("dir", Type::VECTOR)],
        usage: Usage::Alone,
        passes: 1,
        decompose: |whole, _| {
            let grid = whole.grid()?;
            let length = Some(grid.size().i.max(grid.size().j)).filter(|&length| length == grid.area())?;
            let matching =
                DIRECTIONS.into_iter().filter(|&direction| segment(length, direction).as_ref() == Some(grid));
            Some(matching.map(|direction| vec![length.into(), direction.into()]).collect())
        },
        compose: |parts, _| Some(segment(parts[0].int()?, parts[1].vector()?)?.into()),
        distribution: |earlier, context| {
            let largest = context.whole.canvas()?.largest();
            Some(match earlier {
                [] => Distribution::Int(Span::length(largest.i.max(largest.j))),
                _ => Distribution::Vector(Span::even(0, 1), Span::even(-1, 1)),
            })
        },
    },
];

/// The most frequent colours tried as the background. Black is always tried.
const BACKGROUNDS: usize = 3;

fn backgrounds(grid: &Grid) -> Vec<Parts> {
    let mut colors = grid.colors();
    colors.truncate(BACKGROUNDS);
    if !colors.contains(&BLACK) {
        colors.push(BLACK);
    }
    colors.retain(|_| grid.is_full());
    colors.into_iter().map(|color| vec![color.into(), grid.replace(color, CLEAR).into()]).collect()
}

/// A colour, then a grid of `kind` with the whole's size.
fn color_then(earlier: &[Value], palette: Palette, kind: Base, context: Context) -> Option<Distribution> {
    Some(match earlier {
        [] => Distribution::Color(palette),
        _ => Distribution::Grid(Canvas { kind, ..context.whole.canvas()? }),
    })
}

fn size_if_all(grid: &Grid, color: Color) -> Option<Vec<Parts>> {
    only([grid.cells().iter().all(|&cell| cell == color).then(|| grid.size().into())?])
}

fn filled(size: &Value, color: Color) -> Option<Value> {
    Some(Grid::filled(size.vector().filter(|size| size.is_size())?, color).into())
}

const DIRECTIONS: [Vector; 4] = [vector(0, 1), vector(1, 0), vector(1, 1), vector(1, -1)];

fn segment(length: i32, direction: Vector) -> Option<Grid> {
    let direction = [direction, -direction].into_iter().find(|direction| DIRECTIONS.contains(direction))?;
    let size = vector(direction.i, direction.j.abs()) * (length - 1) + Vector::ONE;
    let on_line = |at: Vector| match direction.area() {
        0 => true,
        1 => at.i == at.j,
        _ => at.i + at.j == length - 1,
    };
    size.is_size().then(|| Grid::from_fn(size, |at| if on_line(at) { BLACK } else { CLEAR }))
}

#[cfg(test)]
mod tests {
    use crate::primitives::patterns::splits;

    #[test]
    fn colour_and_shape() {
        splits("BgColor", "<22 02>", "red, <.. 0.>");
        splits("BgColor", "<22 02>", "black, <22 .2>");
        splits("Monocolor", "<22 .2>", "red, <00 .0>");
        splits("Monocolor", "<21>", "none");
        splits("IsFull", "<21>", "<21>");
        splits("IsFull", "<2.>", "none");
    }

    #[test]
    fn shapes() {
        splits("Empty", "<..>", "(1, 2)");
        splits("Full", "<0 0>", "(2, 1)");
        splits("Point", "<0>", "");
        splits("Point", "<00>", "none");
        splits("Segment", "<.0 0.>", "2, (1, -1)");
        splits("Segment", "<00 ..>", "none");
    }
}
