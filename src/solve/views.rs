//! Which views a task is worth seeing through, in the order of how much they compress it.

use crate::grid::{CLEAR, Grid, Task, Vector, vector};
use crate::primitives::{Named, View};
use crate::program::Viewpoint;
use crate::value::bits::{self, Bits};

/// The views that apply and show something new, those that leave the fewest bits first.
pub(super) fn ranked(task: &Task) -> Vec<Named<View>> {
    let mut shown = vec![task.clone()];
    let mut ranked = Vec::new();
    for view in Named::<View>::all() {
        if let Some((_, viewed)) = Viewpoint::on(task, view).filter(|(_, viewed)| !shown.contains(viewed)) {
            ranked.push((view, length(&viewed)));
            shown.push(viewed);
        }
    }
    ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
    ranked.into_iter().map(|(view, _)| view).collect()
}

/// The bits of all the grids under a code that learns, across examples, which colour follows which neighbours. It
/// gains from fewer cells, and from examples that agree in colours and direction.
fn length(task: &Task) -> Bits {
    let (mut inputs, mut outputs) = (Learner::default(), Learner::default());
    let input_bits: Bits = task.inputs().map(|input| inputs.code(input, None)).sum();
    let pairs = task.demonstrations().iter();
    let output_bits: Bits = pairs
        .map(|pair| outputs.code(&pair.output, Some(&pair.input).filter(|input| input.size() == pair.output.size())))
        .sum();
    input_bits + output_bits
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_view_that_compresses_most_comes_first() {
        let first = ("11522533 11522533 55555555 44511522 44511522", "22511533 22511533 55555555 44522511 44522511");
        let task = Task::drawn(&[first], "33522511 33522511 55555555 11511544 11511544");
        assert_eq!(ranked(&task)[0].name(), "panelsAsCells");
    }

    #[test]
    fn a_view_that_changes_nothing_is_left_out() {
        let task = Task::drawn(&[("0010 0000", "0000 0010")], "0100 0000");
        assert!(ranked(&task).iter().all(|view| view.name() != "blackBackground"));
    }
}
