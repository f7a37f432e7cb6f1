//! Fitting programs, tried on test inputs that are turned or recoloured.
//!
//! A few demonstrations often share a direction or a colour that the test does not, and the shortest program then has
//! it built in. So an answer that changes with the guise is less sure, and the other answers are worth having.

use indexmap::IndexSet;

use super::weights::NEUTRAL_STEADINESS;
use super::{Candidate, Ranking, crowding};
use crate::grid::{CLEAR, Color, Given, Grid, Symmetry, Task};
use crate::program::{Adapted, Guise, Program};
use crate::scene::ERRAND_TICKS;
use crate::tuning::tunable;
use crate::value::ColorMap;
use crate::work::{self, Meter};

tunable! {
    /// The best fitting programs of a job that are tried.
    const TRIED: usize = 2;
    /// An adapted answer is kept if it ranks among this many for its test input.
    const KEPT: usize = 4;
}

/// Sets the steadiness of the best `candidates`, and adds their adaptations that rank well.
pub(super) fn try_on(task: &Task, candidates: &mut Vec<Candidate>, meter: &Meter) {
    let (plain, set_aside) = (candidates.len(), crowding::set_aside(task));
    for index in (0..plain).filter(|&index| candidates[index].fits()).take(*TRIED).collect::<Vec<_>>() {
        for (test, &is_set_aside) in set_aside.iter().enumerate() {
            let untried = || Some((NEUTRAL_STEADINESS, Vec::new()));
            let outcome = if is_set_aside { untried() } else { tried(task, &candidates[index], test, meter) };
            let Some((steadiness, adapted)) = outcome else { break };
            candidates[index].steadiness.push(steadiness);
            candidates.extend(adapted);
        }
    }
    if candidates.len() > plain {
        let answers = Ranking::new(task, candidates).answers;
        let ranks_well = |candidate: &Candidate| {
            let mut tests = answers.iter().zip(&candidate.outputs);
            tests.any(|(answers, outputs)| answers.iter().take(*KEPT).any(|it| outputs.first() == Some(&it.grid)))
        };
        candidates.retain(|candidate| !candidate.adapted || ranks_well(candidate));
    }
}

/// The share of the guises that leave the answer to one test input as it is, and a candidate for each other answer.
/// `None` if the job has to hand in first.
fn tried(task: &Task, candidate: &Candidate, test: usize, meter: &Meter) -> Option<(f32, Vec<Candidate>)> {
    let (program, input) = (candidate.program.as_ref()?, &task.test_inputs()[test]);
    let (guises, seen) = (guises(task, input), task.givens().take(task.demonstrations().len()).collect::<Vec<Given>>());
    let (mut agreeing, mut adapted) = (0, Vec::<Candidate>::new());
    for &guise in &guises {
        if meter.is_overdue() {
            return None;
        }
        let (outputs, ticks) = work::claimed(|| guise.outputs(program, input));
        work::leave(ticks);
        // What was given up after so much work would be given up in every guise.
        if outputs.is_empty() && ticks > ERRAND_TICKS / 2 {
            break;
        }
        let Some(answer) = outputs.into_iter().next() else { continue };
        if candidate.outputs[test].first() == Some(&answer) {
            agreeing += 1;
        } else if adapted.iter().all(|other| other.outputs[test][0] != answer) {
            let program = Program::Adapted(Adapted::new(program, input, guise));
            let mut other = Candidate {
                printed: program.to_string(),
                outputs: vec![Vec::new(); candidate.outputs.len()],
                steadiness: Vec::new(),
                adapted: true,
                ..candidate.clone()
            };
            (other.outputs[test], other.surprises[test]) = (vec![answer], program.surprises(&seen, input.into()));
            adapted.push(Candidate { program: Some(program), ..other });
        }
    }
    Some((agreeing as f32 / guises.len() as f32, adapted))
}

/// Every turn, and the colours of each demonstration.
fn guises(task: &Task, input: &Grid) -> IndexSet<Guise> {
    let turns = Symmetry::ALL[1..].iter().map(|&turn| Guise::Turned(turn));
    let names = task.demonstrations().iter().filter_map(|pair| by_frequency(input, &pair.input));
    turns.chain(names.filter(|names| names.changes().next().is_some()).map(Guise::Recolored)).collect()
}

/// The renaming that gives the commonest colour of `grid` the name of that of `model`, and so on down.
fn by_frequency(grid: &Grid, model: &Grid) -> Option<ColorMap> {
    let mut names: [Color; CLEAR as usize] = std::array::from_fn(|color| color as Color);
    for (own, wanted) in grid.colors().into_iter().zip(model.colors()) {
        let holder = names.iter().position(|&name| name == wanted)?;
        names.swap(usize::from(own), holder);
    }
    ColorMap::of((0..).zip(names))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::written;
    use crate::solve::{Job, Searcher};
    use crate::work::Ticks;

    fn candidates(program: &str, task: &Task, meter: &Meter) -> Vec<Candidate> {
        let job = Job { searcher: Searcher::Rules, view: None, variant: 0 };
        let mut candidates = vec![Candidate::verified(task, &job, written(program).into(), 0).unwrap()];
        try_on(task, &mut candidates, meter);
        candidates
    }

    fn ample() -> Meter<'static> {
        Meter::new(Ticks::MAX, usize::MAX)
    }

    const JOINING: &str = "for each blob: paint bridge(east)";

    fn turned_test() -> Task {
        Task::drawn(&[("10010 00000", "11110 00000"), ("0000 2020", "0000 2220")], "030 000 000 030")
    }

    #[test]
    fn a_rule_learned_along_rows_answers_a_test_along_columns() {
        let (task, answer) = (turned_test(), Grid::drawn("030 030 030 030"));
        let candidates = candidates(JOINING, &task, &ample());
        assert_eq!(Ranking::new(&task, &candidates).attempts()[0].iter().filter(|&it| *it == answer).count(), 1);
        let adapted = candidates.iter().find(|it| it.outputs[0] == [answer.clone()]).unwrap().program.as_ref().unwrap();
        assert_eq!(adapted.run(&task.test_inputs()[0]), [answer]);
        assert!(task.demonstrations().iter().all(|pair| adapted.run(&pair.input) == [pair.output.clone()]));
    }

    #[test]
    fn a_rule_that_names_a_colour_answers_a_test_in_another() {
        let task = Task::drawn(&[("0110200", "0110000"), ("02001110", "00001110")], "004403000");
        let candidates = candidates("for each blob where color = red: paint itself in background", &task, &ample());
        assert!(Ranking::new(&task, &candidates).attempts()[0].contains(&Grid::drawn("004400000")));
    }

    #[test]
    fn a_rule_without_direction_or_colour_is_steady() {
        let candidates = candidates("for each blob: paint bridge(sides)", &turned_test(), &ample());
        assert_eq!((candidates.len(), &candidates[0].steadiness[..]), (1, &[1.0][..]));
    }

    #[test]
    fn an_overdue_job_tries_none() {
        let candidates = candidates(JOINING, &turned_test(), &ample().with_due_date(&|| true));
        assert!(candidates.len() == 1 && candidates[0].steadiness.is_empty());
    }
}
