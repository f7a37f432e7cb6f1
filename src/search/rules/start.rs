//! Where the search for a pass starts from: a background, and the passes so far.

use super::problem::{Goal, Problem};
use crate::grid::{Demonstration, Task, Vector};
use crate::program::rules::{Clause, Extraction, Pass, Rules};
use crate::program::term::Reader;
use crate::scene::Background;
use crate::value::bits::Bits;

/// The passes so far, and what they leave to do.
pub(super) struct Start {
    rules: Rules,
    pub doubt: Bits,
    pub problem: Problem,
    /// Set if the goals are windows, which are cropped after painting.
    pub window: Option<Extraction>,
}

impl Start {
    pub fn new(task: &Task, background: Background) -> Start {
        let readers = task.givens().map(|given| Reader::new(given, background.of(given.input))).collect();
        Start::on(task, Rules { background, passes: Vec::new() }, 0.0, readers, 0)
    }

    fn on(task: &Task, rules: Rules, doubt: Bits, readers: Vec<Reader>, outer_bytes: usize) -> Start {
        let goal = |(reader, pair): (&Reader, &Demonstration)| {
            let grid = &reader.scene.grid;
            (grid.size() == pair.output.size()).then(|| Goal::new(grid, Vector::ZERO, &pair.output))
        };
        let goals = readers.iter().zip(task.demonstrations()).map(goal).collect::<Option<_>>().unwrap_or_default();
        Start {
            rules,
            doubt,
            problem: Problem::new(readers, goals, task.demonstrations().len(), outer_bytes),
            window: None,
        }
    }

    pub fn with(&self, pass: Pass) -> Rules {
        Rules { background: self.rules.background, passes: self.rules.passes.iter().cloned().chain([pass]).collect() }
    }

    /// What is left after `pass`. `None` if it is undefined on some grid.
    pub fn after(&self, task: &Task, pass: Pass, doubt: Bits) -> Option<Start> {
        let next = |reader: &Reader| Some(reader.onward(&pass.apply(reader)?));
        let readers = self.problem.readers.iter().map(next).collect::<Option<_>>()?;
        Some(Start::on(task, self.with(pass), self.doubt + doubt, readers, self.problem.bytes()))
    }

    /// The same grids, to be painted so that the windows that `extraction` finds show the outputs.
    pub fn through(&self, task: &Task, extraction: &Extraction) -> Option<Start> {
        let windows: Vec<_> =
            self.problem.readers.iter().map(|reader| extraction.window(reader)).collect::<Option<_>>()?;
        let readers = self.problem.readers.iter().map(Reader::afresh);
        let mut start = Start::on(task, self.rules.clone(), self.doubt, readers.collect(), self.problem.bytes());
        let pairs = start.problem.readers.iter().zip(windows).zip(task.demonstrations());
        start.problem.goals =
            pairs.map(|((reader, (corner, _)), pair)| Goal::new(&reader.scene.grid, corner, &pair.output)).collect();
        start.window = Some(extraction.clone());
        Some(start)
    }

    pub fn painting(&self, clauses: Vec<Clause>) -> Pass {
        match &self.window {
            Some(extraction) => Pass::PaintWindow(clauses, extraction.clone()),
            None => Pass::Paint(clauses),
        }
    }
}
