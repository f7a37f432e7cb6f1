//! Positions, sizes and moves.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use serde::{Deserialize, Serialize};

/// Two integers: `i` counts rows downwards, `j` columns rightwards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Vector {
    pub i: i32,
    pub j: i32,
}

#[inline]
pub(crate) const fn vector(i: i32, j: i32) -> Vector {
    Vector { i, j }
}

impl Vector {
    pub const ZERO: Vector = vector(0, 0);
    pub const ONE: Vector = vector(1, 1);
    /// Up, right, down, left.
    pub const SIDES: [Vector; 4] = [vector(-1, 0), vector(0, 1), vector(1, 0), vector(0, -1)];
    /// Clockwise from the top left.
    pub const CORNERS: [Vector; 4] = [vector(-1, -1), vector(-1, 1), vector(1, 1), vector(1, -1)];

    pub fn transposed(self) -> Vector {
        vector(self.j, self.i)
    }

    pub fn signs(self) -> Vector {
        vector(self.i.signum(), self.j.signum())
    }

    /// The greater on each axis.
    pub fn max_each(self, other: Vector) -> Vector {
        vector(self.i.max(other.i), self.j.max(other.j))
    }

    /// The lesser on each axis.
    pub fn min_each(self, other: Vector) -> Vector {
        vector(self.i.min(other.i), self.j.min(other.j))
    }

    /// The product on each axis.
    pub fn times_each(self, other: Vector) -> Vector {
        vector(self.i * other.i, self.j * other.j)
    }

    /// Half, rounded down.
    pub fn halved(self) -> Vector {
        vector(self.i >> 1, self.j >> 1)
    }

    /// The longer component's length: the moves that a king needs.
    pub fn span(self) -> i32 {
        self.i.abs().max(self.j.abs())
    }

    /// Manhattan length.
    pub fn norm(self) -> i32 {
        self.i.abs() + self.j.abs()
    }

    /// The number of cells in a grid of this size.
    pub fn area(self) -> i32 {
        self.i * self.j
    }

    /// Whether a grid can have this size.
    pub fn is_size(self) -> bool {
        (1..=super::MAX_SIDE).contains(&self.i) && (1..=super::MAX_SIDE).contains(&self.j)
    }

    /// Whether a grid of this size has a cell at `position`.
    #[inline]
    pub fn contains(self, position: Vector) -> bool {
        (0..self.i).contains(&position.i) && (0..self.j).contains(&position.j)
    }

    /// The positions from this one to `end`, diagonally first and then straight.
    pub fn path_to(self, end: Vector) -> impl Iterator<Item = Vector> {
        std::iter::successors(Some(self), move |&at| (at != end).then(|| at + (end - at).signs()))
    }

    /// Every position in a grid of this size, row by row.
    pub fn positions(self) -> impl Iterator<Item = Vector> {
        (0..self.i).flat_map(move |i| (0..self.j).map(move |j| vector(i, j)))
    }
}

impl Add for Vector {
    type Output = Vector;
    #[inline]
    fn add(self, other: Vector) -> Vector {
        vector(self.i + other.i, self.j + other.j)
    }
}

impl Sub for Vector {
    type Output = Vector;
    #[inline]
    fn sub(self, other: Vector) -> Vector {
        vector(self.i - other.i, self.j - other.j)
    }
}

impl Neg for Vector {
    type Output = Vector;
    #[inline]
    fn neg(self) -> Vector {
        vector(-self.i, -self.j)
    }
}

impl Mul<i32> for Vector {
    type Output = Vector;
    #[inline]
    fn mul(self, factor: i32) -> Vector {
        vector(self.i * factor, self.j * factor)
    }
}

impl fmt::Display for Vector {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "({}, {})", self.i, self.j)
    }
}
