//! Shapes as single integers, so that they are quick to compare.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::grid::{Mask, Vector, vectorised};

/// A small shape is spelled out, a row after another. A larger one is a negative hash.
pub(crate) type Code = i64;

const SPELLED_SIDE: i32 = 7;

/// The shape of `cells`, whose bounding box is given.
pub(crate) fn code(cells: &Mask, corner: Vector, size: Vector) -> Code {
    if size.i.max(size.j) > SPELLED_SIDE {
        return hashed(cells.shifted(-corner));
    }
    let rows = &cells.rows()[corner.i as usize..][..size.i as usize];
    rows.iter().rfold(0, |code, row| code << SPELLED_SIDE | Code::from(row >> corner.j))
}

/// A code that can only be compared with others.
pub(crate) fn hashed(value: impl Hash) -> Code {
    -1 - (FxBuildHasher.hash_one(value) >> 2) as Code
}

pub(crate) fn spelled(shape: Code) -> Option<Mask> {
    let row = |i: i32| (shape >> (i * SPELLED_SIDE)) as u32 & ((1 << SPELLED_SIDE) - 1);
    (shape > 0).then(|| Mask::from_rows((0..SPELLED_SIDE).map(row)))
}

/// One code for a shape, however it is turned or flipped.
pub(crate) fn free_code(cells: &Mask, corner: Vector, mut size: Vector) -> Code {
    let (mut cells, mut least) = (cells.shifted(-corner), Code::MAX);
    // A flip and a transposition make a quarter turn, so four of each pass through all eight symmetries.
    vectorised!(for _ in 0..4 {
        cells = cells.upside_down(size.i);
        least = least.min(code(&cells, Vector::ZERO, size));
        (cells, size) = (cells.transposed(), size.transposed());
        least = least.min(code(&cells, Vector::ZERO, size));
    });
    least
}
