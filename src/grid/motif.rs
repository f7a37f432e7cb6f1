//! Motifs: regularities under which a small core determines a whole grid.
//!
//! Every motif is only a map from the cells of the grid to the cells of its core. Unfolding reads through that map, and
//! finding a core is a vote through it.

use serde::{Deserialize, Serialize};

use super::{Grid, Symmetry, Vector, vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Motif {
    MirrorBoth,
    MirrorWidth,
    MirrorHeight,
    QuarterTurn,
    HalfTurn,
    Diagonal,
    AntiDiagonal,
    BothDiagonals,
    /// All eight symmetries of the square.
    Kaleidoscope,
    /// Periodic along rows, columns or both. The periods are the core's size.
    Tile,
    /// Each cell of the core is a block.
    Scale,
    /// The core is one row, repeated along diagonals.
    Stripes,
    AntiStripes,
    /// The core is one row, repeated from the edge inwards.
    Rings,
    /// The core of a shape has two cells: on it, and off it.
    Border,
    Plus,
    Cross,
    Diamond,
}

use Motif::*;

impl Motif {
    pub const ALL: [Motif; 18] = [
        MirrorBoth,
        MirrorWidth,
        MirrorHeight,
        QuarterTurn,
        HalfTurn,
        Diagonal,
        AntiDiagonal,
        BothDiagonals,
        Kaleidoscope,
        Tile,
        Scale,
        Stripes,
        AntiStripes,
        Rings,
        Border,
        Plus,
        Cross,
        Diamond,
    ];

    /// The symmetries that leave the motif unchanged, but for the identity.
    fn symmetries(self) -> &'static [Symmetry] {
        match self {
            MirrorBoth => &[Symmetry::FlipHeight, Symmetry::FlipWidth, Symmetry::HalfTurn],
            MirrorWidth => &[Symmetry::FlipWidth],
            MirrorHeight => &[Symmetry::FlipHeight],
            QuarterTurn => &[Symmetry::TurnRight, Symmetry::TurnLeft, Symmetry::HalfTurn],
            HalfTurn => &[Symmetry::HalfTurn],
            Diagonal => &[Symmetry::Transpose],
            AntiDiagonal => &[Symmetry::AntiTranspose],
            BothDiagonals => &[Symmetry::Transpose, Symmetry::AntiTranspose, Symmetry::HalfTurn],
            Kaleidoscope => &Symmetry::ALL,
            _ => &[],
        }
    }

    /// For a symmetry whose core is the top left of the grid: 2 along an axis that it halves, else 1.
    pub fn folds(self) -> Option<Vector> {
        match self {
            MirrorBoth | QuarterTurn => Some(vector(2, 2)),
            MirrorWidth => Some(vector(1, 2)),
            MirrorHeight | HalfTurn => Some(vector(2, 1)),
            _ => None,
        }
    }

    /// The size of the core of a grid of `size`, for the motifs that leave no choice.
    pub fn core_size(self, size: Vector) -> Option<Vector> {
        let half = vector((size.i + 1) / 2, (size.j + 1) / 2);
        match self {
            Border | Plus | Cross | Diamond => Some(vector(1, 2)),
            // A triangle is no grid, so its cells are packed row after row.
            Diagonal | AntiDiagonal => Some(vector((size.i + 2) / 2, size.j)),
            BothDiagonals => Some(vector(size.i / 2 + 1, half.j)),
            Kaleidoscope => Some(vector((half.i + 2) / 2, half.j)),
            _ => self.folds().map(|folds| vector((size.i + folds.i - 1) / folds.i, (size.j + folds.j - 1) / folds.j)),
        }
    }

    fn fits(self, size: Vector, core: Vector) -> bool {
        let square = size.i == size.j;
        let shaped = match self {
            Tile => true,
            Scale => size.i % core.i == 0 && size.j % core.j == 0,
            Stripes | AntiStripes | Rings => core.i == 1,
            Border => size.i.min(size.j) >= 3,
            Plus => size.i.min(size.j) >= 3 && size.area() % 2 == 1,
            Cross => size.i >= 3 && square,
            Diamond => size.i >= 3 && square && size.i % 2 == 1,
            _ => square || !self.symmetries().iter().any(|symmetry| symmetry.swaps_axes()),
        };
        shaped && self.core_size(size).is_none_or(|needed| needed == core)
    }

    /// For each cell of a grid of `size`, row by row, the index of its cell in a core of size `core`.
    pub fn sources(self, size: Vector, core: Vector) -> Option<Vec<u16>> {
        if !self.fits(size, core) {
            return None;
        }
        let inset = |at: Vector| at.i.min(at.j).min(size.i - 1 - at.i).min(size.j - 1 - at.j);
        let from_centre = |at: Vector| at * 2 - size + Vector::ONE;
        let off = |on: bool| i32::from(!on);
        Some(match self {
            Tile => tabulate(size, |at| at.i % core.i * core.j + at.j % core.j),
            Scale => tabulate(size, |at| at.i * core.i / size.i * core.j + at.j * core.j / size.j),
            Stripes => tabulate(size, |at| (at.j - at.i).rem_euclid(core.j)),
            AntiStripes => tabulate(size, |at| (at.i + at.j) % core.j),
            Rings => tabulate(size, |at| inset(at) % core.j),
            Border => tabulate(size, |at| off(inset(at) == 0)),
            Plus => tabulate(size, |at| off(from_centre(at).area() == 0)),
            Cross => tabulate(size, |at| off(from_centre(at).i.abs() == from_centre(at).j.abs())),
            Diamond => tabulate(size, |at| off(from_centre(at).norm() == size.i - 1)),
            _ => self.orbits(size, core),
        })
    }

    /// Cells that the symmetries exchange share a source.
    fn orbits(self, size: Vector, core: Vector) -> Vec<u16> {
        const UNSET: u16 = u16::MAX;
        let mut sources = vec![UNSET; size.area() as usize];
        let index = |at: Vector| (at.i * size.j + at.j) as usize;
        let in_place = self.folds().is_some();
        let mut packed = 0;
        for at in if in_place { core } else { size }.positions() {
            if sources[index(at)] == UNSET {
                let source = if in_place { at.i * core.j + at.j } else { packed };
                packed += 1;
                sources[index(at)] = source as u16;
                for symmetry in self.symmetries() {
                    sources[index(symmetry.moved(at, size))] = source as u16;
                }
            }
        }
        sources
    }

    /// The grid of `size` that `core` determines.
    pub fn unfold(self, core: &Grid, size: Vector) -> Option<Grid> {
        Some(core.read_through(&self.sources(size, core.size())?, size))
    }
}

impl Grid {
    /// The grid of `size` whose cells are this one's at the indices `sources`.
    pub(crate) fn read_through(&self, sources: &[u16], size: Vector) -> Grid {
        Grid::from_fn(size, |at| self.cells()[usize::from(sources[(at.i * size.j + at.j) as usize])])
    }
}

fn tabulate(size: Vector, source: impl Fn(Vector) -> i32) -> Vec<u16> {
    let mut sources = Vec::with_capacity(size.area() as usize);
    for i in 0..size.i {
        sources.extend((0..size.j).map(|j| source(vector(i, j)) as u16));
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unfolds(motif: Motif, core: &str, expected: &str) {
        let expected = Grid::drawn(expected);
        assert_eq!(motif.unfold(&Grid::drawn(core), expected.size()), Some(expected), "{motif:?}");
    }

    #[test]
    fn symmetries() {
        unfolds(MirrorWidth, "12", "121");
        unfolds(MirrorBoth, "12", "1221 1221");
        unfolds(HalfTurn, "12", "12 21");
        unfolds(QuarterTurn, "12 34", "1231 3442 2443 1321");
        unfolds(Diagonal, "123 456", "123 245 356");
    }

    #[test]
    fn periods_and_shapes() {
        unfolds(Tile, "12", "121 121");
        unfolds(Scale, "12", "1122 1122");
        unfolds(AntiStripes, "123", "123 231");
        unfolds(Rings, "12", "1111 1221 1111");
        unfolds(Diamond, "1.", ".1. 1.1 .1.");
        unfolds(Cross, "1.", "1.1 .1. 1.1");
    }

    #[test]
    fn every_source_lies_in_the_core() {
        for (motif, side) in Motif::ALL.into_iter().flat_map(|motif| (1..=30).map(move |side| (motif, side))) {
            let size = vector(side, side);
            let core = motif.core_size(size).unwrap_or(Vector::ONE);
            let sources = motif.sources(size, core).unwrap_or_default();
            assert!(sources.iter().all(|&source| i32::from(source) < core.area()), "{motif:?} at {side}");
        }
    }
}
