//! The `layers` searcher: grows chains of functions over the input, and stacks their results into the output.
//!
//! The meter may stop it at any moment, so it works in sweeps: grow the pool for a while, stack what is there, then
//! grow for longer. `docs/layers.md` describes the whole.

mod beam;
mod finds;
mod layering;
mod leads;
mod pieces;
mod pool;
mod sharded;
mod sizes;
mod steps;
mod store;
#[cfg(test)]
mod tests;

use self::beam::Draft;
use self::finds::Finds;
use self::layering::Layering;
use self::leads::Leads;
use self::pieces::Pieces;
use self::pool::{ColumnId, Pool};
use self::sizes::Sizes;

use super::Findings;
use crate::grid::{Given, Task};
use crate::program::Program;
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
}
const SIZE_TICKS: Ticks = 200;

/// All that a search needs to go on from where an earlier one on the same task stopped: the whole pool, for the most part.
#[derive(Default)]
pub(crate) struct Notes(Option<Box<Search>>);

impl Notes {
    pub fn bytes(&self) -> usize {
        self.0.as_ref().map_or(0, |search| search.bytes())
    }
}

/// Searches in growing rounds, as a run does, until the programs are `enough` or the `work` is spent.
#[cfg(test)]
pub(crate) fn search_until(task: &Task, work: Ticks, enough: impl Fn(&[Program]) -> bool) -> Vec<Program> {
    let (mut notes, mut programs) = (Notes::default(), Vec::new());
    for round in [1, 4, 16, 64].map(|parts| work / 85 * parts) {
        let findings = go_on(task, &mut notes, &mut Meter::new(round, usize::MAX));
        programs = findings.programs.into_iter().map(|found| found.program).collect();
        if enough(&programs) {
            break;
        }
    }
    programs
}

/// Searches on the sketch's background. If one term could fill all its holes, the cheapest chains are tried there too.
pub(crate) fn fill(task: &Task, sketch: &Stack, meter: &mut Meter) -> Findings {
    let mut search = Box::new(Search::new(task, sketch.background));
    if let Some(ty) = sole_hole_type(sketch.terms()) {
        meter.lend(meter.ahead() / 2, |meter| search.substitute(sketch, ty, meter));
    }
    go_on(task, &mut Notes(Some(search)), meter)
}

pub(crate) fn go_on(task: &Task, notes: &mut Notes, meter: &mut Meter) -> Findings {
    let search = notes.0.get_or_insert_with(|| Box::new(Search::new(task, Background::safest(task))));
    let known = if search.spent == 0 { 0 } else { search.pool.len() };
    while let Some(growth) = search.next_growth(meter) {
        let began = meter.done();
        let room = search.grow(began + growth, meter);
        let grown_at = meter.done();
        search.stack(meter);
        search.spent += meter.done() - began;
        search.stacking = search.stacking.max(meter.done() - grown_at);
        if room == Room::Exhausted {
            break;
        }
        if room == Room::Full {
            meter.fill_up();
        }
        if search.spent >= *FIRST_PROMOTION {
            search.leads.follow(&mut search.pool, search.sizes.sources());
        }
    }
    let programs = search.finds.programs().cloned().map(Into::into).collect();
    Findings { programs, visited: (search.pool.len() - known).into() }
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

/// Whether the pool can grow further.
#[derive(PartialEq)]
enum Room {
    Left,
    /// It could with more memory.
    Full,
    /// There is no term left to try.
    Exhausted,
}

struct Search {
    task: Task,
    background: Background,
    pool: Pool,
    pieces: Pieces,
    sizes: Sizes,
    finds: Finds,
    leads: Leads,
    /// How many columns have been laid in place and measured.
    laid: ColumnId,
    left_out: usize,
    /// The work of all sweeps so far, and the most that one took to stack.
    spent: Ticks,
    stacking: Ticks,
}

impl Search {
    fn new(task: &Task, background: Background) -> Search {
        Search {
            task: task.clone(),
            background,
            pool: Pool::new(task, background),
            pieces: Pieces::new(task),
            sizes: Sizes::new(task),
            finds: Finds::new(),
            leads: Leads::new(task),
            laid: 0,
            left_out: 0,
            spent: 0,
            stacking: 0,
        }
    }

    fn bytes(&self) -> usize {
        self.pool.bytes() + self.pieces.bytes()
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

    /// Grows until the meter reads `sweep_end`.
    fn grow(&mut self, sweep_end: Ticks, meter: &mut Meter) -> Room {
        loop {
            while self.laid < self.pool.len() && meter.spend(SIZE_TICKS) {
                self.pieces.add(&self.pool, self.laid, 0, meter);
                self.sizes.consider(&self.pool, self.laid);
                self.leads.consider(&self.pool, self.laid);
                self.laid += 1;
            }
            // Stacking needs room too.
            let bytes = self.bytes();
            if bytes > meter.allowance() / 4 * 3 {
                return Room::Full;
            }
            if !meter.hold(bytes) || meter.done() >= sweep_end {
                return Room::Left;
            }
            let Some((column, spare)) = self.pool.grow(meter) else { return Room::Exhausted };
            self.pieces.add(&self.pool, column, spare, meter);
        }
    }

    /// Grows the pool, and offers `sketch` with each chain in its holes that makes it fit the first demonstration.
    fn substitute(&mut self, sketch: &Stack, ty: Type, meter: &mut Meter) {
        let Some((given, pair)) = self.task.givens().zip(self.task.demonstrations()).next() else { return };
        let (input, original, output) = (given.input.clone(), given.original.cloned(), pair.output.clone());
        let (given, mut tried) = (Given { input: &input, original: original.as_ref() }, 0);
        while meter.running() && self.grow(meter.done() + *FIRST_SWEEP, meter) == Room::Left {
            for column in std::mem::replace(&mut tried, self.pool.len())..tried {
                let term = self.pool.term(column);
                let Some(stack) = (term.ty() == ty).then(|| sketch.filled_with(&term)).flatten() else { continue };
                let program = Program::Stack(stack);
                if !meter.spend(finds::RUN_TICKS * (program.bits() as usize * input.cells().len()) as Ticks) {
                    return;
                }
                if program.run(given).first() == Some(&output) {
                    self.finds.offer(&self.task, program, meter);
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
            for program in self.programs(&layering, draft) {
                self.finds.offer(&self.task, program, meter);
            }
        }
    }

    /// The draft on each of its likeliest canvases.
    fn programs(&self, layering: &Layering, draft: &Draft) -> Vec<Program> {
        let mut layers: Vec<Layer> = draft.choices.iter().map(|choice| layering.layer(choice)).collect();
        // The canvas starts out in the background colour.
        layers.pop_if(|bottom| bottom.is_plain(Variable::Background));
        if let Some(bottom) = layers.last_mut().filter(|bottom| bottom.is_plain(Variable::Input(0))) {
            bottom.paint.term = Variable::Figure(0).term();
        }
        let columns: Vec<ColumnId> = draft.paid.iter().copied().chain([0]).collect();
        let sizes = self.sizes.best_for(&self.pool, &layers, &columns);
        let stack = |size| Program::Stack(Stack { background: self.background, size, layers: layers.clone() });
        sizes.into_iter().map(stack).collect()
    }
}
