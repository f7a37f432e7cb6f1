//! Columns laid on the demonstrations' canvases, and reduced to what stacking needs to know: as paint, the cells that
//! they get right and wrong; as stencils, the cells that they cover.
//!
//! The output cells of all demonstrations form one row of bits, so a test on a whole task is a few dozen words.
//! The demonstrations' sizes are known, so none of this depends on a guess of the size.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::pool::{ColumnId, Pool};
use super::sharded::Sharded;
use crate::grid::{CLEAR, Color, Task, Vector, vector};
use crate::program::stack::Placement;
use crate::search::hash_of;
use crate::search::paged::Paged;
use crate::tuning::tunable;
use crate::value::Type;
use crate::work::{Meter, Ticks};

pub(super) const WORD: usize = u64::BITS as usize;

/// The most panels of a canvas that are tried one by one.
const MAX_PANELS: i32 = 25;
tunable! {
    /// Pieces seldom leave their place where outputs have their inputs' size, and elsewhere seldom overflow the canvas.
    const UNUSUAL_DELAY: usize = 3;
    /// For each bit of its placement, a piece waits until the pool is this many times as large as when it came.
    const WAIT: f64 = 1.35;
    /// Of the pieces that are alike on the demonstrations so many are kept, since they may differ on a test input.
    const MOST_ALIKE: u8 = 2;
}
/// No placement has more bits, with its delay.
const MOST_SPARE: usize = 14;
const LAY_TICKS: Ticks = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Laid {
    pub column: ColumnId,
    pub placement: Placement,
}

/// Rows of bits of one length, each with the piece that it describes.
pub(super) struct Table {
    pub pieces: Vec<Laid>,
    bits: Paged<u64>,
}

impl Table {
    fn new(words: usize) -> Table {
        Table { pieces: Vec::new(), bits: Paged::with_width(words) }
    }

    fn push(&mut self, piece: Laid, row: &[u64]) {
        self.pieces.push(piece);
        self.bits.push_row(row);
    }

    pub fn row(&self, index: usize) -> &[u64] {
        self.bits.row(index)
    }

    pub fn rows(&self) -> impl Iterator<Item = &[u64]> {
        self.bits.rows()
    }

    fn bytes(&self) -> usize {
        self.bits.bytes() + self.pieces.capacity() * size_of::<Laid>()
    }
}

pub(super) struct Pieces {
    /// For each paint, the cells that it gives another colour than the output's.
    pub wrong: Table,
    /// For the same paints, the cells that they give the output's colour.
    pub right: Table,
    pub stencils: Table,
    /// The cells that have not their output's commonest colour.
    pub figures: Vec<u64>,
    canvases: Vec<(Vector, Range<usize>)>,
    /// The outputs' cells, padded to whole words.
    target: Vec<Color>,
    /// The piece at hand, cell for cell with `target`.
    sheet: Vec<Color>,
    /// Its shape, and its wrong and right cells. They are kept only so that laying allocates nothing.
    rows: [Vec<u64>; 3],
    seen: Sharded<u64, u8>,
    /// For each number of bits, how many columns have been laid in the ways that cost so many.
    laid: [ColumnId; MOST_SPARE + 1],
    keeps_size: bool,
}

impl Pieces {
    pub fn new(task: &Task) -> Pieces {
        let (mut target, mut grounds, mut canvases) = (Vec::new(), Vec::new(), Vec::new());
        for pair in task.demonstrations() {
            let start = target.len();
            target.extend_from_slice(pair.output.cells());
            grounds.resize(target.len(), pair.output.commonest());
            canvases.push((pair.output.size(), start..target.len()));
        }
        let words = target.len().div_ceil(WORD);
        target.resize(words * WORD, CLEAR);
        grounds.resize(target.len(), CLEAR);
        Pieces {
            figures: target
                .chunks(WORD)
                .zip(grounds.chunks(WORD))
                .map(|(own, ground)| differing(own, ground))
                .collect(),
            wrong: Table::new(words),
            right: Table::new(words),
            stencils: Table::new(words),
            canvases,
            sheet: vec![CLEAR; target.len()],
            rows: Default::default(),
            target,
            seen: Sharded::default(),
            laid: Default::default(),
            keeps_size: task.keeps_size(),
        }
    }

    pub fn bytes(&self) -> usize {
        let seen = (self.right.pieces.len() + self.stencils.pieces.len()) * 2 * size_of::<u64>();
        self.wrong.bytes() + self.right.bytes() + self.stencils.bytes() + seen
    }

    /// The cells of the demonstrations for which `wanted` holds.
    pub fn cells_of(&self, wanted: impl Fn(usize) -> bool) -> Vec<u64> {
        let mut cells = vec![0; self.target.len() / WORD];
        for (_, (_, range)) in self.canvases.iter().enumerate().filter(|(index, _)| wanted(*index)) {
            range.clone().for_each(|cell| cells[cell / WORD] |= 1 << (cell % WORD));
        }
        cells
    }

    /// The cells of each demonstration.
    pub fn demonstrations(&self) -> Vec<Vec<u64>> {
        (0..self.canvases.len()).map(|index| self.cells_of(|other| other == index)).collect()
    }

    /// Those of the plain colour `paints` that are worth trying through stencils: constants, and colours that are right
    /// somewhere in every demonstration. Of those that are alike on the demonstrations, two are enough.
    pub fn telling_colors<'a>(&'a self, paints: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
        let mut uses: FxHashMap<&[u64], u32> = FxHashMap::default();
        let canvases = self.demonstrations();
        let is_telling = move |&(rank, &paint): &(usize, &usize)| {
            let right = self.right.row(paint);
            let touches = |canvas: &Vec<u64>| canvas.iter().zip(right).any(|(a, b)| a & b != 0);
            let uses = uses.entry(right).or_default();
            *uses += 1;
            *uses <= 2 && (rank <= usize::from(CLEAR) || canvases.iter().all(touches))
        };
        paints.iter().enumerate().filter(is_telling).map(|(_, &paint)| paint)
    }

    /// Lays the pool's columns in the ways that are due.
    pub fn catch_up(&mut self, pool: &Pool, meter: &mut Meter) {
        let mut due = f64::from(pool.len());
        for spare in 0..=MOST_SPARE {
            while f64::from(self.laid[spare]) < due && meter.spend(LAY_TICKS / 10) {
                self.add(pool, self.laid[spare], spare, meter);
                self.laid[spare] += 1;
            }
            due /= *WAIT;
        }
    }

    /// Lays `column` in each way that costs `spare` bits.
    fn add(&mut self, pool: &Pool, column: ColumnId, spare: usize, meter: &mut Meter) {
        match pool.term(column).ty() {
            Type::COLOR if spare == 0 => self.lay(pool, Laid { column, placement: Placement::InPlace }, meter),
            Type::PICTURE => {
                for placement in self.placements(pool, column, spare) {
                    self.lay(pool, Laid { column, placement }, meter);
                }
            }
            _ => {}
        }
    }

    fn placements(&self, pool: &Pool, column: ColumnId, spare: usize) -> Vec<Placement> {
        let sizes = pool.values(column).iter().filter_map(|value| Some(value.grid()?.size()));
        let pairs = sizes.zip(self.canvases.iter().map(|(canvas, _)| *canvas));
        let all = |holds: &dyn Fn(Vector, Vector) -> bool| pairs.clone().all(|(size, canvas)| holds(size, canvas));
        let fills = all(&|size, canvas| size == canvas);
        let overflows = !self.keeps_size && !all(&|size, canvas| size.i <= canvas.i && size.j <= canvas.j);
        let delay = if overflows || self.keeps_size { *UNUSUAL_DELAY } else { 0 };
        if spare == if overflows { delay } else { 0 } {
            return if fills && !self.keeps_size { vec![Placement::CORNER] } else { vec![Placement::InPlace] };
        }
        let mut placements = vec![Placement::Poured];
        if !fills {
            placements.extend((0..9).map(|place| Placement::Aligned(place / 3, place % 3)));
            if all(&|size, canvas| size.i <= canvas.i || size.j <= canvas.j) {
                placements.extend([Placement::Tiled, Placement::Repeated, Placement::Mirrored]);
            }
            placements.push(Placement::Stretched);
            let panels = pairs.clone().next().map_or(Vector::ONE, |(size, all)| vector(all.i / size.i, all.j / size.j));
            if panels.area() <= MAX_PANELS && all(&|size, all| vector(size.i * panels.i, size.j * panels.j) == all) {
                placements.extend(panels.positions().skip(1).map(|at| Placement::Panel(at.i as u8, at.j as u8)));
            }
        }
        placements.retain(|placement| placement.bits() as usize + delay == spare);
        placements
    }

    pub fn lay(&mut self, pool: &Pool, piece: Laid, meter: &mut Meter) {
        meter.spend(LAY_TICKS + 2 * self.target.len() as Ticks);
        for ((canvas, range), value) in self.canvases.iter().zip(pool.values(piece.column)) {
            let Some(laid) = piece.placement.lay(value, *canvas) else { return };
            self.sheet[range.clone()].copy_from_slice(laid.cells());
        }
        self.rows.iter_mut().for_each(Vec::clear);
        let [shape, wrong, right] = &mut self.rows;
        for (cells, target) in self.sheet.chunks_exact(WORD).zip(self.target.chunks_exact(WORD)) {
            let (colored, unlike) = (differing(cells, &[CLEAR; WORD]), differing(cells, target));
            shape.push(colored);
            wrong.push(colored & unlike);
            right.push(colored & !unlike);
        }

        let mut is_wanted = |hash: u64| {
            let count = self.seen.shard(&hash).entry(hash).or_default();
            *count = count.saturating_add(1);
            *count <= *MOST_ALIKE
        };
        if right.iter().any(|&word| word != 0) && is_wanted(hash_of((&wrong, &right))) {
            self.wrong.push(piece, wrong);
            self.right.push(piece, right);
        }
        let covered: usize = shape.iter().map(|word| word.count_ones() as usize).sum();
        let is_part = covered > 0 && self.canvases.last().is_some_and(|(_, range)| covered < range.end);
        if is_part && is_wanted(hash_of(&shape)) {
            self.stencils.push(piece, shape);
        }
    }
}

/// A bit for each of 64 cells, set where the two differ. Eight cells are compared at a time.
fn differing(cells: &[Color], others: &[Color]) -> u64 {
    const LOW_BITS: u64 = 0x0101_0101_0101_0101;
    /// Multiplying by this gathers the low bit of every byte in the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let eights = cells.as_chunks::<8>().0.iter().zip(others.as_chunks::<8>().0);
    eights.enumerate().fold(0, |bits, (index, (cells, others))| {
        let difference = u64::from_le_bytes(*cells) ^ u64::from_le_bytes(*others);
        // Colours are below 16, so adding 15 carries into the fifth bit exactly where a byte is not zero.
        let flags = (difference + 15 * LOW_BITS) >> 4 & LOW_BITS;
        bits | flags.wrapping_mul(GATHER) >> 56 << (8 * index)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_comparison_agrees_with_the_plain_one() {
        for (color, other, cell) in (0..=CLEAR).flat_map(|a| (0..=CLEAR).map(move |b| (a, b, usize::from(a * 5 + b)))) {
            let mut cells = [color; WORD];
            cells[cell] = other;
            assert_eq!(differing(&cells, &[color; WORD]), u64::from(color != other) << cell);
        }
    }
}
