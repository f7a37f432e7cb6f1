//! From all the programs of a task to ranked answers.
//!
//! Every program is priced by the same sum: its own bits, those that correct it on the demonstrations, and the
//! evidence against its answer. An answer takes each searcher's best program, so that one idea found under five views
//! counts once, and agreement between searchers adds weight.

use super::candidate::left_to_do;
use super::evidence::Laws;
use super::{Candidate, Searcher};
use crate::grid::{BLACK, Grid, Task};
use crate::value::bits::Bits;

/// The candidates kept for each searcher between rounds.
const KEPT: usize = 5;

/// What counts against an answer: each family of laws broken, each case that its program never met before, and each
/// output that its program prefers to it.
const LAW_BITS: Bits = 12.0;
const SURPRISE_BITS: Bits = 4.0;
const RANK_BITS: Bits = 10.0;
/// What counts for it: each further searcher that fits the demonstrations and agrees.
const AGREEMENT_BITS: Bits = 8.0;

/// Searchers price one idea differently, so this many bits, not one, make an answer half as likely.
const BITS_PER_HALVING: Bits = 8.0;
/// The price of "none of these", for each doubling of the bits that the demonstrations leave to explain. An answer at
/// that price, with no rival, is right half of the time: the more there is to explain, the less a fit is luck.
const DOUBT_BITS_PER_DOUBLING: Bits = 6.4;
/// A task is settled once two attempts are this sure for each test input.
const SETTLED: f32 = 0.92;

/// One answer to one test input.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub grid: Grid,
    /// The estimated chance that it is right.
    pub confidence: f32,
    /// The index of the best candidate that gives it.
    pub candidate: usize,
}

/// Sorts candidates, the best first, and drops those that will hardly change the ranking. The order in which they were
/// found makes no difference.
pub(crate) fn keep_best(candidates: &mut Vec<Candidate>) {
    candidates
        .sort_by(|a, b| a.bits().total_cmp(&b.bits()).then_with(|| (&a.job, &a.printed).cmp(&(&b.job, &b.printed))));
    let mut kept: Vec<Candidate> = Vec::new();
    for candidate in candidates.drain(..) {
        let peers = || kept.iter().filter(|other| other.job.searcher == candidate.job.searcher);
        if peers().count() < KEPT && peers().all(|other| other.outputs != candidate.outputs) {
            kept.push(candidate);
        }
    }
    *candidates = kept;
}

/// The programs that give one grid.
struct Support<'a> {
    grid: &'a Grid,
    bits: Bits,
    candidate: usize,
    /// The searchers that have a fitting program for it.
    fitting: Vec<Searcher>,
}

/// For each test input, different answers, the best first. `candidates` have been through [`keep_best`].
pub(crate) fn rank(task: &Task, candidates: &[Candidate]) -> Vec<Vec<Answer>> {
    let laws = Laws::of(task);
    let doubt = DOUBT_BITS_PER_DOUBLING * (1.0 + left_to_do(task)).log2();
    let answers_to = |(test, input): (usize, &Grid)| {
        let mut supports = supports(candidates, test);
        for support in &mut supports {
            let agreeing = support.fitting.len().saturating_sub(1);
            support.bits += LAW_BITS * laws.broken(input, support.grid) as Bits - AGREEMENT_BITS * agreeing as Bits;
        }
        supports.sort_by(|a, b| a.bits.total_cmp(&b.bits));
        let odds = |support: &Support| ((doubt - support.bits) / BITS_PER_HALVING).exp2();
        let total = 1.0 + supports.iter().map(odds).sum::<f32>();
        let answer = |support: &Support| Answer {
            grid: support.grid.clone(),
            confidence: odds(support) / total,
            candidate: support.candidate,
        };
        supports.iter().map(answer).collect()
    };
    task.test_inputs().iter().enumerate().map(answers_to).collect()
}

fn supports(candidates: &[Candidate], test: usize) -> Vec<Support<'_>> {
    let mut supports: Vec<Support> = Vec::new();
    for (index, candidate) in candidates.iter().enumerate() {
        for (rank, grid) in candidate.outputs[test].iter().enumerate() {
            let bits = candidate.bits() + SURPRISE_BITS * candidate.surprises[test] as Bits + RANK_BITS * rank as Bits;
            let at = supports.iter().position(|support| support.grid == grid).unwrap_or_else(|| {
                supports.push(Support { grid, bits, candidate: index, fitting: Vec::new() });
                supports.len() - 1
            });
            let support = &mut supports[at];
            if bits < support.bits {
                (support.bits, support.candidate) = (bits, index);
            }
            if candidate.fits() && rank == 0 && !support.fitting.contains(&candidate.job.searcher) {
                support.fitting.push(candidate.job.searcher);
            }
        }
    }
    supports
}

/// Two different attempts for each test input, whatever was found.
pub(crate) fn attempts(task: &Task, candidates: &[Candidate]) -> Vec<[Grid; 2]> {
    let pick = |(answers, input): (Vec<Answer>, &Grid)| {
        let fallbacks = [input.clone(), Grid::filled(input.size(), BLACK), Grid::filled(input.size(), 1)];
        let mut grids = answers.into_iter().map(|answer| answer.grid).chain(fallbacks);
        let first = grids.next().expect("there are fallbacks");
        let second = grids.find(|grid| *grid != first).expect("the fallbacks differ");
        [first, second]
    };
    rank(task, candidates).into_iter().zip(task.test_inputs()).map(pick).collect()
}

/// How much a task deserves more time, from 0 (settled: give it none while others wait) to 1. It is the chance that
/// both attempts miss, on the test input where that is likeliest.
pub(crate) fn urgency(task: &Task, candidates: &[Candidate]) -> f32 {
    let covered = |answers: &Vec<Answer>| answers.iter().take(2).map(|answer| answer.confidence).sum::<f32>();
    let least = rank(task, candidates).iter().map(covered).fold(1.0, f32::min);
    if least >= SETTLED && candidates.iter().any(Candidate::fits) { 0.0 } else { (1.0 - least).max(1.0 - SETTLED) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::Job;

    fn candidate(searcher: Searcher, program_bits: Bits, output: &str) -> Candidate {
        Candidate {
            job: Job { searcher, view: None, variant: 0 },
            printed: output.to_owned(),
            program_bits,
            residual_bits: 0.0,
            outputs: vec![vec![Grid::drawn(output)]],
            surprises: vec![0],
            program: None,
            steps: Vec::new(),
        }
    }

    fn task() -> Task {
        Task::drawn(&[("123", "321"), ("4566", "6654")], "789")
    }

    fn best_two(mut candidates: Vec<Candidate>) -> [Grid; 2] {
        keep_best(&mut candidates);
        attempts(&task(), &candidates).remove(0)
    }

    #[test]
    fn the_second_attempt_is_a_different_grid() {
        let candidates = [(20.0, "987"), (21.0, "987"), (50.0, "897")]
            .map(|(bits, output)| candidate(Searcher::Layers, bits, output));
        assert_eq!(best_two(candidates.into()), ["987", "897"].map(Grid::drawn));
        assert_eq!(best_two(Vec::new()), ["789", "000"].map(Grid::drawn));
    }

    #[test]
    fn agreement_between_searchers_outweighs_a_few_bits() {
        let candidates = vec![
            candidate(Searcher::Layers, 30.0, "897"),
            candidate(Searcher::Layers, 33.0, "987"),
            candidate(Searcher::Rules, 60.0, "987"),
        ];
        assert_eq!(best_two(candidates)[0], Grid::drawn("987"));
    }

    #[test]
    fn a_broken_law_outweighs_a_few_bits() {
        let candidates = vec![candidate(Searcher::Layers, 30.0, "98"), candidate(Searcher::Layers, 35.0, "987")];
        assert_eq!(best_two(candidates)[0], Grid::drawn("987"));
    }

    #[test]
    fn only_a_short_fit_settles_a_task() {
        assert_eq!(urgency(&task(), &[candidate(Searcher::Layers, 8.0, "987")]), 0.0);
        assert!(urgency(&task(), &[candidate(Searcher::Layers, 200.0, "987")]) > 0.9);
    }
}
