//! Which kinds of item a stage searches, and how widely.
//!
//! Each is rated on the task. The plain kinds are all searched, the more widely the cheaper and the better rated. The
//! inferred ones are too many for that, so a stage takes the best few. The rest are left to the agenda.

mod neglected;
mod prospects;
mod rating;
mod templates;

use super::problem::Problem;
use super::stage::{Stage, USUAL_KIND_BITS};
use crate::primitives::items::Role;
use crate::primitives::known;
use crate::program::term::{Items, Term, Variable};
use crate::scene::Item;
use crate::search::by_price;
use crate::tuning::tunable;
use crate::value::End;
use crate::value::bits::Bits;
use crate::work::Meter;
pub(super) use neglected::neglected;

/// The kinds to search, each with its own stage. Where a sketch names some, the others are only there to be related to.
pub(super) fn chosen(problem: &Problem, stage: &Stage, meter: &mut Meter) -> Vec<(Items, Stage)> {
    let (mut kinds, sketched) = (rated(problem, stage, meter), problem.outline.kinds());
    kinds.retain(|(items, _)| !sketched.contains(items));
    kinds.splice(..0, sketched.into_iter().map(|items| (items, stage.of_focus())));
    kinds
}

/// Those that most grids have. Of two that split every grid alike, the first.
fn rated(problem: &Problem, stage: &Stage, meter: &mut Meter) -> Vec<(Items, Stage)> {
    let mut kinds: Vec<(Items, Stage)> = Vec::new();
    for (items, bits) in by_price(plain(problem), |kind| kind.1) {
        if stage.of_kind(bits, stage.rates_kinds.then_some(1.0)).is_none() {
            continue;
        }
        // The size of a canvas is a term about the whole grid, whichever other kind may have that one item too.
        if (problem.goals.is_empty() && items == Items::whole_grid()) || is_wanted(problem, &items, &kinds) {
            let rating = stage.rates_kinds.then(|| rating::of_plain(problem, &items)).flatten();
            kinds.extend(stage.of_kind(bits, rating).map(|stage| (items, stage)));
        }
        if !problem.spend(meter, 50_000) {
            return kinds;
        }
    }
    if stage.inferred_kinds == 0 {
        return kinds;
    }
    let limit = kinds.len() + stage.inferred_kinds;
    for (items, promise) in prospects::all(problem, meter) {
        let Some(stage) = stage.of_prospect(*promise).filter(|_| kinds.len() < limit) else { break };
        if problem.spend(meter, 50_000) && is_wanted(problem, items, &kinds) {
            kinds.push((items.clone(), stage));
        }
    }
    kinds
}

/// Every plain kind, and some also in an earlier grid and in this one without its main colour. Each has the price that
/// decides how widely it is searched.
fn plain(problem: &Problem) -> Vec<(Items, Bits)> {
    tunable! {
        /// There are few other pictures to split, however dear they are to name.
        const ELSEWHERE_BITS: Bits = 2.0;
    }
    let own = || Items::all().filter(|items| items.kind.role == Role::Plain);
    let price = |items: Items| {
        let is_for_canvas = problem.goals.is_empty() && items == Items::whole_grid();
        let bits = if is_for_canvas { *USUAL_KIND_BITS } else { items.bits() };
        (items, bits)
    };
    let of = |items: Items, picture: Term, extra_bits: Bits| {
        let bits = items.bits() + extra_bits;
        (Items { picture: Some(picture), ..items }, bits)
    };
    let (mut kinds, earlier): (Vec<_>, _) = (own().map(price).collect(), problem.readers[0].earlier_grids());
    if earlier > 0 && problem.is_blank() {
        kinds.extend(own().map(|items| of(items, Variable::Figure(earlier).term(), 0.0)));
    } else if earlier > 0 {
        kinds.extend(
            [known::BLOB, known::FIGURE].map(|kind| of(Items::of(kind), Variable::Figure(1).term(), *ELSEWHERE_BITS)),
        );
    }
    let without_main = Term::call(known::DROP_COLOR, [Variable::Figure(0).term(), Term::of_value(End::Most)]);
    kinds.push(of(Items::of(known::FIGURE), without_main, *ELSEWHERE_BITS));
    kinds
}

fn is_wanted(problem: &Problem, items: &Items, known: &[(Items, Stage)]) -> bool {
    if !problem.outline.repertoire.has_kind(items) {
        return false;
    }
    let found = problem.readers.iter().filter(|reader| !reader.split(items).items.is_empty()).count();
    2 * found > problem.readers.len() && !known.iter().any(|(other, _)| split_alike(problem, items, other))
}

fn split_alike(problem: &Problem, items: &Items, others: &Items) -> bool {
    let is_same = |a: &Item, b: &Item| {
        (a.corner, a.palette, a.owner.is_some()) == (b.corner, b.palette, b.owner.is_some())
            && a.cells == b.cells
            && a.scene.whole == b.scene.whole
    };
    problem.readers.iter().all(|reader| {
        let (these, those) = (&reader.split(items).items, &reader.split(others).items);
        these.len() == those.len() && these.iter().all(|a| those.iter().any(|b| is_same(a, b)))
    })
}
