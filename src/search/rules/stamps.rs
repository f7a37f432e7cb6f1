//! Reads constant patterns off the outputs: the cells that have one colour around every item of a group.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::problem::Problem;
use super::vocabulary::Vocabulary;
use crate::grid::{CLEAR, Color, Grid, Mask, Vector, vector};
use crate::primitives::rules::{DIRECTIONS, Fact, Item, directions, facing, members};
use crate::program::rules::{Argument, Term};
use crate::work::{Meter, Ticks};

/// A pattern reaches this far from its middle.
const RADIUS: i32 = 4;
const MIDDLE: Vector = vector(RADIUS, RADIUS);
/// Stamps are looked for around markers, and markers are few.
const MOST_SITES: usize = 100;
/// Besides the ten colours, a pattern's cells may have their item's colour, or any that is new there.
const OWN: usize = 10;
const CHANGED: usize = 11;

/// Where a pattern would be laid.
struct Site<'a> {
    grid: usize,
    item: &'a Item,
    middle: Vector,
    way: Vector,
}

pub(super) fn upright(problem: &Problem, vocabulary: &Vocabulary, meter: &mut Meter) -> Vec<Argument> {
    let site = |(_, grid, item): (usize, usize, _)| [Site { grid, item, middle: item.center(), way: DIRECTIONS[0] }];
    let patterns = patterns(problem, vocabulary, 6 * vocabulary.stage.filters, site, meter);
    patterns.into_iter().map(Argument::Pattern).collect()
}

/// Patterns that turn with one of `headings`.
pub(super) fn pointed(
    problem: &Problem,
    vocabulary: &Vocabulary,
    headings: &[Arc<Term>],
    meter: &mut Meter,
) -> Vec<Argument> {
    // One fixed direction would only give the upright patterns again.
    let turns = |heading: &&Arc<Term>| !matches!(***heading, Term::Constant(_, ways) if ways.count_ones() != 4);
    let mut arguments = Vec::new();
    for heading in headings.iter().filter(turns).take(vocabulary.stage.targets) {
        let columns = problem.readers.iter().map(|reader| reader.column(vocabulary.items, heading));
        let ways: Vec<Fact> = columns.flat_map(|column| column.to_vec()).collect();
        let sites = |(number, grid, item): (usize, usize, _)| {
            directions(ways[number]).map(move |way| Site { grid, item, middle: Item::port(item, way), way })
        };
        let patterns = patterns(problem, vocabulary, vocabulary.stage.filters, sites, meter);
        arguments.extend(patterns.into_iter().map(|pattern| Argument::Pointed(pattern, heading.clone())));
    }
    arguments
}

/// For all items, and for those that pass each of the cheapest `tests`. `sites_of` takes an item's number and grid.
fn patterns<'a, Sites: IntoIterator<Item = Site<'a>>>(
    problem: &'a Problem,
    vocabulary: &Vocabulary,
    tests: usize,
    sites_of: impl Fn((usize, usize, &'a Item)) -> Sites,
    meter: &mut Meter,
) -> IndexSet<Grid, FxBuildHasher> {
    let item = |grid: usize, number: usize| {
        (number, grid, &problem.readers[grid].scene(vocabulary.items).items[number - vocabulary.ranges[grid].start])
    };
    let tested = vocabulary.predicates.iter().take(tests).map(|predicate| Some(&predicate.holds));
    let mut patterns = IndexSet::default();
    for holds in std::iter::once(None).chain(tested) {
        let members = (0..problem.demonstrations).flat_map(|grid| {
            let numbers = vocabulary.ranges[grid].clone();
            numbers.filter(|&number| holds.is_none_or(|holds| holds[number])).map(move |number| item(grid, number))
        });
        let sites: Vec<Site> = members.flat_map(&sites_of).take(MOST_SITES + 1).collect();
        if meter.spend(4000 + 150 * sites.len() as Ticks) && (2..=MOST_SITES).contains(&sites.len()) {
            let masks = shared(problem, &sites);
            patterns.extend(masks.iter().filter_map(|cells| sprite(std::slice::from_ref(cells))));
            patterns.extend(sprite(&masks[..OWN]).filter(|sprite| sprite.colors().len() > 1));
        }
    }
    patterns
}

/// For each colour, the offsets at which every site finds it, and at least two find it new.
fn shared(problem: &Problem, sites: &[Site]) -> [Mask; CHANGED + 1] {
    let mut masks = [Mask::EMPTY; CHANGED + 1];
    for place in (MIDDLE * 2 + Vector::ONE).positions() {
        let (mut allowed, mut fresh): (Fact, u32) = ((1 << masks.len()) - 1, 0);
        for Site { grid, item, middle, way } in sites {
            let (goal, at) = (&problem.goals[*grid], *middle + facing(place - MIDDLE, *way));
            if goal.changed.contains(at) {
                let color: Color = goal.grid[at];
                allowed &= 1 << color | Fact::from(color == item.color) << OWN | 1 << CHANGED;
                fresh += 1;
            } else if goal.kept.contains(at) && problem.readers[*grid].canvas.is_empty_at(at) {
                // Other objects may lie over a stamp, but the background may not.
                allowed = 0;
            }
            if allowed == 0 {
                break;
            }
        }
        members(allowed).filter(|_| fresh >= 2).for_each(|color| masks[color].insert(place));
    }
    masks
}

/// The smallest sprite about the middle that has each colour on the cells of its mask.
fn sprite(masks: &[Mask]) -> Option<Grid> {
    let offsets =
        masks.iter().flat_map(|cells| cells.cells()).map(|at| vector((at.i - RADIUS).abs(), (at.j - RADIUS).abs()));
    let reach = offsets.reduce(Vector::max_each)?;
    let mut sprite = Grid::filled(reach * 2 + Vector::ONE, CLEAR);
    (0..).zip(masks).for_each(|(color, cells)| sprite.paint(&cells.shifted(reach - MIDDLE), color));
    Some(sprite)
}
