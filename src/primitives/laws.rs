//! Properties of every pattern and function in the registry. A new entry is covered without being named here.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::functions::Inverse;
use super::patterns::{Context, Parameter};
use super::{Function, Named, Pattern};
use crate::grid::{MAX_SIDE, Mask, vector};
use crate::value::arbitrary::{self, seeded};
use crate::value::{Base, Canvas, Distribution, Palette, Span, Type, Value};

const CASES: u32 = 300;

/// `Any` is tried as `Int`.
fn concrete(ty: Type) -> Type {
    Type { base: if ty.base == Base::Any { Base::Int } else { ty.base }, ..ty }
}

/// Runs `law` on random values, and fails also if it never applied.
fn holds<Input: Strategy>(name: &str, inputs: Input, law: impl Fn(Input::Value) -> Result<bool, TestCaseError>) {
    let applied = Cell::new(false);
    let outcome =
        TestRunner::new(seeded(CASES)).run(&inputs, |input| law(input).map(|did| applied.set(applied.get() | did)));
    assert!(outcome.is_ok(), "{name}: {outcome:?}");
    assert!(applied.get(), "{name} was defined on none of its cases");
}

#[test]
fn a_function_gives_its_declared_type() {
    for function in Named::<Function>::all() {
        let mut arguments: Vec<_> = function.arguments.iter().map(|&ty| arbitrary::value(ty)).collect();
        if let (Some(constants), Some(last)) = (function.constants, arguments.last_mut()) {
            *last = prop_oneof![3 => prop::sample::select(constants()), 1 => last.clone()].boxed();
        }
        holds(function.name(), arguments, |arguments| {
            let Some(result) = (function.apply)(&arguments) else { return Ok(false) };
            prop_assert!(result.has_type(concrete(function.result)), "gave {result}");
            Ok(true)
        });
    }
}

#[test]
fn an_inverse_allows_the_arguments_that_gave_the_result() {
    let largest = vector(MAX_SIDE, MAX_SIDE);
    for (function, inverse) in
        Named::<Function>::all().flat_map(|it| it.get().inverses.iter().map(move |own| (it, own)))
    {
        let arguments: Vec<_> = function.arguments.iter().map(|&ty| arbitrary::value(ty.in_terms())).collect();
        holds(function.name(), arguments, |arguments| {
            let Some(result) = (function.apply)(&arguments) else { return Ok(false) };
            let preimages = match *inverse {
                Inverse::Apart(preimage) => (0..arguments.len()).map(|at| (at, preimage(&result, at))).collect(),
                Inverse::Beside(at, preimage) => vec![(at, preimage(&result, &arguments[1 - at]))],
                Inverse::Cellwise(has) => {
                    let [first, second, both] =
                        [&arguments[0], &arguments[1], &result].map(|it| it.cells().unwrap_or(Mask::EMPTY));
                    let is_uncut = |value: &Value| {
                        value.bounds().is_some_and(|(at, size)| largest.contains(at) && largest.contains(at + size))
                    };
                    if !arguments.iter().all(is_uncut) {
                        return Ok(false);
                    }
                    let agrees = |at| both.contains(at) == has(first.contains(at), second.contains(at));
                    prop_assert!((first | second | both).cells().all(agrees), "gave {result}");
                    return Ok(true);
                }
            };
            let listed: Vec<_> = preimages.into_iter().filter_map(|(at, values)| Some((at, values?))).collect();
            for (at, values) in &listed {
                prop_assert!(values.contains(&arguments[*at]), "argument {at} of {result} is not among {values:?}");
            }
            Ok(!listed.is_empty())
        });
    }
}

/// A distribution that holds `value`, and says little else.
fn loose(value: &Value, base: Base) -> Distribution {
    let (ints, largest) = (Span::even(-50, 50), vector(MAX_SIDE, MAX_SIDE));
    match value {
        Value::Sequence(items) => Distribution::Sequence(items.iter().map(|item| loose(item, base)).collect()),
        Value::Int(_) => Distribution::Int(ints),
        Value::Vector(_) => Distribution::Vector(ints, ints),
        Value::Color(_) => Distribution::Color(Palette::Cell(Base::Sprite)),
        Value::Grid(_) => Distribution::Grid(Canvas::up_to(base, largest)),
        Value::Object(..) => Distribution::Object(Canvas::exactly(Base::Sprite, largest)),
        _ => Distribution::ColorMap,
    }
}

/// A parameter from which `whole` can be had.
fn parameter_for(pattern: &Pattern, whole: &Value) -> Option<Value> {
    match pattern.parameter {
        Parameter::None => None,
        Parameter::Sprite => Some(whole.clone()),
        Parameter::Container => Some([Value::Int(0), whole.clone()].into_iter().collect()),
        Parameter::Constant(read) => read(whole),
    }
}

fn each_pattern() -> impl Iterator<Item = (Named<Pattern>, Type)> {
    Named::<Pattern>::all()
        .flat_map(|pattern| pattern.get().wholes.iter().map(move |&whole| (pattern, concrete(whole))))
}

#[test]
fn a_pattern_composes_back_to_what_it_decomposed() {
    for (pattern, ty) in each_pattern() {
        holds(pattern.name(), arbitrary::value(ty), |whole| {
            let (distribution, parameter) = (loose(&whole, ty.base), parameter_for(&pattern, &whole));
            let context = Context { whole: &distribution, parameter: parameter.as_ref() };
            let decompositions = (pattern.decompose)(&whole, context.parameter).unwrap_or_default();
            for parts in &decompositions {
                prop_assert_eq!(parts.len(), pattern.parts.len());
                for (index, part) in parts.iter().enumerate() {
                    prop_assert!(part.has_type(pattern.part_type(index, ty, 0)), "part {index} is {part}");
                    let bits =
                        (pattern.distribution)(&parts[..index], context).map(|distribution| distribution.bits(part));
                    prop_assert!(
                        bits.is_some_and(|bits| bits.is_finite() && bits >= 0.0),
                        "part {index} costs {bits:?}"
                    );
                }
                match ((pattern.compose)(parts, context), &whole) {
                    (Some(Value::ColorMap(composed)), Value::ColorMap(map)) => prop_assert!(composed.extends(*map)),
                    (composed, _) => prop_assert_eq!(composed.as_ref(), Some(&whole)),
                }
            }
            Ok(!decompositions.is_empty())
        });
    }
}

/// Expressions may put anything of the right type into a part.
#[test]
fn composing_unrelated_parts_never_panics() {
    for (pattern, ty) in each_pattern() {
        let parts: Vec<_> =
            (0..pattern.parts.len()).map(|part| arbitrary::value(pattern.part_type(part, ty, 0))).collect();
        let outcome = TestRunner::new(seeded(CASES / 3)).run(&(arbitrary::value(ty), parts), |(whole, parts)| {
            let (distribution, parameter) = (loose(&whole, ty.base), parameter_for(&pattern, &whole));
            let context = Context { whole: &distribution, parameter: parameter.as_ref() };
            for (index, part) in parts.iter().enumerate() {
                let samples =
                    (pattern.distribution)(&parts[..index], context).map(|drawn| (drawn.bits(part), drawn.samples(2)));
                prop_assert!(samples.is_none_or(|(bits, _)| !bits.is_nan()));
            }
            let composed = (pattern.compose)(&parts, context);
            prop_assert!(composed.as_ref().and_then(Value::grid).is_none_or(|grid| grid.size().is_size()));
            Ok(())
        });
        assert!(outcome.is_ok(), "{}: {outcome:?}", pattern.name());
    }
}
