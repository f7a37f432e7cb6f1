//! `arcpress solve`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};

use crate::solve::{Options, Searcher};

/// Answer tasks, and write a submission
#[derive(clap::Args)]
pub(super) struct Arguments {
    #[arg(required = true)]
    input: Vec<PathBuf>,
    #[arg(short, long, default_value = "submission.json")]
    output: PathBuf,
    #[arg(long, value_parser = humantime::parse_duration, default_value = "1s")]
    task_time: Duration,
    #[arg(long)]
    rounds: Option<u32>,
    #[arg(long, default_value_t = num_cpus::get())]
    threads: usize,
    #[arg(long, value_delimiter = ',')]
    tasks: Vec<String>,
    #[arg(long, value_delimiter = ',', value_parser = ["decompose", "layers", "rules"])]
    only: Vec<String>,
    #[arg(long)]
    paper: bool,
    #[arg(long)]
    set: Vec<String>,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let mut options = Options { paper: arguments.paper, ..Options::default() };
    options.searchers.retain(|&searcher| {
        arguments.only.is_empty() || arguments.only.iter().any(|name| name == Searcher::name(searcher))
    });
    for setting in &arguments.set {
        let (name, value) = setting.split_once('=').context("--set takes NAME=VALUE")?;
        options.set(name, value)?;
    }
    let mut challenges = crate::kit::read_challenges(&arguments.input, None)?;
    challenges.retain(|challenge| arguments.tasks.is_empty() || arguments.tasks.contains(&challenge.id));
    crate::run::run(&challenges, &options, arguments.task_time, arguments.rounds, arguments.threads, &arguments.output)
}
