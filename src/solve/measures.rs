//! Numbers that describe what an output does to its input, and how far an answer's stray from the demonstrations'.

use rustc_hash::FxHashSet;

use crate::grid::{CLEAR, Connectivity, Grid, Mask, Symmetry, Task, Vector, vector};

/// Each is scaled so that a difference of 1 is a large one.
type Measures = [f32; 11];

/// So much spread is allowed for, however well the demonstrations agree.
const LEAST_SPREAD: f32 = 0.25;
/// One wild measure must not outweigh all the others.
const FARTHEST: f32 = 2.0;

/// The least and the greatest of each measure in the demonstrations.
pub(super) struct Ranges([Measures; 2]);

/// How an answer's measures lie to those ranges.
#[derive(Clone, Copy, Default)]
pub(crate) struct Straying {
    /// The measures that are the same in all demonstrations, and not in the answer.
    pub constants: usize,
    /// The sum of how far each is out of its range, for the width of that.
    pub distance: f32,
}

impl Ranges {
    pub fn of(task: &Task) -> Ranges {
        let each: Vec<Measures> =
            task.demonstrations().iter().map(|pair| measures(&pair.input, &pair.output)).collect();
        let extreme = |pick: fn(f32, f32) -> f32| {
            std::array::from_fn(|measure| each.iter().map(|it| it[measure]).reduce(pick).unwrap_or_default())
        };
        Ranges([extreme(f32::min), extreme(f32::max)])
    }

    pub fn straying(&self, input: &Grid, output: &Grid) -> Straying {
        const ROUNDING: f32 = 1e-5;
        let (mut straying, [least, most]) = (Straying::default(), self.0);
        for (own, (least, most)) in measures(input, output).into_iter().zip(least.into_iter().zip(most)) {
            let (beyond, spread) = ((least - own).max(own - most).max(0.0), most - least);
            straying.constants += usize::from(spread < ROUNDING && beyond > ROUNDING);
            straying.distance += (beyond / (spread + LEAST_SPREAD)).ln_1p().min(FARTHEST);
        }
        straying
    }
}

fn measures(input: &Grid, output: &Grid) -> Measures {
    let (grids, background) = ([input, output], input.commonest());
    let foregrounds @ [before, after] = grids.map(|grid| grid.replace(background, CLEAR).shape());
    let (windows, [counts, new_counts]) = (grids.map(windows), grids.map(Grid::histogram));
    let colors = counts.iter().zip(new_counts).filter(|(count, _)| **count > 0);
    let kept_counts = colors.clone().filter(|(count, new)| *count == new).count();
    let (patches, touched) = match input.size() == output.size() {
        true => (pieces(changed(input, output)), before.dilated(Connectivity::Eight)),
        false => (vec![Mask::full(output.size())], Mask::EMPTY),
    };
    let boxed = |cells: Mask| cells.bounds().map_or(0, |(_, size)| size.area() as usize);
    [
        growth(grids.map(|grid| different_rows(grid) * different_rows(&Symmetry::Transpose.apply(grid)))),
        growth(foregrounds.map(|cells| cells.count() as usize)),
        2.0 * growth(foregrounds.map(boxed)),
        2.0 * growth(windows.each_ref().map(FxHashSet::len)),
        growth([0, windows[1].difference(&windows[0]).count()]),
        growth([0, windows[0].difference(&windows[1]).count()]),
        kept_counts as f32,
        (colors.count() - kept_counts) as f32,
        (patches.len().max(1) as f32 / pieces(before).len().max(1) as f32).log2(),
        3.0 * share(&patches, |patch| patch.intersects(&touched)),
        3.0 * share(&pieces(after), is_symmetric),
    ]
}

/// In doublings.
fn growth([from, to]: [usize; 2]) -> f32 {
    ((1 + to) as f32 / (1 + from) as f32).log2()
}

fn share(all: &[Mask], holds: impl Fn(&Mask) -> bool) -> f32 {
    all.iter().filter(|it| holds(it)).count() as f32 / all.len().max(1) as f32
}

fn pieces(cells: Mask) -> Vec<Mask> {
    cells.components(Connectivity::Eight).collect()
}

fn changed(input: &Grid, output: &Grid) -> Mask {
    let row = |(before, after): (&[u8], &[u8])| {
        before.iter().zip(after).rev().fold(0, |row, (before, after)| row << 1 | u32::from(before != after))
    };
    Mask::from_rows(input.rows().zip(output.rows()).map(row))
}

fn different_rows(grid: &Grid) -> usize {
    grid.rows().collect::<FxHashSet<_>>().len()
}

/// The different squares of two by two cells.
fn windows(grid: &Grid) -> FxHashSet<u32> {
    let window = |at: Vector| [vector(0, 0), vector(0, 1), vector(1, 0), vector(1, 1)].map(|step| grid[at + step]);
    (grid.size() - Vector::ONE).positions().map(|at| u32::from_le_bytes(window(at))).collect()
}

fn is_symmetric(cells: &Mask) -> bool {
    let Some((corner, size)) = cells.bounds() else { return true };
    let keeps = |turn: &Symmetry| cells.cells().all(|cell| cells.contains(corner + turn.moved(cell - corner, size)));
    Symmetry::ALL[1..].iter().filter(|turn| turn.of_size(size) == size).any(keeps)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_strays_by_what_no_demonstration_does() {
        let task = Task::drawn(
            &[("00000 01000 00000", "00000 01200 00000"), ("000000 000300 000000", "000000 000320 000000")],
            "0",
        );
        let straying =
            |output: &str| Ranges::of(&task).straying(&Grid::drawn("000000 040000 000000"), &Grid::drawn(output));
        let [alike, apart, wild] =
            ["000000 042000 000000", "000000 040020 000000", "220202 020020 202220"].map(straying);
        assert_eq!((alike.constants, alike.distance), (0, 0.0));
        assert!(0 < apart.constants && apart.constants < wild.constants && apart.distance < wild.distance);
    }

    #[test]
    fn any_turn_or_flip_makes_a_shape_symmetric() {
        let shapes = ["000 011 010", "110 011", "111 100"].map(|rows| Grid::drawn(rows).replace(0, CLEAR).shape());
        assert_eq!(shapes.each_ref().map(is_symmetric), [true, true, false]);
    }
}
