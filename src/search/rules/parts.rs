//! Passes with one part open. An audition tells what that part would have to be for each item, and the bank is asked for it.
//!
//! Most near misses have a part with which they could be put right, and a dear part of a fit is often an accident. So
//! each such part is opened, as a sketch of its own.

use super::agenda::Branch;
use super::audition::{Audition, Needs};
use super::children::Painting;
use super::painting::Gap;
use super::problem::{Goal, Problem};
use super::start::Start;
use super::strokes::DRAWING;
use super::visit::Visit;
use crate::grid::Vector;
use crate::program::prior::Context;
use crate::program::rules::{Clause, Pass};
use crate::program::sketch::sole_hole_type;
use crate::program::term::{Reader, Term};
use crate::program::{Form, Program};
use crate::search::bank::Means;
use crate::search::hash_of;
use crate::search::holes::{self, Place, Sense, Specification};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    /// The work of asking the bank for the only hole, against that of drawing.
    const ASKING: f64 = 3.0;
    /// A part of a fit that is cheaper than this would only be found again.
    const DEAR_PART_BITS: Bits = 12.0;
}
/// Running one clause, for each cell.
const CELL_TICKS: Ticks = 10;

impl Visit<'_> {
    /// If one term could fill all the holes of `gap`, offers the likeliest that the items allow.
    pub fn ask_for_the_part(&mut self, start: &Start, gap: &Gap, problem: &Problem, meter: &mut Meter) {
        let is_own = self.turn.branch == Branch::Part;
        let work =
            if is_own { self.width } else { self.width.focused() }.work(*ASKING * *DRAWING).min(meter.ahead() / 2);
        let Some((ty, needs)) = needs_of(gap, problem, &problem.goals, work / 4, meter) else { return };
        let (selection, sketch) = (&gap.open[0].selection, Program::Rules(start.with(gap.pass.clone())));
        let context = self.ask_prior(meter, |prior| prior.first_hole(&sketch)).unwrap_or(Context::ANYWHERE);
        let tests: Vec<Term> = selection.tests.iter().filter(|test| !test.has_holes()).cloned().collect();
        let passing = |reader: &Reader| reader.passing(&selection.items, &tests);
        let place = Place { kind: problem.bank().kind(&selection.items), context };
        for examples in needs.into_examples() {
            let wanted = Specification::new(ty, Sense::Exact, examples);
            let matches = holes::meet(&mut problem.bank(), place, &wanted, &passing, Means::work(work), meter);
            // What a sketch from outside leaves open may be as dear as it likes.
            let budget = if is_own { self.budget(&start.with(gap.pass.clone())) } else { Bits::MAX };
            for found in matches.iter().filter(|found| found.term.bits() < budget) {
                if let Some(pass) = gap.pass.filled_with(&found.term) {
                    self.offer(start, &pass, found.doubt, self.corrections(start, &pass), meter);
                }
            }
            if self.best_fit.is_some() {
                break;
            }
        }
    }

    /// Adds a `pass` that has one part open.
    pub fn add_part(&mut self, start: &Start, pass: Pass, doubt: Bits) {
        let sketch = self.sketch(start, [pass], doubt);
        let (key, outlook) = (hash_of(&sketch.rules), sketch.rules.bits() + sketch.doubt);
        self.add(Branch::Part, sketch, key, outlook);
    }

    /// Adds `pass` without its patches, once for each part that could put it right.
    pub fn add_parts(&mut self, start: &Start, pass: &Pass, doubt: Bits, meter: &mut Meter) {
        let (began, problem) = (meter.done(), &start.problem);
        let painting = (self.auditioning > 0).then(|| Painting::new(problem, pass.clauses(), meter)).flatten();
        let Some(painting) = painting else { return };
        let (sound, by_gain) = painting.rated();
        for &near in by_gain.iter().take(1 + self.width.beam()) {
            let kept: Vec<usize> = (0..by_gain.len()).filter(|it| *it == near || sound.contains(it)).collect();
            let least_bits = if problem.wrong_cells(&painting.laid(&kept)) == 0 { *DEAR_PART_BITS } else { 0.0 };
            let (clauses, place) =
                (kept.iter().map(|&it| pass.clauses()[it].clone()), kept.partition_point(|&it| it < near));
            for opened in with_a_part_open(&clauses.collect::<Vec<_>>(), place, least_bits) {
                let (opened, work) = (pass.with_clauses(opened), self.auditioning.saturating_sub(meter.done() - began));
                if work > 0 && could_be_right(start, &Gap::of(&opened), work / 2, meter) {
                    self.add_part(start, opened, doubt);
                }
            }
        }
        self.auditioning = self.auditioning.saturating_sub(meter.done() - began);
    }
}

/// What the only hole of `gap` would have to hold, and its type. `None` if it has other holes, or no constants.
fn needs_of(gap: &Gap, problem: &Problem, goals: &[Goal], work: Ticks, meter: &mut Meter) -> Option<(Type, Needs)> {
    let items = &gap.open[0].selection.items;
    let is_of_one_kind = gap.open.iter().all(|clause| clause.selection.items == *items) && !items.has_holes();
    let ty = sole_hole_type(gap.pass.terms()).filter(|_| is_of_one_kind)?;
    let (audition, open) = (Audition::new(problem, goals, items), Pass::Paint(gap.open.clone()));
    let filled = |filler: &Term| Some(open.filled_with(filler)?.clauses().to_vec());
    let constants = Some(audition.constants(ty, work)).filter(|constants| constants.len() > 1)?;
    Some((ty, audition.needs(ty, &constants, filled, meter)?))
}

/// Whether the pass would fit, if each item had in the hole what suits it.
fn could_be_right(start: &Start, gap: &Gap, work: Ticks, meter: &mut Meter) -> bool {
    let problem = &start.problem;
    let is_spared = |(reader, goal): (&Reader, &Goal)| {
        let mut grid = goal.grid.clone();
        gap.above.iter().rev().for_each(|clause| grid.draw(Vector::ZERO, &clause.painted(reader)));
        reader.scene.charge(CELL_TICKS * (grid.cells().len() * (4 + gap.pass.clauses().len())) as Ticks);
        goal.wrong_cells(&grid) == 0
    };
    if !problem.readers.iter().zip(&problem.goals).all(is_spared) || !problem.spend(meter, 5000) {
        return false;
    }
    let goals = start.amid(gap.above, &[], &gap.below);
    let changed: i32 = goals.iter().map(|goal| goal.changed.count()).sum();
    changed > 0 && needs_of(gap, problem, &goals, work, meter).is_some_and(|(_, needs)| needs.utmost == changed)
}

/// `clauses` with a hole for one part of that at `place`, in every way where that part has at least `least_bits`. The
/// other parts are also tried without its tests, which may only be there to shut out the items that they get wrong.
fn with_a_part_open(clauses: &[Clause], place: usize, least_bits: Bits) -> Vec<Vec<Clause>> {
    let near = &clauses[place];
    // The two halves of a move share their tests.
    let with = |tests: &[Term], own: Clause| {
        let mut all = clauses.to_vec();
        all[place] = own;
        all.iter_mut().filter(|it| it.selection == near.selection).for_each(|it| it.selection.tests = tests.to_vec());
        all
    };
    let inked = Clause { ink: Some(Term::hole(Type::COLOR)), ..near.clone() };
    let strokes = near.stroke.opened().into_iter().map(|stroke| Clause { stroke, ..near.clone() });
    let bits = |clause: &Clause| clause.terms().map(Term::bits).sum::<Bits>();
    let test_bits: Bits = near.selection.tests.iter().map(Term::bits).sum();
    let mut all: Vec<_> =
        (test_bits >= least_bits).then(|| with(&[Term::hole(Type::TRUTH)], near.clone())).into_iter().collect();
    for open in std::iter::once(inked).chain(strokes) {
        let saved = (bits(near) - bits(&open)).max(0.0);
        all.extend((test_bits > 0.0 && saved + test_bits >= least_bits).then(|| with(&[], open.clone())));
        all.extend((saved >= least_bits).then(|| with(&near.selection.tests, open)));
    }
    all
}
