//! Layouts that take each piece's place from the piece itself: from its outline, a marker on it, or its weight.

use super::features::lean;
use super::layouts::{Part, assembled};
use super::scene::halved;
use crate::grid::{CLEAR, Color, Grid, Mask, Vector, vector};

/// The squarest rectangle that the pieces fill, unturned.
pub(super) fn interlocked(parts: &[Part], _: Vector) -> Option<Grid> {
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

/// The pin is the rarest colour that every piece has.
pub(super) fn pinned(parts: &[Part], _: Vector) -> Option<Grid> {
    let shared = parts.iter().fold(!0, |shared, part| shared & part.1.palette());
    let is_shared = |color: &Color| shared >> color & 1 == 1;
    let pin = parts[0].1.colors().into_iter().rfind(is_shared).filter(|_| parts.len() > 1)?;
    let pins: Vec<Vector> =
        parts.iter().map(|part| part.1.mask_where(|color| color == pin).cells().next()).collect::<Option<_>>()?;
    let middle = pins.iter().copied().reduce(Vector::max_each)?;
    let beyond = parts.iter().zip(&pins).map(|(part, &pin)| part.1.size() - pin).reduce(Vector::max_each)?;
    assembled(middle + beyond, parts.iter().zip(&pins).map(|(part, &pin)| (middle - pin, part.1)))
}

/// Where an item has several colours, only those that not every piece has count as weight.
pub(super) fn outwards(parts: &[Part], size: Vector) -> Option<Grid> {
    let shared = parts.iter().fold(!0, |shared, (item, _)| shared & item.palette);
    let corner = |(item, piece): &Part| {
        let common = (0..CLEAR).filter(|color| shared >> color & 1 == 1 && item.palette.count_ones() > 1);
        let side =
            lean(item, common.fold(item.cells, |cells, color| cells - item.canvas.layer(color))).signs() + Vector::ONE;
        let slack = size - piece.size();
        halved(vector(side.i * slack.i, side.j * slack.j))
    };
    assembled(size, parts.iter().map(|part| (corner(part), part.1)))
}
