//! Evidence against an answer: it breaks something that is true of every demonstration.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use crate::grid::{CLEAR, Color, Connectivity, Grid, Mask, Symmetry, Task, Vector, vector};
use crate::scene::{Segmentation, shape};

/// Something that may hold between an input and an output.
type Law<'a> = Box<dyn Fn(&Grid, &Grid) -> bool + 'a>;

/// The laws that all the demonstrations of a task obey.
pub(super) struct Laws<'a> {
    /// These are rival accounts of one thing, so one of them is enough.
    sizes: Vec<Law<'a>>,
    /// In families, each of which counts once however many of its laws are broken.
    families: Vec<Vec<Law<'a>>>,
}

impl<'a> Laws<'a> {
    pub fn of(task: &'a Task) -> Laws<'a> {
        let obeyed = |mut laws: Vec<Law<'a>>| {
            laws.retain(|law| task.demonstrations().iter().all(|pair| law(&pair.input, &pair.output)));
            laws
        };
        let families: [Vec<Law<'a>>; _] = [
            palette_laws(task),
            cell_laws(),
            count_laws(),
            variety_laws(),
            symmetry_laws(),
            content_laws(),
            blob_count_laws(task),
            vec![unvarying(task, added_area)],
            nothing_new(task, new_shapes),
            nothing_new(task, recolorings),
            vec![Box::new(|input, output| blobs(output, input).iter().all(|blob| blob.count() > 1))],
            vec![Box::new(|input, output| input != output)],
        ];
        Laws { sizes: obeyed(size_laws(task)), families: families.map(obeyed).into() }
    }

    /// The number of families of laws that `output` breaks.
    pub fn broken(&self, input: &Grid, output: &Grid) -> usize {
        let size = !self.sizes.is_empty() && !self.sizes.iter().any(|law| law(input, output));
        usize::from(size) + self.families.iter().filter(|laws| laws.iter().any(|law| !law(input, output))).count()
    }
}

fn size_laws(task: &Task) -> Vec<Law<'_>> {
    let first = &task.demonstrations()[0];
    let (from, to) = (first.input.size(), first.output.size());
    let cross = |a: Vector, b: Vector| vector(a.i * b.i, a.j * b.j);
    vec![
        Box::new(move |_, output| output.size() == to),
        Box::new(move |input, output| output.size() - input.size() == to - from),
        Box::new(move |input, output| cross(output.size(), from) == cross(input.size(), to)),
    ]
}

fn palette_laws(task: &Task) -> Vec<Law<'_>> {
    let pairs = task.demonstrations().iter();
    let brought = pairs.clone().fold(0, |all, pair| all | pair.output.palette() & !pair.input.palette());
    let always = pairs.fold(u16::MAX, |all, pair| all & pair.output.palette() & !pair.input.palette());
    vec![
        Box::new(move |input, output| output.palette() & !input.palette() & !brought == 0),
        Box::new(move |_, output| output.palette() & always == always),
        Box::new(|input, output| input.palette() & !output.palette() == 0),
    ]
}

fn cell_laws<'a>() -> Vec<Law<'a>> {
    let keeps = |background: bool| -> Law<'a> {
        Box::new(move |input, output| {
            let commonest = input.colors()[0];
            let mut cells = input.cells().iter().zip(output.cells());
            input.size() == output.size()
                && cells.all(|(before, after)| before == after || (*before == commonest) != background)
        })
    };
    let erases_nothing: Law<'a> = Box::new(|input, output| {
        let (commonest, mut cells) = (input.commonest(), input.cells().iter().zip(output.cells()));
        input.size() == output.size() && cells.all(|(before, after)| before == after || *after != commonest)
    });
    vec![keeps(true), keeps(false), erases_nothing]
}

fn count_laws<'a>() -> Vec<Law<'a>> {
    let keeps = |color: Color| -> Law<'a> {
        let count = move |grid: &Grid| grid.cells().iter().filter(|&&cell| cell == color).count();
        Box::new(move |input, output| count(input) == count(output))
    };
    (0..CLEAR).map(keeps).collect()
}

/// The output has so many colours, or so many more or fewer than the input.
fn variety_laws<'a>() -> Vec<Law<'a>> {
    let variety = |grid: &Grid| grid.palette().count_ones() as i32;
    let fixed = |count: i32| -> Law<'a> { Box::new(move |_, output| variety(output) == count) };
    let relative = |more: i32| -> Law<'a> { Box::new(move |input, output| variety(output) - variety(input) == more) };
    (1..=4).map(fixed).chain((-3..=3).map(relative)).collect()
}

fn symmetry_laws<'a>() -> Vec<Law<'a>> {
    let law = |&symmetry: &Symmetry| -> Law<'a> { Box::new(move |_, output| symmetry.apply(output) == *output) };
    Symmetry::ALL[1..].iter().map(law).collect()
}

fn content_laws<'a>() -> Vec<Law<'a>> {
    let is_window = |input: &Grid, output: &Grid| input.occurrences(output).next().is_some();
    vec![Box::new(|_, output| output.palette().count_ones() > 1), Box::new(is_window)]
}

/// The output has so many blobs, or so many more or fewer than the input.
fn blob_count_laws(task: &Task) -> Vec<Law<'_>> {
    vec![
        unvarying(task, |input, output| blobs(output, input).len() as i32),
        unvarying(task, |input, output| blobs(output, input).len() as i32 - blobs(input, input).len() as i32),
    ]
}

/// `measure` is what it is on the first demonstration.
fn unvarying(task: &Task, measure: fn(&Grid, &Grid) -> i32) -> Law<'_> {
    let first = &task.demonstrations()[0];
    let shown = measure(&first.input, &first.output);
    Box::new(move |input, output| measure(input, output) == shown)
}

/// All `features` were shown. It is a law only if no demonstration has a feature that the others lack.
fn nothing_new<T: Eq + Hash + 'static>(task: &Task, features: fn(&Grid, &Grid) -> FxHashSet<T>) -> Vec<Law<'_>> {
    let each: Vec<_> = task.demonstrations().iter().map(|pair| features(&pair.input, &pair.output)).collect();
    if each.iter().flatten().any(|feature| each.iter().filter(|others| others.contains(feature)).count() < 2) {
        return Vec::new();
    }
    let shown: FxHashSet<T> = each.into_iter().flatten().collect();
    vec![Box::new(move |input, output| features(input, output).is_subset(&shown))]
}

/// The blobs of `grid` on the background of `input`.
fn blobs(grid: &Grid, input: &Grid) -> Vec<Mask> {
    Segmentation::OneColor(Connectivity::Eight).split(&grid.replace(input.commonest(), CLEAR))
}

fn added_area(input: &Grid, output: &Grid) -> i32 {
    let area = |grid: &Grid| grid.replace(input.commonest(), CLEAR).area();
    area(output) - area(input)
}

/// The shapes of blobs, however they are turned, that only the output has.
fn new_shapes(input: &Grid, output: &Grid) -> FxHashSet<shape::Code> {
    let code = |blob: &Mask| blob.bounds().map(|(corner, size)| shape::free_code(blob, corner, size));
    let shapes = |grid: &Grid| -> FxHashSet<_> { blobs(grid, input).iter().filter_map(code).collect() };
    &shapes(output) - &shapes(input)
}

/// Which colours turn into which.
fn recolorings(input: &Grid, output: &Grid) -> FxHashSet<(Color, Color)> {
    let cells = input.cells().iter().copied().zip(output.cells().iter().copied());
    cells.filter(|(before, after)| before != after && input.size() == output.size()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_the_families_broken() {
        let task = Task::drawn(&[("1000 0000", "1200 0000"), ("000 030", "000 032")], "4000");
        let broken = |output: &str| Laws::of(&task).broken(&Grid::drawn("4000"), &Grid::drawn(output));
        assert_eq!(broken("4200"), 0);
        assert_eq!(broken("2400"), 2, "a cell that should have been kept, and so a new change of colour");
        assert_eq!(broken("420"), 2, "another size, so no cell is kept");
    }

    #[test]
    fn blobs_and_their_shapes_obey_laws() {
        let task = Task::drawn(&[("11000 00000", "11022 00000"), ("0000 3000 3000", "0002 3002 3000")], "4");
        let input = Grid::drawn("44000 00000 00000");
        let broken = |output: &str| Laws::of(&task).broken(&input, &Grid::drawn(output));
        assert_eq!(broken("44020 00020 00000"), 0);
        assert_eq!(broken("44020 00002 00000"), 1, "a new shape");
        assert_eq!(broken("44002 00000 00002"), 3, "a new shape, a blob too many, and specks");
        assert_eq!(broken("44222 00000 00000"), 2, "a new shape, and a cell too many");
    }

    #[test]
    fn what_only_one_demonstration_shows_makes_no_law() {
        let laws = |second| nothing_new(&Task::drawn(&[("10", "20"), ("01", second)], "1"), recolorings).len();
        assert_eq!(["02", "03"].map(laws), [1, 0]);
    }
}
