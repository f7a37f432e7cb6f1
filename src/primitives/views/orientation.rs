//! Views that turn each example so that all of them face one way.

use super::{Lens, View};
use crate::grid::{Grid, Mask, Symmetry, Vector, vector};
use crate::primitives::ours;

/// A view that applies the symmetry which `$choose` picks for the input.
macro_rules! turning {
    ($name:literal, $doc:literal, $choose:expr) => {
        View {
            about: ours($name, $doc),
            show: |grid, lens| Some(vec![$choose(lens).apply(grid)]),
            restore: |shown, lens| Some($choose(lens).inverse().apply(shown.first()?)),
        }
    };
}

pub(super) const VIEWS: &[View] = &[
    turning!("transposed", "Rows and columns exchanged", |_| Symmetry::Transpose),
    turning!("landscape", "Transposed where the input is taller than wide", landscape),
    turning!("alongRows", "Transposed where the input's lines run downwards", along_rows),
    turning!("grounded", "Turned so that the input's most occupied edge is at the bottom", grounded),
    turning!("pointed", "Turned so that the input's rarest colour lies above the rest, and to its left", pointed),
];

fn transpose_if(condition: bool) -> Symmetry {
    if condition { Symmetry::Transpose } else { Symmetry::Identity }
}

fn landscape(lens: Lens) -> Symmetry {
    transpose_if(lens.input.size().i > lens.input.size().j)
}

/// Whole lines decide, and failing those, the direction in which colours change less.
fn along_rows(lens: Lens) -> Symmetry {
    let background = lens.background();
    let horizontality = |grid: &Grid| {
        let lines = grid.rows().filter(|row| row.iter().all(|&color| color == row[0] && color != background)).count();
        let runs =
            grid.rows().flat_map(|row| row.windows(2)).filter(|pair| pair[0] == pair[1] && pair[0] != background);
        (lines, runs.count())
    };
    transpose_if(horizontality(&Symmetry::Transpose.apply(lens.input)) > horizontality(lens.input))
}

/// Of symmetries that do equally well, the first.
fn best<Merit: Ord>(options: &[Symmetry], merit: impl Fn(Symmetry) -> Merit) -> Symmetry {
    options.iter().copied().rev().max_by_key(|&symmetry| merit(symmetry)).unwrap_or(Symmetry::Identity)
}

fn grounded(lens: Lens) -> Symmetry {
    let background = lens.background();
    best(&[Symmetry::Identity, Symmetry::FlipHeight, Symmetry::Transpose, Symmetry::TurnLeft], |symmetry| {
        let turned = symmetry.apply(lens.input);
        let share = |row: &[u8]| 1000 * row.iter().filter(|&&color| color != background).count() / row.len();
        turned.rows().rev().map(share).collect::<Vec<_>>()
    })
}

fn pointed(lens: Lens) -> Symmetry {
    let colors = lens.input.colors();
    let (background, rarest) = (lens.background(), colors[colors.len() - 1]);
    let marker = lens.input.mask_where(|color| color == rarest);
    let rest = lens.input.mask_where(|color| color != rarest && (color != background || colors.len() == 2));
    let total = |cells: Mask| cells.cells().fold(Vector::ZERO, |total, at| total + at);
    // From the marker's centre to that of the rest, times both counts.
    let offset = total(rest) * marker.count() - total(marker) * rest.count();
    best(&Symmetry::ALL, |symmetry| symmetry.moved(offset, vector(1, 1)))
}

#[cfg(test)]
mod tests {
    use crate::primitives::views::shows;

    #[test]
    fn turns() {
        shows("transposed", "12", "1 2");
        shows("landscape", "1 2", "12");
        shows("alongRows", "010 010 010", "000 111 000");
        shows("grounded", "100 100 100", "000 000 111");
        shows("pointed", "0000 1120 0000", "000 020 010 010");
    }
}
