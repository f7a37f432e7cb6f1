//! Fitting pieces into a region, by backtracking on bit masks.
//!
//! Each joined part of the region is covered exactly or left alone, and as many cells are covered as can be.

use rustc_hash::FxHashMap;

use super::MASK_TICKS;
use crate::grid::Connectivity::Four;
use crate::grid::Symmetry::{self, HalfTurn, Identity, TurnLeft, TurnRight};
use crate::grid::{CLEAR, Color, Grid, Mask, Vector, vector, vectorised};
use crate::work::Ticks;

/// The work after which a puzzle is given up, for each pair of pieces.
const TICKS_PER_PAIR: Ticks = 400_000;
/// Pieces that may be used again count as this many.
const REUSED_PIECES: usize = 6;

/// The different looks of a sprite: in its four rotations if `turns` is 4 or more, and mirrored too from 8.
pub(crate) fn orientations(sprite: &Grid, turns: i32) -> Vec<Grid> {
    let turns: &[Symmetry] = match turns {
        ..4 => &[Identity],
        4..8 => &[Identity, TurnRight, HalfTurn, TurnLeft],
        _ => &Symmetry::ALL,
    };
    let mut looks: Vec<Grid> = Vec::new();
    for look in turns.iter().map(|turn| turn.apply(sprite)) {
        looks.extend((!looks.contains(&look)).then_some(look));
    }
    looks
}

pub(crate) struct Puzzle<'a> {
    /// The looks that each piece may have.
    pub pieces: &'a [Vec<Grid>],
    pub region: Mask,
    /// Where pieces may lie besides.
    pub over: Mask,
    /// If set, the cells of this colour go into the region, and no others do.
    pub key: Option<Color>,
    pub reuses: bool,
}

/// Looks, each with its corner.
pub(crate) type Packing<'a> = Vec<(Vector, &'a Grid)>;

/// A look of a piece, at the origin.
struct Pose<'a> {
    piece: usize,
    look: &'a Grid,
    cells: Mask,
    /// The cells that may cover the region, and the corners that the piece could have if it were alone.
    keys: Vec<Vector>,
    corners: Mask,
}

impl<'a> Puzzle<'a> {
    /// Up to `wanted` best packings that look different, and the work done. `None` if that ran out before it was clear
    /// which are best.
    pub fn solved(&self, wanted: usize, allowance: Ticks) -> (Option<Vec<Packing<'a>>>, Ticks) {
        let (mut stock, mut poses, mut firsts) = (vec![0; self.pieces.len()], Vec::new(), FxHashMap::default());
        // The rest of the allowance is for drawing what is found.
        let (mut work, most) = (10 * MASK_TICKS, allowance / 4 * 3);
        for (piece, looks) in self.pieces.iter().enumerate() {
            // Equal pieces are one, or every order of them would be tried.
            let first = *firsts.entry(looks).or_insert(piece);
            stock[first] += if self.reuses { self.region.count() } else { 1 };
            for look in looks.iter().filter(|_| first == piece) {
                poses.push(self.pose(piece, look));
                work += 500 + 2 * MASK_TICKS * look.area() as Ticks;
            }
            if work > most {
                return (None, work);
            }
        }
        poses.retain(|pose| !pose.corners.is_empty() && !pose.keys.is_empty());
        let reach = |pose: &Pose| pose.keys.iter().fold(Mask::EMPTY, |all, &key| all | pose.corners.shifted(key));
        let reachable = poses.iter().fold(Mask::EMPTY, |all, pose| all | reach(pose));
        let by_piece = poses.chunk_by(|a, b| a.piece == b.piece);
        let supply: i32 = by_piece.map(|poses| stock[poses[0].piece] * poses[0].keys.len() as i32).sum();
        let parts = self
            .region
            .components(Four)
            .inspect(|_| work += 6 * MASK_TICKS)
            .filter(|part| reachable.covers(part) && part.count() <= supply);
        let parts: Vec<Mask> = parts.collect();
        let open = parts.iter().fold(Mask::EMPTY, |all, part| all | *part);
        let pieces = self.pieces.len().max(if self.reuses { REUSED_PIECES } else { 0 });
        let (laid, found) = Default::default();
        let limit = (work + TICKS_PER_PAIR * (pieces * pieces) as Ticks).min(most);
        let mut packer = Packer { poses: &poses, parts, stock, laid, found, best: 1, wanted, work, limit };
        packer.cover(open, self.region - open, 0, supply);
        let is_clear = packer.work <= limit || packer.best == open.count().min(supply);
        (is_clear.then(|| packer.found.into_iter().map(|(packing, _)| packing).collect()), packer.work)
    }

    fn pose(&self, piece: usize, look: &'a Grid) -> Pose<'a> {
        let cells = look.shape();
        let keys = self.key.map_or(cells, |key| look.mask_where(|color| color == key));
        let corners = vectorised!(match self.key {
            Some(_) => self.region.places_for(&keys) & (self.over - self.region).places_for(&(cells - keys)),
            None => (self.region | self.over).places_for(&cells),
        });
        Pose { piece, look, cells, keys: keys.cells().collect(), corners }
    }
}

struct Packer<'p, 'a> {
    poses: &'p [Pose<'a>],
    parts: Vec<Mask>,
    /// How many of each piece are left.
    stock: Vec<i32>,
    laid: Packing<'a>,
    /// The packings that cover `best` cells, each with its picture.
    found: Vec<(Packing<'a>, Grid)>,
    best: i32,
    wanted: usize,
    work: Ticks,
    limit: Ticks,
}

impl<'a> Packer<'_, 'a> {
    /// `supply` is the most that the pieces left could cover.
    fn cover(&mut self, open: Mask, taken: Mask, covered: i32, supply: i32) {
        let bound = covered + open.count().min(supply);
        let is_futile = |packer: &Packer| {
            bound < packer.best + i32::from(packer.found.len() >= packer.wanted) || packer.work > packer.limit
        };
        if is_futile(self) {
            return;
        }
        let Some(nook) = self.nook(&open) else { return self.record(covered) };
        for (pose, corner) in self.choices(nook, &open, &taken) {
            let pose = &self.poses[pose];
            let cells = pose.cells.shifted(corner);
            self.stock[pose.piece] -= 1;
            self.laid.push((corner, pose.look));
            self.cover(open - cells, taken | cells, covered + (cells & open).count(), supply - pose.keys.len() as i32);
            self.laid.pop();
            self.stock[pose.piece] += 1;
            if is_futile(self) {
                return;
            }
        }
        if let Some(&part) = self.parts.iter().find(|part| part.contains(nook) && open.covers(part)) {
            self.cover(open - part, taken | part, covered, supply);
        }
    }

    /// The open cell with fewest open ones near it: few pieces fit there.
    fn nook(&mut self, open: &Mask) -> Option<Vector> {
        let near = |at: Vector, reach: i32| -> u32 {
            let (rows, columns) = (open.rows().iter(), ((2u64 << (2 * reach)) - 1) << at.j >> reach);
            let rows = rows.take((at.i + reach + 1) as usize).skip((at.i - reach).max(0) as usize);
            rows.map(|&row| (u64::from(row) & columns).count_ones()).sum()
        };
        let rim = *open - open.eroded();
        self.work += 300 + 25 * rim.count() as Ticks + (self.parts.len() + self.poses.len()) as Ticks;
        vectorised!(rim.cells().min_by_key(|&at| 3 * near(at, 1) + near(at, 2)))
    }

    /// The poses and corners that cover `nook`, the snuggest first.
    fn choices(&mut self, nook: Vector, open: &Mask, taken: &Mask) -> Vec<(usize, Vector)> {
        let mut choices = Vec::new();
        vectorised!(for (index, pose) in self.poses.iter().enumerate().filter(|(_, it)| self.stock[it.piece] > 0) {
            self.work += 6 * pose.keys.len() as Ticks;
            for corner in pose.keys.iter().map(|&key| nook - key).filter(|&corner| pose.corners.contains(corner)) {
                let rows = pose.cells.rows()[..pose.look.size().i as usize].iter();
                if rows.zip(&taken.rows()[corner.i as usize..]).all(|(own, taken)| (own << corner.j) & taken == 0) {
                    let cells = pose.cells.shifted(corner);
                    let loose = ((cells.dilated(Four) - cells) & *open).count();
                    choices.push((16 * loose / pose.keys.len().isqrt() as i32, index, corner));
                }
            }
        });
        self.work += 3 * MASK_TICKS * choices.len() as Ticks;
        choices.sort_unstable();
        choices.into_iter().map(|(_, pose, corner)| (pose, corner)).collect()
    }

    fn record(&mut self, covered: i32) {
        let end = self.laid.iter().fold(vector(1, 1), |end, (corner, look)| end.max_each(*corner + look.size()));
        let mut picture = Grid::filled(end, CLEAR);
        self.laid.iter().for_each(|&(corner, look)| picture.draw(corner, look));
        self.work += 1000 + 2 * end.area() as Ticks;
        if covered > self.best {
            (self.best, self.found) = (covered, Vec::new());
        }
        if self.found.iter().all(|(_, other)| *other != picture) {
            self.found.push((self.laid.clone(), picture));
        }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::scene::ERRAND_TICKS;

    /// A rectangle cut into so many ragged pieces, which grow from seeds on a lattice.
    pub(crate) fn cut(size: Vector, across: Vector, rng: &mut Rng) -> Vec<Mask> {
        let seed = |at: Vector| vector((2 * at.i + 1) * size.i / across.i, (2 * at.j + 1) * size.j / across.j).halved();
        let mut pieces: Vec<Mask> = across.positions().map(|at| Mask::single(seed(at))).collect();
        let mut open = pieces.iter().fold(Mask::full(size), |open, piece| open - *piece);
        while !open.is_empty() {
            for piece in &mut pieces {
                let rim: Vec<Vector> = (piece.dilated(Four) & open).cells().collect();
                let grown = rng.choice(rim).map_or(Mask::EMPTY, Mask::single);
                (*piece, open) = (*piece | grown, open - grown);
            }
        }
        pieces
    }

    fn packed(pieces: &[&str], region: &str, wanted: usize) -> Vec<Grid> {
        let (region, looks) = (Grid::drawn(region), pieces.iter().map(|it| orientations(&Grid::drawn(it), 1)));
        let pieces: Vec<Vec<Grid>> = looks.collect();
        let puzzle = Puzzle { pieces: &pieces, region: region.shape(), over: Mask::EMPTY, key: None, reuses: false };
        let drawn = |packing: Packing| {
            let mut grid = Grid::filled(region.size(), CLEAR);
            packing.into_iter().for_each(|(corner, look)| grid.draw(corner, look));
            grid
        };
        puzzle.solved(wanted, ERRAND_TICKS).0.unwrap().into_iter().map(drawn).collect()
    }

    #[test]
    fn a_part_is_covered_wholly_or_not_at_all() {
        assert_eq!(packed(&["11", "3 3"], "555.55", 2), [Grid::drawn("....11")]);
        assert_eq!(packed(&["11"], "555", 1), []);
    }

    #[test]
    fn a_second_solution_looks_different() {
        assert_eq!(packed(&["11", "2"], "555", 2).len(), 2);
        assert_eq!(packed(&["11", "1"], "555", 2).len(), 1);
    }

    #[test]
    fn twenty_turned_pieces_cover_their_rectangle() {
        for seed in 0..4 {
            let (mut rng, size) = (Rng::with_seed(seed), vector(18, 22));
            let piece = |cells: Mask| {
                let (corner, size) = cells.bounds().unwrap();
                let turn = [Identity, TurnRight, HalfTurn, TurnLeft][corner.norm() as usize % 4];
                orientations(&turn.apply(&Grid::of_mask(size, &cells.shifted(-corner))), 4)
            };
            let mut pieces: Vec<Vec<Grid>> = cut(size, vector(4, 5), &mut rng).into_iter().map(piece).collect();
            rng.shuffle(&mut pieces);
            let puzzle =
                Puzzle { pieces: &pieces, region: Mask::full(size), over: Mask::EMPTY, key: None, reuses: false };
            let (packings, work) = puzzle.solved(1, ERRAND_TICKS);
            let packing = packings.unwrap_or_else(|| panic!("seed {seed} gave up after {work}")).remove(0);
            let covered = packing.iter().fold(Mask::EMPTY, |all, (corner, look)| all | look.shape().shifted(*corner));
            assert!(packing.len() == 20 && covered == Mask::full(size));
        }
    }
}
