//! Facts: values packed in one integer each, so that a column of them is quick to compare and to hash.
//!
//! A fact is read by its type. Pictures and lists do not fit, and are [interned](super::Interned).

use std::rc::Rc;

use super::bits::{self, Bits};
use super::{ColorMap, End, Type, Value};
use crate::grid::{CLEAR, COLOR_NAMES, Color, Directions, Grid, Habit, Palette, Symmetry, Vector, members, vector};
use crate::scene::{Segmentation, shape};

pub(crate) type Fact = i64;

/// A term's value for each item.
pub(crate) type Facts = Rc<[Fact]>;

/// Stands in a column where a term has no value.
pub(crate) const UNDEFINED: Fact = Fact::MIN;

#[inline]
pub(crate) const fn of_directions(ways: Directions) -> Fact {
    ways.0 as Fact
}

#[inline]
pub(crate) fn directions(fact: Fact) -> Directions {
    Directions(fact as u8)
}

pub(crate) const fn of_habit(habit: Habit) -> Fact {
    habit.0 as Fact
}

pub(crate) fn to_habit(fact: Fact) -> Habit {
    Habit(fact as u64)
}

#[inline]
pub(crate) fn of_vector(vector: Vector) -> Fact {
    Fact::from(vector.i) << 32 | Fact::from(vector.j as u32)
}

#[inline]
pub(crate) fn to_vector(fact: Fact) -> Vector {
    vector((fact >> 32) as i32, fact as i32)
}

/// `None` for a value that does not fit.
#[inline]
pub(crate) fn packed(value: &Value) -> Option<(Type, Fact)> {
    Some(match *value {
        Value::Int(number) => (Type::INT, number.into()),
        Value::Vector(vector) => (Type::VECTOR, of_vector(vector)),
        Value::Color(color) => (Type::COLOR, color.into()),
        Value::Directions(ways) => (Type::DIRECTIONS, of_directions(ways)),
        Value::Symmetry(turn) => (Type::SYMMETRY, turn as Fact),
        Value::End(end) => (Type::END, end as Fact),
        Value::Habit(habit) => (Type::HABIT, of_habit(habit)),
        Value::ColorMap(map) => {
            (Type::COLOR_MAP, map.pairs().map(|(from, to)| Fact::from(to + 1) << (4 * from)).sum::<Fact>())
        }
        Value::Segmentation(way) => (Type::SEGMENTATION, Segmentation::ALL.iter().position(|&it| it == way)? as Fact),
        _ => return None,
    })
}

/// The inverse of [`packed`]. Truths, palettes and shapes are facts only.
#[inline]
pub(crate) fn unpacked(ty: Type, fact: Fact) -> Option<Value> {
    let index = usize::try_from(fact).ok();
    Some(match ty {
        _ if fact == UNDEFINED => return None,
        Type::INT => Value::Int(fact.try_into().ok()?),
        Type::VECTOR => to_vector(fact).into(),
        Type::COLOR => Color::try_from(fact).ok().filter(|&color| color <= CLEAR)?.into(),
        Type::DIRECTIONS => Directions(fact.try_into().ok()?).into(),
        Type::SYMMETRY => (*Symmetry::ALL.get(index?)?).into(),
        Type::END => (*End::BOTH.get(index?)?).into(),
        Type::HABIT => Habit(fact.try_into().ok()?).into(),
        Type::SEGMENTATION => (*Segmentation::ALL.get(index?)?).into(),
        Type::COLOR_MAP => {
            let pair = |from: Color| Some((from, ((fact >> (4 * from) & 15) as Color).checked_sub(1)?.min(CLEAR)));
            ColorMap::of((0..CLEAR).filter_map(pair))?.into()
        }
        _ => return None,
    })
}

/// The price of `fact` as a constant. `None` if it cannot be written down, as a hash cannot.
pub(crate) fn price(ty: Type, fact: Fact) -> Option<Bits> {
    match ty {
        Type::TRUTH => (0..=1).contains(&fact).then_some(0.0),
        Type::PALETTE => (0..1 << CLEAR).contains(&fact).then(|| fact.count_ones() as Bits * bits::COLOR + 1.0),
        Type::SHAPE => {
            let (_, size) = shape::spelled(fact)?.bounds()?;
            Some(bits::elias(size.i as usize) + bits::elias(size.j as usize) + size.area() as Bits)
        }
        // A colour map is made of its colours.
        Type::COLOR_MAP => None,
        // So is a habit that tells them apart.
        Type::HABIT if to_habit(fact).sole().is_none() => None,
        _ => Some(bits::constant(&unpacked(ty, fact)?)),
    }
}

/// As programs print it.
pub(crate) fn show(ty: Type, fact: Fact) -> String {
    let drawn = |cells: crate::grid::Mask| Some(format!("{:?}", Grid::of_mask(cells.bounds()?.1, &cells)));
    let shown = match ty {
        _ if fact == UNDEFINED => None,
        Type::TRUTH => Some(if fact == 1 { "yes" } else { "no" }.to_owned()),
        Type::PALETTE if fact == 0 => Some("nothing".to_owned()),
        Type::PALETTE => {
            let names = members(fact as Palette).filter_map(|color| COLOR_NAMES.get(usize::from(color)).copied());
            Some(names.collect::<Vec<_>>().join("|"))
        }
        Type::SHAPE => shape::spelled(fact).and_then(drawn),
        _ => unpacked(ty, fact).map(|value| value.to_string()),
    };
    shown.unwrap_or_else(|| "?".to_owned())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::value::arbitrary::{self, seeded};

    const PACKED: [Type; 9] = [
        Type::INT,
        Type::VECTOR,
        Type::COLOR,
        Type::COLOR_MAP,
        Type::DIRECTIONS,
        Type::SYMMETRY,
        Type::END,
        Type::HABIT,
        Type::SEGMENTATION,
    ];

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_packed_value_unpacks(value in prop::sample::select(&PACKED[..]).prop_flat_map(arbitrary::value)) {
            let (ty, fact) = packed(&value).unwrap();
            prop_assert_eq!(unpacked(ty, fact), Some(value));
        }
    }
}
