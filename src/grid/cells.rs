//! The grid itself. Full grids, sprites and the paper's masks share it, and differ only in the cells they use.

use std::fmt;
use std::ops::{Index, IndexMut};

use anyhow::{Result, ensure};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smallvec::SmallVec;

use super::{BLACK, CLEAR, Color, MAX_SIDE, Mask, Palette, Vector, vector};

/// A rectangle of colours, 1 to 30 cells a side.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Grid {
    size: Vector,
    cells: Box<[Color]>,
}

impl Grid {
    /// Builds a grid from rows of colours 0 to 9. The error names the row at fault, counting from 1.
    pub fn from_rows<Row: AsRef<[u8]>>(rows: &[Row]) -> Result<Grid> {
        Grid::from_rows_below(rows, CLEAR)
    }

    fn from_rows_below<Row: AsRef<[u8]>>(rows: &[Row], color_limit: Color) -> Result<Grid> {
        let sides = 1..=MAX_SIDE as usize;
        ensure!(sides.contains(&rows.len()), "{} rows, where a grid has 1 to {MAX_SIDE}", rows.len());
        let width = rows[0].as_ref().len();
        ensure!(sides.contains(&width), "row 1 has {width} cells, where a grid has 1 to {MAX_SIDE}");
        for (number, row) in (1..).zip(rows.iter().map(AsRef::as_ref)) {
            ensure!(row.len() == width, "row {number} has {} cells, but row 1 has {width}", row.len());
            let highest = row.iter().copied().max().unwrap_or(BLACK);
            ensure!(highest < color_limit, "row {number} has colour {highest}, where colours are 0 to 9");
        }
        let cells = rows.iter().flat_map(|row| row.as_ref().iter().copied()).collect();
        Ok(Grid { size: vector(rows.len() as i32, width as i32), cells })
    }

    /// The rows, from the top.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator {
        self.cells.chunks_exact(self.size.j as usize)
    }

    /// `size` must satisfy [`Vector::is_size`].
    pub(crate) fn filled(size: Vector, color: Color) -> Grid {
        debug_assert!(size.is_size(), "no grid has size {size}");
        Grid { size, cells: vec![color; size.area() as usize].into() }
    }

    /// `size` must satisfy [`Vector::is_size`].
    #[inline]
    pub(crate) fn from_fn(size: Vector, mut color_at: impl FnMut(Vector) -> Color) -> Grid {
        let mut grid = Grid::filled(size, BLACK);
        for (i, row) in (0..).zip(grid.cells.chunks_exact_mut(size.j as usize)) {
            for (j, cell) in (0..).zip(row) {
                *cell = color_at(vector(i, j));
            }
        }
        grid
    }

    /// The paper's mask: black on the cells of `mask`, clear elsewhere.
    pub(crate) fn of_mask(size: Vector, mask: &Mask) -> Grid {
        Grid::from_fn(size, |at| if mask.rows()[at.i as usize] >> at.j & 1 == 1 { BLACK } else { CLEAR })
    }

    /// The paper's mask of the cells that are not clear.
    pub(crate) fn to_mask(&self) -> Grid {
        self.map(|color| if color == CLEAR { CLEAR } else { BLACK })
    }

    #[inline]
    pub(crate) fn size(&self) -> Vector {
        self.size
    }

    #[inline]
    pub(crate) fn cells(&self) -> &[Color] {
        &self.cells
    }

    #[inline]
    pub(crate) fn row(&self, i: i32) -> &[Color] {
        &self.cells[(i * self.size.j) as usize..][..self.size.j as usize]
    }

    #[inline]
    pub(crate) fn get(&self, position: Vector) -> Option<Color> {
        self.size.contains(position).then(|| self[position])
    }

    #[inline]
    pub(crate) fn map(&self, mut recolor: impl FnMut(Color) -> Color) -> Grid {
        Grid { size: self.size, cells: self.cells.iter().map(|&color| recolor(color)).collect() }
    }

    pub(crate) fn replace(&self, from: Color, to: Color) -> Grid {
        self.map(|color| if color == from { to } else { color })
    }

    /// Combines two grids of one size cell by cell.
    #[inline]
    pub(crate) fn zip(&self, other: &Grid, mut combine: impl FnMut(Color, Color) -> Color) -> Option<Grid> {
        let cells = self.cells.iter().zip(&other.cells).map(|(&a, &b)| combine(a, b));
        (self.size == other.size).then(|| Grid { size: self.size, cells: cells.collect() })
    }

    /// The window of `size` at `corner`, if it lies wholly inside.
    pub(crate) fn crop(&self, corner: Vector, size: Vector) -> Option<Grid> {
        if !(size.is_size() && self.size.contains(corner) && self.size.contains(corner + size - Vector::ONE)) {
            return None;
        }
        let mut cells = Vec::with_capacity(size.area() as usize);
        for i in corner.i..corner.i + size.i {
            cells.extend_from_slice(&self.row(i)[corner.j as usize..][..size.j as usize]);
        }
        Some(Grid { size, cells: cells.into() })
    }

    /// The corners at which `window` matches exactly.
    pub(crate) fn occurrences(&self, window: &Grid) -> impl Iterator<Item = Vector> {
        let matches = |corner: &Vector| {
            (0..window.size.i).all(|i| self.row(corner.i + i)[corner.j as usize..].starts_with(window.row(i)))
        };
        (self.size - window.size + Vector::ONE).positions().filter(matches)
    }

    /// A bit for each colour in use, [`CLEAR`] included.
    pub(crate) fn palette(&self) -> Palette {
        self.cells.iter().fold(0, |palette, color| palette | 1 << color)
    }

    /// The cells under `mask` as a sprite, with the corner of its bounding box. `mask` must lie inside the grid.
    pub(crate) fn cut_out(&self, mask: &Mask) -> Option<(Vector, Grid)> {
        let (corner, size) = mask.bounds()?;
        Some((corner, self.window_under(mask, corner, size)))
    }

    /// With the cells that are not under `mask` made clear.
    pub(crate) fn under(&self, mask: &Mask) -> Grid {
        self.window_under(mask, Vector::ZERO, self.size)
    }

    fn window_under(&self, mask: &Mask, corner: Vector, size: Vector) -> Grid {
        let mut window = Grid::filled(size, CLEAR);
        for (i, row) in (corner.i..).zip(window.cells.chunks_exact_mut(size.j as usize)) {
            let colors = &self.row(i)[corner.j as usize..];
            let mut bits = mask.rows()[i as usize] >> corner.j & ((1 << size.j) - 1);
            while bits != 0 {
                let j = bits.trailing_zeros() as usize;
                (row[j], bits) = (colors[j], bits & (bits - 1));
            }
        }
        window
    }

    /// Paints the coloured cells of `sprite`, dropping what falls outside.
    pub(crate) fn draw(&mut self, corner: Vector, sprite: &Grid) {
        let (first, end) = (0.max(-corner.j), sprite.size.j.min(self.size.j - corner.j));
        if first >= end {
            return;
        }
        if (corner, sprite.size) == (Vector::ZERO, self.size) {
            return overlay(&mut self.cells, &sprite.cells);
        }
        for i in 0.max(-corner.i)..sprite.size.i.min(self.size.i - corner.i) {
            let start = ((corner.i + i) * self.size.j + corner.j + first) as usize;
            let colors = &sprite.row(i)[first as usize..end as usize];
            overlay(&mut self.cells[start..][..colors.len()], colors);
        }
    }

    /// Paints the cells under `mask`, dropping what falls outside.
    pub(crate) fn paint(&mut self, mask: &Mask, color: Color) {
        for position in (*mask & Mask::full(self.size)).cells() {
            self[position] = color;
        }
    }

    #[inline]
    pub(crate) fn mask_where(&self, wanted: impl Fn(Color) -> bool) -> Mask {
        /// Multiplying by this gathers the low bit of every byte in the top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        const FEW_CELLS: usize = 32;
        if self.cells.len() <= FEW_CELLS {
            let bits = |row: &[Color]| row.iter().rfold(0, |bits, &color| bits << 1 | u32::from(wanted(color)));
            return Mask::from_rows(self.rows().map(bits));
        }
        // All cells as one run of bits, with room to read a whole word at the last row.
        let mut packed = [0u8; 128];
        for (cells, bytes) in self.cells.chunks(64).zip(packed.chunks_exact_mut(8)) {
            let mut flags = [0u8; 64];
            flags.iter_mut().zip(cells).for_each(|(flag, &color)| *flag = u8::from(wanted(color)));
            for (eight, byte) in flags.as_chunks::<8>().0.iter().zip(bytes) {
                *byte = (u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56) as u8;
            }
        }
        let width = self.size.j as usize;
        Mask::from_rows((0..self.size.i as usize).map(|i| {
            let word = packed[i * width / 8..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
            (word >> (i * width % 8)) as u32 & ((1 << width) - 1)
        }))
    }

    /// The cells that are not clear.
    pub(crate) fn shape(&self) -> Mask {
        self.mask_where(|color| color != CLEAR)
    }

    /// The number of cells of each colour, [`CLEAR`] last.
    pub(crate) fn histogram(&self) -> [u16; 11] {
        // Neighbours are mostly alike, and would wait for each other at one counter.
        let mut counts = [[0u16; 16]; 4];
        let (fours, rest) = self.cells.as_chunks::<4>();
        for four in fours {
            counts.iter_mut().zip(four).for_each(|(counts, color)| counts[usize::from(color & 15)] += 1);
        }
        rest.iter().for_each(|color| counts[0][usize::from(color & 15)] += 1);
        std::array::from_fn(|color| counts.iter().map(|counts| counts[color]).sum())
    }

    /// The most frequent colour, the lowest of equals. Black for a grid that is all clear.
    pub(crate) fn commonest(&self) -> Color {
        self.colors().first().copied().unwrap_or(BLACK)
    }

    /// The colours in use, the most frequent first.
    pub(crate) fn colors(&self) -> SmallVec<[Color; CLEAR as usize]> {
        let counts = self.histogram();
        let mut colors: SmallVec<_> = (0..CLEAR).filter(|&color| counts[usize::from(color)] > 0).collect();
        colors.sort_by_key(|&color| std::cmp::Reverse(counts[usize::from(color)]));
        colors
    }

    /// The number of cells that are not clear.
    pub(crate) fn area(&self) -> i32 {
        self.cells.iter().filter(|&&color| color != CLEAR).count() as i32
    }

    /// Whether no cell is clear, as in an answer.
    pub(crate) fn is_full(&self) -> bool {
        !self.cells.contains(&CLEAR)
    }

    /// A grid drawn as text: rows apart by white space, a digit a cell, and `.` for clear.
    #[cfg(any(test, feature = "lab"))]
    pub(crate) fn from_text(text: &str) -> Result<Grid> {
        let cell = |symbol: u8| if symbol == b'.' { CLEAR } else { (symbol as char).to_digit(10).unwrap_or(99) as u8 };
        let rows: Vec<Vec<Color>> = text.split_whitespace().map(|row| row.bytes().map(cell).collect()).collect();
        Grid::from_rows_below(&rows, CLEAR + 1)
    }

    #[cfg(test)]
    pub(crate) fn drawn(text: &str) -> Grid {
        Grid::from_text(text).unwrap()
    }
}

/// Lays the `colors` that are not clear over as many `cells`.
#[inline(always)]
fn overlay(cells: &mut [Color], colors: &[Color]) {
    /// A row is too short for a vector loop with a scalar tail. Laying twice does no harm, so the last block overlaps.
    #[inline(always)]
    fn in_blocks<const BLOCK: usize>(cells: &mut [Color], colors: &[Color]) {
        let lay = |cells: &mut [Color; BLOCK], colors: &[Color; BLOCK]| {
            *cells = std::array::from_fn(|at| if colors[at] == CLEAR { cells[at] } else { colors[at] });
        };
        cells.as_chunks_mut().0.iter_mut().zip(colors.as_chunks().0).for_each(|(cells, colors)| lay(cells, colors));
        cells.last_chunk_mut().zip(colors.last_chunk()).into_iter().for_each(|(cells, colors)| lay(cells, colors));
    }
    match colors.len() {
        16.. => in_blocks::<16>(cells, colors),
        8.. => in_blocks::<8>(cells, colors),
        _ => cells.iter_mut().zip(colors).for_each(|(cell, &color)| *cell = if color == CLEAR { *cell } else { color }),
    }
}

impl Index<Vector> for Grid {
    type Output = Color;
    #[inline]
    fn index(&self, position: Vector) -> &Color {
        debug_assert!(self.size.contains(position), "{position} is outside {}", self.size);
        &self.cells[(position.i * self.size.j + position.j) as usize]
    }
}

impl IndexMut<Vector> for Grid {
    #[inline]
    fn index_mut(&mut self, position: Vector) -> &mut Color {
        debug_assert!(self.size.contains(position), "{position} is outside {}", self.size);
        &mut self.cells[(position.i * self.size.j + position.j) as usize]
    }
}

/// Rows apart by spaces, a digit a cell, and `.` for clear.
impl fmt::Debug for Grid {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let symbol = |&color: &Color| if color == CLEAR { '.' } else { char::from(b'0' + color) };
        let rows: Vec<String> = self.rows().map(|row| row.iter().map(symbol).collect()).collect();
        write!(f, "<{}>", rows.join(" "))
    }
}

impl Serialize for Grid {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.rows())
    }
}

/// Accepts clear cells, which constants in stored programs hold. Users' files go through [`Grid::from_rows`].
impl<'de> Deserialize<'de> for Grid {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Grid, D::Error> {
        Grid::from_rows_below(&Vec::<Vec<u8>>::deserialize(deserializer)?, CLEAR + 1).map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_name_the_row() {
        let error = |rows: &[Vec<u8>]| Grid::from_rows(rows).unwrap_err().to_string();
        assert_eq!(error(&[vec![1, 2], vec![3]]), "row 2 has 1 cells, but row 1 has 2");
        assert_eq!(error(&[vec![1], vec![10]]), "row 2 has colour 10, where colours are 0 to 9");
        assert_eq!(error(&[]), "0 rows, where a grid has 1 to 30");
    }

    #[test]
    fn drawing_skips_clear_cells_and_clips() {
        let mut grid = Grid::drawn("000 000");
        grid.draw(vector(-1, 1), &Grid::drawn("111 .23"));
        assert_eq!(grid, Grid::drawn("002 000"));
    }

    #[test]
    fn masks_and_counts_agree_with_the_cells_at_every_size() {
        for size in vector(MAX_SIDE, MAX_SIDE).positions().map(|last| last + Vector::ONE) {
            let grid = Grid::from_fn(size, |at| ((at.i * 7 + at.j * at.j) % 3) as Color);
            let ones: Vec<Vector> = size.positions().filter(|&at| grid[at] == 1).collect();
            assert_eq!(grid.mask_where(|color| color == 1).cells().collect::<Vec<_>>(), ones, "{size}");
            assert_eq!(usize::from(grid.histogram()[1]), ones.len(), "{size}");
        }
    }

    #[test]
    fn drawing_and_masking_agree_with_the_cells_at_every_width() {
        for width in 1..=MAX_SIDE {
            let sprite = Grid::from_fn(vector(2, width), |at| [3, CLEAR, 7][((at.i + at.j * at.j) % 3) as usize]);
            for (size, corner) in [(sprite.size(), Vector::ZERO), (vector(3, MAX_SIDE), vector(1, MAX_SIDE - width))] {
                let mut grid = Grid::filled(size, 1);
                grid.draw(corner, &sprite);
                assert_eq!(
                    grid,
                    Grid::from_fn(size, |at| sprite.get(at - corner).filter(|&it| it != CLEAR).unwrap_or(1))
                );
            }
            assert_eq!(sprite.under(&sprite.mask_where(|color| color == 3)), sprite.replace(7, CLEAR));
        }
    }

    #[test]
    fn a_crop_lies_inside() {
        let grid = Grid::drawn("123 456");
        assert_eq!(grid.crop(vector(0, 1), vector(2, 2)), Some(Grid::drawn("23 56")));
        assert_eq!(grid.crop(vector(1, 1), vector(2, 2)), None);
    }
}
