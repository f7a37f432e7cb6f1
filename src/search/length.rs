//! The length of a task under a code that learns, across examples, which colour follows which neighbours. It gains from
//! fewer cells, from less noise, and from examples that agree in colours and direction.

use crate::grid::{CLEAR, Grid, Task, Vector, vector};
use crate::value::bits::{self, Bits};

pub(crate) fn of_inputs(task: &Task) -> Bits {
    let mut learner = Learner::default();
    task.inputs().map(|input| learner.code(input, None)).sum()
}

/// Each is told over its input, if it has that size.
pub(crate) fn of_outputs(task: &Task) -> Bits {
    let (mut learner, pairs) = (Learner::default(), task.demonstrations().iter());
    pairs
        .map(|pair| learner.code(&pair.output, Some(&pair.input).filter(|input| input.size() == pair.output.size())))
        .sum()
}

/// Each output is told by what its own input has taught, wherever in that its parts are.
pub(crate) fn of_outputs_by_likeness(task: &Task) -> Bits {
    let told = task.demonstrations().iter().map(|pair| {
        let mut learner = Learner::default();
        learner.code(&pair.input, None);
        learner.code(&pair.output, None)
    });
    told.sum()
}

/// How often each colour has come after each context.
struct Learner(Vec<[u32; CLEAR as usize]>);

impl Default for Learner {
    fn default() -> Learner {
        Learner(vec![Default::default(); Learner::SYMBOLS.pow(3)])
    }
}

impl Learner {
    /// The colours, and clear for what is not there.
    const SYMBOLS: usize = CLEAR as usize + 1;
    /// The count that a colour starts with.
    const PRIOR: f32 = 0.1;

    fn code(&mut self, grid: &Grid, under: Option<&Grid>) -> Bits {
        let mut total = bits::elias(grid.size().i as usize) + bits::elias(grid.size().j as usize);
        for at in grid.size().positions() {
            let neighbour = |step: Vector| grid.get(at - step).unwrap_or(CLEAR);
            let context = [neighbour(vector(1, 0)), neighbour(vector(0, 1)), under.map_or(CLEAR, |under| under[at])];
            let counts =
                &mut self.0[context.iter().fold(0, |index, &color| index * Learner::SYMBOLS + usize::from(color))];
            let seen = counts.iter().sum::<u32>() as f32 + Learner::PRIOR * counts.len() as f32;
            let count = &mut counts[usize::from(grid[at])];
            total += (seen / (*count as f32 + Learner::PRIOR)).log2();
            *count += 1;
        }
        total
    }
}
