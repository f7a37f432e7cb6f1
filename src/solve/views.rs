//! Which views a task is worth seeing through, in the order of how much they compress it.

use crate::grid::{CLEAR, Grid, Task, Vector, vector};
use crate::primitives::{Named, View};
use crate::program::Viewpoint;
use crate::value::bits::{self, Bits};

/// The rank at which a view has half the promise of the best.
const HALF_RANK: f32 = 4.0;
/// How many views that cut a task down are followed by a second, and by how many.
const PAIRED: usize = 3;

/// The names of the views worth a job, each with a weight. If `in_pairs`, views of views are among them.
pub(super) fn promising(task: &Task, in_pairs: bool) -> Vec<(String, f32)> {
    let promise = |view: Named<View>, rank: usize| (-view.bits() / 2.0).exp2() / (HALF_RANK + rank as f32);
    let cells = |task: &Task| task.inputs().map(|input| input.cells().len()).max();
    let mut shown = vec![task.clone()];
    let firsts = ranked(task, &mut shown);
    let mut views: Vec<(String, f32)> =
        firsts.iter().enumerate().map(|(rank, (view, _))| (view.name().to_owned(), promise(*view, rank))).collect();
    let smaller = firsts.iter().enumerate().filter(|(_, (_, viewed))| in_pairs && cells(viewed) < cells(task));
    for (rank, (first, viewed)) in smaller.take(PAIRED) {
        let alike = ranked(viewed, &mut shown).into_iter().filter(|(_, twice)| cells(twice) == cells(viewed));
        for (further, (second, _)) in alike.take(PAIRED).enumerate() {
            views.push((format!("{}+{}", first.name(), second.name()), promise(*first, rank + further) / 2.0));
        }
    }
    views
}

/// The views that apply and show something not yet `shown`, those that leave the fewest bits first.
fn ranked(task: &Task, shown: &mut Vec<Task>) -> Vec<(Named<View>, Task)> {
    let mut ranked = Vec::new();
    for view in Named::<View>::all() {
        if let Some((_, viewed)) = Viewpoint::on(task, view).filter(|(_, viewed)| !shown.contains(viewed)) {
            shown.push(viewed.clone());
            ranked.push((view, viewed));
        }
    }
    ranked.sort_by_cached_key(|(_, viewed)| length(viewed).to_bits());
    ranked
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
        assert_eq!(ranked(&task, &mut Vec::new())[0].0.name(), "panelsAsCells");
    }

    #[test]
    fn a_view_that_changes_nothing_is_left_out() {
        let task = Task::drawn(&[("0010 0000", "0000 0010")], "0100 0000");
        assert!(promising(&task, false).iter().all(|(view, _)| view != "colorsByCount"));
    }
}
