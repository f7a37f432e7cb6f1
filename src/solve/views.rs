//! Which views a task is worth seeing through, in the order of how much they compress it.

use crate::grid::Task;
use crate::primitives::{Named, View};
use crate::program::Viewpoint;
use crate::search::{by_price, length};
use crate::tuning::tunable;
use crate::value::bits::Bits;

tunable! {
    /// The rank at which a view has half the promise of the best.
    const HALF_RANK: f32 = 4.0;
    /// A view that saves this part of a task's length gains so many times its promise. On the study tasks such views
    /// found short rules, and the others mostly what the plain search finds by another draw.
    const TELLING_SAVING: f32 = 0.12;
    const SAVING_WEIGHT: f32 = 6.0;
    /// How many views that cut a task down are followed by a second, and by how many.
    const PAIRED: usize = 3;
}

/// The names of the views worth a job, each with a weight. If `in_pairs`, views of views are among them.
pub(super) fn promising(task: &Task, in_pairs: bool) -> Vec<(String, f32)> {
    let plain = length_of(task);
    let promise = |view: Named<View>, viewed: &Shown, rank: usize| {
        let saved = ((1.0 - viewed.bits / plain) / *TELLING_SAVING).clamp(0.0, 1.0);
        (-view.bits() / 2.0).exp2() / (*HALF_RANK + rank as f32) * (1.0 + *SAVING_WEIGHT * saved)
    };
    let cells = |task: &Task| task.inputs().map(|input| input.cells().len()).max();
    let mut shown = vec![task.clone()];
    let firsts = ranked(task, &mut shown);
    let mut views: Vec<(String, f32)> = firsts
        .iter()
        .enumerate()
        .map(|(rank, (view, viewed))| (view.name().to_owned(), promise(*view, viewed, rank)))
        .collect();
    let smaller = firsts.iter().enumerate().filter(|(_, (_, viewed))| in_pairs && cells(&viewed.task) < cells(task));
    for (rank, (first, viewed)) in smaller.take(*PAIRED) {
        let alike =
            ranked(&viewed.task, &mut shown).into_iter().filter(|(_, twice)| cells(&twice.task) == cells(&viewed.task));
        for (further, (second, _)) in alike.take(*PAIRED).enumerate() {
            views.push((format!("{}+{}", first.name(), second.name()), promise(*first, viewed, rank + further) / 2.0));
        }
    }
    views
}

/// A task under a view, and its length.
struct Shown {
    task: Task,
    bits: Bits,
}

fn length_of(task: &Task) -> Bits {
    length::of_inputs(task) + length::of_outputs(task)
}

/// The views that apply and show something not yet `shown`, those that leave the fewest bits first.
fn ranked(task: &Task, shown: &mut Vec<Task>) -> Vec<(Named<View>, Shown)> {
    let mut ranked = Vec::new();
    for view in Named::<View>::all() {
        if let Some((_, viewed)) = Viewpoint::on(task, view).filter(|(_, viewed)| !shown.contains(viewed)) {
            shown.push(viewed.clone());
            ranked.push((view, Shown { bits: length_of(&viewed), task: viewed }));
        }
    }
    by_price(ranked, |(_, viewed)| viewed.bits)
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
    fn a_view_that_shortens_the_task_gets_far_more_than_its_rank_gives() {
        let lying = ("0000000 1111111 0000000 2222222 0000000", "3333333 1111111 3333333 2222222 3333333");
        let promise = |second: (&str, &str)| {
            let views = promising(&Task::drawn(&[lying, second], "01020 01020 01020 01020 01020 01020"), false);
            let of = |name: &str| views.iter().find(|view| view.0 == name).unwrap().1;
            of("landscape") / of("transposed")
        };
        let standing = ["01020 ", "31323 "].map(|row| row.repeat(7));
        assert!(promise((standing[0].trim(), standing[1].trim())) > 2.0 * promise(lying));
    }

    #[test]
    fn a_view_that_changes_nothing_is_left_out() {
        let task = Task::drawn(&[("0010 0000", "0000 0010")], "0100 0000");
        assert!(promising(&task, false).iter().all(|(view, _)| view != "colorsByCount"));
    }
}
