//! Where the search for a pass starts from: a background, and the passes so far.

use std::cell::RefCell;
use std::rc::Rc;

use super::canvases::tracing;
use super::lessons::Lessons;
use super::problem::{Focus, Goal, Problem};
use crate::grid::{CLEAR, Demonstration, Grid, Task, Vector};
use crate::program::Form;
use crate::program::rules::{Canvas, Clause, Extraction, Pass, Rules, painted};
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
    /// The clauses that the next pass has already, above and below those that are sought.
    around: [Vec<Clause>; 2],
}

impl Start {
    pub fn new(task: &Task, background: Background, lessons: Rc<RefCell<Lessons>>) -> Start {
        let readers: Rc<[Reader]> = task.givens().map(|given| Reader::new(given, background.of(given.input))).collect();
        let problem = Problem::new(readers.clone(), goals(task, &[], &readers), task.demonstrations().len(), lessons);
        let rules = Rules { background, passes: Vec::new() };
        Start { rules, doubt: 0.0, problem, pieces: None, around: Default::default() }
    }

    /// The same passes, with another problem.
    fn facing(&self, problem: Problem) -> Start {
        let (rules, pieces) = (self.rules.clone(), self.pieces.clone());
        Start { rules, doubt: self.doubt, problem, pieces, around: Default::default() }
    }

    pub fn passes(&self) -> &[Pass] {
        &self.rules.passes
    }

    /// The price of all that is settled, with the doubt.
    pub fn bits(&self) -> Bits {
        self.with(self.painting(Vec::new())).bits() + self.doubt
    }

    /// The whole program, if `pass` is the last to be searched for.
    pub fn with(&self, pass: Pass) -> Rules {
        let mut rules = self.so_far(pass);
        rules.passes.extend(is_boundless(&rules.passes).then(trimming));
        rules
    }

    pub fn so_far(&self, pass: Pass) -> Rules {
        Rules { background: self.rules.background, passes: self.rules.passes.iter().cloned().chain([pass]).collect() }
    }

    /// What that program makes of the tests.
    pub fn answers(&self, pass: &Pass) -> Vec<Option<Grid>> {
        self.problem.readers[self.problem.demonstrations..].iter().map(|reader| self.result(pass, reader)).collect()
    }

    /// What it makes of one of the problem's grids.
    pub fn result(&self, pass: &Pass, reader: &Reader) -> Option<Grid> {
        match pass.apply(reader) {
            Some(grid) if is_boundless(&self.rules.passes) => trimming().apply(&reader.onward(&grid)),
            grid => grid,
        }
    }

    /// What is left after `pass`. `None` if it is undefined on some grid.
    pub fn after(&self, task: &Task, pass: Pass, doubt: Bits) -> Option<Start> {
        let next = |reader: &Reader| Some(reader.onward(&pass.apply(reader)?));
        let readers: Rc<[Reader]> = self.problem.readers.iter().map(next).collect::<Option<_>>()?;
        let rules = self.so_far(pass);
        let problem = self.problem.further(readers.clone(), goals(task, &rules.passes, &readers));
        Some(Start { rules, doubt: self.doubt + doubt, problem, pieces: None, around: Default::default() })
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
        Some(Start { pieces: Some(extraction.clone()), ..self.facing(self.problem.further(readers, goals)) })
    }

    /// Where the last pass of `rules` that paints began, and its clauses. `None` unless `rules` began here.
    pub fn before_last_painting<'a>(&self, task: &Task, rules: &'a Rules) -> Option<(Start, &'a [Clause])> {
        let last = rules.passes.iter().rposition(|pass| !pass.clauses().is_empty());
        let last = last.filter(|_| rules.background == self.rules.background)?;
        let readers = &self.problem.readers;
        let first = self.facing(self.problem.further(readers.clone(), goals(task, &[], readers)));
        let start = rules.passes[..last].iter().try_fold(first, |start, pass| start.after(task, pass.clone(), 0.0))?;
        let start = match rules.passes[last].extraction() {
            Some(extraction) => start.through(task, extraction)?,
            None => start,
        };
        (!start.problem.goals.is_empty()).then(|| (start, rules.passes[last].clauses()))
    }

    /// What is left for clauses that join the `kept` ones: under those that are right, and over the rest.
    pub fn between(&self, mut kept: Vec<Clause>, focus: Option<Focus>) -> Start {
        let mut wanted: Vec<Grid> = self.problem.goals.iter().map(|goal| goal.grid.clone()).collect();
        // An erasure stays below, since a test may move something onto an erased place.
        let is_above = |clause: &&Clause| !clause.is_erasure() && self.hide(clause, &mut wanted);
        let above = kept.iter().take_while(is_above).count();
        let below = kept.split_off(above);
        let mut start = self.wanting(wanted, [kept, below]);
        start.problem.focus = focus;
        start
    }

    /// What is left for clauses that go under some and over others.
    pub fn amid(&self, above: Vec<Clause>, below: Vec<Clause>) -> Start {
        let mut wanted: Vec<Grid> = self.problem.goals.iter().map(|goal| goal.grid.clone()).collect();
        for (reader, wanted) in self.problem.readers.iter().zip(&mut wanted) {
            above.iter().for_each(|clause| wanted.paint(&clause.painted(reader).shape(), CLEAR));
        }
        self.wanting(wanted, [above, below])
    }

    /// If `clause` is right on all the `wanted` cells that it paints, clears them. Tells whether it is.
    fn hide(&self, clause: &Clause, wanted: &mut [Grid]) -> bool {
        let sprites: Vec<Grid> = self.problem.readers[..wanted.len()].iter().map(|it| clause.painted(it)).collect();
        let mut cells = sprites.iter().zip(&*wanted).flat_map(|(sprite, it)| sprite.cells().iter().zip(it.cells()));
        let is_right = cells.all(|(&color, &wanted)| color == wanted || color == CLEAR || wanted == CLEAR);
        if is_right {
            wanted.iter_mut().zip(&sprites).for_each(|(wanted, sprite)| wanted.paint(&sprite.shape(), CLEAR));
        }
        is_right
    }

    fn wanting(&self, wanted: Vec<Grid>, around: [Vec<Clause>; 2]) -> Start {
        let goal = |(reader, wanted)| Goal::new(&painted(&around[1], reader), wanted);
        let goals = self.problem.readers.iter().zip(wanted).map(goal).collect();
        Start { around, ..self.facing(self.problem.further(self.problem.readers.clone(), goals)) }
    }

    pub fn painting(&self, clauses: Vec<Clause>) -> Pass {
        let clauses = [&self.around[0][..], &clauses, &self.around[1]].concat();
        match &self.pieces {
            Some(extraction) => Pass::PaintPieces(clauses, extraction.clone()),
            None => Pass::Paint(clauses),
        }
    }
}

/// One for each demonstration, or none if some grid has not yet its output's size.
fn goals(task: &Task, passes: &[Pass], readers: &[Reader]) -> Vec<Goal> {
    let goal = |(reader, pair): (&Reader, &Demonstration)| {
        let (grid, mut wanted) = (&reader.scene.grid, pair.output.clone());
        if is_boundless(passes) {
            wanted = Grid::filled(grid.size(), reader.scene.background);
            wanted.draw(Vector::ZERO, &pair.output);
        }
        (grid.size() == wanted.size()).then(|| Goal::new(grid, wanted))
    };
    readers.iter().zip(task.demonstrations()).map(goal).collect::<Option<_>>().unwrap_or_default()
}

fn is_boundless(passes: &[Pass]) -> bool {
    matches!(passes.first(), Some(Pass::Start(Canvas::Blank { size: None, .. })))
}

/// The pass that cuts a boundless canvas down to what is painted on it.
fn trimming() -> Pass {
    Pass::Start(Canvas::Picture(Term::named("strip", [Variable::Figure(0).term()])))
}
