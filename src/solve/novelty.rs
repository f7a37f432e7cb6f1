//! How unlike the demonstrations an answer looks from close up.
//!
//! A program that fits by accident leaves debris on a test: arrangements of cells that no demonstration has.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grid::{CLEAR, Color, Demonstration, Grid, Palette, Task, Vector, vector};

const ROUND: [Vector; 4] = [vector(0, 0), vector(0, 1), vector(1, 1), vector(1, 0)];

/// The cells of a two by two window, going round it: the output's, then the input's.
type Window = [[Color; 4]; 2];

/// What the demonstrations look like.
pub(super) struct Familiar {
    /// Their windows, whatever their colours and however they are turned.
    arrangements: FxHashSet<u32>,
    /// The [`new_squares`] of their outputs, and how many of those one has to itself, on average.
    squares: FxHashSet<[Color; 4]>,
    own_squares: f32,
    /// The least and the greatest [`extent`].
    extents: (f32, f32),
    /// The colours that are in several inputs, and are partly changed wherever they are.
    changing: Palette,
}

impl Familiar {
    pub fn of(task: &Task) -> Familiar {
        let pairs = task.demonstrations().iter();
        let extents = pairs.clone().map(|pair| extent(&pair.input, &pair.output));
        let (mut once, mut several, mut spared) = (0, 0, 0);
        for Demonstration { input, output } in pairs.clone().filter(|pair| pair.input.size() == pair.output.size()) {
            several |= once & input.palette();
            once |= input.palette();
            spared |= untouched_colors(input, output);
        }
        let mut squares: FxHashMap<[Color; 4], usize> = FxHashMap::default();
        for square in pairs.clone().flat_map(|pair| new_squares(&pair.input, &pair.output)) {
            *squares.entry(square).or_default() += 1;
        }
        Familiar {
            own_squares: squares.values().filter(|&&outputs| outputs == 1).count() as f32 / pairs.len() as f32,
            squares: squares.into_keys().collect(),
            changing: several & !spared,
            arrangements: pairs.flat_map(|pair| arrangements(&pair.input, &pair.output)).collect(),
            extents: extents.fold((f32::MAX, f32::MIN), |(least, most), one| (least.min(one), most.max(one))),
        }
    }

    /// By how many doublings `output` does more than every demonstration, or less.
    pub fn disproportion(&self, input: &Grid, output: &Grid) -> f32 {
        let (own, (least, most)) = (extent(input, output), self.extents);
        (least - own).max(own - most).max(0.0)
    }

    /// Whether `output` passes over all things of a colour that every demonstration does something to.
    pub fn neglects(&self, input: &Grid, output: &Grid) -> bool {
        input.size() == output.size() && untouched_colors(input, output) & self.changing != 0
    }

    /// How many arrangements `output` has that no demonstration does.
    pub fn novelties(&self, input: &Grid, output: &Grid) -> usize {
        arrangements(input, output).difference(&self.arrangements).count()
    }

    /// The same for squares in their very colours, against how many a demonstration has that the others do not.
    pub fn discord(&self, input: &Grid, output: &Grid) -> f32 {
        (new_squares(input, output).difference(&self.squares).count() as f32 / (0.5 + self.own_squares)).ln_1p()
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

/// Of an input and an output of one size.
fn untouched_colors(input: &Grid, output: &Grid) -> Palette {
    let changed = input.cells().iter().zip(output.cells()).filter(|(before, after)| before != after);
    changed.fold(input.palette(), |untouched, (before, _)| untouched & !(1 << before))
}

/// The output's cells in each window that has a changed one. Windows may reach over the edge.
fn new_squares(input: &Grid, output: &Grid) -> FxHashSet<[Color; 4]> {
    let is_changed = |&at: &Vector| input.size() != output.size() || input[at] != output[at];
    let corners = output.size().positions().filter(is_changed).flat_map(|at| ROUND.map(|step| at - step));
    corners.map(|at| ROUND.map(|step| output.get(at + step).unwrap_or(CLEAR))).collect()
}

fn arrangements(input: &Grid, output: &Grid) -> FxHashSet<u32> {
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
    fn a_new_colour_is_discordant_only_where_the_demonstrations_agree_on_theirs() {
        let discord = |second: &str, answer: &str| {
            let familiar = Familiar::of(&Task::drawn(&[("0100", "0120"), ("0100", second)], "0"));
            familiar.discord(&Grid::drawn("01000"), &Grid::drawn(answer))
        };
        assert_eq!(discord("0120", "01200"), 0.0);
        assert!(discord("0120", "01400") > 2.0 * discord("0130", "01400"));
    }

    #[test]
    fn a_colour_that_always_changes_must_not_be_passed_over() {
        let familiar = Familiar::of(&Task::drawn(&[("1030", "2030"), ("3114", "3122")], "0"));
        let neglects = |output: &str| familiar.neglects(&Grid::drawn("1134"), &Grid::drawn(output));
        assert_eq!(["2134", "1132"].map(neglects), [false, true]);
    }

    #[test]
    fn changing_far_more_is_out_of_proportion() {
        let familiar = Familiar::of(&Task::drawn(&[("0100", "0120")], "0"));
        let disproportion = |output: &str| familiar.disproportion(&Grid::drawn("0100"), &Grid::drawn(output));
        assert_eq!(["2100", "2122"].map(disproportion), [0.0, 1.0]);
    }
}
