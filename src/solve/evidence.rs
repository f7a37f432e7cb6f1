//! Evidence against an answer: it breaks something that is true of every demonstration.

use crate::grid::{CLEAR, Color, Grid, Symmetry, Task, Vector, vector};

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
        let families = [palette_laws(task), cell_laws(), count_laws(), variety_laws(), symmetry_laws(), content_laws()];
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
    vec![
        Box::new(|input, output| input != output),
        Box::new(|_, output| output.palette().count_ones() > 1),
        Box::new(is_window),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_the_families_broken() {
        let task = Task::drawn(&[("1000 0000", "1200 0000"), ("000 030", "000 032")], "4000");
        let broken = |output: &str| Laws::of(&task).broken(&Grid::drawn("4000"), &Grid::drawn(output));
        assert_eq!(broken("4200"), 0);
        assert_eq!(broken("2400"), 1, "a cell that should have been kept");
        assert_eq!(broken("4270"), 3, "a colour from nowhere, so one more, and a count that changes");
        assert_eq!(broken("420"), 2, "another size, so no cell is kept");
    }
}
