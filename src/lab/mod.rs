//! Tools for contributors: programs written as text, and tasks dreamed from programs. They carry no promise.

pub(crate) mod dream;
pub(crate) mod parse;
pub(crate) mod prior;
pub(crate) mod random;
#[cfg(test)]
mod tests;
pub(crate) mod trial;

/// A program that a test has written.
#[cfg(test)]
#[track_caller]
pub(crate) fn written(source: &str) -> crate::program::Program {
    parse::program(source).unwrap_or_else(|fault| panic!("{fault:#}\n{source}"))
}
