//! Views that rename colours, so that what plays one role in every example has one colour.

use super::{Lens, View};
use crate::grid::{BLACK, CLEAR, Color, Connectivity, Grid, Task};
use crate::primitives::ours;

pub(super) const BY_BACKGROUND: &[View] = &[View {
    about: ours("blackBackground", "The input's commonest colour exchanged with black"),
    show: |grid, lens| Some(vec![renamed(grid, blackening(lens))]),
    restore: |shown, lens| Some(renamed(shown.first()?, blackening(lens))),
}];

pub(super) const BY_ROLE: &[View] = &[
    View {
        about: ours("colorsByCount", "Colours renamed in the order of their frequency in the input"),
        show: |grid, lens| Some(vec![renamed(grid, by_role(lens, lens.input.colors().to_vec()))]),
        restore: |shown, lens| Some(renamed(shown.first()?, inverse(by_role(lens, lens.input.colors().to_vec())))),
    },
    View {
        about: ours("colorsByPlace", "Colours renamed in the order in which the input first shows them"),
        show: |grid, lens| Some(vec![renamed(grid, by_role(lens, in_reading_order(lens)))]),
        restore: |shown, lens| Some(renamed(shown.first()?, inverse(by_role(lens, in_reading_order(lens))))),
    },
];

pub(super) const BY_SHAPE: &[View] = &[View {
    about: ours("shapeFirst", "Everything in one colour; a cell then takes the nearest colour of the input"),
    show: |grid, lens| {
        let background = lens.background();
        Some(vec![grid.map(|color| if color == background { BLACK } else { SHAPE })])
    },
    restore: |shown, lens| {
        let background = lens.background();
        shown.first()?.zip(&nearest_colors(lens), |shape, color| if shape == BLACK { background } else { color })
    },
}];

const SHAPE: Color = 1;

type Renaming = [Color; CLEAR as usize];

/// The colours that are in every input, or that some output brings in. The others are taken to stand for a role.
pub(crate) fn steady_colors(task: &Task) -> u16 {
    let brought = task.demonstrations().iter().map(|pair| pair.output.palette() & !pair.input.palette());
    brought.fold(task.inputs().map(Grid::palette).fold(u16::MAX, |all, one| all & one), |all, one| all | one)
}

fn renamed(grid: &Grid, names: Renaming) -> Grid {
    grid.map(|color| names[usize::from(color)])
}

fn inverse(names: Renaming) -> Renaming {
    let mut inverse = names;
    for (color, name) in (0..).zip(names) {
        inverse[usize::from(name)] = color;
    }
    inverse
}

fn blackening(lens: Lens) -> Renaming {
    let mut names: Renaming = std::array::from_fn(|color| color as Color);
    names.swap(usize::from(BLACK), usize::from(lens.background()));
    names
}

/// Steady colours keep their names. The others take the remaining names in order, those of `ranked` first.
fn by_role(lens: Lens, ranked: Vec<Color>) -> Renaming {
    let is_free = |color: &Color| lens.steady >> color & 1 == 0;
    let absent = (0..CLEAR).filter(|color| !ranked.contains(color));
    // Black is a name for the background only.
    let mut free: Vec<Color> = (0..CLEAR).filter(is_free).collect();
    if !is_free(&lens.background()) && free.first() == Some(&BLACK) {
        free.rotate_left(1);
    }
    let mut names: Renaming = std::array::from_fn(|color| color as Color);
    for (color, name) in ranked.iter().copied().chain(absent).filter(is_free).zip(free) {
        names[usize::from(color)] = name;
    }
    names
}

/// The background, then the other colours as they come.
fn in_reading_order(lens: Lens) -> Vec<Color> {
    let mut colors = vec![lens.background()];
    for color in lens.input.cells() {
        if !colors.contains(color) {
            colors.push(*color);
        }
    }
    colors
}

/// Each cell of the input in the colour of the nearest cell that is not background.
fn nearest_colors(lens: Lens) -> Grid {
    let mut grid = lens.input.clone();
    let colors = &lens.input.colors()[1..];
    let mut fronts: Vec<_> = colors.iter().map(|&layer| grid.mask_where(|color| color == layer)).collect();
    let mut open = grid.mask_where(|color| !colors.contains(&color));
    while !open.is_empty() && !colors.is_empty() {
        for (front, &color) in fronts.iter_mut().zip(colors) {
            *front = front.dilated(Connectivity::Four) & open;
            open -= *front;
            grid.paint(front, color);
        }
    }
    grid
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primitives::views::shows;

    #[test]
    fn renames() {
        shows("blackBackground", "8880 8818", "0008 0010");
        shows("colorsByCount", "8887 8448", "0002 0110");
        shows("colorsByPlace", "8887 8448", "0001 0220");
        shows("shapeFirst", "8887 8448", "0001 0110");
    }

    #[test]
    fn a_shape_takes_the_nearest_colour() {
        assert_eq!(nearest_colors(Lens { input: &Grid::drawn("300004"), steady: 0 }), Grid::drawn("333444"));
    }

    #[test]
    fn steady_colours_are_everywhere_or_brought_in() {
        assert_eq!(steady_colors(&Task::drawn(&[("01", "05"), ("02", "02")], "03")), 1 << 0 | 1 << 5);
    }
}
