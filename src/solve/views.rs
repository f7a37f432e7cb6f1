//! Which views a task is worth seeing through, in the order of how much they compress it.

use crate::grid::Task;
use crate::primitives::{Named, View};
use crate::program::Viewpoint;
use crate::search::length;
use crate::tuning::tunable;

tunable! {
    /// The rank at which a view has half the promise of the best.
    const HALF_RANK: f32 = 4.0;
    /// How many views that cut a task down are followed by a second, and by how many.
    const PAIRED: usize = 3;
}

/// The names of the views worth a job, each with a weight. If `in_pairs`, views of views are among them.
pub(super) fn promising(task: &Task, in_pairs: bool) -> Vec<(String, f32)> {
    let promise = |view: Named<View>, rank: usize| (-view.bits() / 2.0).exp2() / (*HALF_RANK + rank as f32);
    let cells = |task: &Task| task.inputs().map(|input| input.cells().len()).max();
    let mut shown = vec![task.clone()];
    let firsts = ranked(task, &mut shown);
    let mut views: Vec<(String, f32)> =
        firsts.iter().enumerate().map(|(rank, (view, _))| (view.name().to_owned(), promise(*view, rank))).collect();
    let smaller = firsts.iter().enumerate().filter(|(_, (_, viewed))| in_pairs && cells(viewed) < cells(task));
    for (rank, (first, viewed)) in smaller.take(*PAIRED) {
        let alike = ranked(viewed, &mut shown).into_iter().filter(|(_, twice)| cells(twice) == cells(viewed));
        for (further, (second, _)) in alike.take(*PAIRED).enumerate() {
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
    ranked.sort_by_cached_key(|(_, viewed)| (length::of_inputs(viewed) + length::of_outputs(viewed)).to_bits());
    ranked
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
