//! `arcpress explain`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use cpu_time::ThreadTime;

use crate::grid::Task;
use crate::kit;
use crate::report::{self, Attempted, Block, Terminal};
use crate::solve::{self, Candidate, Options};
use crate::work::{Meter, TICKS_PER_MILLISECOND};

/// Solve one task, and show the program found and how it works
#[derive(clap::Args)]
pub(super) struct Arguments {
    #[arg(required = true)]
    input: Vec<PathBuf>,
    #[arg(long)]
    task: String,
    #[arg(long)]
    solutions: Option<PathBuf>,
    #[arg(long)]
    svg: Option<PathBuf>,
    #[arg(long, value_parser = humantime::parse_duration, default_value = "5s")]
    task_time: Duration,
    #[arg(long, value_parser = 1..=12)]
    rounds: Option<i64>,
    #[arg(long, value_delimiter = ',', value_parser = ["decompose", "layers", "rules"])]
    only: Vec<String>,
    #[arg(long)]
    paper: bool,
    #[arg(long)]
    set: Vec<String>,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let mut options = Options { paper: arguments.paper, ..Options::default() };
    let only = &arguments.only;
    options.searchers.retain(|searcher| only.is_empty() || only.iter().any(|name| name == searcher.name()));
    for setting in &arguments.set {
        let (name, value) = setting.split_once('=').context("--set takes NAME=VALUE")?;
        options.set(name, value)?;
    }
    let id = &arguments.task;
    let challenges = kit::read_challenges(&arguments.input, None)?;
    let challenge = challenges.into_iter().find(|it| it.id == *id).with_context(|| format!("no task {id:?}"))?;
    let task = challenge.task.map_err(|fault| anyhow!("task {id:?}: {fault}"))?;
    let solutions = arguments.solutions.clone().map(|path| kit::read_solutions(&[path], None)).transpose()?;
    let solution = solutions.as_ref().and_then(|solutions| solutions.get(id)).map(Vec::as_slice);

    let (candidates, efforts) = search(&task, &options, &arguments);
    let mut blocks = vec![Block::Heading(format!("Task {id}"))];
    blocks.extend(efforts.into_iter().map(Block::Text));
    blocks.extend(Attempted::new(&task, &candidates, solution).explanation());
    match &arguments.svg {
        Some(path) => kit::write_atomically(path, report::svg(&blocks).as_bytes()),
        None => Ok(anstream::stdout().write_all(Terminal::of_stdout().draw(&blocks).as_bytes())?),
    }
}

fn search(task: &Task, options: &Options, arguments: &Arguments) -> (Vec<Candidate>, Vec<String>) {
    let time = arguments.rounds.map_or(arguments.task_time, |rounds| Duration::from_millis(50 << (2 * (rounds - 1))));
    let jobs = solve::plan(task, options, time.as_millis() as u64, 1);
    let weights: f32 = jobs.iter().map(|job| job.1).sum();
    let (mut best, mut efforts) = (Vec::new(), Vec::new());
    for (job, weight) in jobs {
        let (share, clock) = (time.mul_f32(weight / weights), ThreadTime::now());
        let late = || arguments.rounds.is_none() && clock.elapsed() >= share;
        let limit = arguments.rounds.map_or(u64::MAX, |_| share.as_millis() as u64 * TICKS_PER_MILLISECOND);
        let outcome = solve::run_job(task, &job, options, &mut Meter::new(limit, 1 << 30).with_signal(&late));
        efforts.push(format!("{}: {} visited in {:.2?}", job.searcher.name(), outcome.visited, clock.elapsed()));
        best.extend(outcome.candidates);
        solve::keep_best(&mut best);
    }
    (best, efforts)
}
