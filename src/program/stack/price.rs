//! The price of a stack's expressions. A call is spelled out once; using it again costs only a reference.

use super::Variable;
use crate::primitives::Function;
use crate::program::Expression;
use crate::value::Value;
use crate::value::bits::{self, Bits};

/// Saying that one more layer follows, and how many stencils it has.
pub(crate) const LAYER_BITS: Bits = 3.0;
/// Saying which side of a stencil is painted.
pub(crate) const STENCIL_BITS: Bits = 1.0;
/// Pointing at a call that has been spelled out.
pub(crate) const REFERENCE_BITS: Bits = 2.0;

/// The calls that have been paid for.
#[derive(Clone, Default)]
pub(crate) struct Bill<'a> {
    paid: Vec<&'a Expression>,
}

impl<'a> Bill<'a> {
    /// What `expression` adds to the bill.
    pub fn charge(&mut self, expression: &'a Expression) -> Bits {
        match expression {
            Expression::Constant(value) => bits::constant(value),
            Expression::Variable(path) => Variable::at(*path).map_or(expression.bits(), Variable::bits),
            Expression::Call { .. } if self.paid.contains(&expression) => REFERENCE_BITS,
            Expression::Call { function, arguments, .. } => {
                self.paid.push(expression);
                let charge = |argument: &'a Expression| match argument {
                    Expression::Constant(value) => constant_argument_bits(function, value),
                    _ => self.charge(argument),
                };
                function.bits() + arguments.iter().map(charge).sum::<Bits>()
            }
        }
    }
}

/// One of a function's own constants is a choice among those few.
pub(crate) fn constant_argument_bits(function: &Function, value: &Value) -> Bits {
    let listed = function.constants.map(|constants| constants()).filter(|constants| constants.contains(value));
    listed.map_or_else(|| bits::constant(value), |constants| bits::uniform(constants.len()))
}
