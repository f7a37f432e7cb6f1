//! Functions that draw along rows, columns and diagonals, within a sprite's box.

use super::Function;
use super::picture::{SPRITE, SPRITE_AND_VECTOR, SPRITE_AND_WAYS, kept, redrawn};
use crate::grid::{BLACK, CLEAR, Color, Directions, Grid, MAX_SIDE, Mask, Vector, vector};
use crate::primitives::ours;
use crate::value::{Type, Value};

/// A step along each axis: right, down, and the two diagonals.
const AXES: [Vector; 4] = [vector(0, 1), vector(1, 0), vector(1, 1), vector(1, -1)];

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(
        ours("rays", "Each cell's colour carried some ways, up to the next"),
        SPRITE_AND_WAYS,
        Type::SPRITE,
        |a| rays(&a[0], a[1].directions()?),
    )
    .with_constants(|| Directions::usual().map(Value::from).collect())
    .with_effort(12),
    Function::new(ours("links", "Cells of one colour joined along some axes"), SPRITE_AND_WAYS, Type::SPRITE, |a| {
        links(&a[0], a[1].directions()?)
    })
    .with_constants(|| Directions::GROUPS.map(|(ways, _)| ways.into()).into()),
    Function::new(
        ours("stripes", "The box's lines across a straight or diagonal step, one for each step, in black"),
        SPRITE_AND_VECTOR,
        Type::MASK,
        |a| {
            let step = a[1].vector().filter(|step| (1..=MAX_SIDE).contains(&step.span()))?;
            let is_on = |at: Vector| (at.i * step.i.signum() + at.j * step.j.signum()) % step.span() == 0;
            redrawn(&a[0], |sprite| Some(Grid::from_fn(sprite.size(), |at| if is_on(at) { BLACK } else { CLEAR })))
        },
    )
    .with_constants(|| [(0, 2), (2, 0), (0, 3), (3, 0), (2, 2)].map(|(i, j)| vector(i, j).into()).into()),
    Function::new(ours("fullLines", "The rows and columns that are all of one colour"), SPRITE, Type::SPRITE, |a| {
        kept(&a[0], full_lines)
    }),
    Function::new(ours("prolong", "Each straight run of cells carried on to the edges"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(prolong(sprite)))
    })
    .with_effort(14),
];

fn rays(picture: &Value, ways: Directions) -> Option<Value> {
    redrawn(picture, |sprite| {
        let mut drawn = sprite.clone();
        ways.steps().for_each(|step| drawn.draw(Vector::ZERO, &carried(sprite, step)));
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
fn links(picture: &Value, ways: Directions) -> Option<Value> {
    redrawn(picture, |sprite| {
        let mut result = sprite.clone();
        for step in AXES.into_iter().filter(|&axis| ways.steps().any(|step| step == axis || step == -axis)) {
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
    for line in AXES[..2].iter().flat_map(|&step| sprite.size().lines(step)) {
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
        check("rays(<.1.2.>, east)", "<.1122>");
        check("rays(<... .1. ...>, rising)", "<..1 .1. 1..>");
        check("rays(<... .1. ...>, sides)", "<.1. 111 .1.>");
        check("rays(<... .1. ...>, corners)", "<1.1 .1. 1.1>");
        check("prolong(<.11.. ....2>)", "<11111 ....2>");
    }

    #[test]
    fn patterns() {
        check("stripes(<1111 1111>, (0, 3))", "<0..0 0..0>");
        check("stripes(<111 111>, (2, 2))", "<0.0 .0.>");
    }

    #[test]
    fn linking() {
        check("links(<1.2.1.>, horizontal)", "<11211.>");
        check("links(<1.1 ... 1.2>, sides)", "<111 1.. 1.2>");
        check("links(<1.1 ... 1.2>, corners)", "<1.1 .1. 1.2>");
        check("fullLines(<111 12. 1.2>)", "<111 1.. 1..>");
    }
}
