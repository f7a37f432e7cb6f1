//! Fills the first open pass of a sketch.
//!
//! A pass with holes is searched within its [`Outline`], which needs the output as a witness. So where one term could
//! fill all the holes, each plain term is also tried there in turn, and judged by what the whole program then makes of
//! the demonstrations.

use std::rc::Rc;

use super::agenda::Branch;
use super::canvases::{self, Canvases};
use super::outline::{self, Outline};
use super::slots;
use super::start::Start;
use super::strokes::DRAWING;
use super::visit::Visit;
use crate::grid::{Demonstration, Grid};
use crate::program::Program;
use crate::program::prior::Context;
use crate::program::rules::{Canvas, Extraction, Pass};
use crate::program::sketch::sole_hole_type;
use crate::program::term::{Items, Reader, Term, Variable};
use crate::search::bank::Means;
use crate::search::hash_of;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::{Type, correction};
use crate::work::{Meter, Ticks};

/// Building a pass and a grid, besides the work that the readers count.
pub(super) const PASS_TICKS: Ticks = 8000;
tunable! {
    /// Terms are tried in turn for so many times less work where a witness can ask for them.
    const SHOWN_DIVISOR: Ticks = 4;
}

impl Visit<'_> {
    /// Searches for the programs that begin as `start` does, and end with some filling of `passes`.
    pub fn fill(&mut self, start: &Start, passes: &[Pass], meter: &mut Meter) {
        let Some((pass, rest)) = passes.split_first() else { return };
        if let Some(ty) =
            sole_hole_type(passes.iter().flat_map(Pass::terms)).filter(|_| self.turn.branch != Branch::Part)
        {
            self.substitute(start, passes, ty, meter);
        }
        match pass {
            _ if !pass.has_holes() => self.go_on(start, pass.clone(), 0, rest, meter),
            Pass::Paint(_)
                if let ([Pass::Start(canvas @ Canvas::Picture(_))], []) = (rest, &start.problem.goals[..]) =>
            {
                self.paint_before(start, pass, canvas, meter);
            }
            _ if pass.is_wide_open() => self.fill_any(start, rest, meter),
            Pass::Paint(_) | Pass::Repeat(_) if start.problem.goals.is_empty() => self.guess(start, pass, rest, meter),
            Pass::Paint(_) | Pass::Repeat(_) => self.paint(start, pass, rest, meter),
            Pass::PaintPieces(clauses, sketched) => {
                let extractions = self.extractions(start, sketched, meter).into_iter().take(self.width.few());
                for (rank, extraction) in extractions.enumerate() {
                    let (through, pass) =
                        (start.through(self.task, &extraction), Pass::PaintPieces(clauses.clone(), extraction));
                    match through {
                        _ if !pass.has_holes() => self.go_on(start, pass, rank, rest, meter),
                        Some(through) => self.paint(&through, &pass, rest, meter),
                        None => self.is_void = !sketched.terms().any(Term::has_holes),
                    }
                }
            }
            Pass::Start(sketched) => {
                for (rank, canvas) in self.canvases(start, sketched, meter).into_iter().enumerate() {
                    self.go_on(start, Pass::Start(canvas), rank, rest, meter);
                }
            }
            Pass::Grow(_) => {}
        }
    }

    /// Fills the bare `?`: with clauses where the grids have their outputs' sizes, and else with a canvas.
    fn fill_any(&mut self, start: &Start, rest: &[Pass], meter: &mut Meter) {
        let (is_plain, paints) = (self.turn.sketch.seed.is_none(), !start.problem.goals.is_empty());
        if is_plain && (start.passes().is_empty() || !paints) {
            self.look_up(start, meter);
        }
        if paints {
            self.paint(start, &Pass::any(), rest, meter);
        } else {
            self.start_anew(start, meter);
        }
        if is_plain && meter.running() {
            self.branch_out(start, meter);
        }
    }

    /// Goes on from `pass`, which is the filling of this `rank`, to the `rest` of the sketch.
    pub fn go_on(&mut self, start: &Start, pass: Pass, rank: usize, rest: &[Pass], meter: &mut Meter) {
        if !start.problem.spend(meter, PASS_TICKS) {
            return;
        }
        match rest.split_first() {
            None => {
                let corrections = self.corrections(start, &pass);
                self.offer(start, &pass, 0.0, corrections, meter);
                self.follow(start, &pass, 0.0, meter);
            }
            Some(_) if rank >= self.width.few() => {}
            Some((next, later)) if !rest.iter().any(Pass::has_holes) => {
                if let Some(after) = start.after(self.task, pass) {
                    self.go_on(&after, next.clone(), rank, later, meter);
                }
            }
            Some(_) => {
                let Some(grids) = start.grids_after(&pass) else { return };
                // A canvas of the right size is as good as settled, so what follows it goes before the search for others.
                let outlook = self.turn.outlook + rank as Bits + if let Pass::Start(_) = pass { -0.5 } else { 1.0 };
                let sketch = self.sketch(start, std::iter::once(pass).chain(rest.iter().cloned()), 0.0);
                self.add(self.turn.branch, sketch, hash_of((start.key(), grids, rest)), outlook);
            }
        }
    }

    /// What the demonstrations still need if `pass` is the last.
    pub fn corrections(&self, start: &Start, pass: &Pass) -> Bits {
        let pairs = start.problem.readers.iter().zip(self.task.demonstrations());
        pairs.map(|(reader, pair)| correction::between(start.result(pass, reader).as_ref(), &pair.output)).sum()
    }

    /// Only the primitives that the sketch's seed draws, if it has one.
    pub fn sampled(&self, meter: &mut Meter) -> Outline {
        let drawn = |seed| self.ask_prior(meter, |prior| prior.repertoire(seed));
        Outline { repertoire: Rc::new(self.turn.sketch.seed.map(drawn).unwrap_or_default()), ..Outline::default() }
    }

    fn look_up(&mut self, start: &Start, meter: &mut Meter) {
        for canvas in canvases::tables::search(&start.problem, &self.outputs(), self.width, meter) {
            self.offer(start, &Pass::Start(canvas), 0.0, 0.0, meter);
        }
    }

    /// Searches for canvases of the outputs' sizes.
    fn start_anew(&mut self, start: &Start, meter: &mut Meter) {
        let outline = self.sampled(meter);
        let Canvases { pieces, blanks } = self.canvases_within(start, outline, meter);
        self.visited += (pieces.len() + blanks.len()) as u64;
        for attempt in pieces {
            let pass = Pass::Start(Canvas::Pieces(attempt.extraction));
            self.offer(start, &pass, 0.0, attempt.corrections, meter);
            self.follow(start, &pass, 0.0, meter);
        }
        for blank in blanks.into_iter().chain(start.boundless(self.task)) {
            self.follow(start, &Pass::Start(blank), 0.0, meter);
        }
    }

    /// Tries the terms of type `ty` in all the holes of `passes`, the likeliest first.
    fn substitute(&mut self, start: &Start, passes: &[Pass], ty: Type, meter: &mut Meter) {
        /// Terms are listed so many at a time, since each growth of a hole has a fixed cost. So many fits are enough, too.
        const BATCH: usize = 32;
        let (width, sketch) = (self.width.focused(), Program::Rules(start.followed_by(passes.iter().cloned())));
        let context = self.ask_prior(meter, |prior| prior.first_hole(&sketch)).unwrap_or(Context::ANYWHERE);
        let items = outline_of(&passes[0]).kinds().into_iter().next().unwrap_or_else(Items::whole_grid);
        let leaves = outline::leaves(passes[0].clauses());
        let problem = start.problem.within(Outline { leaves, ..Outline::default() });
        let kind = problem.bank().kind(&items);
        // Where the output shows the pass, a witness asks the bank far more quickly, though for no picture.
        let is_shown = matches!(passes, [Pass::Paint(_)]) && ty != Type::PICTURE;
        let work = (width.work(*DRAWING) + slots::reading(width)) / if is_shown { *SHOWN_DIVISOR } else { 1 };
        let hole = problem.bank().hole(kind, context, ty);
        let filled = |filler: &Term| passes.iter().map(|pass| pass.filled_with(filler)).collect::<Option<Vec<Pass>>>();
        let (limit, mut place, mut fitting) = (meter.done() + work.min(meter.ahead() / 2), 0, Vec::new());
        while meter.done() < limit && problem.bytes() < meter.allowance() / 2 && fitting.len() < BATCH {
            let next = problem.bank().entries(hole).get(place).copied();
            let Some(entry) = next else {
                let evaluated = problem.bank().evaluated();
                problem.bank().grow(hole, Means::work(Ticks::MAX), Means { work: work / 16, terms: BATCH }, meter);
                let bank = problem.bank();
                if bank.evaluated() == evaluated && bank.entries(hole).len() == place {
                    break;
                }
                continue;
            };
            let (filler, mut pairs) =
                (problem.bank().term(entry), problem.readers.iter().zip(self.task.demonstrations()));
            if filled(&filler).is_some_and(|filled| pairs.all(|(reader, pair)| reproduces(&filled, reader, pair))) {
                fitting.push(entry);
            }
            (place, self.visited) = (place + 1, self.visited + 1);
            if !problem.spend(meter, PASS_TICKS * passes.len() as Ticks) {
                break;
            }
        }
        // By now they have their twins.
        for entry in fitting {
            let wordings = problem.bank().wordings(entry, 1);
            wordings.iter().filter_map(filled).for_each(|filled| self.fill(start, &filled, meter));
        }
    }

    fn extractions(&self, start: &Start, sketched: &Extraction, meter: &mut Meter) -> Vec<Extraction> {
        if !sketched.terms().any(Term::has_holes) {
            return vec![sketched.clone()];
        }
        let outline = Outline { extraction: Some(sketched.clone()), is_canvas: true, ..Outline::default() };
        self.canvases_within(start, outline, meter).pieces.into_iter().map(|it| it.extraction).collect()
    }

    fn canvases_within(&self, start: &Start, outline: Outline, meter: &mut Meter) -> Canvases {
        canvases::search(&start.problem.without_goals(outline), &self.outputs(), self.width, meter)
    }

    /// The best first.
    fn canvases(&mut self, start: &Start, sketched: &Canvas, meter: &mut Meter) -> Vec<Canvas> {
        let outline = Outline { is_canvas: true, ..Outline::default() };
        match sketched {
            Canvas::Pieces(it) => self.extractions(start, it, meter).into_iter().map(Canvas::Pieces).collect(),
            Canvas::Blank { size, color } => {
                let Canvases { blanks, .. } = self.canvases_within(start, outline, meter);
                let keeps_size = !size.iter().any(Term::has_holes);
                let plain = keeps_size.then(|| Canvas::Blank { size: None, color: Variable::Background.term() });
                let conformed = |blank| match blank {
                    Canvas::Blank { size: found_size, color: found_color } => Canvas::Blank {
                        size: if keeps_size { size.clone() } else { found_size },
                        color: if color.has_holes() { found_color } else { color.clone() },
                    },
                    other => other,
                };
                let most = if keeps_size { 1 } else { self.width.few() };
                blanks.into_iter().chain(plain).take(most).map(conformed).collect()
            }
            Canvas::Picture(_) => {
                self.look_up(start, meter);
                self.nearest_canvases(start, |_| true, meter)
            }
        }
    }
}

/// Of the parts of `pass` that have holes.
fn outline_of(pass: &Pass) -> Outline {
    let clauses = pass.clauses().iter().filter(|clause| clause.has_holes()).cloned().collect();
    Outline { clauses, extraction: pass.extraction().cloned(), ..Outline::default() }
}

/// Whether `passes` make the output of the reader's grid. Their work is left on the reader's account.
fn reproduces(passes: &[Pass], reader: &Reader, pair: &Demonstration) -> bool {
    fn result(passes: &[Pass], reader: &Reader) -> Option<Grid> {
        let (pass, rest) = passes.split_first()?;
        let grid = pass.apply(reader)?;
        if rest.is_empty() {
            return Some(grid);
        }
        let next = reader.onward(&grid);
        let grid = result(rest, &next);
        reader.scene.charge(next.take_effort());
        grid
    }
    result(passes, reader).as_ref() == Some(&pair.output)
}
