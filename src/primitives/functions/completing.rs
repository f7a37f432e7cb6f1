//! Shapes that an edge cuts off, made whole by their symmetry.

use super::Function;
use super::picture::TWO_OBJECTS;
use crate::grid::Symmetry::{self, FlipHeight, FlipWidth, HalfTurn, Identity};
use crate::grid::{CLEAR, Grid, Vector, vector};
use crate::primitives::ours;
use crate::value::Type;

const MIRRORS: [Symmetry; 4] = [Identity, FlipHeight, FlipWidth, HalfTurn];

pub(super) const FUNCTIONS: &[Function] = &[Function::new(
    ours("pastEdge", "An object made symmetric, by cells that lie outside the box of another"),
    TWO_OBJECTS,
    Type::OBJECT,
    |a| {
        let ((corner, sprite), (sight, seen)) = (a[0].object()?, a[1].object()?);
        let (offset, shown) = sprite.cut_out(&sprite.shape())?;
        let in_sight = |at: Vector| seen.size().contains(corner + offset + at - sight);
        // The more symmetry a guess has, the more of it the cells in sight confirm.
        let (start, whole) =
            [&Symmetry::ALL[..], &MIRRORS].into_iter().find_map(|turns| smallest(&shown, turns, &in_sight))?;
        Some((corner + offset + start, whole).into())
    },
)
// A shape has about twelve centres to try for each cell of its box, and most fail at once.
.with_effort(400)];

/// The smallest picture that `turns` leave as it is, and that is `shown` wherever it is in sight, with its corner.
/// Its centre lies at most half the length of `shown` outside that, since nothing tells of one that is farther.
fn smallest(shown: &Grid, turns: &[Symmetry], in_sight: &impl Fn(Vector) -> bool) -> Option<(Vector, Grid)> {
    let (far, play) = (shown.size() - Vector::ONE, Vector::ONE * shown.size().span());
    let (cells, is_square) = (shown.shape(), turns.iter().any(|turn| turn.swaps_axes()));
    // Centres are doubled, so that one between cells is whole too.
    let centers = ((far + play) * 2 + Vector::ONE).positions().map(|at| at - play);
    let boxes = centers.filter(|center| !is_square || (center.i - center.j) % 2 == 0).map(|center| {
        let reach = center.max_each(far * 2 - center);
        let reach = if is_square { vector(reach.span(), reach.span()) } else { reach };
        ((center - reach).halved(), reach + Vector::ONE)
    });
    let images = |(corner, size): (Vector, Vector)| {
        cells
            .cells()
            .flat_map(move |at| turns.iter().map(move |turn| (corner + turn.moved(at - corner, size), shown[at])))
    };
    let agrees = |(at, color)| shown.get(at).filter(|&own| own != CLEAR).map_or(!in_sight(at), |own| own == color);
    let mut best: Option<(Vector, Vector)> = None;
    for (corner, size) in boxes.filter(|(_, size)| size.is_size()) {
        if best.is_none_or(|(_, best)| size.area() < best.area()) && images((corner, size)).all(agrees) {
            best = Some((corner, size));
        }
    }
    let (corner, size) = best?;
    let mut whole = Grid::filled(size, CLEAR);
    images((corner, size)).for_each(|(at, color)| whole[at - corner] = color);
    Some((corner, whole))
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    const GRID: &str = "<00000 00000 00000 00000 00000> at (0, 0)";

    #[test]
    fn a_cut_shape_goes_on_outside() {
        check(&format!("pastEdge(<121 .1.> at (0, 1), {GRID})"), "<.1. 121 .1.> at (-1, 1)");
        check(&format!("pastEdge(<12 2.> at (3, 3), {GRID})"), "<121 2.2 121> at (3, 3)");
    }

    #[test]
    fn mirrors_do_where_turns_cannot() {
        check(&format!("pastEdge(<12 3. 12> at (1, 3), {GRID})"), "<121 3.3 121> at (1, 3)");
    }

    #[test]
    fn nothing_is_added_in_sight() {
        check(&format!("pastEdge(<11 11> at (0, 0), {GRID})"), "<11 11> at (0, 0)");
        check("pastEdge(<11 1.> at (2, 2), <000000 000000 000000 000000 000000 000000> at (0, 0))", "undefined");
    }
}
