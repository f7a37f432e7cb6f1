//! The `rules` searcher: learns "where this holds, do that" from what the outputs changed.
//!
//! The output is used as a witness. Every action is tried on every item, and only what the output bears out is kept
//! (`strokes`). A condition then tells the items where it holds from the rest, and the cheapest set of
//! such clauses that explains all changed cells is the program (`cover`). Outputs of another size get a canvas
//! first (`canvases`). Lines that find their own way are grown cell by cell (`growth`). What one pass leaves
//! undone, a second one is searched for.

mod canvases;
mod cover;
mod growth;
mod kinds;
mod problem;
mod slots;
mod stage;
mod start;
mod strokes;
#[cfg(test)]
mod tests;
mod vocabulary;

use super::{Findings, Shortlist};
use crate::grid::{Grid, Task};
use crate::program::rules::{Canvas, Pass, Rules};
use crate::program::{Form, Program};
use crate::scene::Background;
use crate::value::bits::Bits;
use crate::work::{Meter, TICKS_PER_MILLISECOND, Ticks};
use canvases::{Attempt, Canvases};
use cover::Cover;
use stage::{Level, STRIDE, Stage, behind};
use start::Start;

const MOST_FITTING: usize = 5;
const MOST_FOR_SECOND_OPINIONS: Ticks = 60_000 * TICKS_PER_MILLISECOND;
/// Where the size of a blank canvas costs more than this, it may rather follow from what is painted.
const PLAIN_CANVAS_BITS: Bits = 20.0;
const MOST_PARTIAL: usize = 2;
/// Unfinished programs kept for each number of clauses, from none to two.
const OPENINGS: [usize; 3] = [2, 2, 1];

pub(crate) fn search(task: &Task, meter: &mut Meter) -> Findings {
    let (fitting, partial, openings) =
        (Shortlist::new(MOST_FITTING), Shortlist::new(MOST_PARTIAL), OPENINGS.map(Shortlist::new));
    let mut search = Search { task, fitting, partial, openings, visited: 0, most_bits: 0.0 };
    let fresh =
        || Background::choices(task).into_iter().map(|background| Start::new(task, background)).collect::<Vec<_>>();
    let (mut starts, mut level) = (fresh(), 0);
    while meter.running() {
        // What earlier stages worked out saves time, but must leave room for this one.
        if starts.iter().map(|start| start.problem.bytes()).sum::<usize>() > meter.allowance() / 4 {
            starts = fresh();
        }
        let (stage, began) = (Stage::new(level), meter.done());
        search.most_bits = stage.most_bits;
        search.look_up(&starts[0], level, meter);
        for (rank, start) in starts.iter().enumerate() {
            // A less likely background stays a stage behind.
            if let Some(level) = behind(level, if rank == 0 { 0 } else { STRIDE }) {
                search.continue_from(start, level, meter);
            }
        }
        if stage.is_last() {
            break;
        }
        // A wider stage would hardly beat a cheap program, so it is tried for second opinions only, if time is ample.
        let is_enough = search.fitting.best_score() <= stage.enough_bits;
        let ahead = if is_enough { meter.ahead().min(MOST_FOR_SECOND_OPINIONS) / 8 } else { meter.ahead() };
        match stage.next(meter.done() - began, ahead) {
            Some(next) => level = next,
            // More time would only repeat this search.
            None if is_enough && meter.ahead() >= MOST_FOR_SECOND_OPINIONS => break,
            None => meter.run_out(),
        }
    }
    // A short rule with a slip is likelier than a long one without.
    let is_rival = search.partial.best_score() < search.fitting.best_score();
    let partial = search.partial.into_items().filter(|_| is_rival);
    let programs = search.fitting.into_items().chain(partial).map(|rules| Program::Rules(rules).into());
    let openings = search.openings.into_iter().flat_map(Shortlist::into_items).map(Program::Rules);
    Findings { programs: programs.collect(), openings: openings.collect(), visited: search.visited }
}

struct Search<'a> {
    task: &'a Task,
    /// Each with other answers to the tests, by its price, doubt and corrections.
    fitting: Shortlist<Rules>,
    partial: Shortlist<Rules>,
    openings: [Shortlist<Rules>; OPENINGS.len()],
    visited: u64,
    most_bits: Bits,
}

impl Search<'_> {
    /// Searches for the next pass at `level`, and for those after it at lower levels.
    fn continue_from(&mut self, start: &Start, level: Level, meter: &mut Meter) {
        if !start.problem.spend(meter, 100_000) {
            return;
        }
        if start.problem.goals.is_empty() {
            self.start_anew(start, level, meter);
        } else {
            self.paint(start, level, meter);
            self.grow(start, level, meter);
        }
    }

    fn budget(&self) -> Bits {
        self.fitting.best().map_or(self.most_bits, |_| self.fitting.best_score() + Cover::SLACK_BITS)
    }

    fn paint(&mut self, start: &Start, level: Level, meter: &mut Meter) {
        let spent = start.with(start.painting(Vec::new())).bits() + start.doubt;
        if start.problem.changed_cells() == 0 {
            return self.offer(start, start.painting(Vec::new()), 0.0, true, meter);
        }
        if spent + cover::LEAST_CLAUSE_BITS > self.budget() {
            return;
        }
        let mut covers = cover::search(&start.problem, &Stage::new(level), self.budget() - spent, meter);
        self.visited += covers.drawn;
        let pass = |cover: &Cover| start.painting(cover.clauses().cloned().collect());
        for cover in covers.complete.iter() {
            self.offer(start, pass(cover), cover.doubt, true, meter);
        }
        for cover in &covers.partial {
            self.offer(start, pass(cover), cover.total_bits() - cover.bits + cover.doubt, false, meter);
        }
        // The first clauses are the sound ones; later ones patch what a second pass may do properly.
        covers.partial.sort_by_key(|cover| cover.clauses().count());
        for (rank, cover) in covers.partial.iter().enumerate().take((level / STRIDE).min(3) as usize) {
            if spent + cover.bits > self.budget() || !meter.running() {
                return;
            }
            if start.pieces.is_none() {
                self.try_repeating(start, cover, meter);
            }
            if let Some(next) = start.after(self.task, pass(cover), cover.doubt) {
                self.continue_from(&next, level - if rank == 0 { STRIDE } else { 2 * STRIDE }, meter);
            }
        }
    }

    fn grow(&mut self, start: &Start, level: Level, meter: &mut Meter) {
        let spent = start.with(Pass::Grow(Vec::new())).bits() + start.doubt;
        if level < STRIDE || start.pieces.is_some() || !meter.running() {
            return;
        }
        let growths = growth::search(&start.problem, &Stage::new(level), self.budget() - spent, meter);
        for growth in &growths {
            let extra_bits = growth.total_bits() - growth.bits + growth.doubt;
            self.offer(start, Pass::Grow(growth.rules.clone()), extra_bits, growth.left == 0, meter);
        }
        // Only a growth that does most of the work is worth a further pass.
        if let Some(best) = growths.first().filter(|best| (1..start.problem.changed_cells() / 3).contains(&best.left))
            && let Some(next) = start.after(self.task, Pass::Grow(best.rules.clone()), best.doubt)
        {
            self.paint(&next, level - STRIDE, meter);
        }
    }

    fn try_repeating(&mut self, start: &Start, cover: &Cover, meter: &mut Meter) {
        let pass = Pass::Repeat(cover.clauses().cloned().collect());
        let mut pairs = start.problem.readers.iter().zip(&start.problem.goals);
        if pairs.all(|(reader, goal)| pass.apply(reader).as_ref() == Some(&goal.grid) && start.problem.spend(meter, 0))
        {
            self.offer(start, pass, cover.doubt, true, meter);
        }
    }

    fn look_up(&mut self, start: &Start, level: Level, meter: &mut Meter) {
        let outputs: Vec<&Grid> = self.task.demonstrations().iter().map(|pair| &pair.output).collect();
        for canvas in canvases::tables::search(&start.problem, &outputs, &Stage::new(level), meter) {
            self.offer(start, Pass::Start(canvas), 0.0, true, meter);
        }
    }

    /// Searches for a canvas, and for what is painted on it or on its pieces.
    fn start_anew(&mut self, start: &Start, level: Level, meter: &mut Meter) {
        let outputs: Vec<&Grid> = self.task.demonstrations().iter().map(|pair| &pair.output).collect();
        let Canvases { pieces, blanks } = canvases::search(&start.problem, &outputs, &Stage::new(level), meter);
        self.visited += (pieces.len() + blanks.len()) as u64;
        let pass = |attempt: &Attempt| Pass::Start(Canvas::Pieces(attempt.extraction.clone()));
        for attempt in &pieces {
            self.offer(start, pass(attempt), attempt.repair_bits, attempt.repair_bits == 0.0, meter);
        }
        // These searches are narrower, and would seldom be reached after the wide ones.
        self.paint_on_blanks(start, blanks, level, meter);
        let unfinished = pieces.iter().filter(|attempt| attempt.repair_bits > 0.0);
        for (rank, attempt) in unfinished.enumerate().take(1 + (level / STRIDE) as usize) {
            let level = behind(level, if rank == 0 { 0 } else { STRIDE }).unwrap_or(0);
            self.paint_on(start.after(self.task, pass(attempt), 0.0), level, meter);
            self.paint_on(start.through(self.task, &attempt.extraction), level, meter);
        }
    }

    fn paint_on_blanks(&mut self, start: &Start, blanks: Vec<Canvas>, level: Level, meter: &mut Meter) {
        let Some(level) = behind(level, STRIDE / 2) else { return };
        let is_size_unclear = blanks.first().is_none_or(|blank| blank.bits() > PLAIN_CANVAS_BITS);
        if let Some(level) = behind(level, STRIDE).filter(|_| is_size_unclear) {
            self.paint_on(start.boundless(self.task), level, meter);
        }
        for (lag, blank) in (0..=level).step_by(STRIDE as usize).zip(blanks) {
            self.paint_on(start.after(self.task, Pass::Start(blank), 0.0), level - lag, meter);
        }
    }

    fn paint_on(&mut self, start: Option<Start>, level: Level, meter: &mut Meter) {
        if let Some(start) = start.filter(|start| !start.problem.goals.is_empty()) {
            self.continue_from(&start, level, meter);
        }
    }

    /// Keeps the program that ends with `pass`, if it is among the best.
    fn offer(&mut self, start: &Start, pass: Pass, extra_bits: Bits, fits: bool, meter: &mut Meter) {
        let answers = start.answers(&pass);
        start.problem.spend(meter, 10_000);
        let rules = start.with(pass);
        let bits = rules.bits() + start.doubt + extra_bits;
        let is_growth = |pass: &Pass| usize::from(matches!(pass, Pass::Grow(_)));
        let clauses: usize = rules.passes.iter().map(|pass| pass.clauses().len() + is_growth(pass)).sum();
        if answers.iter().all(Option::is_none) {
            return;
        }
        let lists = if fits {
            [Some(&mut self.fitting), None]
        } else {
            [Some(&mut self.partial), self.openings.get_mut(clauses)]
        };
        lists.into_iter().flatten().for_each(|list| list.offer(bits, &answers, || rules.clone()));
    }
}
