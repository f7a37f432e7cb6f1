//! Views that leave out the rows and columns which say nothing: margins, grid lines and repeats.

use super::{Lens, View};
use crate::grid::{CLEAR, Color, Grid, Symmetry, Vector, vector};
use crate::primitives::ours;
use crate::scene::panels;

/// A view that keeps the rows and columns which `$choose` picks for the input.
macro_rules! reducing {
    ($name:literal, $doc:literal, $choose:expr) => {
        View {
            about: ours($name, $doc),
            show: |grid, lens| Some(vec![$choose(lens)?.show(grid)?]),
            restore: |shown, lens| $choose(lens)?.restore(shown.first()?, lens.input),
        }
    };
}

pub(super) const VIEWS: &[View] = &[
    reducing!("withoutMargin", "The input's plain margin cropped", without_margin),
    reducing!("withoutLines", "The input's grid lines dropped", without_lines),
    reducing!("panelsAsCells", "Grid lines dropped, and each plain panel reduced to a cell", panels_as_cells),
    reducing!("withoutRepeats", "Each run of equal rows or columns of the input reduced to one", without_repeats),
    View {
        about: ours("blocksAsCells", "The largest square blocks that make up the input reduced to cells"),
        show: |grid, lens| {
            let side = block_side(lens.input);
            let size = vector(grid.size().i / side, grid.size().j / side);
            size.is_size().then(|| vec![Grid::from_fn(size, |at| grid[at * side])])
        },
        restore: |shown, lens| {
            let (cells, side) = (shown.first()?, block_side(lens.input));
            let size = cells.size() * side;
            size.is_size().then(|| Grid::from_fn(size, |at| cells[vector(at.i / side, at.j / side)]))
        },
    },
];

/// For each row, then for each column of the input: where it is shown, if it is. Places ascend without gaps.
struct Reduction([Vec<Option<i32>>; 2]);

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Kept,
    /// Shown as one with the line before it.
    Merged,
    Dropped,
}

impl Reduction {
    /// `fate` is asked about each row of the input, then of its transpose.
    fn by(input: &Grid, fate: impl Fn(&Grid, i32) -> Fate) -> Option<Reduction> {
        let places = |grid: &Grid| {
            let mut last = -1;
            let place = |line: i32| {
                let fate = fate(grid, line);
                last += i32::from(fate == Fate::Kept);
                (fate != Fate::Dropped).then_some(last)
            };
            (0..grid.size().i).map(place).collect()
        };
        Some(Reduction([places(input), places(&Symmetry::Transpose.apply(input))]))
            .filter(|reduction| reduction.size().is_size())
    }

    fn size(&self) -> Vector {
        let [rows, columns] = self.0.each_ref().map(|places| places.iter().flatten().last().map_or(0, |last| last + 1));
        vector(rows, columns)
    }

    fn place(&self, at: Vector) -> Option<Vector> {
        Some(vector(self.0[0][at.i as usize]?, self.0[1][at.j as usize]?))
    }

    fn show(&self, grid: &Grid) -> Option<Grid> {
        if grid.size() != vector(self.0[0].len() as i32, self.0[1].len() as i32) {
            return None;
        }
        let mut shown = Grid::filled(self.size(), 0);
        for at in grid.size().positions() {
            self.place(at).into_iter().for_each(|place| shown[place] = grid[at]);
        }
        Some(shown)
    }

    fn restore(&self, shown: &Grid, input: &Grid) -> Option<Grid> {
        let cell = |at: Vector| self.place(at).map_or(input[at], |place| shown[place]);
        (shown.size() == self.size()).then(|| Grid::from_fn(input.size(), cell))
    }
}

fn is_line(grid: &Grid, row: i32, color: Color) -> bool {
    grid.row(row).iter().all(|&cell| cell == color)
}

fn repeats(grid: &Grid, row: i32) -> bool {
    row > 0 && grid.row(row) == grid.row(row - 1)
}

fn without_margin(lens: Lens) -> Option<Reduction> {
    let margin = lens.input[Vector::ZERO];
    Reduction::by(lens.input, |grid, row| {
        let is_plain = |row: i32| is_line(grid, row, margin);
        if (0..=row).all(is_plain) || (row..grid.size().i).all(is_plain) { Fate::Dropped } else { Fate::Kept }
    })
}

/// Lines may well be the commonest colour, but a view needs them even.
pub(super) fn separator_color(lens: Lens) -> Option<Color> {
    panels::separator(lens.input, CLEAR).filter(|&color| panels::are_even(lens.input, color))
}

fn without_lines(lens: Lens) -> Option<Reduction> {
    let color = separator_color(lens)?;
    Reduction::by(lens.input, |grid, row| if is_line(grid, row, color) { Fate::Dropped } else { Fate::Kept })
}

fn panels_as_cells(lens: Lens) -> Option<Reduction> {
    let color = separator_color(lens)?;
    let reduction = Reduction::by(lens.input, |grid, row| match row {
        _ if is_line(grid, row, color) => Fate::Dropped,
        1.. if !is_line(grid, row - 1, color) => Fate::Merged,
        _ => Fate::Kept,
    })?;
    (reduction.restore(&reduction.show(lens.input)?, lens.input)? == *lens.input).then_some(reduction)
}

fn without_repeats(lens: Lens) -> Option<Reduction> {
    Reduction::by(lens.input, |grid, row| if repeats(grid, row) { Fate::Merged } else { Fate::Kept })
}

fn block_side(input: &Grid) -> i32 {
    let both = [input, &Symmetry::Transpose.apply(input)];
    let tiles = |side: i32, grid: &Grid| {
        grid.size().i % side == 0 && (0..grid.size().i).all(|row| row % side == 0 || repeats(grid, row))
    };
    (1..=input.size().i).rev().find(|&side| both.iter().all(|grid| tiles(side, grid))).unwrap_or(1)
}

#[cfg(test)]
mod tests {
    use crate::primitives::views::shows;

    #[test]
    fn reduces() {
        shows("withoutMargin", "0000 0102 0000", "102");
        shows("withoutLines", "12534 55555 21543", "1234 2143");
        shows("panelsAsCells", "11522 11522 55555 33544", "12 34");
        shows("withoutRepeats", "1112 1112 3334", "12 34");
        shows("blocksAsCells", "111122 111122", "112");
    }
}
