//! Functions that make one sprite of several.

use super::Function;
use super::picture::{OBJECTS, TWO_OBJECTS, centred_on, main_color, merged, objects, seen_through};
use crate::grid::{CLEAR, Color, Connectivity, Grid, Symmetry, Vector, vector};
use crate::primitives::ours;
use crate::value::{Type, Value};

const SPRITES: &[Type] = &[Type::SPRITE.sequence()];
const OBJECT_AND_SPRITE: &[Type] = &[Type::OBJECT, Type::SPRITE];

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(ours("merge", "Objects drawn where they are, as one"), OBJECTS, Type::OBJECT, |a| {
        Some(merged(&objects(&a[0])?))
    }),
    Function::new(ours("overlay", "Sprites on one middle, the first on top"), SPRITES, Type::SPRITE, |a| {
        Some(overlay(&objects(&a[0])?)?.into())
    }),
    Function::new(
        ours("vote", "The commonest colour in each cell of sprites of one size"),
        SPRITES,
        Type::SPRITE,
        |a| Some(vote(&objects(&a[0])?)?.into()),
    ),
    Function::new(ours("joinAcross", "Sprites side by side"), SPRITES, Type::SPRITE, |a| {
        Some(tabulate(objects(&a[0])?.into_iter().zip(0..).map(|((_, sprite), j)| (vector(0, j), sprite)))?.into())
    }),
    Function::new(ours("joinDown", "Sprites one below another"), SPRITES, Type::SPRITE, |a| {
        Some(tabulate(objects(&a[0])?.into_iter().zip(0..).map(|((_, sprite), i)| (vector(i, 0), sprite)))?.into())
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
    }),
    Function::new(ours("inTouchWith", "The parts of an object that touch another"), TWO_OBJECTS, Type::OBJECT, |a| {
        let ((corner, sprite), (other_corner, other)) = (a[0].object()?, a[1].object()?);
        let reach = other.shape().shifted(other_corner).dilated(Connectivity::Eight).shifted(-corner);
        let touching = sprite.shape().flooded_from(&reach, Connectivity::Eight);
        Some((corner, Grid::from_fn(sprite.size(), |at| if touching.contains(at) { sprite[at] } else { CLEAR })).into())
    }),
    Function::new(ours("unlike", "The cells where another object differs"), TWO_OBJECTS, Type::OBJECT, |a| {
        cellwise(a, |own, other| if own == other { CLEAR } else { own })
    }),
    Function::new(ours("through", "Another object's colours on an object's cells"), TWO_OBJECTS, Type::OBJECT, |a| {
        cellwise(a, |own, other| if own == CLEAR { CLEAR } else { other })
    }),
    Function::new(ours("replacedBy", "A sprite centred where an object is"), OBJECT_AND_SPRITE, Type::OBJECT, |a| {
        let sprite = a[1].grid()?;
        Some((centred_on(a[0].object()?, sprite.size()), sprite.clone()).into())
    }),
    Function::new(
        ours("stamps", "A copy of a sprite wherever one of its colours, as a whole, is found in an object"),
        OBJECT_AND_SPRITE,
        Type::OBJECT,
        |a| Some((a[0].object()?.0, stamps(a[0].grid()?, a[1].grid()?)?).into()),
    )
    .with_effort(24),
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
    let mut whole = Grid::filled(sizes.reduce(|a, b| vector(a.i.max(b.i), a.j.max(b.j)))?, CLEAR);
    for (_, sprite) in objects.iter().rev() {
        whole.draw(centred_on((Vector::ZERO, &whole), sprite.size()), sprite);
    }
    Some(whole)
}

fn vote(objects: &[(Vector, &Grid)]) -> Option<Grid> {
    let size = objects.first()?.1.size();
    let winner = |at: Vector| {
        let mut votes = [0; 11];
        objects.iter().for_each(|(_, sprite)| votes[usize::from(sprite[at])] += 1);
        (0..=CLEAR).rev().max_by_key(|&color| votes[usize::from(color)]).unwrap_or(CLEAR)
    };
    objects.iter().all(|(_, sprite)| sprite.size() == size).then(|| Grid::from_fn(size, winner))
}

/// The row and column of each object in a table of them. An object starts a new row once it lies, by its middle,
/// past the end of the row's first; and likewise for columns.
fn places(objects: &[(Vector, &Grid)]) -> Vec<Vector> {
    let ranks = |along: fn(Vector) -> i32| {
        let mut order: Vec<usize> = (0..objects.len()).collect();
        order.sort_by_key(|&index| along(objects[index].0));
        let (mut ranks, mut rank, mut end) = (vec![0; objects.len()], -1, i32::MIN);
        for index in order {
            let (start, length) = (along(objects[index].0), along(objects[index].1.size()));
            if start + (length - 1) / 2 >= end {
                (rank, end) = (rank + 1, start + length);
            }
            ranks[index] = rank;
        }
        ranks
    };
    ranks(|at| at.i).into_iter().zip(ranks(|at| at.j)).map(|(i, j)| vector(i, j)).collect()
}

/// Sprites in a table whose rows and columns are just large enough.
fn tabulate<'a>(entries: impl Iterator<Item = (Vector, &'a Grid)>) -> Option<Grid> {
    let entries: Vec<(Vector, &Grid)> = entries.collect();
    let starts = |along: fn(Vector) -> i32| {
        let mut starts = vec![0; entries.len() + 1];
        for &(place, sprite) in &entries {
            let length = &mut starts[along(place) as usize + 1];
            *length = along(sprite.size()).max(*length);
        }
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        starts
    };
    let (tops, lefts) = (starts(|at| at.i), starts(|at| at.j));
    let size = vector(tops[entries.len()], lefts[entries.len()]);
    let mut table = size.is_size().then(|| Grid::filled(size, CLEAR))?;
    for (place, sprite) in entries {
        table.draw(vector(tops[place.i as usize], lefts[place.j as usize]), sprite);
    }
    Some(table)
}

/// The sprite may be mirrored or turned to match. A copy never contradicts a coloured cell or an earlier copy.
fn stamps(scene: &Grid, stamp: &Grid) -> Option<Grid> {
    const MAX_STAMP_CELLS: usize = 100;
    const MAX_ANCHORS: i32 = 100;
    let (in_scene, in_stamp) = (scene.histogram(), stamp.histogram());
    let copies = |color: &Color| in_scene[usize::from(*color)] / in_stamp[usize::from(*color)];
    let anchor = stamp.colors().into_iter().max_by_key(copies)?;
    let anchors = scene.mask_where(|color| color == anchor);
    if stamp.cells().len() > MAX_STAMP_CELLS || anchors.count() > MAX_ANCHORS {
        return None;
    }
    let mut matches = Vec::new();
    let mut turns = Symmetry::ALL.map(|symmetry| symmetry.apply(stamp)).to_vec();
    turns.dedup();
    for (index, turned) in turns.iter().enumerate() {
        let cells: Vec<Vector> = turned.shape().cells().collect();
        let first = *cells.iter().find(|&&at| turned[at] == anchor)?;
        for corner in anchors.cells().map(|at| at - first) {
            let found = cells.iter().try_fold(0, |found, &at| match scene.get(corner + at) {
                Some(color) if color == turned[at] => Some(found + 1),
                Some(CLEAR) | None if turned[at] != anchor => Some(found),
                _ => None,
            });
            matches.extend(found.map(|found| (std::cmp::Reverse(found), index, corner)));
        }
    }
    matches.sort_unstable();
    let (mut result, mut free) = (scene.clone(), anchors);
    for (_, index, corner) in matches {
        let used = turns[index].mask_where(|color| color == anchor).shifted(corner);
        if free.covers(&used) {
            free -= used;
            result.draw(corner, &turns[index]);
        }
    }
    Some(result)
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
        check("vote([<12>, <1.>, <3.>])", "<1.>");
        check("joinAcross([<1 1>, <2>])", "<12 1.>");
        check("joinDown([<11>, <2>])", "<11 2.>");
        check("pack([<11> at (0, 0), <2> at (0, 7), <3> at (5, 7)])", "<112 ..3>");
        check("summary([<11> at (0, 0), <2> at (0, 7), <3> at (5, 7)])", "<12 .3>");
    }

    #[test]
    fn one_with_another() {
        check("contentsIn(<5.> at (0, 1), <1234> at (0, 0))", "<23> at (0, 1)");
        check("framed(<5.> at (0, 1), <1234> at (0, 0))", "<.5..> at (0, 0)");
        check("over(<5.> at (0, 1), <1234> at (0, 0))", "<1534> at (0, 0)");
        check("inTouchWith(<11.1.> at (0, 1), <2> at (0, 0))", "<11...> at (0, 1)");
        check("unlike(<25> at (0, 1), <1234> at (0, 0))", "<.5> at (0, 1)");
        check("through(<5.> at (0, 1), <1234> at (0, 0))", "<2.> at (0, 1)");
        check("replacedBy(<5> at (0, 4), <121>)", "<121> at (0, 3)");
        check("stamps(<.2...32.> at (0, 0), <1123>)", "<123..321> at (0, 0)");
        check("kronecker(<1.1>, <23>)", "<23..23>");
    }
}
