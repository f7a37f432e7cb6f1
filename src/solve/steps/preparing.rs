//! First steps that need leave no trace in the output, such as wiping away noise before things are counted.
//!
//! No witness can show such a step. So plain ones are tried blindly, and judged by how much shorter they make the rest.

use crate::grid::{Grid, Task};
use crate::program::Program;
use crate::search::{Shortlist, by_price, layers, rules};
use crate::solve::length;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    /// Wiping away anything shortens an input, so a step must save more than this for each cell that it changes.
    const LOSS_BITS: Bits = 3.0;
    /// What its price counts for, since the best of many saves something by chance.
    const PRICE_WEIGHT: Bits = 3.0;
}
/// Running a step on one cell, and judging the result.
const CELL_TICKS: Ticks = 130;

/// The `most` steps that shorten the task most, of those that the meter has work for.
pub(super) fn best(task: &Task, most: usize, meter: &mut Meter) -> Vec<Program> {
    let each = CELL_TICKS * task.inputs().map(|input| 50 + input.cells().len() as Ticks).sum::<Ticks>();
    let count = (meter.ahead() / each) as usize;
    let steps = [layers::plain_steps(task, count * 2 / 3, meter), rules::plain_steps(task, count / 4, meter)].concat();
    let (before, mut best) = (lengths(task), Shortlist::new(most));
    for step in by_price(steps, Program::bits).into_iter().take_while(|_| meter.spend(each)) {
        let Some(rest) = step.rest_of(task).filter(|rest| is_informative(task, rest)) else { continue };
        let ([inputs, outputs], changed) = (lengths(&rest), task.inputs().zip(rest.inputs()).map(changed_cells));
        // The original stays in reach, so neither part can get longer.
        let saved = (before[0] - inputs - *LOSS_BITS * changed.sum::<Bits>()).max(0.0) + (before[1] - outputs).max(0.0);
        let score = *PRICE_WEIGHT * step.bits() - saved;
        if score < 0.0 {
            best.offer(score, rest.inputs().collect::<Vec<_>>(), || step);
        }
    }
    best.into_items().collect()
}

/// Of the inputs, and of the outputs given those.
fn lengths(task: &Task) -> [Bits; 2] {
    let outputs = if task.keeps_size() { length::of_outputs(task) } else { length::of_outputs_by_likeness(task) };
    [length::of_inputs(task), outputs]
}

/// Whether something is left of every input, and outputs that had their inputs' size still do.
fn is_informative(task: &Task, rest: &Task) -> bool {
    rest.inputs().all(|input| input.palette().count_ones() > 1) && (rest.keeps_size() || !task.keeps_size())
}

/// Where the size changes, the cells off the background that are lost or added.
fn changed_cells((before, after): (&Grid, &Grid)) -> Bits {
    if before.size() == after.size() {
        return before.cells().iter().zip(after.cells()).filter(|(before, after)| before != after).count() as Bits;
    }
    let (had, has) = (before.histogram(), after.histogram());
    let differing = |color: u8| had[usize::from(color)].abs_diff(has[usize::from(color)]);
    before.colors().into_iter().skip(1).map(differing).sum::<u16>().into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::{Demonstration, Mask, Vector, vector};
    use crate::work::TICKS_PER_MILLISECOND;

    #[test]
    fn wiping_away_noise_is_proposed_though_the_outputs_only_count() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut scene = |boxes: i32| {
            let mut clean = Grid::filled(vector(16, 20), 0);
            (0..boxes).for_each(|at| clean.paint(&Mask::rectangle(vector(4 * at, 1 + 5 * at), vector(4, 4)), 2));
            let noisy = clean.map(|color| if color == 0 && random.u8(..12) == 0 { 5 } else { color });
            (Demonstration { input: noisy, output: Grid::filled(Vector::ONE, boxes as u8) }, clean)
        };
        let (pairs, (test, clean)) = ([1, 2, 4].map(|boxes| scene(boxes).0), scene(3));
        let task = Task::new(pairs.into(), vec![test.input.clone()]).unwrap();
        let steps = best(&task, 3, &mut Meter::new(200 * TICKS_PER_MILLISECOND, usize::MAX));
        let printed: Vec<String> = steps.iter().map(Program::to_string).collect();
        assert!(steps.iter().any(|step| step.run(&test.input) == [clean.clone()]), "{printed:#?}");
    }
}
