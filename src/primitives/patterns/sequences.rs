//! Patterns of sequences of any type. The paper's depth subscript is the number of layers that they are applied through.

use super::{Parameter, Pattern, Usage, only, part};
use crate::primitives::paper;
use crate::value::{Distribution, Type};

pub(super) const PATTERNS: &[Pattern] = &[
    Pattern {
        about: paper("Cons", "The first item, and the others"),
        wholes: &[Type::ANY.sequence()],
        parameter: Parameter::None,
        parts: &[part("head", Type::ANY), part("tail", Type::ANY.sequence())],
        usage: Usage::Wrapper,
        passes: 1,
        decompose: |whole, _| {
            let (head, tail) = whole.items()?.split_first()?;
            only([head.clone(), tail.iter().cloned().collect()])
        },
        compose: |parts, _| Some([&parts[0]].into_iter().chain(parts[1].items()?).cloned().collect()),
        distribution: |earlier, context| {
            let (head, tail) = context.whole.items()?.split_first()?;
            Some(if earlier.is_empty() { head.clone() } else { Distribution::Sequence(tail.into()) })
        },
    },
    Pattern {
        about: paper("Repeat", "Items that are all equal"),
        wholes: &[Type::ANY.sequence()],
        parameter: Parameter::None,
        parts: &[part("item", Type::ANY)],
        usage: Usage::Alone,
        passes: 1,
        decompose: |whole, _| {
            let (first, others) = whole.items()?.split_first()?;
            only([others.iter().all(|other| other == first).then(|| first.clone())?])
        },
        compose: |parts, context| Some(context.whole.items()?.iter().map(|_| parts[0].clone()).collect()),
        distribution: |_, context| context.whole.items()?.first().cloned(),
    },
];

#[cfg(test)]
mod tests {
    use crate::primitives::patterns::splits;

    #[test]
    fn sequences() {
        splits("Cons", "[[1, 2], [3]]", "[1, 2], [[3]]");
        splits("Cons", "[]", "none");
        splits("Repeat", "[4, 4]", "4");
        splits("Repeat", "[4, 5]", "none");
    }
}
