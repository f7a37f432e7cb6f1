//! The ladder: erase parts of a written program, search under counted work, and see whether an attempt is right.

mod places;
mod rungs;

use std::time::Duration;

use cpu_time::ThreadTime;

use crate::grid::{Grid, Task};
use crate::program::Program;
use crate::search::rules::trace::traced;
use crate::solve::{self, Candidate, Notebook, Options, Ranking};
use crate::tuning::tunable;
use crate::work::{Meter, TICKS_PER_MILLISECOND, Ticks};
pub(crate) use places::Place;
pub(crate) use rungs::Rung;

/// What a job may hold, as under `solve --rounds`.
const ALLOWANCE: usize = 1 << 30;

tunable! {
    /// The part of the work that goes to a sketch. The usual jobs of `solve` have the rest.
    const SKETCH_SHARE: f64 = 0.5;
}

/// A written program, with its task and the right outputs for the test inputs.
pub(crate) struct Case<'a> {
    pub program: &'a Program,
    pub task: &'a Task,
    pub solution: &'a [Grid],
}

pub(crate) struct Climb {
    pub rung: Rung,
    pub work: Ticks,
    /// Whether to find out where a program is lost.
    pub explains: bool,
}

pub(crate) struct Recovery {
    pub is_recovered: bool,
    /// Whether that was by filling the sketch.
    pub is_filled: bool,
    /// Set for a program that is not, if that was asked for.
    pub lost_at: Option<Place>,
    /// What it found instead.
    #[cfg_attr(not(feature = "lab"), expect(dead_code, reason = "only the command reads it"))]
    pub best: Option<Candidate>,
    pub ticks: Ticks,
    #[cfg_attr(not(feature = "lab"), expect(dead_code, reason = "only the command reads it"))]
    pub cpu: Duration,
}

impl Climb {
    /// The result depends on nothing but the arguments, save for its time.
    pub fn recover(&self, case: &Case, options: &Options) -> Recovery {
        let (sketch, began) = (self.rung.sketch(case.program), ThreadTime::now());
        let mut search = Search { task: case.task, candidates: Vec::new(), spent: 0 };
        let mut climb = || {
            if sketch.is_wide_open() {
                search.round(options, self.work);
                return false;
            }
            let for_sketch = (*SKETCH_SHARE * self.work as f64) as Ticks;
            search.round(&Options { sketch: Some(sketch.clone()), ..options.clone() }, for_sketch);
            let is_filled = search.candidates.iter().any(Candidate::fits) && search.is_right(case.solution);
            // A filling may be an accident, and so stops nothing.
            if for_sketch < self.work {
                search.round(options, self.work.saturating_sub(search.spent));
            }
            is_filled
        };
        let (is_filled, traces) = if self.explains { traced(climb) } else { (climb(), Vec::new()) };
        let (is_recovered, cpu) = (search.is_right(case.solution), began.elapsed());
        let first_loss = || places::first_loss(case, &sketch, &search.candidates, &traces);
        let lost_at = (self.explains && !is_recovered).then(first_loss);
        let best = search.candidates.into_iter().next().filter(|_| lost_at.is_some());
        Recovery { is_recovered, is_filled, lost_at, best, ticks: search.spent, cpu }
    }
}

struct Search<'a> {
    task: &'a Task,
    candidates: Vec<Candidate>,
    spent: Ticks,
}

impl Search<'_> {
    /// Runs the jobs that `solve` plans for this much work. What one leaves unspent goes to those after it.
    fn round(&mut self, options: &Options, work: Ticks) {
        let jobs = solve::plan(self.task, options, work / TICKS_PER_MILLISECOND, 1);
        let (notebook, end) = (Notebook::default(), self.spent + work);
        for (done, (job, weight)) in jobs.iter().enumerate() {
            let share = f64::from(weight / jobs[done..].iter().map(|(_, weight)| weight).sum::<f32>());
            let mut meter = Meter::new((share * end.saturating_sub(self.spent) as f64) as Ticks, ALLOWANCE);
            self.candidates.extend(solve::run_job(self.task, job, options, Some(&notebook), &mut meter).candidates);
            solve::keep_best(&mut self.candidates);
            self.spent += meter.done();
            // No later round will read the notes.
            while notebook.tear_out_largest().is_some() {}
        }
    }

    fn is_right(&self, solution: &[Grid]) -> bool {
        let attempts = Ranking::new(self.task, &self.candidates).attempts();
        attempts.iter().zip(solution).all(|(attempts, right)| attempts.contains(right))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Demonstration;
    use crate::lab::written;

    const INPUTS: [&str; 4] = [
        "00000000 01100000 00000000 00003000 00000000 02220000 00000000 00000000",
        "0000000 0200000 0200100 0000000 0000000 0333000 0000000",
        "000000000 000033000 010000000 000000000 022200000 000000100 000000000",
        "00000000 00000200 03330000 00000000 00000000 01100000 00000000",
    ];

    fn recovery(source: &str, rung: Rung) -> Recovery {
        let (program, [shown @ .., test]) = (written(source), INPUTS.map(Grid::drawn));
        let pair = |input: Grid| Demonstration { output: program.run(&input).remove(0), input };
        let task = Task::new(shown.map(pair).into(), vec![test.clone()]).unwrap();
        let case = Case { program: &program, task: &task, solution: &program.run(&test) };
        Climb { rung, work: 80 * TICKS_PER_MILLISECOND, explains: true }.recover(&case, &Options::default())
    }

    #[test]
    fn a_plain_program_is_recovered_on_every_rung_with_the_same_work_each_time() {
        let source = "for each blob where area > 1: paint halo in grey";
        for rung in [Rung::Term, Rung::Terms, Rung::Kinds, Rung::None] {
            let (first, second) = (recovery(source, rung), recovery(source, rung));
            assert!(first.is_recovered && first.lost_at.is_none(), "{rung:?}");
            assert_eq!((first.is_filled, first.ticks), (rung != Rung::None, second.ticks));
        }
    }

    #[test]
    fn a_sketch_that_is_not_filled_leaves_the_task_to_the_usual_jobs() {
        // Covers are of no use to a pass that two canvases follow, and no table is listed.
        let mirror = "then start from applySym(input, flipWidth)";
        let source = format!(
            "for each blob: paint {{1: tinted(it, grey), 2: tinted(it, pink), 3: it}}[area]\n{mirror}\n{mirror}"
        );
        let recovery = recovery(&source, Rung::Term);
        assert_eq!((recovery.is_recovered, recovery.is_filled), (true, false));
    }

    #[test]
    fn the_part_that_the_search_never_lists_is_named() {
        let cases = [
            (
                "for each blob: paint over(shift(applySym(it, halfTurn), (1, 2)), shift(it, (top - left, 1))) in grey",
                Place::Stroke,
            ),
            ("for each blob: paint nudged(east, modulo(top * left + area, 3) + 1) in grey", Place::Slot),
            ("for each cell where modulo(top * top + left * 3, 7) = 1: paint itself in grey", Place::Test),
            (
                "for each cell: paint itself in {0: red, 1: grey, 2: pink}[modulo(top * top + left * left * left, 3)]",
                Place::Ink,
            ),
        ];
        for (source, place) in cases {
            assert_eq!(recovery(source, Rung::Term).lost_at, Some(place), "{source}");
            // A clause that is given whole is not sought, and so not lost.
            let longer =
                format!("{source}\nunder that, for each colorLayer where color = red: paint boxMiddle in blue");
            assert_eq!(recovery(&longer, Rung::Term).lost_at, Some(place), "{longer}");
        }
    }
}
