//! The size of a stack's canvas: on each axis, something measured in the input, scaled and offset.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Bill, Scope, print};
use crate::grid::{Vector, vector};
use crate::program::Expression;
use crate::value::Value;
use crate::value::bits::{self, Bits};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Size {
    pub height: Length,
    pub width: Length,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Length {
    /// A number, or a sprite to measure.
    pub of: Expression,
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

    pub fn bits(self) -> Bits {
        if self == Scaling::NONE {
            return 0.0;
        }
        bits::elias(usize::from(self.times) * usize::from(self.per)) + 1.0 + bits::integer(self.plus.into())
    }
}

impl Length {
    fn evaluate(&self, scope: &Scope) -> Option<i32> {
        self.scaling.apply(self.axis.measure(&scope.evaluate(&self.of)?)?)
    }
}

impl Size {
    pub(super) fn evaluate(&self, scope: &Scope) -> Option<Vector> {
        Some(vector(self.height.evaluate(scope)?, self.width.evaluate(scope)?)).filter(|size| size.is_size())
    }

    pub(super) fn expressions(&self) -> [&Expression; 2] {
        [&self.height.of, &self.width.of]
    }

    /// The width pays only for what it does not share with the height.
    pub fn bits<'a>(&'a self, bill: &mut Bill<'a>) -> Bits {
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
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let is_number = match &self.of {
            Expression::Call { function, .. } => function.result == crate::value::Type::INT,
            other => matches!(other, Expression::Constant(_)),
        };
        match self.axis {
            _ if is_number => write!(f, "{}", print(&self.of))?,
            Axis::Height => write!(f, "height of {}", print(&self.of))?,
            Axis::Width => write!(f, "width of {}", print(&self.of))?,
        }
        let Scaling { times, per, plus } = self.scaling;
        if times != 1 {
            write!(f, " * {times}")?;
        }
        if per != 1 {
            write!(f, " / {per}")?;
        }
        if plus != 0 {
            write!(f, " {} {}", if plus < 0 { '-' } else { '+' }, plus.unsigned_abs())?;
        }
        Ok(())
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (height, width) = (self.height.to_string(), self.width.to_string());
        let whole = print(&self.height.of);
        if height == format!("height of {whole}") && width == format!("width of {whole}") {
            write!(f, "the size of {whole}")
        } else {
            write!(f, "{height} by {width}")
        }
    }
}
