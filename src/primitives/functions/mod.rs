//! Functions: partial maps from values to a value. Each file holds one family.

mod arithmetic;
mod choosing;
mod coloring;
mod completing;
#[cfg(test)]
mod example;
mod geometry;
mod inverse;
mod joining;
mod lines;
mod motifs;
mod moving;
mod objects;
mod picture;
mod pointing;
mod sequences;
mod shaping;
mod splitting;
mod tabulated;

use super::{About, Primitive};
use crate::scene::Effort;
use crate::value::bits::{self, Bits};
use crate::value::{Base, Type, Value};
use crate::work::{self, Ticks};
pub(crate) use inverse::{Inverse, Preimage};

pub(super) static TABLES: &[&[Function]] = &[
    arithmetic::FUNCTIONS,
    geometry::FUNCTIONS,
    objects::FUNCTIONS,
    sequences::FUNCTIONS,
    coloring::FUNCTIONS,
    splitting::FUNCTIONS,
    choosing::FUNCTIONS,
    joining::FUNCTIONS,
    shaping::FUNCTIONS,
    moving::FUNCTIONS,
    lines::FUNCTIONS,
    motifs::FUNCTIONS,
    pointing::FUNCTIONS,
    completing::FUNCTIONS,
    #[cfg(test)]
    example::FUNCTIONS,
];

pub(crate) struct Function {
    pub about: About,
    pub arguments: &'static [Type],
    pub result: Type,
    /// The constants that a search tries as the last argument.
    pub constants: Option<fn() -> Vec<Value>>,
    /// About how many ticks a call takes for each cell of its first argument. Searches put off slow functions.
    /// Work that does not go by the cells is counted where it is done, with [`work::leave`].
    pub effort: u16,
    /// Whether it looks at every pair of entries of a list.
    is_pairwise: bool,
    /// The ways in which a search may undo it.
    pub inverses: &'static [Inverse],
    /// `None` where the function is undefined. Never panics, whatever values of the declared types it is given.
    pub apply: fn(&[Value]) -> Option<Value>,
}

impl Function {
    pub const USUAL_EFFORT: u16 = 8;

    pub const fn new(
        about: About,
        arguments: &'static [Type],
        result: Type,
        apply: fn(&[Value]) -> Option<Value>,
    ) -> Self {
        Function {
            about,
            arguments,
            result,
            constants: None,
            effort: Function::USUAL_EFFORT,
            is_pairwise: false,
            inverses: &[],
            apply,
        }
    }

    pub const fn with_constants(mut self, constants: fn() -> Vec<Value>) -> Self {
        self.constants = Some(constants);
        self
    }

    pub const fn with_effort(mut self, effort: u16) -> Self {
        self.effort = effort;
        self
    }

    pub const fn undone(mut self, inverses: &'static [Inverse]) -> Self {
        self.inverses = inverses;
        self
    }

    pub const fn pairwise(mut self) -> Self {
        self.is_pairwise = true;
        self
    }

    /// The price of a constant argument. One of the function's own is a choice among those few.
    pub fn constant_bits(&self, value: &Value) -> Bits {
        let listed = self.constants.map(|constants| constants()).filter(|constants| constants.contains(value));
        listed.map_or(Bits::INFINITY, |constants| bits::uniform(constants.len())).min(bits::constant(value))
    }

    /// Applies the function item-wise through the outer `layers` of its first argument, as long as the work allows.
    pub fn apply_itemwise(&self, layers: u8, arguments: &[Value], effort: &Effort) -> Option<Value> {
        if layers == 0 {
            let Bulk { entries, cells } = Bulk::of(&arguments[0]);
            let pairs = if self.is_pairwise { entries * entries } else { 0 };
            let drawing = if self.result.in_terms().base == Base::Object { PICTURE_TICKS } else { 0 };
            effort
                .affords(Ticks::from(self.effort) * cells + ENTRY_TICKS * (entries + pairs) + drawing)
                .then_some(())?;
            let (result, ticks) = work::claimed(|| (self.apply)(arguments));
            effort.charge(ticks);
            return result;
        }
        let mut inner = arguments.to_vec();
        let results = arguments[0].items()?.iter().map(|item| {
            inner[0] = item.clone();
            effort.charge(ENTRY_TICKS);
            self.apply_itemwise(layers - 1, &inner, effort)
        });
        results.collect()
    }
}

/// What handling one entry of a list takes.
const ENTRY_TICKS: Ticks = 60;
/// What making a picture takes, however small it is.
const PICTURE_TICKS: Ticks = 400;

/// How much there is to a value, for counting work.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bulk {
    /// Those of all the lists in it.
    pub entries: Ticks,
    pub cells: Ticks,
}

impl Bulk {
    pub fn of(value: &Value) -> Bulk {
        let own = Bulk { entries: 0, cells: value.grid().map_or(0, |grid| grid.cells().len() as Ticks) };
        let add = |all: Bulk, one: Bulk| Bulk { entries: all.entries + 1 + one.entries, cells: all.cells + one.cells };
        value.items().unwrap_or_default().iter().map(Bulk::of).fold(own, add)
    }
}

impl Primitive for Function {
    const KIND: &'static str = "function";

    fn tables() -> &'static [&'static [Function]] {
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        let arguments: Vec<String> = self.arguments.iter().map(Type::to_string).collect();
        format!("({}) -> {}", arguments.join(", "), self.result)
    }
}

/// Asserts that a call, written as programs print it, gives `expected`, or "undefined".
#[cfg(test)]
#[track_caller]
pub(crate) fn check(call: &str, expected: &str) {
    let (name, arguments) = call.strip_suffix(')').and_then(|call| call.split_once('(')).unwrap();
    let arguments = Value::written(&format!("[{arguments}]"));
    let result = (super::Named::<Function>::find(name).unwrap().apply)(arguments.items().unwrap());
    assert_eq!(result.map_or("undefined".to_owned(), |value| value.to_string()), expected, "{call}");
}
