//! Reads constant patterns off the outputs: the cells that have one colour around every item of a group.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use crate::grid::{CLEAR, Color, Directions, Grid, Mask, Palette, Symmetry, Vector, members, vector};
use crate::program::term::{Node, Term};
use crate::scene::Item;
use crate::search::rules::problem::Problem;
use crate::search::rules::vocabulary::Vocabulary;
use crate::value::fact;
use crate::work::{Meter, Ticks};

/// A pattern reaches this far from its middle.
const RADIUS: i32 = 4;
const MIDDLE: Vector = vector(RADIUS, RADIUS);
/// Besides the ten colours, a pattern's cells may have their item's colour, or any that is new there.
const OWN: usize = 10;
const CHANGED: usize = 11;

/// Where a pattern would be laid.
struct Site<'a> {
    grid: usize,
    item: &'a Item,
    middle: Vector,
    turn: Symmetry,
}

/// A pattern, and the ways that it is turned to if it is.
type Stamp = SmallVec<[Option<Term>; 2]>;

pub(super) fn upright(problem: &Problem, vocabulary: &Vocabulary, meter: &mut Meter) -> Vec<Stamp> {
    let site =
        |(_, grid, item): (usize, usize, _)| [Site { grid, item, middle: item.center(), turn: Symmetry::Identity }];
    let patterns = patterns(problem, vocabulary, 12 * vocabulary.width.few(), site, meter);
    patterns.into_iter().map(|pattern| smallvec![Some(Node::Pattern(pattern).term())]).collect()
}

/// Patterns that turn with one of `pointers`.
pub(super) fn pointed(problem: &Problem, vocabulary: &Vocabulary, pointers: &[Term], meter: &mut Meter) -> Vec<Stamp> {
    // One fixed direction would only give the upright patterns again.
    let turns = |pointer: &&Term| pointer.fact().is_none_or(|ways| ways.count_ones() == 4);
    let mut stamps = Vec::new();
    for pointer in pointers.iter().filter(turns).take(vocabulary.usual_targets()) {
        let ways = vocabulary.facts(problem, pointer);
        let sites = |(number, grid, item): (usize, usize, _)| {
            let site = move |way: Directions| {
                Some(Site {
                    grid,
                    item,
                    middle: Item::anchor(item, way.step()?),
                    turn: Directions::NORTH.turn_to(way)?,
                })
            };
            fact::directions(ways[number]).each().filter_map(site)
        };
        let patterns = patterns(problem, vocabulary, 2 * vocabulary.width.few(), sites, meter);
        stamps.extend(
            patterns.into_iter().map(|pattern| smallvec![Some(Node::Pattern(pattern).term()), Some(pointer.clone())]),
        );
    }
    stamps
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
        (number, grid, &problem.readers[grid].split(&vocabulary.items).items[number - vocabulary.ranges[grid].start])
    };
    let tested = vocabulary.predicates.iter().take(tests).map(|predicate| Some(&predicate.holds));
    // Stamps are looked for around markers, and markers are few. More wait for a wider visit.
    let (mut patterns, most) = (IndexSet::default(), vocabulary.width.terms());
    for holds in std::iter::once(None).chain(tested) {
        let members = (0..problem.demonstrations).flat_map(|grid| {
            let numbers = vocabulary.ranges[grid].clone();
            numbers.filter(|&number| holds.is_none_or(|holds| holds[number])).map(move |number| item(grid, number))
        });
        let sites: Vec<Site> = members.flat_map(&sites_of).take(most + 1).collect();
        if meter.spend(4000 + 150 * sites.len() as Ticks) && (2..=most).contains(&sites.len()) {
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
        let (mut allowed, mut fresh): (Palette, u32) = ((1 << masks.len()) - 1, 0);
        for Site { grid, item, middle, turn } in sites {
            let (goal, at) = (&problem.goals[*grid], *middle + turn.of_step(place - MIDDLE));
            if goal.changed.contains(at) {
                let color: Color = goal.grid[at];
                allowed &= 1 << color | Palette::from(color == item.color) << OWN | 1 << CHANGED;
                fresh += 1;
            } else if goal.kept.contains(at) && problem.readers[*grid].scene.is_empty_at(at) {
                // Other objects may lie over a stamp, but the background may not.
                allowed = 0;
            }
            if allowed == 0 {
                break;
            }
        }
        members(allowed).filter(|_| fresh >= 2).for_each(|color| masks[usize::from(color)].insert(place));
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
