//! Fitting pieces together by their outlines.

use super::{Part, assembled};
use crate::grid::{Grid, Mask, Vector, vector};
use crate::value::fact::Fact;

/// The squarest rectangle that the pieces fill, unturned.
pub(super) fn interlocked(parts: &[Part], _: Vector, _: Fact) -> Option<Grid> {
    const MOST_PIECES: usize = 6;
    // Solid pieces would fit in many ways.
    if !(2..=MOST_PIECES).contains(&parts.len()) || parts.iter().all(|part| part.1.is_full()) {
        return None;
    }
    let shapes: Vec<Mask> = parts.iter().map(|part| part.1.shape()).collect();
    let area: i32 = shapes.iter().map(Mask::count).sum();
    let mut sizes: Vec<Vector> = (1..=area)
        .map(|height| vector(height, area / height))
        .filter(|size| size.area() == area && size.is_size())
        .collect();
    sizes.sort_by_key(|size| size.norm());
    let mut corners = vec![None; parts.len()];
    let size = sizes.into_iter().find(|&size| fill(Mask::full(size), &shapes, &mut corners))?;
    assembled(size, corners.into_iter().flatten().zip(parts.iter().map(|part| part.1)))
}

/// Gives the shapes that have no corner yet one, so that they cover `open`.
fn fill(open: Mask, shapes: &[Mask], corners: &mut [Option<Vector>]) -> bool {
    let Some(first) = open.cells().next() else { return true };
    for (index, shape) in shapes.iter().enumerate() {
        let Some(start) = shape.cells().next().filter(|_| corners[index].is_none()) else { continue };
        let placed = shape.shifted(first - start);
        if placed.count() == shape.count() && open.covers(&placed) {
            corners[index] = Some(first - start);
            if fill(open - placed, shapes, corners) {
                return true;
            }
            corners[index] = None;
        }
    }
    false
}
