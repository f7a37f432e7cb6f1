//! The paper's functions on sequences.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Function;
use crate::grid::{Grid, Mask};
use crate::primitives::paper;
use crate::value::{Type, Value};

const ITEMS: &[Type] = &[Type::ANY.sequence()];
const ITEMS_AND_INT: &[Type] = &[Type::ANY.sequence(), Type::INT];
const MATRIX: &[Type] = &[Type::ANY.nested(2)];
const INTS: &[Type] = &[Type::INT.sequence()];
const SPRITES: &[Type] = &[Type::SPRITE.sequence()];

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(paper("length", "The number of items"), ITEMS, Type::INT, |a| {
        Some((a[0].items()?.len() as i32).into())
    }),
    Function::new(paper("index", "One item, a negative index counting from the end"), ITEMS_AND_INT, Type::ANY, |a| {
        let (items, index) = (a[0].items()?, a[1].int()?);
        items.get(usize::try_from(if index < 0 { items.len() as i32 + index } else { index }).ok()?).cloned()
    })
    .with_constants(|| [0, -1, 1, 2, -2].map(Value::Int).into()),
    Function::new(paper("tail", "All but the first item"), ITEMS, Type::ANY.sequence(), |a| {
        Some(a[0].items()?.get(1..)?.iter().cloned().collect())
    }),
    Function::new(paper("reverse", "The items backwards"), ITEMS, Type::ANY.sequence(), |a| {
        Some(a[0].items()?.iter().rev().cloned().collect())
    }),
    Function::new(
        paper("rotate", "The items moved round towards the front"),
        ITEMS_AND_INT,
        Type::ANY.sequence(),
        |a| {
            let items = a[0].items()?;
            let (front, back) = items.split_at(a[1].int()?.checked_rem_euclid(items.len() as i32)? as usize);
            Some(back.iter().chain(front).cloned().collect())
        },
    )
    .with_constants(|| [1, -1].map(Value::Int).into()),
    Function::new(paper("transpose", "Rows as columns"), MATRIX, Type::ANY.nested(2), |a| transpose(&a[0])),
    Function::new(paper("flattenByRows", "The items of a matrix, row after row"), MATRIX, Type::ANY.sequence(), |a| {
        flatten(&a[0])
    }),
    Function::new(
        paper("flattenByCols", "The items of a matrix, column after column"),
        MATRIX,
        Type::ANY.sequence(),
        |a| flatten(&transpose(&a[0])?),
    ),
    Function::new(paper("sum", "The sum"), INTS, Type::INT, |a| {
        Some(ints(&a[0])?.into_iter().try_fold(0, i32::checked_add)?.into())
    }),
    Function::new(paper("min", "The least"), INTS, Type::INT, |a| Some(ints(&a[0])?.into_iter().min()?.into())),
    Function::new(paper("max", "The greatest"), INTS, Type::INT, |a| Some(ints(&a[0])?.into_iter().max()?.into())),
    Function::new(paper("argmin", "The index of the one least"), INTS, Type::INT, |a| {
        Some((sole_extreme(&ints(&a[0])?, -1)? as i32).into())
    }),
    Function::new(paper("argmax", "The index of the one greatest"), INTS, Type::INT, |a| {
        Some((sole_extreme(&ints(&a[0])?, 1)? as i32).into())
    }),
    Function::new(paper("mostCommon", "The one most frequent item"), ITEMS, Type::ANY, |a| {
        by_frequency(a[0].items()?, 1)
    }),
    Function::new(paper("leastCommon", "The one least frequent item"), ITEMS, Type::ANY, |a| {
        by_frequency(a[0].items()?, -1)
    }),
    Function::new(paper("and", "The cells that all the sprites colour"), SPRITES, Type::MASK, |a| {
        logic(&a[0], |x, y| x & y)
    }),
    Function::new(paper("or", "The cells that some sprite colours"), SPRITES, Type::MASK, |a| {
        logic(&a[0], |x, y| x | y)
    }),
    Function::new(paper("xor", "The cells that an odd number of the sprites colour"), SPRITES, Type::MASK, |a| {
        logic(&a[0], |x, y| x ^ y)
    }),
];

fn transpose(matrix: &Value) -> Option<Value> {
    let rows: Vec<&[Value]> = matrix.items()?.iter().map(Value::items).collect::<Option<_>>()?;
    let width = rows.first()?.len();
    let column = |j: usize| rows.iter().map(|row| row[j].clone()).collect::<Value>();
    rows.iter().all(|row| row.len() == width).then(|| (0..width).map(column).collect())
}

fn flatten(matrix: &Value) -> Option<Value> {
    Some(matrix.items()?.iter().filter_map(Value::items).flatten().cloned().collect())
}

fn ints(sequence: &Value) -> Option<Vec<i32>> {
    sequence.items()?.iter().map(Value::int).collect()
}

/// The index of the greatest number times `sign`. A tie has no winner, since either choice would be an accident.
fn sole_extreme(numbers: &[i32], sign: i32) -> Option<usize> {
    let (index, best) = numbers.iter().enumerate().max_by_key(|(_, number)| sign * **number)?;
    (numbers.iter().filter(|number| *number == best).count() == 1).then_some(index)
}

fn by_frequency(items: &[Value], sign: i32) -> Option<Value> {
    let mut counts: IndexMap<&Value, i32, FxBuildHasher> = IndexMap::default();
    items.iter().for_each(|item| *counts.entry(item).or_default() += 1);
    let winner = sole_extreme(&counts.values().copied().collect::<Vec<_>>(), sign)?;
    counts.get_index(winner).map(|(&item, _)| item.clone())
}

fn logic(sprites: &Value, combine: fn(Mask, Mask) -> Mask) -> Option<Value> {
    let sprites: Vec<&Grid> = sprites.items()?.iter().map(Value::grid).collect::<Option<_>>()?;
    let size = sprites.first()?.size();
    if sprites.iter().any(|sprite| sprite.size() != size) {
        return None;
    }
    Some(Grid::of_mask(size, &sprites.into_iter().map(Grid::shape).reduce(combine)?).into())
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn rearranging() {
        check("length([4, 5, 6])", "3");
        check("index([4, 5, 6], -1)", "6");
        check("index([4], 1)", "undefined");
        check("tail([4, 5, 6])", "[5, 6]");
        check("reverse([4, 5, 6])", "[6, 5, 4]");
        check("rotate([4, 5, 6], -1)", "[6, 4, 5]");
        check("transpose([[1, 2], [3, 4]])", "[[1, 3], [2, 4]]");
        check("flattenByRows([[1, 2], [3]])", "[1, 2, 3]");
        check("flattenByCols([[1, 2], [3, 4]])", "[1, 3, 2, 4]");
    }

    #[test]
    fn aggregating() {
        let results = [("sum", "13"), ("min", "3"), ("max", "7"), ("argmin", "undefined"), ("argmax", "1")];
        for (name, expected) in results.into_iter().chain([("mostCommon", "3"), ("leastCommon", "7")]) {
            check(&format!("{name}([3, 7, 3])"), expected);
        }
        check("argmin([3, 1])", "1");
    }

    #[test]
    fn logic() {
        check("and([<11..>, <2.2.>])", "<0...>");
        check("or([<11..>, <2.2.>])", "<000.>");
        check("xor([<11..>, <2.2.>])", "<.00.>");
        check("or([<1>, <22>])", "undefined");
    }
}
