//! Judges clauses item by item, and so tells what a hole anywhere in them would have to hold.
//!
//! Each constant is put into the hole in turn. An item allows those with which it paints best, whatever the others do.

use std::ops::Range;

use smallvec::SmallVec;

use super::problem::{Goal, Problem};
use crate::grid::{CLEAR, Color, Mask};
use crate::primitives::actions::Stroke;
use crate::program::rules::Clause;
use crate::program::term::{Drawing, Items, Node, Reader, Term};
use crate::search::holes::{self, Example};
use crate::value::fact::{Fact, Facts, UNDEFINED};
use crate::value::{Type, Value};
use crate::work::{Meter, Ticks};

/// What it takes to set up a clause on a grid, and to judge one item's stroke.
const GRID_TICKS: Ticks = 1500;
const ITEM_TICKS: Ticks = 350;
/// An example that allows more values than this tells too little to be worth checking.
const MOST_ALLOWED: usize = 130;
/// Where the items have so many options, nearly any term would seem to serve.
const MOST_BYTES: usize = 32 << 20;

/// What one item paints.
#[derive(Clone, Copy, Hash)]
pub(super) struct Mark {
    /// The changed cells that it gets right.
    pub right: Mask,
    /// The cells that it changes though they are to stay.
    pub spoilt: Mask,
    /// How many changed cells it gives another colour. Another item may paint over those.
    miscolored: i32,
}

impl Mark {
    const BLANK: Mark = Mark { right: Mask::EMPTY, spoilt: Mask::EMPTY, miscolored: 0 };

    fn harm(&self) -> i32 {
        4 * self.spoilt.count() + self.miscolored
    }

    fn merit(&self) -> i32 {
        2 * self.right.count() - self.harm()
    }
}

/// What the items would have to have in a hole.
pub(super) struct Needs {
    /// The changed cells that they would then explain, less twice those that they spoil.
    pub merit: i32,
    /// The same, if each could have at once all the values that do equally well.
    pub utmost: i32,
    /// If each paints all that it can.
    pub greedy: Vec<Example>,
    /// If each paints at least what no other can. `None` where that is the same.
    pub modest: Option<Vec<Example>>,
}

impl Needs {
    /// The greedy ones first.
    pub fn into_examples(self) -> impl Iterator<Item = Vec<Example>> {
        [self.greedy].into_iter().chain(self.modest).filter(|examples| !examples.is_empty())
    }
}

/// The values of a hole that have been of use to an item, and those that made it paint nothing that matters.
#[derive(Clone, Default)]
struct Options {
    gainful: Vec<(Fact, Mark)>,
    idle: Vec<Fact>,
}

pub(super) struct Audition<'a> {
    problem: &'a Problem,
    goals: &'a [Goal],
    /// The numbers of each demonstration's items.
    pub ranges: Vec<Range<usize>>,
}

impl<'a> Audition<'a> {
    pub fn new(problem: &'a Problem, goals: &'a [Goal], items: &Items) -> Audition<'a> {
        let counts = problem.readers[..goals.len()].iter().map(|reader| reader.split(items).items.len());
        let ranges = counts.scan(0, |end, count| Some(std::mem::replace(end, *end + count)..*end)).collect();
        Audition { problem, goals, ranges }
    }

    fn count(&self) -> usize {
        self.ranges.last().map_or(0, |range| range.end)
    }

    /// The constants of a type, the likeliest first, as many as could be tried in `work`. Most types have none.
    pub fn constants(&self, ty: Type, work: Ticks) -> Vec<Fact> {
        let span = self.goals.iter().map(|goal| goal.grid.size().span()).max().unwrap_or(0);
        let mut all = holes::constants(ty, span);
        // Drawing takes about as much again as judging.
        let each = 2 * (GRID_TICKS * self.ranges.len() as Ticks + ITEM_TICKS * self.count() as Ticks);
        all.truncate((work / each.max(1)) as usize);
        all
    }

    /// For each item, what it paints by `clauses`, the topmost first. A test or a clip with holes is passed over, and
    /// an ink with holes is whichever suits the item.
    pub fn marks(&self, clauses: &[Clause]) -> Vec<Mark> {
        let (mut marks, mut stroke) = (vec![Mark::BLANK; self.count()], Stroke::BLANK);
        for ((reader, goal), range) in self.problem.readers.iter().zip(self.goals).zip(&self.ranges) {
            reader.scene.charge(GRID_TICKS);
            reader.scene.effort.bounded(|| {
                let brushes: SmallVec<[Brush; 2]> = clauses.iter().map(|it| Brush::new(it, reader, goal)).collect();
                for (index, mark) in marks[range.clone()].iter_mut().enumerate() {
                    let mut open = goal.changed | goal.kept;
                    brushes.iter().for_each(|brush| brush.paint(index, &mut stroke, &mut open, mark));
                }
            });
            reader.scene.charge(ITEM_TICKS / 8 * range.len() as Ticks);
        }
        marks
    }

    /// Tries `constants` in the hole that `filled` fills. `None` if the work or the memory runs out.
    pub fn needs(
        &self,
        ty: Type,
        constants: &[Fact],
        filled: impl Fn(&Term) -> Option<Vec<Clause>>,
        meter: &mut Meter,
    ) -> Option<Needs> {
        let (mut options, mut is_choosy) = (vec![Options::default(); self.count()], false);
        for &value in constants {
            let Some(clauses) = Term::try_from(Node::Constant(ty, value)).ok().and_then(|it| filled(&it)) else {
                continue;
            };
            is_choosy = clauses.iter().any(|clause| clause.selection.tests.iter().any(Term::has_holes));
            for (options, mark) in options.iter_mut().zip(self.marks(&clauses)) {
                match mark.merit() {
                    1.. => options.gainful.push((value, mark)),
                    _ if mark.harm() == 0 => options.idle.push(value),
                    _ => {}
                }
            }
            let held: usize = options.iter().map(Options::bytes).sum();
            let has_room = held < MOST_BYTES && self.problem.bytes() + 2 * held < meter.allowance() / 2;
            (self.problem.spend(meter, 1000) && has_room).then_some(())?;
        }
        // An item without a value paints nothing, and one that a test may yet shut out is free.
        options.iter_mut().filter(|_| ty != Type::TRUTH).for_each(|options| options.idle.push(UNDEFINED));
        let is_telling = |it: &Example| it.allowed.len() < constants.len().min(MOST_ALLOWED) && !it.allowed.is_empty();
        let (mut merit, mut spare, mut greedy, mut modest) = (0, 0, Vec::new(), Vec::new());
        for range in &self.ranges {
            let best = |item: usize| options[item].gainful.iter().map(|it| it.1).max_by_key(Mark::merit);
            let (mut once, mut twice) = (Mask::EMPTY, Mask::EMPTY);
            for mark in range.clone().filter_map(best) {
                (twice, once) = (twice | (once & mark.right), once | mark.right);
                merit -= 2 * mark.spoilt.count();
            }
            let equals = |item: usize| {
                let most = best(item).map(|mark| mark.merit());
                options[item].gainful.iter().filter(move |it| Some(it.1.merit()) == most)
            };
            let all = range.clone().flat_map(equals).fold(Mask::EMPTY, |all, it| all | it.1.right);
            (merit, spare) = (merit + once.count(), spare + (all - once).count());
            for item in range.clone().filter(|&item| !is_choosy || !options[item].gainful.is_empty()) {
                let [all, own] = options[item].allowed(best(item), &twice);
                greedy.extend(Some(Example { item, allowed: all }).filter(is_telling));
                modest.extend(Some(Example { item, allowed: own }).filter(is_telling));
            }
        }
        let size = |examples: &[Example]| (examples.len(), examples.iter().map(|it| it.allowed.len()).sum::<usize>());
        let modest = (size(&modest) != size(&greedy)).then_some(modest);
        meter.spend(60 * options.iter().map(|it| 2 + it.gainful.len() as Ticks).sum::<Ticks>());
        Some(Needs { merit, utmost: merit + spare, greedy, modest })
    }
}

impl Options {
    fn bytes(&self) -> usize {
        size_of_val(&self.gainful[..]) + size_of_val(&self.idle[..])
    }

    /// The values that do as well as the `best`, and those that do so outside the cells that are `shared` with others.
    fn allowed(&self, best: Option<Mark>, shared: &Mask) -> [SmallVec<[Fact; 4]>; 2] {
        let Some(best) = best else { return [self.idle[..].into(), self.idle[..].into()] };
        let (own, merit, harm) = (best.right - *shared, best.merit(), best.harm());
        let with = |is_kept: &dyn Fn(&Mark) -> bool| -> SmallVec<[Fact; 4]> {
            self.gainful.iter().filter(|it| is_kept(&it.1)).map(|it| it.0).collect()
        };
        let mut modest = with(&|mark| mark.merit() == merit || (mark.harm() <= harm && mark.right.covers(&own)));
        modest.extend(self.idle.iter().copied().filter(|_| own.is_empty()));
        [with(&|mark| mark.merit() == merit), modest]
    }
}

/// A clause, ready to paint any item of one grid.
struct Brush<'a> {
    clause: &'a Clause,
    reader: &'a Reader,
    goal: &'a Goal,
    drawing: Drawing<'a>,
    tests: SmallVec<[Facts; 2]>,
    inks: Option<Facts>,
    clips: Option<Facts>,
}

impl<'a> Brush<'a> {
    fn new(clause: &'a Clause, reader: &'a Reader, goal: &'a Goal) -> Brush<'a> {
        let items = &clause.selection.items;
        let column = |term: &Term| (!term.has_holes()).then(|| reader.column(items, term));
        let [inks, clips] = [&clause.ink, &clause.clip].map(|term| term.as_ref().and_then(column));
        let tests = clause.selection.tests.iter().filter_map(column).collect();
        Brush { clause, reader, goal, drawing: reader.drawing(items, &clause.stroke), tests, inks, clips }
    }

    /// Adds to `mark` what an item paints on the cells that are still `open`.
    fn paint(&self, index: usize, stroke: &mut Stroke, open: &mut Mask, mark: &mut Mark) {
        let Brush { clause, reader, goal, .. } = *self;
        let ink = self.inks.as_ref().map(|inks| Color::try_from(inks[index]).unwrap_or(CLEAR));
        let is_selected = self.tests.iter().all(|test| test[index] == 1) && ink != Some(CLEAR);
        if !is_selected || !reader.scene.effort.affords(ITEM_TICKS) || !self.drawing.draw(index, stroke) {
            return;
        }
        let item = &reader.split(&clause.selection.items).items[index];
        let mut cells = stroke.cells & *open & clause.reach.cells(&reader.scene, item);
        if let Some(clips) = &self.clips {
            let clip = reader.interned.value(Type::PICTURE, clips[index]);
            cells &= clip.as_ref().and_then(Value::cells).unwrap_or(Mask::EMPTY);
        }
        let wanting = |color: Color| goal.layers.get(usize::from(color)).map_or(Mask::EMPTY, |layer| cells & *layer);
        let own = || stroke.layers().fold(Mask::EMPTY, |all, (color, layer)| all | (wanting(color) & *layer));
        let is_ink_open = ink.is_none() && clause.ink.is_some();
        let mut agreeing = ink.map_or_else(own, wanting);
        for other in (0..CLEAR).filter(|_| is_ink_open && cells.intersects(&goal.changed)).map(wanting) {
            agreeing =
                if (other & goal.changed).count() > (agreeing & goal.changed).count() { other } else { agreeing };
        }
        let (right, mut wrong) = (agreeing & goal.changed, cells - agreeing);
        // Where the ink is still to be chosen, so is the reach.
        if is_ink_open && !right.intersects(&reader.scene.foreground) {
            wrong -= reader.scene.foreground;
        }
        mark.right |= right;
        mark.spoilt |= wrong & goal.kept;
        mark.miscolored += (wrong & goal.changed).count();
        *open -= cells;
    }
}
