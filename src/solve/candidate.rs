//! A program as the ranker sees it: run by the interpreter on every example, and priced.

use super::{Job, Turning};
use crate::grid::{CLEAR, Given, Grid, Task, Vector};
use crate::program::Program;
use crate::program::prior::TaskPrior;
use crate::search::{Found, Step, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::correction;

#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub job: Job,
    pub printed: String,
    /// The price of the program.
    pub program_bits: Bits,
    /// The part of that which a sketch gave. Journals do not keep it.
    pub given_bits: Bits,
    /// Its length under the prior, if it has one.
    pub prior_bits: Option<Bits>,
    /// The bits still needed to correct its outputs on the demonstrations: 0 when it fits them all.
    pub residual_bits: Bits,
    /// For each test input, the program's outputs, the likeliest first. May be empty for some.
    pub outputs: Vec<Vec<Grid>>,
    /// For each test input, the cases met there and on no demonstration.
    pub surprises: Vec<usize>,
    /// One for each test input, or none if its job had no time for them.
    pub turnings: Vec<Turning>,
    /// The same for two programs that say one thing in different words. See [`idea`].
    pub idea: Option<u32>,
    /// See [`Found`].
    pub wordings: u32,
    /// The models, pieces or strokes that its job visited.
    pub tries: u64,
    /// Missing when read from a journal that another registry wrote.
    pub program: Option<Program>,
    /// The way to the program. Journals do not keep it.
    pub steps: Vec<Step>,
}

impl Candidate {
    /// `None` for a program that answers no test input, or that cannot be written down.
    pub(super) fn verified(
        task: &Task,
        job: &Job,
        prior: &TaskPrior,
        Found { program, steps, wordings }: Found,
        tries: u64,
    ) -> Option<Candidate> {
        let outputs: Vec<Vec<Grid>> = task.test_inputs().iter().map(|input| program.run(input)).collect();
        if outputs.iter().all(Vec::is_empty) || !program.bits().is_finite() {
            return None;
        }
        let seen: Vec<Given> = task.givens().take(task.demonstrations().len()).collect();
        // Where there is no answer, finding that out again may take long.
        let met = |(input, outputs): (&Grid, &Vec<Grid>)| {
            if outputs.is_empty() { 0 } else { program.surprises(&seen, input.into()) }
        };
        let surprises = task.test_inputs().iter().zip(&outputs).map(met).collect();
        let residual_bits = residual(task, |input| program.run(input));
        Some(Candidate {
            job: job.clone(),
            printed: program.to_string(),
            program_bits: program.bits(),
            given_bits: 0.0,
            prior_bits: prior.bits(&program),
            residual_bits,
            outputs,
            surprises,
            turnings: Vec::new(),
            idea: (residual_bits == 0.0).then(|| idea(task, &program)).flatten(),
            wordings,
            tries,
            program: Some(program),
            steps,
        })
    }

    pub fn bits(&self) -> Bits {
        self.program_bits - self.given_bits + self.residual_bits
    }

    /// The same by its length under the prior, or by its price if it has none.
    pub fn bits_by_prior(&self) -> Bits {
        let found = 1.0 - self.given_bits / self.program_bits.max(1.0);
        found * self.prior_bits.unwrap_or(self.program_bits) + self.residual_bits
    }

    /// How much its job knows of it, which a later round may add to.
    pub fn known(&self) -> (u32, usize) {
        (self.wordings, self.turnings.len())
    }

    pub fn fits(&self) -> bool {
        self.residual_bits == 0.0
    }
}

/// A hash of what `program` makes of a grid that is like none of the task's: a test input, with the foreground of an
/// output over it. Programs that agree even there hardly differ at all.
fn idea(task: &Task, program: &Program) -> Option<u32> {
    let (mut probe, output) = (task.test_inputs()[0].clone(), &task.demonstrations()[0].output);
    probe.draw(Vector::ZERO, &output.replace(output.commonest(), CLEAR));
    program.run(&probe).first().map(|result| hash_of(result) as u32)
}

tunable! {
    /// What it costs to pass over one of a program's outputs for the next.
    const LATER_OUTPUT_BITS: Bits = 4.0;
}

/// The bits that turn each demonstration's input into its output, with no program.
pub(super) fn left_to_do(task: &Task) -> Bits {
    residual(task, |input| vec![input.clone()])
}

/// The bits still needed to correct what `run` makes of the demonstrations.
fn residual(task: &Task, run: impl Fn(&Grid) -> Vec<Grid>) -> Bits {
    task.demonstrations().iter().map(|pair| nearest_correction(&run(&pair.input), &pair.output)).sum()
}

/// The bits that turn the nearest of `outputs` into `expected`.
fn nearest_correction(outputs: &[Grid], expected: &Grid) -> Bits {
    let patch = |(rank, output)| rank as Bits * *LATER_OUTPUT_BITS + correction::between(Some(output), expected);
    outputs.iter().enumerate().map(patch).fold(correction::between(None, expected), Bits::min)
}
