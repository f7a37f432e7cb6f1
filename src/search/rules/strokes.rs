//! Tries actions on the items of the demonstrations, and keeps those that the outputs bear out somewhere.
//!
//! Many arguments give an item the same direction or partner, so each such use is drawn and judged once, and the
//! verdict on an argument is put together from those on its uses.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::arguments::{arguments, family_of};
use super::cover::CELL_BITS;
use super::problem::Problem;
use super::vocabulary::{Vocabulary, hash_of};
use crate::grid::{Color, Mask, vectorised};
use crate::primitives::Named;
use crate::primitives::rules::{Action, Draw, Item, Parameter, Stroke};
use crate::program::rules::{Argument, Reach};
use crate::search::paged::Paged;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

/// The inks that an item's stroke can be painted in without a wrong cell: a bit for each colour, and [`OWN`].
pub(super) type Inks = u16;
/// The stroke's own colours.
pub(super) const OWN: Inks = 1 << 15;
pub(super) const ANY: Inks = !0;

pub(super) fn ink(color: Option<Color>) -> Inks {
    color.map_or(0, |color| 1 << color)
}

/// The cells of a stroke that a clause above it could hide.
pub(super) struct Mark {
    pub grid: usize,
    pub cells: Mask,
    /// Those that are wrong in the stroke's own colours.
    pub wrong: Mask,
}

/// An action with its argument and reach, tried on every item.
pub(super) struct Proposal {
    pub vocabulary: usize,
    pub action: Named<Action>,
    pub argument: Arc<Argument>,
    pub argument_bits: Bits,
    pub reach: Reach,
    /// For each item, what the cells that no clause can hide allow.
    pub inks: Vec<Inks>,
    /// Items and their marks, by item.
    pub marks: Vec<(u32, u32)>,
    /// At most this many changed cells can be explained.
    pub potential: i32,
}

#[derive(Default)]
pub(super) struct Proposals {
    pub proposals: Vec<Proposal>,
    pub marks: Paged<Mark>,
    pub drawn: u64,
    pub bytes: usize,
}

/// What an output says of one use of an action.
#[derive(Clone, Copy)]
struct Verdict {
    inks: Inks,
    /// The inks in which it gets a changed cell right.
    useful: Inks,
    changed: u16,
    mark: Option<u32>,
    hash: u64,
}

type Verdicts = [Verdict; Reach::ALL.len()];

const UNJUDGED: u32 = u32::MAX;

/// Arguments that do the same on the demonstrations may differ on a test, so a few of them are kept.
const MOST_TWINS: u8 = 3;
/// A call dearer than this has to be of use in two demonstrations, so that each bears out what the other taught.
const PLAIN_BITS: Bits = 12.0;

/// The uses that some arguments make of an action.
struct Family<'a> {
    /// Grid, item and parameter.
    uses: IndexSet<(usize, usize, Parameter<'a>), FxBuildHasher>,
    /// For each argument, once it is needed: items and their uses, by item.
    by_argument: Vec<Option<Vec<(u32, u32)>>>,
}

impl Proposals {
    /// Tries the cheapest calls on the items of `vocabulary`, which has the number `index`, for about `work`.
    pub fn add(&mut self, problem: &Problem, vocabulary: &Vocabulary, index: usize, work: Ticks, meter: &mut Meter) {
        let arguments = arguments(problem, vocabulary, meter)
            .map(|family| family.into_iter().map(|argument| (argument.bits(), Arc::new(argument))).collect::<Vec<_>>());
        let mut calls: Vec<(Bits, Named<Action>, usize)> = Vec::new();
        for action in Named::<Action>::all() {
            // A pattern is dear, but it was read off the outputs and is sure to be of use.
            let weight = if matches!(action.draw, Draw::Patterned(_) | Draw::Pointed(_)) { 0.0 } else { 1.0 };
            let family = arguments[family_of(&action)].iter().enumerate();
            calls.extend(family.map(|(at, (bits, _))| (action.bits() + weight * bits, action, at)));
        }
        calls.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Where every cell is an item, most strokes that hold do so by chance.
        let cells: i32 = problem.goals.iter().map(|goal| goal.grid.size().area()).sum();
        let limit = meter.done() + if vocabulary.shown == cells as usize { work / 8 } else { work };
        meter.spend(calls.len() as Ticks * 120);
        let mut families = arguments
            .each_ref()
            .map(|family| Family { uses: IndexSet::default(), by_argument: vec![None; family.len()] });
        // For each action and use, its place among the verdicts.
        let mut places: Vec<Vec<u32>> = Named::<Action>::all().map(|_| Vec::new()).collect();
        let mut verdicts: Paged<Verdicts> = Paged::default();
        let (mut twins, mut stroke) = (FxHashMap::<u64, u8>::default(), Stroke::BLANK);
        let grids: Vec<usize> =
            vocabulary.ranges.iter().enumerate().flat_map(|(grid, items)| items.clone().map(move |_| grid)).collect();
        // For each action, the uses judged before one was of use.
        let mut futile: Vec<Option<usize>> = vec![Some(0); places.len()];
        let mut passing_bytes = size_of_val(&calls[..]);
        for (_, action, at) in calls {
            if futile[action.index()].is_some_and(|uses| uses >= vocabulary.stage.patience * vocabulary.shown) {
                continue;
            }
            let (family, (argument_bits, argument)) =
                (&mut families[family_of(&action)], &arguments[family_of(&action)][at]);
            let uses = family.by_argument[at].get_or_insert_with(|| {
                let uses = list_uses(problem, vocabulary, argument, &mut family.uses, meter);
                passing_bytes += size_of_val(&uses[..]);
                uses
            });
            let places = &mut places[action.index()];
            passing_bytes += (family.uses.len() - places.len()) * size_of::<u32>();
            places.resize(family.uses.len(), UNJUDGED);
            for &(_, used) in uses.iter() {
                if places[used as usize] == UNJUDGED {
                    let (grid, item, parameter) = family.uses[used as usize];
                    let (canvas, scene) =
                        (&problem.readers[grid].canvas, problem.readers[grid].scene(vocabulary.items));
                    stroke.clear();
                    action.apply(scene, &scene.items[item], parameter, &mut stroke);
                    let forgiven = if action == Action::plainest() { canvas.foreground } else { Mask::EMPTY };
                    let judged = vectorised!(self.judge(&stroke, &scene.items[item], grid, problem, &forgiven));
                    let futile = &mut futile[action.index()];
                    *futile = futile.filter(|_| judged.iter().all(|verdict| verdict.useful == 0)).map(|uses| uses + 1);
                    places[used as usize] = verdicts.len() as u32;
                    verdicts.push(judged);
                    if !meter.spend(400 + canvas.take_effort()) {
                        return;
                    }
                }
            }
            let mut useful = [0; Reach::ALL.len()];
            let verdicts_on = |used: u32| &verdicts[places[used as usize] as usize];
            for &(_, used) in uses.iter() {
                useful.iter_mut().zip(verdicts_on(used)).for_each(|(useful, verdict)| *useful |= verdict.useful);
            }
            for reach in Reach::ALL.into_iter().filter(|&reach| useful[reach as usize] != 0) {
                let verdict = |used: u32| &verdicts_on(used)[reach as usize];
                let Some(Promise { potential, hash, confirmed }) = promise(uses, &grids, verdict) else { continue };
                let bits = action.bits() + argument_bits;
                if potential as Bits * CELL_BITS < bits
                    || !(confirmed || problem.demonstrations == 1 || bits <= PLAIN_BITS)
                {
                    continue;
                }
                let twins = twins.entry(hash).or_default();
                if *twins < MOST_TWINS {
                    *twins += 1;
                    let (inks, marks) = gathered(uses, verdict, vocabulary.shown);
                    self.bytes += size_of::<Proposal>() + size_of_val(&inks[..]) + size_of_val(&marks[..]);
                    let (argument, argument_bits) = (argument.clone(), *argument_bits);
                    self.proposals.push(Proposal {
                        vocabulary: index,
                        action,
                        argument,
                        argument_bits,
                        reach,
                        inks,
                        marks,
                        potential,
                    });
                }
            }
            let is_full =
                self.bytes + passing_bytes + verdicts.bytes() > meter.allowance().saturating_sub(problem.bytes()) / 2;
            if !meter.spend(150 + 15 * uses.len() as Ticks) || meter.done() > limit || is_full {
                return;
            }
        }
    }

    /// A stroke may paint over `forgiven` cells that stay, since a clause above can put them back, as when an object
    /// moves by less than its size. To allow that of all actions would keep too many.
    #[inline(always)]
    fn judge(&mut self, stroke: &Stroke, item: &Item, grid: usize, problem: &Problem, forgiven: &Mask) -> Verdicts {
        const HARMLESS: Verdict = Verdict { inks: ANY, useful: 0, changed: 0, mark: None, hash: 0 };
        self.drawn += 1;
        let (goal, canvas) = (&problem.goals[grid], &problem.readers[grid].canvas);
        let mut verdicts = [HARMLESS; Reach::ALL.len()];
        let touched = stroke.cells & (goal.changed | goal.kept);
        if touched.is_empty() {
            return verdicts;
        }
        let mut wrong = touched;
        for (color, cells) in stroke.layers() {
            wrong -= *cells & goal.layers.get(usize::from(color)).copied().unwrap_or(Mask::EMPTY);
        }
        let (fixed, foreground) = (goal.kept - *forgiven, canvas.foreground);
        for reach in Reach::ALL {
            let cells = touched & reach.cells(canvas, item);
            if cells.is_empty() {
                continue;
            }
            if reach != Reach::All && cells.covers(&touched) {
                verdicts[reach as usize] = verdicts[Reach::All as usize];
                continue;
            }
            let (exposed, open) = (cells & fixed, cells - fixed);
            let mut verdict = HARMLESS;
            if !exposed.is_empty() {
                verdict.inks = ink(goal.sole_color(&exposed)) | if exposed.intersects(&wrong) { 0 } else { OWN };
            }
            // Foreground that a stroke repaints as it was still counts: it shields those cells from a clause below.
            let telling = open | (cells & foreground);
            if verdict.inks != 0 && !telling.is_empty() {
                verdict.hash = hash_of((telling, open & wrong));
            }
            if verdict.inks != 0 && !open.is_empty() {
                let changed = open & goal.changed;
                let colors =
                    (0..10).filter(|&color| verdict.inks >> color & 1 == 1 && goal.layers[color].intersects(&changed));
                let own = if wrong.covers(&changed) { 0 } else { verdict.inks & OWN };
                verdict.useful = colors.fold(own, |useful, color| useful | 1 << color);
                verdict.changed = changed.count() as u16;
                verdict.mark = Some(self.marks.len() as u32);
                self.marks.push(Mark { grid, cells: open, wrong: open & wrong });
                self.bytes += size_of::<Mark>();
            }
            verdicts[reach as usize] = verdict;
        }
        verdicts
    }
}

fn list_uses<'a>(
    problem: &'a Problem,
    vocabulary: &Vocabulary,
    argument: &'a Argument,
    known: &mut IndexSet<(usize, usize, Parameter<'a>), FxBuildHasher>,
    meter: &mut Meter,
) -> Vec<(u32, u32)> {
    /// An argument that gives the items more uses than this, on average, would draw a blur.
    const MOST_USES_PER_ITEM: usize = 8;
    let readers = &problem.readers[..problem.demonstrations];
    let parameters: Vec<_> = readers.iter().map(|reader| argument.parameters(reader, vocabulary.items)).collect();
    let count: usize = parameters.iter().map(|parameters| parameters.entries().len()).sum();
    let is_distinct = count <= MOST_USES_PER_ITEM * vocabulary.shown;
    let mut uses = Vec::with_capacity(if is_distinct { count } else { 0 });
    for (grid, parameters) in parameters.iter().enumerate().filter(|_| is_distinct) {
        for (item, parameters) in parameters.iter().enumerate() {
            let number = (vocabulary.ranges[grid].start + item) as u32;
            uses.extend(
                parameters.iter().map(|&parameter| (number, known.insert_full((grid, item, parameter)).0 as u32)),
            );
        }
    }
    problem.spend(meter, (1000 + 40 * vocabulary.shown + 10 * count + 70 * uses.len()) as Ticks);
    uses
}

/// What the uses of one call come to.
struct Promise {
    /// The changed cells under the strokes that are of use.
    potential: i32,
    /// Of all that is painted.
    hash: u64,
    /// Whether strokes are of use in more than one demonstration.
    confirmed: bool,
}

/// `None` if no stroke is of use. `grids` has each item's grid.
fn promise<'a>(uses: &[(u32, u32)], grids: &[usize], verdict: impl Fn(u32) -> &'a Verdict) -> Option<Promise> {
    let (mut potential, mut hash, mut first_grid, mut confirmed) = (0, 0, None, false);
    for of_item in uses.chunk_by(|a, b| a.0 == b.0) {
        let (mut inks, mut useful, mut changed, mut marks) = (ANY, 0, 0, 0u64);
        for verdict in of_item.iter().map(|&(_, used)| verdict(used)) {
            inks &= verdict.inks;
            useful |= verdict.useful;
            changed += i32::from(verdict.changed);
            marks = marks.wrapping_add(verdict.hash);
        }
        if inks & useful != 0 {
            let grid = grids[of_item[0].0 as usize];
            potential += changed;
            confirmed |= *first_grid.get_or_insert(grid) != grid;
        }
        if inks != ANY || marks != 0 {
            hash = hash_of((hash, of_item[0].0, inks, if inks == 0 { 0 } else { marks }));
        }
    }
    (potential > 0).then_some(Promise { potential, hash, confirmed })
}

fn gathered<'a>(
    uses: &[(u32, u32)],
    verdict: impl Fn(u32) -> &'a Verdict,
    items: usize,
) -> (Vec<Inks>, Vec<(u32, u32)>) {
    let mut inks = vec![ANY; items];
    uses.iter().for_each(|&(item, used)| inks[item as usize] &= verdict(used).inks);
    let alive = uses.iter().filter(|&&(item, _)| inks[item as usize] != 0);
    let marks = alive.filter_map(|&(item, used)| Some((item, verdict(used).mark?))).collect();
    (inks, marks)
}
