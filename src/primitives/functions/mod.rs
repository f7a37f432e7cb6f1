//! Functions: partial maps from values to a value. Each file holds one family.

mod arithmetic;
mod choosing;
mod coloring;
mod completing;
#[cfg(test)]
mod example;
mod geometry;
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

use super::{About, Primitive};
use crate::value::bits::{self, Bits};
use crate::value::{Type, Value};

static TABLES: &[&[Function]] = &[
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
    pub effort: u16,
    /// Whether it tells items apart so often that `rules` asks it from the first stage on.
    pub is_telling: bool,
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
        Function { about, arguments, result, constants: None, effort: Function::USUAL_EFFORT, is_telling: false, apply }
    }

    pub const fn with_constants(mut self, constants: fn() -> Vec<Value>) -> Self {
        self.constants = Some(constants);
        self
    }

    pub const fn with_effort(mut self, effort: u16) -> Self {
        self.effort = effort;
        self
    }

    pub const fn telling(mut self) -> Self {
        self.is_telling = true;
        self
    }

    /// The price of a constant argument. One of the function's own is a choice among those few.
    pub fn constant_bits(&self, value: &Value) -> Bits {
        let listed = self.constants.map(|constants| constants()).filter(|constants| constants.contains(value));
        listed.map_or(Bits::INFINITY, |constants| bits::uniform(constants.len())).min(bits::constant(value))
    }

    /// Applies the function item-wise through the outer `layers` of its first argument.
    pub fn apply_itemwise(&self, layers: u8, arguments: &[Value]) -> Option<Value> {
        if layers == 0 {
            return (self.apply)(arguments);
        }
        let mut inner = arguments.to_vec();
        let results = arguments[0].items()?.iter().map(|item| {
            inner[0] = item.clone();
            self.apply_itemwise(layers - 1, &inner)
        });
        results.collect()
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
