//! How unlike the demonstrations an answer looks from close up.
//!
//! A program that fits by accident leaves debris on a test: arrangements of cells that no demonstration has.

use rustc_hash::FxHashSet;

use crate::grid::Connectivity::Eight;
use crate::grid::{CLEAR, Color, Grid, Mask, Task, Vector, vector};
use crate::scene::Segmentation;

/// The cells of a two by two window, going round it: the output's, then the input's.
type Window = [[Color; 4]; 2];

/// What the demonstrations look like.
pub(super) struct Familiar {
    /// Their windows, whatever their colours and however they are turned.
    arrangements: FxHashSet<u32>,
    /// The least and the greatest [`extent`].
    extents: (f32, f32),
    /// The least [`attention`], if there is any.
    attention: Option<f32>,
}

impl Familiar {
    pub fn of(task: &Task) -> Familiar {
        let pairs = task.demonstrations().iter();
        let extents = pairs.clone().map(|pair| extent(&pair.input, &pair.output));
        Familiar {
            attention: pairs.clone().filter_map(|pair| attention(&pair.input, &pair.output)).reduce(f32::min),
            arrangements: pairs.flat_map(|pair| arrangements(&pair.input, &pair.output)).collect(),
            extents: extents.fold((f32::MAX, f32::MIN), |(least, most), one| (least.min(one), most.max(one))),
        }
    }

    /// By how many doublings `output` does more than every demonstration, or less.
    pub fn disproportion(&self, input: &Grid, output: &Grid) -> f32 {
        let (own, (least, most)) = (extent(input, output), self.extents);
        (least - own).max(own - most).max(0.0)
    }

    /// By how much the share of its input's blobs that `output` accounts for is below that of every demonstration.
    pub fn neglect(&self, input: &Grid, output: &Grid) -> f32 {
        self.attention.zip(attention(input, output)).map_or(0.0, |(least, own)| (least - own).max(0.0))
    }

    /// How many arrangements `output` has that no demonstration does.
    pub fn novelties(&self, input: &Grid, output: &Grid) -> usize {
        arrangements(input, output).difference(&self.arrangements).count()
    }
}

/// How much an output does, as a logarithm: the cells changed for each cell of foreground, or else the cells made.
fn extent(input: &Grid, output: &Grid) -> f32 {
    if input.size() != output.size() {
        return (output.cells().len() as f32).log2();
    }
    let changed = input.cells().iter().zip(output.cells()).filter(|(before, after)| before != after).count();
    let foreground = input.cells().len() - usize::from(input.histogram()[usize::from(input.commonest())]);
    ((1 + changed) as f32 / (1 + foreground) as f32).log2()
}

/// The share of the input's blobs that change or touch a change; where the size changes, whose colour is carried over.
fn attention(input: &Grid, output: &Grid) -> Option<f32> {
    let blobs = Segmentation::OneColor(Eight).split(&input.replace(input.commonest(), CLEAR));
    let changes = input.zip(output, |before, after| if before == after { CLEAR } else { after });
    let attended = match changes {
        Some(changes) => changes.shape().dilated(Eight),
        None => output.colors().into_iter().fold(Mask::EMPTY, |all, kept| all | input.mask_where(|it| it == kept)),
    };
    let count = blobs.iter().filter(|blob| blob.intersects(&attended)).count();
    (!blobs.is_empty()).then(|| count as f32 / blobs.len() as f32)
}

fn arrangements(input: &Grid, output: &Grid) -> FxHashSet<u32> {
    const ROUND: [Vector; 4] = [vector(0, 0), vector(0, 1), vector(1, 1), vector(1, 0)];
    let under = Some(input).filter(|input| input.size() == output.size());
    let window =
        |at: Vector| [Some(output), under].map(|grid| ROUND.map(|step| grid.map_or(CLEAR, |grid| grid[at + step])));
    let windows: FxHashSet<Window> = (output.size() - Vector::ONE).positions().map(window).collect();
    let background = input.commonest();
    windows.into_iter().map(|window| arrangement(window, background)).collect()
}

/// Which cells are alike and which are background, in the turn that gives the lowest number.
fn arrangement(window: Window, background: Color) -> u32 {
    let turned = |start: usize, step: usize| {
        let (mut names, mut named) = ([0; CLEAR as usize + 1], 1);
        names[usize::from(background)] = 1;
        let cells = window.iter().flat_map(|cells| (0..4).map(move |index| cells[(start + index * step) % 4]));
        cells.fold(0, |code, color| {
            let name = &mut names[usize::from(color)];
            if *name == 0 {
                named += 1;
                *name = named;
            }
            code << 4 | *name
        })
    };
    (0..4).flat_map(|start| [turned(start, 1), turned(start, 3)]).fold(u32::MAX, u32::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_colours_and_turns_are_familiar_and_debris_is_not() {
        let familiar = Familiar::of(&Task::drawn(&[("0000 0100 0000", "0000 0120 0000")], "0"));
        let novelties = |output: &str| familiar.novelties(&Grid::drawn("888 838 888 888"), &Grid::drawn(output));
        assert_eq!(novelties("888 838 848 888"), 0);
        assert_eq!(novelties("888 838 884 888"), 2);
    }

    #[test]
    fn blobs_that_are_passed_over_are_neglected() {
        let familiar = Familiar::of(&Task::drawn(&[("1000100", "1200120")], "0"));
        let neglect = |output: &str| familiar.neglect(&Grid::drawn("30003000"), &Grid::drawn(output));
        assert_eq!(["32003200", "32003000", "30003000"].map(neglect), [0.0, 0.5, 1.0]);
    }

    #[test]
    fn changing_far_more_is_out_of_proportion() {
        let familiar = Familiar::of(&Task::drawn(&[("0100", "0120")], "0"));
        let disproportion = |output: &str| familiar.disproportion(&Grid::drawn("0100"), &Grid::drawn(output));
        assert_eq!(["2100", "2122"].map(disproportion), [0.0, 1.0]);
    }
}
