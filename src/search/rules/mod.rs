//! The `rules` searcher: learns "where this holds, do that" from what the outputs changed.
//!
//! It takes sketches from the `agenda`, beginning with the bare `?`. A `visit` fills a sketch's first open pass
//! (`filling`), and puts the ways to go on back on the agenda (`children`, `first_passes`).
//!
//! In filling a pass the output is used as a witness. Every action is tried on every item, and only what the output
//! bears out is kept (`strokes`). A condition then tells the items where it holds from the rest, and the cheapest set of
//! such clauses that explains all changed cells is the pass (`cover`). Outputs of another size get a canvas first
//! (`canvases`).

mod agenda;
mod audition;
mod canvases;
mod children;
mod clips;
mod cover;
mod drills;
mod filling;
mod first_passes;
mod hidden;
mod kinds;
mod outline;
mod painting;
mod parts;
mod pictures;
mod problem;
mod slots;
mod start;
mod strokes;
#[cfg(test)]
mod tests;
#[cfg(any(test, feature = "lab"))]
pub(crate) mod trace;
mod visit;
mod vocabulary;
mod width;

use std::rc::Rc;

use super::{Findings, hash_of};
use crate::grid::Task;
use crate::program::prior::Prior;
use crate::program::rules::{Pass, Rules};
use crate::scene::Background;
use crate::work::Meter;
pub(crate) use agenda::Agenda;
use agenda::{Branch, Child};
pub(crate) use drills::drill;
use start::Starts;
#[cfg(test)]
pub(crate) use tests::search_until;
use visit::Visit;

/// Puts `sketch`, or else the bare `?`, on the task's agenda, and works on that for as long as the meter allows.
pub(crate) fn go_on(
    task: &Task,
    sketch: Option<&Rules>,
    prior: &Prior,
    agenda: &Agenda,
    meter: &mut Meter,
) -> Findings {
    agenda.plant(root(task, sketch));
    let prior = Rc::new(prior.given(task));
    let (mut starts, mut allotment, mut visited) = (Starts::new(prior.clone()), 0.0, 0);
    while meter.running() {
        match agenda.take(&mut allotment, meter.ahead()) {
            Some(turn) => visited += Visit::new(task, &prior, agenda, &turn).make(&mut starts, meter),
            None if agenda.is_out_of_memory() => meter.fill_up(),
            None => meter.run_out(),
        }
    }
    Findings { programs: agenda.found(), visited }
}

/// Gives the spare core with this number something to begin with, since another may hold the only sketch.
pub(crate) fn make_room(task: &Task, lane: u32, agenda: &Agenda) {
    agenda.plant(children::sample(&root(task, None).sketch, lane, 0.0));
}

fn root(task: &Task, sketch: Option<&Rules>) -> Child {
    let bare = || Rules { background: Background::choices(task)[0], passes: vec![Pass::any()] };
    let (root, branch) = sketch.map_or_else(|| (bare(), Branch::Bare), |sketch| (sketch.clone(), Branch::Given));
    Child { key: hash_of(&root), sketch: root.into(), branch, outlook: 0.0 }
}
