//! Tries strokes on the items of the demonstrations, and keeps those that the outputs bear out somewhere.

mod calls;
mod sketched;
mod stamps;
mod trial;
mod verdict;

use super::outline::{self, Given};
use super::problem::Problem;
use super::slots::{self, Sightings};
use super::vocabulary::Vocabulary;
use super::width::{STRIDE, Width};
use crate::grid::{Color, Mask};
use crate::primitives::Named;
use crate::primitives::actions::Action;
use crate::program::prior::Context;
use crate::program::rules::Reach;
use crate::program::term::Term;
use crate::search::by_price;
use crate::search::paged::Paged;
use crate::tuning::tunable;
use crate::value::Type;
use crate::work::{Meter, TICKS_PER_MILLISECOND, Ticks};
use calls::Calls;
pub(super) use sketched::with_its_clip;
use trial::Trial;

tunable! {
    /// The milliseconds of trying strokes on one kind of item, at level 0. Most other work is measured against this.
    pub(super) const DRAWING: f64 = 3.5;
    /// Less work than this would not even stock the bank of terms.
    const LEAST_READING: Ticks = TICKS_PER_MILLISECOND / 2;
    /// The work of listing strokes that are no actions, for each tick of trying actions.
    const COMPUTING: f64 = 0.15;
    /// The same where the sketch says how many clauses there are, so that several plain strokes cannot stand in.
    const COUNTED_COMPUTING: f64 = 0.6;
    /// An action that the sketch names is read for so many times the usual work, up to this part of the work ahead.
    const NAMED_READING: f64 = 3.0;
    const NAMED_PART: f64 = 0.25;
    /// The same for an open stroke, where the clauses are counted.
    const COUNTED_READING: f64 = 2.0;
}

/// Whether a clause may be wrong on a few cells, or leave its test or its ink to the bank. That keeps many more strokes.
pub(super) fn is_tolerant(width: Width) -> bool {
    width.ripeness >= 2 * STRIDE - 2
}

/// The inks that an item's stroke can be painted in without a wrong cell: a bit for each colour, and [`OWN`].
pub(super) type Inks = u16;
/// The stroke's own colours.
pub(super) const OWN: Inks = 1 << 15;
pub(super) const ANY: Inks = !0;

pub(super) fn ink(color: Option<Color>) -> Inks {
    color.map_or(0, |color| 1 << color)
}

/// The cells of a stroke that a clause above it could hide.
pub(super) struct Mark {
    pub grid: usize,
    pub cells: Mask,
    /// Those that are wrong in the stroke's own colours.
    pub wrong: Mask,
}

/// A stroke with its reach, tried on every item.
pub(super) struct Proposal {
    pub vocabulary: usize,
    pub stroke: Term,
    pub reach: Reach,
    /// For each item, what the cells that no clause can hide allow.
    pub inks: Vec<Inks>,
    /// Items and their marks, by item.
    pub marks: Vec<(u32, u32)>,
    /// At most this many changed cells can be explained.
    pub potential: i32,
    /// Whether its strokes get as many changed cells right, in their own colours, as there are.
    pub may_suffice: bool,
}

#[derive(Default)]
pub(super) struct Proposals {
    pub proposals: Vec<Proposal>,
    pub marks: Paged<Mark>,
    pub drawn: u64,
    proposal_bytes: usize,
    sightings: Sightings,
}

impl Proposals {
    /// Tries strokes on the items of `vocabulary`, which has the number `index`, for about `work`.
    pub fn add(&mut self, problem: &Problem, vocabulary: &Vocabulary, index: usize, work: Ticks, meter: &mut Meter) {
        // Where every cell is an item, most strokes that hold do so by chance.
        let cells: i32 = problem.goals.iter().map(|goal| goal.grid.size().area()).sum();
        let work = if vocabulary.shown == cells as usize { work / 8 } else { work };
        let mut trial = Trial::new(problem, vocabulary, index, self);
        let Given { parts: given, is_open } = problem.outline.strokes(&vocabulary.items);
        let is_sketched = |action: &Named<_>| given.iter().any(|(it, _)| outline::bare_action(it) == Some(*action));
        let is_tried = |action: &Named<Action>| is_open && problem.outline.repertoire.has(action.name());
        let actions: Vec<_> = Named::all().filter(|action| is_tried(action) || is_sketched(action)).collect();
        if !given.is_empty() {
            let whole = given.iter().map(|(it, clip)| sketched::clipped(it, clip.as_ref()));
            let filled = whole.flat_map(|stroke| vocabulary.completions(problem, &stroke, meter)).collect();
            trial.run(&Calls::priced_pictures(filled), work, meter);
        }
        if let Some(stroke) = &problem.outline.near {
            trial.run(&Calls::shorthands(&actions, problem, vocabulary, meter), work / 4, meter);
            trial.run(&Calls::pictures(slots::variants(problem, vocabulary, stroke, meter)), work / 2, meter);
        } else {
            trial.run(&Calls::shorthands(&actions, problem, vocabulary, meter), work, meter);
        }
        let is_counted = problem.outline.is_counted();
        if is_open {
            let work = (if is_counted { *COUNTED_COMPUTING } else { *COMPUTING } * work as f64) as Ticks;
            trial.run(&Calls::pictures(computed(problem, vocabulary, work, meter)), 2 * work, meter);
        }
        let is_named = given.iter().any(|(stroke, _)| stroke.has_holes());
        let reading = slots::reading(vocabulary.width) as f64 * work as f64 / vocabulary.width.work(*DRAWING) as f64;
        // A short job has more to gain from finishing its visit.
        let (times, part) = match (is_named, is_counted) {
            (true, _) => (*NAMED_READING, *NAMED_PART),
            (false, true) => (*COUNTED_READING, *NAMED_PART),
            (false, false) => (1.0, if problem.outline.kinds().is_empty() { 1.0 / 40.0 } else { 1.0 / 8.0 }),
        };
        let reading = (times * reading).min(part * meter.ahead() as f64) as Ticks;
        if reading > *LEAST_READING && (is_open || is_named) {
            let mut borne_out = trial.kept.borne_out(index, vocabulary.width.beam());
            // What other clauses draw is borne out too, though nothing of it is left to explain.
            let said = problem.outline.pictures(&vocabulary.items).filter(|it| !borne_out.contains(it));
            borne_out.extend(said.take(vocabulary.width.beam()).cloned().collect::<Vec<_>>());
            let read = slots::read_off(problem, vocabulary, &borne_out, &mut trial.kept.sightings, reading, meter);
            let read = sketched::allowed(read, &given, is_open);
            trial.run(&Calls::pictures(read), reading, meter);
        }
    }

    /// Those of the vocabulary that was added last, which has this number.
    fn of(&self, vocabulary: usize) -> impl Iterator<Item = &Proposal> {
        self.proposals.iter().rev().take_while(move |proposal| proposal.vocabulary == vocabulary)
    }

    /// The strokes for a vocabulary that explain most for their price, each other cells than the ones before.
    fn borne_out(&self, vocabulary: usize, most: usize) -> Vec<Term> {
        let drawn = self.of(vocabulary).filter(|proposal| proposal.reach != Reach::Own && !proposal.stroke.is_it());
        let mut best =
            by_price(drawn.collect(), |proposal| (10.0 + proposal.stroke.bits()) / proposal.potential as f32);
        best.dedup_by_key(|proposal| proposal.potential);
        best.into_iter().take(most).map(|proposal| proposal.stroke.clone()).collect()
    }

    pub fn bytes(&self) -> usize {
        self.proposal_bytes + self.marks.bytes()
    }
}

/// The likeliest strokes that functions make, as far as `work` goes.
fn computed(problem: &Problem, vocabulary: &Vocabulary, work: Ticks, meter: &mut Meter) -> Vec<Term> {
    let hole = vocabulary.plain_hole(problem, Context::of_clause("stroke"), Type::PICTURE);
    let (mut bank, most) = (problem.bank(), 1 + (work / (1000 * (4 + vocabulary.shown as Ticks))) as usize);
    bank.likeliest(hole, most, work, meter).to_vec().into_iter().map(|entry| bank.cheapest(entry)).collect()
}
