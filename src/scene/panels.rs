//! Lines of one colour that cross a whole grid, and the panels between them.

use std::ops::Range;

use crate::grid::{Color, Grid, Vector, vector};

impl Grid {
    /// Which rows, and which columns, are wholly of `color`.
    pub(crate) fn whole_lines(&self, color: Color) -> [Vec<bool>; 2] {
        let others = self.mask_where(|cell| cell != color);
        let rows = others.rows()[..self.size().i as usize].iter().map(|&row| row == 0).collect();
        let columns = others.columns();
        [rows, (0..self.size().j).map(|j| columns >> j & 1 == 0).collect()]
    }

    /// The corner and size of each box between the whole lines of `color`, row by row.
    pub(crate) fn panels(&self, color: Color) -> Vec<(Vector, Vector)> {
        let [rows, columns] = self.whole_lines(color).map(|lines| bands(&lines));
        boxes(&rows, &columns)
    }
}

/// The colour whose whole lines cut `grid` into panels. A drawn colour goes before the `background`, then even lines
/// before uneven ones, more panels before fewer, and a rarer colour before a commoner.
pub(crate) fn separator(grid: &Grid, background: Color) -> Option<Color> {
    let is_on_edge = |color: &Color| grid.row(0).contains(color) || grid.rows().any(|row| row[0] == *color);
    let counted = grid.colors().into_iter().filter(is_on_edge).map(|color| (color, grid.panels(color).len()));
    let merit = |&(color, panels): &(Color, usize)| (color != background, are_even(grid, color), panels);
    counted.filter(|&(_, panels)| panels > 1).max_by_key(merit).map(|(color, _)| color)
}

/// Whether the inner lines of `color` are of one thickness. The gaps between scattered objects are lines too, but uneven.
pub(crate) fn are_even(grid: &Grid, color: Color) -> bool {
    grid.whole_lines(color).iter().all(|lines| {
        let runs: Vec<&[bool]> = lines.chunk_by(|a, b| a == b).collect();
        let inner = runs.iter().skip(1).take(runs.len().saturating_sub(2));
        let mut thicknesses = inner.filter(|run| run[0]).map(|run| run.len());
        thicknesses.next().is_none_or(|first| thicknesses.all(|thickness| thickness == first))
    })
}

/// The stretches between lines.
fn bands(lines: &[bool]) -> Vec<Range<i32>> {
    let mut start = 0;
    let runs = lines.chunk_by(|a, b| a == b).filter_map(|run| {
        let range = start..start + run.len() as i32;
        start = range.end;
        (!run[0]).then_some(range)
    });
    runs.collect()
}

/// The corner and size of each crossing of a band of rows with a band of columns, row by row.
pub(crate) fn boxes(rows: &[Range<i32>], columns: &[Range<i32>]) -> Vec<(Vector, Vector)> {
    let crossing = |rows: &Range<i32>, columns: &Range<i32>| {
        (vector(rows.start, columns.start), vector(rows.len() as i32, columns.len() as i32))
    };
    rows.iter().flat_map(|rows| columns.iter().map(move |columns| crossing(rows, columns))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drawn_separator_goes_before_the_background() {
        assert_eq!(separator(&Grid::drawn("1025304 2015403"), 0), Some(5));
        assert_eq!(separator(&Grid::drawn("102 304"), 0), Some(0));
        assert_eq!(separator(&Grid::drawn("12 21"), 0), None);
    }

    #[test]
    fn panels_lie_between_lines_of_any_thickness() {
        let panels = Grid::drawn("15523 55555 45567").panels(5);
        let expected = [((0, 0), 1), ((0, 3), 2), ((2, 0), 1), ((2, 3), 2)];
        assert_eq!(panels, expected.map(|((i, j), width)| (vector(i, j), vector(1, width))));
    }
}
