//! A job's programs, tried on the test inputs in every turn.
//!
//! Most rules do not care which way up a grid is, and most accidents do. So an answer that comes of every turn is
//! surer. And where the demonstrations share a direction that the test does not, another turn has the right one.

use serde::{Deserialize, Serialize};

use super::Candidate;
use crate::grid::{Grid, Symmetry, Task};
use crate::program::Program;
use crate::tuning::tunable;
use crate::work::{Meter, Ticks};

tunable! {
    /// The work that this may add to a search's own.
    const PART: f64 = 0.04;
    /// So many of a job's programs hand in their other answers. Those of the rest were hardly ever chosen.
    const HANDED_IN: usize = 3;
}

/// What a program makes of one test input in the eight turns.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Turning {
    /// The turns that give its own answer.
    pub agreeing: u8,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub others: Vec<Turned>,
}

/// An answer that takes a turn of the input. It has been turned back.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Turned {
    pub grid: Grid,
    /// The first turn that gives it, and how many do.
    pub turn: Symmetry,
    pub agreeing: u8,
}

/// Gives `candidates` their turnings, the best first, for as long as a search that took `searched` can afford it.
pub(super) fn try_turns(task: &Task, candidates: &mut [Candidate], searched: Ticks, meter: &mut Meter) {
    let end = meter.settle() + (*PART * searched as f64) as Ticks;
    let mut goes_on = || meter.settle() < end && !meter.is_overdue();
    for (rank, candidate) in candidates.iter_mut().enumerate() {
        let Some(program) = &candidate.program else { continue };
        let tests = task.test_inputs().iter().zip(&candidate.outputs);
        let turnings = tests.map(|(input, outputs)| Turning::of(program, input, outputs.first(), &mut goes_on));
        let Some(turnings) = turnings.collect() else { return };
        candidate.turnings = turnings;
        candidate.turnings.iter_mut().filter(|_| rank >= *HANDED_IN).for_each(|turning| turning.others.clear());
    }
}

impl Turning {
    /// `own` is the program's answer to `input` as it is. `None` unless the work `goes_on` to the last turn.
    fn of(program: &Program, input: &Grid, own: Option<&Grid>, goes_on: &mut impl FnMut() -> bool) -> Option<Turning> {
        let mut turning = Turning { agreeing: own.is_some().into(), others: Vec::new() };
        // Where there is no answer, finding that out again may take long.
        for &turn in Symmetry::ALL[1..].iter().filter(|_| own.is_some()) {
            goes_on().then_some(())?;
            let Some(grid) = program.run(&turn.apply(input)).first().map(|it| turn.inverse().apply(it)) else {
                continue;
            };
            match turning.others.iter_mut().find(|other| other.grid == grid) {
                Some(other) => other.agreeing += 1,
                None if own == Some(&grid) => turning.agreeing += 1,
                None => turning.others.push(Turned { grid, turn, agreeing: 1 }),
            }
        }
        Some(turning)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::written;
    use crate::program::prior::Prior;
    use crate::solve::{Job, Ranking, Searcher};

    const ANSWER: &str = "030 030 030 030";

    /// The demonstrations join along rows, and the test has its pair in a column.
    fn task() -> Task {
        Task::drawn(&[("10010 00000", "11110 00000"), ("0000 2020", "0000 2220")], "030 000 000 030")
    }

    fn tried(stroke: &str, searched: Ticks, mut meter: Meter) -> Vec<Candidate> {
        let (task, program) = (task(), written(&format!("for each blob: paint {stroke}")));
        let (job, prior) = (Job::of(Searcher::Rules, None), Prior::compiled().given(&task));
        let mut candidates = Vec::from_iter(Candidate::verified(&task, &job, &prior, program.into(), 0));
        try_turns(&task, &mut candidates, searched, &mut meter);
        candidates
    }

    fn ample() -> Meter<'static> {
        Meter::new(Ticks::MAX, usize::MAX)
    }

    #[test]
    fn a_rule_learned_along_rows_answers_a_test_along_columns() {
        let (task, candidates) = (task(), tried("bridge(east)", 1 << 40, ample()));
        let best = &Ranking::new(&task, &candidates).answers[0][0];
        assert_eq!((&best.grid, best.turn), (&Grid::drawn(ANSWER), Symmetry::Transpose));
        let turning = &candidates[0].turnings[0];
        assert_eq!((turning.agreeing, turning.others[0].agreeing), (4, 4));
        assert!(best.program(&candidates).unwrap().starts_with("with the test input seen under transpose:\n  "));
    }

    #[test]
    fn a_rule_without_a_direction_has_one_answer_and_is_surer_for_it() {
        let candidates = tried("bridge(sides)", 1 << 40, ample());
        assert_eq!((candidates[0].turnings[0].agreeing, candidates[0].turnings[0].others.len()), (8, 0));
        let confidence = |candidates: &[Candidate]| Ranking::new(&task(), candidates).answers[0][0].confidence;
        assert!(confidence(&candidates) > confidence(&tried("bridge(sides)", 0, ample())));
    }

    #[test]
    fn a_short_or_an_overdue_job_tries_none() {
        assert!(tried("bridge(east)", 1000, ample())[0].turnings.is_empty());
        assert!(tried("bridge(east)", 1 << 40, ample().with_due_date(&|| true))[0].turnings.is_empty());
    }
}
