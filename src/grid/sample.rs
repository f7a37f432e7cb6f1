//! Walking a grid by its lines. Scaling, tiling and dropping lines are one thing: a choice of rows and of columns.

use super::{Grid, MAX_SIDE, Vector, vector};

impl Grid {
    /// The grid of `size` whose row `i` is row `row(i)` of this one, and likewise for columns.
    pub(crate) fn sample(&self, size: Vector, row: impl Fn(i32) -> i32, column: impl Fn(i32) -> i32) -> Grid {
        let (mut rows, mut columns) = ([0; MAX_SIDE as usize], [0; MAX_SIDE as usize]);
        (0..size.i).for_each(|i| rows[i as usize] = row(i));
        (0..size.j).for_each(|j| columns[j as usize] = column(j));
        Grid::from_fn(size, |at| self[vector(rows[at.i as usize], columns[at.j as usize])])
    }
}

impl Vector {
    /// The lines that cross a grid of this size by `step`, one of the eight directions; each as its cells in order.
    pub(crate) fn lines(self, step: Vector) -> impl Iterator<Item = impl Iterator<Item = Vector> + Clone> {
        let edge = |length: i32, step: i32| if step > 0 { 0 } else { length - 1 };
        let first = vector(edge(self.i, step.i), edge(self.j, step.j));
        let on_row = (0..self.j * step.i.abs()).map(move |j| vector(first.i, j));
        let on_column = (0..self.i * step.j.abs()).filter(move |&i| step.i == 0 || i != first.i);
        on_row.chain(on_column.map(move |i| vector(i, first.j))).map(move |start| {
            (0..MAX_SIDE).map(move |distance| start + step * distance).take_while(move |&at| self.contains(at))
        })
    }
}
