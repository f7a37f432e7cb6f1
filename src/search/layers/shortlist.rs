//! The best stacks so far, as the interpreter runs them: the cheapest one for each set of answers.

use rustc_hash::FxHashSet;

use crate::grid::{Grid, Task};
use crate::program::Program;
use crate::value::bits::{self, Bits};
use crate::work::{Meter, Ticks};

const KEPT: usize = 5;
/// A rough cost of running one bit of program on one cell.
const RUN_TICKS: Ticks = 3;

struct Entry {
    program: Program,
    answers: Vec<Vec<Grid>>,
    fits: bool,
    /// With the corrections that the demonstrations need.
    bits: Bits,
}

#[derive(Default)]
pub(super) struct Shortlist {
    entries: Vec<Entry>,
    tried: FxHashSet<Program>,
}

impl Shortlist {
    pub fn offer(&mut self, task: &Task, program: Program, meter: &mut Meter) {
        let price = program.bits();
        if self.entries.get(KEPT - 1).is_some_and(|last| last.bits <= price) || !self.tried.insert(program.clone()) {
            return;
        }
        meter
            .spend(RUN_TICKS * price as Ticks * task.inputs().map(|input| input.cells().len() as Ticks).sum::<Ticks>());
        let answers: Vec<Vec<Grid>> =
            task.givens().skip(task.demonstrations().len()).map(|given| program.run(given)).collect();
        if answers.iter().all(Vec::is_empty) || self.entries.iter().any(|e| e.answers == answers && e.bits <= price) {
            return;
        }
        let pairs = task.givens().zip(task.demonstrations());
        let corrections: Bits =
            pairs.map(|(given, pair)| bits::correction(program.run(given).first(), &pair.output)).sum();
        self.entries.push(Entry { program, answers, fits: corrections == 0.0, bits: price + corrections });
        self.entries.sort_by(|a, b| a.bits.total_cmp(&b.bits));
        let mut kept: Vec<Entry> = Vec::new();
        for entry in self.entries.drain(..) {
            if kept.len() < KEPT && kept.iter().all(|other| other.answers != entry.answers) {
                kept.push(entry);
            }
        }
        self.entries = kept;
    }

    /// The price of the cheapest program that fits.
    pub fn best_fit(&self) -> Option<Bits> {
        self.entries.iter().find(|entry| entry.fits).map(|entry| entry.bits)
    }

    pub fn into_programs(self) -> impl Iterator<Item = Program> {
        self.entries.into_iter().map(|entry| entry.program)
    }
}
