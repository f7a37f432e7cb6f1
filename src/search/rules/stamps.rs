//! Reads constant patterns off the outputs: the cells that have one colour around every item of a group.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Stage;
use super::problem::Problem;
use super::vocabulary::Vocabulary;
use crate::grid::{Color, Grid, Mask, Vector, vector};
use crate::primitives::rules::Item;
use crate::work::{Meter, Ticks};

/// A pattern reaches this far from the centre of its item.
const RADIUS: i32 = 4;
const MIDDLE: Vector = vector(RADIUS, RADIUS);
/// Stamps are looked for around markers, and markers are few.
const MOST_MARKERS: usize = 100;

pub(super) fn patterns(problem: &Problem, vocabulary: &Vocabulary, stage: &Stage, meter: &mut Meter) -> Vec<Grid> {
    let scenes = problem.readers[..problem.demonstrations].iter().map(|reader| reader.scene(vocabulary.items));
    let items: Vec<(usize, &Item)> =
        scenes.enumerate().flat_map(|(grid, scene)| scene.items.iter().map(move |item| (grid, item))).collect();
    let tested = vocabulary.predicates.iter().take(2 * stage.filters).map(|predicate| Some(&predicate.holds));
    let mut patterns: IndexSet<Grid, FxBuildHasher> = IndexSet::default();
    for holds in std::iter::once(None).chain(tested) {
        let members = items.iter().enumerate().filter(|(index, _)| holds.is_none_or(|holds| holds[*index]));
        let group: Vec<(usize, &Item)> = members.map(|(_, &member)| member).collect();
        if (2..=MOST_MARKERS).contains(&group.len()) && meter.spend(3000 + 500 * group.len() as Ticks) {
            patterns.extend((0..10).map(Some).chain([None]).filter_map(|color| shared(problem, &group, color)));
        }
    }
    patterns.into_iter().collect()
}

/// The offsets at which every item finds `color`, or else its own colour, and at least two find it new.
fn shared(problem: &Problem, group: &[(usize, &Item)], color: Option<Color>) -> Option<Grid> {
    let mut allowed = Mask::full(MIDDLE * 2 + Vector::ONE);
    let (mut once, mut twice) = (Mask::EMPTY, Mask::EMPTY);
    for &(grid, item) in group {
        let (goal, offset) = (&problem.goals[grid], MIDDLE - item.center());
        let painted = *goal.layers.get(usize::from(color.unwrap_or(item.color)))?;
        let fresh = (painted & goal.changed).shifted(offset) & allowed;
        // Other objects may lie over a stamp.
        let hiding = problem.readers[grid].canvas.foreground & goal.kept;
        allowed -= ((goal.changed | goal.kept) - painted - hiding).shifted(offset);
        twice |= once & fresh;
        once |= fresh;
        if fresh.is_empty() && twice.is_empty() && once.is_empty() {
            return None;
        }
    }
    let cells = twice & allowed;
    let reach = cells
        .cells()
        .map(|at| at - MIDDLE)
        .reduce(|a, b| vector(a.i.abs().max(b.i.abs()), a.j.abs().max(b.j.abs())))?;
    let reach = vector(reach.i.abs(), reach.j.abs());
    Some(Grid::of_mask(reach * 2 + Vector::ONE, &cells.shifted(reach - MIDDLE)))
}
