//! `arcpress lab`, which only a build with the feature `lab` has.

mod parts;
mod prior;
mod recover;
mod stacks;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::{Value, json};

use super::input::Split;
use crate::grid::Task;
use crate::kit::{self, Challenge};
use crate::lab::dream::{self, Dream, Recipe};
use crate::lab::{corpus, trial};
use crate::program::parse;
use crate::report::{self, Review};
use crate::run::console;
use crate::run::journal::Journal;
use crate::tuning;

/// Tools for contributors; they may change in any version
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  arcpress lab run program.txt --task scale-by-two --challenges samples/challenges.json"
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    tool: Tool,
    /// The tasks: a file, folder or zip; may be repeated
    #[arg(long, value_name = "FILE", global = true)]
    challenges: Vec<PathBuf>,
    /// Their solutions; may be repeated
    #[arg(long, value_name = "FILE", global = true)]
    solutions: Vec<PathBuf>,
    #[command(flatten)]
    split: Split,
}

#[derive(clap::Subcommand)]
enum Tool {
    /// Run written programs, and show their prices and their wrong cells; the status is 1 if there are any
    Run {
        /// Each is run on the task that its file is named after
        #[arg(required = true)]
        programs: Vec<PathBuf>,
        /// Run them on this task instead
        #[arg(long, value_name = "ID")]
        task: Option<String>,
    },
    /// Show a term's value for every item of a task's inputs
    Column {
        task: String,
        /// The kind of item, such as `blob`
        items: String,
        term: String,
    },
    /// Make new tasks by changing the programs that a run got right
    Dream(Dreaming),
    /// Keep the shortest right stack that a run found for each task, for the prior to learn from
    Stacks(stacks::Arguments),
    /// Erase parts of written programs, and count those that the search recovers
    Recover(recover::Arguments),
    /// Count the parts of written programs that the bank finds again from their values
    Parts(parts::Arguments),
    /// List the search's constants, which `--set NAME=VALUE` changes
    Constants,
    /// Fit the prior to written programs, or measure it on them
    #[command(subcommand)]
    Prior(prior::Tool),
}

#[derive(clap::Args)]
struct Dreaming {
    /// A journal that this version wrote
    journal: PathBuf,
    /// Write NAME_challenges.json, NAME_solutions.json and NAME_programs.json
    #[arg(short, long, value_name = "NAME")]
    output: String,
    #[arg(long, default_value_t = 200)]
    count: usize,
    /// Give up to this many slots other terms
    #[arg(long, default_value_t = 2)]
    slots: usize,
    /// Join this many programs, each going on from the one before
    #[arg(long, default_value_t = 1)]
    steps: usize,
    /// Crowd inputs together into grids of about this side
    #[arg(long, value_parser = clap::value_parser!(i32).range(3..=30))]
    side: Option<i32>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

pub(super) fn run(Arguments { tool, challenges, solutions, split }: Arguments) -> Result<()> {
    if matches!(tool, Tool::Constants) {
        let line = |it: &tuning::Constant| format!("{}={}", it.path.trim_start_matches("arcpress::"), it.usual);
        return super::print(&tuning::all().into_iter().map(line).collect::<Vec<_>>().join("\n"));
    }
    ensure!(!challenges.is_empty(), "the tasks are missing: give --challenges");
    let (challenges, mut inputs) = split.challenges(&challenges)?;
    let solutions = (!solutions.is_empty()).then(|| split.solutions(&solutions)).transpose()?;
    let solutions = solutions.map(|(solutions, files)| (inputs.extend(files), solutions).1);
    match tool {
        Tool::Run { programs, task } => {
            let is_right = |path: &PathBuf| run_written(path, task.as_deref(), &challenges, solutions.as_ref());
            let right = programs.iter().map(is_right).collect::<Result<Vec<bool>>>()?;
            let wrong = right.iter().filter(|&&right| !right).count();
            ensure!(wrong == 0, "{wrong} of {} programs are wrong", right.len());
            Ok(())
        }
        Tool::Column { task, items, term } => {
            super::print(&trial::columns(find(&challenges, &task)?, &parse::items(&items)?, &parse::term(&term)?))
        }
        Tool::Recover(arguments) => recover::run(&arguments, &challenges, solutions.as_ref(), &inputs[0]),
        Tool::Parts(arguments) => parts::run(&arguments, &challenges, &inputs[0]),
        Tool::Stacks(arguments) => stacks::run(&arguments, &challenges, solutions.as_ref()),
        Tool::Constants => unreachable!("it needs no tasks"),
        Tool::Prior(tool) => prior::run(tool, &challenges, inputs),
        Tool::Dream(dreaming) => {
            let journal = Journal::read(&dreaming.journal)?;
            let solutions = solutions.context("dreams need --solutions, to know which programs are right")?;
            inputs.push(dreaming.journal.clone());
            write_dreams(&dreaming, &Review::new(String::new(), &journal, &challenges, Some(&solutions))?, &inputs)
        }
    }
}

fn find<'a>(challenges: &'a [Challenge], id: &str) -> Result<&'a Task> {
    let challenge = challenges.iter().find(|it| it.id == id).with_context(|| format!("there is no task {id:?}"))?;
    challenge.task.as_ref().map_err(|fault| anyhow!("task {id:?}: {fault}"))
}

fn run_written(
    path: &Path,
    id: Option<&str>,
    challenges: &[Challenge],
    solutions: Option<&kit::Solutions>,
) -> Result<bool> {
    let program = corpus::file_of(path)?;
    ensure!(!program.has_holes(), "{}: a sketch cannot be run while it has holes", path.display());
    let id = id.or_else(|| path.file_stem()?.to_str()).unwrap_or_default();
    let task = find(challenges, id)?;
    let solution = solutions.map(|solutions| report::solution_of(id, task, solutions)).transpose()?;
    let faults = trial::faults(&program, task, solution);
    let verdict = if faults.is_empty() { "right" } else { "wrong" };
    super::print(&format!("{id:?}: {verdict}, {:.1} bits{}", program.bits(), faults.concat()))?;
    Ok(faults.is_empty())
}

fn write_dreams(dreaming: &Dreaming, review: &Review, inputs: &[PathBuf]) -> Result<()> {
    let Dreaming { output, count, slots, steps, side, seed, .. } = dreaming;
    let solved = review.solved_tasks();
    let found: Vec<_> = solved
        .iter()
        .filter_map(|solved| Some((solved.task, solved.winners().min_by(|a, b| a.bits().total_cmp(&b.bits()))?)))
        .collect();
    let dreams = dream::dreams(&found, Recipe { slots: *slots, steps: *steps, side: *side }, *count, *seed);
    ensure!(!dreams.is_empty(), "nothing could be dreamed from {} right programs", found.len());
    let challenge = |Dream { task, .. }: &Dream| {
        let train: Vec<Value> =
            task.demonstrations().iter().map(|pair| json!({"input": pair.input, "output": pair.output})).collect();
        json!({"train": train, "test": task.test_inputs().iter().map(|input| json!({"input": input})).collect::<Vec<_>>()})
    };
    let files: [(&str, Vec<Value>); 3] = [
        ("challenges", dreams.iter().map(challenge).collect()),
        ("solutions", dreams.iter().map(|it| json!(it.solution)).collect()),
        ("programs", dreams.iter().map(|it| json!(it.program.to_string())).collect()),
    ];
    for (name, contents) in files {
        let path = PathBuf::from(format!("{output}_{name}.json"));
        let by_id: BTreeMap<String, Value> =
            (1..).zip(contents).map(|(id, content)| (format!("dream-{id:03}"), content)).collect();
        kit::refuse_overwriting(&[&path], inputs)?;
        kit::write_atomically(&path, &serde_json::to_vec(&by_id)?)?;
        console::wrote(&path);
    }
    super::print(&format!("{} dreams from {} programs", dreams.len(), found.len()))
}
