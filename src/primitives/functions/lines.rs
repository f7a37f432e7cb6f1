//! Functions that draw along rows, columns and diagonals, within a sprite's box.

use super::Function;
use super::picture::{AXES, SPRITE, SPRITE_AND_VECTOR, axes, direction, directions, kept, redrawn};
use crate::grid::{BLACK, CLEAR, Color, Grid, Mask, Vector, vector};
use crate::primitives::ours;
use crate::value::{Type, Value};

const STRAIGHT: [Vector; 2] = [AXES[0], AXES[1]];
const DIAGONAL: [Vector; 2] = [AXES[2], AXES[3]];

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(
        ours("rays", "Each cell's colour carried one way, up to the next"),
        SPRITE_AND_VECTOR,
        Type::SPRITE,
        |a| rays(&a[0], &[direction(&a[1])?]),
    )
    .with_constants(directions),
    Function::new(ours("lines", "Rays both ways along an axis"), SPRITE_AND_VECTOR, Type::SPRITE, |a| {
        let step = direction(&a[1])?;
        rays(&a[0], &[step, -step])
    })
    .with_constants(axes),
    Function::new(ours("crosses", "Rays along the rows and columns"), SPRITE, Type::SPRITE, |a| {
        rays(&a[0], &Vector::SIDES)
    })
    .with_effort(14),
    Function::new(ours("saltires", "Rays along the diagonals"), SPRITE, Type::SPRITE, |a| {
        rays(&a[0], &Vector::CORNERS)
    })
    .with_effort(14),
    Function::new(
        ours("linkAlong", "Cells of one colour joined along an axis"),
        SPRITE_AND_VECTOR,
        Type::SPRITE,
        |a| link(&a[0], &[direction(&a[1])?]),
    )
    .with_constants(axes),
    Function::new(
        ours("linkStraight", "Cells of one colour joined along rows and columns"),
        SPRITE,
        Type::SPRITE,
        |a| link(&a[0], &STRAIGHT),
    ),
    Function::new(ours("linkDiagonal", "Cells of one colour joined along diagonals"), SPRITE, Type::SPRITE, |a| {
        link(&a[0], &DIAGONAL)
    }),
    Function::new(
        ours("lattice", "The box's cells at every so many rows and columns, in black"),
        SPRITE_AND_VECTOR,
        Type::MASK,
        |a| {
            let period = a[1].vector().filter(|period| period.is_size())?;
            pattern(&a[0], |at| at.i % period.i == 0 && at.j % period.j == 0)
        },
    )
    .with_constants(|| [(1, 2), (2, 1), (1, 3), (3, 1)].map(|(i, j)| vector(i, j).into()).into()),
    Function::new(ours("checkerboard", "Every other cell of the box, in black"), SPRITE, Type::MASK, |a| {
        pattern(&a[0], |at| (at.i + at.j) % 2 == 0)
    }),
    Function::new(ours("fullLines", "The rows and columns that are all of one colour"), SPRITE, Type::SPRITE, |a| {
        kept(&a[0], full_lines)
    }),
    Function::new(ours("prolong", "Each straight run of cells carried on to the edges"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(prolong(sprite)))
    })
    .with_effort(14),
];

fn pattern(picture: &Value, holds: impl Fn(Vector) -> bool) -> Option<Value> {
    redrawn(picture, |sprite| Some(Grid::from_fn(sprite.size(), |at| if holds(at) { BLACK } else { CLEAR })))
}

fn rays(picture: &Value, steps: &[Vector]) -> Option<Value> {
    redrawn(picture, |sprite| {
        let mut drawn = Grid::filled(sprite.size(), CLEAR);
        steps.iter().for_each(|&step| drawn.draw(Vector::ZERO, &carried(sprite, step)));
        Some(drawn)
    })
}

/// Each clear cell in the colour of the cell before it along `step`.
fn carried(sprite: &Grid, step: Vector) -> Grid {
    let (mut result, size) = (sprite.clone(), sprite.size());
    let along = |length: i32, step: i32, count: i32| if step < 0 { length - 1 - count } else { count };
    for i in (step.i.abs()..size.i).map(|count| along(size.i, step.i, count)) {
        for j in (step.j.abs()..size.j).map(|count| along(size.j, step.j, count)) {
            let (own, before) = (result[vector(i, j)], result[vector(i, j) - step]);
            result[vector(i, j)] = if own == CLEAR { before } else { own };
        }
    }
    result
}

/// Links pass under cells of other colours. Those along a later axis lie on top.
fn link(picture: &Value, axes: &[Vector]) -> Option<Value> {
    redrawn(picture, |sprite| {
        let mut result = sprite.clone();
        for &step in axes {
            for line in sprite.size().lines(step) {
                let mut last_seen: [Option<Vector>; CLEAR as usize] = Default::default();
                for end in line.filter(|&at| sprite[at] != CLEAR) {
                    let mut at = last_seen[usize::from(sprite[end])].replace(end).unwrap_or(end);
                    while at != end {
                        if sprite[at] == CLEAR {
                            result[at] = sprite[end];
                        }
                        at = at + step;
                    }
                }
            }
        }
        Some(result)
    })
}

fn full_lines(sprite: &Grid) -> Mask {
    let mut cells = Mask::EMPTY;
    for line in STRAIGHT.into_iter().flat_map(|step| sprite.size().lines(step)) {
        let mut colors = line.clone().map(|at| sprite[at]);
        if colors.next().is_some_and(|first| colors.all(|color| color == first)) {
            line.for_each(|at| cells.insert(at));
        }
    }
    cells
}

/// A run goes on from each of its tips: the cells with exactly one neighbour of their colour.
fn prolong(sprite: &Grid) -> Grid {
    let mut result = sprite.clone();
    for tip in sprite.shape().cells() {
        let color: Color = sprite[tip];
        let steps = Vector::SIDES.into_iter().chain(Vector::CORNERS);
        let mut behind = steps.filter(|&step| sprite.get(tip - step) == Some(color));
        if let (Some(step), None) = (behind.next(), behind.next()) {
            let ahead = (1..).map(|distance| tip + step * distance).take_while(|&at| sprite.size().contains(at));
            ahead.filter(|&at| sprite[at] == CLEAR).for_each(|at| result[at] = color);
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn casting() {
        check("rays(<.1.2.>, (0, 1))", "<.1122>");
        check("lines(<... .1. ...>, (1, -1))", "<..1 .1. 1..>");
        check("crosses(<... .1. ...>)", "<.1. 111 .1.>");
        check("saltires(<... .1. ...>)", "<1.1 .1. 1.1>");
        check("prolong(<.11.. ....2>)", "<11111 ....2>");
    }

    #[test]
    fn patterns() {
        check("lattice(<1111 1111>, (1, 3))", "<0..0 0..0>");
        check("checkerboard(<111 111>)", "<0.0 .0.>");
    }

    #[test]
    fn linking() {
        check("linkAlong(<1.2.1.>, (0, 1))", "<11211.>");
        check("linkStraight(<1.1 ... 1.2>)", "<111 1.. 1.2>");
        check("linkDiagonal(<1.1 ... 1.2>)", "<1.1 .1. 1.2>");
        check("fullLines(<111 12. 1.2>)", "<111 1.. 1..>");
    }
}
