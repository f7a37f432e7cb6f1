//! Sliding and piling up.

use crate::grid::{Mask, Vector, vectorised};

/// How many times `cells` can take `step` before they meet `obstacles`, or leave a grid of `size`.
pub(crate) fn free_steps(cells: &Mask, step: Vector, obstacles: &Mask, size: Vector) -> i32 {
    let whole = Mask::full(size);
    // The cells from which a step is allowed.
    let open = whole & (whole - *obstacles).shifted(-step);
    let (mut cells, mut steps) = (*cells, 0);
    vectorised!(while step != Vector::ZERO && !cells.is_empty() && open.covers(&cells) {
        (cells, steps) = (cells.shifted(step), steps + 1);
    });
    steps
}

/// How many steps each of `parts` takes when all fall at once and pile up. `taken` has them and what else is in the way.
pub(crate) fn pile_up(parts: &[Mask], step: Vector, mut taken: Mask, size: Vector) -> Vec<i32> {
    let mut order: Vec<usize> = (0..parts.len()).collect();
    order.sort_by_cached_key(|&part| parts[part].cells().map(|at| -at.i * step.i - at.j * step.j).min());
    let (mut fallen, mut moving) = (vec![0; parts.len()], true);
    while std::mem::take(&mut moving) {
        for &part in &order {
            let cells = parts[part].shifted(step * fallen[part]);
            taken -= cells;
            let further = free_steps(&cells, step, &taken, size);
            moving |= further > 0;
            fallen[part] += further;
            taken |= cells.shifted(step * further);
        }
    }
    fallen
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::{Grid, vector};

    #[test]
    fn parts_pile_up_on_each_other_and_on_what_stays() {
        let [first, second, all] = ["1......", "..1....", "1.1...1"].map(|text| Grid::drawn(text).shape());
        assert_eq!(pile_up(&[first, second], vector(0, 1), all, vector(1, 7)), [4, 3]);
        assert_eq!(free_steps(&second, vector(0, -1), &Mask::EMPTY, vector(1, 7)), 2);
    }
}
