//! Patterns of vectors and of integer sequences.

use super::{Parameter, Pattern, Usage, only, part};
use crate::grid::{MAX_SIDE, Vector, vector};
use crate::primitives::paper;
use crate::value::{Distribution, Span, Type, Value};

pub(super) const PATTERNS: &[Pattern] = &[
    Pattern {
        about: paper("Vec", "A vector's two components"),
        wholes: &[Type::VECTOR],
        parameter: Parameter::None,
        parts: &[part("i", Type::INT), part("j", Type::INT)],
        usage: Usage::Wrapper,
        passes: 1,
        decompose: |whole, _| only([whole.vector()?.i.into(), whole.vector()?.j.into()]),
        compose: |parts, _| Some(vector(parts[0].int()?, parts[1].int()?).into()),
        distribution: |earlier, context| {
            let Distribution::Vector(i, j) = *context.whole else { return None };
            Some(Distribution::Int(if earlier.is_empty() { i } else { j }))
        },
    },
    Pattern {
        about: paper("Square", "A vector with equal components"),
        wholes: &[Type::VECTOR],
        parameter: Parameter::None,
        parts: &[part("side", Type::INT)],
        usage: Usage::Alone,
        passes: 1,
        decompose: |whole, _| only([whole.vector().filter(|pair| pair.i == pair.j)?.i.into()]),
        compose: |parts, _| Some((Vector::ONE * parts[0].int()?).into()),
        distribution: |_, context| {
            let Distribution::Vector(i, j) = *context.whole else { return None };
            Some(Distribution::Int(i.within(j.low, j.high)))
        },
    },
    Pattern {
        about: paper("Range", "An arithmetic progression"),
        wholes: &[Type::INT.sequence()],
        parameter: Parameter::None,
        parts: &[part("start", Type::INT), part("step", Type::INT)],
        usage: Usage::Alone,
        passes: 1,
        decompose: |whole, _| {
            let [first, second, ..] = whole.items()? else { return None };
            let (start, step) = (first.int()?, second.int()? - first.int()?);
            only([start.into(), step.into()])
                .filter(|_| range(start, step, whole.items().map_or(0, <[_]>::len)) == *whole)
        },
        compose: |parts, context| Some(range(parts[0].int()?, parts[1].int()?, context.whole.items()?.len())),
        distribution: |earlier, context| {
            let items = context.whole.items()?;
            let longest_step = MAX_SIDE / (items.len() as i32 - 1).max(1);
            if earlier.is_empty() {
                items.first().cloned()
            } else {
                Some(Distribution::Int(Span::even(-longest_step, longest_step)))
            }
        },
    },
];

fn range(start: i32, step: i32, length: usize) -> Value {
    (0..length as i32).map(|index| start + index * step).collect()
}

#[cfg(test)]
mod tests {
    use crate::primitives::patterns::splits;

    #[test]
    fn numbers() {
        splits("Vec", "(1, 2)", "1, 2");
        splits("Square", "(2, 2)", "2");
        splits("Square", "(1, 2)", "none");
        splits("Range", "[7, 5, 3]", "7, -2");
        splits("Range", "[7, 5, 4]", "none");
    }
}
