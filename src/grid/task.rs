//! What a solver may see of a task. It has no field for the test outputs, nor for the task's id.

use anyhow::{Result, ensure};

use super::Grid;

/// An input with its output.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Demonstration {
    pub input: Grid,
    pub output: Grid,
}

/// Demonstrations of a transformation, and the inputs to apply it to. There is at least one of each.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Task {
    demonstrations: Vec<Demonstration>,
    test_inputs: Vec<Grid>,
    /// None, or one for each input. See [`Given`].
    originals: Vec<Grid>,
}

/// All that a program is given of one example.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub input: &'a Grid,
    /// Where the program is a later step of a larger one, the grid that the first step began with.
    pub original: Option<&'a Grid>,
}

impl<'a> From<&'a Grid> for Given<'a> {
    fn from(input: &'a Grid) -> Given<'a> {
        Given { input, original: None }
    }
}

impl Task {
    pub fn new(demonstrations: Vec<Demonstration>, test_inputs: Vec<Grid>) -> Result<Task> {
        ensure!(!demonstrations.is_empty(), "no demonstrations");
        ensure!(!test_inputs.is_empty(), "no test inputs");
        Ok(Task { demonstrations, test_inputs, originals: Vec::new() })
    }

    pub fn demonstrations(&self) -> &[Demonstration] {
        &self.demonstrations
    }

    pub fn test_inputs(&self) -> &[Grid] {
        &self.test_inputs
    }

    /// The column of inputs: the demonstrations', then the tests'.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Grid> {
        self.demonstrations.iter().map(|demonstration| &demonstration.input).chain(&self.test_inputs)
    }

    /// `originals` are in the order of [`Task::inputs`].
    pub(crate) fn with_originals(self, originals: Vec<Grid>) -> Task {
        Task { originals, ..self }
    }

    /// The inputs, each with its original.
    pub(crate) fn givens(&self) -> impl Iterator<Item = Given<'_>> {
        self.inputs().enumerate().map(|(index, input)| Given { input, original: self.originals.get(index) })
    }

    /// Whether every output has its input's size.
    pub(crate) fn keeps_size(&self) -> bool {
        self.demonstrations.iter().all(|pair| pair.input.size() == pair.output.size())
    }

    /// A task drawn as text, with one test input. See [`Grid::drawn`].
    #[cfg(test)]
    pub(crate) fn drawn(demonstrations: &[(&str, &str)], test_input: &str) -> Task {
        let pair =
            |&(input, output): &(&str, &str)| Demonstration { input: Grid::drawn(input), output: Grid::drawn(output) };
        Task::new(demonstrations.iter().map(pair).collect(), vec![Grid::drawn(test_input)]).unwrap()
    }
}
