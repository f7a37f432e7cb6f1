//! Patterns: relations between a whole and its parts that run both ways. Each file holds one family.
//!
//! A declaration speaks of one whole. Applying it item-wise over sequences is the interpreter's business.

mod colors;
mod dependent;
mod grids;
mod metagrid;
mod motif;
mod numbers;
mod objects;
mod sequences;

use super::{About, Primitive};
use crate::value::{Base, Distribution, Type, Value};

static TABLES: &[&[Pattern]] = &[
    grids::PATTERNS,
    motif::PATTERNS,
    objects::PATTERNS,
    metagrid::PATTERNS,
    colors::PATTERNS,
    numbers::PATTERNS,
    sequences::PATTERNS,
    dependent::PATTERNS,
];

/// The values of a pattern's parts, in order.
pub(crate) type Parts = Vec<Value>;

pub(crate) struct Pattern {
    pub about: About,
    /// The types that it decomposes.
    pub wholes: &'static [Type],
    pub parameter: Parameter,
    pub parts: &'static [Part],
    pub usage: Usage,
    /// About how many passes over the whole decomposing takes, for counting work.
    pub passes: u64,
    /// Every way to take the whole apart, given the parameter if there is one.
    pub decompose: fn(whole: &Value, parameter: Option<&Value>) -> Option<Vec<Parts>>,
    /// Parts that the others determine are not checked, so an output model need not predict them.
    pub compose: fn(parts: &[Value], context: Context) -> Option<Value>,
    /// The distribution of the part that follows `earlier`.
    pub distribution: fn(earlier: &[Value], context: Context) -> Option<Distribution>,
}

/// What is known of a whole before its parts are.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub whole: &'a Distribution,
    pub parameter: Option<&'a Value>,
}

#[derive(Clone, Copy)]
pub(crate) enum Parameter {
    None,
    /// A sprite of the input.
    Sprite,
    /// A sequence of the input that holds values of the whole's type.
    Container,
    /// A constant, read from one whole.
    Constant(fn(&Value) -> Option<Value>),
}

pub(crate) struct Part {
    pub name: &'static str,
    /// `Any` is the whole's own base.
    pub ty: Type,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    /// Says which decomposition was taken. The search offers to fix it for all examples at once.
    Choice,
    /// Follows from the other parts: free, and there for expressions to refer to.
    Derived,
}

/// How the search may combine a pattern with others in one transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    Alone,
    /// Seldom compresses by itself, so it may wrap a transition on one of its parts.
    Wrapper,
    /// Never hurts, so it is put on the parts of a new pattern at once where it holds.
    Eager,
    EagerWrapper,
}

const fn part(name: &'static str, ty: Type) -> Part {
    Part { name, ty, role: Role::Plain }
}

const fn choice(name: &'static str, ty: Type) -> Part {
    Part { name, ty, role: Role::Choice }
}

const PICTURES: &[Type] = &[Type::GRID, Type::SPRITE, Type::MASK];

/// The one decomposition of a deterministic pattern.
fn only<const COUNT: usize>(parts: [Value; COUNT]) -> Option<Vec<Parts>> {
    Some(vec![parts.into()])
}

impl Pattern {
    /// The numbers of outer layers through which the pattern applies to a value of type `whole`.
    pub fn layers_for(&self, whole: Type) -> impl Iterator<Item = u8> {
        // A parameter is matched with the whole layer by layer, which would take these sequences apart.
        let deepest =
            if matches!(self.parameter, Parameter::Container | Parameter::Constant(_)) { 0 } else { whole.depth };
        let takes = move |declared: &Type, layers| {
            declared.accepts(whole, layers) && (declared.base == whole.base || declared.base == Base::Any)
        };
        (0..=deepest).filter(move |&layers| self.wholes.iter().any(|declared| takes(declared, layers)))
    }

    pub fn part_type(&self, part: usize, whole: Type, layers: u8) -> Type {
        self.parts[part].ty.given(self.wholes[0], whole, layers)
    }

    /// Whether a variable of type `offered` can be the parameter, for a whole of type `whole`.
    pub fn takes_parameter(&self, offered: Type, whole: Type) -> bool {
        let alike = offered.base.widened() == whole.base.widened();
        match self.parameter {
            Parameter::Sprite => alike && offered.depth <= whole.depth,
            Parameter::Container => alike && offered.depth > whole.depth,
            Parameter::None | Parameter::Constant(_) => false,
        }
    }

    pub fn is_wrapper(&self) -> bool {
        matches!(self.usage, Usage::Wrapper | Usage::EagerWrapper)
    }

    pub fn is_eager(&self) -> bool {
        matches!(self.usage, Usage::Eager | Usage::EagerWrapper)
    }
}

impl Primitive for Pattern {
    const KIND: &'static str = "pattern";

    fn tables() -> &'static [&'static [Pattern]] {
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        let parameter = match self.parameter {
            Parameter::None => "",
            Parameter::Sprite => "[Sprite]",
            Parameter::Container => "[[Any]]",
            Parameter::Constant(_) => "[constant]",
        };
        let parts: Vec<String> = self.parts.iter().map(|part| format!("{}: {}", part.name, part.ty)).collect();
        let wholes: Vec<String> = self.wholes.iter().map(Type::to_string).collect();
        format!("{parameter}({}) <-> {}", parts.join(", "), wholes.join(" | "))
    }
}

/// Asserts that `whole` has the decomposition `expected`, or none at all if that is "none". Values are written as
/// programs print them.
#[cfg(test)]
#[track_caller]
fn check(name: &str, parameter: Option<Value>, whole: Value, expected: &str) {
    let pattern = super::Named::<Pattern>::find(name).unwrap();
    let all = (pattern.decompose)(&whole, parameter.as_ref()).unwrap_or_default();
    let printed: Vec<String> = all.into_iter().map(|parts| Value::from_iter(parts).to_string()).collect();
    let found = if expected == "none" { printed.is_empty() } else { printed.contains(&format!("[{expected}]")) };
    assert!(found, "{name} splits {whole} into {printed:#?}");
}

#[cfg(test)]
#[track_caller]
fn splits(name: &str, whole: &str, expected: &str) {
    check(name, None, Value::written(whole), expected);
}
