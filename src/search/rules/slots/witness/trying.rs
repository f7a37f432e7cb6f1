//! The witness of any slot with few values: each is drawn, and those that explain most are kept.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::figures::edge_origins;
use super::groups::drawers;
use super::{Drawing, Sightings};
use crate::grid::{CLEAR, Color, Directions, MAX_SIDE, Mask, Symmetry, vectorised};
use crate::primitives::actions::{Holds, Stroke};
use crate::primitives::known::repeat;
use crate::program::term::{Lists, Term, Use};
use crate::search::rules::slots::draft::{Case, Draft, Way};
use crate::search::rules::slots::solver::{Effort, Solver, packed_cycle};
use crate::search::rules::vocabulary::Column;
use crate::tuning::tunable;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::value::{Type, Value};

tunable! {
    /// The pictures that are tried in a slot, as a multiple of `Width::few`.
    const REGIONS: usize = 4;
    /// What a cell that should be background counts for, against one that is explained.
    const WRONG_CELL: i32 = 2;
    /// Counts are tried until this many in a row have drawn nothing else.
    const PATIENCE: usize = 2;
}
/// From this count on, one that paints on the background is not raised any further.
const FEW: Fact = 5;
/// Each phase of a cycle is drawn in a colour of its own.
const LONGEST_CYCLE: Color = 10;

/// What some slots of a draft would have to hold.
pub(super) struct Tried {
    pub cases: Vec<Case>,
    /// The new cells that the best ways explain, less what they spoil.
    pub merit: i32,
    /// Fewer cases that explain as much, if a plain test tells them.
    needed: Option<Vec<Case>>,
}

impl Tried {
    /// The best ways to fill the `slots` of `draft` that were tried.
    pub fn solved(self, draft: &Draft, slots: &[usize], solver: &mut Solver) -> Vec<Draft> {
        let (mut all, groups) = (Vec::new(), self.needed.into_iter().chain([self.cases]));
        for cases in groups {
            let count = cases.len();
            all.extend(Draft { cases, ..draft.clone() }.filled(slots, &edge_origins, Effort::Full, solver));
            if all.iter().any(|filled| filled.cases.len() == count) {
                break;
            }
        }
        all
    }
}

/// Draws a draft with other values in some slots.
pub(super) struct Sketch<'a, 's, 'm> {
    pub solver: &'a mut Solver<'s, 'm>,
    sightings: &'a mut Sightings,
    draft: &'a Draft,
    /// For each demonstration and item, what the slots that are filled hold.
    uses: Vec<Lists<Use>>,
    clips: Option<Rc<Column>>,
    regions: Vec<Rc<Column>>,
    stroke: Stroke,
    /// Whether any new colour will do, since inks are still to be found.
    is_color_blind: bool,
    /// The items that draw, if that is known.
    pub selected: Option<FixedBitSet>,
}

impl<'a, 's, 'm> Sketch<'a, 's, 'm> {
    pub fn new(solver: &'a mut Solver<'s, 'm>, sightings: &'a mut Sightings, draft: &'a Draft) -> Self {
        let (slots, readers) = (draft.action.slots, &solver.problem.readers[..solver.problem.demonstrations]);
        let uses = readers.iter().map(|reader| reader.uses(&solver.vocabulary.items, slots, &draft.terms)).collect();
        let is_color_blind =
            slots.iter().zip(&draft.terms).any(|(slot, term)| slot.holds == Holds::Colors && term.is_none());
        let clips = draft.terms[slots.len()].clone().map(|clip| solver.column(clip));
        solver.spend(3000 + 100 * solver.vocabulary.shown as u64);
        let (regions, stroke) = (Vec::new(), Stroke::BLANK);
        Sketch { solver, sightings, draft, uses, clips, regions, stroke, is_color_blind, selected: None }
    }

    /// Whether the values of `slots` are few enough to be tried together.
    pub fn can_try(draft: &Draft, slots: &[usize]) -> bool {
        let holds = || slots.iter().map(|&slot| draft.slot_at(slot).holds);
        let is_listed = |holds: Holds| match holds {
            Holds::Vector => (draft.action, slots[0]) == (repeat::ACTION, repeat::STEP),
            Holds::ColorMap | Holds::Habit | Holds::Colors | Holds::Pattern | Holds::Pieces => false,
            _ => true,
        };
        let many = holds().filter(|holds| ![Holds::Way, Holds::Truth].contains(holds)).count();
        !slots.is_empty() && many <= 2 && holds().all(is_listed)
    }

    /// With no slots, the draft as it is. `None` if the work ran out.
    pub fn tried(&mut self, slots: &[usize]) -> Option<Tried> {
        let picture = slots.iter().find(|&&slot| self.draft.slot_at(slot).holds.ty() == Type::PICTURE);
        if let Some(&slot) = picture {
            let most = *REGIONS * self.solver.vocabulary.width.few();
            self.regions = self.solver.likeliest(self.draft.context(slot), Type::PICTURE, most);
        }
        self.best_for_each(!slots.is_empty(), |sketch, item| sketch.best_ways(item, slots))
    }

    /// The same for the one `way` that a witness has read off for an item.
    pub fn tried_with(&mut self, way: impl Fn(usize) -> Option<Way>) -> Option<Tried> {
        self.best_for_each(true, |sketch, item| {
            let mut best = Best::NONE;
            way(item).map(|way| sketch.explore(item, way, &[], None, &mut best));
            best
        })
    }

    /// If the draft `is_open`, it is also worked out which items could do without.
    fn best_for_each(&mut self, is_open: bool, best: impl Fn(&mut Self, usize) -> Best) -> Option<Tried> {
        let (mut cases, mut merit, mut by_item) = (Vec::new(), 0, vec![Mask::EMPTY; self.solver.vocabulary.shown]);
        for numbers in &self.solver.vocabulary.ranges[..self.solver.problem.demonstrations] {
            let (mut explained, mut spoilt) = (Mask::EMPTY, 0);
            for item in numbers.clone() {
                if self.selected.as_ref().is_some_and(|selected| !selected[item]) {
                    continue;
                }
                let Best { ways, cells, .. } = best(self, item);
                let drawing = &self.sightings.drawings[self.solver.vocabulary.locate(item).0];
                (explained, spoilt) = (explained | (cells & drawing.drawn), spoilt + (cells & drawing.blank).count());
                by_item[item] = cells & drawing.drawn;
                cases.extend((!ways.is_empty()).then_some(Case { item, ways }));
                self.solver.spend(300).then_some(())?;
            }
            merit += explained.count() - *WRONG_CELL * spoilt;
        }
        let drawers = (is_open && merit > 0).then(|| drawers(self.solver, &by_item)).flatten();
        let needed = drawers.map(|holds| cases.iter().filter(|case| holds[case.item]).cloned().collect());
        Some(Tried { cases, merit, needed })
    }

    fn best_ways(&mut self, item: usize, slots: &[usize]) -> Best {
        let way_slot = slots.iter().copied().find(|&slot| self.draft.slot_at(slot).holds == Holds::Way);
        let others: SmallVec<[usize; 2]> = slots.iter().copied().filter(|&slot| Some(slot) != way_slot).collect();
        let mut best = Best::NONE;
        self.explore(item, Way::plain(self.draft.terms.len()), &others, way_slot, &mut best);
        best
    }

    /// Tries each value of the first of `slots` with all values of the rest. Returns all the cells that the last drew.
    fn explore(&mut self, item: usize, way: Way, slots: &[usize], way_slot: Option<usize>, best: &mut Best) -> Mask {
        let Some((&slot, rest)) = slots.split_first() else {
            return match way_slot {
                Some(slot) => self.in_each_direction(item, way, slot, best),
                None => {
                    let (merit, cells) = self.drawn(item, &way);
                    best.offer(merit, cells, [way]);
                    cells
                }
            };
        };
        let (holds, mut last, mut idle) = (self.draft.slot_at(slot).holds, Mask::EMPTY, 0);
        for value in self.values(item, slot) {
            if !rest.is_empty() && !self.solver.spend(0) {
                break;
            }
            // Past the point where a count changes anything, larger ones do the same as the last.
            if holds == Holds::Count && idle >= *PATIENCE && rest.is_empty() {
                best.extend_count(slot, value);
                continue;
            }
            let cells = self.explore(item, way.clone().with(slot, value, false), rest, way_slot, best);
            (idle, last) = (if cells == last { idle + 1 } else { 0 }, cells);
            // The first of a row of copies or waves has to show, and a long row that goes wrong stays wrong.
            let Drawing { covered, blank, .. } = &self.sightings.drawings[self.solver.vocabulary.locate(item).0];
            let is_hopeless = (value == 1 && !cells.intersects(covered)) || (value >= FEW && cells.intersects(blank));
            if holds == Holds::Count && rest.is_empty() && way_slot.is_none() && is_hopeless {
                break;
            }
        }
        last
    }

    /// A slot for one direction may be given several: those that explain something, with any that do no harm.
    fn in_each_direction(&mut self, item: usize, way: Way, slot: usize, best: &mut Best) -> Mask {
        let (mut good, mut harmless, mut merit, mut cells, mut all) = (0, 0, 0, Mask::EMPTY, Mask::EMPTY);
        let blank = self.sightings.drawings[self.solver.vocabulary.locate(item).0].blank;
        for direction in Directions::ALL_WAYS.each().map(fact::of_directions) {
            let (own, drawn) = self.drawn(item, &way.clone().with(slot, direction, false));
            all |= drawn;
            match own {
                _ if drawn.intersects(&blank) => {}
                1.. => (good, merit, cells) = (good | direction, merit + own, cells | drawn),
                _ => harmless |= direction,
            }
        }
        let allowed = Directions::usual()
            .map(fact::of_directions)
            .filter(|ways| good & !ways == 0 && ways & !(good | harmless) == 0);
        best.offer(merit, cells, allowed.chain([good]).map(|ways| way.clone().with(slot, ways, false)));
        all
    }

    fn values(&mut self, item: usize, slot: usize) -> Vec<Fact> {
        let (grid, index) = self.solver.vocabulary.locate(item);
        match self.draft.slot_at(slot).holds {
            Holds::Count => {
                (1..=self.solver.problem.readers[grid].scene.grid.size().span().min(MAX_SIDE)).map(Fact::from).collect()
            }
            Holds::Coordinate => {
                (0..self.solver.problem.readers[grid].scene.grid.size().span()).map(Fact::from).collect()
            }
            Holds::Color => (0..CLEAR).map(Fact::from).collect(),
            Holds::Truth => vec![0, 1],
            // Any other item too, which the bank may then find a relation to.
            Holds::Picture | Holds::Source => {
                let items = self.solver.problem.readers[grid].column(&self.solver.vocabulary.items, &Term::it());
                let mut pictures: Vec<Fact> =
                    self.regions.iter().map(|it| it.facts[item]).chain(items.to_vec()).collect();
                pictures.sort_unstable();
                pictures.dedup();
                pictures.retain(|&fact| fact != UNDEFINED);
                pictures
            }
            Holds::Turn => Symmetry::ALL.map(|turn| turn as Fact).into(),
            Holds::Ways => Directions::usual().map(fact::of_directions).collect(),
            Holds::Region => {
                self.regions.iter().map(|region| region.facts[item]).filter(|&fact| fact != UNDEFINED).collect()
            }
            // A step is one that takes the source to a copy of it.
            Holds::Vector => {
                let Some(&picture) = self.uses[grid][index].first().map(|facts| &facts[0]) else { return Vec::new() };
                let Some(source) = self.solver.problem.readers[grid].interned.item(picture) else { return Vec::new() };
                let copies = self.sightings.copies(self.solver.problem, grid, picture);
                let upright =
                    copies.iter().filter(|copy| copy.turns.contains(&Symmetry::Identity) && copy.scale.area() == 1);
                let touching = Directions::ALL_WAYS.steps().flat_map(|step| [step, step.times_each(source.size)]);
                let mut steps: Vec<Fact> =
                    upright.map(|copy| copy.corner - source.corner).chain(touching).map(fact::of_vector).collect();
                steps.sort_unstable();
                steps.dedup();
                steps
            }
            _ => Vec::new(),
        }
    }

    /// Draws the item's stroke with the values of `way`. Returns its merit and its cells.
    fn drawn(&mut self, item: usize, way: &Way) -> (i32, Mask) {
        let (grid, index) = self.solver.vocabulary.locate(item);
        let (reader, slots) = (&self.solver.problem.readers[grid], self.draft.action.slots.len());
        let actor = reader.actor(&self.solver.vocabulary.items, index);
        self.stroke.clear();
        for facts in &self.uses[grid][index] {
            let facts: SmallVec<[Fact; 8]> = facts
                .iter()
                .zip(&way.facts)
                .map(|(&own, &other)| if other == UNDEFINED { own } else { other })
                .collect();
            self.draft.action.apply(actor, &facts, &mut self.stroke);
        }
        let clip = self.clips.as_ref().map_or(way.facts[slots], |clips| clips.facts[item]);
        let open =
            reader.interned.value(Type::PICTURE, clip).as_ref().and_then(Value::cells).unwrap_or(reader.scene.whole);
        reader.scene.charge(400);
        let cells = self.stroke.cells & open;
        (vectorised!(merit(&self.stroke, &cells, &self.sightings.drawings[grid], self.is_color_blind)), cells)
    }

    /// For each of the `cases`, the shortest cycle of inks in `slot` that gets its colours right.
    pub fn with_cycles(&mut self, cases: &[Case], slot: usize) -> Vec<Case> {
        let mut case = |item: usize| {
            let cycle = (1..=LONGEST_CYCLE).find_map(|length| self.cycle(item, slot, length))?;
            Some(Case { item, ways: vec![Way::plain(self.draft.terms.len()).with(slot, cycle, false)] })
        };
        cases.iter().filter_map(|it| case(it.item)).collect()
    }

    /// Draws each phase of a cycle in a colour of its own, and reads off what the output has there.
    fn cycle(&mut self, item: usize, slot: usize, length: Color) -> Option<Fact> {
        let grid = self.solver.vocabulary.locate(item).0;
        let phases = self.solver.problem.readers[grid].interned.fact((0..length).collect());
        let (_, cells) = self.drawn(item, &Way::plain(self.draft.terms.len()).with(slot, phases, false));
        let (goal, drawn) = (&self.solver.problem.goals[grid], cells & self.sightings.drawings[grid].drawn);
        let colors: Vec<Color> =
            self.stroke.layers().map(|(_, phase)| goal.sole_color(&(*phase & drawn))).collect::<Option<_>>()?;
        packed_cycle(&colors).filter(|_| colors.len() == usize::from(length))
    }
}

/// The new cells that `cells` of a stroke get right, in its own colours or in the best ink, less what they spoil.
#[inline(always)]
fn merit(stroke: &Stroke, cells: &Mask, drawing: &Drawing, is_color_blind: bool) -> i32 {
    let (new, spoilt) = ((*cells & drawing.drawn).count(), (*cells & drawing.blank).count());
    if is_color_blind || new == 0 || drawing.layers.len() == 1 {
        return new - *WRONG_CELL * spoilt;
    }
    let (mut own, mut inked) = (0, 0);
    for (color, layer) in &drawing.layers {
        inked = inked.max((*cells & *layer).count());
        own += stroke
            .layers()
            .find(|(own, _)| own == color)
            .map_or(0, |(_, painted)| (*cells & *painted & *layer).count());
    }
    // Of two strokes that do as much, that which needs no ink is the likelier.
    own.max(inked) - i32::from(own < inked && inked > 2) - *WRONG_CELL * spoilt
}

/// The ways of the greatest merit so far, and the cells of one of them.
struct Best {
    merit: i32,
    ways: Vec<Way>,
    cells: Mask,
}

impl Best {
    const NONE: Best = Best { merit: 1, ways: Vec::new(), cells: Mask::EMPTY };

    fn offer(&mut self, merit: i32, cells: Mask, ways: impl IntoIterator<Item = Way>) {
        if merit > self.merit || (merit == self.merit && self.ways.is_empty()) {
            *self = Best { merit, ways: Vec::new(), cells };
        }
        if merit == self.merit {
            self.ways.extend(ways);
        }
    }

    /// Adds, for each of the latest ways with one less than `count` in `slot`, the same with `count`.
    fn extend_count(&mut self, slot: usize, count: Fact) {
        let latest = self.ways.iter().rev().take_while(|way| way.facts[slot] == count - 1);
        let longer: Vec<Way> = latest.map(|way| way.clone().with(slot, count, false)).collect();
        self.ways.extend(longer);
    }
}
