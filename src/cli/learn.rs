//! `arcpress learn`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::input::Split;
use crate::kit;
use crate::learn;
use crate::report::Review;
use crate::run::console;
use crate::run::journal::Journal;

/// Refit the primitives' costs and the ranker's weights to a run, and list the sub-programs that recur
#[derive(clap::Args)]
#[command(after_help = "Example, in a checkout; the next build uses what it writes:
  arcpress learn run.journal.jsonl --challenges tasks.json --solutions solutions.json \\
    --costs src/primitives/costs.tsv --weights src/solve/weights.tsv")]
pub(super) struct Arguments {
    /// A journal that this version wrote
    journal: PathBuf,
    /// The tasks that the run was given: a file, folder or zip; may be repeated
    #[arg(long, value_name = "FILE", required = true)]
    challenges: Vec<PathBuf>,
    /// Their solutions; may be repeated
    #[arg(long, value_name = "FILE", required = true)]
    solutions: Vec<PathBuf>,
    /// Write the primitives' costs to this file
    #[arg(long, value_name = "FILE")]
    costs: Option<PathBuf>,
    /// Write the ranker's weights to this file
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    #[command(flatten)]
    split: Split,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let (challenges, mut inputs) = arguments.split.challenges(&arguments.challenges)?;
    let (solutions, files) = arguments.split.solutions(&arguments.solutions)?;
    inputs.extend(files.into_iter().chain([arguments.journal.clone()]));
    let outputs: Vec<_> = arguments.costs.iter().chain(&arguments.weights).collect();
    kit::refuse_overwriting(&outputs, &inputs)?;

    let (journal, name) = (Journal::read(&arguments.journal)?, arguments.journal.display().to_string());
    let review = Review::new(name.clone(), &journal, &challenges, Some(&solutions)).context(name.clone())?;
    let solved_tasks = review.solved_tasks();
    let solved = learn::solved(&solved_tasks);
    ensure!(solved > 0, "{name}: nothing to learn from: it holds no right program that this version can read");

    let tables = [
        (&arguments.costs, learn::cost_table(&solved_tasks)),
        (&arguments.weights, learn::weight_table(&solved_tasks)),
    ];
    for (path, table) in tables.iter().filter_map(|(path, table)| Some((path.as_ref()?, table))) {
        kit::write_atomically(path, table.as_bytes())?;
        console::wrote(path);
    }
    let compounds = learn::compounds(&solved_tasks).into_iter();
    let lines: String = compounds.map(|([outer, inner], tasks)| format!("\n{tasks:5}  {outer}({inner})")).collect();
    let summary = format!("{solved} of {} tasks solved\ntasks  recurring sub-program{lines}", solved_tasks.len());
    super::print_beside(&outputs, &summary)
}
