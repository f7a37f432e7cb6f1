//! The eight symmetries of a square.

use serde::{Deserialize, Serialize};

use super::{Grid, Vector, vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Symmetry {
    Identity,
    /// Top and bottom change places.
    FlipHeight,
    /// Left and right change places.
    FlipWidth,
    HalfTurn,
    Transpose,
    AntiTranspose,
    TurnRight,
    TurnLeft,
}

use Symmetry::*;

impl Symmetry {
    pub const ALL: [Symmetry; 8] =
        [Identity, FlipHeight, FlipWidth, HalfTurn, Transpose, AntiTranspose, TurnRight, TurnLeft];

    pub fn inverse(self) -> Symmetry {
        match self {
            TurnRight => TurnLeft,
            TurnLeft => TurnRight,
            other => other,
        }
    }

    pub fn swaps_axes(self) -> bool {
        matches!(self, Transpose | AntiTranspose | TurnRight | TurnLeft)
    }

    /// Where the cell at `position` of a grid of `size` goes.
    #[inline]
    pub fn moved(self, position: Vector, size: Vector) -> Vector {
        let (Vector { i, j }, far) = (position, size - position - Vector::ONE);
        match self {
            Identity => position,
            FlipHeight => vector(far.i, j),
            FlipWidth => vector(i, far.j),
            HalfTurn => far,
            Transpose => vector(j, i),
            AntiTranspose => far.transposed(),
            TurnRight => vector(j, far.i),
            TurnLeft => vector(far.j, i),
        }
    }

    /// What becomes of a move.
    #[inline]
    pub fn of_step(self, step: Vector) -> Vector {
        self.moved(step, Vector::ONE)
    }

    pub fn of_size(self, size: Vector) -> Vector {
        if self.swaps_axes() { size.transposed() } else { size }
    }

    /// The flip of the rows, the columns or both that `step` moves on.
    pub fn reversing(step: Vector) -> Symmetry {
        [Identity, FlipHeight, FlipWidth, HalfTurn][usize::from(step.i != 0) + 2 * usize::from(step.j != 0)]
    }

    pub fn apply(self, grid: &Grid) -> Grid {
        let size = self.of_size(grid.size());
        // The source cell is affine in the position, so two strides walk the grid.
        let index = |position: Vector| {
            let source = self.inverse().moved(position, size);
            source.i * grid.size().j + source.j
        };
        let start = index(Vector::ZERO);
        let (down, right) = (index(vector(1, 0)) - start, index(vector(0, 1)) - start);
        Grid::from_fn(size, |at| grid.cells()[(start + at.i * down + at.j * right) as usize])
    }

    pub fn name(self) -> &'static str {
        ["identity", "flipHeight", "flipWidth", "halfTurn", "transpose", "antiTranspose", "turnRight", "turnLeft"]
            [self as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn turns_right() {
        assert_eq!(TurnRight.apply(&Grid::drawn("123 456")), Grid::drawn("41 52 63"));
    }

    #[test]
    fn the_inverse_undoes() {
        let grid = Grid::drawn("123 456");
        for symmetry in Symmetry::ALL {
            assert_eq!(symmetry.inverse().apply(&symmetry.apply(&grid)), grid);
        }
    }
}
