//! The best stacks so far, as the interpreter runs them: the cheapest one for each set of answers.

use rustc_hash::FxHashSet;

use crate::grid::{Grid, Task};
use crate::program::Program;
use crate::search::Shortlist;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::correction;
use crate::work::{Meter, Ticks};

tunable! { const KEPT: usize = 5; }
/// A rough cost of running one bit of program on one cell.
pub(super) const RUN_TICKS: Ticks = 3;

pub(super) struct Finds {
    /// By their price with the corrections that the demonstrations need.
    best: Shortlist<Program>,
    tried: FxHashSet<Program>,
}

impl Finds {
    pub fn new() -> Finds {
        Finds { best: Shortlist::new(*KEPT), tried: FxHashSet::default() }
    }

    pub fn offer(&mut self, task: &Task, program: Program, meter: &mut Meter) {
        let price = program.bits();
        if price >= self.best.bar() || !self.tried.insert(program.clone()) {
            return;
        }
        meter
            .spend(RUN_TICKS * price as Ticks * task.inputs().map(|input| input.cells().len() as Ticks).sum::<Ticks>());
        let answers: Vec<Vec<Grid>> =
            task.givens().skip(task.demonstrations().len()).map(|given| program.run(given)).collect();
        if answers.iter().all(Vec::is_empty) || !self.best.wants(price, &answers) {
            return;
        }
        let pairs = task.givens().zip(task.demonstrations());
        let corrections: Bits =
            pairs.map(|(given, pair)| correction::between(program.run(given).first(), &pair.output)).sum();
        self.best.offer(price + corrections, answers, || program);
    }

    pub fn programs(&self) -> impl Iterator<Item = &Program> {
        self.best.iter()
    }
}
