//! Leads: columns that look like a part of the way to the output. They are promoted, so that the search goes several
//! steps deeper from them than it could afford to from everything.
//!
//! There are four signs: a column tells the output's size; it has the output's size and much the same colours; its
//! shape tells which cells change; or the nearest stack uses it.

use super::beam::Draft;
use super::layering::{Layering, both, count};
use super::pool::{ColumnId, Pool};
use super::steps::Level;
use crate::grid::{CLEAR, Grid, Task};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::correction::entropy;
use crate::work::{Meter, Ticks};

tunable! {
    /// Where the first leads are promoted to. Each doubling of their number adds a level, which bounds their share of work.
    const LEAD_LEVEL: Level = 4;
    /// What wholly different colours count for, against a column's price.
    const PALETTE_BITS: Bits = 20.0;
    /// How many times a shape has to earn its price, since neighbouring cells are no independent evidence.
    const PRICE_WEIGHT: Bits = 3.0;
}

pub(super) struct Leads {
    /// Empty where outputs have their inputs' size, since then that size is no sign.
    outputs: Vec<Grid>,
    /// The column most like the outputs that is not yet promoted, with its distance.
    lookalike: Option<(Bits, ColumnId)>,
    noted: Vec<ColumnId>,
    promoted: u32,
}

impl Leads {
    pub fn new(task: &Task) -> Leads {
        let outputs =
            task.demonstrations().iter().filter(|_| !task.keeps_size()).map(|pair| pair.output.clone()).collect();
        Leads { outputs, lookalike: None, noted: Vec::new(), promoted: 0 }
    }

    pub fn consider(&mut self, pool: &Pool, column: ColumnId) {
        let pairs = || pool.values(column).map(|value| value.grid()).zip(&self.outputs);
        if self.outputs.is_empty() || !pairs().all(|(sprite, output)| sprite.map(Grid::size) == Some(output.size())) {
            return;
        }
        let differences = pairs().filter_map(|(sprite, output)| Some(palette_difference(sprite?, output)));
        let difference = differences.sum::<f32>() / self.outputs.len() as f32;
        let distance = pool.charge(column, &mut Vec::new()) + *PALETTE_BITS * difference;
        if self.lookalike.is_none_or(|(least, _)| distance < least) {
            self.lookalike = Some((distance, column));
        }
    }

    /// Notes the leads that a round of stacking shows.
    pub fn survey(&mut self, layering: &Layering, nearest: &Draft, meter: &mut Meter) {
        tunable! { const LAYERS_FOLLOWED: usize = 2; }
        self.noted =
            nearest.choices.iter().take(*LAYERS_FOLLOWED).flat_map(|choice| layering.columns(choice)).collect();
        let Some(&ground) = layering.grounds.first() else { return };
        let (stencils, missing) = (&layering.pieces.stencils, layering.pieces.wrong.row(ground));
        let (cells, wrong) = (count(layering.pieces.cells_of(|_| true).into_iter()), count(missing.iter().copied()));
        let mut best = (entropy(&[wrong, cells - wrong]), None);
        for (piece, stencil) in stencils.pieces.iter().zip(stencils.rows()) {
            let (inside, wrong_inside) = (count(stencil.iter().copied()), count(both(stencil, missing)));
            let left = entropy(&[wrong_inside, inside - wrong_inside])
                + entropy(&[wrong - wrong_inside, cells - inside - (wrong - wrong_inside)]);
            if left < best.0 {
                let price = piece.placement.bits() + layering.pool.charge(piece.column, &mut Vec::new());
                if left + *PRICE_WEIGHT * price < best.0 {
                    best = (left + *PRICE_WEIGHT * price, Some(*piece));
                }
            }
            if !meter.spend(40 + 4 * missing.len() as Ticks) {
                break;
            }
        }
        self.noted.extend(best.1.map(|piece| piece.column));
    }

    /// Promotes the leads at hand, and the columns that tell the size.
    pub fn follow(&mut self, pool: &mut Pool, size_sources: impl Iterator<Item = ColumnId>) {
        let lookalike = self.lookalike.take().map(|(_, column)| column);
        for column in size_sources.chain(lookalike).chain(self.noted.drain(..).rev()) {
            let level = *LEAD_LEVEL + (self.promoted / 2 + 1).ilog2() as Level;
            self.promoted += u32::from(pool.promote(column, level));
        }
    }
}

/// The share of cells, from 0 to 1, that would have to change colour. Clear cells may stand for any.
fn palette_difference(sprite: &Grid, output: &Grid) -> f32 {
    let (own, wanted) = (sprite.histogram(), output.histogram());
    let surplus: u16 = (0..usize::from(CLEAR)).map(|color| own[color].saturating_sub(wanted[color])).sum();
    let blank = own[usize::from(CLEAR)].saturating_sub(wanted.into_iter().max().unwrap_or(0));
    f32::from(surplus + blank) / output.cells().len() as f32
}
