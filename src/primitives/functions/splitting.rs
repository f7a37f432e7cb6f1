//! Functions that take a sprite apart into objects, each knowing where it was.

use super::Function;
use super::picture::{SPRITE, SPRITE_AND_VECTOR, SPRITE_AND_WAYS};
use crate::grid::{BLACK, CLEAR, Connectivity, Directions, Grid, Mask, Vector, vector};
use crate::primitives::ours;
use crate::scene::{MASK_TICKS, Segmentation, panels};
use crate::value::{Type, Value};
use crate::work;

const PARTS: Type = Type::OBJECT.sequence();

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(ours("parts", "The objects of a segmentation"), &[Type::SPRITE, Type::SEGMENTATION], PARTS, |a| {
        cut_out(&a[0], a[1].segmentation()?.split(a[0].grid()?))
    })
    .with_constants(|| Segmentation::ALL.map(Value::Segmentation).into())
    .with_effort(14),
    Function::new(ours("gaps", "The connected regions of clear cells, in black"), SPRITE, PARTS, |a| {
        let (corner, sprite) = a[0].object()?;
        let black = Grid::filled(sprite.size(), BLACK);
        cut_out(&(corner, black).into(), sprite.mask_where(|color| color == CLEAR).components(Connectivity::Four))
    }),
    Function::new(ours("panels", "The boxes between whole lines of one colour"), SPRITE, PARTS, |a| {
        let sprite = a[0].grid()?;
        cropped(&a[0], sprite.panels(panels::separator(sprite, CLEAR)?))
    }),
    Function::new(ours("squares", "The squares that a long sprite is made of"), SPRITE, PARTS, |a| {
        let size = a[0].grid()?.size();
        let side = size.i.min(size.j);
        let count = vector(size.i / side, size.j / side);
        equal_parts(&a[0], (count * side == size).then_some(count)?)
    }),
    Function::new(ours("divided", "So many equal boxes down and across"), SPRITE_AND_VECTOR, PARTS, |a| {
        equal_parts(&a[0], a[1].vector()?)
    })
    .with_constants(|| [(1, 2), (2, 1), (2, 2), (1, 3), (3, 1), (3, 3)].map(|(i, j)| vector(i, j).into()).into()),
    Function::new(ours("strips", "The rows, or the columns"), SPRITE_AND_WAYS, PARTS, |a| {
        let (size, axis) = (a[0].grid()?.size(), a[1].directions()?);
        equal_parts(&a[0], if Directions::VERTICAL.contains(axis) { vector(1, size.j) } else { vector(size.i, 1) })
    })
    .with_constants(|| [Directions::HORIZONTAL, Directions::VERTICAL].map(Value::from).into()),
];

fn cut_out(picture: &Value, masks: impl IntoIterator<Item = Mask>) -> Option<Value> {
    let (corner, sprite) = picture.object()?;
    let masks = masks.into_iter().inspect(|_| work::leave(8 * MASK_TICKS));
    masks.map(|mask| sprite.cut_out(&mask).map(|(offset, part)| (corner + offset, part))).collect()
}

fn cropped(picture: &Value, boxes: Vec<(Vector, Vector)>) -> Option<Value> {
    let (corner, sprite) = picture.object()?;
    boxes.into_iter().map(|(offset, size)| Some((corner + offset, sprite.crop(offset, size)?))).collect()
}

/// The parts may be one line apart.
fn equal_parts(picture: &Value, counts: Vector) -> Option<Value> {
    let size = picture.grid().filter(|_| counts.is_size())?.size();
    let ranges = |length: i32, count: i32| {
        let gap = (0..=1).find(|gap| (length + gap) % count == 0)?;
        let stride = (length + gap) / count;
        Some((0..count).map(|index| index * stride..(index + 1) * stride - gap).collect::<Vec<_>>())
    };
    cropped(picture, panels::boxes(&ranges(size.i, counts.i)?, &ranges(size.j, counts.j)?))
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn by_connection() {
        check("parts(<12.1> at (3, 0), anyColor4)", "[<12> at (3, 0), <1> at (3, 3)]");
        check("gaps(<.1..>)", "[<0> at (0, 0), <00> at (0, 2)]");
    }

    #[test]
    fn by_lines() {
        check("panels(<15.2 .53.>)", "[<1 .> at (0, 0), <.2 3.> at (0, 2)]");
        check("panels(<12 21>)", "undefined");
    }

    #[test]
    fn by_measure() {
        check("squares(<123 456>)", "undefined");
        check("squares(<1234 5678>)", "[<12 56> at (0, 0), <34 78> at (0, 2)]");
        check("divided(<12534>, (1, 2))", "[<12> at (0, 0), <34> at (0, 3)]");
        check("strips(<12 34>, horizontal)", "[<12> at (0, 0), <34> at (1, 0)]");
        check("strips(<12 34>, vertical)", "[<1 3> at (0, 0), <2 4> at (0, 1)]");
    }
}
