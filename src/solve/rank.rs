//! From all the programs of a task to ranked answers.
//!
//! Every program is priced by the same sum: its own bits, and those that correct it on the demonstrations. An answer is
//! judged by its best program, by how many different ideas and searchers agree on it, and by how it looks beside the
//! demonstrations. `weights` turns these signs into chances.

use indexmap::IndexSet;

use super::candidate::left_to_do;
use super::evidence::Laws;
use super::measures::Ranges;
use super::novelty::Familiar;
use super::turning::Turned;
use super::{Candidate, Searcher, Signs, Weights};
use crate::grid::{BLACK, Grid, Symmetry, Task};
use crate::search::by_price;
use crate::tuning::tunable;
use crate::value::bits::Bits;

tunable! {
    /// The candidates kept for each searcher between rounds: those that fit, and near misses.
    const KEPT_FITTING: usize = 16;
    const KEPT_NEAR: usize = 3;
    /// How many other jobs may second the outputs of one that fits.
    const SECONDS: usize = 3;
    /// In choosing an answer's best program: what a case never met before counts for, and an output preferred to it.
    const SURPRISE_BITS: Bits = 4.0;
    const RANK_BITS: Bits = 10.0;
    /// The programs whose answers in other turns are rivals too.
    const TURNED: usize = 3;
    /// A task is settled once two attempts are this sure for each test input.
    const SETTLED: f32 = 0.95;
}

/// One answer to one test input.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub grid: Grid,
    /// The estimated chance that it is right.
    pub confidence: f32,
    /// The index of the best candidate that gives it. None for a demonstration's output that no candidate gives.
    pub candidate: Option<usize>,
    /// How that candidate has to see the test input to give it.
    pub turn: Symmetry,
}

impl Answer {
    /// What gives it, as text.
    pub fn program(&self, candidates: &[Candidate]) -> Option<String> {
        let printed = &candidates[self.candidate?].printed;
        Some(match self.turn {
            Symmetry::Identity => printed.clone(),
            turn => format!("with the test input seen under {}:\n  {}", turn.name(), printed.replace('\n', "\n  ")),
        })
    }
}

/// Sorts candidates, the best first, and drops those that will hardly change the ranking. The order in which they were
/// found makes no difference.
pub(crate) fn keep_best(candidates: &mut Vec<Candidate>) {
    let of_equals =
        |a: &Candidate, b: &Candidate| (b.known(), &a.job, &a.printed).cmp(&(a.known(), &b.job, &b.printed));
    candidates.sort_by(|a, b| a.bits().total_cmp(&b.bits()).then_with(|| of_equals(a, b)));
    let mut kept: Vec<Candidate> = Vec::new();
    for candidate in candidates.drain(..) {
        let source = |it: &Candidate| (it.job.searcher(), it.fits());
        let peers = || kept.iter().filter(|other| source(other) == source(&candidate));
        let agreeing = || peers().filter(|other| other.outputs == candidate.outputs);
        let (room, seconds) = if candidate.fits() { (*KEPT_FITTING, *SECONDS) } else { (*KEPT_NEAR, 0) };
        let is_another_jobs = |other: &Candidate| other.job.owner() != candidate.job.owner();
        if peers().count() < room && agreeing().count() <= seconds && agreeing().all(is_another_jobs) {
            kept.push(candidate);
        }
    }
    *candidates = kept;
}

/// One of the different answers to a test input.
pub(crate) struct Rival<'a> {
    pub grid: &'a Grid,
    pub signs: Signs,
    /// The index of its best candidate, and what that was chosen by.
    candidate: usize,
    merit: Bits,
    turn: Symmetry,
    /// Those of the programs that vote for it.
    ideas: Vec<u32>,
}

/// The different answers to each test input. `candidates` have been through [`keep_best`].
pub(crate) fn rivals<'a>(task: &Task, candidates: &'a [Candidate]) -> Vec<Vec<Rival<'a>>> {
    if candidates.is_empty() {
        return task.test_inputs().iter().map(|_| Vec::new()).collect();
    }
    let (looks, evidence) = (Looks::of(task), left_to_do(task));
    let to_input = |(test, input): (usize, &Grid)| {
        let mut rivals: Vec<Rival> = Vec::new();
        for (index, candidate) in candidates.iter().enumerate() {
            for (rank, grid) in candidate.outputs[test].iter().enumerate() {
                let at = rivals.iter().position(|rival| rival.grid == grid).unwrap_or_else(|| {
                    let signs =
                        looks.judged(input, grid, Signs { prior_bits: Bits::INFINITY, evidence, ..Signs::default() });
                    let (merit, turn) = (Bits::INFINITY, Symmetry::Identity);
                    rivals.push(Rival { grid, signs, candidate: index, merit, turn, ideas: Vec::new() });
                    rivals.len() - 1
                });
                rivals[at].support(index, candidate, test, rank);
            }
        }
        let least_bits = rivals.iter().map(|rival| rival.signs.bits).fold(Bits::INFINITY, Bits::min);
        let best_merit = rivals.iter().map(|rival| rival.merit).fold(Bits::INFINITY, Bits::min);
        let likeliest = rivals.iter().map(|rival| rival.signs.prior_bits).fold(Bits::INFINITY, Bits::min);
        let most_wordings = rivals.iter().map(|rival| rival.signs.wordings).max().unwrap_or(0);
        let grids: Vec<&Grid> = rivals.iter().map(|rival| rival.grid).collect();
        for rival in &mut rivals {
            (rival.signs.least_bits, rival.signs.consensus) = (least_bits, consensus(input, rival.grid, &grids));
            (rival.signs.lag, rival.signs.most_wordings) = (rival.merit - best_merit, most_wordings);
            rival.signs.prior_lag = rival.signs.prior_bits - likeliest;
        }
        rivals
    };
    let mut rivals: Vec<Vec<Rival>> = task.test_inputs().iter().enumerate().map(to_input).collect();
    judge_by_other_tests(&mut rivals, candidates);
    for (test, (rivals, input)) in rivals.iter_mut().zip(task.test_inputs()).enumerate() {
        add_turned(rivals, &looks, (test, input), candidates);
    }
    rivals
}

/// How the demonstrations look.
struct Looks<'a> {
    laws: Laws<'a>,
    familiar: Familiar,
    ranges: Ranges,
}

impl Looks<'_> {
    fn of(task: &Task) -> Looks<'_> {
        Looks { laws: Laws::of(task), familiar: Familiar::of(task), ranges: Ranges::of(task) }
    }

    /// `signs`, with those of how `grid` looks as an answer to `input`.
    fn judged(&self, input: &Grid, grid: &Grid, signs: Signs) -> Signs {
        Signs {
            laws: self.laws.broken(input, grid),
            novelties: self.familiar.novelties(input, grid),
            discord: self.familiar.discord(input, grid),
            straying: self.ranges.straying(input, grid),
            disproportion: self.familiar.disproportion(input, grid),
            neglects: self.familiar.neglects(input, grid),
            idle: grid == input,
            ..signs
        }
    }
}

/// Adds what the best programs make of a test input in other turns. Such an answer has the signs of its program's own,
/// and is looked at as the program saw it.
fn add_turned<'a>(
    rivals: &mut Vec<Rival<'a>>,
    looks: &Looks,
    (test, input): (usize, &Grid),
    candidates: &'a [Candidate],
) {
    let firsts = rivals.iter().filter(|rival| rival.signs.passed_over == 0);
    let firsts = by_price(firsts.map(|it| (it.merit, it.candidate, it.signs.clone())).collect(), |it| it.0);
    for (merit, candidate, own) in firsts.into_iter().take(*TURNED) {
        let others = candidates[candidate].turnings.get(test).into_iter().flat_map(|turning| &turning.others);
        for &Turned { ref grid, turn, agreeing } in others {
            if rivals.iter().all(|rival| rival.grid != grid) {
                let signs = Signs { agreeing: Some(agreeing), turned: true, ..own.clone() };
                let mut signs = looks.judged(&turn.apply(input), &turn.apply(grid), signs);
                if candidates[candidate].outputs.len() == 1 {
                    [signs.laws_elsewhere, signs.idle_elsewhere] = faults(&signs);
                }
                rivals.push(Rival { grid, signs, candidate, merit, turn, ideas: Vec::new() });
            }
        }
    }
}

/// Programs that err differently tend to surround the right answer.
fn consensus(input: &Grid, answer: &Grid, rivals: &[&Grid]) -> f32 {
    let overlap = |rival: &&Grid| {
        let cells = input.cells().iter().zip(answer.cells()).zip(rival.cells());
        let changed = cells.filter(|((before, own), other)| own != before || other != before);
        mean(changed.map(|((_, own), other)| f32::from(own == other))).unwrap_or(0.0)
    };
    let is_comparable = |rival: &&&Grid| **rival != answer && [rival.size(), answer.size()] == [input.size(); 2];
    mean(rivals.iter().filter(is_comparable).map(overlap)).unwrap_or(0.0)
}

/// A program that goes astray on one test input is less to be trusted on the others.
fn judge_by_other_tests(rivals: &mut [Vec<Rival>], candidates: &[Candidate]) {
    let faults_of = |candidate: &Candidate| -> Vec<Option<[f32; 2]>> {
        let of_answer = |(outputs, rivals): (&Vec<Grid>, &Vec<Rival>)| {
            rivals.iter().find(|rival| Some(rival.grid) == outputs.first()).map(|rival| faults(&rival.signs))
        };
        candidate.outputs.iter().zip(rivals.iter()).map(of_answer).collect()
    };
    let by_candidate: Vec<_> = candidates.iter().map(faults_of).collect();
    for (test, rivals) in rivals.iter_mut().enumerate() {
        for Rival { signs, candidate, .. } in rivals {
            let others = || by_candidate[*candidate].iter().enumerate().filter(|&(other, _)| other != test);
            let elsewhere = |kind: usize| mean(others().filter_map(|(_, &faults)| Some(faults?[kind])));
            [signs.laws_elsewhere, signs.idle_elsewhere] =
                [0, 1].map(|kind| elsewhere(kind).unwrap_or(faults(signs)[kind]));
        }
    }
}

fn faults(signs: &Signs) -> [f32; 2] {
    [signs.laws as f32, signs.idle.into()]
}

fn mean(values: impl Iterator<Item = f32>) -> Option<f32> {
    let (count, sum) = values.fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    (count > 0.0).then(|| sum / count)
}

impl Rival<'_> {
    fn support(&mut self, index: usize, candidate: &Candidate, test: usize, passed_over: usize) {
        let (bits, unfit, surprises) = (candidate.bits(), !candidate.fits(), candidate.surprises[test]);
        let merit = bits + *SURPRISE_BITS * surprises as Bits + *RANK_BITS * passed_over as Bits;
        if merit <= self.merit {
            (self.candidate, self.merit) = (index, merit);
            let (stacked, tries) = (candidate.job.searcher() == Searcher::Layers, candidate.tries);
            let oddity = candidate.prior_bits.map_or(0.0, |prior| (prior / candidate.program_bits.max(1.0)).log2());
            let misfit = candidate.residual_bits;
            self.signs = Signs { bits, oddity, tries, unfit, misfit, surprises, passed_over, stacked, ..self.signs };
            self.signs.agreeing = candidate.turnings.get(test).filter(|_| passed_over == 0).map(|it| it.agreeing);
        }
        let prior_bits = candidate.bits_by_prior() + *RANK_BITS * passed_over as Bits;
        self.signs.prior_bits = self.signs.prior_bits.min(prior_bits);
        self.signs.finds += usize::from(passed_over == 0);
        if !unfit && passed_over == 0 {
            let is_new = candidate.idea.is_none_or(|idea| !self.ideas.contains(&idea));
            self.ideas.extend(candidate.idea);
            self.signs.searchers[candidate.job.searcher().min(Searcher::Rules) as usize] |= is_new;
            self.signs.votes += usize::from(is_new);
            self.signs.wordings += u64::from(candidate.wordings);
        }
    }
}

/// What a task's programs come to.
pub(crate) struct Ranking<'a> {
    task: &'a Task,
    /// For each test input, different answers, the best first.
    pub answers: Vec<Vec<Answer>>,
    fits: bool,
}

impl<'a> Ranking<'a> {
    /// `candidates` have been through [`keep_best`].
    pub fn new(task: &'a Task, candidates: &[Candidate]) -> Ranking<'a> {
        let ranked = |rivals: Vec<Rival>| {
            let chances = Weights::fitted().chances(rivals.iter().map(|rival| &rival.signs));
            let answer = |(rival, confidence): (Rival, f32)| Answer {
                grid: rival.grid.clone(),
                confidence,
                candidate: Some(rival.candidate),
                turn: rival.turn,
            };
            let mut answers: Vec<Answer> = rivals.into_iter().zip(chances).map(answer).collect();
            answers.sort_by(|a, b| b.confidence.total_cmp(&a.confidence));
            answers
        };
        let found = rivals(task, candidates).into_iter().map(ranked);
        let answers = found.zip(task.test_inputs()).map(|(found, input)| shown_first(task, input, found)).collect();
        Ranking { task, answers, fits: candidates.iter().any(Candidate::fits) }
    }

    /// Two different attempts for each test input, whatever was found.
    pub fn attempts(&self) -> Vec<[Grid; 2]> {
        let pick = |(answers, input): (&Vec<Answer>, &Grid)| {
            let fallbacks = [input.clone(), Grid::filled(input.size(), BLACK), Grid::filled(input.size(), 1)];
            let mut grids = answers.iter().map(|answer| answer.grid.clone()).chain(fallbacks);
            let first = grids.next().expect("there are fallbacks");
            let second = grids.find(|grid| *grid != first).expect("the fallbacks differ");
            [first, second]
        };
        self.answers.iter().zip(self.task.test_inputs()).map(pick).collect()
    }

    /// How much the task deserves more time, from 0 (settled: give it none while others wait) to 1. It is the chance
    /// that both attempts miss, on the test input where that is likeliest.
    pub fn urgency(&self) -> f32 {
        let covered = |answers: &Vec<Answer>| answers.iter().take(2).map(|answer| answer.confidence).sum::<f32>();
        let least = self.answers.iter().map(covered).fold(1.0, f32::min);
        if least >= *SETTLED && self.fits { 0.0 } else { (1.0 - least).max(1.0 - *SETTLED) }
    }
}

/// Where a test input is also a demonstration, the output shown is certain, whatever the programs say. Demonstrations
/// that disagree share the certainty.
fn shown_first(task: &Task, input: &Grid, found: Vec<Answer>) -> Vec<Answer> {
    let shown: IndexSet<&Grid> =
        task.demonstrations().iter().filter(|pair| pair.input == *input).map(|pair| &pair.output).collect();
    if shown.is_empty() {
        return found;
    }
    let certain = |&grid: &&Grid| {
        let unfound = || Answer { grid: grid.clone(), confidence: 0.0, candidate: None, turn: Symmetry::Identity };
        let answer = found.iter().find(|answer| answer.grid == *grid).cloned().unwrap_or_else(unfound);
        Answer { confidence: 1.0 / shown.len() as f32, ..answer }
    };
    let others = found.iter().filter(|answer| !shown.contains(&answer.grid));
    shown.iter().map(certain).chain(others.map(|answer| Answer { confidence: 0.0, ..answer.clone() })).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::Job;

    fn candidate(searcher: Searcher, program_bits: Bits, output: &str) -> Candidate {
        Candidate {
            job: Job::of(searcher, None),
            printed: output.to_owned(),
            program_bits,
            given_bits: 0.0,
            prior_bits: None,
            residual_bits: 0.0,
            outputs: vec![vec![Grid::drawn(output)]],
            surprises: vec![0],
            turnings: Vec::new(),
            idea: None,
            wordings: 0,
            tries: 0,
            program: None,
            steps: Vec::new(),
        }
    }

    fn task() -> Task {
        Task::drawn(&[("123", "321"), ("4566", "6654")], "789")
    }

    fn best_two(mut candidates: Vec<Candidate>) -> [Grid; 2] {
        keep_best(&mut candidates);
        Ranking::new(&task(), &candidates).attempts().remove(0)
    }

    #[test]
    fn the_second_attempt_is_a_different_grid() {
        let candidates = [(20.0, "987"), (21.0, "987"), (50.0, "897")]
            .map(|(bits, output)| candidate(Searcher::Layers, bits, output));
        assert_eq!(best_two(candidates.into()), ["987", "897"].map(Grid::drawn));
        assert_eq!(best_two(Vec::new()), ["789", "000"].map(Grid::drawn));
    }

    #[test]
    fn agreement_between_searchers_decides_a_close_contest() {
        let mut candidates = vec![candidate(Searcher::Layers, 30.0, "897"), candidate(Searcher::Layers, 31.0, "987")];
        assert_eq!(best_two(candidates.clone())[0], Grid::drawn("897"));
        candidates.push(candidate(Searcher::Rules, 60.0, "987"));
        assert_eq!(best_two(candidates)[0], Grid::drawn("987"));
    }

    #[test]
    fn an_answer_that_many_programs_give_beats_a_cheaper_one_that_few_do() {
        let worded = |bits, output, wordings| Candidate { wordings, ..candidate(Searcher::Rules, bits, output) };
        let later = [worded(51.0, "987", 1), worded(50.0, "897", 1), worded(51.0, "987", 60)];
        assert_eq!(best_two(later[..2].into())[0], Grid::drawn("897"));
        assert_eq!(best_two(later.into())[0], Grid::drawn("987"));
    }

    #[test]
    fn two_versions_of_one_idea_count_once() {
        let votes = |ideas: [u32; 2]| {
            let version = |(searcher, idea)| Candidate { idea: Some(idea), ..candidate(searcher, 30.0, "987") };
            let candidates: Vec<_> = [Searcher::Layers, Searcher::Rules].into_iter().zip(ideas).map(version).collect();
            rivals(&task(), &candidates)[0][0].signs.votes
        };
        assert_eq!([[7, 7], [7, 8]].map(votes), [1, 2]);
    }

    #[test]
    fn long_fits_leave_an_attempt_to_a_short_near_miss() {
        let near_miss = Candidate { residual_bits: 30.0, ..candidate(Searcher::Rules, 25.0, "987") };
        let fits = [(130.0, "897"), (135.0, "798")].map(|(bits, output)| candidate(Searcher::Rules, bits, output));
        assert!(best_two([&fits[..], &[near_miss]].concat()).contains(&Grid::drawn("987")));
    }

    #[test]
    fn a_broken_law_outweighs_a_few_bits() {
        let candidates = vec![candidate(Searcher::Layers, 30.0, "98"), candidate(Searcher::Layers, 35.0, "987")];
        assert_eq!(best_two(candidates)[0], Grid::drawn("987"));
    }

    #[test]
    fn consensus_is_the_share_of_changes_that_rivals_make_too() {
        let [input, answer, half, none, cropped] = ["0000", "1100", "1000", "0022", "11"].map(Grid::drawn);
        assert_eq!(consensus(&input, &answer, &[&answer, &half, &none, &cropped]), 0.25);
        assert_eq!(consensus(&input, &cropped, &[&answer, &cropped]), 0.0);
    }

    #[test]
    fn a_law_broken_on_another_test_input_counts_against_a_program() {
        let task = Task::new(task().demonstrations().to_vec(), ["789", "147"].map(Grid::drawn).into()).unwrap();
        let candidates = [(30.0, "897", "74"), (31.0, "987", "741")].map(|(bits, first, second)| Candidate {
            outputs: vec![vec![Grid::drawn(first)], vec![Grid::drawn(second)]],
            surprises: vec![0, 0],
            ..candidate(Searcher::Layers, bits, first)
        });
        let signs: Vec<_> = rivals(&task, &candidates)[0].iter().map(|rival| rival.signs.laws_elsewhere).collect();
        assert!(signs[0] >= 1.0 && signs[1] == 0.0, "{signs:?}");
    }

    #[test]
    fn a_program_that_does_nothing_to_another_test_input_loses_to_a_dearer_one() {
        let task = Task::new(task().demonstrations().to_vec(), ["789", "147"].map(Grid::drawn).into()).unwrap();
        let candidates = [(30.0, "897", "147"), (31.0, "987", "741")].map(|(bits, first, second)| Candidate {
            outputs: vec![vec![Grid::drawn(first)], vec![Grid::drawn(second)]],
            surprises: vec![0, 0],
            ..candidate(Searcher::Layers, bits, first)
        });
        let signs = |rival: &Rival| (rival.signs.idle_elsewhere, rival.signs.lag);
        assert_eq!(rivals(&task, &candidates)[0].iter().map(signs).collect::<Vec<_>>(), [(1.0, 0.0), (0.0, 1.0)]);
        assert_eq!(Ranking::new(&task, &candidates).attempts()[0][0], Grid::drawn("987"));
    }

    #[test]
    fn a_shown_output_comes_before_any_program() {
        let candidates = [candidate(Searcher::Layers, 8.0, "12")];
        let attempts = |pairs| Ranking::new(&Task::drawn(pairs, "21"), &candidates).attempts().remove(0);
        assert_eq!(attempts(&[("34", "43"), ("21", "7"), ("21", "7")]), ["7", "12"].map(Grid::drawn));
        assert_eq!(attempts(&[("21", "7"), ("21", "8")]), ["7", "8"].map(Grid::drawn));
    }

    #[test]
    fn only_a_short_fit_settles_a_task() {
        let urgency = |bits| {
            let candidates = [Searcher::Layers, Searcher::Rules].map(|searcher| candidate(searcher, bits, "987"));
            Ranking::new(&task(), &candidates).urgency()
        };
        assert_eq!(urgency(8.0), 0.0);
        assert!(urgency(400.0) > 0.5);
    }
}
