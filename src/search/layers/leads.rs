//! Leads: columns that look like a part of the way to the output. They become leaves of a bank, so that the search goes several
//! steps deeper from them than it could afford to from everything.
//!
//! There are four signs: a column tells the output's size; it has the output's size and much the same colours; its
//! shape tells which cells change; or the nearest stack uses it.

use rustc_hash::FxHashSet;

use super::beam::Draft;
use super::layering::{Layering, both, count};
use super::pool::{ColumnId, Pool};
use crate::grid::{CLEAR, Grid, Task};
use crate::program::term::Term;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::correction::entropy;
use crate::work::{Meter, Ticks};

tunable! {
    /// So many are followed at a time. One that is cheaper than this has its chains tried early enough as it is.
    const MOST_FOLLOWED: usize = 3;
    const LEAST_BITS: Bits = 7.0;
    /// What wholly different colours count for, against a column's price.
    const PALETTE_BITS: Bits = 20.0;
    /// How many times a shape has to earn its price, since neighbouring cells are no independent evidence.
    const PRICE_WEIGHT: Bits = 3.0;
}

pub(super) struct Leads {
    /// Empty where outputs have their inputs' size, since then that size is no sign.
    outputs: Vec<Grid>,
    /// The column most like the outputs that is not yet followed, with its distance.
    lookalike: Option<(Bits, ColumnId)>,
    noted: Vec<ColumnId>,
    followed: FxHashSet<Term>,
}

impl Leads {
    pub fn new(task: &Task) -> Leads {
        let outputs =
            task.demonstrations().iter().filter(|_| !task.keeps_size()).map(|pair| pair.output.clone()).collect();
        Leads { outputs, lookalike: None, noted: Vec::new(), followed: FxHashSet::default() }
    }

    pub fn consider(&mut self, pool: &Pool, column: ColumnId) {
        let pairs = || pool.values(column).iter().map(|value| value.grid()).zip(&self.outputs);
        if self.outputs.is_empty() || !pairs().all(|(sprite, output)| sprite.map(Grid::size) == Some(output.size())) {
            return;
        }
        let differences = pairs().filter_map(|(sprite, output)| Some(palette_difference(sprite?, output)));
        let difference = differences.sum::<f32>() / self.outputs.len() as f32;
        let distance = pool.term(column).bits() + *PALETTE_BITS * difference;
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
                let price = piece.placement.bits() + layering.pool.term(piece.column).bits();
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

    /// Has the pool grow from the new leads, and from the terms that tell the size.
    pub fn follow<'a>(&mut self, pool: &mut Pool, size_sources: impl Iterator<Item = &'a Term>) {
        let columns = self.lookalike.take().map(|(_, column)| column).into_iter().chain(self.noted.drain(..).rev());
        let leads = size_sources.cloned().chain(columns.map(|column| pool.term(column).clone()));
        let is_new = |lead: &Term| lead.bits() >= *LEAST_BITS && self.followed.insert(lead.clone());
        let leads: Vec<Term> = leads.filter(is_new).take(*MOST_FOLLOWED).collect();
        if !leads.is_empty() {
            pool.follow(leads);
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
