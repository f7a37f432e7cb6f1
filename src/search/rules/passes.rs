//! One stage of the search: a pass, and from the best unfinished ones the passes after it.

use super::canvases::{self, Attempt, Canvases};
use super::cover::{self, COVER_SLACK_BITS, Cover};
use super::finds::Finds;
use super::growth;
use super::stage::{Level, STRIDE, Stage, behind};
use super::start::Start;
use crate::grid::{Grid, Task};
use crate::program::Form;
use crate::program::prior::TaskPrior;
use crate::program::rules::{Canvas, Pass, Rules};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::Meter;

tunable! {
    /// Where the size of a blank canvas costs more than this, it may rather follow from what is painted.
    const PLAIN_CANVAS_BITS: Bits = 20.0;
}

pub(super) struct Search<'a> {
    pub task: &'a Task,
    pub finds: Finds,
    pub visited: u64,
    /// It orders the terms that are tried in a sketch's holes.
    pub prior: Option<TaskPrior<'a>>,
    /// The dearest program of interest while none fits.
    most_bits: Bits,
}

impl<'a> Search<'a> {
    pub fn new(task: &'a Task, finds: Finds) -> Search<'a> {
        Search { task, finds, visited: 0, prior: None, most_bits: Stage::new(0).most_bits }
    }

    /// One stage, from each of `starts`, the likeliest first.
    pub fn stage(&mut self, starts: &[Start], level: Level, meter: &mut Meter) {
        self.most_bits = Stage::new(level).most_bits;
        self.look_up(&starts[0], level, meter);
        for (rank, start) in starts.iter().enumerate() {
            // A less likely background stays a stage behind.
            if let Some(level) = behind(level, if rank == 0 { 0 } else { STRIDE }) {
                self.continue_from(start, level, meter);
            }
        }
    }

    /// One stage, for the holes of `sketch`. What it gives comes on top of the usual price.
    pub fn stage_within(&mut self, sketch: &Rules, start: &Start, level: Level, meter: &mut Meter) {
        self.most_bits = Stage::new(level).most_bits + sketch.bits();
        self.fill(start, &sketch.passes, level, meter);
    }

    pub fn outputs(&self) -> Vec<&'a Grid> {
        self.task.demonstrations().iter().map(|pair| &pair.output).collect()
    }

    /// Searches for the next pass at `level`, and for those after it at lower levels.
    pub fn continue_from(&mut self, start: &Start, level: Level, meter: &mut Meter) {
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
        self.finds.best_fit().map_or(self.most_bits, |bits| bits + *COVER_SLACK_BITS)
    }

    /// Offers the covers of what `start` leaves to do, and returns those that are incomplete.
    pub fn cover(&mut self, start: &Start, level: Level, meter: &mut Meter) -> Vec<Cover> {
        let spent = start.bits();
        if start.problem.changed_cells() == 0 {
            self.offer(start, start.painting(Vec::new()), 0.0, true, meter);
            return Vec::new();
        }
        if spent + *cover::LEAST_CLAUSE_BITS > self.budget() {
            return Vec::new();
        }
        let covers = cover::search(&start.problem, &Stage::new(level), self.budget() - spent, meter);
        self.visited += covers.drawn;
        let pass = |cover: &Cover| start.painting(cover.clauses().cloned().collect());
        for cover in covers.complete.iter() {
            self.offer(start, pass(cover), cover.doubt, true, meter);
        }
        for cover in &covers.partial {
            self.offer(start, pass(cover), cover.total_bits() - cover.bits + cover.doubt, false, meter);
        }
        covers.partial
    }

    fn paint(&mut self, start: &Start, level: Level, meter: &mut Meter) {
        let (mut partial, spent) = (self.cover(start, level, meter), start.bits());
        let pass = |cover: &Cover| start.painting(cover.clauses().cloned().collect());
        // The first clauses are the sound ones; later ones patch what a second pass may do properly.
        partial.sort_by_key(|cover| cover.clauses().count());
        for (rank, cover) in partial.iter().enumerate().take((level / STRIDE).min(3) as usize) {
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

    pub fn look_up(&mut self, start: &Start, level: Level, meter: &mut Meter) {
        let outputs = self.outputs();
        for canvas in canvases::tables::search(&start.problem, &outputs, &Stage::new(level), meter) {
            self.offer(start, Pass::Start(canvas), 0.0, true, meter);
        }
    }

    /// Searches for a canvas, and for what is painted on it or on its pieces.
    fn start_anew(&mut self, start: &Start, level: Level, meter: &mut Meter) {
        let outputs = self.outputs();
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
        let is_size_unclear = blanks.first().is_none_or(|blank| blank.bits() > *PLAIN_CANVAS_BITS);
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
    pub fn offer(&mut self, start: &Start, pass: Pass, extra_bits: Bits, fits: bool, meter: &mut Meter) {
        let answers = start.answers(&pass);
        start.problem.spend(meter, 10_000);
        if answers.iter().any(Option::is_some) {
            self.finds.offer(&start.with(pass), start.doubt + extra_bits, fits, &answers);
        }
    }
}
