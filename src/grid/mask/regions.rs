//! What the cells of a mask make together: neighbourhoods, connected parts, holes and rectangles.

use super::{Connectivity, Mask, SIDE};
use crate::grid::{Vector, vector, vectorised};

impl Mask {
    /// The cells and their neighbours.
    #[inline(always)]
    pub fn dilated(&self, connectivity: Connectivity) -> Mask {
        let widened = |row: u32| row | row << 1 | row >> 1;
        let (above, below) = (
            Mask::tabulate(|i| if i > 0 { self.0[i - 1] } else { 0 }),
            Mask::tabulate(|i| if i + 1 < SIDE { self.0[i + 1] } else { 0 }),
        );
        match connectivity {
            Connectivity::Four => Mask::tabulate(|i| widened(self.0[i]) | above.0[i] | below.0[i]),
            Connectivity::Eight => Mask::tabulate(|i| widened(self.0[i] | above.0[i] | below.0[i])),
        }
    }

    /// The mask moved by a step in each of the eight directions.
    pub fn neighbors(self) -> impl Iterator<Item = Mask> {
        Vector::SIDES.into_iter().chain(Vector::CORNERS).map(move |step| self.shifted(step))
    }

    /// The cells that have all eight neighbours.
    pub fn eroded(self) -> Mask {
        self.neighbors().fold(self, |core, shifted| core & shifted)
    }

    /// For each span of rows, the corner and size of the widest rectangle within the mask, if it has the `least` width.
    pub fn rectangles(self, least: i32) -> impl Iterator<Item = (Vector, Vector)> {
        (0..SIDE).flat_map(move |top| {
            (top..SIDE).scan(u32::MAX, move |common, bottom| {
                *common &= self.0[bottom];
                let (left, width) = longest_run(*common).filter(|&(_, width)| width >= least)?;
                Some((vector(top as i32, left), vector((bottom + 1 - top) as i32, width)))
            })
        })
    }

    /// The cells of `self` that are connected to a cell of `seeds`.
    pub fn flooded_from(&self, seeds: &Mask, connectivity: Connectivity) -> Mask {
        vectorised!(self.flood(seeds, connectivity))
    }

    /// [`Mask::flooded_from`], in the instruction set of the caller.
    #[inline(always)]
    pub fn flood(&self, seeds: &Mask, connectivity: Connectivity) -> Mask {
        let mut reached = *seeds & *self;
        // Most parts are a few rows high, so only the rows that have just gained a cell are looked at.
        let mut waiting = reached.occupied_rows();
        while waiting != 0 {
            let i = waiting.trailing_zeros() as usize;
            waiting &= waiting - 1;
            let row = runs_through(reached.0[i], self.0[i]);
            reached.0[i] = row;
            let reach = if connectivity == Connectivity::Eight { row | row << 1 | row >> 1 } else { row };
            for next in [i.saturating_sub(1), (i + 1).min(SIDE - 1)] {
                let fresh = reach & self.0[next] & !reached.0[next];
                reached.0[next] |= fresh;
                waiting |= u32::from(fresh != 0) << next;
            }
        }
        reached
    }

    /// The connected parts, in the order of their first cells.
    pub fn components(mut self, connectivity: Connectivity) -> impl Iterator<Item = Mask> {
        std::iter::from_fn(move || {
            let component = self.flooded_from(&Mask::single(self.cells().next()?), connectivity);
            self -= component;
            Some(component)
        })
    }

    /// The empty cells that cannot reach the outside of the bounding box by side steps.
    pub fn holes(&self) -> Mask {
        let Some((corner, size)) = self.bounds() else { return Mask::EMPTY };
        let gaps = Mask::rectangle(corner, size) - *self;
        let rim = gaps - Mask::rectangle(corner + Vector::ONE, size - vector(2, 2));
        gaps - gaps.flooded_from(&rim, Connectivity::Four)
    }

    /// The empty cells that lie between two others in a row or a column.
    pub fn hollows(&self) -> Mask {
        let swept = |step: Vector| [1, 2, 4, 8, 16].iter().fold(*self, |all, &far| all | all.shifted(step * far));
        let between = |step: Vector| swept(step) & swept(-step);
        (between(vector(0, 1)) | between(vector(1, 0))) - *self
    }

    /// The cells that lie in a rectangle of `size` within the mask.
    pub fn blocks(&self, size: Vector) -> Mask {
        let steps = (1..size.i).map(|_| vector(1, 0)).chain((1..size.j).map(|_| vector(0, 1)));
        steps.fold(self.places_for(&Mask::full(size)), |cells, step| cells | cells.shifted(step))
    }

    /// The outermost cells of a rectangle.
    pub fn rim(corner: Vector, size: Vector) -> Mask {
        Mask::rectangle(corner, size) - Mask::rectangle(corner + Vector::ONE, size - vector(2, 2))
    }
}

/// The runs of bits in `open` that have one of `seeds`, which must be among them.
#[inline(always)]
fn runs_through(seeds: u32, mut open: u32) -> u32 {
    // A carry runs to the top of a run. Downwards there is none, so the reach is doubled five times.
    let mut filled = (open.wrapping_add(seeds) ^ open) & open | seeds;
    for reach in [1, 2, 4, 8, 16] {
        filled |= filled >> reach & open;
        open &= open >> reach;
    }
    filled
}

/// The start and length of the longest run of set bits.
fn longest_run(bits: u32) -> Option<(i32, i32)> {
    let starts =
        std::iter::successors(Some(bits), |starts| Some(starts & starts >> 1)).take_while(|&starts| starts != 0);
    starts.zip(1..).last().map(|(starts, length)| (starts.trailing_zeros() as i32, length))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Grid;

    fn mask(text: &str) -> Mask {
        Grid::drawn(text).shape()
    }

    #[test]
    fn corners_join_components_only_under_eight() {
        assert_eq!(mask("1. .1").components(Connectivity::Four).count(), 2);
        assert_eq!(mask("1. .1").components(Connectivity::Eight).count(), 1);
    }

    #[test]
    fn holes_are_enclosed() {
        assert_eq!(mask(".1.. 1.1. .111").holes(), mask(".. .1"));
    }

    #[test]
    fn rectangles_are_the_widest_of_each_span_of_rows() {
        let found: Vec<_> = mask("111 .11 ..1").rectangles(2).collect();
        let expected = [((0, 0), (1, 3)), ((0, 1), (2, 2)), ((1, 1), (1, 2))];
        assert_eq!(found, expected.map(|(corner, size)| (vector(corner.0, corner.1), vector(size.0, size.1))));
    }
}
