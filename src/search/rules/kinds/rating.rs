//! What speaks for a kind of item on a task: that its items are where things change, and that they describe the inputs
//! briefly. Each rating runs from 0 to 1.

use rustc_hash::FxHashSet;

use crate::grid::Connectivity::Eight;
use crate::grid::Mask;
use crate::primitives::known;
use crate::program::term::{Items, Reader};
use crate::scene::{Item, MASK_TICKS};
use crate::search::rules::problem::Problem;
use crate::tuning::tunable;
use crate::value::bits::{self, Bits};
use crate::work::Ticks;

fn share(part: i32, whole: i32) -> f32 {
    part as f32 / whole.max(1) as f32
}

pub(super) fn promise(problem: &Problem, items: &Items) -> f32 {
    coincidence(problem, items).max(0.9 * brevity(problem, items))
}

/// `None` where a promise would tell nothing: single cells always coincide with changes, and a crop has none.
pub(super) fn of_plain(problem: &Problem, items: &Items) -> Option<f32> {
    let rate = || {
        let mut all = problem.readers.iter().flat_map(|reader| &reader.split(items).items);
        (!problem.goals.is_empty() && all.any(|item| item.area > 1)).then(|| promise(problem, items))
    };
    *problem.ratings.plain.borrow_mut().entry(items.clone()).or_insert_with(rate)
}

/// What the items of all demonstrations come to.
#[derive(Default)]
struct Tally {
    /// All items and those that change, each apart for the items in the background's colour and the rest.
    items: [i32; 2],
    changing: [i32; 2],
    /// The changed cells that those have.
    changed: i32,
    /// The items that touch a change. Of the cells by the foreground: all, those that change, and those of each by an item.
    touching: i32,
    near: [i32; 2],
    reached: [i32; 2],
}

/// How well the items are the changed cells, or the places where changes begin.
fn coincidence(problem: &Problem, items: &Items) -> f32 {
    let mut tally = Tally::default();
    for (reader, goal) in problem.readers.iter().zip(&problem.goals) {
        let (found, mut changed, mut reach) = (&reader.split(items).items, Mask::EMPTY, Mask::EMPTY);
        reader.scene.charge(8 * (2 + found.len() as Ticks) * MASK_TICKS);
        for item in found {
            let mostly_changes =
                |cells: &Mask| !cells.is_empty() && 3 * (*cells & goal.changed).count() >= 2 * cells.count();
            let sides = [item.cells, item.cells - item.shown(), item.cells & item.scene.empty()];
            let sort = usize::from(item.color == item.scene.background);
            tally.items[sort] += 1;
            if let Some(cells) = sides.into_iter().find(mostly_changes) {
                tally.changing[sort] += 1;
                changed |= cells;
            }
            let around = item.cells.dilated(Eight);
            (tally.touching, reach) = (tally.touching + i32::from(around.intersects(&goal.changed)), reach | around);
        }
        tally.changed += (changed & goal.changed).count();
        let near = reader.scene.foreground.dilated(Eight) & reader.scene.whole;
        for (sort, cells) in [near, near & goal.changed].into_iter().enumerate() {
            tally.near[sort] += cells.count();
            tally.reached[sort] += (cells & reach).count();
        }
    }
    // A condition can pick the right items, so idle ones count for less than cells that are missed.
    let precision = |some: i32, all: i32| share(some, all).sqrt().sqrt();
    let of_changing_sorts = (0..2).filter(|&sort| tally.changing[sort] > 0).map(|sort| tally.items[sort]).sum();
    let [by_chance, in_fact] = [0, 1].map(|sort| share(tally.reached[sort], tally.near[sort]));
    let beginning =
        (in_fact - by_chance) / (1.0 - by_chance).max(0.25) * precision(tally.touching, tally.items.iter().sum());
    (share(tally.changed, problem.changed_cells()) * precision(tally.changing.iter().sum(), of_changing_sorts))
        .max(0.9 * beginning)
}

/// How much shorter the inputs are told by these items than by blobs or figures.
fn brevity(problem: &Problem, items: &Items) -> f32 {
    let told_by = |kind| description(problem, &Items::of(kind));
    let plain_bits = problem.ratings.plain_bits.get_or_init(|| told_by(known::BLOB).min(told_by(known::FIGURE)));
    let saved = 1.0 - description(problem, items) / plain_bits;
    if saved > 0.02 { (0.5 + saved).min(1.0) } else { 0.0 }
}

/// The bits that tell the inputs by these items, and by blobs for what they leave out.
fn description(problem: &Problem, items: &Items) -> Bits {
    let of_grid = |reader: &Reader| {
        let (found, blobs) = (&reader.split(items).items, &reader.split(&Items::of(known::BLOB)).items);
        let told = found.iter().fold(Mask::EMPTY, |all, item| all | item.shown());
        let grounds = found.iter().filter(|item| item.scene.is_scope).fold(told, |all, item| all | item.scene.empty());
        let scopes = items.scope().map_or(0, |scope| reader.split(scope).items.len());
        reader.scene.charge(6 * (found.len() + blobs.len()) as Ticks * MASK_TICKS);
        let mut seen = FxHashSet::default();
        let all = found.iter().chain(blobs.iter().filter(|blob| !grounds.covers(&blob.cells)));
        all.map(|item| item_bits(item, seen.insert((item.shape, item.palette)))).sum::<Bits>() + 16.0 * scopes as Bits
    };
    problem.readers.iter().map(of_grid).sum()
}

fn item_bits(item: &Item, is_new: bool) -> Bits {
    tunable! {
        /// About what two coordinates, and two sides of a small item, take to say.
        const PLACE: Bits = 8.0;
        const SIZE: Bits = 6.0;
    }
    if !is_new {
        return *PLACE + 2.0;
    }
    let is_diagonal = item.size.i == item.size.j && item.area == item.size.i;
    let is_regular = item.is_solid() || is_diagonal || item.cells == Mask::rim(item.corner, item.size);
    let shape = if is_regular { 0.0 } else { bits::subset(item.size.area() as usize, item.area as usize) };
    let colors = item.palette.count_ones() as usize;
    *PLACE + *SIZE + shape + colors as Bits * bits::COLOR + item.area as Bits * bits::uniform(colors)
}
