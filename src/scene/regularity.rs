//! Finding the motions that map a picture onto itself: mirrors, turns and shifts, anywhere in it.
//!
//! Thousands of motions are tried on a grid, so a row is packed in one integer and compared at once.

use crate::grid::{CLEAR, Color, Grid, MAX_SIDE, Symmetry, Vector, vector, vectorised};

/// A symmetry about the origin, then a shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Motion {
    pub symmetry: Symmetry,
    shift: Vector,
}

impl Motion {
    #[inline]
    pub fn apply(self, position: Vector) -> Vector {
        self.symmetry.of_step(position) + self.shift
    }

    pub fn inverse(self) -> Motion {
        let symmetry = self.symmetry.inverse();
        Motion { symmetry, shift: -symmetry.of_step(self.shift) }
    }

    /// Leaves out the identity, and mirrors that also slide along their axis.
    #[inline]
    fn is_plain(self) -> bool {
        match self.symmetry {
            Symmetry::Identity => self.shift != Vector::ZERO,
            Symmetry::TurnLeft | Symmetry::TurnRight => true,
            _ => self.inverse() == self,
        }
    }
}

/// The lowest of each cell's four bits.
const CELL_BITS: u128 = u128::MAX / 15;

/// Four bits a cell. The flags use the lowest.
#[derive(Clone, Copy, Default)]
struct Row {
    colors: u128,
    known: u128,
    /// Known, and not of the commonest colour: agreement elsewhere proves little.
    telling: u128,
}

impl Row {
    fn shifted(self, cells: i32) -> Row {
        let shift = |bits: u128| if cells >= 0 { bits << (4 * cells) } else { bits >> (-4 * cells) };
        Row { colors: shift(self.colors), known: shift(self.known), telling: shift(self.telling) }
    }

    #[inline(always)]
    fn conflicts(self, other: Row) -> u128 {
        let difference = self.colors ^ other.colors;
        let folded = difference | difference >> 2;
        (folded | folded >> 1) & self.known & other.known & CELL_BITS
    }
}

fn pack(grid: &Grid, unknown: Option<Color>, commonest: Color) -> Vec<Row> {
    let add = |row: Row, &color: &Color| Row {
        colors: row.colors << 4 | u128::from(color),
        known: row.known << 4 | u128::from(Some(color) != unknown),
        telling: row.telling << 4 | u128::from(Some(color) != unknown && color != commonest),
    };
    grid.rows().map(|row| row.iter().rfold(Row::default(), add)).collect()
}

/// Each motion under which the grid overlaps itself by a good share, with how many telling cells agree with their
/// images and how many cells do not. `tolerance` is the share of the overlap that may disagree.
fn survey(grid: &Grid, unknown: Option<Color>, least_overlap: f32, tolerance: f32) -> Vec<(Motion, u32, u32)> {
    let (size, counts) = (grid.size(), grid.histogram());
    let known = (0..=CLEAR).filter(|&color| Some(color) != unknown);
    let commonest = known.max_by_key(|&color| counts[usize::from(color)]).unwrap_or(CLEAR);
    let rows = pack(grid, unknown, commonest);
    let (mut found, mut shifted) = (Vec::new(), Vec::new());
    for symmetry in Symmetry::ALL {
        let image = symmetry.apply(grid);
        let (image_size, packed) = (image.size(), pack(&image, unknown, commonest));
        let origin = symmetry.moved(Vector::ZERO, size);
        let least_cells = (least_overlap * size.area() as f32).ceil() as i32;
        for j in 1 - image_size.j..size.j {
            let width = (j + image_size.j).min(size.j) - j.max(0);
            let least_rows = (least_cells + width - 1) / width;
            if least_rows > size.i.min(image_size.i) {
                continue;
            }
            shifted.clear();
            shifted.extend(packed.iter().map(|row| row.shifted(j)));
            for i in least_rows - image_size.i..=size.i - least_rows {
                let motion = Motion { symmetry, shift: origin + vector(i, j) };
                if motion.is_plain() {
                    let (own, other) = (&rows[i.max(0) as usize..], &shifted[(-i).max(0) as usize..]);
                    let allowed = (tolerance * (width as usize * own.len().min(other.len())) as f32) as u32;
                    let counts = vectorised!(compare(own, other, allowed));
                    found.extend(counts.map(|(agreeing, conflicts)| (motion, agreeing, conflicts)));
                }
            }
        }
    }
    found
}

/// The telling cells that agree and the cells that conflict, unless more than `allowed` do.
#[inline(always)]
fn compare(rows: &[Row], others: &[Row], allowed: u32) -> Option<(u32, u32)> {
    let (mut agreeing, mut conflicts) = (0, 0);
    for (own, other) in rows.iter().zip(others) {
        let conflicting = own.conflicts(*other);
        conflicts += conflicting.count_ones();
        if conflicts > allowed {
            return None;
        }
        agreeing += (own.telling & other.telling & !conflicting).count_ones();
    }
    Some((agreeing, conflicts))
}

/// The motions that no known cell contradicts, the best attested first.
pub(crate) fn exact(grid: &Grid, unknown: Color) -> Vec<Motion> {
    const LEAST_OVERLAP: f32 = 0.25;
    const LEAST_WITNESSES: u32 = 4;
    let mut found = survey(grid, Some(unknown), LEAST_OVERLAP, 0.0);
    found.retain(|&(_, agreeing, _)| agreeing >= LEAST_WITNESSES);
    found.sort_by_key(|&(_, agreeing, _)| std::cmp::Reverse(agreeing));
    found.into_iter().map(|(motion, ..)| motion).collect()
}

/// The motions that most cells bear out, and nearly as well as they do the best one.
pub(crate) fn approximate(grid: &Grid) -> Vec<Motion> {
    const LEAST_OVERLAP: f32 = 0.4;
    const TOLERANCE: f32 = 0.3;
    const LEAST_AGREEMENT: f32 = 0.5;
    const SLACK: f32 = 0.15;
    const MOST_MOTIONS: usize = 24;
    /// Imagined conflicts, so that a few agreeing cells do not make a perfect score.
    const DOUBT: u32 = 4;
    let found = survey(grid, None, LEAST_OVERLAP, TOLERANCE).into_iter();
    let mut rated: Vec<(Motion, f32)> = found
        .map(|(motion, agreeing, conflicts)| (motion, agreeing as f32 / (agreeing + conflicts + DOUBT) as f32))
        .collect();
    rated.sort_by(|a, b| b.1.total_cmp(&a.1));
    let bar = rated.first().map_or(0.0, |best| best.1 - SLACK).max(LEAST_AGREEMENT);
    rated.into_iter().take_while(|&(_, rate)| rate >= bar).take(MOST_MOTIONS).map(|(motion, _)| motion).collect()
}

/// The motion by `symmetry` that carries the most coloured cells to cells of their colour, and their share of all.
/// Every pair of like cells votes for the one motion that joins them, which suits sparse pictures.
pub(crate) fn best_overlap(sprite: &Grid, symmetry: Symmetry) -> Option<(Motion, f32)> {
    const MOST_PAIRS: usize = 12_000;
    const REACH: i32 = 2 * MAX_SIDE;
    if sprite.histogram()[..usize::from(CLEAR)].iter().map(|&cells| usize::from(cells).pow(2)).sum::<usize>()
        > MOST_PAIRS
    {
        return None;
    }
    let slot = |shift: Vector| (shift.i * 2 * REACH + shift.j) as i16;
    let centre = slot(vector(REACH, REACH));
    let mut votes = [0u16; (4 * REACH * REACH) as usize];
    let (mut best, mut most) = (None, 0);
    for layer in sprite.colors() {
        let cells: Vec<(Vector, i16)> =
            sprite.mask_where(|color| color == layer).cells().map(|at| (at, slot(at))).collect();
        for from in cells.iter().map(|&(from, _)| symmetry.of_step(from)) {
            let base = centre - slot(from);
            for &(to, place) in &cells {
                let count = &mut votes[(base + place) as usize];
                *count += 1;
                let motion = Motion { symmetry, shift: to - from };
                if *count > most && motion.is_plain() {
                    (best, most) = (Some(motion), *count);
                }
            }
        }
    }
    Some((best?, f32::from(most) / sprite.area() as f32))
}

/// With every clear cell filled that the motions, or their inverses, carry a coloured cell to.
pub(crate) fn closed(sprite: &Grid, motions: &[Motion]) -> Grid {
    let mut result = sprite.clone();
    let mut waiting: Vec<Vector> = sprite.shape().cells().collect();
    while let Some(at) = waiting.pop() {
        for image in motions.iter().flat_map(|motion| [motion.apply(at), motion.inverse().apply(at)]) {
            if result.get(image) == Some(CLEAR) {
                result[image] = result[at];
                waiting.push(image);
            }
        }
    }
    result
}

/// The fewest rows after which the rows repeat.
pub(crate) fn row_period(sprite: &Grid) -> i32 {
    let height = sprite.size().i;
    (1..height).find(|period| (*period..height).all(|i| sprite.row(i) == sprite.row(i - period))).unwrap_or(height)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_rows_find_what_a_plain_comparison_does() {
        let grid = Grid::drawn("712321 845694 136863 845654 712321");
        let motions = exact(&grid, 9);
        let holds = |motion: &Motion| {
            let agrees =
                |at: Vector| grid.get(motion.apply(at)).is_none_or(|to| to == grid[at] || to == 9 || grid[at] == 9);
            grid.size().positions().all(agrees)
        };
        assert!(motions.iter().all(holds));
        let symmetries: Vec<Symmetry> = motions.iter().map(|motion| motion.symmetry).collect();
        assert_eq!(symmetries, [Symmetry::FlipHeight, Symmetry::FlipWidth, Symmetry::HalfTurn]);
    }
}
