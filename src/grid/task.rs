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
}

impl Task {
    pub fn new(demonstrations: Vec<Demonstration>, test_inputs: Vec<Grid>) -> Result<Task> {
        ensure!(!demonstrations.is_empty(), "no demonstrations");
        ensure!(!test_inputs.is_empty(), "no test inputs");
        Ok(Task { demonstrations, test_inputs })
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

    /// A task drawn as text, with one test input. See [`Grid::drawn`].
    #[cfg(test)]
    pub(crate) fn drawn(demonstrations: &[(&str, &str)], test_input: &str) -> Task {
        let pair =
            |&(input, output): &(&str, &str)| Demonstration { input: Grid::drawn(input), output: Grid::drawn(output) };
        Task::new(demonstrations.iter().map(pair).collect(), vec![Grid::drawn(test_input)]).unwrap()
    }
}
