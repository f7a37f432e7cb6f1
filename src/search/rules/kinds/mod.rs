//! Which kinds of item a stage searches, and how widely.
//!
//! Each is rated on the task. The plain kinds are all searched, the more widely the cheaper and the better rated. The
//! inferred ones are too many for that, so a stage takes the best few.

mod prospects;
mod rating;
mod templates;

use super::problem::Problem;
use super::stage::Stage;
use crate::primitives::items::Role;
use crate::program::term::{Items, Term, Variable};
use crate::scene::Item;
use crate::search::by_price;
use crate::value::End;
use crate::work::Meter;

/// Those that most grids have, each with its own stage. Of two that split every grid alike, the first.
pub(super) fn chosen(problem: &Problem, stage: &Stage, meter: &mut Meter) -> Vec<(Items, Stage)> {
    let mut kinds: Vec<(Items, Stage)> = Vec::new();
    for items in by_price(plain(problem), Items::bits) {
        if !stage.could_search(&items) {
            continue;
        }
        if is_new(problem, &items, &kinds) {
            let rating = stage.rates_kinds.then(|| rating::of_plain(problem, &items)).flatten();
            kinds.extend(stage.of_kind(&items, rating).map(|stage| (items, stage)));
        }
        if !problem.spend(meter, 50_000) {
            return kinds;
        }
    }
    if stage.inferred_kinds == 0 {
        return kinds;
    }
    let limit = kinds.len() + stage.inferred_kinds;
    for (items, promise) in problem.ratings.prospects.get_or_init(|| prospects::all(problem, meter)) {
        let Some(stage) = stage.of_prospect(*promise).filter(|_| kinds.len() < limit) else { break };
        if problem.spend(meter, 50_000) && is_new(problem, items, &kinds) {
            kinds.push((items.clone(), stage));
        }
    }
    kinds
}

/// Every plain kind, and the plainest also in the first grid and in this one without its main colour.
fn plain(problem: &Problem) -> Vec<Items> {
    let without_main = Term::named("dropColor", [Variable::Figure(0).term(), Term::of_value(End::Most)]);
    let original = problem.readers[0].grid(1).map(|_| Variable::Figure(1).term());
    let of = |kind: &str, picture: Term| Items { picture: Some(picture), ..Items::named(kind) };
    let earlier = ["blob", "figure"].into_iter().filter_map(|kind| Some(of(kind, original.clone()?)));
    let own = Items::all().filter(|items| items.kind.role == Role::Plain);
    own.chain(earlier).chain([of("figure", without_main)]).collect()
}

fn is_new(problem: &Problem, items: &Items, known: &[(Items, Stage)]) -> bool {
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
