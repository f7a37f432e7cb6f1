//! Test inputs that are too crowded for the searchers to look at.
//!
//! A searcher works every term out on the test inputs too, to keep apart the rules that only they tell apart. One far
//! more crowded than the demonstrations would take most of the work, and would rule out whatever has no value on it.
//! So it is set aside, and only the programs that are found are run on it.

use std::borrow::Cow;

use crate::grid::{CLEAR, Connectivity, Grid, Task};
use crate::tuning::tunable;

tunable! {
    /// A test input may take this many times the work of all demonstrations. Of the study tasks, one in 150 has more.
    const MOST_LOAD_RATIO: f32 = 1.5;
    /// A load that slows no search much, such as that of the largest grid with eight objects.
    const LIGHT_LOAD: f32 = 1250.0;
}

/// For each test input, whether it is set aside.
fn set_aside(task: &Task) -> Vec<bool> {
    let shown: f32 = task.demonstrations().iter().map(|pair| load(&pair.input)).sum();
    task.test_inputs().iter().map(|input| load(input) > LIGHT_LOAD.max(*MOST_LOAD_RATIO * shown)).collect()
}

/// The task as the searchers see it. If no test input is left, a demonstration's input stands in.
pub(super) fn in_sight(task: &Task) -> Cow<'_, Task> {
    let set_aside = set_aside(task);
    if !set_aside.contains(&true) {
        return Cow::Borrowed(task);
    }
    let kept = task.test_inputs().iter().zip(set_aside).filter(|(_, is_set_aside)| !is_set_aside);
    let mut inputs: Vec<Grid> = kept.map(|(input, _)| input.clone()).collect();
    inputs.extend(inputs.is_empty().then(|| task.demonstrations()[0].input.clone()));
    Cow::Owned(Task::new(task.demonstrations().to_vec(), inputs).expect("both lists have an entry"))
}

/// About the work of a term on `grid`, in cells: something for the grid, for each object, and for each pair of them.
fn load(grid: &Grid) -> f32 {
    tunable! {
        const PER_GRID: usize = 100;
        const PER_OBJECT: usize = 20;
    }
    let figure = grid.replace(grid.commonest(), CLEAR);
    let objects_of = |color| figure.mask_where(|found| found == color).components(Connectivity::Eight).count();
    let objects: usize = figure.colors().into_iter().map(objects_of).sum();
    (*PER_GRID + grid.cells().len() + objects * (*PER_OBJECT + objects)) as f32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::{Vector, vector};
    use crate::solve::{Job, Options, Searcher, run_job};
    use crate::work::{Meter, TICKS_PER_MILLISECOND};

    /// A dot at every so many cells of the largest grid.
    fn dotted(spacing: i32, color: u8) -> Grid {
        Grid::from_fn(vector(30, 30), |at: Vector| if at.i % spacing == 0 && at.j % spacing == 0 { color } else { 0 })
    }

    fn asking(inputs: &[Grid]) -> Task {
        let shown = [("0100 0000 0010", "0200 0000 0020"), ("000 110 000 001", "000 220 000 002")];
        Task::new(Task::drawn(&shown, "0").demonstrations().to_vec(), inputs.to_vec()).unwrap()
    }

    #[test]
    fn only_a_crowd_is_set_aside() {
        assert_eq!(set_aside(&asking(&[Grid::drawn("010"), dotted(15, 1), dotted(3, 1)])), [false, false, true]);
    }

    #[test]
    fn a_crowded_test_input_takes_nothing_from_the_search_and_is_answered() {
        let plain = Grid::drawn("0010 1000");
        for searcher in [Searcher::Rules, Searcher::Layers] {
            let run = |inputs: &[Grid]| {
                let mut meter = Meter::new(30 * TICKS_PER_MILLISECOND, usize::MAX);
                let job = Job::of(searcher, None);
                run_job(&asking(inputs), &job, &Options::default(), None, &mut meter)
            };
            let (alone, beside) = (run(std::slice::from_ref(&plain)), run(&[dotted(3, 1), plain.clone()]));
            assert_eq!((beside.visited, &beside.candidates[0].printed), (alone.visited, &alone.candidates[0].printed));
            assert_eq!(beside.candidates[0].outputs[0], [dotted(3, 2)]);
            assert_eq!(run(&[dotted(3, 1)]).candidates[0].outputs, [[dotted(3, 2)]]);
        }
    }
}
