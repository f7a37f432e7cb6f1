//! Lines of one colour that cross a whole grid, and the panels between them.

use std::ops::Range;

use super::{Color, Grid, Vector, vector};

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
    fn panels_lie_between_lines_of_any_thickness() {
        let panels = Grid::drawn("15523 55555 45567").panels(5);
        let expected = [((0, 0), 1), ((0, 3), 2), ((2, 0), 1), ((2, 3), 2)];
        assert_eq!(panels, expected.map(|((i, j), width)| (vector(i, j), vector(1, width))));
    }
}
