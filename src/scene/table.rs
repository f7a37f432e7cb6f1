//! The table that scattered boxes form, and sprites set out in one.

use crate::grid::{CLEAR, Grid, Vector, vector};

/// The row and column of each box, given by its corner and size. A box starts a new row once it lies, by its middle,
/// past the end of the row's first; and likewise for columns.
pub(crate) fn places(boxes: &[(Vector, Vector)]) -> Vec<Vector> {
    let ranks = |along: fn(Vector) -> i32| {
        let mut order: Vec<usize> = (0..boxes.len()).collect();
        order.sort_by_key(|&index| along(boxes[index].0));
        let (mut ranks, mut rank, mut end) = (vec![0; boxes.len()], -1, i32::MIN);
        for index in order {
            let (start, length) = (along(boxes[index].0), along(boxes[index].1));
            if start + (length - 1) / 2 >= end {
                (rank, end) = (rank + 1, start + length);
            }
            ranks[index] = rank;
        }
        ranks
    };
    ranks(|at| at.i).into_iter().zip(ranks(|at| at.j)).map(|(i, j)| vector(i, j)).collect()
}

/// Sprites at their [`places`], in a table whose rows and columns are just large enough.
pub(crate) fn tabulate<'a>(entries: impl Iterator<Item = (Vector, &'a Grid)>) -> Option<Grid> {
    let entries: Vec<(Vector, &Grid)> = entries.collect();
    let starts = |along: fn(Vector) -> i32| {
        let mut starts = vec![0; entries.len() + 1];
        for &(place, sprite) in &entries {
            let length = &mut starts[along(place) as usize + 1];
            *length = along(sprite.size()).max(*length);
        }
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        starts
    };
    let (tops, lefts) = (starts(|at| at.i), starts(|at| at.j));
    let size = vector(tops[entries.len()], lefts[entries.len()]);
    let mut table = size.is_size().then(|| Grid::filled(size, CLEAR))?;
    for (place, sprite) in entries {
        table.draw(vector(tops[place.i as usize], lefts[place.j as usize]), sprite);
    }
    Some(table)
}
