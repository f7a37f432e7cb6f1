//! The paper's functions on grids.

use super::Function;
use crate::grid::Symmetry;
use crate::primitives::paper;
use crate::value::{Type, Value};

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(paper("size", "The height and width of a grid"), &[Type::SPRITE], Type::VECTOR, |a| {
        Some(a[0].grid()?.size().into())
    }),
    Function::new(paper("applySym", "A grid mirrored or turned"), &[Type::SPRITE, Type::SYMMETRY], Type::SPRITE, |a| {
        Some(a[1].symmetry()?.apply(a[0].grid()?).into())
    })
    .with_constants(|| Symmetry::ALL[1..].iter().map(|&symmetry| Value::from(symmetry)).collect()),
];
