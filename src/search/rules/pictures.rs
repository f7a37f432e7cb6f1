//! What functions make of the whole grid: canvases to start from, and pictures to find items in.

use rustc_hash::FxHashSet;

use super::problem::Problem;
use super::vocabulary::calls_on;
use crate::primitives::Function;
use crate::program::term::{Items, Term, Variable};
use crate::search::{Cheapest, hash_of};
use crate::value::Type;
use crate::value::fact::UNDEFINED;
use crate::work::{Meter, Ticks};

const BUILDING_TICKS: Ticks = 500;

/// The different pictures that every grid has, the cheapest first, as far as `work` goes. Functions nest to any depth.
pub(super) fn cheapest(problem: &Problem, work: Ticks, meter: &mut Meter) -> Vec<Term> {
    let (grids, limit) = ([Variable::Figure(0).term(), Variable::Input(0).term()], meter.done() + work);
    let (mut waiting, mut seen, mut pictures) = (Cheapest::default(), FxHashSet::default(), Vec::new());
    grids.iter().for_each(|grid| waiting.push(grid.bits(), grid.clone()));
    while let Some(term) = waiting.pop().filter(|_| problem.spend(meter, BUILDING_TICKS) && meter.done() < limit) {
        if problem.bytes() + waiting.bytes() > meter.allowance() / 2 {
            break;
        }
        let facts = problem.readers.iter().map(|reader| reader.column(&Items::whole_grid(), &term).first().copied());
        let facts: Option<Vec<_>> = facts.map(|fact| fact.filter(|&fact| fact != UNDEFINED)).collect();
        if facts.is_some_and(|facts| seen.insert(hash_of((term.ty(), facts)))) {
            let gives_pictures = |_: &Function, result: Type| result.base == Type::PICTURE.base && result.depth <= 1;
            let calls = calls_on(&term, &grids, problem.shared_colors(), gives_pictures);
            meter.spend(BUILDING_TICKS * calls.len() as Ticks);
            calls.into_iter().for_each(|call| waiting.push(call.bits(), call));
            pictures.extend((term.ty() == Type::PICTURE).then_some(term));
        }
    }
    pictures
}
