//! The one price of wrong cells, for the ranker and for every searcher.
//!
//! The code says that there are corrections, and then for each colour what it becomes and where. So a grid that is right
//! but for its colours is near.

use super::bits::{Bits, COLOR};
use crate::grid::Grid;

/// Saying that a grid needs correcting at all.
const EXCEPTION: Bits = 20.0;

/// About what one more wrong cell adds, where they are few. Whatever explains cells must do so for less.
pub(crate) const CELL_BITS: Bits = 9.0;

/// The bits that turn `actual` into `expected`: 0 only if they are equal.
pub(crate) fn between(actual: Option<&Grid>, expected: &Grid) -> Bits {
    let Some(actual) = actual.filter(|actual| actual.size() == expected.size()) else {
        return 2.0 * EXCEPTION + expected.cells().len() as Bits * COLOR;
    };
    if actual == expected {
        return 0.0;
    }
    let mut counts = [[0u32; 11]; 11];
    actual
        .cells()
        .iter()
        .zip(expected.cells())
        .for_each(|(&from, &to)| counts[usize::from(from)][usize::from(to)] += 1);
    let of_color = |(from, becomes): (usize, &[u32; 11])| {
        let new_colors = becomes.iter().enumerate().filter(|&(to, &count)| count > 0 && to != from).count();
        entropy(becomes) + new_colors as Bits * COLOR
    };
    EXCEPTION + counts.iter().enumerate().map(of_color).sum::<Bits>()
}

/// The same code, for a search that knows only that `wrong` of `cells` cells are. It takes them to need a few colours.
pub(crate) fn estimate(cells: u32, wrong: u32) -> Bits {
    const NEW_COLORS: Bits = 3.0;
    const CHOICE_BITS: Bits = 2.0;
    if wrong == 0 {
        return 0.0;
    }
    // Past a half, more wrong cells must not look like fewer bits.
    let places = if 2 * wrong < cells { entropy(&[wrong, cells - wrong]) } else { cells as Bits };
    EXCEPTION + NEW_COLORS * COLOR + places + wrong as Bits * CHOICE_BITS
}

/// The bits that say which cells are in which class, given how many each has.
#[inline]
pub(crate) fn entropy(counts: &[u32]) -> Bits {
    let total = counts.iter().sum::<u32>() as Bits;
    counts.iter().filter(|&&count| count > 0).map(|&count| count as Bits * (total / count as Bits).log2()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::vector;

    #[test]
    fn the_estimate_is_near_the_price_of_a_few_scattered_cells() {
        let plain = Grid::filled(vector(20, 20), 0);
        let spotted = Grid::from_fn(plain.size(), |at| if at.i == at.j && at.i < 12 { 1 + at.i as u8 % 3 } else { 0 });
        let exact = between(Some(&plain), &spotted);
        assert!((estimate(400, 12) / exact - 1.0).abs() < 0.1, "{exact}");
        assert_eq!([between(Some(&plain), &plain), estimate(400, 0)], [0.0; 2]);
    }
}
