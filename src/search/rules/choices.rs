//! The best next clauses, given those that lie above: each proposal is given an ink and a condition.
//!
//! Proposals are taken in the order of the most that they could gain per bit, so that most are never looked at.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Stage;
use super::condition::{Condition, LEAST_TEST_BITS, Lesson, Tests};
use super::cover::{CELL_BITS, Cover};
use super::problem::Problem;
use super::strokes::{ANY, Inks, OWN, Proposal, Proposals, ink};
use super::vocabulary::{Column, Vocabulary, hash_of};
use crate::grid::{Color, Mask, Vector, vectorised};
use crate::primitives::rules::{Fact, Kind, UNDEFINED};
use crate::program::rules::{Argument, Clause, Selection, Term};
use crate::value::bits::{self, Bits};
use crate::work::{Meter, Ticks};

/// A clause that gains less per bit than this share of the best is not worth a place in the beam.
const LEAST_SHARE: f32 = 0.4;
const MOST_FINISHERS: usize = 6;
const MOST_TABLE_ENTRIES: usize = 10;

/// A clause, and where its parts are in the search's tables.
#[derive(Clone)]
pub(super) struct Choice {
    pub clause: Clause,
    pub vocabulary: usize,
    pub tests: Tests,
    /// The proposal's own, which is quicker to compare than the clause's.
    pub argument: Option<Arc<Argument>>,
    /// The price under the clauses above, and doubt.
    pub bits: Bits,
    gain: f32,
    /// Of the cells explained; for a clause that explains all that is left, of what it paints on the tests.
    hash: u64,
}

impl Choice {
    fn ratio(&self) -> f32 {
        self.gain / self.bits
    }
}

/// An ink for each item: one bit of [`Inks`], or none where it has no value.
#[derive(Clone)]
pub(super) struct Inking {
    term: Option<Arc<Term>>,
    bits: Bits,
    inks: Vec<Inks>,
}

impl Inking {
    fn new(term: Arc<Term>, colors: impl Iterator<Item = Fact>) -> Inking {
        let inks = colors.map(|fact| ink(Color::try_from(fact).ok())).collect();
        Inking { bits: term.bits(), term: Some(term), inks }
    }

    /// The stroke's own colours, each colour that the outputs add, and the colour terms.
    pub fn all(problem: &Problem, vocabulary: &Vocabulary) -> Vec<Inking> {
        let mut inkings = vec![Inking { term: None, bits: 0.0, inks: vec![OWN; vocabulary.shown] }];
        let is_added = |&color: &usize| problem.goals.iter().any(|goal| goal.layers[color].intersects(&goal.changed));
        for color in (0..10).filter(is_added).map(|color| color as Fact) {
            inkings.push(Inking::new(
                Arc::new(Term::Constant(Kind::Color, color)),
                std::iter::repeat_n(color, vocabulary.shown),
            ));
        }
        let terms = vocabulary.of_kind(Kind::Color).take(vocabulary.stage.terms / 2);
        inkings.extend(
            terms.map(|column| Inking::new(column.term.clone(), column.facts[..vocabulary.shown].iter().copied())),
        );
        inkings.sort_by(|a, b| a.bits.total_cmp(&b.bits));
        inkings
    }
}

/// What a proposal would do under the clauses chosen so far.
#[derive(Default)]
struct Appraisal {
    inks: Vec<Inks>,
    /// The items that would explain changed cells: number, grid and cells.
    gainers: Vec<(usize, usize, Mask)>,
    gains: Vec<f32>,
}

pub(super) struct Chooser<'a> {
    pub problem: &'a Problem,
    pub stage: &'a Stage,
    pub vocabularies: &'a [Vocabulary],
    pub inkings: &'a [Vec<Inking>],
    pub proposals: &'a Proposals,
}

/// The best clauses so far.
struct Shortlist {
    /// By falling ratio.
    partial: Vec<Choice>,
    /// Those that explain all that is left and differ on the tests, the cheapest first.
    finishers: Vec<Choice>,
    width: usize,
    left: f32,
    /// Below this a clause neither saves bits, nor is on course to finish within the budget.
    lowest_ratio: f32,
    /// The most that a finisher may cost.
    budget: Bits,
}

impl Shortlist {
    fn least_ratio(&self) -> f32 {
        let best = self.partial.first().map_or(0.0, Choice::ratio);
        let last =
            self.width.checked_sub(1).map_or(f32::INFINITY, |last| self.partial.get(last).map_or(0.0, Choice::ratio));
        last.max(best * LEAST_SHARE).max(self.lowest_ratio)
    }

    fn wants(&self, gain: f32, bits: Bits) -> bool {
        bits < self.budget && (gain >= self.left || gain > self.least_ratio() * bits)
    }

    fn add(&mut self, choice: Choice) {
        if choice.gain >= self.left {
            self.budget = self.budget.min(choice.bits + Cover::SLACK_BITS);
            if self.finishers.iter().all(|other| other.hash != choice.hash || other.bits > choice.bits) {
                self.finishers.retain(|other| other.hash != choice.hash);
                self.finishers.push(choice);
                self.finishers.sort_by(|a, b| a.bits.total_cmp(&b.bits));
                self.finishers.truncate(MOST_FINISHERS);
            }
            return;
        }
        // Few clauses that explain the same cells are kept, and those only for the sake of the tests.
        let twins = self.partial.iter().filter(|other| other.hash == choice.hash && other.bits <= choice.bits).count();
        if twins < self.width.div_ceil(4) && self.partial.iter().all(|other| other.clause != choice.clause) {
            if twins == 0 {
                self.partial
                    .retain(|other| other.hash != choice.hash || other.bits < choice.bits + Cover::SLACK_BITS / 3.0);
            }
            self.partial.push(choice);
            self.partial.sort_by(|a, b| b.ratio().total_cmp(&a.ratio()));
            self.partial.truncate(self.width);
        }
    }
}

/// The items that are given an ink which they do not allow.
#[inline(always)]
fn spoiling(allowed: &[Inks], given: &[Inks]) -> FixedBitSet {
    const WORD: usize = usize::BITS as usize;
    let mut items = FixedBitSet::with_capacity(allowed.len());
    for (word, (allowed, given)) in items.as_mut_slice().iter_mut().zip(allowed.chunks(WORD).zip(given.chunks(WORD))) {
        for (item, (allowed, &ink)) in allowed.iter().zip(given).enumerate() {
            *word |= usize::from((ink != 0) & (allowed & ink == 0)) << item;
        }
    }
    items
}

impl Chooser<'_> {
    /// The best clauses to put under `cover`, of those that cost less than `budget`: some that finish it, and `width`
    /// that do not.
    pub fn choices(&self, cover: &Cover, budget: Bits, width: usize, meter: &mut Meter) -> Vec<Choice> {
        let left = cover.left as f32;
        let mut shortlist = Shortlist {
            partial: Vec::new(),
            finishers: Vec::new(),
            width,
            left,
            lowest_ratio: (1.0 / CELL_BITS).min(left / budget),
            budget,
        };
        let mut queue: Vec<(f32, Bits, &Proposal)> = Vec::with_capacity(self.proposals.proposals.len());
        for proposal in &self.proposals.proposals {
            let (gain, bits) = (left.min(proposal.potential as f32), self.bits_of(proposal, cover));
            if shortlist.wants(gain, bits) {
                queue.push((gain, bits, proposal));
            }
        }
        // Positive floats order as their bits do.
        queue.sort_by_cached_key(|(gain, bits, _)| (bits / gain).to_bits());
        let limit = meter.done() + self.stage.choosing;
        meter.spend(self.proposals.proposals.len() as Ticks * 100);
        let mut appraisal = Appraisal::default();
        for (gain, bits, proposal) in queue {
            if shortlist.wants(gain, bits) {
                vectorised!(self.appraise(proposal, cover, &mut appraisal));
                let gain = self.gain(&appraisal, |_| true);
                if shortlist.wants(gain, bits) {
                    self.try_inks(proposal, bits, &appraisal, cover, &mut shortlist, meter);
                }
                let ticks = 200 + 90 * proposal.marks.len() + 120 * appraisal.gainers.len() + proposal.inks.len() / 4;
                if !meter.spend(ticks as Ticks) || meter.done() > limit {
                    break;
                }
            }
        }
        shortlist.finishers.into_iter().chain(shortlist.partial).collect()
    }

    /// The clauses that would make a move of `choice`: they erase its items, or all items of that kind.
    pub fn erasers(&self, choice: &Choice) -> Vec<Choice> {
        let Selection { items, .. } = choice.clause.selection;
        let eraser = |tests: Tests, selection: Selection| {
            let clause = Clause::erasure(selection);
            Choice { clause, vocabulary: choice.vocabulary, tests, argument: None, bits: 0.0, gain: 0.0, hash: 0 }
        };
        let all = (!choice.tests.is_empty()).then(|| eraser(Tests::new(), Selection { items, tests: Vec::new() }));
        all.into_iter().chain([eraser(choice.tests.clone(), choice.clause.selection.clone())]).collect()
    }

    /// The price of a clause without its tests and its ink.
    fn bits_of(&self, proposal: &Proposal, cover: &Cover) -> Bits {
        let items = self.vocabularies[proposal.vocabulary].items;
        Clause::BASE_BITS
            + Clause::part_bits(items.bits(), cover.clauses().any(|other| other.selection.items == items))
            + Clause::part_bits(proposal.action.bits(), cover.clauses().any(|other| other.action == proposal.action))
            + Clause::part_bits(
                proposal.argument_bits,
                cover.arguments().any(|other| Arc::ptr_eq(other, &proposal.argument)),
            )
            + proposal.reach.bits()
    }

    #[inline(always)]
    fn appraise(&self, proposal: &Proposal, cover: &Cover, appraisal: &mut Appraisal) {
        appraisal.inks.clone_from(&proposal.inks);
        appraisal.gainers.clear();
        appraisal.gains.resize(proposal.inks.len().max(appraisal.gains.len()), 0.0);
        for of_item in proposal.marks.chunk_by(|a, b| a.0 == b.0) {
            let (item, grid) = (of_item[0].0 as usize, self.proposals.marks[of_item[0].1 as usize].grid);
            let marks = of_item.iter().map(|&(_, mark)| &self.proposals.marks[mark as usize]);
            let cells = marks.clone().fold(Mask::EMPTY, |all, mark| all | mark.cells) & cover.open[grid];
            if cells.is_empty() {
                continue;
            }
            let goal = &self.problem.goals[grid];
            let is_wrong = marks.into_iter().any(|mark| mark.wrong.intersects(&cells));
            appraisal.inks[item] &= ink(goal.sole_color(&cells)) | if is_wrong { 0 } else { OWN };
            let explained = cells & cover.needed[grid];
            if appraisal.inks[item] != 0 && !explained.is_empty() {
                appraisal.gains[item] = explained.count() as f32;
                appraisal.gainers.push((item, grid, explained));
            }
        }
    }

    /// The cells that the `chosen` items explain, grid by grid.
    fn explained(&self, appraisal: &Appraisal, chosen: impl Fn(usize) -> bool) -> impl Iterator<Item = Mask> {
        let in_grid = move |gainers: &[(usize, usize, Mask)]| {
            gainers.iter().filter(|gainer| chosen(gainer.0)).fold(Mask::EMPTY, |all, gainer| all | gainer.2)
        };
        appraisal.gainers.chunk_by(|a, b| a.1 == b.1).map(in_grid).filter(|cells| !cells.is_empty())
    }

    fn gain(&self, appraisal: &Appraisal, chosen: impl Fn(usize) -> bool) -> f32 {
        self.explained(appraisal, chosen).map(|cells| vectorised!(cells.count())).sum::<i32>() as f32
    }

    fn try_inks(
        &self,
        proposal: &Proposal,
        bits: Bits,
        appraisal: &Appraisal,
        cover: &Cover,
        shortlist: &mut Shortlist,
        meter: &mut Meter,
    ) {
        let Appraisal { inks, gainers, gains } = appraisal;
        let most = self.gain(appraisal, |_| true);
        let sum: f32 = gainers.iter().map(|gainer| gains[gainer.0]).sum();
        let tables = self.tables(proposal, appraisal, |table_bits| shortlist.wants(most, bits + table_bits), meter);
        let plain =
            self.inkings[proposal.vocabulary].iter().take_while(|inking| shortlist.wants(most, bits + inking.bits));
        let mut hopeful: Vec<(f32, &Inking)> = Vec::new();
        for inking in plain.chain(&tables) {
            let agreeing = gainers.iter().filter(|gainer| inks[gainer.0] & inking.inks[gainer.0] != 0);
            let gain = most.min(agreeing.map(|gainer| gains[gainer.0]).sum());
            meter.spend(10 + 2 * gainers.len() as Ticks);
            if shortlist.wants(gain, bits + inking.bits) {
                let spoils = |(&allowed, &ink): (&Inks, &Inks)| u32::from((ink != 0) & (allowed & ink == 0));
                let wrong = vectorised!(inks.iter().zip(&inking.inks).map(spoils).sum::<u32>()) as usize;
                meter.spend(30 + inks.len() as Ticks / 4);
                let test_bits = if wrong == 0 { 0.0 } else { LEAST_TEST_BITS + bits::uniform(wrong) };
                hopeful.push((gain / (bits + inking.bits + test_bits), inking));
            }
        }
        hopeful.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, inking) in hopeful.into_iter().take(self.stage.inks) {
            let mut good = FixedBitSet::with_capacity(inks.len());
            good.extend(gainers.iter().map(|gainer| gainer.0).filter(|&item| inks[item] & inking.inks[item] != 0));
            let bad = vectorised!(spoiling(inks, &inking.inks));
            let (gain, bits) = (self.gain(appraisal, |item| good[item]), bits + inking.bits);
            if !meter.spend((300 + 2 * inks.len() + 30 * gainers.len()) as Ticks) || !shortlist.wants(gain, bits) {
                continue;
            }
            let vocabulary = &self.vocabularies[proposal.vocabulary];
            // Strokes may overlap, and then the items' gains add up to more than is explained.
            let least_ratio = shortlist.least_ratio() * (sum / most);
            let complete_below =
                shortlist.budget.min(if gain >= shortlist.left { Bits::MAX } else { gain / shortlist.least_ratio() });
            let lesson = Lesson { vocabulary, good: &good, bad: &bad, gains, bits, least_ratio, complete_below };
            let reusable: Vec<&Tests> = cover.tests_on(proposal.vocabulary).collect();
            for Condition { tests, bits, .. } in lesson.learn(&reusable, Clause::REUSE_BITS, self.stage, meter) {
                let is_chosen =
                    |item: usize| good[item] && tests.iter().all(|&test| vocabulary.predicates[test].holds[item]);
                let gain = self.gain(appraisal, is_chosen);
                let bits = bits + self.doubt(self.explained(appraisal, is_chosen).count());
                if shortlist.wants(gain, bits) {
                    let written = tests.iter().map(|&test| vocabulary.predicates[test].test.clone()).collect();
                    let clause = Clause {
                        selection: Selection { items: vocabulary.items, tests: written },
                        action: proposal.action,
                        argument: (*proposal.argument).clone(),
                        reach: proposal.reach,
                        ink: inking.term.clone(),
                    };
                    let hash = if gain >= shortlist.left {
                        self.on_tests(&clause, meter)
                    } else {
                        self.explained(appraisal, is_chosen).fold(0, |hash, cells| hash_of((hash, cells)))
                    };
                    let argument = Some(proposal.argument.clone());
                    shortlist.add(Choice {
                        clause,
                        vocabulary: proposal.vocabulary,
                        tests,
                        argument,
                        bits,
                        gain,
                        hash,
                    });
                }
            }
        }
    }

    /// A hash of what `clause` changes in the test inputs.
    fn on_tests(&self, clause: &Clause, meter: &mut Meter) -> u64 {
        let tests = self.problem.readers[self.problem.demonstrations..].iter();
        let hash = tests.fold(0, |hash, reader| {
            let mut grid = reader.canvas.grid.clone();
            grid.draw(Vector::ZERO, &clause.painted(reader));
            hash_of((hash, grid))
        });
        self.problem.spend(meter, 3000);
        hash
    }

    /// Doubt about a clause that explains cells in this many demonstrations. With only one, no other confirms it.
    fn doubt(&self, demonstrations: usize) -> Bits {
        const UNCONFIRMED_BITS: Bits = 12.0;
        if demonstrations == 1 && self.problem.demonstrations > 1 { UNCONFIRMED_BITS } else { 0.0 }
    }

    /// Tables from a term's values to the colours that the items need, where these differ.
    fn tables(
        &self,
        proposal: &Proposal,
        appraisal: &Appraisal,
        is_affordable: impl Fn(Bits) -> bool,
        meter: &mut Meter,
    ) -> Vec<Inking> {
        let needs = appraisal
            .gainers
            .iter()
            .map(|gainer| (gainer.0, appraisal.inks[gainer.0] & !OWN))
            .filter(|need| need.1 != 0);
        let colors = needs.clone().fold(0, |all, (_, need)| all | need).count_ones();
        let least_bits = colors as Bits * (bits::COLOR + 2.0);
        let vocabulary = &self.vocabularies[proposal.vocabulary];
        let table = |key: &Column| {
            let mut entries: IndexMap<Fact, Inks, FxBuildHasher> = IndexMap::default();
            for (item, need) in needs.clone() {
                let entry = entries.entry(key.facts[item]).or_insert(ANY);
                *entry &= need;
                if *entry == 0 || key.facts[item] == UNDEFINED || entries.len() > MOST_TABLE_ENTRIES {
                    return None;
                }
            }
            // A table with an entry for each item has learned nothing.
            if needs.clone().count() <= entries.len() {
                return None;
            }
            entries.sort_unstable_keys();
            let colors = key.facts[..vocabulary.shown]
                .iter()
                .map(|fact| entries.get(fact).map_or(UNDEFINED, |ink| ink.ilog2().into()));
            let written = entries.iter().map(|(&fact, ink)| (fact, ink.ilog2() as Color)).collect();
            Some(Inking::new(Arc::new(Term::Table(key.term.clone(), written)), colors))
        };
        let keys = vocabulary
            .columns
            .iter()
            .take(self.stage.terms / 2)
            .take_while(|key| colors > 1 && is_affordable(least_bits + key.bits));
        let tables: Vec<Inking> =
            keys.take_while(|_| meter.spend(150)).filter_map(table).take(self.stage.inks).collect();
        meter.spend((tables.len() * (300 + 10 * vocabulary.shown)) as Ticks);
        tables
    }
}
