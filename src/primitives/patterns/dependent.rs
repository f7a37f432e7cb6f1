//! Dependent patterns: a whole described by reference to a value of the input.

use super::{PICTURES, Parameter, Parts, Pattern, Usage, only, part};
use crate::grid::{CLEAR, Grid};
use crate::primitives::paper;
use crate::value::{Canvas, ColorMap, Distribution, Span, Type, Value};

pub(super) const PATTERNS: &[Pattern] = &[
    Pattern {
        about: paper("Crop", "A window on another grid"),
        wholes: PICTURES,
        parameter: Parameter::Sprite,
        parts: &[part("pos", Type::VECTOR), part("size", Type::VECTOR)],
        usage: Usage::Alone,
        passes: 8,
        decompose: |whole, source| Some(occurrences(whole.grid()?, source?.grid()?)),
        compose: |parts, context| Some(context.parameter?.grid()?.crop(parts[0].vector()?, parts[1].vector()?)?.into()),
        distribution: |earlier, context| {
            let whole = context.whole.canvas()?;
            let source = Canvas::exactly(whole.kind, context.parameter?.grid()?.size());
            let [corner, ..] = earlier else { return Some(source.positions()) };
            let room = source.largest() - corner.vector()?;
            Some(Distribution::Vector(whole.height.within(1, room.i), whole.width.within(1, room.j)))
        },
    },
    Pattern {
        about: paper("Recoloring", "Another grid with its colours mapped"),
        wholes: &[Type::GRID, Type::SPRITE],
        parameter: Parameter::Sprite,
        parts: &[part("cmap", Type::COLOR_MAP)],
        usage: Usage::Alone,
        passes: 4,
        decompose: |whole, source| {
            let (grid, source) = (whole.grid()?, source?.grid()?);
            let pairs = source.cells().iter().copied().zip(grid.cells().iter().copied());
            let map =
                (grid.size() == source.size()).then(|| ColorMap::of(pairs.filter(|&pair| pair != (CLEAR, CLEAR))));
            only([map??.into()])
        },
        compose: |parts, context| {
            let map = parts[0].color_map()?;
            Some(context.parameter?.grid()?.map(|color| map.apply(color)).into())
        },
        distribution: |_, _| Some(Distribution::ColorMap),
    },
    Pattern {
        about: paper("Index", "An item of another sequence, at any depth"),
        wholes: &[Type::ANY],
        parameter: Parameter::Container,
        parts: &[part("idx", Type::INT.sequence())],
        usage: Usage::Alone,
        passes: 1,
        decompose: |whole, container| {
            let mut found = Vec::new();
            locate(whole, container?, &mut Vec::new(), &mut found);
            Some(found)
        },
        compose: |parts, context| {
            let step = |within, index: &Value| Value::items(within)?.get(usize::try_from(index.int()?).ok()?);
            parts[0].items()?.iter().try_fold(context.parameter?, step).cloned()
        },
        distribution: |_, context| {
            let whole_depth = std::iter::successors(context.whole.items(), |items| items.first()?.items()).count();
            let levels: Vec<&[Value]> =
                std::iter::successors(context.parameter?.items(), |items| items.first()?.items()).collect();
            let indexed = &levels[..levels.len().checked_sub(whole_depth)?];
            Some(Distribution::Sequence(
                indexed.iter().map(|items| Distribution::Int(Span::even(0, items.len() as i32 - 1))).collect(),
            ))
        },
    },
];

/// A whole that occurs more often than this says nothing about where it comes from.
const MAX_OCCURRENCES: usize = 12;

fn occurrences(window: &Grid, source: &Grid) -> Vec<Parts> {
    let corners = source.occurrences(window).take(MAX_OCCURRENCES);
    corners.map(|corner| vec![corner.into(), window.size().into()]).collect()
}

fn locate(wanted: &Value, within: &Value, path: &mut Vec<i32>, found: &mut Vec<Parts>) {
    for (index, item) in (0..).zip(within.items().unwrap_or_default()) {
        path.push(index);
        if item != wanted {
            locate(wanted, item, path, found);
        } else if found.len() < MAX_OCCURRENCES {
            found.push(vec![path.iter().copied().collect()]);
        }
        path.pop();
    }
}

#[cfg(test)]
mod tests {
    use crate::primitives::patterns::check;
    use crate::value::Value;

    fn splits(name: &str, parameter: &str, whole: &str, expected: &str) {
        check(name, Some(Value::written(parameter)), Value::written(whole), expected);
    }

    #[test]
    fn refers_to_the_parameter() {
        splits("Crop", "<123 456>", "<5>", "(1, 1), (1, 1)");
        splits("Crop", "<12>", "<123>", "none");
        splits("Recoloring", "<12.1>", "<32.3>", "{blue: green}");
        splits("Recoloring", "<11>", "<23>", "none");
        splits("Index", "[[4, 5], [6, 7]]", "6", "[1, 0]");
        splits("Index", "[[4, 5], [6, 7]]", "[6, 7]", "[1]");
    }
}
