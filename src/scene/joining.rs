//! Joining pieces to a picture by their marks, one after another.

use super::MASK_TICKS;
use super::packing::Packing;
use crate::grid::Connectivity::Four;
use crate::grid::{CLEAR, Color, Grid, Mask, Vector, members, vectorised};
use crate::work::Ticks;

/// The part of an errand's allowance after which pieces are given up, so that several items can have a try.
const SHARE: Ticks = 8;

/// What has been put together so far.
pub(crate) struct Assembly {
    cells: Mask,
    /// For each colour, the cells that nothing is joined to yet.
    unused: [Mask; 10],
    main: Color,
    /// Where pieces may lie.
    whole: Mask,
    /// Whether equal colours meet side by side, rather than lie on one another.
    abuts: bool,
    work: Ticks,
    limit: Ticks,
}

/// The cells whose colours agree, and then less than nothing for those that meet otherwise.
type Merit = (i32, i32);

impl Assembly {
    pub fn new((corner, sprite): (Vector, &Grid), whole: Mask, abuts: bool) -> Assembly {
        let unused = std::array::from_fn(|own| sprite.mask_where(|color| usize::from(color) == own).shifted(corner));
        Assembly {
            cells: sprite.shape().shifted(corner),
            unused,
            main: sprite.commonest(),
            whole,
            abuts,
            work: 0,
            limit: 0,
        }
    }

    /// Each time the piece that agrees best is joined, until none agrees at all. Also returns the work done; if that
    /// ran out, there is no packing.
    pub fn joined(mut self, pieces: &[Vec<Grid>], allowance: Ticks) -> (Option<Packing<'_>>, Ticks) {
        self.limit = allowance / SHARE;
        let (mut left, mut packing): (Vec<&Vec<Grid>>, Packing) = (pieces.iter().collect(), Vec::new());
        while self.work <= self.limit {
            let looks = left.iter().enumerate().flat_map(|(piece, looks)| looks.iter().map(move |look| (piece, look)));
            let places = looks.rev().filter_map(|(piece, look)| Some((self.best_place(look)?, piece, look)));
            let Some(((_, corner), piece, look)) = places.max_by_key(|((merit, _), ..)| *merit) else { break };
            self.add(corner, look);
            packing.push((corner, look));
            left.remove(piece);
        }
        ((self.work <= self.limit).then_some(packing), self.work)
    }

    /// The cells of each colour that can be a mark. The main colour of both sides is their body.
    fn marks(&self, look: &Grid) -> Vec<(usize, Mask)> {
        let body = Some(self.main).filter(|&main| look.commonest() == main);
        let colors = members(look.palette()).filter(|&color| color != CLEAR && Some(color) != body);
        colors.map(|own| (usize::from(own), look.mask_where(|color| color == own))).collect()
    }

    /// The cells that a piece's own have to be on, to meet `cells`.
    fn meeting(&self, cells: &Mask) -> Mask {
        if self.abuts { cells.dilated(Four) } else { *cells }
    }

    fn best_place(&mut self, look: &Grid) -> Option<(Merit, Vector)> {
        if self.work > self.limit {
            return None;
        }
        let (shape, near) = (look.shape(), self.meeting(&self.cells));
        let marks: Vec<(Mask, Mask)> =
            self.marks(look).into_iter().map(|(color, own)| (own, self.meeting(&self.unused[color]))).collect();
        let reaching =
            |all: Mask, (own, theirs): &(Mask, Mask)| own.cells().fold(all, |all, at| all | theirs.shifted(-at));
        let room = if self.abuts { self.whole - self.cells } else { self.whole };
        let corners = vectorised!(marks.iter().fold(Mask::EMPTY, reaching) & room.places_for(&shape));
        self.work += 1000 + MASK_TICKS * (shape.count() + (1 + marks.len() as i32) * corners.count()) as Ticks;
        let merit = |corner: Vector| {
            let agreeing: i32 = marks.iter().map(|(own, theirs)| (own.shifted(corner) & *theirs).count()).sum();
            ((agreeing, agreeing - (shape.shifted(corner) & near).count()), corner)
        };
        vectorised!(corners.cells().map(merit).max())
    }

    fn add(&mut self, corner: Vector, look: &Grid) {
        let cells = look.shape().shifted(corner);
        for own in 0..CLEAR {
            let (new, old) = (look.mask_where(|color| color == own).shifted(corner), self.unused[usize::from(own)]);
            self.unused[usize::from(own)] = (old - cells - self.meeting(&new)) | (new - self.meeting(&old));
        }
        self.cells |= cells;
    }
}
