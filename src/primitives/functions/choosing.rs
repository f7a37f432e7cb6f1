//! Choosing among objects. Measures give each object a number, and choices go by those numbers, so that every
//! measure combines with every choice.

use super::Function;
use super::picture::{SPRITE, SPRITE_AND_COLOR, colors, main_color};
use crate::grid::{CLEAR, Grid, Symmetry, Vector};
use crate::primitives::ours;
use crate::value::{Type, Value};

const KEYED: &[Type] = &[Type::ANY.sequence(), Type::INT.sequence()];
const ITEMS: Type = Type::ANY.sequence();

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(ours("greatest", "The first item with the greatest key"), KEYED, Type::ANY, |a| {
        with_extreme_key(a, 1, true)?.first().cloned()
    })
    .with_effort(0),
    Function::new(ours("least", "The first item with the least key"), KEYED, Type::ANY, |a| {
        with_extreme_key(a, -1, true)?.first().cloned()
    })
    .with_effort(0),
    Function::new(ours("allGreatest", "The items with the greatest key"), KEYED, ITEMS, |a| {
        Some(with_extreme_key(a, 1, true)?.into_iter().collect())
    })
    .with_effort(0),
    Function::new(ours("allLeast", "The items with the least key"), KEYED, ITEMS, |a| {
        Some(with_extreme_key(a, -1, true)?.into_iter().collect())
    })
    .with_effort(0),
    Function::new(ours("butGreatest", "The items without the greatest key"), KEYED, ITEMS, |a| {
        Some(with_extreme_key(a, 1, false)?.into_iter().collect())
    })
    .with_effort(0),
    Function::new(ours("butLeast", "The items without the least key"), KEYED, ITEMS, |a| {
        Some(with_extreme_key(a, -1, false)?.into_iter().collect())
    })
    .with_effort(0),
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

/// The items whose key times `sign` is the greatest, or else all the others.
fn with_extreme_key(arguments: &[Value], sign: i64, wanted: bool) -> Option<Vec<Value>> {
    let keyed = keyed(arguments)?;
    let extreme = keyed.iter().map(|&(key, _)| key).max_by_key(|&key| sign * i64::from(key));
    Some(keyed.into_iter().filter(|&(key, _)| (Some(key) == extreme) == wanted).map(|(_, item)| item.clone()).collect())
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn choices() {
        let single = [("greatest", "6"), ("least", "5")];
        let several =
            [("allGreatest", "[6, 8]"), ("allLeast", "[5]"), ("butGreatest", "[5, 7]"), ("butLeast", "[6, 7, 8]")];
        for (name, expected) in single.into_iter().chain(several) {
            check(&format!("{name}([5, 6, 7, 8], [1, 3, 2, 3])"), expected);
        }
        check("greatest([], [])", "undefined");
    }

    #[test]
    fn measures() {
        for (name, expected) in [("clearArea", "3"), ("minorArea", "1"), ("symmetryCount", "1")] {
            check(&format!("{name}(<111. 1.12 111.>)"), expected);
        }
        check("areaOf(<1.12>, blue)", "2");
    }
}
