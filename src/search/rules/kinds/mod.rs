//! Which kinds of item a visit searches, and how widely.
//!
//! Each is rated on the task. The plain kinds are all searched, the more widely the cheaper and the better rated. The
//! inferred ones are too many for that, so a visit takes the best few. The rest are left to the agenda.

mod neglected;
mod prospects;
mod rating;
mod templates;

use super::problem::Problem;
use super::width::{Level, STRIDE, Width};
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

tunable! {
    /// A kind of item of this price and promise is searched at the visit's own level. Each bit less doubles its work.
    pub(super) const USUAL_KIND_BITS: Bits = 4.0;
    const USUAL_PROMISE: f32 = 0.4;
    /// A kind that would be searched more narrowly than this waits for a wider visit.
    const NARROWEST: Level = -2;
    /// Rating the kinds would take much of a narrower visit.
    const RATED_FROM: Level = 2;
}

/// The kinds to search, each with its own width.
pub(super) fn chosen(problem: &Problem, width: Width, meter: &mut Meter) -> Vec<(Items, Width)> {
    let sketched = problem.outline.kinds();
    let mut kinds = if problem.outline.allows_any_kind() { rated(problem, width, meter) } else { Vec::new() };
    kinds.retain(|(items, _)| !sketched.contains(items));
    kinds.splice(..0, sketched.into_iter().map(|items| (items, width.focused())));
    kinds
}

/// Those that most grids have. Of two that split every grid alike, the first.
fn rated(problem: &Problem, width: Width, meter: &mut Meter) -> Vec<(Items, Width)> {
    let mut kinds: Vec<(Items, Width)> = Vec::new();
    let ahead_by = |levels: f32| Some(width.ahead_by(levels.round() as Level)).filter(|it| it.level >= *NARROWEST);
    let of_plain = |bits: Bits, promise: Option<f32>| {
        let promise = promise.filter(|_| bits >= *USUAL_KIND_BITS).unwrap_or(*USUAL_PROMISE);
        ahead_by(2.0 * (*USUAL_KIND_BITS - bits) + 4.0 * (promise - *USUAL_PROMISE))
    };
    let is_rating = width.ripeness >= *RATED_FROM;
    for (items, bits) in by_price(plain(problem), |kind| kind.1) {
        if of_plain(bits, is_rating.then_some(1.0)).is_none() {
            continue;
        }
        // The size of a canvas is a term about the whole grid, whichever other kind may have that one item too.
        if (problem.goals.is_empty() && items == Items::whole_grid()) || is_wanted(problem, &items, &kinds) {
            let rating = is_rating.then(|| rating::of_plain(problem, &items)).flatten();
            kinds.extend(of_plain(bits, rating).map(|width| (items, width)));
        }
        if !problem.spend(meter, 50_000) {
            return kinds;
        }
    }
    // The inferred kinds would slow the easy tasks.
    if width.ripeness <= STRIDE {
        return kinds;
    }
    let limit = kinds.len() + width.ripeness as usize;
    for (items, promise) in prospects::all(problem, meter) {
        // Most are of no use, so only a clear promise earns a wide search.
        let Some(width) = ahead_by(2.0 - 12.0 * (1.0 - promise)).filter(|_| kinds.len() < limit) else { break };
        if problem.spend(meter, 50_000) && is_wanted(problem, items, &kinds) {
            kinds.push((items.clone(), width));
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

fn is_wanted(problem: &Problem, items: &Items, known: &[(Items, Width)]) -> bool {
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
