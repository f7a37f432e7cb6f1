//! One task: which jobs to run on it, running one, and ranking what they found.
//!
//! Nothing here reads a clock or knows of other tasks, so the result of a job follows from its task, its meter and its
//! notebook.

mod candidate;
mod crowding;
mod evidence;
mod guises;
mod length;
mod notebook;
mod novelty;
mod options;
mod plan;
mod rank;
mod sketching;
mod steps;
mod views;
mod weights;

use crate::grid::Task;
use crate::primitives::Named;
use crate::program::{Program, Viewed, Viewpoint};
use crate::search::{Findings, decompose, layers, rules};
use crate::tuning::tunable;
use crate::work::{Meter, Stop, TICKS_PER_MILLISECOND, Ticks};
pub(crate) use candidate::Candidate;
pub(crate) use notebook::Notebook;
use notebook::Notes;
pub(crate) use options::{Mechanism, Options, Searcher};
pub(crate) use plan::{Job, plan};
pub(crate) use rank::{Answer, Ranking, keep_best, rivals};
pub(crate) use weights::{Signs, Weights};

/// What one job found.
pub(crate) struct Outcome {
    pub candidates: Vec<Candidate>,
    /// Models, pieces or strokes visited.
    pub visited: u64,
}

tunable! {
    /// A job with less work than this has no openings that would be worth the pass which finds them.
    const LEAST_FOR_OPENINGS: Ticks = 60 * TICKS_PER_MILLISECOND;
}

/// Until running its finds has taken this much, a job does not look at the time.
const QUICK_CHECKS: Ticks = 20 * TICKS_PER_MILLISECOND;

/// Runs one job until it has nothing left to try or the meter stops it. With the task's `notebook` it goes on from
/// where it stopped before.
pub(crate) fn run_job(
    task: &Task,
    job: &Job,
    options: &Options,
    notebook: Option<&Notebook>,
    meter: &mut Meter,
) -> Outcome {
    let shared = notebook.filter(|_| job.view.is_none() && options.uses(Mechanism::Steps));
    let mut search = Search {
        job,
        options,
        notes: notebook.map(|notebook| notebook.take(job)).unwrap_or_default(),
        lent: shared.filter(|_| job.searcher == Searcher::Steps).map(Notebook::openings).unwrap_or_default(),
        opens: shared.is_some() && meter.ahead() > *LEAST_FOR_OPENINGS,
    };
    let in_sight = crowding::in_sight(task);
    let findings = match (options.sketch(), job.held_out()) {
        (Some(sketch), _) => Some(sketching::fill(&in_sight, sketch, options, meter)),
        (None, Some(demonstration)) => search.without(demonstration, &in_sight, meter),
        (None, None) => search.under(&job.views().collect::<Vec<_>>(), &in_sight, meter),
    };
    let Findings { programs, openings, visited } = findings.unwrap_or_default();
    let (mut candidates, searched) = (Vec::new(), meter.done());
    for found in programs {
        candidates.extend(Candidate::verified(task, job, found, visited));
        // Most programs are quick to run, and all of those are worth having however late it is.
        if meter.settle() - searched > QUICK_CHECKS && meter.is_overdue() && !candidates.is_empty() {
            break;
        }
    }
    keep_best(&mut candidates);
    let may_go_on = matches!(meter.stop_reason(), Stop::Work | Stop::Signal) && job.searcher != Searcher::Decompose;
    match notebook {
        Some(notebook) if may_go_on => notebook.put(job, search.notes),
        _ => drop(search),
    }
    if !options.paper && options.uses(Mechanism::Guises) {
        guises::try_on(task, &mut candidates, meter);
        keep_best(&mut candidates);
    }
    meter.settle();
    notebook.inspect(|notebook| notebook.post(job, openings, &candidates));
    Outcome { candidates, visited }
}

/// A job at work.
struct Search<'a> {
    job: &'a Job,
    options: &'a Options,
    notes: Notes,
    /// The openings of the other jobs, and whether this one is to find some.
    lent: Vec<Program>,
    opens: bool,
}

impl Search<'_> {
    fn on(&mut self, task: &Task, meter: &mut Meter) -> Findings {
        let (options, variant) = (self.options, self.job.variant);
        match self.job.searcher {
            Searcher::Decompose if options.paper => decompose::search(task, &options.parameters, variant, meter),
            Searcher::Decompose => {
                // The quick variant comes first.
                let parameters = options.parameters.beyond_the_paper();
                decompose::search(task, &parameters, variant + 1, meter)
            }
            Searcher::Layers => layers::go_on(task, self.opens, &mut self.notes.layers, meter),
            Searcher::Rules => {
                let manner = rules::Manner { specialty: self.job.specialty(), ..options.manner_of_rules() };
                rules::go_on(task, manner, &mut self.notes.rules, meter)
            }
            Searcher::Steps => {
                let lent = std::mem::take(&mut self.lent);
                steps::search(task, options, variant as usize, lent, &mut self.notes.steps, meter)
            }
        }
    }

    /// `views` are applied in order. `None` for a view that does not apply, or that this version does not have, as a
    /// resumed journal may name.
    fn under(&mut self, views: &[&str], task: &Task, meter: &mut Meter) -> Option<Findings> {
        let [view, further @ ..] = views else { return Some(self.on(task, meter)) };
        let (viewpoint, viewed) = Viewpoint::on(task, Named::find(view)?)?;
        let findings = self.under(further, &viewed, meter)?;
        Some(findings.wrapped(|program| Program::Viewed(Viewed { viewpoint, program: Box::new(program) })))
    }

    /// The one best rule learned from the other demonstrations. If it fits this one too, it has passed a real test; and
    /// if this one is faulty, it may be right all the same.
    fn without(&mut self, demonstration: usize, task: &Task, meter: &mut Meter) -> Option<Findings> {
        let mut others = task.demonstrations().to_vec();
        let held_out = (demonstration < others.len()).then(|| others.remove(demonstration))?;
        let inputs = task.test_inputs().iter().cloned().chain([held_out.input]).collect();
        let mut findings = self.on(&Task::new(others, inputs).ok()?, meter);
        findings.programs.truncate(1);
        Some(Findings { openings: Vec::new(), ..findings })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::grid::{Demonstration, Grid};
    use crate::value::arbitrary::{self, seeded};

    fn run(task: &Task, job: &Job, milliseconds: u64) -> Vec<Candidate> {
        run_job(task, job, &Options::default(), None, &mut Meter::new(milliseconds * TICKS_PER_MILLISECOND, 64 << 20))
            .candidates
    }

    #[test]
    fn a_program_found_under_a_view_answers_the_task_itself() {
        // Each panel is mirrored in its place.
        let first = ("1205340 0605700", "0215043 0605007");
        let task = Task::drawn(&[first, ("895175203 465325110", "985715302 645235011")], "125345675891 215435765198");
        let job = Job { searcher: Searcher::Decompose, view: Some("eachPanel".to_owned()), variant: 0 };
        let best = &run(&task, &job, 100)[0];
        assert!(best.fits() && best.printed.starts_with("under the view eachPanel"), "{}", best.printed);
        assert_eq!(best.outputs[0][0], Grid::drawn("215435765198 125345675891"));
    }

    #[test]
    fn a_rule_learned_without_a_faulty_demonstration_answers_the_test() {
        let task =
            Task::drawn(&[("1100 0001", "2200 0002"), ("100 001", "200 002"), ("0110 0000", "7345 6089")], "10001");
        let job = Job { searcher: Searcher::Rules, view: None, variant: 3 };
        let found = run(&task, &job, 100);
        assert!(!found[0].fits());
        assert_eq!(found[0].outputs, [[Grid::drawn("20002")]]);
    }

    #[test]
    fn an_unknown_view_finds_nothing() {
        let job = Job { searcher: Searcher::Layers, view: Some("retired".to_owned()), variant: 0 };
        assert!(run(&Task::drawn(&[("12", "21")], "34"), &job, 10).is_empty());
    }

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn every_job_survives_an_arbitrary_task(
            pairs in prop::collection::vec((arbitrary::grid(), prop::option::of(arbitrary::grid())), 1..4),
            tests in prop::collection::vec(arbitrary::grid(), 1..3),
        ) {
            let pair = |(input, output): (Grid, Option<Grid>)| Demonstration { output: output.unwrap_or_else(|| input.replace(1, 2)), input };
            let task = Task::new(pairs.into_iter().map(pair).collect(), tests).unwrap();
            let mut candidates = Vec::new();
            for (job, _) in plan(&task, &Options::default(), 5_000, 1) {
                candidates.extend(run(&task, &job, 3));
            }
            keep_best(&mut candidates);
            for [first, second] in Ranking::new(&task, &candidates).attempts() {
                prop_assert!(first != second && first.is_full() && second.is_full());
            }
        }
    }
}
