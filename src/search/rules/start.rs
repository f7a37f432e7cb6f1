//! Where the search for a pass starts from: a background, and the passes so far.

use std::rc::Rc;

use super::canvases::tracing;
use super::problem::{Goal, Problem};
use crate::grid::{CLEAR, Demonstration, Grid, Mask, Task, Vector};
use crate::primitives::known;
use crate::program::prior::TaskPrior;
use crate::program::rules::{Canvas, Clause, Extraction, Pass, Rules, painted};
use crate::program::term::{Items, Reader, Term, Variable};
use crate::scene::Background;
use crate::search::bank::Sources;
use crate::search::hash_of;
use crate::value::Type;
use crate::work::{Meter, Ticks};

/// Making the scenes of a start, besides the work that its readers count.
const START_TICKS: Ticks = 100_000;

/// The passes so far, and what they leave to do.
pub(super) struct Start {
    rules: Rules,
    pub problem: Problem,
    /// The cells that were wrong on the first grids to have the outputs' sizes. Undoing a pass is no progress.
    pub first_wrong: i32,
    /// A canvas that follows the passes which are sought, and that the goals were traced back through.
    pub closing: Option<Pass>,
}

impl Start {
    pub fn new(task: &Task, background: Background, sources: Sources) -> Start {
        let readers: Rc<[Reader]> = task.givens().map(|given| Reader::new(given, background.of(given.input))).collect();
        let problem = Problem::new(readers.clone(), goals(task, &[], &readers), task.demonstrations().len(), sources);
        let rules = Rules { background, passes: Vec::new() };
        Start { rules, first_wrong: problem.changed_cells(), problem, closing: None }
    }

    pub fn passes(&self) -> &[Pass] {
        &self.rules.passes
    }

    /// Tells this start from the others of its task.
    pub fn key(&self) -> u64 {
        match &self.closing {
            Some(closing) => hash_of((&self.rules, closing)),
            None => hash_of(&self.rules),
        }
    }

    pub fn followed_by(&self, passes: impl IntoIterator<Item = Pass>) -> Rules {
        Rules { background: self.rules.background, passes: self.rules.passes.iter().cloned().chain(passes).collect() }
    }

    /// The whole program, if `pass` is the last to be searched for.
    pub fn with(&self, pass: Pass) -> Rules {
        let mut rules = self.followed_by([pass].into_iter().chain(self.closing.clone()));
        rules.passes.extend(is_boundless(&rules.passes).then(trimming));
        rules
    }

    /// What that program makes of the tests.
    pub fn answers(&self, pass: &Pass) -> Vec<Option<Grid>> {
        self.problem.readers[self.problem.demonstrations..].iter().map(|reader| self.result(pass, reader)).collect()
    }

    /// What it makes of one of the problem's grids.
    pub fn result(&self, pass: &Pass, reader: &Reader) -> Option<Grid> {
        let grid = pass.apply(reader)?;
        match self.closing.clone().or_else(|| is_boundless(&self.rules.passes).then(trimming)) {
            Some(last) => last.apply(&reader.onward(&grid)),
            None => Some(grid),
        }
    }

    /// What `pass` alone makes of all the problem's grids. `None` if it is undefined on one.
    pub fn grids_after(&self, pass: &Pass) -> Option<Vec<Grid>> {
        self.problem.readers.iter().map(|reader| pass.apply(reader)).collect()
    }

    /// What is left after `pass`.
    pub fn after(&self, task: &Task, pass: Pass) -> Option<Start> {
        let pairs = self.problem.readers.iter().zip(self.grids_after(&pass)?);
        let readers: Rc<[Reader]> = pairs.map(|(reader, grid)| reader.onward(&grid)).collect();
        let rules = self.followed_by([pass]);
        let problem = self.problem.further(readers.clone(), goals(task, &rules.passes, &readers));
        let first_wrong = if self.problem.goals.is_empty() { problem.changed_cells() } else { self.first_wrong };
        Some(Start { rules, first_wrong, problem, closing: None })
    }

    /// A canvas whose size follows from what is painted. `None` if that could not give the outputs' sizes.
    pub fn boundless(&self, task: &Task) -> Option<Canvas> {
        let fills_its_grid = |(reader, pair): (&Reader, &Demonstration)| {
            pair.output.mask_where(|color| color != reader.scene.background).bounds()
                == Some((Vector::ZERO, pair.output.size()))
        };
        (self.passes().is_empty() && self.problem.readers.iter().zip(task.demonstrations()).all(fills_its_grid))
            .then(|| Canvas::Blank { size: None, color: Variable::Background.term() })
    }

    /// The same grids, to be painted so that `extraction` makes the outputs of them.
    pub fn through(&self, task: &Task, extraction: &Extraction) -> Option<Start> {
        self.traced(task, |reader, output| tracing::wanted(extraction, reader, output))
    }

    /// The same for a canvas, which then ends the program.
    pub fn before(&self, task: &Task, canvas: &Canvas) -> Option<Start> {
        let start = self.traced(task, |reader, output| tracing::wanted_by(canvas, reader, output))?;
        Some(Start { closing: Some(Pass::Start(canvas.clone())), ..start })
    }

    fn traced(&self, task: &Task, wanted: impl Fn(&Reader, &Grid) -> Option<Grid>) -> Option<Start> {
        let goal = |(reader, pair): (&Reader, &Demonstration)| {
            Some(Goal::new(&reader.scene.grid, wanted(reader, &pair.output)?))
        };
        let goals = self.problem.readers.iter().zip(task.demonstrations()).map(goal).collect::<Option<_>>()?;
        let problem = self.problem.further(self.problem.readers.clone(), goals);
        Some(Start { rules: self.rules.clone(), first_wrong: problem.changed_cells(), problem, closing: None })
    }

    /// What is left for clauses that go under some and over others. If any are `clipped`, only within their clips.
    pub fn amid(&self, above: &[Clause], clipped: &[Clause], below: &[Clause]) -> Vec<Goal> {
        let goal = |(reader, goal): (&Reader, &Goal)| {
            let mut wanted = goal.grid.clone();
            above.iter().for_each(|clause| wanted.paint(&clause.painted(reader).shape(), CLEAR));
            if !clipped.is_empty() {
                let outside = clipped.iter().fold(reader.scene.whole, |rest, clause| rest - clip_of(clause, reader));
                wanted.paint(&outside, CLEAR);
            }
            Goal::new(&painted(below, reader), wanted)
        };
        self.problem.readers.iter().zip(&self.problem.goals).map(goal).collect()
    }
}

/// The starts of a job's latest visits, the latest last. Their readers hold columns that the next visits need again.
pub(super) struct Starts {
    latest: Vec<Rc<Start>>,
    sources: Sources,
}

impl Starts {
    /// One for each branch of the agenda, which take turns.
    const MOST: usize = 12;

    pub fn new(prior: Rc<TaskPrior>) -> Starts {
        Starts { latest: Vec::new(), sources: Sources::of(prior) }
    }

    /// `None` if some pass is undefined on some grid.
    pub fn after(
        &mut self,
        task: &Task,
        background: Background,
        passes: &[Pass],
        meter: &mut Meter,
    ) -> Option<Rc<Start>> {
        // What earlier visits worked out must leave room for this one.
        while (self.latest.len() > Starts::MOST || self.bytes() > meter.allowance() / 4) && meter.spend(START_TICKS) {
            self.latest.remove(0);
        }
        let start = self.made(task, background, passes, meter)?;
        start.problem.outer_bytes.set(self.bytes() - start.problem.own_bytes());
        start.problem.spend(meter, START_TICKS).then_some(start)
    }

    fn made(&mut self, task: &Task, background: Background, passes: &[Pass], meter: &mut Meter) -> Option<Rc<Start>> {
        let known =
            self.latest.iter().position(|start| start.rules.background == background && start.passes() == passes);
        let start = match (known, passes.split_last()) {
            (Some(known), _) => self.latest.remove(known),
            (None, None) => Rc::new(Start::new(task, background, self.sources.plain())),
            (None, Some((last, earlier))) => {
                let before = self.made(task, background, earlier, meter)?;
                let start = before.after(task, last.clone());
                Rc::new(before.problem.spend(meter, START_TICKS).then_some(start)??)
            }
        };
        self.latest.push(start.clone());
        Some(start)
    }

    fn bytes(&self) -> usize {
        self.latest.iter().map(|start| start.problem.own_bytes()).sum()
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

/// The cells that the clip has for any item.
fn clip_of(clause: &Clause, reader: &Reader) -> Mask {
    let items = Some(clause.selection.items.clone()).filter(|items| !items.has_holes());
    let clips = clause
        .clip
        .iter()
        .flat_map(|clip| reader.column(&items.clone().unwrap_or_else(Items::whole_grid), clip).to_vec());
    clips
        .filter_map(|clip| reader.interned.value(Type::PICTURE, clip)?.cells())
        .fold(Mask::EMPTY, |all, cells| all | cells)
}

fn is_boundless(passes: &[Pass]) -> bool {
    matches!(passes.first(), Some(Pass::Start(Canvas::Blank { size: None, .. })))
}

/// The pass that cuts a boundless canvas down to what is painted on it.
fn trimming() -> Pass {
    Pass::Start(Canvas::Picture(Term::call(known::STRIP, [Variable::Figure(0).term()])))
}
