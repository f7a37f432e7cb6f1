//! Finding the layers that may go next on a stack: those that are right on every open cell that they paint.
//!
//! Any paint may be a layer by itself. Paints and stencils are too many to try in all pairs, so stencils are tried
//! with a short list of paints, the inks.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::pieces::{Laid, Pieces, WORD};
use super::pool::{ColumnId, Pool};
use crate::grid::vectorised;
use crate::program::stack::{LAYER_BITS, Layer, Piece, STENCIL_BITS, Stencil};
use crate::program::term::{Bill, Term};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    const COLOR_INKS: usize = 40;
    const CHEAP_PICTURE_INKS: usize = 4;
    const USEFUL_PICTURE_INKS: usize = 12;
    /// The inks, and for each the first stencils, that are tried with a second stencil.
    const PAIRED_INKS: usize = 4;
    const PAIRED_STENCILS: usize = 12;
}
const TEST_TICKS: Ticks = 30;

/// A stencil by its row in the table, and whether its outside is meant.
type Cut = (u32, bool);

/// A layer in the search's own terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Choice {
    pub paint: u32,
    cuts: SmallVec<[Cut; 2]>,
}

impl Choice {
    pub fn plain(paint: usize) -> Choice {
        Choice { paint: paint as u32, cuts: SmallVec::new() }
    }
}

pub(super) fn count(cells: impl Iterator<Item = u64>) -> u32 {
    vectorised!({
        let mut total = 0;
        for word in cells {
            total += word.count_ones();
        }
        total
    })
}

pub(super) fn both<'a>(cells: &'a [u64], others: &'a [u64]) -> impl Iterator<Item = u64> + 'a {
    cells.iter().zip(others).map(|(a, b)| a & b)
}

fn side(stencil: &[u64], outside: bool) -> impl Iterator<Item = u64> {
    let flip = if outside { u64::MAX } else { 0 };
    stencil.iter().map(move |word| word ^ flip)
}

pub(super) struct Layering<'a> {
    pub pool: &'a Pool,
    pub pieces: &'a Pieces,
    /// The paints that may lie under all the layers: they leave no cell open, and get the fewest wrong.
    pub grounds: Vec<usize>,
    inks: Vec<usize>,
    /// For each cell, a bit for each ink that is not wrong there.
    tolerated: Vec<u64>,
    demonstrations: Vec<Vec<u64>>,
}

impl<'a> Layering<'a> {
    pub fn new(pool: &'a Pool, pieces: &'a Pieces, meter: &mut Meter) -> Layering<'a> {
        let all = pieces.cells_of(|_| true);
        let paints = 0..pieces.right.pieces.len();
        let term = |paint: usize| pool.term(pieces.right.pieces[paint].column);
        let (colors, pictures): (Vec<usize>, Vec<usize>) = paints.partition(|&paint| term(paint).ty() == Type::COLOR);
        let mut inks: Vec<usize> = pieces.telling_colors(&colors).take(*COLOR_INKS).collect();
        inks.extend(pictures.iter().take(*CHEAP_PICTURE_INKS));
        let is_opaque = |&ink: &usize| {
            let painted = pieces.right.row(ink).iter().zip(pieces.wrong.row(ink)).map(|(right, wrong)| right | wrong);
            painted.eq(all.iter().copied())
        };
        let mut grounds: Vec<usize> = inks.iter().copied().filter(is_opaque).collect();
        grounds.sort_by_cached_key(|&ground| count(pieces.wrong.row(ground).iter().copied()));
        grounds.truncate(2);

        let missing = grounds.first().map_or(&all[..], |&ground| pieces.wrong.row(ground));
        let mut useful: Vec<(i32, usize)> = Vec::new();
        for &paint in pictures.iter().skip(*CHEAP_PICTURE_INKS) {
            let supplied = count(both(pieces.right.row(paint), missing)) as i32;
            useful.push((term(paint).bits() as i32 - 2 * supplied, paint));
            if !meter.spend(TEST_TICKS + 2 * all.len() as Ticks) {
                break;
            }
        }
        if useful.len() > *USEFUL_PICTURE_INKS {
            useful.select_nth_unstable(*USEFUL_PICTURE_INKS);
        }
        inks.extend(useful.iter().take(*USEFUL_PICTURE_INKS).map(|(_, paint)| paint));
        inks.sort_by_key(|&ink| (term(ink).bits() as i32, ink));

        let tolerated_at = |cell: usize| {
            let is_wrong = |ink: usize| pieces.wrong.row(ink)[cell / WORD] >> (cell % WORD) & 1;
            inks.iter().rfold(0, |bits, &ink| bits << 1 | is_wrong(ink) ^ 1)
        };
        let tolerated = (0..all.len() * WORD).map(tolerated_at).collect();
        meter.spend((all.len() * WORD * inks.len()) as Ticks);
        Layering { pool, pieces, grounds, inks, tolerated, demonstrations: pieces.demonstrations() }
    }

    /// Whether one demonstration alone, of several, has `missing` cells that are `painted`. With that one held out, the
    /// layer would not have been learned.
    pub fn is_unconfirmed(&self, painted: &[u64], missing: &[u64]) -> bool {
        let needs = |cells: &&Vec<u64>| both(painted, missing).zip(*cells).any(|(a, b)| a & b != 0);
        self.demonstrations.len() > 1 && self.demonstrations.iter().filter(needs).count() == 1
    }

    /// Calls `visit` on each layer that is right wherever it paints an `open` cell, with the open cells that it paints.
    /// `missing` are the open cells that most need paint.
    pub fn for_each(&self, open: &[u64], missing: &[u64], meter: &mut Meter, mut visit: impl FnMut(Choice, &[u64])) {
        let Pieces { wrong, right, stencils, .. } = self.pieces;
        let row_ticks = 4 * TEST_TICKS + 8 * open.len() as Ticks;
        let mut painted = vec![0; open.len()];
        let mut offer = |choice: Choice, region: &[u64]| {
            let cells = both(region, right.row(choice.paint as usize));
            painted.iter_mut().zip(cells).for_each(|(slot, word)| *slot = word);
            if painted.iter().any(|&word| word != 0) {
                visit(choice, &painted);
            }
            row_ticks
        };
        for (paint, mistakes) in wrong.rows().enumerate() {
            let is_right = both(mistakes, open).all(|word| word == 0);
            if !meter.spend(TEST_TICKS + if is_right { offer(Choice::plain(paint), open) } else { 0 }) {
                return;
            }
        }
        let mut region = vec![0; open.len()];
        for (index, stencil) in (0..).zip(stencils.rows()) {
            let mut ticks = 2 * TEST_TICKS + open.len() as Ticks;
            for outside in [false, true] {
                let mut inks = self.likely_inks(side(stencil, outside).zip(open).map(|(a, b)| a & b), &mut region);
                while inks != 0 {
                    let ink = self.inks[inks.trailing_zeros() as usize];
                    inks &= inks - 1;
                    ticks += TEST_TICKS;
                    if both(wrong.row(ink), &region).all(|word| word == 0) {
                        ticks += offer(Choice { paint: ink as u32, cuts: [(index, outside)][..].into() }, &region);
                    }
                }
            }
            if !meter.spend(ticks) {
                return;
            }
        }
        for ink in self.inks_for(missing) {
            for cuts in self.pairs(ink, open, missing, meter) {
                region.copy_from_slice(open);
                cuts.iter().for_each(|&cut| self.narrow(&mut region, cut));
                meter.spend(offer(Choice { paint: ink as u32, cuts: cuts.into() }, &region));
            }
        }
    }

    /// The inks that are not wrong on a sample of `cells`. Unless there is none, `region` is set to the cells.
    fn likely_inks(&self, cells: impl Iterator<Item = u64>, region: &mut [u64]) -> u64 {
        let (mut inks, mut any) = (u64::MAX, 0);
        for ((word, slot), tolerated) in cells.zip(region).zip(self.tolerated.as_chunks::<WORD>().0) {
            *slot = word;
            any |= word;
            if word != 0 {
                inks &= tolerated[word.trailing_zeros() as usize] & tolerated[word.ilog2() as usize];
                if inks == 0 {
                    break;
                }
            }
        }
        if any == 0 { 0 } else { inks }
    }

    /// The inks that supply most of the `missing` cells.
    fn inks_for(&self, missing: &[u64]) -> Vec<usize> {
        let supplied = |ink: usize| count(both(self.pieces.right.row(ink), missing));
        let mut inks: Vec<usize> = self.inks.iter().copied().filter(|&ink| supplied(ink) > 0).collect();
        inks.sort_by_cached_key(|&ink| self.term(ink).bits() as i32 - 2 * supplied(ink) as i32);
        inks.truncate(*PAIRED_INKS);
        inks
    }

    fn term(&self, paint: usize) -> &Term {
        self.pool.term(self.pieces.right.pieces[paint].column)
    }

    /// Pairs of stencils that let `ink` through on every missing cell that it can supply, and on no cell where it is
    /// wrong. Few stencils cover all those cells, which makes pairs affordable.
    fn pairs(&self, ink: usize, open: &[u64], missing: &[u64], meter: &mut Meter) -> Vec<[Cut; 2]> {
        let stencils = &self.pieces.stencils;
        let needed: Vec<u64> = both(self.pieces.right.row(ink), missing).collect();
        let forbidden: Vec<u64> = both(self.pieces.wrong.row(ink), open).collect();
        // The first stencils to cover what is needed, each with the forbidden cells that it lets through.
        let mut firsts: Vec<(Cut, Vec<u64>, u32)> = Vec::new();
        let mut pairs = Vec::new();
        // Most words need nothing, and a stencil mostly fails at the first that does.
        let needed: Vec<(usize, u64)> = needed.into_iter().enumerate().filter(|&(_, word)| word != 0).collect();
        for (index, stencil) in (0..).zip(stencils.rows()) {
            let mut ticks = TEST_TICKS;
            for outside in [false, true] {
                let avoids = |cells: &[u64], outside| side(stencil, outside).zip(cells).all(|(a, b)| a & b == 0);
                let covers = needed.iter().all(|&(at, word)| stencil[at] & word == if outside { 0 } else { word });
                if !covers || avoids(&forbidden, outside) {
                    continue;
                }
                ticks += 4 * open.len() as Ticks + TEST_TICKS * firsts.len() as Ticks;
                let partners = firsts.iter().filter(|(_, leaks, _)| avoids(leaks, outside));
                pairs.extend(partners.map(|(first, ..)| [*first, (index, outside)]).take(1));
                let leaks = || side(stencil, outside).zip(&forbidden).map(|(a, b)| a & b);
                let leaked = count(leaks());
                // Past the cheapest few, only a stencil that is tighter than all before it earns a place.
                let is_tightest = firsts.iter().all(|(.., other)| leaked < *other);
                if firsts.len() < *PAIRED_STENCILS || is_tightest && firsts.len() < 2 * *PAIRED_STENCILS {
                    firsts.push(((index, outside), leaks().collect(), leaked));
                }
            }
            if !meter.spend(ticks) {
                break;
            }
        }
        pairs
    }

    fn narrow(&self, region: &mut [u64], (stencil, outside): Cut) {
        let through = side(self.pieces.stencils.row(stencil as usize), outside);
        region.iter_mut().zip(through).for_each(|(word, through)| *word &= through);
    }

    /// The cells that the layer paints right, and those that it paints wrong.
    pub fn effect(&self, choice: &Choice) -> [Vec<u64>; 2] {
        [&self.pieces.right, &self.pieces.wrong].map(|table| {
            let mut cells = table.row(choice.paint as usize).to_vec();
            choice.cuts.iter().for_each(|&cut| self.narrow(&mut cells, cut));
            cells
        })
    }

    /// What the layer adds to the price of a stack that has `paid` for some calls. Its own calls join those.
    pub fn charge(&self, choice: &Choice, paid: &mut Bill) -> Bits {
        let mut piece = |laid: Laid| laid.placement.bits() + paid.charge(self.pool.term(laid.column));
        let paint = piece(self.pieces.right.pieces[choice.paint as usize]);
        let stencils = choice.cuts.iter().map(|cut| STENCIL_BITS + piece(self.pieces.stencils.pieces[cut.0 as usize]));
        LAYER_BITS + paint + stencils.sum::<Bits>()
    }

    /// The columns that the layer is made of.
    pub fn columns(&self, choice: &Choice) -> Vec<ColumnId> {
        let stencils = choice.cuts.iter().map(|cut| self.pieces.stencils.pieces[cut.0 as usize]);
        stencils.chain([self.pieces.right.pieces[choice.paint as usize]]).map(|piece| piece.column).collect()
    }

    /// The layers with the cheapest term for each piece, and then with one that differs on the test inputs for one.
    pub fn wordings(&self, choices: &[Choice]) -> Vec<Vec<Layer>> {
        let columns: IndexSet<ColumnId, FxBuildHasher> = choices.iter().flat_map(|it| self.columns(it)).collect();
        let wordings: Vec<Vec<Term>> = columns.iter().map(|&column| self.pool.wordings(column)).collect();
        let others = wordings.iter().enumerate().flat_map(|(place, all)| (1..all.len()).map(move |it| (place, it)));
        let layers = |(varied, rank): (usize, usize)| {
            let term = |column: ColumnId| {
                let place = columns.get_index_of(&column)?;
                wordings[place].get(if place == varied { rank } else { 0 }).cloned()
            };
            choices.iter().map(|choice| self.layer(choice, term)).collect::<Option<_>>()
        };
        [(0, 0)].into_iter().chain(others).filter_map(layers).collect()
    }

    fn layer(&self, choice: &Choice, term: impl Fn(ColumnId) -> Option<Term>) -> Option<Layer> {
        let piece = |laid: Laid| Some(Piece { term: term(laid.column)?, placement: laid.placement });
        let stencil = |&(index, outside): &Cut| {
            Some(Stencil { piece: piece(self.pieces.stencils.pieces[index as usize])?, outside })
        };
        let paint = piece(self.pieces.right.pieces[choice.paint as usize])?;
        Some(Layer { paint, stencils: choice.cuts.iter().map(stencil).collect::<Option<_>>()? })
    }
}
