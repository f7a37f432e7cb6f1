//! Fills the clauses of a pass whose grids have not the outputs' sizes, so that no output shows it as it is.
//!
//! A last canvas that only moves cells about gives the pass a goal. Any other is filled by the prior alone, and judged
//! through the passes after it.

use rustc_hash::FxHashSet;

use super::filling::PASS_TICKS;
use super::first_passes::FAR_FETCHED;
use super::start::Start;
use super::strokes::DRAWING;
use super::visit::Visit;
use crate::grid::Grid;
use crate::program::Program;
use crate::program::prior::Context;
use crate::program::rules::{Canvas, Clause, Pass};
use crate::program::term::Term;
use crate::search::{by_price, hash_of};
use crate::value::Type;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

/// Most fillings do nothing, or what a likelier one does. So many are looked at for each that is wanted.
const TRIED: usize = 8;
const FILLING_TICKS: Ticks = 2000;

impl Visit<'_> {
    /// Fills a `pass` that only a last canvas brings to the outputs' sizes. If that has holes, it is chosen first.
    pub fn paint_before(&mut self, start: &Start, pass: &Pass, sketched: &Canvas, meter: &mut Meter) {
        let (task, rest) = (self.task, [Pass::Start(sketched.clone())]);
        if !rest[0].has_holes() {
            return match start.before(task, sketched) {
                Some(traced) => self.paint(&traced, pass, &[], meter),
                None => self.guess(start, pass, &rest, meter),
            };
        }
        let canvases = self.nearest_canvases(start, |canvas| start.before(task, canvas).is_some(), meter);
        // Wrong guesses have many children, which would keep a wider look at the canvases waiting.
        if canvases.is_empty() && self.width.level >= *FAR_FETCHED {
            self.guess(start, pass, &rest, meter);
        }
        for (rank, canvas) in canvases.into_iter().enumerate() {
            let sketch = self.sketch(start, [pass.clone(), Pass::Start(canvas)], 0.0);
            let key = hash_of(&sketch.rules);
            self.add(self.turn.branch, sketch, key, self.turn.outlook + rank as Bits - 0.5);
        }
    }

    /// Goes on to the `rest` of the sketch from the likeliest fillings of `pass` that differ.
    pub fn guess(&mut self, start: &Start, pass: &Pass, rest: &[Pass], meter: &mut Meter) {
        let unchanged: Vec<Grid> = start.problem.readers.iter().map(|reader| reader.scene.grid.clone()).collect();
        let (mut seen, most) = (FxHashSet::from_iter([unchanged]), self.width.terms() / 8);
        for (bits, filled) in self.likeliest_fillings(start, pass, TRIED * most, meter) {
            if !start.problem.spend(meter, PASS_TICKS) || seen.len() > most {
                break;
            }
            let Some(grids) = start.grids_after(&filled).filter(|grids| seen.insert(grids.clone())) else { continue };
            if rest.iter().any(Pass::has_holes) {
                let sketch = self.sketch(start, std::iter::once(filled).chain(rest.iter().cloned()), 0.0);
                self.add(self.turn.branch, sketch, hash_of((start.key(), grids, rest)), self.turn.outlook + bits);
            } else {
                self.go_on(start, filled, 0, rest, meter);
            }
        }
    }

    /// Each with the length of its fillers under the prior. There are none if `pass` leaves more than terms open.
    fn likeliest_fillings(&self, start: &Start, pass: &Pass, most: usize, meter: &mut Meter) -> Vec<(Bits, Pass)> {
        let is_of_terms = pass.clauses().iter().all(|it| !it.is_wide_open() && !it.selection.items.has_holes());
        let mut fillings = Vec::from_iter(is_of_terms.then(|| (0.0, pass.clone())));
        // They all have the same holes left.
        while let Some((_, first)) = fillings.first()
            && let Some(clause) = first.clauses().iter().find(|clause| clause.has_holes())
            && let Some(ty) = first_hole(clause)
        {
            let sketch = Program::Rules(start.followed_by([first.clone()]));
            let context = self.ask_prior(meter, |prior| prior.first_hole(&sketch)).unwrap_or(Context::ANYWHERE);
            let mut bank = start.problem.bank();
            let kind = bank.kind(&clause.selection.items);
            let hole = bank.hole(kind, context, ty);
            let entries = bank.likeliest(hole, most, self.width.work(*DRAWING), meter).to_vec();
            let mut longer = Vec::new();
            for (rank, (bits, pass)) in fillings.iter().enumerate() {
                for (place, &entry) in entries.iter().enumerate().take(most / (rank + 1)) {
                    longer.extend(
                        with_first_hole(pass, bank.cheapest(entry)).map(|it| (bits + bank.bits(hole, place), it)),
                    );
                }
            }
            meter.spend(FILLING_TICKS * longer.len() as Ticks);
            fillings = by_price(longer, |it| it.0);
            fillings.truncate(most);
        }
        fillings
    }
}

fn first_hole(clause: &Clause) -> Option<Type> {
    clause.terms().flat_map(Term::holes).next()
}

/// `None` if that is ill typed.
fn with_first_hole(pass: &Pass, filler: Term) -> Option<Pass> {
    let (mut pass, mut filler) = (pass.clone(), Some(filler));
    let open = pass.terms_mut().into_iter().find(|term| term.has_holes())?;
    *open = open.filled(&mut |ty| filler.take().unwrap_or_else(|| Term::hole(ty)))?;
    Some(pass)
}
