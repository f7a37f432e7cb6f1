//! `arcpress solve`: from flags to the checked settings of a run.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use clap::value_parser;

use super::host::Host;
use super::input::{Split, listed};
use super::search::SearchFlags;
use crate::kit::Challenge;
use crate::run::{self, Clock, MAX_ROUNDS, Outputs, Settings};

const DEFAULT_BUDGET: Duration = Duration::from_secs(600);

/// Answer tasks, and write a submission
#[derive(clap::Args)]
#[command(after_help = "Examples:
  arcpress solve samples/challenges.json --task-time 1s
  arcpress solve arc-prize.zip --budget 11h50m --resume -o submission.json")]
pub(super) struct Arguments {
    /// Files, folders or zips of tasks
    #[arg(required = true)]
    input: Vec<PathBuf>,
    /// The submission to write, or - for stdout
    #[arg(short, long, value_name = "FILE", default_value = "submission.json")]
    output: PathBuf,
    /// The journal to write [default: the output less any .json, with .journal.jsonl added; none for stdout]
    #[arg(long, value_name = "FILE")]
    journal: Option<PathBuf>,
    /// Go on from the journal
    #[arg(long)]
    resume: bool,
    /// Also write ranked grids with their confidence, for ensembles
    #[arg(long, value_name = "FILE")]
    candidates: Option<PathBuf>,
    #[command(flatten)]
    split: Split,
    /// Answer these tasks only
    #[arg(long, value_name = "ID,...", value_delimiter = ',')]
    tasks: Vec<String>,
    /// Answer the Kth of N equal parts of the tasks, counting from 1
    #[arg(long, value_name = "K/N", value_parser = shard)]
    shard: Option<(usize, usize)>,

    /// Wall clock for the whole process [default: 10m, or none with --task-time or --rounds]
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration, help_heading = "Limits")]
    budget: Option<Duration>,
    /// The most time on one core for each task
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration, help_heading = "Limits")]
    task_time: Option<Duration>,
    /// Counted work instead of time: the same answers on any machine. Round 1 is about 50 ms a task, and each further
    /// round four times more
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(MAX_ROUNDS)))]
    #[arg(conflicts_with = "task_time", help_heading = "Limits")]
    rounds: Option<u32>,
    /// Jobs to run at once [default: the cores that the machine, its cgroups and ulimit allow]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=4096), help_heading = "Limits")]
    threads: Option<u16>,
    /// Memory for the whole process, as in 512M or 24G [default: 80% of what the machine, its cgroups and ulimit leave]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    memory: Option<u64>,

    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    host: Host,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let clock = Clock::start();
    arguments.host.attach()?;
    let (split, paths) = (arguments.split.clone(), arguments.input.clone());
    let read = move || split.challenges(&paths);
    let (challenges, inputs) = run::read_in_time(&listed(&arguments.input), arguments.budget(), clock, read)?;
    let challenges = arguments.select(challenges)?;
    arguments.host.copy_tasks(&challenges, &inputs)?;
    let settings = arguments.settings()?;
    settings.outputs.check(&inputs)?;
    let fault = |Challenge { id, task, .. }: &Challenge| {
        Some(format!("task {id:?} gets fallback attempts: {}", task.as_ref().err()?))
    };
    super::input::say_the_first("warning", &challenges.iter().filter_map(fault).collect::<Vec<_>>());
    run::run(challenges, &settings, clock)
}

impl Arguments {
    /// Applies `--tasks`, and then `--shard`, which deals the sorted ids out in turn.
    fn select(&self, mut challenges: Vec<Challenge>) -> Result<Vec<Challenge>> {
        if let Some(id) = self.tasks.iter().find(|id| challenges.iter().all(|challenge| challenge.id != **id)) {
            bail!("--tasks: there is no task {id:?} in the input");
        }
        challenges.retain(|challenge| self.tasks.is_empty() || self.tasks.contains(&challenge.id));
        let (part, parts) = self.shard.unwrap_or((1, 1));
        Ok(challenges.into_iter().skip(part - 1).step_by(parts).collect())
    }

    fn budget(&self) -> Option<f64> {
        let unlimited = self.task_time.is_none() && self.rounds.is_none();
        self.budget.or(unlimited.then_some(DEFAULT_BUDGET)).map(|time| time.as_secs_f64())
    }

    fn settings(self) -> Result<Settings> {
        let threads = self.threads.map_or_else(run::default_threads, usize::from);
        Ok(Settings {
            budget: self.budget(),
            task_time: self.task_time.map(|time| time.as_secs_f64()),
            rounds: self.rounds,
            threads,
            memory: self.memory.unwrap_or_else(|| self.host.share_of(run::default_memory(threads))),
            options: self.search.options()?,
            typed_options: self.search.typed(),
            outputs: Outputs::new(self.output, self.journal, self.candidates),
            resume: self.resume,
        })
    }
}

fn shard(text: &str) -> Result<(usize, usize)> {
    let numbers = text.split_once('/').and_then(|(part, parts)| Some((part.parse().ok()?, parts.parse().ok()?)));
    numbers.filter(|(part, parts)| (1..=*parts).contains(part)).context("expected K/N, with K from 1 to N")
}

fn size(text: &str) -> Result<u64> {
    let bytes = parse_size::Config::new().with_binary().parse_size(text).ok();
    // A bare 24 is far more likely to mean gigabytes than bytes.
    bytes.filter(|&bytes| bytes >= 1 << 20).context("expected a size with its unit, as in 512M or 24G")
}
