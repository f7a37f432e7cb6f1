//! The `rules` searcher: learns "where this holds, do that" from what the outputs changed.
//!
//! The output is used as a witness. Every action is tried on every item, and only what the output bears out is kept
//! (`strokes`). A condition then tells the items where it holds from the rest, and the cheapest set of
//! such clauses that explains all changed cells is the program (`cover`). Outputs of another size get a canvas
//! first (`canvases`). Lines that find their own way are grown cell by cell (`growth`). What one pass leaves
//! undone, a second one is searched for (`passes`). After each stage the best programs are taken apart (`repair`).
//! A sketch narrows all this to its holes (`filling`).

mod canvases;
mod cover;
mod drills;
mod filling;
mod finds;
mod growth;
mod kinds;
mod lessons;
mod outline;
mod passes;
mod problem;
mod repair;
mod slots;
mod stage;
mod start;
mod strokes;
#[cfg(test)]
mod tests;
mod tidying;
#[cfg(any(test, feature = "lab"))]
pub(crate) mod trace;
mod vocabulary;

use std::cell::RefCell;
use std::cmp::Reverse;
use std::mem::take;
use std::rc::Rc;

use super::Findings;
use crate::grid::Task;
use crate::program::prior::Prior;
use crate::program::rules::Rules;
use crate::scene::Background;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{Meter, TICKS_PER_MILLISECOND, Ticks};
pub(crate) use drills::drill;
use finds::Finds;
use lessons::Lessons;
use passes::Search;
use problem::Focus;
use stage::{Level, STRIDE, Stage, behind};
use start::Start;
pub(crate) use tidying::plain_steps;

tunable! {
    const MOST_FOR_SECOND_OPINIONS: Ticks = 60_000 * TICKS_PER_MILLISECOND;
    /// The first stage that is followed by repairs. Until then a wider stage promises more.
    const FIRST_REPAIRED: Level = STRIDE;
    /// The work of repairs, against that of the stage before them.
    const REPAIR_PART: f64 = 0.4;
    /// A fit as cheap as this has no patches to take off.
    const PLAIN_FIT_BITS: Bits = 30.0;
    /// How far the search on the simplest demonstration stays behind.
    const SIMPLEST_LAG: Level = STRIDE + 2;
}

/// How a search differs from the usual one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Manner<'a> {
    pub skips_repairs: bool,
    /// If set, the first pass is about one kind of item alone: the one that has this rank by its promise.
    pub specialty: Option<usize>,
    /// If set, only its holes are searched.
    pub sketch: Option<&'a Rules>,
    /// In place of the built-in one.
    pub prior: Option<&'a Prior>,
}

/// All that a search needs to go on from where an earlier one on the same task stopped.
#[derive(Default)]
pub(crate) struct Notes {
    finds: Finds,
    lessons: Lessons,
    /// The last stage, and the work that it took.
    last: Option<(Level, Ticks)>,
}

impl Notes {
    /// About what a few dozen programs take.
    pub const BYTES: usize = 32 << 10;
}

#[cfg(test)]
pub(crate) fn search(task: &Task, meter: &mut Meter) -> Findings {
    go_on(task, Manner::default(), &mut Notes::default(), meter)
}

pub(crate) fn go_on(task: &Task, manner: Manner, notes: &mut Notes, meter: &mut Meter) -> Findings {
    let (mut search, lessons) = (Search::new(task, take(&mut notes.finds)), Rc::new(take(&mut notes.lessons).into()));
    search.prior = manner.sketch.map(|_| manner.prior.unwrap_or_else(|| Prior::compiled()).given(task));
    let mut starts: Vec<Start> = Vec::new();
    while let Some(level) = next_level(notes.last, &search.finds, meter) {
        let began = meter.done();
        // What earlier stages worked out saves time, but must leave room for this one.
        if starts.is_empty() || starts.iter().map(|start| start.problem.bytes()).sum::<usize>() > meter.allowance() / 4
        {
            let Some(fresh) = fresh_starts(task, manner, &lessons, meter) else { break };
            starts = fresh;
        }
        let repairs = !manner.skips_repairs && manner.sketch.is_none() && level >= *FIRST_REPAIRED;
        let suggested = behind(level, *SIMPLEST_LAG)
            .filter(|_| repairs && !search.finds.has_short_fit())
            .map(|level| learn_from_simplest(&mut search, level, &lessons, meter));
        match manner.sketch {
            Some(sketch) => search.stage_within(sketch, &starts[0], level, meter),
            None => search.stage(&starts, level, meter),
        }
        if !meter.running() {
            // What was cut off is unknown, but the next stage must not be sized by an older and cheaper one.
            let guess = 2 * (meter.done() - began);
            notes.last = notes.last.map(|last| if guess > 2 * last.1 { (level, guess) } else { last });
            break;
        }
        if repairs && search.finds.best_fit().is_none_or(|bits| bits > *PLAIN_FIT_BITS) {
            let work = ((meter.done() - began) as f64 * *REPAIR_PART) as Ticks;
            repair::run(&mut search, &starts, suggested.unwrap_or_default(), level, work, meter);
        }
        notes.last = Some((level, meter.done() - began));
    }
    let findings = search.finds.findings(search.visited);
    (notes.finds, notes.lessons) = (search.finds, RefCell::take(&lessons));
    findings
}

/// The stage to follow the `last`. If there is none, the meter tells why.
fn next_level(last: Option<(Level, Ticks)>, finds: &Finds, meter: &mut Meter) -> Option<Level> {
    let Some((level, spent)) = last.filter(|_| meter.running()) else { return meter.running().then_some(0) };
    let stage = Some(Stage::new(level)).filter(|stage| !stage.is_last())?;
    // A wider stage would hardly beat a cheap program, so it is tried for second opinions only, if time is ample.
    let is_enough = finds.best_fit().is_some_and(|bits| bits <= stage.enough_bits);
    let ahead = if is_enough { meter.ahead().min(*MOST_FOR_SECOND_OPINIONS) / 8 } else { meter.ahead() };
    let next = stage.next(spent, ahead);
    // Past that, more time would only repeat this search.
    if next.is_none() && !(is_enough && meter.ahead() >= *MOST_FOR_SECOND_OPINIONS) {
        meter.run_out();
    }
    next
}

/// One for each likely background. `None` if the task has too few kinds of item for the `specialty`.
fn fresh_starts(
    task: &Task,
    Manner { specialty, sketch, .. }: Manner,
    lessons: &Rc<RefCell<Lessons>>,
    meter: &mut Meter,
) -> Option<Vec<Start>> {
    let backgrounds = sketch.map_or_else(|| Background::choices(task), |sketch| vec![sketch.background]);
    let mut starts = backgrounds.into_iter().map(|choice| Start::new(task, choice, lessons.clone()));
    let Some(rank) = specialty else { return Some(starts.collect()) };
    let mut start = starts.next()?;
    let mut kinds = kinds::rated(&start.problem, &Stage::new(4 * STRIDE), meter);
    kinds.sort_by_key(|(_, stage)| Reverse(stage.level()));
    start.problem.focus = Some(Focus { items: kinds.into_iter().nth(rank)?.0, stroke: None });
    Some(vec![start])
}

/// The best programs for the smallest demonstration alone. It has the fewest items and cases, so the same work goes
/// further there, and what it teaches can be extended to the others.
fn learn_from_simplest(
    search: &mut Search,
    level: Level,
    lessons: &Rc<RefCell<Lessons>>,
    meter: &mut Meter,
) -> Vec<Rules> {
    let Some(simplest) = search.task.simplest_part() else { return Vec::new() };
    let mut alone = Search::new(&simplest, Finds::default());
    alone.stage(&[Start::new(&simplest, Background::choices(search.task)[0], lessons.clone())], level, meter);
    search.visited += alone.visited;
    alone.finds.leads()
}
