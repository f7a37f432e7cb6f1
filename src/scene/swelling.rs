//! Shapes that get longer from frame to frame, by lines that are drawn out or by a pattern that goes on.

use super::frames::extrapolated;
use crate::grid::{Mask, Vector, vector};

/// The next of shapes that differ only in the lengths of their runs of equal rows and of equal columns.
pub(super) fn drawn_out(layers: &[Mask]) -> Option<Mask> {
    let cuts: Vec<[Vec<i32>; 2]> = layers.iter().map(|layer| [*layer, layer.transposed()].map(run_starts)).collect();
    let counts = |[rows, columns]: &[Vec<i32>; 2]| vector(rows.len() as i32, columns.len() as i32);
    let corner =
        |[rows, columns]: &[Vec<i32>; 2], block: Vector| vector(rows[block.i as usize], columns[block.j as usize]);
    let blocks = |frame: usize| {
        let all = counts(&cuts[frame]).positions();
        all.filter(|&block| layers[frame].contains(corner(&cuts[frame], block))).collect::<Vec<_>>()
    };
    let pattern = blocks(0);
    if pattern.is_empty() || (1..layers.len()).any(|frame| blocks(frame) != pattern) {
        return None;
    }
    let next = |block: Vector| extrapolated(&cuts.iter().map(|cuts| corner(cuts, block)).collect::<Vec<_>>());
    pattern.into_iter().try_fold(Mask::EMPTY, |all, block| {
        let (first, end) = (next(block)?, next(block + Vector::ONE)?);
        (end - first).is_size().then(|| all | Mask::rectangle(first, end - first))
    })
}

/// The rows that differ from the one above. The last of them lies just past the cells.
fn run_starts(cells: Mask) -> Vec<i32> {
    let above = std::iter::once(&0).chain(cells.rows());
    (0..).zip(cells.rows().iter().zip(above)).filter(|(_, (row, above))| row != above).map(|(i, _)| i).collect()
}

/// The next of shapes that each gain one stretch at one end, and have the shape before at both their ends.
pub(super) fn carried_on(layers: &[Mask]) -> Option<Mask> {
    let gain = |pair: &[Mask]| {
        let ((corner, size), (later, larger)) = (pair[0].bounds()?, pair[1].bounds()?);
        let step = (later - corner) * 2 + larger - size;
        let shows_at = |by: Vector| pair[1] & Mask::rectangle(corner + by, size) == pair[0].shifted(by);
        (step != Vector::ZERO && shows_at(Vector::ZERO) && shows_at(step)).then_some(step)
    };
    let (step, last) = (gain(layers.get(..2)?)?, layers.last()?);
    layers.windows(2).all(|pair| gain(pair) == Some(step)).then(|| *last | last.shifted(step))
}

#[cfg(test)]
mod tests {
    use crate::grid::Grid;
    use crate::scene::frames;

    fn check(given: &[&str], expected: &str) {
        let given: Vec<Grid> = given.iter().map(|frame| Grid::drawn(frame)).collect();
        assert_eq!(frames::next(&given.iter().collect::<Vec<_>>()), Some(Grid::drawn(expected)));
    }

    #[test]
    fn a_hook_gets_a_longer_shank() {
        check(&["1100000 0100000 0100000", "1111000 0001000 0001000"], "1111110 0000010 0000010");
    }

    #[test]
    fn a_bar_that_pushes_a_cell_grows_too() {
        check(&["112000 000000 000000", "111200 000000 000000"], "111120 000000 000000");
    }

    #[test]
    fn a_dotted_line_gets_more_dots() {
        check(&["000000000101", "000000010101"], "000001010101");
    }

    #[test]
    fn two_stories_may_take_turns() {
        check(&["10000", "00002", "01000", "00020"], "00100");
    }
}
