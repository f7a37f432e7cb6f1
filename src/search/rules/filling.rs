//! Fills the holes of a sketch, pass by pass.
//!
//! A pass with holes is searched like any other, within its [`Outline`], and the best results go on to the passes after
//! it. That needs the output as a witness. So where one term could fill all the holes, each plain term is also tried
//! there in turn, and judged by what the whole program then makes of the demonstrations.

use super::canvases::{self, Canvases};
use super::outline::Outline;
use super::passes::Search;
use super::stage::{Level, STRIDE, Stage, behind};
use super::start::Start;
use super::{slots, vocabulary};
use crate::grid::{Demonstration, Grid};
use crate::program::Program;
use crate::program::rules::{Canvas, Clause, Extraction, Pass};
use crate::program::sketch::sole_hole_type;
use crate::program::term::{Reader, Term, Variable};
use crate::search::by_price;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::{Type, correction};
use crate::work::{Meter, Ticks};

tunable! {
    /// The results of an open pass that go on to the next. The ordinary search follows as many.
    const MOST_FOLLOWED: usize = 3;
}
/// Building a pass and a grid, besides the work that the readers count.
const PASS_TICKS: Ticks = 8000;
/// Asking the prior about a term, and each list of productions that it has to work out for that.
const RATING_TICKS: Ticks = 4000;
const LIST_TICKS: Ticks = 60_000;

impl Search<'_> {
    /// Offers the programs that begin as `start` does, and end with some filling of `passes`.
    pub fn fill(&mut self, start: &Start, passes: &[Pass], level: Level, meter: &mut Meter) {
        let Some((pass, rest)) = passes.split_first().filter(|_| start.problem.spend(meter, PASS_TICKS)) else {
            return;
        };
        if !pass.has_holes() {
            return self.go_on(start, vec![pass.clone()], rest, level, meter);
        }
        if pass.is_wide_open() && rest.is_empty() {
            return self.continue_from(start, level, meter);
        }
        if let Some(ty) = sole_hole_type(passes.iter().flat_map(Pass::terms)) {
            self.substitute(start, passes, ty, level, meter);
        }
        let filled = match pass {
            Pass::Paint(clauses) => self.paintings(start, clauses, level, meter).into_iter().map(Pass::Paint).collect(),
            Pass::Repeat(clauses) => {
                self.paintings(start, clauses, level, meter).into_iter().map(Pass::Repeat).collect()
            }
            Pass::PaintPieces(clauses, extraction) => self.painted_pieces(start, clauses, extraction, level, meter),
            Pass::Start(canvas) => self.canvases(start, canvas, level, meter).into_iter().map(Pass::Start).collect(),
            Pass::Grow(_) => Vec::new(),
        };
        self.go_on(start, filled, rest, level, meter);
    }

    /// Goes on from each of the `filled` passes, the likeliest first.
    fn go_on(&mut self, start: &Start, filled: Vec<Pass>, rest: &[Pass], level: Level, meter: &mut Meter) {
        for (rank, pass) in filled.into_iter().enumerate() {
            if rest.is_empty() {
                let corrections = self.corrections(start, &pass);
                self.offer(start, pass, corrections, corrections == 0.0, meter);
            } else if let Some(next) = (rank < *MOST_FOLLOWED).then(|| start.after(self.task, pass, 0.0)).flatten() {
                self.fill(&next, rest, behind(level, if rank == 0 { 0 } else { STRIDE }).unwrap_or(0), meter);
            }
        }
    }

    /// What the demonstrations still need if `pass` is the last.
    fn corrections(&self, start: &Start, pass: &Pass) -> Bits {
        let pairs = start.problem.readers.iter().zip(self.task.demonstrations());
        pairs.map(|(reader, pair)| correction::between(start.result(pass, reader).as_ref(), &pair.output)).sum()
    }

    /// Tries each plain term of type `ty` in all the holes of `passes`.
    fn substitute(&mut self, start: &Start, passes: &[Pass], ty: Type, level: Level, meter: &mut Meter) {
        let stage = Stage::new(level).of_focus();
        let fillers = self.fillers(start, outline_of(&passes[0]), ty, level, meter);
        let fillers = self.likeliest_first(fillers, start, passes, meter);
        let limit = meter.done() + stage.drawing + stage.reading;
        for filler in fillers {
            let Some(filled) = passes.iter().map(|pass| pass.filled_with(&filler)).collect::<Option<Vec<Pass>>>()
            else {
                continue;
            };
            let mut pairs = start.problem.readers.iter().zip(self.task.demonstrations());
            if pairs.all(|(reader, pair)| reproduces(&filled, reader, pair)) {
                self.fill(start, &filled, level, meter);
            }
            self.visited += 1;
            let is_full = start.problem.bytes() > meter.allowance() / 2;
            if !start.problem.spend(meter, PASS_TICKS * filled.len() as Ticks) || meter.done() > limit || is_full {
                return;
            }
        }
    }

    /// By the prior for the first hole of `passes`.
    fn likeliest_first(&self, fillers: Vec<Term>, start: &Start, passes: &[Pass], meter: &mut Meter) -> Vec<Term> {
        let mut sketch = start.so_far(passes[0].clone());
        sketch.passes.extend_from_slice(&passes[1..]);
        let placed = self.prior.as_ref().and_then(|prior| Some((prior, prior.first_hole(&Program::Rules(sketch))?)));
        let Some((prior, context)) = placed else { return fillers };
        let rated = fillers.into_iter().map_while(|term| {
            let known = prior.lists();
            let bits = prior.term_bits(context, &term).unwrap_or(Bits::MAX);
            meter.spend(RATING_TICKS + LIST_TICKS * (prior.lists() - known) as Ticks).then_some((bits, term))
        });
        by_price(rated.collect(), |it| it.0).into_iter().map(|it| it.1).collect()
    }

    /// The plain terms of a type about the first kind of item that `outline` names, the cheapest first.
    fn fillers(&self, start: &Start, outline: Outline, ty: Type, level: Level, meter: &mut Meter) -> Vec<Term> {
        // Without its given parts, which would narrow the lists.
        let about = outline.kinds().into_iter().next().map(Clause::any_about);
        let outline = Outline { is_canvas: about.is_none(), clauses: about.into_iter().collect(), extraction: None };
        let problem = start.problem.within(outline);
        let vocabularies = vocabulary::all(&problem, &Stage::new(level), 1, meter);
        vocabularies.first().map_or(Vec::new(), |vocabulary| slots::fillers(&problem, vocabulary, ty, meter))
    }

    /// Fillings of `clauses` that leave something to do, the shortest first. Those that do not are offered.
    fn paintings(&mut self, start: &Start, clauses: &[Clause], level: Level, meter: &mut Meter) -> Vec<Vec<Clause>> {
        if start.problem.goals.is_empty() {
            return Vec::new();
        }
        let above = clauses.iter().take_while(|clause| !clause.has_holes()).count();
        let (open, below) = clauses[above..].iter().cloned().partition(Clause::has_holes);
        let mut within = start.amid(clauses[..above].to_vec(), below);
        within.problem.outline = Outline { clauses: open, ..Outline::default() };
        let covers = by_price(self.cover(&within, level, meter), |cover| cover.clauses().count() as Bits);
        covers.iter().map(|cover| within.painting(cover.clauses().cloned().collect()).clauses().to_vec()).collect()
    }

    fn painted_pieces(
        &mut self,
        start: &Start,
        clauses: &[Clause],
        extraction: &Extraction,
        level: Level,
        meter: &mut Meter,
    ) -> Vec<Pass> {
        let mut passes = Vec::new();
        for extraction in self.extractions(start, extraction, level, meter).into_iter().take(*MOST_FOLLOWED) {
            let paintings = match start.through(self.task, &extraction) {
                _ if !clauses.iter().any(Clause::has_holes) => vec![clauses.to_vec()],
                Some(through) => self.paintings(&through, clauses, level, meter),
                None => Vec::new(),
            };
            passes.extend(paintings.into_iter().map(|clauses| Pass::PaintPieces(clauses, extraction.clone())));
        }
        passes
    }

    fn extractions(&self, start: &Start, sketched: &Extraction, level: Level, meter: &mut Meter) -> Vec<Extraction> {
        if !sketched.terms().any(Term::has_holes) {
            return vec![sketched.clone()];
        }
        let outline = Outline { extraction: Some(sketched.clone()), is_canvas: true, clauses: Vec::new() };
        self.canvases_within(start, outline, level, meter).pieces.into_iter().map(|it| it.extraction).collect()
    }

    fn canvases_within(&self, start: &Start, outline: Outline, level: Level, meter: &mut Meter) -> Canvases {
        canvases::search(&start.problem.within(outline), &self.outputs(), &Stage::new(level), meter)
    }

    /// The best first.
    fn canvases(&mut self, start: &Start, sketched: &Canvas, level: Level, meter: &mut Meter) -> Vec<Canvas> {
        let outline = Outline { is_canvas: true, ..Outline::default() };
        match sketched {
            Canvas::Pieces(it) => self.extractions(start, it, level, meter).into_iter().map(Canvas::Pieces).collect(),
            Canvas::Blank { size, color } => {
                let Canvases { blanks, .. } = self.canvases_within(start, outline, level, meter);
                let keeps_size = !size.iter().any(Term::has_holes);
                let plain = keeps_size.then(|| Canvas::Blank { size: None, color: Variable::Background.term() });
                let conformed = |blank| match blank {
                    Canvas::Blank { size: found_size, color: found_color } => Canvas::Blank {
                        size: if keeps_size { size.clone() } else { found_size },
                        color: if color.has_holes() { found_color } else { color.clone() },
                    },
                    other => other,
                };
                let most = if keeps_size { 1 } else { *MOST_FOLLOWED };
                blanks.into_iter().chain(plain).take(most).map(conformed).collect()
            }
            Canvas::Picture(_) => {
                self.look_up(start, level, meter);
                let pictures = self.fillers(start, outline, Type::PICTURE, level, meter);
                let rated = pictures.into_iter().map(Canvas::Picture).map_while(|canvas| {
                    let bits = canvas.bits() + self.corrections(start, &Pass::Start(canvas.clone()));
                    start.problem.spend(meter, PASS_TICKS).then_some((bits, canvas))
                });
                by_price(rated.collect(), |it| it.0).into_iter().take(*MOST_FOLLOWED).map(|it| it.1).collect()
            }
        }
    }
}

/// Of the parts of `pass` that have holes.
fn outline_of(pass: &Pass) -> Outline {
    let clauses = pass.clauses().iter().filter(|clause| clause.has_holes()).cloned().collect();
    Outline { clauses, extraction: pass.extraction().cloned(), is_canvas: false }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Task;
    use crate::lab::written;
    use crate::program::parse;
    use crate::program::prior::Prior;
    use crate::scene::Background;

    #[test]
    fn the_prior_orders_the_terms_for_a_hole() {
        let (task, inks) = (Task::drawn(&[("0120 0000", "0110 0000")], "0340 0000"), ["accent", "coreColor"]);
        let program = |ink: &str| written(&format!("for each figure: paint itself in {ink}"));
        let Program::Rules(sketch) = program("?") else { panic!("these are rules") };
        for favorite in inks {
            let prior = Prior::fit([(&program(favorite), &task); 5]);
            let mut search = Search::new(&task, Default::default());
            search.prior = Some(prior.given(&task));
            let start = Start::new(&task, Background::Commonest, Default::default());
            let (fillers, meter) = (inks.map(|ink| parse::term(ink).unwrap()), &mut Meter::new(Ticks::MAX, usize::MAX));
            assert_eq!(search.likeliest_first(fillers.into(), &start, &sketch.passes, meter)[0].to_string(), favorite);
        }
    }
}
