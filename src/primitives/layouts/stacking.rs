//! Layouts in which each piece rests on those before it: against an edge, or around them.

use super::{Choices, Part, assembled, checked, step};
use crate::grid::{CLEAR, Grid, Mask, Vector, vector};
use crate::value::Type;
use crate::value::fact::Fact;

/// South, west, north and east. Things mostly stand on the floor.
pub(super) const EDGES: Choices = (Type::DIRECTIONS, &[(16, 1.0), (64, 2.0), (1, 3.0), (4, 3.0)]);

/// The corner of a piece that has `room` to move in: `gap` cells from the `edge`, and along that as `at` is.
fn against(edge: Vector, room: Vector, gap: i32, at: Vector) -> Vector {
    let on_axis = |edge: i32, room: i32, at: i32| [gap, at, room - gap][(edge + 1) as usize];
    vector(on_axis(edge.i, room.i, at.i), on_axis(edge.j, room.j, at.j))
}

/// Along the edge a piece lies as its item does in its scope, or as near to that as there is room.
pub(super) fn stacked(parts: &[Part], size: Vector, edge: Fact) -> Option<Grid> {
    let (edge, mut level) = (step(edge)?, 0);
    let laid = parts.iter().map(|&(item, piece)| {
        let room = size - piece.size();
        let corner =
            against(edge, room, level, (item.corner - item.scene.corner).min_each(room).max_each(Vector::ZERO));
        level += piece.size().times_each(edge).norm();
        (corner, piece)
    });
    assembled(size, laid)
}

pub(super) fn shelved(parts: &[Part], size: Vector, edge: Fact) -> Option<Grid> {
    let (edge, mut next) = (step(edge)?, Vector::ZERO);
    let laid = parts.iter().map(|&(_, piece)| {
        let corner = against(edge, size - piece.size(), 0, next);
        next = next + piece.size();
        (corner, piece)
    });
    assembled(size, laid)
}

pub(super) fn ringed(parts: &[Part], _: Vector, _: Fact) -> Option<Grid> {
    let (core, rings) = (parts[0].1, parts.len() as i32 - 1);
    let mut whole = Grid::filled(checked(core.size() + Vector::ONE * (2 * rings))?, CLEAR);
    whole.draw(Vector::ONE * rings, core);
    for (ring, (_, piece)) in (1..).zip(&parts[1..]) {
        let (from, to) = (piece.size(), core.size() + Vector::ONE * (2 * ring));
        let stretched = piece.sample(to, |i| i * from.i / to.i, |j| j * from.j / to.j);
        whole.draw(Vector::ONE * (rings - ring), &stretched.under(&Mask::rim(Vector::ZERO, to)));
    }
    Some(whole)
}
