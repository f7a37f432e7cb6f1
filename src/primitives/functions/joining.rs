//! Functions that make one sprite of several.

use super::picture::{OBJECTS, TWO_OBJECTS, centered_on, main_color, merged, objects, seen_through};
use super::{Function, Inverse};
use crate::grid::{CLEAR, Color, Grid, Vector, vector};
use crate::primitives::ours;
use crate::scene::table::{self, tabulate};
use crate::value::{Type, Value};

const SPRITES: &[Type] = &[Type::SPRITE.sequence()];

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(ours("merge", "Objects drawn where they are, as one"), OBJECTS, Type::OBJECT, |a| {
        Some(merged(&objects(&a[0])?))
    }),
    Function::new(ours("overlay", "Sprites on one middle, the first on top"), SPRITES, Type::SPRITE, |a| {
        Some(overlay(&objects(&a[0])?)?.into())
    }),
    Function::new(
        ours("pack", "Objects pushed together, keeping their rows and columns"),
        OBJECTS,
        Type::SPRITE,
        |a| {
            let objects = objects(&a[0])?;
            Some(tabulate(places(&objects).into_iter().zip(objects.iter().map(|&(_, sprite)| sprite)))?.into())
        },
    ),
    Function::new(
        ours("summary", "A cell for each object, keeping their rows and columns"),
        OBJECTS,
        Type::SPRITE,
        |a| {
            let objects = objects(&a[0])?;
            let dot = |&(_, sprite): &(Vector, &Grid)| Grid::filled(Vector::ONE, main_color(sprite).unwrap_or(CLEAR));
            let dots: Vec<Grid> = objects.iter().map(dot).collect();
            Some(tabulate(places(&objects).into_iter().zip(&dots))?.into())
        },
    ),
    Function::new(ours("contentsIn", "What another object shows in an object's box"), TWO_OBJECTS, Type::OBJECT, |a| {
        let (corner, sprite) = a[0].object()?;
        Some((corner, seen_through(a[1].object()?, corner, sprite.size())?).into())
    }),
    Function::new(ours("framed", "An object in the box of another"), TWO_OBJECTS, Type::OBJECT, |a| {
        let (corner, frame) = a[1].object()?;
        Some((corner, seen_through(a[0].object()?, corner, frame.size())?).into())
    }),
    Function::new(ours("over", "An object drawn on top of another"), TWO_OBJECTS, Type::OBJECT, |a| {
        Some(merged(&[a[1].object()?, a[0].object()?]))
    })
    .undone(&[Inverse::Cellwise(|top, bottom| top || bottom)]),
    Function::new(ours("unlike", "The cells where another object differs"), TWO_OBJECTS, Type::OBJECT, |a| {
        cellwise(a, |own, other| if own == other { CLEAR } else { own })
    }),
    Function::new(ours("through", "Another object's colours on an object's cells"), TWO_OBJECTS, Type::OBJECT, |a| {
        cellwise(a, |own, other| if own == CLEAR { CLEAR } else { other })
    })
    .undone(&[Inverse::Cellwise(|own, other| own && other)]),
    Function::new(ours("except", "An object without the cells that another has"), TWO_OBJECTS, Type::OBJECT, |a| {
        cellwise(a, |own, other| if other == CLEAR { own } else { CLEAR })
    })
    .undone(&[Inverse::Cellwise(|own, other| own && !other)]),
    Function::new(
        ours("kronecker", "Each coloured cell replaced by a sprite"),
        &[Type::SPRITE, Type::SPRITE],
        Type::SPRITE,
        |a| Some(kronecker(a[0].grid()?, a[1].grid()?)?.into()),
    ),
];

fn cellwise(arguments: &[Value], combine: fn(Color, Color) -> Color) -> Option<Value> {
    let (corner, sprite) = arguments[0].object()?;
    Some((corner, sprite.zip(&seen_through(arguments[1].object()?, corner, sprite.size())?, combine)?).into())
}

fn overlay(objects: &[(Vector, &Grid)]) -> Option<Grid> {
    let sizes = objects.iter().map(|(_, sprite)| sprite.size());
    let mut whole = Grid::filled(sizes.reduce(Vector::max_each)?, CLEAR);
    for (_, sprite) in objects.iter().rev() {
        whole.draw(centered_on((Vector::ZERO, &whole), sprite.size()), sprite);
    }
    Some(whole)
}

fn places(objects: &[(Vector, &Grid)]) -> Vec<Vector> {
    table::places(&objects.iter().map(|&(corner, sprite)| (corner, sprite.size())).collect::<Vec<_>>())
}

fn kronecker(pattern: &Grid, tile: &Grid) -> Option<Grid> {
    let Vector { i: height, j: width } = tile.size();
    let size = vector(pattern.size().i * height, pattern.size().j * width);
    let mut product = size.is_size().then(|| Grid::filled(size, CLEAR))?;
    pattern.shape().cells().for_each(|at| product.draw(vector(at.i * height, at.j * width), tile));
    Some(product)
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn many_into_one() {
        check("merge([<1> at (1, 1), <2> at (1, 3)])", "<1.2> at (1, 1)");
        check("merge([])", "<.> at (0, 0)");
        check("overlay([<1>, <222>])", "<212>");
        check("pack([<11> at (0, 0), <2> at (0, 7), <3> at (5, 7)])", "<112 ..3>");
        check("summary([<11> at (0, 0), <2> at (0, 7), <3> at (5, 7)])", "<12 .3>");
    }

    #[test]
    fn one_with_another() {
        check("contentsIn(<5.> at (0, 1), <1234> at (0, 0))", "<23> at (0, 1)");
        check("framed(<5.> at (0, 1), <1234> at (0, 0))", "<.5..> at (0, 0)");
        check("over(<5.> at (0, 1), <1234> at (0, 0))", "<1534> at (0, 0)");
        check("unlike(<25> at (0, 1), <1234> at (0, 0))", "<.5> at (0, 1)");
        check("through(<5.> at (0, 1), <1234> at (0, 0))", "<2.> at (0, 1)");
        check("except(<1234> at (0, 0), <5.> at (0, 1))", "<1.34> at (0, 0)");
        check("kronecker(<1.1>, <23>)", "<23..23>");
    }
}
