//! Functions between directions, vectors and turns, and the habits of walkers.

use super::Function;
use super::inverse::{Inverse, Preimage, one_of};
use crate::grid::{CLEAR, Directions, MAX_SIDE, Symmetry};
use crate::primitives::ours;
use crate::value::{Type, Value};

const WAYS: &[Type] = &[Type::DIRECTIONS];

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(ours("steps", "So many steps in one direction"), &[Type::DIRECTIONS, Type::INT], Type::VECTOR, |a| {
        Some((a[0].directions()?.step()? * a[1].int().filter(|count| count.abs() <= 2 * MAX_SIDE)?).into())
    })
    .with_constants(|| [1, 2, -1].map(Value::Int).into()).undone(&[Inverse::Apart(way_and_count)]),
    Function::new(ours("wayOf", "The direction that a vector has the signs of"), &[Type::VECTOR], Type::DIRECTIONS,
        |a| Some(Directions::of(a[0].vector()?)?.into())),
    Function::new(ours("veer", "Directions turned or flipped"), &[Type::DIRECTIONS, Type::SYMMETRY], Type::DIRECTIONS,
        |a| Some(a[0].directions()?.turned(a[1].symmetry()?).into()))
        .with_constants(|| [Symmetry::HalfTurn, Symmetry::TurnRight, Symmetry::TurnLeft].map(Value::from).into())
        .undone(&[Inverse::Beside(0, |ways, turn| one_of(ways.directions().zip(turn.symmetry()).map(|it| it.0.turned(it.1.inverse()))))]),
    Function::new(ours("sideways", "Both ways at a right angle"), WAYS, Type::DIRECTIONS, |a| {
        let [right, left] = [Symmetry::TurnRight, Symmetry::TurnLeft].map(|turn| Some(a[0].directions()?.turned(turn)));
        Some(Directions(right?.0 | left?.0).into())
    }),
    Function::new(ours("turnBetween", "The quarter turns that take one direction to another, or to just before it"),
        &[Type::DIRECTIONS, Type::DIRECTIONS], Type::SYMMETRY,
        |a| Some(a[0].directions()?.turn_to(a[1].directions()?)?.into())),
    Function::new(ours("mirrorAlong", "The mirror that lies along a direction or an axis"), WAYS, Type::SYMMETRY, |a| {
        let ways = a[0].directions().filter(|&ways| ways != Directions::NOWHERE)?;
        Some(MIRRORS.into_iter().find(|(axis, _)| axis.contains(ways))?.1.into())
    }),
    Function::new(ours("reversal", "The flip of the rows, the columns or both that a direction moves on"), WAYS,
        Type::SYMMETRY, |a| Some(Symmetry::reversing(a[0].directions()?.step()?).into())),
    Function::new(ours("unless", "A habit, but on meeting one colour, or clear for the edge, what another does"),
        &[Type::HABIT, Type::COLOR, Type::HABIT], Type::HABIT, |a| {
        let met = a[1].color()?;
        Some(a[0].habit()?.with(met, a[2].habit()?.at(met % CLEAR)?).into())
    }),
];

/// The steps may also go backwards.
fn way_and_count(steps: &Value, place: usize) -> Preimage {
    let steps = steps.vector().filter(|steps| steps.span() > 0)?;
    let senses = [1, -1].into_iter().filter(|_| steps == steps.signs() * steps.span());
    match place {
        0 => one_of(senses.filter_map(|sense| Directions::of(steps * sense))),
        _ => one_of(senses.map(|sense| steps.span() * sense)),
    }
}

const MIRRORS: [(Directions, Symmetry); 4] = [
    (Directions::VERTICAL, Symmetry::FlipWidth),
    (Directions::HORIZONTAL, Symmetry::FlipHeight),
    (Directions::FALLING, Symmetry::Transpose),
    (Directions::RISING, Symmetry::AntiTranspose),
];

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn directions_and_vectors() {
        check("steps(southWest, 3)", "(3, -3)");
        check("steps(sides, 1)", "undefined");
        check("wayOf((0, -4))", "west");
        check("veer(north|east, halfTurn)", "south|west");
        check("sideways(north)", "horizontal");
    }

    #[test]
    fn turns() {
        check("turnBetween(west, north)", "turnRight");
        check("mirrorAlong(falling)", "transpose");
        check("mirrorAlong(sides)", "undefined");
        check("reversal(east)", "flipWidth");
    }

    #[test]
    fn habits() {
        let entries = "black: stop, blue: stop, red: stop, green: stop, yellow: stop, grey: stop, pink: stop";
        check(
            "unless(stop, clear, bounce)",
            &format!("{{{entries}, orange: stop, cyan: stop, brown: stop, clear: bounce}}"),
        );
        check("unless(pass, red, pass)", "pass");
    }
}
