//! Functions on integers and vectors.

use std::ops::RangeInclusive;

use super::Function;
use super::inverse::{Inverse, Preimage, one_of};
use crate::grid::{Vector, vector};
use crate::primitives::{ours, paper};
use crate::value::{Type, Value};

const INTS: &[Type] = &[Type::INT, Type::INT];
const VECTORS: &[Type] = &[Type::VECTOR, Type::VECTOR];

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(paper("plus", "A sum"), INTS, Type::INT, |a| on_ints(a, i32::checked_add))
        .with_constants(steps)
        .undone(&[Inverse::Beside(0, |sum, other| undo_ints(sum, other, addends))]),
    Function::new(paper("minus", "A difference"), INTS, Type::INT, |a| on_ints(a, i32::checked_sub))
        .with_constants(steps)
        .undone(&[
            Inverse::Beside(0, |rest, taken| undo_ints(rest, taken, minuends)),
            Inverse::Beside(1, |rest, whole| undo_ints(whole, rest, addends)),
        ]),
    Function::new(paper("times", "A product"), INTS, Type::INT, |a| on_ints(a, i32::checked_mul))
        .with_constants(factors)
        .undone(&[Inverse::Beside(0, |product, other| undo_ints(product, other, cofactors))]),
    Function::new(paper("divide", "A quotient, rounded towards zero"), INTS, Type::INT, |a| {
        on_ints(a, i32::checked_div)
    })
    .with_constants(factors)
    .undone(&[Inverse::Beside(0, |quotient, by| undo_ints(quotient, by, dividends))]),
    Function::new(paper("plusVec", "A sum on each axis"), VECTORS, Type::VECTOR, |a| on_vectors(a, i32::checked_add))
        .with_constants(vector_steps)
        .undone(&[Inverse::Beside(1, |sum, other| undo_vectors(sum, other, addends))]),
    Function::new(paper("minusVec", "A difference on each axis"), VECTORS, Type::VECTOR, |a| {
        on_vectors(a, i32::checked_sub)
    })
    .with_constants(vector_steps)
    .undone(&[
        Inverse::Beside(0, |rest, taken| undo_vectors(rest, taken, minuends)),
        Inverse::Beside(1, |rest, whole| undo_vectors(whole, rest, addends)),
    ]),
    Function::new(paper("timesVec", "A product on each axis"), VECTORS, Type::VECTOR, |a| {
        on_vectors(a, i32::checked_mul)
    })
    .with_constants(vector_factors)
    .undone(&[Inverse::Beside(0, |product, other| undo_vectors(product, other, cofactors))]),
    Function::new(paper("divideVec", "A quotient on each axis"), VECTORS, Type::VECTOR, |a| {
        on_vectors(a, i32::checked_div)
    })
    .with_constants(vector_factors),
    Function::new(paper("i", "The row component"), &[Type::VECTOR], Type::INT, |a| Some(a[0].vector()?.i.into())),
    Function::new(paper("j", "The column component"), &[Type::VECTOR], Type::INT, |a| Some(a[0].vector()?.j.into())),
    Function::new(paper("ijTranspose", "The components exchanged"), &[Type::VECTOR], Type::VECTOR, |a| {
        Some(a[0].vector()?.transposed().into())
    }),
    Function::new(paper("norm", "The Manhattan length"), &[Type::VECTOR], Type::INT, |a| {
        Some(a[0].vector()?.norm().into())
    }),
    Function::new(paper("direction", "The signs of the components"), &[Type::VECTOR], Type::VECTOR, |a| {
        Some(a[0].vector()?.signs().into())
    }),
    Function::new(
        paper("cast", "A count as a position or a size, the same on both axes"),
        &[Type::INT],
        Type::VECTOR,
        |a| Some((Vector::ONE * a[0].int()?).into()),
    )
    .undone(&[Inverse::Apart(|both, _| one_of(both.vector().filter(|it| it.i == it.j).map(|it| it.i)))]),
    Function::new(ours("modulo", "What is left after division, from 0 up"), INTS, Type::INT, |a| {
        on_ints(a, i32::checked_rem_euclid)
    })
    .with_constants(factors),
    Function::new(ours("pair", "A row and a column as a vector"), INTS, Type::VECTOR, |a| {
        Some(vector(a[0].int()?, a[1].int()?).into())
    })
    .undone(&[Inverse::Apart(|pair, place| one_of(pair.vector().map(|it| [it.i, it.j][place])))]),
    Function::new(ours("span", "The length of the longer component"), &[Type::VECTOR], Type::INT, |a| {
        Some(a[0].vector()?.span().into())
    }),
    Function::new(
        ours("squaredLength", "The square of a vector's Euclidean length"),
        &[Type::VECTOR],
        Type::INT,
        |a| {
            let Vector { i, j } = a[0].vector()?;
            Some(i.checked_mul(i)?.checked_add(j.checked_mul(j)?)?.into())
        },
    ),
];

type Operation = fn(i32, i32) -> Option<i32>;

/// Results are kept small enough that no later sum or product of a few of them overflows.
const LIMIT: i32 = 10_000;

fn bounded(operation: Operation, a: i32, b: i32) -> Option<i32> {
    operation(a, b).filter(|result| (-LIMIT..=LIMIT).contains(result))
}

fn on_ints(arguments: &[Value], operation: Operation) -> Option<Value> {
    Some(bounded(operation, arguments[0].int()?, arguments[1].int()?)?.into())
}

fn on_vectors(arguments: &[Value], operation: Operation) -> Option<Value> {
    let (a, b) = (arguments[0].vector()?, arguments[1].vector()?);
    Some(vector(bounded(operation, a.i, b.i)?, bounded(operation, a.j, b.j)?).into())
}

/// From a result and one operand to what the other may be. `None` if that is nearly anything.
type Undoing = fn(i32, i32) -> Option<RangeInclusive<i32>>;

const IMPOSSIBLE: RangeInclusive<i32> = RangeInclusive::new(1, 0);

fn addends(sum: i32, other: i32) -> Option<RangeInclusive<i32>> {
    sum.checked_sub(other).map(|it| it..=it)
}

fn minuends(rest: i32, taken: i32) -> Option<RangeInclusive<i32>> {
    rest.checked_add(taken).map(|it| it..=it)
}

fn cofactors(product: i32, other: i32) -> Option<RangeInclusive<i32>> {
    match product.checked_rem(other) {
        Some(0) => Some(product / other..=product / other),
        _ => (product != 0).then_some(IMPOSSIBLE),
    }
}

fn dividends(quotient: i32, by: i32) -> Option<RangeInclusive<i32>> {
    const LARGEST_LISTED: u32 = 4;
    let (exact, spare) = (quotient.checked_mul(by).filter(|_| by.unsigned_abs() <= LARGEST_LISTED)?, by.abs() - 1);
    Some(exact - if exact <= 0 { spare } else { 0 }..=exact + if exact >= 0 { spare } else { 0 })
}

fn undo_ints(result: &Value, other: &Value, undo: Undoing) -> Preimage {
    one_of(undo(result.int()?, other.int()?)?)
}

fn undo_vectors(result: &Value, other: &Value, undo: Undoing) -> Preimage {
    let (result, other) = (result.vector()?, other.vector()?);
    let (rows, columns) = (undo(result.i, other.i)?, undo(result.j, other.j)?);
    one_of(rows.flat_map(|i| columns.clone().map(move |j| vector(i, j))))
}

fn steps() -> Vec<Value> {
    (1..=3).map(Value::Int).collect()
}

pub(super) fn factors() -> Vec<Value> {
    (2..=3).map(Value::Int).collect()
}

fn vector_steps() -> Vec<Value> {
    (1..=3).flat_map(|step| on_both_axes_or_one(step, 0)).collect()
}

fn vector_factors() -> Vec<Value> {
    (2..=3).flat_map(|factor| on_both_axes_or_one(factor, 1)).collect()
}

fn on_both_axes_or_one(amount: i32, neutral: i32) -> [Value; 3] {
    [vector(amount, amount), vector(amount, neutral), vector(neutral, amount)].map(Value::Vector)
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn integers() {
        check("plus(4, 3)", "7");
        check("minus(1, 3)", "-2");
        check("times(4, 3)", "12");
        check("divide(7, 2)", "3");
        check("divide(7, 0)", "undefined");
        check("modulo(-7, 3)", "2");
        check("pair(1, 2)", "(1, 2)");
        check("span((-3, 2))", "3");
        check("squaredLength((-3, 2))", "13");
        check("cast(3)", "(3, 3)");
    }

    #[test]
    fn vectors() {
        check("plusVec((1, 2), (1, 0))", "(2, 2)");
        check("minusVec((1, 2), (2, 2))", "(-1, 0)");
        check("timesVec((1, 2), (1, 3))", "(1, 6)");
        check("divideVec((5, 6), (2, 2))", "(2, 3)");
        check("i((1, 2))", "1");
        check("j((1, 2))", "2");
        check("ijTranspose((1, 2))", "(2, 1)");
        check("norm((-1, 2))", "3");
        check("direction((-4, 0))", "(-1, 0)");
    }
}
