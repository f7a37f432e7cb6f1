//! The best next clauses, given those that lie above: each proposal is given an ink and a condition.
//!
//! Proposals are taken in the order of the most that they could gain per bit, so that most are never looked at.

use std::cell::RefCell;
use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

use super::best::Best;
use super::condition::{Condition, LEAST_TEST_BITS, Separation};
use super::inks::{Inking, mostly_right, spoiling, wholly_right};
use super::{Choice, Cover, Tests};
use crate::grid::{Mask, Vector, vectorised};
use crate::program::rules::{Clause, Pass, Selection};
use crate::program::term::Term;
use crate::search::rules::problem::Problem;
use crate::search::rules::strokes::{Inks, OWN, Proposal, Proposals, ink, is_tolerant};
use crate::search::rules::vocabulary::Vocabulary;
use crate::search::rules::width::Width;
use crate::search::{Shortlist, hash_of};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::{self, Bits};
use crate::work::{Meter, Ticks};

tunable! {
    /// A cheaper test or ink would be in the vocabulary.
    const LEAST_WISH_BITS: Bits = 12.0;
    /// The work of choosing one clause, as a multiple of `Width::terms` and `Width::few`.
    const CHOOSING_TICKS: Ticks = 22_000;
    /// For each level, the proposals that are looked at before any is given a condition.
    const PREVIEWS: usize = 6;
    /// The inks that a proposal is rated in before any condition is learned.
    const PLAIN_INKS: usize = 12;
    /// The work of looking for dear proposals that would finish a cover, against that of choosing, and how many go first.
    const SIFTING: f64 = 0.3;
    const SIFTED: usize = 4;
}

/// What a proposal would do under the clauses chosen so far.
#[derive(Default)]
struct Appraisal {
    inks: Vec<Inks>,
    /// The items that would explain changed cells: number, grid and cells.
    gainers: Vec<(usize, usize, Mask)>,
    gains: Vec<f32>,
}

/// A proposal under a cover.
struct Appraised<'a> {
    proposal: &'a Proposal,
    /// Its price there, without tests and ink.
    bits: Bits,
    appraisal: &'a Appraisal,
    cover: &'a Cover,
}

impl Appraised<'_> {
    /// A guess at the gain for each bit in this ink. `None` if it cannot be of interest.
    fn promise_of(&self, inking: &Inking, most: f32, best: &Best, meter: &mut Meter) -> Option<f32> {
        let Appraisal { inks, gainers, gains } = self.appraisal;
        let agreeing = gainers.iter().filter(|gainer| inks[gainer.0] & inking.inks[gainer.0] != 0);
        let (gain, bits) = (most.min(agreeing.map(|gainer| gains[gainer.0]).sum()), self.bits + inking.bits);
        meter.spend(10 + 2 * gainers.len() as Ticks);
        best.wants(gain, bits).then(|| {
            let spoils = |(&allowed, &ink): (&Inks, &Inks)| u32::from((ink != 0) & (allowed & ink == 0));
            let wrong = vectorised!(inks.iter().zip(&inking.inks).map(spoils).sum::<u32>()) as usize;
            meter.spend(30 + inks.len() as Ticks / 4);
            gain / (bits + if wrong == 0 { 0.0 } else { *LEAST_TEST_BITS + bits::uniform(wrong) })
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Chooser<'a> {
    /// Whether an item's stroke may be wrong on some cells, which the cover then has to pay for.
    pub is_tolerant: bool,
    pub problem: &'a Problem,
    pub width: Width,
    /// How much dearer than the cheapest a finishing clause may be.
    pub slack: Bits,
    pub vocabularies: &'a [Vocabulary],
    pub inkings: &'a [Vec<Inking>],
    pub proposals: &'a Proposals,
    /// Clauses that would make a whole cover, if the bank had a term for their one hole.
    pub wishes: &'a RefCell<Shortlist<Vec<Clause>>>,
}

impl Chooser<'_> {
    /// The best clauses to put under `cover`, of those that cost less than `budget`: some that finish it, and `most`
    /// that do not.
    pub fn choices(&self, cover: &Cover, budget: Bits, most: usize, meter: &mut Meter) -> Vec<Choice> {
        let left = cover.left as f32;
        let mut best = Best::new(most, left, budget, self.slack);
        let mut queue: Vec<(f32, Bits, &Proposal)> = Vec::with_capacity(self.proposals.proposals.len());
        for proposal in &self.proposals.proposals {
            let (gain, bits) = (left.min(proposal.potential as f32), self.bits_of(proposal, cover));
            if best.wants(gain, bits) {
                queue.push((gain, bits, proposal));
            }
        }
        // A dear stroke that may do it all, or just what is left, would be lost among cheap ones that lack an ink.
        // Positive floats order as their bits do.
        let is_part = cover.left < self.problem.changed_cells();
        queue.sort_by_cached_key(|&(gain, bits, proposal)| {
            let ratio = (bits - self.vocabularies[proposal.vocabulary].favor()).max(Clause::BASE_BITS) / gain;
            let is_made_for_it = is_part && proposal.potential == cover.left;
            (!(is_made_for_it || (proposal.may_suffice && cover.layers.is_empty())), ratio.to_bits())
        });
        meter.spend(self.proposals.proposals.len() as Ticks * 100);
        let mut appraisal = Appraisal::default();
        self.reorder(&mut queue, cover, &best, meter);
        let limit = meter.done() + self.work();
        let may_wish = is_tolerant(self.width) && !self.is_tolerant && most > 0;
        let mut finishers = Shortlist::new(if may_wish { self.width.beam() } else { 0 });
        for (gain, bits, proposal) in queue {
            if best.wants(gain, bits) {
                vectorised!(self.appraise(proposal, cover, &mut appraisal));
                let gain = self.gain(&appraisal, |_| true);
                if best.wants(gain, bits) {
                    self.try_inks(&Appraised { proposal, bits, appraisal: &appraisal, cover }, &mut best, meter);
                }
                if gain >= left && bits < finishers.bar() {
                    // Each item that draws by chance, or has to be kept from it, is one more thing for a term to tell.
                    let chance = (appraisal.gainers.len() as Bits).log2();
                    finishers.offer(bits + chance, (proposal.vocabulary, &appraisal.inks), || (bits, proposal));
                }
                let ticks = 200 + 90 * proposal.marks.len() + 120 * appraisal.gainers.len() + proposal.inks.len() / 4;
                if !meter.spend(ticks as Ticks) || meter.done() > limit {
                    break;
                }
            }
        }
        for (bits, proposal) in finishers.into_items() {
            if bits + *LEAST_WISH_BITS < best.budget {
                self.appraise(proposal, cover, &mut appraisal);
                let trial = Appraised { proposal, bits, appraisal: &appraisal, cover };
                let chance = (appraisal.gainers.len() as Bits).log2();
                for clause in self.wished(&trial, best.budget, meter) {
                    let clauses = cover.clauses_with(clause);
                    let bits = Pass::Paint(clauses.clone()).bits() + chance;
                    self.wishes.borrow_mut().offer(bits, hash_of(&clauses), || clauses);
                }
            }
        }
        best.into_choices()
    }

    fn work(&self) -> Ticks {
        *CHOOSING_TICKS * (self.width.terms() * self.width.few()) as Ticks
    }

    /// Learning conditions could use up the work on strokes that touch many changed cells, whatever their colours. So
    /// the first few go by what a plain ink would gain, and before them go any that would finish the cover in one.
    fn reorder(&self, queue: &mut [(f32, Bits, &Proposal)], cover: &Cover, best: &Best, meter: &mut Meter) {
        let (mut appraisal, head) =
            (Appraisal::default(), queue.len().min(*PREVIEWS * self.width.level.max(0) as usize));
        queue[..head].sort_by_cached_key(|&(_, bits, proposal)| {
            self.appraise(proposal, cover, &mut appraisal);
            let trial = Appraised { proposal, bits, appraisal: &appraisal, cover };
            Reverse(self.preview(&trial, best, meter).to_bits())
        });
        let limit = meter.done() + if head == 0 { 0 } else { (*SIFTING * self.work() as f64) as Ticks };
        let mut dear = Shortlist::new(*SIFTED);
        // From the back, since choosing will get to those in front by itself.
        for (place, &(gain, bits, proposal)) in queue.iter().enumerate().skip(head).rev() {
            if gain >= best.left && bits < dear.bar() && meter.done() < limit {
                vectorised!(self.appraise(proposal, cover, &mut appraisal));
                let trial = Appraised { proposal, bits, appraisal: &appraisal, cover };
                if let Some(bits) = self.finishing_bits(&trial, meter) {
                    dear.offer(bits, place, || place);
                }
            }
        }
        let mut places: Vec<usize> = dear.into_items().collect();
        places.sort_unstable();
        for (moved, place) in places.into_iter().enumerate() {
            queue[moved..=place].rotate_right(1);
        }
    }

    /// A guess at the price of the clause, if it would finish the cover in one of the plainest inks.
    fn finishing_bits(&self, trial: &Appraised, meter: &mut Meter) -> Option<Bits> {
        let Appraisal { inks, gainers, .. } = trial.appraisal;
        meter.spend((200 + 90 * trial.proposal.marks.len() + 120 * gainers.len()) as Ticks);
        let finishes = |chosen: &dyn Fn(usize) -> bool| self.gain(trial.appraisal, chosen) >= trial.cover.left as f32;
        finishes(&|_| true).then_some(())?;
        let inkings = self.inkings[trial.proposal.vocabulary].iter().take(*PLAIN_INKS);
        let mut inkings = inkings.take_while(|_| meter.spend(100 + 60 * gainers.len() as Ticks));
        let inking = inkings.find(|inking| finishes(&|item| inks[item] & inking.inks[item] != 0))?;
        // Each item that would have to be shut out, or let in by chance, is one more thing for a test to tell.
        let told = spoiling(inks, &inking.inks).count_ones(..).min(gainers.len());
        Some(trial.bits + inking.bits + if told == 0 { 0.0 } else { *LEAST_TEST_BITS + told as Bits / 2.0 })
    }

    /// The clauses that would finish the cover with a proposal: with a hole for a test if a plain ink does, and else for
    /// the ink.
    fn wished(&self, trial: &Appraised, budget: Bits, meter: &mut Meter) -> Vec<Clause> {
        let (Appraisal { inks, gainers, .. }, Proposal { vocabulary, stroke, reach, .. }) =
            (trial.appraisal, trial.proposal);
        let (items, inkings, left) =
            (&self.vocabularies[*vocabulary].items, &self.inkings[*vocabulary], trial.cover.left as f32);
        let clause = |tests, ink| Clause::new(Selection { items: items.clone(), tests }, stroke.clone(), ink, *reach);
        let finishes = |it: &&Inking| self.gain(trial.appraisal, |item| inks[item] & it.inks[item] != 0) >= left;
        meter.spend((inkings.len() * (200 + 60 * gainers.len())) as Ticks);
        match inkings.iter().find(finishes) {
            Some(inking) if spoiling(inks, &inking.inks).is_clear() => Vec::new(),
            Some(inking) => vec![clause(vec![Term::hole(Type::TRUTH)], inking.term.clone())],
            None => {
                let (open, mut best) =
                    (Inking::open(inks, gainers.iter().map(|it| it.0)), Best::new(0, left, budget, 0.0));
                self.try_conditions(trial, &open, left, &mut best, meter);
                let tested = best.into_choices().into_iter().map(|choice| choice.clause);
                [clause(Vec::new(), open.term)].into_iter().chain(tested).collect()
            }
        }
    }

    /// A guess at the gain for each bit in the best of the plainest inks.
    fn preview(&self, trial: &Appraised, best: &Best, meter: &mut Meter) -> f32 {
        meter.spend((200 + 90 * trial.proposal.marks.len() + 120 * trial.appraisal.gainers.len()) as Ticks);
        let (inkings, most) = (&self.inkings[trial.proposal.vocabulary], self.gain(trial.appraisal, |_| true));
        let promises =
            inkings.iter().take(*PLAIN_INKS).filter_map(|inking| trial.promise_of(inking, most, best, meter));
        promises.fold(0.0, f32::max)
    }

    /// The clauses that would make a move of `choice`: they erase its items, or all items of that kind.
    pub fn erasers(&self, choice: &Choice) -> Vec<Choice> {
        let items = choice.clause.selection.items.clone();
        let eraser = |tests: Tests, selection: Selection| {
            let clause = Clause::erasure(selection);
            Choice { clause, vocabulary: choice.vocabulary, tests, bits: 0.0, doubt: 0.0, gain: 0.0, hash: 0 }
        };
        let all = (!choice.clause.selection.tests.is_empty())
            .then(|| eraser(Tests::new(), Selection { items, tests: Vec::new() }));
        all.into_iter().chain([eraser(choice.tests.clone(), choice.clause.selection.clone())]).collect()
    }

    /// The price of a clause without its tests and its ink.
    fn bits_of(&self, proposal: &Proposal, cover: &Cover) -> Bits {
        let items = &self.vocabularies[proposal.vocabulary].items;
        Clause::BASE_BITS
            + Clause::part_bits(items.bits(), cover.clauses().any(|other| other.selection.items == *items))
            + Clause::stroke_bits(&proposal.stroke, proposal.stroke.bits(), cover.clauses())
            + proposal.reach.bits()
    }

    #[inline(always)]
    fn appraise(&self, proposal: &Proposal, cover: &Cover, appraisal: &mut Appraisal) {
        appraisal.inks.clone_from(&proposal.inks);
        appraisal.gainers.clear();
        appraisal.gains.resize(proposal.inks.len().max(appraisal.gains.len()), 0.0);
        let crossings = if self.is_tolerant { self.crossings(proposal) } else { Vec::new() };
        for of_item in proposal.marks.chunk_by(|a, b| a.0 == b.0) {
            let (item, grid) = (of_item[0].0 as usize, self.proposals.marks[of_item[0].1 as usize].grid);
            let marks = of_item.iter().map(|&(_, mark)| &self.proposals.marks[mark as usize]);
            let cells = marks.clone().fold(Mask::EMPTY, |all, mark| all | mark.cells) & cover.open[grid];
            if cells.is_empty() {
                continue;
            }
            let goal = &self.problem.goals[grid];
            appraisal.inks[item] &= if self.is_tolerant {
                let (wrong, alone) = (marks.fold(Mask::EMPTY, |all, mark| all | mark.wrong), cells - crossings[grid]);
                // A stroke that others may hide altogether tells nothing.
                if alone.is_empty() {
                    continue;
                }
                mostly_right(&cells, &wrong, goal) | wholly_right(&alone, &wrong, goal)
            } else {
                let is_wrong = marks.into_iter().any(|mark| mark.wrong.intersects(&cells));
                ink(goal.sole_color(&cells)) | if is_wrong { 0 } else { OWN }
            };
            let explained = cells & cover.needed[grid];
            if appraisal.inks[item] != 0 && !explained.is_empty() {
                appraisal.gains[item] = explained.count() as f32;
                appraisal.gainers.push((item, grid, explained));
            }
        }
    }

    /// For each demonstration, the cells that the strokes of several items have. Any of those may come to lie on top.
    fn crossings(&self, proposal: &Proposal) -> Vec<Mask> {
        let mut painted = vec![[Mask::EMPTY; 2]; self.problem.demonstrations];
        for of_item in proposal.marks.chunk_by(|a, b| a.0 == b.0) {
            let marks = of_item.iter().map(|&(_, mark)| &self.proposals.marks[mark as usize]);
            let (cells, grid) = marks.fold((Mask::EMPTY, 0), |(all, _), mark| (all | mark.cells, mark.grid));
            let [once, twice] = painted[grid];
            painted[grid] = [once | cells, twice | (once & cells)];
        }
        self.problem.readers[0].scene.charge(60 * proposal.marks.len() as Ticks);
        painted.into_iter().map(|[_, twice]| twice).collect()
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

    /// Offers the proposal in the likeliest inks, each under the conditions that suit it.
    fn try_inks(&self, trial: &Appraised, best: &mut Best, meter: &mut Meter) {
        let (Appraisal { inks, gainers, .. }, most) = (trial.appraisal, self.gain(trial.appraisal, |_| true));
        let vocabulary = &self.vocabularies[trial.proposal.vocabulary];
        let needs = gainers.iter().map(|gainer| (gainer.0, inks[gainer.0] & !OWN)).filter(|need| need.1 != 0);
        let is_affordable = |bits: Bits| best.wants(most, trial.bits + bits);
        let is_open = self.problem.outline.inks(&vocabulary.items).is_open;
        let tables =
            if is_open { Inking::tables(needs, vocabulary, self.width, is_affordable, meter) } else { Vec::new() };
        let plain = self.inkings[trial.proposal.vocabulary].iter().take_while(|inking| is_affordable(inking.bits));
        let rated = |inking| Some((trial.promise_of(inking, most, best, meter)?, inking));
        let mut hopeful: Vec<(f32, &Inking)> = plain.chain(&tables).filter_map(rated).collect();
        hopeful.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, inking) in hopeful.into_iter().take(self.width.beam()) {
            self.try_conditions(trial, inking, most, best, meter);
        }
    }

    /// `most` is what all items gain in the inks that suit them.
    fn try_conditions(&self, trial: &Appraised, inking: &Inking, most: f32, best: &mut Best, meter: &mut Meter) {
        let (Appraisal { inks, gainers, gains }, index) = (trial.appraisal, trial.proposal.vocabulary);
        let mut good = FixedBitSet::with_capacity(inks.len());
        good.extend(gainers.iter().map(|gainer| gainer.0).filter(|&item| inks[item] & inking.inks[item] != 0));
        let bad = vectorised!(spoiling(inks, &inking.inks));
        let (gain, bits) = (self.gain(trial.appraisal, |item| good[item]), trial.bits + inking.bits);
        if !meter.spend((300 + 2 * inks.len() + 30 * gainers.len()) as Ticks) || !best.wants(gain, bits) {
            return;
        }
        // Strokes may overlap, and then the items' gains add up to more than is explained.
        let least_ratio = best.least_ratio * gainers.iter().map(|gainer| gains[gainer.0]).sum::<f32>() / most;
        let complete_below = best.budget.min(if gain >= best.left { Bits::MAX } else { gain / best.least_ratio });
        let vocabulary = &self.vocabularies[index];
        let separation = Separation { vocabulary, good: &good, bad: &bad, gains, bits, least_ratio, complete_below };
        let reusable: Vec<&Tests> = trial.cover.tests_on(index).collect();
        for condition in separation.learn(&reusable, Clause::REUSE_BITS, self.width, meter) {
            self.offer(trial, inking, &good, condition, best, meter);
        }
    }

    fn offer(
        &self,
        trial: &Appraised,
        inking: &Inking,
        good: &FixedBitSet,
        condition: Condition,
        best: &mut Best,
        meter: &mut Meter,
    ) {
        let (Proposal { vocabulary: index, stroke, reach, .. }, &Condition { bits, doubt, .. }) =
            (trial.proposal, &condition);
        let vocabulary = &self.vocabularies[*index];
        let is_chosen = |item: usize| good[item] && condition.is_met(vocabulary, item);
        let gain = self.gain(trial.appraisal, is_chosen);
        if best.wants(gain, bits) {
            let selection = Selection { items: vocabulary.items.clone(), tests: vocabulary.tests(&condition.tests) };
            let clause = Clause::new(selection, stroke.clone(), inking.term.clone(), *reach);
            let hash = if gain >= best.left {
                self.on_tests(&clause, meter)
            } else {
                self.explained(trial.appraisal, is_chosen).fold(0, |hash, cells| hash_of((hash, cells)))
            };
            best.add(Choice { clause, vocabulary: *index, tests: condition.tests, bits, doubt, gain, hash });
        }
    }

    /// A hash of what `clause` changes in the test inputs.
    fn on_tests(&self, clause: &Clause, meter: &mut Meter) -> u64 {
        let tests = self.problem.readers[self.problem.demonstrations..].iter();
        let hash = tests.fold(0, |hash, reader| {
            let mut grid = reader.scene.grid.clone();
            grid.draw(Vector::ZERO, &clause.painted(reader));
            hash_of((hash, grid))
        });
        self.problem.spend(meter, 3000);
        hash
    }
}
