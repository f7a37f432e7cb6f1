//! Pieces that are the whole output of some demonstrations only. With a setting read off the input, they may be that of all.

use super::pieces::{Laid, Pieces};
use super::pool::Pool;
use crate::grid::{CLEAR, Grid, Task};
use crate::search::holes::settings::Aim;
use crate::tuning::tunable;
use crate::value::Value;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    /// What each demonstration that a piece gets right counts for, against its price.
    const DEMONSTRATION_BITS: Bits = 4.0;
}

pub(super) struct Resetting<'a> {
    outputs: Vec<&'a Grid>,
    /// The paints that have been looked at.
    surveyed: usize,
    waiting: Vec<(Bits, Laid)>,
}

impl<'a> Resetting<'a> {
    pub fn new(task: &'a Task) -> Resetting<'a> {
        Resetting {
            outputs: task.demonstrations().iter().map(|pair| &pair.output).collect(),
            surveyed: 0,
            waiting: Vec::new(),
        }
    }

    /// Adds to the pool what the likeliest of such pieces become, in about `work`.
    pub fn go_on(&mut self, pool: &mut Pool, pieces: &mut Pieces, work: Ticks, meter: &mut Meter) {
        let end = meter.done() + work;
        self.survey(pool, pieces, meter);
        self.waiting.sort_by(|a, b| b.0.total_cmp(&a.0));
        while let Some((_, Laid { column, placement })) = self.waiting.pop_if(|_| meter.running() && meter.done() < end)
        {
            self.waiting.retain(|it| it.1.column != column);
            let misfit = |demonstration: usize, value: &Value| {
                let output = self.outputs[demonstration];
                let laid = placement.lay(value, output.size()).map(|laid| laid.replace(CLEAR, output.commonest()));
                Bits::from(laid.as_ref() != Some(output))
            };
            let known = pool.len();
            pool.reset(column, &Aim { misfit: &misfit, tolerated: 0.0 }, work, meter);
            (known..pool.len()).for_each(|column| pieces.lay(pool, Laid { column, placement }, meter));
        }
    }

    fn survey(&mut self, pool: &Pool, pieces: &Pieces, meter: &mut Meter) {
        let (canvases, figures) = (pieces.demonstrations(), &pieces.figures);
        let paints = &pieces.right.pieces;
        for (paint, &piece) in paints.iter().enumerate().skip(std::mem::replace(&mut self.surveyed, paints.len())) {
            let (right, wrong) = (pieces.right.row(paint), pieces.wrong.row(paint));
            let is_right = |canvas: &&Vec<u64>| {
                (0..canvas.len()).all(|word| canvas[word] & (wrong[word] | (figures[word] & !right[word])) == 0)
            };
            let (count, term) = (canvases.iter().filter(is_right).count(), pool.term(piece.column));
            if (1..canvases.len()).contains(&count) && !term.is_constant() && !term.opened().is_empty() {
                self.waiting.push((term.bits() + piece.placement.bits() - *DEMONSTRATION_BITS * count as Bits, piece));
            }
            if !meter.spend(20 + 2 * figures.len() as Ticks) {
                return;
            }
        }
    }
}
