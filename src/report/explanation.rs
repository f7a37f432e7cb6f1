//! What there is to show of one task: its grids, the program found, the program at work, and the answers.

use rustc_hash::FxHashSet;

use super::blocks::{Block, Figure, Group, counted};
use crate::grid::{Grid, Symmetry, Task};
use crate::program::{Exhibit, Side};
use crate::run::journal::{End, Ending};
use crate::search::Step;
use crate::solve::{Answer, Candidate, Ranking, Searcher};
use crate::value::Value;

/// What is drawn of one part of a program at work, which may be a long sequence. The cells bound a report's size.
const FIGURES_PER_PART: usize = 16;
const CELLS_PER_PART: usize = 900;
/// The parts drawn of the input, and of the output.
const PARTS_PER_SIDE: usize = 8;

/// A task with what was found for it.
pub(crate) struct Attempted<'a> {
    task: &'a Task,
    /// The best first.
    candidates: &'a [Candidate],
    /// One grid for each test input.
    solution: Option<&'a [Grid]>,
    answers: Vec<Vec<Answer>>,
    attempts: Vec<[Grid; 2]>,
}

impl<'a> Attempted<'a> {
    pub fn new(task: &'a Task, candidates: &'a [Candidate], solution: Option<&'a [Grid]>) -> Self {
        let ranking = Ranking::new(task, candidates);
        Attempted { task, candidates, solution, attempts: ranking.attempts(), answers: ranking.answers }
    }

    /// The program to show: one behind a right attempt if there is any, or else the one behind the first attempt.
    pub fn winner(&self) -> Option<&'a Candidate> {
        let solved = self.answers.iter().zip(self.solution.unwrap_or_default());
        let right = solved.filter_map(|(answers, grid)| answers.iter().take(2).find(|it| it.grid == *grid));
        let index = right.chain(self.answers.iter().flatten()).find_map(|answer| answer.candidate);
        index.map(|index| &self.candidates[index])
    }

    pub fn explanation(&self) -> Vec<Block> {
        let winner = self.winner();
        let mut blocks = vec![Block::Heading("Demonstrations".into()), self.demonstrations(winner)];
        match winner {
            Some(winner) => {
                blocks.push(Block::Heading(if winner.fits() { "Program" } else { "Nearest program" }.into()));
                blocks.extend(program(winner));
                if !winner.steps.is_empty() {
                    blocks.push(Block::Heading("Steps to it, in its searcher's own bits".into()));
                    blocks.push(steps(&winner.steps));
                }
                blocks.extend(self.at_work(winner));
            }
            None if self.answers.iter().any(|answers| !answers.is_empty()) => {
                blocks.push(Block::Text("No program was found, but a demonstration shows an answer.".into()));
            }
            None => blocks.push(Block::Text("No program was found, so both attempts are fallbacks.".into())),
        }
        blocks.extend([Block::Heading("Answers".into()), self.tests()]);
        blocks.extend(winner.into_iter().flat_map(|winner| self.other_attempt(winner)));
        blocks
    }

    /// Each pair, and beside it the program's output where that falls short.
    fn demonstrations(&self, winner: Option<&Candidate>) -> Block {
        let unfit = winner.filter(|winner| !winner.fits()).and_then(|winner| winner.program.as_ref());
        let groups = (1..).zip(self.task.demonstrations()).map(|(number, pair)| {
            let mut title = format!("Pair {number}");
            let mut figures = vec![Figure::new("input", &pair.input), Figure::new("output", &pair.output)];
            match unfit.map(|program| program.run(&pair.input)).as_deref() {
                Some([]) => title.push_str(": the program gives nothing"),
                Some([output, ..]) if *output != pair.output => {
                    figures.push(Figure::compared("program", output, &pair.output));
                }
                _ => {}
            }
            Group { title, figures }
        });
        Block::Pictures(groups.collect())
    }

    fn at_work(&self, winner: &Candidate) -> Vec<Block> {
        let Some(program) = &winner.program else {
            return vec![Block::Text("Another version found this program, so it cannot be shown at work.".into())];
        };
        let test = winner.outputs.iter().position(|outputs| !outputs.is_empty()).unwrap_or(0);
        let mut exhibits = program.exhibits(&self.task.test_inputs()[test]);
        if exhibits.iter().all(|exhibit| exhibit.side == Side::Input) {
            let whole =
                |grid: &Grid| Exhibit { side: Side::Output, label: "in one step".into(), value: grid.clone().into() };
            exhibits.extend(winner.outputs[test].first().map(whole));
        }
        let mut blocks = Vec::new();
        for (side, heading) in [
            (Side::Input, format!("The parts that it finds in test input {}", test + 1)),
            (Side::Output, format!("How it builds test output {}", test + 1)),
        ] {
            let mut seen = FxHashSet::default();
            let parts: Vec<&Exhibit> =
                exhibits.iter().filter(|it| it.side == side && seen.insert((&it.label, &it.value))).collect();
            if !parts.is_empty() {
                blocks.push(Block::Heading(heading));
                blocks.push(Block::Pictures(parts.iter().take(PARTS_PER_SIDE).map(|part| group_of(part)).collect()));
            }
            if parts.len() > PARTS_PER_SIDE {
                blocks.push(Block::Text(format!("And {}.", counted(parts.len() - PARTS_PER_SIDE, "more part"))));
            }
        }
        blocks
    }

    fn tests(&self) -> Block {
        let groups = self.task.test_inputs().iter().zip(&self.attempts).enumerate().map(|(test, (input, attempts))| {
            let expected = self.solution.map(|grids| &grids[test]);
            let mut figures = vec![Figure::new("input", input)];
            figures.extend(["attempt 1", "attempt 2"].into_iter().zip(attempts).map(|(name, grid)| match expected {
                Some(expected) => Figure::compared(name, grid, expected),
                None => Figure::new(name, grid),
            }));
            let turned = (1..=2).zip(&self.answers[test]).filter(|(_, answer)| answer.turn != Symmetry::Identity);
            let notes = turned.map(|(attempt, it)| format!("; attempt {attempt} sees it under {}", it.turn.name()));
            let title = format!("Test {}{}", test + 1, notes.collect::<String>());
            let missed = expected.filter(|grid| grid.is_full() && !attempts.contains(grid));
            figures.extend(missed.map(|grid| Figure::new("solution", grid)));
            Group { title, figures }
        });
        Block::Pictures(groups.collect())
    }

    /// The first attempt that comes from another program than the winner, if that program fits as well.
    fn other_attempt(&self, winner: &Candidate) -> Vec<Block> {
        for (test, answers) in (1..).zip(&self.answers) {
            for (attempt, answer) in (1..=2).zip(answers) {
                let Some(other) = answer.candidate.map(|index| &self.candidates[index]) else { continue };
                if other.fits() && !std::ptr::eq(other, winner) {
                    let heading = Block::Heading(format!("The program behind attempt {attempt} of test {test}"));
                    return std::iter::once(heading).chain(program(other)).collect();
                }
            }
        }
        Vec::new()
    }
}

/// A task's name, and how much each searcher tried on it.
pub(crate) fn introduction(id: &str, jobs: &[End]) -> Vec<Block> {
    let mut blocks = vec![Block::Heading(format!("Task {id}"))];
    for searcher in Searcher::WITH_STEPS {
        let own: Vec<&End> = jobs.iter().filter(|end| end.job.searcher() == searcher).collect();
        let noun = match searcher {
            _ if own.is_empty() => continue,
            Searcher::Decompose => "model",
            Searcher::Layers => "piece",
            Searcher::Rules => "stroke",
            Searcher::Steps => "candidate",
        };
        let visited = counted(own.iter().map(|end| end.visited as usize).sum(), noun);
        let (seconds, count) = (own.iter().map(|end| end.cpu).sum::<f64>(), counted(own.len(), "job"));
        let panics = own.iter().filter(|end| end.stop == Ending::Panic).count();
        let trouble = if panics > 0 { format!(", of which {panics} panicked") } else { String::new() };
        blocks.push(Block::Text(format!("{} visited {visited} in {seconds:.3} s ({count}{trouble})", searcher.name())));
    }
    blocks
}

fn steps(steps: &[Step]) -> Block {
    Block::Code(steps.iter().map(|step| format!("{:8.1}  {}\n", step.bits, step.change)).collect())
}

fn program(candidate: &Candidate) -> [Block; 2] {
    let view = candidate.job.view().map(|view| format!(" under the view {view}")).unwrap_or_default();
    let fit = if candidate.fits() {
        "It fits every demonstration.".to_owned()
    } else {
        format!("It leaves {:.1} bits of the demonstrations unexplained.", candidate.residual_bits)
    };
    let note = format!("{:.1} bits, found by {}{view}. {fit}", candidate.program_bits, candidate.job.searcher().name());
    [Block::Code(candidate.printed.clone()), Block::Text(note)]
}

/// The grids in an exhibit's value. A value that holds none is written out in the title.
fn group_of(exhibit: &Exhibit) -> Group {
    let mut figures = Vec::new();
    collect_figures(&exhibit.value, &mut figures);
    let (count, mut cells) = (figures.len(), 0);
    figures.truncate(FIGURES_PER_PART);
    figures.retain(|figure| {
        cells += figure.grid.cells().len();
        cells <= CELLS_PER_PART
    });
    let title = match figures.len() {
        0 => format!("{} = {}", exhibit.label, exhibit.value),
        shown if shown == count => exhibit.label.clone(),
        shown => format!("{} ({shown} of {count})", exhibit.label),
    };
    Group { title, figures }
}

fn collect_figures(value: &Value, figures: &mut Vec<Figure>) {
    match value {
        Value::Grid(grid) => figures.push(Figure::new("", grid)),
        Value::Object(corner, sprite) => figures.push(Figure::new(format!("at {corner}"), sprite)),
        Value::Sequence(items) => items.iter().for_each(|item| collect_figures(item, figures)),
        _ => {}
    }
}
