//! The paper's expressions: constants, parts of the input model, and function calls.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::primitives::{Function, Named};
use crate::value::Value;
use crate::value::bits::{self, Bits};

/// The price of naming a variable other than the whole input.
const VARIABLE_BITS: Bits = 3.0;

/// A variable, as the way from the root of the input model down to the part that it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Path(u64);

impl Path {
    /// The whole input.
    pub const ROOT: Path = Path(1);
    /// Steps take three bits each, after a leading one.
    pub const MAX_LENGTH: u32 = 21;

    pub fn child(self, part: usize) -> Path {
        debug_assert!(part < 8 && self.length() < Path::MAX_LENGTH);
        Path(self.0 << 3 | part as u64)
    }

    pub fn length(self) -> u32 {
        self.0.ilog2() / 3
    }

    /// Whether this names a part of `whole`, at any depth.
    pub fn is_below(self, whole: Path) -> bool {
        self.length() > whole.length() && self.0 >> (3 * (self.length() - whole.length())) == whole.0
    }

    /// The index of the part taken at each level, from the root.
    pub fn steps(self) -> impl Iterator<Item = usize> {
        (0..self.length()).rev().map(move |level| (self.0 >> (3 * level) & 7) as usize)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Expression {
    Constant(Value),
    Variable(Path),
    /// A call, applied item-wise through the outer `layers` of its first argument.
    Call {
        function: Named<Function>,
        layers: u8,
        arguments: Vec<Expression>,
    },
}

impl Expression {
    /// The price in the ranking.
    pub fn bits(&self) -> Bits {
        match self {
            Expression::Constant(value) => bits::constant(value),
            Expression::Variable(Path::ROOT) => 1.0,
            Expression::Variable(_) => VARIABLE_BITS,
            Expression::Call { function, arguments, .. } => {
                function.bits() + arguments.iter().map(Expression::bits).sum::<Bits>()
            }
        }
    }

    /// Calls `visit` on this expression and on all within it.
    pub fn walk(&self, visit: &mut impl FnMut(&Expression)) {
        visit(self);
        if let Expression::Call { arguments, .. } = self {
            arguments.iter().for_each(|argument| argument.walk(visit));
        }
    }

    /// Adds the name of each function called.
    pub fn list_primitives(&self, names: &mut Vec<&'static str>) {
        self.walk(&mut |inner| {
            if let Expression::Call { function, .. } = inner {
                names.push(function.name());
            }
        });
    }

    /// As text, with a `*` after a function for each layer that it maps over.
    pub fn print(&self, name_of: &impl Fn(Path) -> String) -> String {
        match self {
            Expression::Constant(value) => value.to_string(),
            Expression::Variable(path) => name_of(*path),
            Expression::Call { function, layers, arguments } => {
                let arguments: Vec<String> = arguments.iter().map(|argument| argument.print(name_of)).collect();
                format!("{}{}({})", function.name(), "*".repeat(usize::from(*layers)), arguments.join(", "))
            }
        }
    }
}

/// For expressions whose only variable is the whole input.
impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.print(&|_| "input".to_owned()))
    }
}
