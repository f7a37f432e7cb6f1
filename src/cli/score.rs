//! `arcpress score`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use serde::Serialize;

use super::input::{Split, counted, listed};
use crate::kit::headroom::OutOfMemory;
use crate::kit::{self, Imperfect, Score, Solutions, Submission};
use crate::run::console;

const WAY_OUT: &str = "--lenient counts bad and missing answers as wrong";

/// Score a submission against solutions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  arcpress score submission.json samples/solutions.json")]
pub(super) struct Arguments {
    /// The submission to score
    submission: PathBuf,
    /// Files, folders or zips of solutions, or of tasks that carry their test outputs
    #[arg(required = true)]
    solutions: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Score only the tasks that the submission has, as after --tasks or --shard
    #[arg(long)]
    partial: bool,
    /// Score an imperfect submission: bad and missing answers are wrong
    #[arg(long)]
    lenient: bool,
    #[command(flatten)]
    split: Split,
}

#[derive(Serialize)]
struct Scored {
    #[serde(flatten)]
    score: Score,
    /// The tasks of the solutions that the submission lacks, where a flag allows any.
    #[serde(skip_serializing_if = "Option::is_none")]
    tasks_missing: Option<usize>,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let scored = if arguments.lenient { arguments.leniently() } else { arguments.strictly() }?;
    if arguments.json {
        return super::print(&serde_json::to_string(&scored)?);
    }
    let fate = if arguments.partial { "left out of the score" } else { "counted as wrong" };
    let missing = scored.tasks_missing.map(|count| format!("\ntasks missing  {count:6}   {fate}"));
    super::print(&(in_words(&scored.score) + &missing.unwrap_or_default()))
}

impl Arguments {
    fn strictly(&self) -> Result<Scored> {
        let submission = Submission::read(&self.submission).map_err(|error| {
            let is_imperfect = self.submission.is_file() && !error.is::<OutOfMemory>();
            if is_imperfect { anyhow!("{error:#} ({WAY_OUT})") } else { error }
        })?;
        let (solutions, missing) = self.solutions(|id| submission.get(id).is_some())?;
        let score = kit::score(&submission, &solutions).map_err(|error| {
            let partial = if missing > 0 && !self.partial { "--partial scores a part of a set; " } else { "" };
            let (submission, solutions) = (self.submission.display(), listed(&self.solutions));
            anyhow!("{submission} does not match {solutions}: {error:#} ({partial}{WAY_OUT})")
        })?;
        Ok(Scored { score, tasks_missing: self.partial.then_some(missing) })
    }

    fn leniently(&self) -> Result<Scored> {
        let submission = Imperfect::read(&self.submission)?;
        let (solutions, missing) = self.solutions(|id| submission.tasks.contains_key(id))?;
        let stray = counted(submission.tasks.keys().filter(|id| !solutions.contains_key(*id)));
        let stray = stray.map(|ids| format!("stray ids, which the solutions lack: {ids}"));
        let miscounted = submission.miscounted(|id| solutions.get(id).map(Vec::len));
        let miscounted = counted(miscounted).map(|ids| format!("tasks with too few or too many entries: {ids}"));
        for fault in submission.faults().chain(miscounted).chain(stray) {
            console::say(format!("note: {}: {fault}", self.submission.display()));
        }
        Ok(Scored { score: kit::score_leniently(&submission, &solutions)?, tasks_missing: Some(missing) })
    }

    /// The solutions to score against, and the number of tasks that the submission lacks.
    fn solutions(&self, is_answered: impl Fn(&str) -> bool) -> Result<(Solutions, usize)> {
        let (mut solutions, _) = self.split.solutions(&self.solutions)?;
        let missing = solutions.keys().filter(|id| !is_answered(id)).count();
        solutions.retain(|id, _| !self.partial || is_answered(id));
        Ok((solutions, missing))
    }
}

fn in_words(score: &Score) -> String {
    let &Score { score, first_attempt, tasks, tasks_solved, outputs, outputs_solved, interval_95: [low, high] } = score;
    let per_output = 100.0 * outputs_solved as f64 / outputs as f64;
    [
        format!("score          {score:6.2}%  mean over tasks; {tasks_solved} of {tasks} wholly solved"),
        format!("per output     {per_output:6.2}%  {outputs_solved} of {outputs} test outputs"),
        format!("first attempt  {first_attempt:6.2}%  mean over tasks"),
        format!("95% interval   {low:6.2}% to {high:.2}%, for the score on other tasks of this kind"),
    ]
    .join("\n")
}
