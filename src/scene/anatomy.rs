//! The parts of a shape.

use super::segment;
use crate::grid::Connectivity::Four;
use crate::grid::{Mask, Vector, vector};

const AXES: [Vector; 4] = [vector(0, 1), vector(1, 0), vector(1, 1), vector(1, -1)];
const BLOCK: Vector = vector(2, 2);

/// The cells from which the shape goes on by `step`. It goes round a corner cell rather than cut across.
fn linked(cells: &Mask, step: Vector) -> Mask {
    let ahead = |step: Vector| cells.shifted(-step);
    let detours = if step.area() == 0 { Mask::EMPTY } else { ahead(vector(step.i, 0)) | ahead(vector(0, step.j)) };
    (*cells & ahead(step)) - detours
}

/// The cells from which the shape goes on in at least one way, two ways and three.
fn degrees(cells: &Mask) -> [Mask; 3] {
    let links = AXES.into_iter().flat_map(|step| [step, -step]).map(|step| linked(cells, step));
    links.fold([Mask::EMPTY; 3], |[once, twice, thrice], link| {
        [once | link, twice | (once & link), thrice | (twice & link)]
    })
}

fn each(cells: Mask) -> Vec<Mask> {
    cells.cells().map(Mask::single).collect()
}

/// The one, two or four cells in the middle of the box.
pub(crate) fn center(cells: &Mask) -> Vec<Mask> {
    let middle = |(corner, size): (Vector, Vector)| {
        Mask::rectangle(corner + (size - Vector::ONE).halved(), vector(2 - size.i % 2, 2 - size.j % 2))
    };
    cells.bounds().map(middle).into_iter().collect()
}

/// The cells at which the shape ends.
pub(crate) fn tips(cells: &Mask) -> Vec<Mask> {
    let [once, twice, _] = degrees(cells);
    each(once - twice)
}

/// The cells at which a line bends, or two sides meet.
pub(crate) fn corners(cells: &Mask) -> Vec<Mask> {
    let [_, twice, thrice] = degrees(cells);
    let straight = |step: Vector| linked(cells, step) & linked(cells, -step);
    each(AXES.into_iter().fold(twice - thrice, |bent, step| bent - straight(step)))
}

/// The cells at which thin lines meet or cross.
pub(crate) fn junctions(cells: &Mask) -> Vec<Mask> {
    each(degrees(cells)[2] - cells.blocks(BLOCK))
}

/// The straight and diagonal stretches of a thin shape, or of the outline of a thick one.
pub(crate) fn segments(cells: &Mask) -> Vec<Mask> {
    let outline = *cells - cells.eroded();
    let thick = outline.blocks(BLOCK);
    let along = |step: Vector| segment::runs(linked(&outline, step) | linked(&outline, -step), step);
    // Two cells across a band that is two thick are no stretch of it.
    AXES.into_iter().flat_map(along).filter(|run| run.count() > 2 || !thick.covers(run)).collect()
}

/// The hollows that are open to the outside.
pub(crate) fn bays(cells: &Mask) -> Vec<Mask> {
    (cells.hollows() - cells.holes()).components(Four).collect()
}

/// Where the bays reach the sides of the box.
pub(crate) fn mouths(cells: &Mask) -> Vec<Mask> {
    let rim = cells.bounds().map_or(Mask::EMPTY, |(corner, size)| Mask::rim(corner, size));
    (cells.hollows() & rim).components(Four).collect()
}

pub(crate) fn holes(cells: &Mask) -> Vec<Mask> {
    cells.holes().components(Four).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Grid;

    fn counts(drawing: &str) -> [usize; 7] {
        let cells = Grid::drawn(drawing).shape();
        [tips, corners, junctions, segments, bays, mouths, holes].map(|parts| parts(&cells).len())
    }

    #[test]
    fn letters_differ_in_their_parts() {
        assert_eq!(counts("1.. 1.. 111"), [2, 1, 0, 2, 0, 0, 0], "L");
        assert_eq!(counts("111 .1. .1."), [3, 0, 1, 2, 0, 0, 0], "T");
        assert_eq!(counts("1.1 1.1 111"), [2, 2, 0, 3, 1, 1, 0], "U");
        assert_eq!(counts("111 1.1 111"), [0, 4, 0, 4, 0, 0, 1], "O");
        assert_eq!(counts("1.1 .1. 1.1"), [4, 0, 1, 2, 4, 4, 0], "X");
        assert_eq!(counts("1111 1111 1111"), [0, 4, 0, 4, 0, 0, 0], "a block");
    }
}
