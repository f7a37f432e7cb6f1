//! A set of cells as 32 rows of 32 bits, so that set operations and flood fills are a few vector instructions.

mod regions;

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, Sub, SubAssign};

use serde::{Deserialize, Serialize};

use super::{Vector, vector};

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
        #[cfg(test)]
        Mask::note_work(2);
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
    pub fn occupied_rows(&self) -> u32 {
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
        #[cfg(test)]
        Mask::note_work(10);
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
}

#[cfg(test)]
thread_local! {
    static WORK: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

/// A measure of real work that needs no clock, for tests to hold counted work against.
#[cfg(test)]
impl Mask {
    #[inline(always)]
    fn note_work(ticks: u64) {
        WORK.set(WORK.get() + ticks);
    }

    /// The fewest ticks that this thread's operations on masks can have taken, since this was last asked.
    pub fn take_work() -> u64 {
        WORK.take()
    }
}

impl FromIterator<Vector> for Mask {
    fn from_iter<Cells: IntoIterator<Item = Vector>>(cells: Cells) -> Mask {
        let mut mask = Mask::EMPTY;
        cells.into_iter().for_each(|at| mask.insert(at));
        mask
    }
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
    fn shifting_drops_what_leaves() {
        assert_eq!(mask("11 .1").shifted(vector(1, -1)), mask(".. 1. 1."));
    }

    #[test]
    fn bounds_are_tight() {
        assert_eq!(mask("... .11 ..1").bounds(), Some((vector(1, 1), vector(2, 2))));
        assert_eq!(Mask::EMPTY.bounds(), None);
    }
}
