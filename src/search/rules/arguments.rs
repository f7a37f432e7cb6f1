//! What actions are tried with: directions, sizes, symmetries, partners and patterns.

use std::sync::Arc;

use super::problem::Problem;
use super::stamps;
use super::vocabulary::Vocabulary;
use crate::grid::Symmetry;
use crate::primitives::rules::{Action, Draw, Kind};
use crate::program::rules::{Argument, Term};
use crate::work::Meter;

const SMALL_NUMBERS: [i64; 4] = [1, 2, 3, 4];
/// Headings and numbers are tried in all pairs, so only this many of each.
const MOST_STEPPED: usize = 150;

/// Actions of one family take the same arguments.
pub(super) fn family_of(action: &Action) -> usize {
    match action.draw {
        Draw::Plain(_) => 0,
        Draw::Directed(_) => 1,
        Draw::Sized(_) => 2,
        Draw::Stepped(_) => 3,
        Draw::Turned(_) => 4,
        Draw::Paired(_) => 5,
        Draw::Patterned(_) => 6,
        Draw::Pointed(_) => 7,
    }
}

/// The arguments of each family of actions, in the order of [`family_of`].
pub(super) fn arguments(problem: &Problem, vocabulary: &Vocabulary, meter: &mut Meter) -> [Vec<Argument>; 8] {
    let stage = &vocabulary.stage;
    let terms = |kind: Kind, constants: &[i64], most: usize| -> Vec<Arc<Term>> {
        let constants = constants.iter().map(|&fact| Arc::new(Term::Constant(kind, fact)));
        constants.chain(vocabulary.of_kind(kind).take(most).map(|column| column.term.clone())).collect()
    };
    let headings = terms(Kind::Heading, &Kind::HEADINGS, 2 * stage.targets);
    let numbers = terms(Kind::Number, &SMALL_NUMBERS, stage.targets);
    let steps = headings
        .iter()
        .take(MOST_STEPPED)
        .flat_map(|way| numbers.iter().take(MOST_STEPPED).map(|steps| Argument::Steps(way.clone(), steps.clone())));
    let partners = vocabulary
        .targets
        .iter()
        .flat_map(|target| [Argument::Nearest, Argument::Every].map(|form| form(target.clone())));
    [
        vec![Argument::Nothing],
        headings.iter().cloned().map(Argument::Heading).collect(),
        numbers.iter().cloned().map(Argument::Size).collect(),
        steps.collect(),
        Symmetry::ALL[1..].iter().copied().map(Argument::Symmetry).collect(),
        partners.collect(),
        stamps::upright(problem, vocabulary, meter),
        stamps::pointed(problem, vocabulary, &headings, meter),
    ]
}
