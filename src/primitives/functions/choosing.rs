//! Choosing among objects. Measures give each object a number, and choices go by those numbers, so that every
//! measure combines with every choice.

use super::Function;
use super::picture::{SPRITE, SPRITE_AND_COLOR, colors, ends, main_color};
use crate::grid::{CLEAR, Connectivity, Grid, Symmetry, Vector};
use crate::primitives::ours;
use crate::value::{Type, Value};

const KEYED: &[Type] = &[Type::ANY.sequence(), Type::INT.sequence(), Type::END];
const ITEMS: Type = Type::ANY.sequence();

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(ours("pick", "The first item whose key is at one end"), KEYED, Type::ANY, |a| {
        with_extreme_key(a, true)?.first().cloned()
    })
    .with_constants(ends)
    .with_effort(0),
    Function::new(ours("keep", "The items whose key is at one end"), KEYED, ITEMS, |a| {
        Some(with_extreme_key(a, true)?.into_iter().collect())
    })
    .with_constants(ends)
    .with_effort(0),
    Function::new(ours("drop", "The items whose key is not at one end"), KEYED, ITEMS, |a| {
        Some(with_extreme_key(a, false)?.into_iter().collect())
    })
    .with_constants(ends)
    .with_effort(0),
    Function::new(ours("sorted", "The items in the order of their keys, from one end"), KEYED, ITEMS, |a| {
        let (mut keyed, sign) = (keyed(a)?, a[2].end()?.sign());
        keyed.sort_by_key(|&(key, _)| -sign * i64::from(key));
        Some(keyed.into_iter().map(|(_, item)| item.clone()).collect())
    })
    .with_constants(ends)
    .with_effort(0),
    Function::new(ours("height", "The number of rows"), SPRITE, Type::INT, |a| Some(a[0].grid()?.size().i.into())),
    Function::new(ours("width", "The number of columns"), SPRITE, Type::INT, |a| Some(a[0].grid()?.size().j.into())),
    Function::new(ours("holeCount", "The number of holes"), SPRITE, Type::INT, |a| {
        measure(
            a,
            |sprite| if sprite.is_full() { 0 } else { sprite.shape().holes().components(Connectivity::Four).count() },
        )
    }),
    Function::new(ours("areaOf", "The number of cells of one colour"), SPRITE_AND_COLOR, Type::INT, |a| {
        let color = a[1].color()?;
        measure(a, |sprite| sprite.cells().iter().filter(|&&cell| cell == color).count())
    })
    .with_constants(colors),
    Function::new(ours("clearArea", "The number of clear cells"), SPRITE, Type::INT, |a| {
        measure(a, |sprite| sprite.cells().iter().filter(|&&cell| cell == CLEAR).count())
    }),
    Function::new(ours("minorArea", "The number of cells not of the most frequent colour"), SPRITE, Type::INT, |a| {
        let main = main_color(a[0].grid()?);
        measure(a, |sprite| sprite.cells().iter().filter(|&&cell| cell != CLEAR && Some(cell) != main).count())
    }),
    Function::new(
        ours("symmetryCount", "The number of mirrors and turns that change nothing"),
        SPRITE,
        Type::INT,
        |a| measure(a, |sprite| Symmetry::ALL[1..].iter().filter(|&&symmetry| is_symmetric(sprite, symmetry)).count()),
    ),
];

fn measure(arguments: &[Value], count: impl Fn(&Grid) -> usize) -> Option<Value> {
    Some((count(arguments[0].grid()?) as i32).into())
}

fn is_symmetric(sprite: &Grid, symmetry: Symmetry) -> bool {
    let size = sprite.size();
    let matches = |at: Vector| sprite[at] == sprite[symmetry.moved(at, size)];
    (size.i == size.j || !symmetry.swaps_axes()) && size.positions().all(matches)
}

fn keyed(arguments: &[Value]) -> Option<Vec<(i32, &Value)>> {
    let (items, keys) = (arguments[0].items()?, arguments[1].items()?);
    keys.iter().zip(items).map(|(key, item)| Some((key.int()?, item))).collect()
}

/// The items whose key is at the end given, or else all the others.
fn with_extreme_key(arguments: &[Value], wanted: bool) -> Option<Vec<Value>> {
    let (keyed, sign) = (keyed(arguments)?, arguments[2].end()?.sign());
    let extreme = keyed.iter().map(|&(key, _)| key).max_by_key(|&key| sign * i64::from(key));
    Some(keyed.into_iter().filter(|&(key, _)| (Some(key) == extreme) == wanted).map(|(_, item)| item.clone()).collect())
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn choices() {
        let results = [
            ("pick", "6", "5"),
            ("keep", "[6, 8]", "[5]"),
            ("drop", "[5, 7]", "[6, 7, 8]"),
            ("sorted", "[6, 8, 7, 5]", "[5, 7, 6, 8]"),
        ];
        for (name, most, least) in results {
            check(&format!("{name}([5, 6, 7, 8], [1, 3, 2, 3], most)"), most);
            check(&format!("{name}([5, 6, 7, 8], [1, 3, 2, 3], least)"), least);
        }
        check("pick([], [], most)", "undefined");
    }

    #[test]
    fn measures() {
        for (name, expected) in [
            ("height", "3"),
            ("width", "4"),
            ("holeCount", "1"),
            ("clearArea", "3"),
            ("minorArea", "1"),
            ("symmetryCount", "1"),
        ] {
            check(&format!("{name}(<111. 1.12 111.>)"), expected);
        }
        check("areaOf(<1.12>, blue)", "2");
    }
}
