//! The paper's functions on grids.

use super::Function;
use super::picture::{SPRITE, centered_on, colors, redrawn};
use crate::grid::{BLACK, CLEAR, Color, Grid, Symmetry, Vector, vector};
use crate::primitives::paper;
use crate::value::{Type, Value};

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(paper("size", "The height and width"), SPRITE, Type::VECTOR, |a| Some(a[0].grid()?.size().into())),
    Function::new(paper("area", "The number of coloured cells"), SPRITE, Type::INT, |a| {
        Some(a[0].grid()?.area().into())
    }),
    Function::new(paper("colorCount", "The number of colours"), SPRITE, Type::INT, |a| {
        Some((a[0].grid()?.colors().len() as i32).into())
    }),
    Function::new(paper("majorityColor", "The most frequent colour"), SPRITE, Type::COLOR, |a| {
        Some((*a[0].grid()?.colors().first()?).into())
    }),
    Function::new(paper("minorityColor", "The least frequent colour"), SPRITE, Type::COLOR, |a| {
        Some((*a[0].grid()?.colors().last()?).into())
    }),
    Function::new(paper("colors", "The colours, the most frequent first"), SPRITE, Type::COLOR.sequence(), |a| {
        Some(a[0].grid()?.colors().into_iter().collect())
    }),
    Function::new(
        paper("halvesH", "The left and right halves, without a middle column"),
        SPRITE,
        Type::SPRITE.sequence(),
        |a| Some(halves(a[0].grid()?, vector(0, 1))?.into_iter().collect()),
    ),
    Function::new(
        paper("halvesV", "The top and bottom halves, without a middle row"),
        SPRITE,
        Type::SPRITE.sequence(),
        |a| Some(halves(a[0].grid()?, vector(1, 0))?.into_iter().collect()),
    ),
    Function::new(
        paper("quadrants", "The four quarters, as two rows of two"),
        SPRITE,
        Type::SPRITE.nested(2),
        quadrants,
    ),
    Function::new(paper("strip", "The coloured cells as an object"), SPRITE, Type::OBJECT, |a| {
        let (corner, sprite) = a[0].object()?;
        let (offset, contents) = sprite.cut_out(&sprite.shape())?;
        Some((corner + offset, contents).into())
    }),
    Function::new(paper("maskOfGrid", "The coloured cells as a mask"), SPRITE, Type::MASK, |a| {
        redrawn(&a[0], |sprite| Some(sprite.to_mask()))
    }),
    Function::new(paper("not", "The clear cells as a mask"), SPRITE, Type::MASK, |a| {
        redrawn(&a[0], |sprite| Some(sprite.map(|color| if color == CLEAR { BLACK } else { CLEAR })))
    }),
    Function::new(paper("unrepeat", "Each run of equal rows or columns reduced to one"), SPRITE, Type::SPRITE, |a| {
        Some(unrepeat(a[0].grid()?).into())
    }),
    Function::new(paper("applySym", "A grid mirrored or turned"), &[Type::SPRITE, Type::SYMMETRY], Type::SPRITE, |a| {
        let image = a[1].symmetry()?.apply(a[0].grid()?);
        // An object turns about its middle.
        let corner = centered_on(a[0].object()?, image.size());
        Some(if matches!(a[0], Value::Object(..)) { (corner, image).into() } else { image.into() })
    })
    .with_constants(symmetries),
    Function::new(
        paper("closeSym", "Clear cells filled from their images under a symmetry"),
        &[Type::SPRITE, Type::SYMMETRY],
        Type::SPRITE,
        |a| redrawn(&a[0], |sprite| close(sprite, a[1].symmetry()?)),
    )
    .with_constants(symmetries),
    Function::new(
        paper("compose", "Each cell of one colour replaced by the whole grid"),
        &[Type::SPRITE, Type::COLOR],
        Type::SPRITE,
        |a| Some(self_compose(a[0].grid()?, a[1].color()?)?.into()),
    )
    .with_constants(colors),
    Function::new(
        paper("gridOfColorSeq", "Colours as a grid of one row"),
        &[Type::COLOR.sequence()],
        Type::SPRITE,
        |a| Some(Value::grid_of_rows(&a[..1])?.into()),
    ),
    Function::new(paper("gridOfColorMat", "Rows of colours as a grid"), &[Type::COLOR.nested(2)], Type::SPRITE, |a| {
        Some(Value::grid_of_rows(a[0].items()?)?.into())
    }),
];

fn symmetries() -> Vec<Value> {
    Symmetry::ALL[1..].iter().copied().map(Value::Symmetry).collect()
}

/// `axis` is 1 along the side that is cut, and 0 along the other.
fn halves(grid: &Grid, axis: Vector) -> Option<[Grid; 2]> {
    let size = vector(grid.size().i >> axis.i, grid.size().j >> axis.j);
    Some([grid.crop(Vector::ZERO, size)?, grid.crop(grid.size() - size, size)?])
}

fn quadrants(arguments: &[Value]) -> Option<Value> {
    let row = |half: &Grid| Some(halves(half, vector(0, 1))?.into_iter().collect::<Value>());
    halves(arguments[0].grid()?, vector(1, 0))?.iter().map(row).collect()
}

fn unrepeat(grid: &Grid) -> Grid {
    let rows: Vec<i32> = (0..grid.size().i).filter(|&i| i == 0 || grid.row(i) != grid.row(i - 1)).collect();
    let differs = |j: i32| rows.iter().any(|&i| grid[vector(i, j)] != grid[vector(i, j - 1)]);
    let columns: Vec<i32> = (0..grid.size().j).filter(|&j| j == 0 || differs(j)).collect();
    let size = vector(rows.len() as i32, columns.len() as i32);
    Grid::from_fn(size, |at| grid[vector(rows[at.i as usize], columns[at.j as usize])])
}

fn close(grid: &Grid, symmetry: Symmetry) -> Option<Grid> {
    let under = |grid: Grid, image: Grid| grid.zip(&image, |own, other| if own == CLEAR { other } else { own });
    let once = under(grid.clone(), symmetry.apply(grid))?;
    // A quarter turn has four images, and two of them are now in place.
    if symmetry == symmetry.inverse() { Some(once) } else { under(once.clone(), Symmetry::HalfTurn.apply(&once)) }
}

fn self_compose(grid: &Grid, color: Color) -> Option<Grid> {
    let Vector { i: height, j: width } = grid.size();
    let size = vector(height * height, width * width);
    let cell = |at: Vector| {
        if grid[vector(at.i / height, at.j / width)] == color {
            grid[vector(at.i % height, at.j % width)]
        } else {
            CLEAR
        }
    };
    (size.is_size() && grid.cells().contains(&color)).then(|| Grid::from_fn(size, cell))
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn measures() {
        check("size(<11. 2..>)", "(2, 3)");
        check("area(<11. 2..>)", "3");
        check("colorCount(<11. 2..>)", "2");
        check("majorityColor(<22. 1..>)", "red");
        check("minorityColor(<22. 1..>)", "blue");
        check("colors(<22. 1..>)", "[red, blue]");
    }

    #[test]
    fn parts() {
        check("halvesH(<152>)", "[<1>, <2>]");
        check("halvesV(<12 34>)", "[<12>, <34>]");
        check("halvesV(<12>)", "undefined");
        check("quadrants(<12 34>)", "[[<1>, <2>], [<3>, <4>]]");
        check("strip(<... .12>)", "<12> at (1, 1)");
        check("maskOfGrid(<1.2>)", "<0.0>");
        check("not(<1.2>)", "<.0.>");
    }

    #[test]
    fn transformations() {
        check("unrepeat(<112 112 331>)", "<12 31>");
        check("applySym(<12>, flipWidth)", "<21>");
        check("closeSym(<1. ..>, turnRight)", "<11 11>");
        check("compose(<12>, red)", "<..12>");
        check("gridOfColorSeq([red, blue])", "<21>");
        check("gridOfColorMat([[red], [blue]])", "<2 1>");
        check("gridOfColorMat([[red], [blue, red]])", "undefined");
    }
}
