//! One visit to a sketch: a search of its first open pass, at one level, under the sketch's own price bar.

use super::agenda::{Agenda, Branch, Child, Ending, Outcome, Sketch, Turn};
use super::start::{Start, Starts};
use super::strokes::DRAWING;
use super::width::Width;
use crate::grid::{Grid, Task};
use crate::program::prior::TaskPrior;
use crate::program::rules::{Pass, Rules};
use crate::program::{Form, Program};
use crate::search::hash_of;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{Meter, Stop, Ticks};

tunable! {
    /// A dearer filling has more likely learned the demonstrations by heart than a wider visit would.
    const MOST_BITS: Bits = 95.0;
    const BITS_PER_FEW: Bits = 7.5;
    /// At level 0: about one test.
    const SLACK_BITS: Bits = 9.0;
    /// A sketch from outside has few fillings, so a second attempt may be this much dearer still.
    const GIVEN_SLACK_BITS: Bits = 20.0;
    /// The work of finding parts to open, against that of drawing.
    const AUDITIONING: f64 = 2.5;
}

pub(super) struct Visit<'a> {
    pub task: &'a Task,
    prior: &'a TaskPrior,
    pub turn: &'a Turn,
    pub width: Width,
    /// The strokes, canvases and terms that were tried.
    pub visited: u64,
    /// The work that is left for finding parts to open.
    pub auditioning: Ticks,
    /// Set if no visit at any level could fill the sketch.
    pub is_void: bool,
    agenda: &'a Agenda,
    pub best_fit: Option<Bits>,
    pub children: Vec<Child>,
}

impl<'a> Visit<'a> {
    pub fn new(task: &'a Task, prior: &'a TaskPrior, agenda: &'a Agenda, turn: &'a Turn) -> Visit<'a> {
        let width = Width { level: turn.level, ripeness: turn.level + turn.branch.head_start() };
        let (auditioning, best_fit) = (width.work(*AUDITIONING * *DRAWING), turn.best_fit);
        Visit {
            task,
            prior,
            turn,
            width,
            auditioning,
            visited: 0,
            is_void: false,
            agenda,
            best_fit,
            children: Vec::new(),
        }
    }

    /// Searches, and hands the sketch back with its children. Returns how much was tried.
    pub fn make(mut self, starts: &mut Starts, meter: &mut Meter) -> u64 {
        let (began, Rules { background, passes }) = (meter.settle(), &self.turn.sketch.rules);
        let (settled, open) = passes.split_at(passes.iter().position(Pass::has_holes).unwrap_or(0));
        let stop = meter.lend(self.turn.limit, |meter| {
            match starts.after(self.task, *background, settled, meter) {
                Some(start) => self.fill(&start, open, meter),
                None => self.is_void = true,
            }
            meter.stop_reason()
        });
        let ending = match stop {
            Stop::Finished if self.is_void && self.turn.branch != Branch::Given => Ending::Void,
            Stop::Finished => Ending::Whole,
            Stop::Work | Stop::Signal => Ending::CutShort,
            Stop::Memory => Ending::OutOfMemory,
        };
        let Visit { best_fit, children, .. } = self;
        self.agenda.hand_back(self.turn, Outcome { ending, work: meter.settle() - began, best_fit, children });
        self.visited
    }

    pub fn outputs(&self) -> Vec<&'a Grid> {
        self.task.demonstrations().iter().map(|pair| &pair.output).collect()
    }

    /// The most that may be spent on the holes, where `known` is the program without them. Only this sketch's own fits
    /// lower it, and by less with every visit.
    pub fn budget(&self, known: &Rules) -> Bits {
        let spent = known.bits() + self.turn.sketch.doubt;
        let most_bits = *MOST_BITS + *BITS_PER_FEW * self.width.few() as Bits;
        most_bits.min(self.best_fit.map_or(Bits::MAX, |bits| bits + self.slack() - spent))
    }

    /// How much dearer than its sketch's cheapest fit a program may be, as a second opinion.
    pub fn slack(&self) -> Bits {
        *SLACK_BITS + self.width.level as Bits + if self.turn.branch == Branch::Given { *GIVEN_SLACK_BITS } else { 0.0 }
    }

    /// Hands in the program that ends with `pass`. It fits unless it needs `corrections`.
    pub fn offer(&mut self, start: &Start, pass: &Pass, doubt: Bits, corrections: Bits, meter: &mut Meter) {
        let answers = start.answers(pass);
        start.problem.spend(meter, 10_000);
        if answers.iter().any(Option::is_some) {
            let (rules, fits) = (start.with(pass.clone()), corrections == 0.0);
            let bits = rules.bits() + self.turn.sketch.doubt + doubt + corrections;
            self.best_fit = if fits { Some(self.best_fit.map_or(bits, |best| best.min(bits))) } else { self.best_fit };
            self.agenda.offer(&rules, bits, fits, hash_of(answers));
        }
    }

    /// The sketch that goes on from `start` with `passes`, in which there is this much more `doubt`.
    pub fn sketch(&self, start: &Start, passes: impl IntoIterator<Item = Pass>, doubt: Bits) -> Sketch {
        Sketch {
            doubt: self.turn.sketch.doubt + doubt,
            ..start.followed_by(passes.into_iter().chain(start.closing.clone())).into()
        }
    }

    /// What `question` makes of the prior, which is paid for by the lists that it has to work out.
    pub fn ask_prior<Answer>(&self, meter: &mut Meter, question: impl FnOnce(&TaskPrior) -> Answer) -> Answer {
        let answer = question(self.prior);
        meter.spend(TaskPrior::QUESTION_TICKS + self.prior.take_effort());
        answer
    }

    /// The length of `sketch` under the prior. The few that have none count as very unlikely.
    pub fn prior_bits(&self, sketch: &Sketch, meter: &mut Meter) -> Bits {
        let program = Program::Rules(sketch.rules.clone());
        self.ask_prior(meter, |prior| prior.bits(&program)).unwrap_or_else(|| 2.0 * sketch.rules.bits())
    }

    pub fn add(&mut self, branch: Branch, sketch: Sketch, key: u64, outlook: Bits) {
        self.children.push(Child { sketch, branch, key, outlook });
    }
}
