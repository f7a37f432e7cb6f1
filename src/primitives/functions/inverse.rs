//! Inverses: what a function's arguments have to be, if it is to give some result.

use smallvec::SmallVec;

use crate::value::Value;

/// Among these is every value that would do. `None` if there are too many to list.
pub(crate) type Preimage = Option<SmallVec<[Value; 2]>>;

#[derive(Clone, Copy)]
pub(crate) enum Inverse {
    /// The argument at any place, from the result alone.
    Apart(fn(result: &Value, place: usize) -> Preimage),
    /// The argument at this place, from the result and the other argument.
    Beside(usize, fn(result: &Value, other: &Value) -> Preimage),
    /// Whether a picture has a cell follows from whether each of the two arguments has.
    Cellwise(fn(bool, bool) -> bool),
}

pub(super) fn one_of<Found: Into<Value>>(values: impl IntoIterator<Item = Found>) -> Preimage {
    Some(values.into_iter().map(Into::into).collect())
}
