//! `arcpress report`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::input::Split;
use crate::kit;
use crate::report::{self, Comparison, Review};
use crate::run::console;
use crate::run::journal::Journal;

/// Write a page that shows a run, task by task
#[derive(clap::Args)]
#[command(after_help = "Examples:
  arcpress report submission.journal.jsonl --challenges samples/challenges.json --solutions samples/solutions.json
  arcpress report new.journal.jsonl --against old.journal.jsonl --challenges tasks.json -o change.html")]
pub(super) struct Arguments {
    /// The journal that `solve` wrote
    journal: PathBuf,
    /// The tasks that it was given: a file, folder or zip; may be repeated
    #[arg(long, value_name = "FILE", required = true)]
    challenges: Vec<PathBuf>,
    /// Their solutions, to tell right from wrong
    #[arg(long, value_name = "FILE")]
    solutions: Option<PathBuf>,
    /// Another run's journal, to list the tasks won and lost and test the difference
    #[arg(long, value_name = "JOURNAL")]
    against: Option<PathBuf>,
    /// The page to write, or - for stdout
    #[arg(short, long, value_name = "FILE", default_value = "report.html")]
    output: PathBuf,
    #[command(flatten)]
    split: Split,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let (challenges, mut inputs) = arguments.split.challenges(&arguments.challenges)?;
    let solutions = arguments.split.optional_solutions(arguments.solutions.as_deref(), &mut inputs)?;
    inputs.extend([arguments.journal.clone()].into_iter().chain(arguments.against.clone()));
    kit::refuse_overwriting(&[&arguments.output], &inputs)?;

    let journal = Journal::read(&arguments.journal)?;
    let other_journal = arguments.against.as_deref().map(Journal::read).transpose()?;
    let review_of = |path: &Path, journal| {
        let name = path.display().to_string();
        Review::new(name.clone(), journal, &challenges, solutions.as_ref()).context(name)
    };
    let review = review_of(&arguments.journal, &journal)?;
    let other = arguments.against.as_deref().zip(other_journal.as_ref());
    let other = other.map(|(path, journal)| review_of(path, journal)).transpose()?;
    let comparison = other.as_ref().map(|other| Comparison::new(&review, other)).transpose()?;

    kit::write_atomically(&arguments.output, report::page(&review, comparison.as_ref()).as_bytes())?;
    console::wrote(&arguments.output);
    super::print_beside(&[&arguments.output], &review.summary())?;
    comparison.map_or(Ok(()), |comparison| super::print_beside(&[&arguments.output], &comparison.summary()))
}
