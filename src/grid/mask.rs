//! A set of cells as 32 rows of 32 bits, so that set operations and flood fills are a few vector instructions.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, Sub, SubAssign};

use serde::{Deserialize, Serialize};

use super::{Vector, vector, vectorised};

const SIDE: usize = 32;

/// Whether cells that meet at a corner are neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Connectivity {
    Four,
    Eight,
}

/// Bit `j` of row `i` is the cell `(i, j)`. A mask has no size of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mask([u32; SIDE]);

impl Mask {
    pub const EMPTY: Mask = Mask([0; SIDE]);

    #[inline(always)]
    pub fn from_rows(rows: impl Iterator<Item = u32>) -> Mask {
        let mut mask = Mask::EMPTY;
        for (slot, row) in mask.0.iter_mut().zip(rows) {
            *slot = row;
        }
        mask
    }

    /// A plain loop, which is vectorised in builds where `array::from_fn` is not even inlined.
    #[inline(always)]
    fn tabulate(row: impl Fn(usize) -> u32) -> Mask {
        let mut mask = Mask::EMPTY;
        for i in 0..SIDE {
            mask.0[i] = row(i);
        }
        mask
    }

    /// Every cell of a grid of `size`.
    #[inline(always)]
    pub fn full(size: Vector) -> Mask {
        let row = ((1u64 << size.j.clamp(0, SIDE as i32)) - 1) as u32;
        Mask::tabulate(|i| if (i as i32) < size.i { row } else { 0 })
    }

    #[inline]
    pub fn rectangle(corner: Vector, size: Vector) -> Mask {
        let end = corner + size;
        Mask::full(end) - Mask::full(vector(corner.i, end.j)) - Mask::full(vector(end.i, corner.j))
    }

    pub fn single(position: Vector) -> Mask {
        let mut mask = Mask::EMPTY;
        mask.insert(position);
        mask
    }

    #[inline(always)]
    pub fn rows(&self) -> &[u32; SIDE] {
        &self.0
    }

    #[inline(always)]
    pub fn contains(&self, position: Vector) -> bool {
        Mask::has_room_for(position) && self.0[position.i as usize] >> position.j & 1 == 1
    }

    /// Positions beyond the 32 by 32 cells are dropped.
    #[inline(always)]
    pub fn insert(&mut self, position: Vector) {
        if Mask::has_room_for(position) {
            self.0[position.i as usize] |= 1 << position.j;
        }
    }

    #[inline(always)]
    fn has_room_for(position: Vector) -> bool {
        vector(SIDE as i32, SIDE as i32).contains(position)
    }

    #[inline(always)]
    pub fn count(&self) -> i32 {
        self.0.iter().map(|row| row.count_ones()).sum::<u32>() as i32
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.columns() == 0
    }

    #[inline(always)]
    pub fn intersects(&self, other: &Mask) -> bool {
        !(*self & *other).is_empty()
    }

    #[inline(always)]
    pub fn covers(&self, other: &Mask) -> bool {
        (*other - *self).is_empty()
    }

    #[inline(always)]
    pub fn columns(&self) -> u32 {
        self.0.iter().fold(0, |all, row| all | row)
    }

    #[inline(always)]
    fn occupied_rows(&self) -> u32 {
        Mask::tabulate(|i| if self.0[i] != 0 { 1 << i } else { 0 }).columns()
    }

    /// The cells, row by row.
    #[inline]
    pub fn cells(self) -> impl Iterator<Item = Vector> {
        let (mut i, mut row) = (0, self.0[0]);
        std::iter::from_fn(move || {
            while row == 0 {
                i += 1;
                row = *self.0.get(i)?;
            }
            let j = row.trailing_zeros();
            row &= row - 1;
            Some(vector(i as i32, j as i32))
        })
    }

    /// The corner and size of the bounding box.
    #[inline]
    pub fn bounds(&self) -> Option<(Vector, Vector)> {
        let (rows, columns) = (self.occupied_rows(), self.columns());
        let corner = vector(rows.trailing_zeros() as i32, columns.trailing_zeros() as i32);
        let last = vector(rows.checked_ilog2()? as i32, columns.checked_ilog2()? as i32);
        Some((corner, last - corner + Vector::ONE))
    }

    /// Rows and columns exchanged, by swapping ever smaller blocks across the diagonal.
    #[inline(always)]
    pub fn transposed(mut self) -> Mask {
        for (width, low) in [(16, 0xffff), (8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)] {
            for pair in self.0.chunks_exact_mut(2 * width) {
                let (upper, lower) = pair.split_at_mut(width);
                for (upper, lower) in upper.iter_mut().zip(lower) {
                    let swapped = (*upper >> width ^ *lower) & low;
                    *upper ^= swapped << width;
                    *lower ^= swapped;
                }
            }
        }
        self
    }

    /// The first `height` rows in reverse.
    #[inline(always)]
    pub fn upside_down(mut self, height: i32) -> Mask {
        self.0[..height as usize].reverse();
        self
    }

    /// The offsets, down and to the right, by which `pattern` can be moved so that it lies within `self`.
    #[inline(always)]
    pub fn places_for(&self, pattern: &Mask) -> Mask {
        let mut places = Mask([u32::MAX; SIDE]);
        for at in pattern.cells() {
            places &= self.shifted(-at);
            if places.is_empty() {
                break;
            }
        }
        places
    }

    /// Moved by `offset`. Cells that leave the 32 by 32 are dropped.
    #[inline(always)]
    pub fn shifted(&self, offset: Vector) -> Mask {
        if offset.i.unsigned_abs().max(offset.j.unsigned_abs()) >= SIDE as u32 {
            return Mask::EMPTY;
        }
        let (down, up) = (offset.i.max(0) as usize, (-offset.i).max(0) as usize);
        let (right, left) = (offset.j.max(0), (-offset.j).max(0));
        let mut moved = Mask::EMPTY;
        for (to, from) in moved.0[down..].iter_mut().zip(&self.0[up..]) {
            *to = from << right >> left;
        }
        moved
    }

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
}

impl FromIterator<Vector> for Mask {
    fn from_iter<Cells: IntoIterator<Item = Vector>>(cells: Cells) -> Mask {
        let mut mask = Mask::EMPTY;
        cells.into_iter().for_each(|at| mask.insert(at));
        mask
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

macro_rules! set_operator {
    ($operator:ident $method:ident $(, $assigning:ident $assign:ident)?: |$a:ident, $b:ident| $row:expr) => {
        impl $operator for Mask {
            type Output = Mask;
            #[inline(always)]
            fn $method(self, other: Mask) -> Mask {
                Mask::tabulate(|i| {
                    let ($a, $b) = (self.0[i], other.0[i]);
                    $row
                })
            }
        }
        $(impl $assigning for Mask {
            #[inline(always)]
            fn $assign(&mut self, other: Mask) {
                *self = $operator::$method(*self, other);
            }
        })?
    };
}

set_operator!(BitAnd bitand, BitAndAssign bitand_assign: |a, b| a & b);
set_operator!(BitOr bitor, BitOrAssign bitor_assign: |a, b| a | b);
set_operator!(Sub sub, SubAssign sub_assign: |a, b| a & !b);
set_operator!(BitXor bitxor: |a, b| a ^ b);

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
    fn shifting_drops_what_leaves() {
        assert_eq!(mask("11 .1").shifted(vector(1, -1)), mask(".. 1. 1."));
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

    #[test]
    fn bounds_are_tight() {
        assert_eq!(mask("... .11 ..1").bounds(), Some((vector(1, 1), vector(2, 2))));
        assert_eq!(Mask::EMPTY.bounds(), None);
    }
}
