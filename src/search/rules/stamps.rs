//! Reads constant patterns off the outputs: the cells that have one colour around every item of a group.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Stage;
use super::problem::Problem;
use super::vocabulary::Vocabulary;
use crate::grid::{CLEAR, Color, Grid, Mask, Vector, vector};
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
    let tested = vocabulary.predicates.iter().take(6 * stage.filters).map(|predicate| Some(&predicate.holds));
    let mut patterns: IndexSet<Grid, FxBuildHasher> = IndexSet::default();
    for holds in std::iter::once(None).chain(tested) {
        let members = items.iter().enumerate().filter(|(index, _)| holds.is_none_or(|holds| holds[*index]));
        let group: Vec<(usize, &Item)> = members.map(|(_, &member)| member).collect();
        if (2..=MOST_MARKERS).contains(&group.len()) && meter.spend(8000 + 1000 * group.len() as Ticks) {
            let masks: Vec<Mask> =
                (0..10).map(Some).chain([None]).map(|color| shared(problem, &group, color)).collect();
            patterns.extend(masks.iter().filter_map(|cells| sprite(std::slice::from_ref(cells))));
            patterns.extend(sprite(&masks[..10]).filter(|sprite| sprite.colors().len() > 1));
        }
    }
    patterns.into_iter().collect()
}

/// The offsets at which every item finds `color`, or else its own colour, and at least two find it new.
fn shared(problem: &Problem, group: &[(usize, &Item)], color: Option<Color>) -> Mask {
    let mut allowed = Mask::full(MIDDLE * 2 + Vector::ONE);
    let (mut once, mut twice) = (Mask::EMPTY, Mask::EMPTY);
    for &(grid, item) in group {
        let (goal, offset) = (&problem.goals[grid], MIDDLE - item.center());
        let painted = goal.layers.get(usize::from(color.unwrap_or(item.color))).copied().unwrap_or(Mask::EMPTY);
        let fresh = (painted & goal.changed).shifted(offset) & allowed;
        // Other objects may lie over a stamp.
        let hiding = problem.readers[grid].canvas.foreground & goal.kept;
        allowed -= ((goal.changed | goal.kept) - painted - hiding).shifted(offset);
        twice |= once & fresh;
        once |= fresh;
        if once.is_empty() {
            return Mask::EMPTY;
        }
    }
    twice & allowed
}

/// The smallest sprite about the middle that has each colour on the cells of its mask.
fn sprite(masks: &[Mask]) -> Option<Grid> {
    let offsets =
        masks.iter().flat_map(|cells| cells.cells()).map(|at| vector((at.i - RADIUS).abs(), (at.j - RADIUS).abs()));
    let reach = offsets.reduce(|a, b| vector(a.i.max(b.i), a.j.max(b.j)))?;
    let mut sprite = Grid::filled(reach * 2 + Vector::ONE, CLEAR);
    (0..).zip(masks).for_each(|(color, cells)| sprite.paint(&cells.shifted(reach - MIDDLE), color));
    Some(sprite)
}
