//! One task: which jobs to run on it, running one, and ranking what they found.
//!
//! Nothing here reads a clock or knows of other tasks, so the result of a job follows from its task, its meter and its
//! notebook.

mod candidate;
mod crowding;
mod evidence;
mod job;
mod measures;
mod notebook;
mod novelty;
mod options;
mod plan;
mod rank;
mod sketching;
mod turning;
mod views;
mod weights;

use crate::grid::Task;
use crate::primitives::Named;
use crate::program::{Program, Viewed, Viewpoint};
use crate::search::rules::Agenda;
use crate::search::{Findings, decompose, layers, rules};
use crate::work::{Meter, Stop, TICKS_PER_MILLISECOND, Ticks};
pub(crate) use candidate::Candidate;
pub(crate) use job::Job;
pub(crate) use notebook::Notebook;
pub(crate) use options::{Mechanism, Options, Searcher};
pub(crate) use plan::plan;
pub(crate) use rank::{Answer, Ranking, keep_best, rivals};
pub(crate) use turning::Turning;
pub(crate) use weights::{Signs, Weights};

/// What one job found.
pub(crate) struct Outcome {
    pub candidates: Vec<Candidate>,
    /// Models, pieces or strokes visited.
    pub visited: u64,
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
    let agenda = notebook.map(|notebook| notebook.take(job)).unwrap_or_default();
    let (in_sight, views) = (crowding::in_sight(task), job.view().into_iter().flat_map(|names| names.split('+')));
    let findings = match options.sketch() {
        Some(sketch) => Some(sketching::fill(&in_sight, sketch, options.prior(), &agenda, meter)),
        None => under(&views.collect::<Vec<_>>(), &in_sight, |task| search(task, job, options, &agenda, meter)),
    };
    let Findings { programs, visited } = findings.unwrap_or_default();
    let (mut candidates, searched, prior) = (Vec::new(), meter.done(), options.prior().given(task));
    for found in programs {
        let given_bits = options.sketch().map_or(0.0, |sketch| found.program.given_bits(sketch));
        candidates
            .extend(Candidate::verified(task, job, &prior, found, visited).map(|it| Candidate { given_bits, ..it }));
        // Most programs are quick to run, and all of those are worth having however late it is.
        if meter.settle() - searched > QUICK_CHECKS && meter.is_overdue() && !candidates.is_empty() {
            break;
        }
    }
    keep_best(&mut candidates);
    if !options.paper {
        turning::try_turns(task, &mut candidates, searched, meter);
    }
    if let Some(notebook) = notebook.filter(|_| matches!(meter.stop_reason(), Stop::Work | Stop::Signal)) {
        notebook.put(job, agenda);
    }
    Outcome { candidates, visited }
}

fn search(task: &Task, job: &Job, options: &Options, agenda: &Agenda, meter: &mut Meter) -> Findings {
    match *job {
        Job::Decompose { parameter_set, .. } if options.paper => {
            decompose::search(task, &options.parameters, parameter_set, meter)
        }
        // The quick set comes first.
        Job::Decompose { parameter_set, .. } => {
            decompose::search(task, &options.parameters.beyond_the_paper(), parameter_set + 1, meter)
        }
        Job::Layers { .. } => layers::search(task, options.prior(), meter),
        Job::Rules { .. } => rules::go_on(task, None, options.prior(), agenda, meter),
        Job::Spare { lane } => {
            rules::make_room(task, lane, agenda);
            rules::go_on(task, None, options.prior(), agenda, meter)
        }
        Job::Retired(_) => Findings::default(),
    }
}

/// What `search` finds under `views`, applied in order. `None` for a view that does not apply, or that this version
/// does not have, as a resumed journal may name.
fn under(views: &[&str], task: &Task, search: impl FnOnce(&Task) -> Findings) -> Option<Findings> {
    let [view, further @ ..] = views else { return Some(search(task)) };
    let (viewpoint, viewed) = Viewpoint::on(task, Named::find(view)?)?;
    let findings = under(further, &viewed, search)?;
    Some(findings.wrapped(|program| Program::Viewed(Viewed { viewpoint, program: Box::new(program) })))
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
        let job = Job::of(Searcher::Decompose, Some("eachPanel"));
        let best = &run(&task, &job, 100)[0];
        assert!(best.fits() && best.printed.starts_with("under the view eachPanel"), "{}", best.printed);
        assert_eq!(best.outputs[0][0], Grid::drawn("215435765198 125345675891"));
    }

    #[test]
    fn a_faulty_demonstration_does_not_cost_the_answer() {
        let task =
            Task::drawn(&[("1100 0001", "2200 0002"), ("100 001", "200 002"), ("0110 0000", "7345 6089")], "10001");
        let found = run(&task, &Job::of(Searcher::Rules, None), 100);
        assert!(Ranking::new(&task, &found).attempts()[0].contains(&Grid::drawn("20002")));
    }

    #[test]
    fn a_spare_core_goes_on_with_the_agenda_of_its_task() {
        let (task, notebook) = (Task::drawn(&[("1100 0001", "2200 0002")], "10001"), Notebook::default());
        let found = |job: Job, ticks| {
            run_job(&task, &job, &Options::default(), Some(&notebook), &mut Meter::new(ticks, usize::MAX)).candidates
        };
        assert!(found(Job::Spare { lane: 0 }, 1).is_empty());
        let mut candidates = found(Job::of(Searcher::Rules, None), 30 * TICKS_PER_MILLISECOND);
        let count = candidates.len();
        candidates.extend(found(Job::Spare { lane: 0 }, 1));
        assert!(count > 0 && candidates.len() == 2 * count);
        keep_best(&mut candidates);
        assert_eq!(candidates.len(), count, "the same finds are no second opinion");
    }

    #[test]
    fn the_papers_system_turns_no_test_input() {
        let task = Task::drawn(&[("12 34", "21 43"), ("560 789", "065 987")], "13 57");
        let has_turnings = |paper| {
            let (options, mut meter) = (Options { paper, ..Options::default() }, Meter::new(1 << 27, usize::MAX));
            let found = run_job(&task, &Job::of(Searcher::Decompose, None), &options, None, &mut meter).candidates;
            !found[0].turnings.is_empty()
        };
        assert_eq!([true, false].map(has_turnings), [false, true]);
    }

    #[test]
    fn an_unknown_view_finds_nothing() {
        let job = Job::of(Searcher::Layers, Some("retired"));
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
