//! Draws calls on every item, and keeps those that are of use.
//!
//! Many terms give an item the same direction or partner, so each such use is drawn and judged once, and the verdict on
//! a call is put together from those on its uses.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::calls::{Calls, Family, Terms, Variant};
use super::verdict::{Judge, Promise, Verdicts, gathered, promise};
use super::{Proposal, Proposals, is_tolerant};
use crate::grid::{Mask, vectorised};
use crate::primitives::actions::{Action, Actor, Stroke};
use crate::program::rules::Reach;
use crate::program::term::{Reader, Use};
use crate::search::paged::Paged;
use crate::search::rules::problem::Problem;
use crate::search::rules::vocabulary::Vocabulary;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::correction::CELL_BITS;
use crate::value::fact::UNDEFINED;
use crate::work::{Meter, Ticks};

const UNJUDGED: u32 = u32::MAX;
tunable! {
    /// Calls that do the same on the demonstrations may differ on a test, so a few of them are kept.
    const MOST_TWINS: u8 = 3;
    /// A call dearer than this has to be of use in two demonstrations, so that each bears out what the other taught.
    const PLAIN_BITS: Bits = 12.0;
}

/// Items, each with the number of a use, by item.
type Uses = Vec<(u32, u32)>;

/// The uses that the fillings of a family make.
struct FamilyUses {
    /// Each with its item.
    distinct: IndexSet<(u32, Use), FxBuildHasher>,
    /// For each filling, once it is needed.
    by_filling: Vec<Option<Uses>>,
}

/// What has been judged of one variant.
#[derive(Clone, Default)]
struct Record {
    /// For each use, its place among the verdicts.
    places: Vec<u32>,
    /// The uses judged before one was of use.
    futile: usize,
    is_useful: bool,
}

pub(super) struct Trial<'a> {
    problem: &'a Problem,
    vocabulary: &'a Vocabulary,
    index: usize,
    pub kept: &'a mut Proposals,
    /// For each item of the demonstrations, its grid.
    grids: Vec<usize>,
    /// For each demonstration, its first item as an actor.
    actors: Vec<Actor<'a>>,
    verdicts: Paged<Verdicts>,
    /// How many proposals paint the same.
    twins: FxHashMap<u64, u8>,
    stroke: Stroke,
    passing_bytes: usize,
}

impl<'a> Trial<'a> {
    pub fn new(problem: &'a Problem, vocabulary: &'a Vocabulary, index: usize, kept: &'a mut Proposals) -> Trial<'a> {
        let grids = (0..vocabulary.shown).map(|item| vocabulary.locate(item).0).collect();
        let actors = problem.readers.iter().map(|reader| reader.actor(&vocabulary.items, 0)).collect();
        let (verdicts, twins) = Default::default();
        Trial {
            problem,
            vocabulary,
            index,
            kept,
            grids,
            actors,
            verdicts,
            twins,
            stroke: Stroke::BLANK,
            passing_bytes: 0,
        }
    }

    /// Tries the cheapest of `calls`, for about `work`.
    pub fn run(&mut self, calls: &Calls, work: Ticks, meter: &mut Meter) {
        let (order, limit) = (calls.in_order(), meter.done() + work);
        meter.spend(order.len() as Ticks * 120);
        (self.verdicts, self.passing_bytes) = (Paged::default(), size_of_val(&order[..]));
        let fresh = |family: &Family| FamilyUses {
            distinct: IndexSet::default(),
            by_filling: vec![None; family.fillings.len()],
        };
        let mut families: Vec<FamilyUses> = calls.families.iter().map(fresh).collect();
        let mut records = vec![Record::default(); calls.variants.len()];
        for (index, filling) in order {
            let (variant, record) = (&calls.variants[index], &mut records[index]);
            // An action that no likely partner or direction makes of use is given up.
            if variant.action.is_some()
                && !record.is_useful
                && record.futile >= self.vocabulary.usual_targets() * self.vocabulary.shown
            {
                continue;
            }
            let (family, FamilyUses { distinct, by_filling }) =
                (&calls.families[variant.family], &mut families[variant.family]);
            let (bits, terms) = &family.fillings[filling];
            let uses = by_filling[filling].get_or_insert_with(|| self.list_uses(family, terms, distinct, meter));
            if !self.judge(variant, uses, distinct, record, meter) {
                return;
            }
            self.propose(variant, terms, variant.bits + bits, uses, record);
            let held = self.kept.bytes() + self.passing_bytes + self.verdicts.bytes();
            let is_full = held > meter.allowance().saturating_sub(self.problem.bytes()) / 2;
            if !meter.spend(150 + 15 * uses.len() as Ticks) || meter.done() > limit || is_full {
                return;
            }
        }
    }

    fn list_uses(
        &mut self,
        family: &Family,
        terms: &Terms,
        known: &mut IndexSet<(u32, Use), FxBuildHasher>,
        meter: &mut Meter,
    ) -> Uses {
        tunable! {
            /// A filling that gives the items more uses than this, on average, would draw a blur.
            const MOST_USES_PER_ITEM: usize = 8;
        }
        let (Vocabulary { items, shown, .. }, readers) =
            (self.vocabulary, &self.problem.readers[..self.problem.demonstrations]);
        let mut room = *MOST_USES_PER_ITEM * shown;
        let list = |reader: &Reader| {
            reader.few_uses(items, &family.slots, terms, room).inspect(|lists| room -= lists.entries().len())
        };
        let lists: Vec<_> = readers.iter().map(list).collect::<Option<_>>().unwrap_or_default();
        let count = *MOST_USES_PER_ITEM * shown - if lists.is_empty() { 0 } else { room };
        let mut uses = Vec::with_capacity(if lists.is_empty() { 0 } else { count });
        for (item, list) in (0..).zip(lists.iter().flat_map(|lists| lists.iter())) {
            uses.extend(list.iter().map(|facts| (item, known.insert_full((item, facts.clone())).0 as u32)));
        }
        self.problem.spend(meter, (1500 + 50 * shown + 20 * count + 70 * uses.len()) as Ticks);
        self.passing_bytes += size_of_val(&uses[..]);
        uses
    }

    /// Draws those of `uses` that are new to `variant`, and tells whether the search may go on.
    fn judge(
        &mut self,
        variant: &Variant,
        uses: &Uses,
        known: &IndexSet<(u32, Use), FxBuildHasher>,
        record: &mut Record,
        meter: &mut Meter,
    ) -> bool {
        self.passing_bytes += (known.len() - record.places.len()) * size_of::<u32>();
        record.places.resize(known.len(), UNJUDGED);
        let is_plainest = variant.action == Some(Action::plainest());
        let is_tolerant = is_tolerant(self.vocabulary.width);
        for &(item, used) in uses {
            if record.places[used as usize] != UNJUDGED {
                continue;
            }
            let grid = self.grids[item as usize];
            let actor = Actor { index: item as usize - self.vocabulary.ranges[grid].start, ..self.actors[grid] };
            self.stroke.clear();
            Reader::apply(variant.action, actor, &variant.spread(&known[used as usize].1, UNDEFINED), &mut self.stroke);
            let forgiven = if is_plainest { &actor.scene.foreground } else { &Mask::EMPTY };
            let judge = Judge { grid, goal: &self.problem.goals[grid], scene: actor.scene, forgiven, is_tolerant };
            let verdicts =
                vectorised!(judge.verdicts(&self.stroke, &actor.split.items[actor.index], &mut self.kept.marks));
            record.is_useful |= verdicts.iter().any(|verdict| verdict.useful != 0);
            (record.futile, record.places[used as usize]) = (record.futile + 1, self.verdicts.len() as u32);
            self.verdicts.push(verdicts);
            self.kept.drawn += 1;
            if !meter.spend(400 + actor.scene.take_effort()) {
                return false;
            }
        }
        true
    }

    /// Keeps the call with each reach under which it is of use.
    fn propose(&mut self, variant: &Variant, terms: &Terms, bits: Bits, uses: &Uses, record: &Record) {
        let mut useful = [0; Reach::ALL.len()];
        let verdicts_on = |used: u32| &self.verdicts[record.places[used as usize] as usize];
        for &(_, used) in uses {
            useful.iter_mut().zip(verdicts_on(used)).for_each(|(useful, verdict)| *useful |= verdict.useful);
        }
        for reach in Reach::ALL.into_iter().filter(|&reach| useful[reach as usize] != 0) {
            let verdict = |used: u32| &verdicts_on(used)[reach as usize];
            let Some(Promise { potential, exact, hash, confirmed }) = promise(uses, &self.grids, verdict) else {
                continue;
            };
            let is_credible = confirmed || self.problem.demonstrations == 1 || bits <= *PLAIN_BITS;
            if potential as Bits * CELL_BITS < bits || !is_credible {
                continue;
            }
            let twins = self.twins.entry(hash).or_default();
            if *twins < *MOST_TWINS {
                *twins += 1;
                let (inks, marks) = gathered(uses, verdict, self.vocabulary.shown);
                self.kept.proposal_bytes +=
                    3 * size_of::<Proposal>() + size_of_val(&inks[..]) + size_of_val(&marks[..]);
                let stroke = variant.stroke(terms);
                let (vocabulary, may_suffice) = (self.index, exact >= self.problem.changed_cells());
                self.kept.proposals.push(Proposal { vocabulary, stroke, reach, inks, marks, potential, may_suffice });
            }
        }
    }
}
