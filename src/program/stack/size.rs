//! The size of a stack's canvas: on each axis, something measured in the input, scaled and offset.

use serde::{Deserialize, Serialize};

use crate::grid::{Vector, vector};
use crate::program::term::{Bill, Names, Reader, Term};
use crate::value::bits::{self, Bits};
use crate::value::{Type, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Size {
    pub height: Length,
    pub width: Length,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Length {
    /// A number, or a sprite to measure.
    pub of: Term,
    pub axis: Axis,
    pub scaling: Scaling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Axis {
    Height,
    Width,
}

impl Axis {
    pub const BOTH: [Axis; 2] = [Axis::Height, Axis::Width];

    pub fn of(self, size: Vector) -> i32 {
        if self == Axis::Height { size.i } else { size.j }
    }

    /// A sprite's side along this axis. A number stands for itself.
    pub fn measure(self, value: &Value) -> Option<i32> {
        value.int().or_else(|| Some(self.of(value.grid()?.size())))
    }
}

/// `number * times / per + plus`, the division rounding down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Scaling {
    pub times: u8,
    pub per: u8,
    pub plus: i8,
}

impl Scaling {
    pub const NONE: Scaling = Scaling { times: 1, per: 1, plus: 0 };

    pub fn apply(self, number: i32) -> Option<i32> {
        number.checked_mul(self.times.into())?.checked_div(self.per.into())?.checked_add(self.plus.into())
    }

    /// The inverse of `apply`: a plain scaling that takes each number to the length that it comes with.
    pub fn between(pairs: impl Iterator<Item = (Option<i32>, i32)> + Clone) -> Option<Scaling> {
        const RATIOS: [(u8, u8); 8] = [(1, 1), (2, 1), (3, 1), (4, 1), (5, 1), (1, 2), (1, 3), (1, 4)];
        const MOST_ADDED: i32 = 6;
        let (number, length) = pairs.clone().next()?;
        RATIOS.into_iter().find_map(|(times, per)| {
            let plus = length - Scaling { times, per, plus: 0 }.apply(number?)?;
            let scaling = Scaling { times, per, plus: (plus.abs() <= MOST_ADDED).then_some(plus as i8)? };
            pairs
                .clone()
                .all(|(number, length)| number.and_then(|it| scaling.apply(it)) == Some(length))
                .then_some(scaling)
        })
    }

    pub fn bits(self) -> Bits {
        if self == Scaling::NONE {
            return 0.0;
        }
        bits::elias(usize::from(self.times) * usize::from(self.per)) + 1.0 + bits::integer(self.plus.into())
    }
}

impl Length {
    fn evaluate(&self, reader: &Reader) -> Option<i32> {
        self.scaling.apply(self.axis.measure(&reader.value(&self.of)?)?)
    }

    fn print(&self, names: &Names) -> String {
        let side = if self.of.ty() == Type::INT { "" } else { ["height of ", "width of "][self.axis as usize] };
        let (mut text, Scaling { times, per, plus }) = (format!("{side}{}", names.atom(&self.of)), self.scaling);
        text.extend((times != 1).then(|| format!(" * {times}")));
        text.extend((per != 1).then(|| format!(" / {per}")));
        text.extend((plus != 0).then(|| format!(" {} {}", if plus < 0 { '-' } else { '+' }, plus.unsigned_abs())));
        text
    }
}

impl Size {
    pub(super) fn evaluate(&self, reader: &Reader) -> Option<Vector> {
        Some(vector(self.height.evaluate(reader)?, self.width.evaluate(reader)?)).filter(|size| size.is_size())
    }

    /// The width pays only for what it does not share with the height.
    pub fn bits(&self, bill: &mut Bill) -> Bits {
        /// Saying that one of the usual ways is not taken.
        const DEPARTURE_BITS: Bits = 2.0;
        let Size { height, width } = self;
        let mut total = bill.charge(&height.of) + height.scaling.bits();
        if width.of != height.of {
            total += DEPARTURE_BITS + bill.charge(&width.of);
        }
        if width.scaling != height.scaling {
            total += DEPARTURE_BITS + width.scaling.bits();
        }
        if [height.axis, width.axis] != Axis::BOTH {
            total += DEPARTURE_BITS;
        }
        total
    }

    pub(super) fn print(&self, names: &Names) -> String {
        let is_side =
            |length: &Length, axis| (&length.of, length.axis, length.scaling) == (&self.height.of, axis, Scaling::NONE);
        if self.height.of.ty() == Type::PICTURE
            && is_side(&self.height, Axis::Height)
            && is_side(&self.width, Axis::Width)
        {
            return format!("the size of {}", names.term(&self.height.of));
        }
        format!("{} by {}", self.height.print(names), self.width.print(names))
    }
}
