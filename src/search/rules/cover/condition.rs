//! Learns a condition: a few tests that shut out every item whose stroke is wrong, and keep the most gain per bit.

use fixedbitset::FixedBitSet;

use super::Tests;
use super::sparse::Sparse;
use crate::grid::vectorised;
use crate::search::Shortlist;
use crate::search::rules::vocabulary::Vocabulary;
use crate::search::rules::width::Width;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    /// No test is cheaper.
    pub(super) const LEAST_TEST_BITS: Bits = 6.0;
    /// Doubt about a condition that no item of a test input meets.
    const IDLE_BITS: Bits = 6.0;
    /// Conditions that keep all the gain are returned as far as this much above the cheapest, as second opinions.
    const SLACK_BITS: Bits = 6.0;
    const MOST_COMPLETE: usize = 3;
}

#[derive(Clone)]
pub(super) struct Condition {
    pub tests: Tests,
    /// The price of the whole clause, with the doubt.
    pub bits: Bits,
    pub doubt: Bits,
    pub gain: f32,
}

impl Condition {
    fn all_of(tests: Tests, bits: Bits, gain: f32) -> Condition {
        Condition { tests, bits, doubt: 0.0, gain }
    }

    pub fn is_met(&self, vocabulary: &Vocabulary, item: usize) -> bool {
        self.tests.iter().all(|&test| vocabulary.predicates[test].holds[item])
    }
}

/// The items to tell apart, and what a clause must achieve to be of interest.
pub(super) struct Separation<'a> {
    pub vocabulary: &'a Vocabulary,
    pub good: &'a FixedBitSet,
    pub bad: &'a FixedBitSet,
    /// For each good item, the cells that it explains.
    pub gains: &'a [f32],
    /// The price of the clause without its tests.
    pub bits: Bits,
    /// A clause is of interest if it gains more per bit than this,
    pub least_ratio: f32,
    /// or if it keeps all good items for fewer bits than this.
    pub complete_below: Bits,
}

/// A condition that still lets bad items through.
#[derive(Clone)]
struct Draft {
    condition: Condition,
    good: Sparse,
    bad: Sparse,
}

/// A draft and one more test.
struct Extension {
    promise: f32,
    draft: usize,
    predicate: usize,
    gain: f32,
}

impl Separation<'_> {
    /// The condition with the best ratio and the cheapest complete ones. `reusable` conditions cost `reuse_bits`.
    pub fn learn(mut self, reusable: &[&Tests], reuse_bits: Bits, width: Width, meter: &mut Meter) -> Vec<Condition> {
        let (good, bad) = (Sparse::new(self.good), Sparse::new(self.bad));
        let gain = good.gain_within(self.good, self.gains);
        let start = Draft { condition: Condition::all_of(Tests::new(), self.bits, gain), good, bad };
        if start.bad.0.is_empty() {
            return vec![start.condition];
        }
        let mut found = Found { best: None, complete: Shortlist::new(*MOST_COMPLETE), all_good: start.good.count() };
        for tests in reusable {
            let sets = tests.iter().map(|&test| &self.vocabulary.predicates[test].holds);
            let (good, bad) = sets.fold((start.good.clone(), start.bad.clone()), |(good, bad), holds| {
                (good.within(holds), bad.within(holds))
            });
            if bad.0.is_empty() {
                let gain = good.gain_within(self.good, self.gains);
                self.record(
                    Condition::all_of((*tests).clone(), self.bits + reuse_bits, gain),
                    good.count(),
                    &mut found,
                );
            }
        }
        let mut drafts = vec![start.clone()];
        for _ in 0..1 + width.beam() {
            let mut extensions = Vec::new();
            for (index, draft) in drafts.iter().enumerate() {
                let ticks = vectorised!(self.extend(draft, index, &mut found, &mut extensions));
                if !meter.spend(ticks) {
                    return Vec::new();
                }
            }
            drafts = self.most_promising(&drafts, extensions, width.few());
        }
        found.best.into_iter().chain(found.complete.into_items()).collect()
    }

    /// Tries each test on `draft`, and returns the work done.
    #[inline(always)]
    fn extend(&mut self, draft: &Draft, index: usize, found: &mut Found, extensions: &mut Vec<Extension>) -> Ticks {
        let (good, bad) = (draft.good.count(), draft.bad.count());
        let impurity = |good: u32, bad: u32| ((good + bad) as f32 / good as f32).log2();
        let before = impurity(good, bad);
        let mean_gain = draft.condition.gain / good as f32;
        // Summing the gains of many items is slow, and there the mean is near enough.
        let is_crowd = good > usize::BITS;
        let mut words = 0;
        for (predicate, candidate) in self.vocabulary.predicates.iter().enumerate() {
            let bits = draft.condition.bits + candidate.bits;
            let is_wanted = |gain: f32, kept: u32, bits: Bits| {
                gain > self.least_ratio * bits || (kept == found.all_good && bits < self.complete_below)
            };
            if !is_wanted(draft.condition.gain, good, bits) {
                break;
            }
            words += 2 + draft.good.0.len();
            let kept = draft.good.count_within(&candidate.holds);
            if kept == 0 {
                continue;
            }
            let gain = if is_crowd || kept == good {
                mean_gain * kept as f32
            } else {
                draft.good.gain_within(&candidate.holds, self.gains)
            };
            if !is_wanted(gain, kept, bits) {
                continue;
            }
            words += 3 + draft.bad.0.len();
            let left = draft.bad.count_within(&candidate.holds);
            if left == 0 {
                let tests = draft.condition.tests.iter().copied().chain([predicate]).collect();
                self.record(Condition::all_of(tests, bits, gain), kept, found);
            } else if left < bad && is_wanted(gain, kept, bits + *LEAST_TEST_BITS) {
                // Quinlan's information gain, which favours tests that keep much, per bit.
                let share = gain / draft.condition.gain;
                let promise = gain * share * (1.0 - impurity(kept, left) / before) / bits;
                extensions.extend((promise > 0.0).then_some(Extension { promise, draft: index, predicate, gain }));
            }
        }
        300 + 7 * words as Ticks + 20 * extensions.len() as Ticks
    }

    fn most_promising(&self, drafts: &[Draft], mut extensions: Vec<Extension>, most: usize) -> Vec<Draft> {
        let order = |a: &Extension, b: &Extension| {
            b.promise.total_cmp(&a.promise).then((a.draft, a.predicate).cmp(&(b.draft, b.predicate)))
        };
        if extensions.len() > 4 * most {
            extensions.select_nth_unstable_by(4 * most, order);
            extensions.truncate(4 * most);
        }
        extensions.sort_unstable_by(order);
        let mut next: Vec<Draft> = Vec::new();
        for Extension { draft, predicate, gain, .. } in extensions {
            let (Draft { condition, good, bad }, added) = (&drafts[draft], &self.vocabulary.predicates[predicate]);
            let (good, bad) = (good.within(&added.holds), bad.within(&added.holds));
            if next.len() < most && next.iter().all(|other| other.good.0 != good.0 || other.bad.0 != bad.0) {
                let tests = condition.tests.iter().copied().chain([predicate]).collect();
                next.push(Draft { condition: Condition::all_of(tests, condition.bits + added.bits, gain), good, bad });
            }
        }
        next
    }

    fn record(&mut self, mut condition: Condition, kept: u32, found: &mut Found) {
        let Vocabulary { ranges, shown, .. } = self.vocabulary;
        let is_met = |item: usize| condition.is_met(self.vocabulary, item);
        if ranges.iter().filter(|range| range.start >= *shown).any(|range| !range.clone().any(is_met)) {
            (condition.bits, condition.doubt) = (condition.bits + *IDLE_BITS, *IDLE_BITS);
        }
        if kept == found.all_good && condition.bits < self.complete_below {
            self.complete_below = self.complete_below.min(condition.bits + *SLACK_BITS);
            found.complete.offer(condition.bits, &condition.tests, || condition.clone());
        }
        if condition.gain > self.least_ratio * condition.bits {
            self.least_ratio = condition.gain / condition.bits;
            found.best = Some(condition);
        }
    }
}

struct Found {
    best: Option<Condition>,
    complete: Shortlist<Condition>,
    all_good: u32,
}
