//! What the families of functions on sprites share. A function from sprite to sprite also takes an object, and then
//! leaves it where it was.

use crate::grid::{CLEAR, Color, Directions, Grid, MAX_SIDE, Mask, Vector, vector};
use crate::value::{End, Type, Value};

pub(super) const SPRITE: &[Type] = &[Type::SPRITE];
pub(super) const OBJECT: &[Type] = &[Type::OBJECT];
pub(super) const OBJECTS: &[Type] = &[Type::OBJECT.sequence()];
pub(super) const SPRITE_AND_COLOR: &[Type] = &[Type::SPRITE, Type::COLOR];
pub(super) const SPRITE_AND_VECTOR: &[Type] = &[Type::SPRITE, Type::VECTOR];
pub(super) const SPRITE_AND_WAYS: &[Type] = &[Type::SPRITE, Type::DIRECTIONS];
pub(super) const TWO_OBJECTS: &[Type] = &[Type::OBJECT, Type::OBJECT];

pub(super) fn colors() -> Vec<Value> {
    (0..CLEAR).map(Value::Color).collect()
}

pub(super) fn sides() -> Vec<Value> {
    Directions::SIDES.each().map(Value::from).collect()
}

pub(super) fn ends() -> Vec<Value> {
    End::BOTH.map(Value::End).into()
}

/// The step of a value that is just one direction.
pub(super) fn step(value: &Value) -> Option<Vector> {
    value.directions()?.step().filter(|&step| step != Vector::ZERO)
}

/// `picture` with other cells, and the same corner if it has one.
pub(super) fn redrawn(picture: &Value, redraw: impl FnOnce(&Grid) -> Option<Grid>) -> Option<Value> {
    let (corner, sprite) = picture.object()?;
    let sprite = redraw(sprite)?;
    Some(if matches!(picture, Value::Object(..)) { (corner, sprite).into() } else { sprite.into() })
}

/// The cells of `picture` that `select` picks, the rest made clear.
pub(super) fn kept(picture: &Value, select: impl FnOnce(&Grid) -> Mask) -> Option<Value> {
    redrawn(picture, |sprite| Some(sprite.under(&select(sprite))))
}

/// The most frequent colour, the lowest of equals.
pub(super) fn main_color(sprite: &Grid) -> Option<Color> {
    let counts = sprite.histogram();
    (0..CLEAR).rev().max_by_key(|&color| counts[usize::from(color)]).filter(|&color| counts[usize::from(color)] > 0)
}

/// The window of `size` at `corner` on an object, clear where it looks past it.
pub(super) fn seen_through(object: (Vector, &Grid), corner: Vector, size: Vector) -> Option<Grid> {
    let mut window = size.is_size().then(|| Grid::filled(size, CLEAR))?;
    window.draw(object.0 - corner, object.1);
    Some(window)
}

pub(super) fn objects(sequence: &Value) -> Option<Vec<(Vector, &Grid)>> {
    sequence.items()?.iter().map(Value::object).collect()
}

/// Objects drawn in order as one, without what lies off the largest grid. Nothing at all is one clear cell.
pub(super) fn merged(objects: &[(Vector, &Grid)]) -> Value {
    let (mut first, mut end) = (vector(MAX_SIDE, MAX_SIDE), Vector::ZERO);
    for &(corner, sprite) in objects {
        let far = corner + sprite.size();
        first = vector(first.i.min(corner.i).max(0), first.j.min(corner.j).max(0));
        end = vector(end.i.max(far.i).min(MAX_SIDE), end.j.max(far.j).min(MAX_SIDE));
    }
    if !(end - first).is_size() {
        return (Vector::ZERO, Grid::filled(Vector::ONE, CLEAR)).into();
    }
    let mut whole = Grid::filled(end - first, CLEAR);
    objects.iter().for_each(|&(corner, sprite)| whole.draw(corner - first, sprite));
    (first, whole).into()
}

/// Where a sprite of `size` has the same middle as `object`.
pub(super) fn centered_on((corner, sprite): (Vector, &Grid), size: Vector) -> Vector {
    corner + (sprite.size() - size).halved()
}
