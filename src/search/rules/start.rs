//! Where the search for a pass starts from: a background, and the passes so far.

use super::canvases::tracing;
use super::problem::{Goal, Problem};
use crate::grid::{Demonstration, Grid, Task, Vector};
use crate::program::rules::{Canvas, Clause, Extraction, Pass, Rules};
use crate::program::term::{Reader, Term, Variable};
use crate::scene::Background;
use crate::value::bits::Bits;

/// The passes so far, and what they leave to do.
pub(super) struct Start {
    rules: Rules,
    pub doubt: Bits,
    pub problem: Problem,
    /// Set if the goals are the pieces that this cuts after painting.
    pub pieces: Option<Extraction>,
}

impl Start {
    pub fn new(task: &Task, background: Background) -> Start {
        let readers = task.givens().map(|given| Reader::new(given, background.of(given.input))).collect();
        Start::on(task, Rules { background, passes: Vec::new() }, 0.0, readers, 0)
    }

    fn on(task: &Task, rules: Rules, doubt: Bits, readers: Vec<Reader>, outer_bytes: usize) -> Start {
        let goal = |(reader, pair): (&Reader, &Demonstration)| {
            let (grid, mut wanted) = (&reader.scene.grid, pair.output.clone());
            if is_boundless(&rules.passes) {
                wanted = Grid::filled(grid.size(), reader.scene.background);
                wanted.draw(Vector::ZERO, &pair.output);
            }
            (grid.size() == wanted.size()).then(|| Goal::new(grid, wanted))
        };
        let goals = readers.iter().zip(task.demonstrations()).map(goal).collect::<Option<_>>().unwrap_or_default();
        let problem = Problem::new(readers, goals, task.demonstrations().len(), outer_bytes);
        Start { rules, doubt, problem, pieces: None }
    }

    /// The whole program, if `pass` is the last to be searched for.
    pub fn with(&self, pass: Pass) -> Rules {
        let mut rules = self.so_far(pass);
        rules.passes.extend(is_boundless(&rules.passes).then(trimming));
        rules
    }

    fn so_far(&self, pass: Pass) -> Rules {
        Rules { background: self.rules.background, passes: self.rules.passes.iter().cloned().chain([pass]).collect() }
    }

    /// What that program makes of the tests.
    pub fn answers(&self, pass: &Pass) -> Vec<Option<Grid>> {
        let answer = |reader: &Reader| match pass.apply(reader) {
            Some(grid) if is_boundless(&self.rules.passes) => trimming().apply(&reader.onward(&grid)),
            grid => grid,
        };
        self.problem.readers[self.problem.demonstrations..].iter().map(answer).collect()
    }

    /// What is left after `pass`. `None` if it is undefined on some grid.
    pub fn after(&self, task: &Task, pass: Pass, doubt: Bits) -> Option<Start> {
        let next = |reader: &Reader| Some(reader.onward(&pass.apply(reader)?));
        let readers = self.problem.readers.iter().map(next).collect::<Option<_>>()?;
        Some(Start::on(task, self.so_far(pass), self.doubt + doubt, readers, self.problem.bytes()))
    }

    /// A canvas whose size follows from what is painted. `None` if that could not give the outputs' sizes.
    pub fn boundless(&self, task: &Task) -> Option<Start> {
        let fills_its_grid = |(reader, pair): (&Reader, &Demonstration)| {
            pair.output.mask_where(|color| color != reader.scene.background).bounds()
                == Some((Vector::ZERO, pair.output.size()))
        };
        self.problem.readers.iter().zip(task.demonstrations()).all(fills_its_grid).then_some(())?;
        self.after(task, Pass::Start(Canvas::Blank { size: None, color: Variable::Background.term() }), 0.0)
    }

    /// The same grids, to be painted so that `extraction` makes the outputs of them.
    pub fn through(&self, task: &Task, extraction: &Extraction) -> Option<Start> {
        let goal = |(reader, pair): (&Reader, &Demonstration)| {
            Some(Goal::new(&reader.scene.grid, tracing::wanted(extraction, reader, &pair.output)?))
        };
        let goals = self.problem.readers.iter().zip(task.demonstrations()).map(goal).collect::<Option<_>>()?;
        let readers = self.problem.readers.iter().map(Reader::afresh).collect();
        let problem = Problem::new(readers, goals, self.problem.demonstrations, self.problem.bytes());
        Some(Start { rules: self.rules.clone(), doubt: self.doubt, problem, pieces: Some(extraction.clone()) })
    }

    pub fn painting(&self, clauses: Vec<Clause>) -> Pass {
        match &self.pieces {
            Some(extraction) => Pass::PaintPieces(clauses, extraction.clone()),
            None => Pass::Paint(clauses),
        }
    }
}

fn is_boundless(passes: &[Pass]) -> bool {
    matches!(passes.first(), Some(Pass::Start(Canvas::Blank { size: None, .. })))
}

/// The pass that cuts a boundless canvas down to what is painted on it.
fn trimming() -> Pass {
    Pass::Start(Canvas::Picture(Term::named("strip", [Variable::Figure(0).term()])))
}
