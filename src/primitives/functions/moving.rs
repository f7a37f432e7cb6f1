//! Functions that move, scale and repeat.

use super::Function;
use super::arithmetic::factors;
use super::inverse::{Inverse, Preimage, one_of};
use super::picture::{SPRITE, SPRITE_AND_VECTOR, SPRITE_AND_WAYS, TWO_OBJECTS, main_color, redrawn, sides, step};
use crate::grid::{CLEAR, Connectivity, Directions, Grid, MAX_SIDE, Mask, Vector, vector};
use crate::primitives::ours;
use crate::scene::{MASK_TICKS, Segmentation, gravity};
use crate::value::{Type, Value};
use crate::work::{self, Ticks};

const OBJECT_AND_VECTOR: &[Type] = &[Type::OBJECT, Type::VECTOR];

/// What takes the coloured cells of `source` to those of `moved`.
fn offsets(moved: &Value, source: &Value) -> Preimage {
    let ((to, size), from) = (moved.bounds()?, source.bounds());
    one_of(from.filter(|from| from.1 == size).map(|from| to - from.0))
}
const OBJECT_AND_WAYS: &[Type] = &[Type::OBJECT, Type::DIRECTIONS];
const SPRITE_AND_INT: &[Type] = &[Type::SPRITE, Type::INT];

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(ours("shift", "An object moved by a vector"), OBJECT_AND_VECTOR, Type::OBJECT, |a| {
        let (corner, sprite) = a[0].object()?;
        Some((corner + a[1].vector()?, sprite.clone()).into())
    })
    .with_constants(|| Directions::ALL_WAYS.steps().map(Value::from).collect())
    .undone(&[Inverse::Beside(1, offsets)]),
    Function::new(ours("fall", "Every cell moved as far as it can go"), SPRITE_AND_WAYS, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(fall(sprite, step(&a[1])?)))
    })
    .with_constants(sides),
    Function::new(ours("settle", "Every part moved, whole, as far as it can go"), SPRITE_AND_WAYS, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(settle(sprite, step(&a[1])?)))
    })
    .with_constants(sides)
    .with_effort(32),
    Function::new(
        ours("approach", "An object moved straight to another until they touch"),
        TWO_OBJECTS,
        Type::OBJECT,
        |a| approach(a[0].object()?, a[1].object()?),
    )
    .with_effort(14),
    Function::new(ours("foremost", "The cells that lie farthest in a direction"), OBJECT_AND_WAYS, Type::OBJECT, |a| {
        foremost(a[0].object()?, step(&a[1])?)
    }),
    Function::new(ours("enlarge", "Each cell made a square of this side"), SPRITE_AND_INT, Type::SPRITE, |a| {
        let factor = factor(&a[1])?;
        redrawn(&a[0], |sprite| resampled(sprite, sprite.size() * factor, |i| i / factor, |j| j / factor))
    })
    .with_constants(factors),
    Function::new(ours("stretch", "A sprite scaled to any size"), SPRITE_AND_VECTOR, Type::SPRITE, |a| {
        let (from, to) = (a[0].grid()?.size(), a[1].vector()?);
        redrawn(&a[0], |sprite| resampled(sprite, to, |i| i * from.i / to.i, |j| j * from.j / to.j))
    }),
    Function::new(
        ours("shrink", "Each square of this side made one cell, of its main colour"),
        SPRITE_AND_INT,
        Type::SPRITE,
        |a| redrawn(&a[0], |sprite| shrink(sprite, factor(&a[1])?)),
    )
    .with_constants(factors),
    Function::new(
        ours("unfold", "A sprite with its mirror images to the right and below"),
        SPRITE,
        Type::SPRITE,
        |a| {
            let size = a[0].grid()?.size();
            let (row, column) = (|i: i32| i.min(2 * size.i - 1 - i), |j: i32| j.min(2 * size.j - 1 - j));
            redrawn(&a[0], |sprite| resampled(sprite, size * 2, row, column))
        },
    ),
];

fn factor(value: &Value) -> Option<i32> {
    value.int().filter(|factor| (1..=MAX_SIDE).contains(factor))
}

fn resampled(sprite: &Grid, size: Vector, row: impl Fn(i32) -> i32, column: impl Fn(i32) -> i32) -> Option<Grid> {
    size.is_size().then(|| sprite.sample(size, row, column))
}

fn shrink(sprite: &Grid, factor: i32) -> Option<Grid> {
    let size = vector(sprite.size().i / factor, sprite.size().j / factor);
    let main = |at: Vector| sprite.crop(at * factor, Vector::ONE * factor).and_then(|block| main_color(&block));
    (size * factor == sprite.size()).then(|| Grid::from_fn(size, |at| main(at).unwrap_or(CLEAR)))
}

fn fall(sprite: &Grid, step: Vector) -> Grid {
    let mut result = Grid::filled(sprite.size(), CLEAR);
    for line in sprite.size().lines(-step) {
        let colors = line.clone().map(|at| sprite[at]).filter(|&color| color != CLEAR);
        line.zip(colors).for_each(|(at, color)| result[at] = color);
    }
    result
}

fn settle(sprite: &Grid, step: Vector) -> Grid {
    let parts = Segmentation::OneColor(Connectivity::Eight).split(sprite);
    let mut result = Grid::filled(sprite.size(), CLEAR);
    for (part, fallen) in parts.iter().zip(gravity::pile_up(&parts, step, sprite.shape(), sprite.size())) {
        work::leave((12 + 2 * fallen as Ticks) * MASK_TICKS);
        part.cells().for_each(|at| result[at + step * fallen] = sprite[at]);
    }
    result
}

fn foremost((corner, sprite): (Vector, &Grid), step: Vector) -> Option<Value> {
    let (shape, depth) = (sprite.shape(), |at: Vector| at.i * step.i + at.j * step.j);
    let most = shape.cells().map(depth).max()?;
    let cells: Mask = shape.cells().filter(|&at| depth(at) == most).collect();
    let (first, size) = cells.bounds()?;
    let color = |at: Vector| if cells.contains(first + at) { sprite[first + at] } else { CLEAR };
    Some((corner + first, Grid::from_fn(size, color)).into())
}

/// The shortest such move wins, sides before diagonals. An object that can reach the other by none stays.
fn approach((corner, sprite): (Vector, &Grid), other: (Vector, &Grid)) -> Option<Value> {
    let own = sprite.shape().shifted(corner);
    let target = other.1.shape().shifted(other.0) - own;
    let nearest = |steps: [Vector; 4]| {
        let moves = (1..MAX_SIDE).flat_map(|distance| steps.map(|step| (step, distance)));
        moves
            .inspect(|_| work::leave(MASK_TICKS))
            .find(|&(step, distance)| own.shifted(step * distance).intersects(&target))
    };
    let (step, distance) = nearest(Vector::SIDES).or_else(|| nearest(Vector::CORNERS)).unwrap_or_default();
    Some((corner + step * (distance - 1), sprite.clone()).into())
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn moves() {
        check("shift(<12> at (1, 1), (0, 1))", "<12> at (1, 2)");
        check("fall(<11. .2. ...>, south)", "<... .1. 12.>");
        check("settle(<11. .2. ...>, south)", "<... 11. .2.>");
        check("foremost(<11. .23> at (1, 1), east)", "<3> at (2, 3)");
        check("approach(<1> at (0, 0), <2> at (0, 5))", "<1> at (0, 4)");
    }

    #[test]
    fn scales() {
        check("enlarge(<12>, 2)", "<1122 1122>");
        check("stretch(<12>, (1, 3))", "<112>");
        check("shrink(<1... ....>, 2)", "<1.>");
        check("shrink(<123>, 2)", "undefined");
        check("unfold(<12>)", "<1221 1221>");
    }
}
