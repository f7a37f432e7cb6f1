//! The `layers` searcher: takes the bank's pictures of the whole grid, and stacks them into the output.
//!
//! The meter may stop it at any moment, so it works in sweeps: grow the pool for a while, stack what is there, then
//! grow for longer. `docs/layers.md` describes the whole.

mod beam;
mod finds;
mod layering;
mod leads;
mod pieces;
mod pool;
mod resetting;
mod sharded;
mod sizes;
#[cfg(test)]
mod tests;

use self::finds::Finds;
use self::layering::Layering;
use self::leads::Leads;
use self::pieces::Pieces;
use self::pool::{ColumnId, Pool};
use self::resetting::Resetting;
use self::sizes::Sizes;

use super::Findings;
use crate::grid::Task;
use crate::program::Program;
use crate::program::prior::Prior;
use crate::program::sketch::sole_hole_type;
use crate::program::stack::{Layer, Stack};
use crate::program::term::Variable;
use crate::scene::Background;
use crate::tuning::tunable;
use crate::value::Type;
use crate::work::{Meter, TICKS_PER_MILLISECOND, Ticks};

tunable! {
    const FIRST_SWEEP: Ticks = 5 * TICKS_PER_MILLISECOND;
    /// The beam widens by one for each tenfold of columns, as more accidents compete with the right layers.
    const LEAST_BEAM_WIDTH: usize = 2;
    /// The first sweeps know too little to tell a lead from an accident.
    const FIRST_PROMOTION: Ticks = 20 * TICKS_PER_MILLISECOND;
    /// The most that reading settings off may take, against a sweep's growth. Few tasks have a piece for it.
    const RESETTING_PART: f64 = 0.25;
}
const SIZE_TICKS: Ticks = 200;

/// Searches in growing rounds, as a run does, until the programs are `enough` or the `work` is spent.
#[cfg(test)]
pub(crate) fn search_until(task: &Task, work: Ticks, enough: impl Fn(&[Program]) -> bool) -> Vec<Program> {
    let mut programs = Vec::new();
    for round in [1, 4, 16, 64].map(|parts| work / 85 * parts) {
        let findings = search(task, Prior::compiled(), &mut Meter::new(round, usize::MAX));
        programs = findings.programs.into_iter().map(|found| found.program).collect();
        if enough(&programs) {
            break;
        }
    }
    programs
}

pub(crate) fn search(task: &Task, prior: &Prior, meter: &mut Meter) -> Findings {
    Search::new(task, Background::safest(task), prior).run(meter)
}

/// Searches on the sketch's background. If one term could fill all its holes, the likeliest are tried there too.
pub(crate) fn fill(task: &Task, sketch: &Stack, prior: &Prior, meter: &mut Meter) -> Findings {
    let mut search = Search::new(task, sketch.background, prior);
    if let Some(ty) = sole_hole_type(sketch.terms()) {
        meter.lend(meter.ahead() / 2, |meter| search.substitute(sketch, ty, meter));
    }
    search.run(meter)
}

/// Pieces that there is no time to stack are wasted, so the last sweep is sized to end just in time. `None` if it would
/// add too few.
fn affordable_growth(spent: Ticks, stacking: Ticks, ahead: Ticks) -> Option<Ticks> {
    let (spent, stacking) = (spent as f64, stacking as f64);
    // Stacking takes time in proportion to the pool.
    let affordable = (0.95 * ahead as f64 - stacking) / (1.0 + stacking / spent);
    let usual = spent * 2.0 / 3.0;
    (affordable > spent / 20.0).then_some(if affordable < 1.7 * usual { affordable } else { usual } as Ticks)
}

struct Search<'a> {
    task: &'a Task,
    background: Background,
    pool: Pool,
    pieces: Pieces,
    sizes: Sizes,
    finds: Finds,
    leads: Leads,
    resetting: Resetting<'a>,
    /// How many columns have been measured.
    measured: ColumnId,
    left_out: usize,
    /// The work of all sweeps so far, and the most that one took to stack.
    spent: Ticks,
    stacking: Ticks,
}

impl<'a> Search<'a> {
    fn new(task: &'a Task, background: Background, prior: &Prior) -> Search<'a> {
        Search {
            task,
            background,
            pool: Pool::new(task, background, prior.given(task).into()),
            pieces: Pieces::new(task),
            sizes: Sizes::new(task),
            finds: Finds::new(),
            leads: Leads::new(task),
            resetting: Resetting::new(task),
            measured: 0,
            left_out: 0,
            spent: 0,
            stacking: 0,
        }
    }

    fn run(mut self, meter: &mut Meter) -> Findings {
        while let Some(growth) = self.next_growth(meter) {
            let began = meter.done();
            let has_room = self.grow(growth, meter);
            let grown_at = meter.done();
            self.stack(meter);
            self.spent += meter.done() - began;
            self.stacking = self.stacking.max(meter.done() - grown_at);
            if !has_room {
                meter.fill_up();
            }
            if self.spent >= *FIRST_PROMOTION {
                self.leads.follow(&mut self.pool, self.sizes.sources());
                let work = (*RESETTING_PART * growth.min(meter.ahead()) as f64) as Ticks;
                self.resetting.go_on(&mut self.pool, &mut self.pieces, work, meter);
            }
        }
        let programs = self.finds.programs().cloned().map(Into::into).collect();
        Findings { programs, visited: self.pool.len().into() }
    }

    /// The work of the next sweep's growth. If there is none, the meter tells why.
    fn next_growth(&self, meter: &mut Meter) -> Option<Ticks> {
        let growth = match self.spent {
            0 => Some(FIRST_SWEEP.min(meter.ahead() / 2)),
            spent => affordable_growth(spent, self.stacking, meter.ahead()),
        };
        if growth.is_none() {
            meter.run_out();
        }
        growth.filter(|_| meter.running())
    }

    /// Grows the pool and lays its pieces, for about `work`. Tells whether there is memory for more.
    fn grow(&mut self, work: Ticks, meter: &mut Meter) -> bool {
        let end = meter.done() + work;
        loop {
            while self.measured < self.pool.len() && self.pool.spend(meter) && meter.spend(SIZE_TICKS) {
                self.sizes.consider(&self.pool, self.measured);
                self.leads.consider(&self.pool, self.measured);
                self.measured += 1;
            }
            self.pieces.catch_up(&self.pool, meter);
            // Stacking needs room too.
            let bytes = self.pool.bytes() + self.pieces.bytes();
            if bytes > meter.allowance() / 4 * 3 || self.pool.is_full(meter) {
                return false;
            }
            if !meter.hold(bytes) || !meter.spend(SIZE_TICKS) || meter.done() >= end {
                return true;
            }
            self.pool.grow((work / 12).clamp(1, *FIRST_SWEEP), meter);
        }
    }

    /// Grows the pool, and offers `sketch` with each term in its holes that makes it fit the first demonstration.
    fn substitute(&mut self, sketch: &Stack, ty: Type, meter: &mut Meter) {
        let Some((given, pair)) = self.task.givens().zip(self.task.demonstrations()).next() else { return };
        let mut tried = 0;
        self.pool.want(ty);
        while meter.running() && self.grow(*FIRST_SWEEP, meter) {
            for column in std::mem::replace(&mut tried, self.pool.len())..tried {
                let term = self.pool.term(column);
                let Some(stack) = (term.ty() == ty).then(|| sketch.filled_with(term)).flatten() else { continue };
                let program = Program::Stack(stack);
                if !meter.spend(finds::RUN_TICKS * (program.bits() as usize * given.input.cells().len()) as Ticks) {
                    return;
                }
                if program.run(given).first() == Some(&pair.output) {
                    for stack in self.pool.wordings(column).iter().filter_map(|term| sketch.filled_with(term)) {
                        self.finds.offer(self.task, Program::Stack(stack), meter);
                    }
                }
            }
        }
    }

    /// Stacks the pieces at hand and shortlists the results.
    fn stack(&mut self, meter: &mut Meter) {
        if !meter.running() {
            return;
        }
        let layering = Layering::new(&self.pool, &self.pieces, meter);
        let width = LEAST_BEAM_WIDTH.max(self.pool.len().ilog10() as usize);
        let stacks = beam::search(&layering, self.pieces.cells_of(|_| true), width, meter);
        self.leads.survey(&layering, &stacks.nearest, meter);
        let mut drafts = stacks.fitting;
        let demonstrations = self.task.demonstrations().len();
        match drafts.first() {
            Some(best) => drafts.extend(beam::variations(&layering, best, meter)),
            None if demonstrations > 2 => {
                // Each sweep leaves out another demonstration, in case that one is faulty.
                self.left_out = (self.left_out + 1) % demonstrations;
                let others = self.pieces.cells_of(|index| index != self.left_out);
                drafts.extend(beam::search(&layering, others, 1, meter).fitting.into_iter().take(1));
            }
            None => {}
        }
        drafts.sort_by(|a, b| a.bits.total_cmp(&b.bits));
        drafts.insert(drafts.len().min(1), stacks.nearest);
        for (rank, draft) in drafts.iter().enumerate() {
            if rank > 1 && !meter.running() {
                break;
            }
            // A draft is right on the demonstrations with any wording of its pieces, but only the best is worth several.
            for layers in layering.wordings(&draft.choices).into_iter().take(if rank == 0 { usize::MAX } else { 1 }) {
                self.programs(layers).into_iter().for_each(|program| self.finds.offer(self.task, program, meter));
            }
            self.pool.spend(meter);
        }
    }

    /// The layers on each of their likeliest canvases.
    fn programs(&self, mut layers: Vec<Layer>) -> Vec<Program> {
        // The canvas starts out in the background colour.
        layers.pop_if(|bottom| bottom.is_plain(Variable::Background));
        if let Some(bottom) = layers.last_mut().filter(|bottom| bottom.is_plain(Variable::Input(0))) {
            bottom.paint.term = Variable::Figure(0).term();
        }
        let sizes = self.sizes.best_for(&self.pool, &layers);
        let stack = |size| Program::Stack(Stack { background: self.background, size, layers: layers.clone() });
        sizes.into_iter().map(stack).collect()
    }
}
