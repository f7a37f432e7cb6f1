//! Learns growth: a beam search that adds one rule at a time, and never grows a wrong cell.
//!
//! A rule is read off a cell that should grow next. The output gives the counter-examples, since in the end nothing may
//! urge a cell that stays. What passes that test is then really grown, so no rule can lean on its own result.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::problem::{Goal, Problem};
use super::stage::Stage;
use crate::grid::{CLEAR, Vector, vector};
use crate::program::rules::growth::{GrowingGrid, GrowthRule, Neighbor, Quality, SIGHT, Turns, turned};
use crate::search::hash_of;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    /// The neighbours that a rule may ask for besides its source.
    const MOST_OTHERS: usize = 3;
    /// The sources tried for one cell, and the conditions grown for one draft.
    const SOURCES: usize = 3;
    const CONDITIONS: usize = 2;
    /// How many times more work a growth gets when it has explained nearly all.
    const EARNED: f32 = 8.0;
    /// Doubt about a rule that grows cells in one demonstration only.
    const UNCONFIRMED_BITS: Bits = 12.0;
}

/// A set of a seed's neighbours, one bit each.
type Neighbors = u128;

#[derive(Clone)]
pub(super) struct Growth {
    pub rules: Vec<GrowthRule>,
    grids: Vec<GrowingGrid>,
    /// The price, with doubt.
    pub bits: Bits,
    pub doubt: Bits,
    /// The changed cells that have not grown.
    pub left: i32,
    left_bits: Bits,
}

impl Growth {
    pub fn total_bits(&self) -> Bits {
        self.bits + self.left_bits
    }
}

/// The growths that cost less than `budget` and come nearest to the outputs, the best first.
pub(super) fn search(problem: &Problem, stage: &Stage, budget: Bits, meter: &mut Meter) -> Vec<Growth> {
    let starts: Vec<GrowingGrid> =
        problem.readers[..problem.demonstrations].iter().map(|reader| GrowingGrid::new(&reader.scene)).collect();
    let finished = |(start, goal): (&GrowingGrid, &Goal)| {
        let mut growing = start.clone();
        goal.changed.cells().for_each(|at| growing.set(at, goal.grid[at]));
        growing
    };
    let ends = starts.iter().zip(&problem.goals).map(finished).collect();
    let mut beam = vec![Growth {
        rules: Vec::new(),
        grids: starts.clone(),
        bits: 0.0,
        doubt: 0.0,
        left: problem.changed_cells(),
        left_bits: problem.correction(problem.changed_cells()),
    }];
    let (examples, mut found) = (Examples { problem, goals: &problem.goals, starts, ends }, Vec::<Growth>::new());
    for _ in 0..stage.clauses {
        let budget = found.iter().filter(|growth| growth.left == 0).fold(budget, |budget, best| best.bits.min(budget));
        let mut next = Vec::new();
        for (rank, growth) in (1..).zip(&beam) {
            // Few tasks are about growth, so it has to earn its work by what it has explained.
            let explained = 1.0 - growth.left as f32 / problem.changed_cells() as f32;
            let limit = meter.done() + (stage.growing as f32 * (1.0 + *EARNED * explained)) as Ticks / (rank * rank);
            next.extend(examples.longer(growth, budget, limit, meter));
        }
        next.sort_by(|a, b| a.total_bits().total_cmp(&b.total_bits()));
        let mut seen = FxHashSet::default();
        next.retain(|growth| {
            growth.left == 0
                || seen.insert(hash_of(growth.grids.iter().map(|growing| growing.grown).collect::<Vec<_>>()))
        });
        found.extend(next.iter().take(stage.beam).cloned());
        // A first rule may only give a start to the next, but a growth that does not pay by then is going nowhere.
        let bar = problem.correction(problem.changed_cells());
        next.retain(|growth| growth.left > 0 && (growth.rules.len() == 1 || growth.total_bits() < bar));
        next.truncate(stage.beam);
        beam = next;
    }
    found.sort_by(|a, b| a.total_bits().total_cmp(&b.total_bits()));
    found.truncate(stage.beam);
    found
}

/// The demonstrations before any growth, and after all of it.
struct Examples<'a> {
    problem: &'a Problem,
    goals: &'a [Goal],
    starts: Vec<GrowingGrid>,
    ends: Vec<GrowingGrid>,
}

impl Examples<'_> {
    /// `growth` with one more rule, in as many ways as can be tried until the meter reads `limit`.
    fn longer(&self, growth: &Growth, budget: Bits, limit: Ticks, meter: &mut Meter) -> Vec<Growth> {
        let (mut longer, mut tried) = (Vec::new(), FxHashSet::default());
        let seeds = self.seeds(growth, meter);
        let drafts = seeds.iter().enumerate().flat_map(|(turn, &(grid, at))| {
            let drafts = self.drafts(&growth.grids[grid], grid, at).into_iter();
            drafts.map(move |(rank, draft)| (2 * rank + turn, grid, at, draft))
        });
        let mut drafts: Vec<_> = drafts.filter(|(.., draft)| growth.bits + draft.bits() < budget).collect();
        drafts.sort_by_key(|draft| draft.0);
        meter.spend(150 * drafts.len() as Ticks);
        for (_, grid, at, draft) in drafts {
            if meter.done() > limit || !meter.running() {
                break;
            }
            for rule in self.conditioned(growth, &draft, &growth.grids[grid], at, meter) {
                if growth.bits + rule.bits() < budget && tried.insert(rule.clone()) {
                    longer.extend(self.with(growth, rule, meter));
                }
            }
        }
        longer
    }

    /// Cells that should grow next, each with other surroundings. Those beside their own colour or beside what has
    /// grown come first, and among them the commonest surroundings.
    fn seeds(&self, growth: &Growth, meter: &mut Meter) -> Vec<(usize, Vector)> {
        tunable! { const MOST_SEEDS: usize = 24; }
        let mut seeds: IndexMap<u64, _, FxBuildHasher> = IndexMap::default();
        for (grid, (growing, goal)) in growth.grids.iter().zip(self.goals).enumerate() {
            for at in ((goal.changed - growing.grown) & growing.in_sight()).cells() {
                let adjacent = || offsets().take(8);
                let lacks =
                    |quality: Quality| !adjacent().any(|offset| growing.has(at, Neighbor(offset, quality), CLEAR));
                let remoteness = [Quality::Filled, Quality::Colored(goal.grid[at]), Quality::Grown].map(lacks);
                let look = adjacent().fold(0, |look, offset| look << 4 | u64::from(growing.color(at + offset)));
                seeds.entry(look).or_insert((remoteness, Reverse(0), grid, at)).1.0 += 1;
                meter.spend(150);
            }
        }
        let mut seeds: Vec<_> = seeds.into_values().collect();
        seeds.sort_unstable();
        seeds.into_iter().take(*MOST_SEEDS).map(|(.., grid, at)| (grid, at)).collect()
    }

    /// The rules with no neighbour but the source that would grow the cell `at` rightly, each with how soon to try it.
    fn drafts(&self, growing: &GrowingGrid, grid: usize, at: Vector) -> Vec<(usize, GrowthRule)> {
        let (own, wanted) = (growing.color(at), self.goals[grid].grid[at]);
        let holds = |offset: Vector, quality: Quality| growing.has(at, Neighbor(offset, quality), CLEAR);
        let onto = if holds(Vector::ZERO, Quality::Empty) { Quality::Empty } else { Quality::Colored(own) };
        let mut sources: Vec<Vector> = offsets().filter(|&offset| holds(offset, Quality::Filled)).collect();
        sources.sort_by_key(|&offset| (offset.i.abs().max(offset.j.abs()), growing.color(at + offset) != wanted));
        let mut drafts = Vec::new();
        for (nearness, &offset) in sources.iter().take(*SOURCES).enumerate() {
            let color = growing.color(at + offset);
            let age = if holds(offset, Quality::Grown) { Quality::Grown } else { Quality::Old };
            for (detail, quality) in [Quality::Filled, Quality::Colored(color), age].into_iter().enumerate() {
                let (source, ink) = (Neighbor(offset, quality), (color != wanted).then_some(wanted));
                let draft = |(rank, turns)| {
                    (nearness + detail / 2 + rank, GrowthRule { onto, source, others: Vec::new(), ink, turns })
                };
                drafts.extend([0, 0, 2, 2, 3].into_iter().zip(Turns::ALL).map(draft));
            }
        }
        drafts
    }

    /// `draft` with some of the seed's neighbours, so that it is wrong nowhere, now or in the end, and right most often.
    fn conditioned(
        &self,
        growth: &Growth,
        draft: &GrowthRule,
        growing: &GrowingGrid,
        seed: Vector,
        meter: &mut Meter,
    ) -> Vec<GrowthRule> {
        let source = growing.color(seed + draft.source.0);
        let qualities = |offset: Vector| {
            Quality::PLAIN
                .into_iter()
                .chain([Quality::Colored(growing.color(seed + offset))])
                .map(move |it| Neighbor(offset, it))
        };
        let is_telling =
            |it: &Neighbor| it.0 != draft.source.0 && it.1 != Quality::Colored(CLEAR) && growing.has(seed, *it, source);
        let mut neighbors: Vec<Neighbor> = offsets().flat_map(qualities).filter(is_telling).collect();
        // An empty cell needs no name for its colour.
        neighbors.dedup_by(|later, earlier| later.0 == earlier.0 && earlier.1 == Quality::Empty);
        let (right, mut wrong) = self.cases(growth, draft, &neighbors, meter);
        wrong.sort_unstable_by_key(|&case| (case.count_zeros(), case));
        wrong.dedup();
        let mut conditions = Vec::new();
        let ticks = shut_out(&wrong, (1 << neighbors.len()) - 1, 0, *MOST_OTHERS, &mut conditions);
        meter.spend(ticks + (conditions.len() * (100 + right.len())) as Ticks);
        let chosen = |set: Neighbors| {
            neighbors.iter().enumerate().filter(move |(index, _)| set >> index & 1 == 1).map(|(_, &it)| it)
        };
        // Positive floats order as their bits do.
        conditions.sort_by_cached_key(|&set| {
            let bits = draft.bits() + chosen(set).map(|it| 1.0 + it.bits()).sum::<Bits>();
            (bits / right.iter().filter(|&&case| case & set == set).count() as Bits).to_bits()
        });
        conditions
            .into_iter()
            .take(*CONDITIONS)
            .map(|set| GrowthRule { others: chosen(set).collect(), ..*draft })
            .collect()
    }

    /// Which of `neighbors` each cell has that `draft` urges: those urged rightly in the end, and those urged wrongly.
    fn cases(
        &self,
        growth: &Growth,
        draft: &GrowthRule,
        neighbors: &[Neighbor],
        meter: &mut Meter,
    ) -> (Vec<Neighbors>, Vec<Neighbors>) {
        let (mut right, mut wrong) = (Vec::new(), Vec::new());
        for (symmetry, oriented) in draft.oriented() {
            let neighbors: Vec<Neighbor> = neighbors.iter().map(|&it| turned(it, symmetry)).collect();
            for (grid, goal) in self.goals.iter().enumerate() {
                let (now, known) = (&growth.grids[grid], right.len() + wrong.len());
                let cells =
                    (self.ends[grid].filled.shifted(-oriented.source.0) - now.grown) & (goal.changed | goal.kept);
                for at in cells.cells().filter(|&at| now.has(at, Neighbor(Vector::ZERO, draft.onto), CLEAR)) {
                    for (growing, is_end) in [(now, false), (&self.ends[grid], true)] {
                        let Some(color) = growing.asked_color(at, &oriented).filter(|&color| color != now.color(at))
                        else {
                            continue;
                        };
                        let source = growing.color(at + oriented.source.0);
                        let case = || {
                            neighbors
                                .iter()
                                .rfold(0, |set: Neighbors, &it| set << 1 | Neighbors::from(growing.has(at, it, source)))
                        };
                        if color == goal.grid[at] {
                            right.push(case());
                        } else if !is_end || goal.kept.contains(at) {
                            wrong.push(case());
                        }
                    }
                }
                let cases = right.len() + wrong.len() - known;
                meter.spend(300 + 15 * cells.count() as Ticks + (3 * neighbors.len() * cases) as Ticks);
            }
        }
        (right, wrong)
    }

    /// `None` if it grows a wrong cell, or none more.
    fn with(&self, growth: &Growth, rule: GrowthRule, meter: &mut Meter) -> Option<Growth> {
        let bits = rule.bits();
        let (rules, mut grids) = (growth.rules.iter().cloned().chain([rule]).collect::<Vec<_>>(), self.starts.clone());
        for (growing, goal) in grids.iter_mut().zip(self.goals) {
            let (ticks, is_right) = growing.grow(&rules, |at, color| [color, CLEAR].contains(&goal.grid[at]));
            (meter.spend(ticks) && is_right).then_some(())?;
        }
        let left = grids.iter().zip(self.goals).map(|(growing, goal)| (goal.changed - growing.grown).count()).sum();
        let helped = grids.iter().zip(&growth.grids).filter(|(after, before)| after.grown != before.grown).count();
        let doubt = if helped == 1 && grids.len() > 1 { *UNCONFIRMED_BITS } else { 0.0 };
        (left < growth.left).then_some(Growth {
            rules,
            grids,
            bits: growth.bits + bits + doubt,
            doubt: growth.doubt + doubt,
            left,
            left_bits: self.problem.correction(left),
        })
    }
}

/// The offsets in sight, the nearest first.
fn offsets() -> impl Iterator<Item = Vector> {
    let far = vector(2 * SIGHT + 1, 2 * SIGHT + 1).positions().map(|at| at - Vector::ONE * SIGHT);
    Vector::SIDES.into_iter().chain(Vector::CORNERS).chain(far.filter(|at| at.i.abs().max(at.j.abs()) > 1))
}

/// Adds each way to extend `chosen` by at most `more` of `open`, so that no `wrong` case has them all. The first case
/// should be the one that lacks fewest. Returns the work done.
fn shut_out(
    wrong: &[Neighbors],
    mut open: Neighbors,
    chosen: Neighbors,
    more: usize,
    found: &mut Vec<Neighbors>,
) -> Ticks {
    tunable! { const MOST_FOUND: usize = 400; }
    let Some(first) = wrong.first() else {
        found.push(chosen);
        return 0;
    };
    let mut lacking = open & !if more == 1 { wrong.iter().fold(0, |all, case| all | case) } else { *first };
    let mut ticks = wrong.len() as Ticks;
    while lacking != 0 && (found.len() < *MOST_FOUND || chosen == 0) {
        let neighbor = lacking & lacking.wrapping_neg();
        (lacking, open) = (lacking ^ neighbor, open ^ neighbor);
        let left: Vec<Neighbors> = wrong.iter().copied().filter(|case| more > 1 && case & neighbor != 0).collect();
        ticks += 60 + 2 * wrong.len() as Ticks + shut_out(&left, open, chosen | neighbor, more - 1, found);
    }
    ticks
}
