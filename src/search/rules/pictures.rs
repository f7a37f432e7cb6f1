//! The bank's pictures of the whole grid: canvases to start from, templates, and pictures to find items in.

use super::problem::Problem;
use crate::program::prior::{Context, Production};
use crate::program::term::{Items, Term};
use crate::tuning::tunable;
use crate::value::Type;
use crate::work::{Meter, Ticks};

tunable! {
    /// A search gets one picture for so much work, however many an earlier one has listed.
    const PICTURE_TICKS: Ticks = 15_000;
}
pub(super) const CANVAS: Context = Context::new(Production::Word("picture"), "canvas");
const WORDING_TICKS: Ticks = 500;

/// The different pictures that every demonstration has, the likeliest in this place first, as far as `work` goes.
pub(super) fn likeliest(problem: &Problem, context: Context, work: Ticks, meter: &mut Meter) -> Vec<Term> {
    let (mut bank, most) = (problem.bank(), (work / *PICTURE_TICKS) as usize);
    let kind = bank.kind(&Items::whole_grid());
    let hole = bank.plain_hole(kind, context, Type::PICTURE);
    let entries = bank.likeliest(hole, most, work, meter).to_vec();
    entries.into_iter().take_while(|_| meter.spend(WORDING_TICKS)).map(|entry| bank.cheapest(entry)).collect()
}
