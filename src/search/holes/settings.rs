//! A picture of the whole grid that is right for one demonstration often has a constant where the rule reads something
//! off the input: a direction, a turn, a count or a shift.
//!
//! So each such *setting* is opened. Every demonstration allows the constants with which the picture comes nearest to
//! its output, and the bank is asked for a term that has those.

use super::{Example, Place, Sense, Specification, constants, meet};
use crate::program::prior::Context;
use crate::program::term::{Items, Node, Term};
use crate::search::bank::{Bank, Means};
use crate::value::Value;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

/// Building a term and judging its value, besides the work that the reader counts.
const TRIAL_TICKS: Ticks = 4000;

pub(crate) struct Aim<'a> {
    /// How far a value is from the output of the demonstration with this number.
    pub misfit: &'a dyn Fn(usize, &Value) -> Bits,
    /// The most that all the demonstrations together may be left with.
    pub tolerated: Bits,
}

/// The terms that differ from `picture` in one setting, and that meet the `aim`.
pub(crate) fn read_off(bank: &mut Bank, picture: &Term, aim: &Aim, work: Ticks, meter: &mut Meter) -> Vec<Term> {
    let (sketches, mut found) = (picture.opened(), Vec::new());
    for sketch in &sketches {
        let work = work / sketches.len() as Ticks;
        let Some(wanted) = specification(bank, sketch, aim, work / 2, meter) else { continue };
        let context = bank.prior().holes_in(Context::of_slot("canvas"), sketch).first().copied();
        let place = Place { kind: bank.kind(&Items::whole_grid()), context: context.unwrap_or(Context::ANYWHERE) };
        let matches = meet(bank, place, &wanted, &|_| vec![0], Means::work(work), meter);
        found.extend(matches.iter().filter_map(|it| filled(sketch, &it.term)));
    }
    found
}

/// For the one hole of `sketch`. `None` unless constants that are tried within `work` meet the `aim`.
fn specification(bank: &Bank, sketch: &Term, aim: &Aim, work: Ticks, meter: &mut Meter) -> Option<Specification> {
    let (ty, mut tolerated, mut examples) = (*sketch.holes().first()?, aim.tolerated, Vec::new());
    for (item, reader) in bank.readers[..bank.demonstrations].iter().enumerate() {
        let (mut allowed, mut least, limit) =
            (Vec::new(), tolerated, meter.done() + work / bank.demonstrations as Ticks);
        for constant in constants(ty, reader.scene.grid.size().span()) {
            let term = Term::try_from(Node::Constant(ty, constant)).ok().and_then(|it| filled(sketch, &it));
            let misfit = term.and_then(|term| reader.value(&term)).map_or(Bits::MAX, |it| (aim.misfit)(item, &it));
            if misfit < least {
                (allowed, least) = (Vec::new(), misfit);
            }
            allowed.extend((misfit <= least).then_some(constant));
            if !bank.spend(meter, TRIAL_TICKS) || meter.done() > limit || bank.is_full(meter) {
                break;
            }
        }
        allowed.first()?;
        tolerated -= least;
        examples.push(Example { item, allowed: allowed.into() });
    }
    Some(Specification::new(ty, Sense::Exact, examples))
}

fn filled(sketch: &Term, filler: &Term) -> Option<Term> {
    sketch.filled(&mut |_| filler.clone())
}
