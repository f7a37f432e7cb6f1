//! Stacking: a beam search over stacks, built from the top layer down.
//!
//! A stack is judged by its price plus the bits that its open cells would still take, spelled out as exceptions to a
//! ground. So a layer earns its place by explaining cells, and covering much plain background earns little.

use super::layering::{Choice, Layering, both, count};
use crate::program::stack::LAYER_BITS;
use crate::program::term::Bill;
use crate::search::{Shortlist, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::correction;
use crate::work::Meter;

tunable! {
    const MAX_LAYERS: usize = 9;
    /// Layers in a row that may fail to pay for themselves. One that only shields cells pays through the next.
    const MAX_STALLS: u8 = 2;
    /// Doubt about a layer that only one demonstration needs.
    const UNCONFIRMED_BITS: Bits = 12.0;
    /// With its doubt, a stack dearer than this has learned the demonstrations by heart.
    const MOST_BITS: Bits = 120.0;
    /// Fitting stacks kept from one search, and substitutes kept for one layer.
    const KEPT: usize = 4;
    /// How much dearer than the best fit a stack may be, and still be worth having as a second attempt.
    const RUNNER_UP_BITS: Bits = 16.0;
}

/// Layers, the topmost first, and their price.
#[derive(Clone, Default)]
pub(super) struct Draft {
    pub choices: Vec<Choice>,
    pub bits: Bits,
    /// The calls that `bits` has paid for.
    paid: Bill,
}

impl Draft {
    fn of(layering: &Layering, choices: impl IntoIterator<Item = Choice>) -> Draft {
        choices.into_iter().fold(Draft::default(), |draft, choice| draft.with(layering, choice))
    }

    fn with(mut self, layering: &Layering, choice: Choice) -> Draft {
        self.bits += layering.charge(&choice, &mut self.paid);
        self.choices.push(choice);
        self
    }
}

#[derive(Clone)]
struct Partial {
    draft: Draft,
    open: Vec<u64>,
    /// The ground that suits the open cells best, and the bits of their exceptions to it.
    ground: Option<usize>,
    residual: Bits,
    doubt: Bits,
    stalls: u8,
}

impl Partial {
    fn score(&self) -> Bits {
        self.draft.bits + self.doubt + self.residual
    }

    fn finished(&self, layering: &Layering) -> Draft {
        let choices = self.draft.choices.iter().cloned().chain(self.ground.map(Choice::plain));
        Draft::of(layering, choices)
    }
}

/// The ground with the fewest exceptions on the `open` cells, and their bits.
fn ground_for(layering: &Layering, open: &[u64]) -> (Option<usize>, Bits) {
    let cells = count(open.iter().copied());
    let mistakes =
        layering.grounds.iter().map(|&ground| (count(both(layering.pieces.wrong.row(ground), open)), ground));
    match mistakes.min() {
        Some((wrong, ground)) if cells > 0 => (Some(ground), correction::estimate(cells, wrong)),
        _ => (None, correction::estimate(cells, cells)),
    }
}

pub(super) struct Stacks {
    /// The cheapest first.
    pub fitting: Vec<Draft>,
    pub nearest: Draft,
}

/// Looks for stacks that get the `wanted` cells right, following `width` of them at a time.
pub(super) fn search(layering: &Layering, wanted: Vec<u64>, width: usize, meter: &mut Meter) -> Stacks {
    let (ground, residual) = ground_for(layering, &wanted);
    let mut nearest = Partial { draft: Draft::default(), open: wanted, ground, residual, doubt: 0.0, stalls: 0 };
    let mut beam = vec![nearest.clone()];
    let mut fitting = Shortlist::new(*KEPT);
    if residual == 0.0 {
        let draft = nearest.finished(layering);
        fitting.offer(draft.bits, 0, || draft);
    }
    for _ in 0..*MAX_LAYERS {
        let mut next = Shortlist::new(width);
        for partial in &beam {
            extend(layering, partial, &mut next, &mut fitting, meter);
        }
        beam = next.into_items().collect();
        if let Some(best) = beam.first().filter(|best| best.score() < nearest.score()) {
            nearest = best.clone();
        }
        beam.retain(|partial| partial.stalls <= *MAX_STALLS);
    }
    let fitting = fitting.into_items().collect();
    Stacks { fitting, nearest: nearest.finished(layering) }
}

fn extend(
    layering: &Layering,
    parent: &Partial,
    next: &mut Shortlist<Partial>,
    fits: &mut Shortlist<Draft>,
    meter: &mut Meter,
) {
    let ceiling = (fits.best_score() + *RUNNER_UP_BITS).min(fits.bar());
    let ceiling = ceiling.min(*MOST_BITS - parent.doubt);
    if parent.draft.bits + LAYER_BITS >= ceiling {
        return;
    }
    let missing: Vec<u64> = match parent.ground {
        Some(ground) => both(layering.pieces.wrong.row(ground), &parent.open).collect(),
        None => parent.open.clone(),
    };
    let mut open = parent.open.clone();
    layering.for_each(&parent.open, &missing, meter, |choice, painted| {
        open.iter_mut().zip(&parent.open).zip(painted).for_each(|((left, was), painted)| *left = was & !painted);
        let (ground, residual) = ground_for(layering, &open);
        if residual > 0.0 && parent.draft.bits + parent.doubt + LAYER_BITS + residual >= next.bar() {
            return;
        }
        let bits = parent.draft.bits + layering.charge(&choice, &mut parent.draft.paid.clone());
        if bits >= ceiling.min(fits.bar()) {
            return;
        }
        let doubt = parent.doubt + if layering.is_unconfirmed(painted, &missing) { *UNCONFIRMED_BITS } else { 0.0 };
        if bits + doubt >= *MOST_BITS {
            return;
        }
        let child = || Partial {
            draft: parent.draft.clone().with(layering, choice.clone()),
            open: open.clone(),
            ground,
            residual,
            doubt,
            stalls: if bits + doubt + residual < parent.score() { 0 } else { parent.stalls + 1 },
        };
        if residual > 0.0 {
            next.offer(bits + doubt + residual, &open, child);
        } else {
            let draft = pruned(layering, child().finished(layering));
            fits.offer(draft.bits, hash_of(&draft.choices), || draft);
        }
    });
}

/// The cells that `choices` leave without their right colour.
fn faults(layering: &Layering, choices: &[Choice]) -> Vec<u64> {
    let mut faults = layering.pieces.cells_of(|_| true);
    for [right, wrong] in choices.iter().rev().map(|choice| layering.effect(choice)) {
        faults.iter_mut().zip(right).zip(wrong).for_each(|((fault, right), wrong)| *fault = *fault & !right | wrong);
    }
    faults
}

/// Without the layers that later ones made needless.
fn pruned(layering: &Layering, draft: Draft) -> Draft {
    let mut choices = draft.choices;
    let allowed = faults(layering, &choices);
    for index in (0..choices.len()).rev() {
        let choice = choices.remove(index);
        if faults(layering, &choices) != allowed {
            choices.insert(index, choice);
        }
    }
    Draft::of(layering, choices)
}

/// The cheapest stacks that differ from a fitting one in one layer and still fit. They may be cheaper than it, and
/// where they answer a test input differently, the demonstrations leave that question open.
pub(super) fn variations(layering: &Layering, draft: &Draft, meter: &mut Meter) -> Vec<Draft> {
    let mut open = layering.pieces.cells_of(|_| true);
    let mut variations = Vec::new();
    for (index, original) in draft.choices.iter().enumerate() {
        let (above, below) = (&draft.choices[..index], &draft.choices[index + 1..]);
        let needed: Vec<u64> = both(&faults(layering, below), &open).collect();
        let others = Draft::of(layering, above.iter().chain(below).cloned());
        let mut best = Shortlist::new(*KEPT);
        layering.for_each(&open, &needed, meter, |choice, painted| {
            if choice != *original && needed.iter().zip(painted).all(|(needed, painted)| needed & !painted == 0) {
                best.offer(layering.charge(&choice, &mut others.paid.clone()), hash_of(&choice), || choice);
            }
        });
        let rebuilt = |choice| Draft::of(layering, above.iter().cloned().chain([choice]).chain(below.iter().cloned()));
        variations.extend(best.into_items().map(|choice| pruned(layering, rebuilt(choice))));
        let [right, _] = layering.effect(original);
        open.iter_mut().zip(right).for_each(|(open, right)| *open &= !right);
    }
    variations.retain(|variation| variation.bits < draft.bits + *RUNNER_UP_BITS);
    variations
}
