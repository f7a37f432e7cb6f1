//! `arcpress explain`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::value_parser;

use super::input::Split;
use super::search::SearchFlags;
use crate::grid::Task;
use crate::kit::{self, Challenge};
use crate::report::{self, Attempted, Terminal};
use crate::run::journal::{End, Journal};
use crate::run::{self, Effort, MAX_ROUNDS, console};
use crate::solve::Candidate;

/// Solve one task, and show the program found and how it works
#[derive(clap::Args)]
#[command(after_help = "Examples:
  arcpress explain samples/challenges.json --task recolour-largest-object
  arcpress explain task.json --paper --task-time 30s --svg task.svg")]
pub(super) struct Arguments {
    /// Files, folders or zips of tasks
    #[arg(required = true)]
    input: Vec<PathBuf>,
    /// The task to explain, where the input holds several
    #[arg(long, value_name = "ID")]
    task: Option<String>,
    /// Solutions, to mark the wrong cells of the attempts
    #[arg(long, value_name = "FILE")]
    solutions: Option<PathBuf>,
    /// Show what the run with this journal found, instead of searching
    #[arg(long, value_name = "FILE", conflicts_with_all = ["task_time", "rounds", "only", "paper", "set"])]
    journal: Option<PathBuf>,
    /// Write a picture to this file, instead of text to stdout
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    split: Split,

    /// The most time on one core
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration, help_heading = "Limits")]
    #[arg(default_value = "5s")]
    task_time: Duration,
    /// Counted work instead of time, as in `solve`
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(MAX_ROUNDS)))]
    #[arg(conflicts_with = "task_time", help_heading = "Limits")]
    rounds: Option<u32>,

    #[command(flatten)]
    search: SearchFlags,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let (challenges, mut inputs) = arguments.split.challenges(&arguments.input)?;
    let solutions = arguments.split.optional_solutions(arguments.solutions.as_deref(), &mut inputs)?;
    inputs.extend(arguments.journal.clone());
    kit::refuse_overwriting(arguments.svg.as_slice(), &inputs)?;
    let Challenge { id, task, .. } = choose(&challenges, arguments.task.as_deref())?;
    let task = task.as_ref().map_err(|fault| anyhow!("task {id:?}: {fault}"))?;
    let solution = solutions.as_ref().map(|solutions| report::solution_of(id, task, solutions)).transpose()?;

    let effort = arguments.rounds.map_or(Effort::Time(arguments.task_time), Effort::Rounds);
    let (candidates, jobs) = match &arguments.journal {
        Some(journal) => recall(journal, id, task)?,
        None => run::search(task, &arguments.search.options()?, effort),
    };
    let mut blocks = report::introduction(id, &jobs);
    blocks.extend(Attempted::new(task, &candidates, solution).explanation());
    let Some(path) = &arguments.svg else { return super::print(Terminal::of_stdout().draw(&blocks).trim_end()) };
    kit::write_atomically(path, report::svg(&blocks).as_bytes())?;
    console::wrote(path);
    Ok(())
}

fn recall(path: &Path, id: &str, task: &Task) -> Result<(Vec<Candidate>, Vec<End>)> {
    let log = Journal::read(path)?.tasks.remove(id);
    let log = log.with_context(|| format!("{}: the journal has no task {id:?}", path.display()))?;
    ensure!(log.is_of(task), "{}: the journal's task {id:?} had other grids", path.display());
    Ok((log.best(task), log.jobs.into_iter().map(|(_, job)| job).collect()))
}

fn choose<'a>(challenges: &'a [Challenge], id: Option<&str>) -> Result<&'a Challenge> {
    match (id, challenges) {
        (Some(id), _) => challenges.iter().find(|it| it.id == id).with_context(|| format!("there is no task {id:?}")),
        (None, [only]) => Ok(only),
        (None, [first, ..]) => {
            bail!("the input holds {} tasks; choose one, as in --task {:?}", challenges.len(), first.id)
        }
        (None, []) => bail!("the input holds no task"),
    }
}
