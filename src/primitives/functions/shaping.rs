//! Functions that fill, grow, wear down and crop shapes.

use std::cmp::Reverse;

use super::Function;
use super::arithmetic::factors;
use super::picture::{OBJECT, SPRITE, centered_on, kept, main_color, redrawn, seen_through};
use crate::grid::{CLEAR, Directions, Grid, MAX_SIDE, Mask, Vector, vector};
use crate::primitives::ours;
use crate::scene::ideal;
use crate::value::{Type, Value};
use crate::work;

const TWO: Vector = vector(2, 2);

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(
        ours("solid", "The box of the coloured cells, in the most frequent colour"),
        SPRITE,
        Type::SPRITE,
        |a| {
            let (corner, size) = a[0].grid()?.shape().bounds().unwrap_or_default();
            painted(&a[0], Mask::rectangle(corner, size))
        },
    ),
    Function::new(ours("fillHoles", "Enclosed cells in the most frequent colour"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| {
            let mut filled = sprite.clone();
            filled.paint(&sprite.shape().holes(), main_color(sprite)?);
            Some(filled)
        })
    }),
    Function::new(
        ours("rim", "The outermost cells of the box, in the most frequent colour"),
        SPRITE,
        Type::SPRITE,
        |a| painted(&a[0], Mask::rim(Vector::ZERO, a[0].grid()?.size())),
    ),
    Function::new(
        ours("ideal", "The regular shape that the coloured cells nearly have, in the most frequent colour"),
        SPRITE,
        Type::SPRITE,
        |a| {
            work::leave(ideal::LEAST_TICKS);
            painted(&a[0], ideal::of(&a[0].grid()?.shape()))
        },
    )
    .with_effort(120),
    Function::new(
        ours("boxCorners", "The corners of the box, in the most frequent colour"),
        SPRITE,
        Type::SPRITE,
        |a| {
            let last = a[0].grid()?.size() - Vector::ONE;
            let corners = TWO.positions().map(|at| Mask::single(vector(at.i * last.i, at.j * last.j)));
            painted(&a[0], corners.fold(Mask::EMPTY, |all, corner| all | corner))
        },
    ),
    Function::new(ours("boxMiddle", "The middle of the box, in the most frequent colour"), OBJECT, Type::OBJECT, |a| {
        let (corner, sprite) = a[0].object()?;
        let size = vector(2 - sprite.size().i % 2, 2 - sprite.size().j % 2);
        Some((centered_on((corner, sprite), size), Grid::filled(size, main_color(sprite).unwrap_or(CLEAR))).into())
    }),
    Function::new(ours("inset", "The box without its outermost cells"), OBJECT, Type::OBJECT, |a| {
        let (corner, sprite) = a[0].object()?;
        let inner = sprite.crop(Vector::ONE, sprite.size() - TWO).unwrap_or_else(|| Grid::filled(Vector::ONE, CLEAR));
        Some((corner + Vector::ONE, inner).into())
    }),
    Function::new(
        ours("grow", "Colours spread a step in some directions"),
        &[Type::OBJECT, Type::DIRECTIONS],
        Type::OBJECT,
        |a| grown(&a[0], a[1].directions()?),
    )
    .with_constants(|| [Directions::ALL_WAYS, Directions::SIDES, Directions::CORNERS].map(Value::from).into())
    .with_effort(12),
    Function::new(ours("erode", "The cells with their own colour on all four sides"), SPRITE, Type::SPRITE, |a| {
        kept(&a[0], |sprite| {
            by_color(sprite, |cells| Vector::SIDES.iter().fold(cells, |inner, &step| inner & cells.shifted(step)))
        })
    }),
    Function::new(
        ours("thick", "The cells in a square of this side and of one colour"),
        &[Type::SPRITE, Type::INT],
        Type::SPRITE,
        |a| {
            let side = a[1].int().filter(|side| (1..=MAX_SIDE).contains(side))?;
            kept(&a[0], |sprite| by_color(sprite, |cells| cells.blocks(vector(side, side))))
        },
    )
    .with_constants(factors),
    Function::new(ours("lone", "The cells with no neighbour of their colour"), SPRITE, Type::SPRITE, |a| {
        kept(&a[0], |sprite| by_color(sprite, |cells| cells.neighbors().fold(cells, |lone, shifted| lone - shifted)))
    }),
    Function::new(ours("largestBlock", "The largest rectangle of one colour"), OBJECT, Type::OBJECT, |a| {
        let (corner, sprite) = a[0].object()?;
        let (offset, size) = largest_block(sprite)?;
        Some((corner + offset, sprite.crop(offset, size)?).into())
    })
    .with_effort(14),
    Function::new(ours("squeeze", "Without the clear rows and columns"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| {
            let used =
                |lines: Vec<bool>| (0..).zip(lines).filter(|(_, clear)| !clear).map(|(index, _)| index).collect();
            let [rows, columns]: [Vec<i32>; 2] = sprite.whole_lines(CLEAR).map(used);
            let size = vector(rows.len() as i32, columns.len() as i32);
            size.is_size().then(|| sprite.sample(size, |i| rows[i as usize], |j| columns[j as usize]))
        })
    }),
];

/// `mask` in the picture's most frequent colour.
fn painted(picture: &Value, mask: Mask) -> Option<Value> {
    redrawn(picture, |sprite| {
        let mut result = Grid::filled(sprite.size(), CLEAR);
        result.paint(&mask, main_color(sprite).unwrap_or(CLEAR));
        Some(result)
    })
}

/// What `select` picks from the cells of each colour.
fn by_color(sprite: &Grid, select: impl Fn(Mask) -> Mask) -> Mask {
    let layers = sprite.colors().into_iter().map(|layer| sprite.mask_where(|color| color == layer));
    layers.fold(Mask::EMPTY, |all, cells| all | select(cells))
}

/// The box grows by a cell on every side, as far as a grid can.
fn grown(object: &Value, ways: Directions) -> Option<Value> {
    let (corner, sprite) = object.object()?;
    let size = vector((sprite.size().i + 2).min(MAX_SIDE), (sprite.size().j + 2).min(MAX_SIDE));
    // With room for one cell only, it goes on the side that is not at the grid's edge.
    let before = |room: i32, start: i32| i32::from(room == 2 || room == 1 && start > 0);
    let margin = vector(before(size.i - sprite.size().i, corner.i), before(size.j - sprite.size().j, corner.j));
    let mut result = seen_through((margin, sprite), Vector::ZERO, size)?;
    // Nearer neighbours are drawn later, on top.
    let steps =
        [Directions::CORNERS, Directions::SIDES].into_iter().flat_map(|some| Directions(some.0 & ways.0).steps());
    steps.chain([Vector::ZERO]).for_each(|step| result.draw(margin + step, sprite));
    Some((corner - margin, result).into())
}

/// The corner and size of the largest rectangle of one colour. Lines count only where there is nothing thicker.
fn largest_block(sprite: &Grid) -> Option<(Vector, Vector)> {
    let blocks = sprite.colors().into_iter().flat_map(|layer| sprite.mask_where(|color| color == layer).rectangles(1));
    blocks.min_by_key(|&(_, size)| Reverse((size.i > 1 && size.j > 1, size.area())))
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn boxes() {
        check("solid(<1.. .1.>)", "<11. 11.>");
        check("fillHoles(<.1. 1.2 .1.>)", "<.1. 112 .1.>");
        check("rim(<... .1. ...>)", "<111 1.1 111>");
        check("ideal(<11.11 1...1 11111>)", "<11111 1...1 11111>");
        check("boxCorners(<... .1. ...>)", "<1.1 ... 1.1>");
        check("boxMiddle(<1..1> at (2, 2))", "<11> at (2, 3)");
        check("inset(<111 121 111> at (2, 2))", "<2> at (3, 3)");
        check("squeeze(<1.2 ... 3..>)", "<12 3.>");
    }

    #[test]
    fn growing() {
        check("grow(<1> at (2, 2), allWays)", "<111 111 111> at (1, 1)");
        check("grow(<1> at (2, 2), sides)", "<.1. 111 .1.> at (1, 1)");
        check("grow(<1> at (2, 2), corners)", "<1.1 .1. 1.1> at (1, 1)");
        let (long, full) = ("1".repeat(29), "1".repeat(30));
        for start in 0..2 {
            check(&format!("grow(<{long}> at (2, {start}), allWays)"), &format!("<{full} {full} {full}> at (1, 0)"));
        }
    }

    #[test]
    fn wearing_down() {
        check("erode(<.1. 111 .1.>)", "<... .1. ...>");
        check("thick(<111 11.>, 2)", "<11. 11.>");
        check("lone(<1.21 .1..>)", "<..21 ....>");
        check("largestBlock(<11111 .22.. .22..> at (1, 0))", "<22 22> at (2, 1)");
    }
}
