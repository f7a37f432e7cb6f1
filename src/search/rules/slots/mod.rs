//! Reads strokes off the outputs, and finds a term for each of their slots.
//!
//! A *witness* tells, for each item, the ways in which an action could have drawn what the output shows. One solver
//! then fills the slots one at a time, each narrowing the ways for the next. So the cost grows with the sum of a
//! stroke's choices, and not with their product. What comes of it is tried and judged like any other stroke.

mod draft;
mod solver;
#[cfg(test)]
mod tests;
mod varying;
mod witness;

use super::problem::{Goal, Problem};
use super::vocabulary::Vocabulary;
use super::width::{Level, STRIDE, Width};
use crate::grid::Mask;
use crate::program::prior::Context;
use crate::program::term::{Reader, Term};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::fact::Fact;
use crate::work::{Meter, Ticks};
use solver::{Effort, Example, Solver};
pub(super) use varying::variants;
pub(super) use witness::Sightings;

tunable! {
    /// From here on, strokes are read off even where plain recolouring could explain all.
    const RECOLORED_FROM: Level = 4 * STRIDE;
}

/// The work of reading for one kind of item. The first visit does without, since the plain strokes solve easy tasks sooner.
pub(super) fn reading(width: Width) -> Ticks {
    // Milliseconds at level 0. It is less than drawing has, since a witness with good evidence gets more.
    tunable! { const READING: f64 = 2.0; }
    if width.ripeness < 2 { 0 } else { width.work(*READING) }
}

/// Strokes for the items of `vocabulary`, found in about `work`. `borne_out` are some that others may be made of.
pub(super) fn read_off(
    problem: &Problem,
    vocabulary: &Vocabulary,
    borne_out: &[Term],
    sightings: &mut Sightings,
    work: Ticks,
    meter: &mut Meter,
) -> Vec<Term> {
    sightings.look_at(problem);
    if sightings.drawn_cells() == 0 {
        return Vec::new();
    }
    // Among many items nearly anything is witnessed somewhere, and it takes many terms to tell what is true.
    let is_crowded = 2 * vocabulary.shown > vocabulary.width.focused().terms() * problem.demonstrations;
    let is_credulous =
        is_crowded || (vocabulary.width.ripeness < *RECOLORED_FROM && only_recolors(problem, vocabulary));
    let witnesses = witness::called_for(&problem.outline, &vocabulary.items, is_credulous);
    let (mut solver, mut strokes, mut left) = (Solver::new(problem, vocabulary, meter), Vec::new(), work);
    for (done, (witness, weight)) in witnesses.iter().enumerate() {
        // Each leaves what it does not use to the later ones.
        let (began, share) = (solver.done(), left * weight / witnesses[done..].iter().map(|it| it.1).sum::<Ticks>());
        solver.allow(share, 3 * work);
        witness(&mut solver, sightings, borne_out, &mut strokes);
        left -= share.min(solver.done() - began);
    }
    strokes
}

/// Whether each changed cell is in an item that gets one colour. Then any stroke that covers the item seems to do.
fn only_recolors(problem: &Problem, vocabulary: &Vocabulary) -> bool {
    let recolors = |(reader, goal): (&Reader, &Goal)| {
        let items = reader.split(&vocabulary.items).items.iter().filter(|item| goal.new_color(&item.cells).is_some());
        items.fold(Mask::EMPTY, |all, item| all | item.cells).covers(&goal.changed)
    };
    // Every change is a recolouring of cells.
    let cells: i32 = problem.goals.iter().map(|goal| goal.grid.size().area()).sum();
    vocabulary.shown < cells as usize
        && problem.outline.strokes(&vocabulary.items).is_open
        && problem.readers.iter().zip(&problem.goals).all(recolors)
}

/// Terms that give the items of the demonstrations these `values`, the cheapest first.
pub(super) fn terms_for(
    problem: &Problem,
    vocabulary: &Vocabulary,
    ty: Type,
    values: &[Fact],
    meter: &mut Meter,
) -> Vec<Term> {
    let example = |(item, &value): (usize, &Fact)| Example { item, allowed: [value][..].into() };
    let mut solver = Solver::new(problem, vocabulary, meter);
    solver.allow(reading(vocabulary.width), 0);
    let solutions = solver.solve(
        Context::ANYWHERE,
        ty,
        &values.iter().enumerate().map(example).collect::<Vec<_>>(),
        &[],
        Effort::Full,
    );
    solutions.into_iter().filter(|it| it.is_complete).map(|solution| solution.column.term.clone()).collect()
}
