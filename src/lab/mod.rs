//! Tools for contributors: written programs at work, the ladder, and dreams. They carry no promise.

pub(crate) mod corpus;
pub(crate) mod dream;
pub(crate) mod ladder;
pub(crate) mod parts;
pub(crate) mod prior;
pub(crate) mod random;
#[cfg(feature = "lab")]
pub(crate) mod settings;
#[cfg(test)]
mod tests;
pub(crate) mod trial;

/// A program that a test has written.
#[cfg(test)]
#[track_caller]
pub(crate) fn written(source: &str) -> crate::program::Program {
    crate::program::parse::program(source).unwrap_or_else(|fault| panic!("{fault:#}\n{source}"))
}
