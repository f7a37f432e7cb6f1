//! `arcpress score`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::input::Split;
use crate::kit::{self, Score, Submission};

/// Score a submission against solutions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  arcpress score submission.json samples/solutions.json")]
pub(super) struct Arguments {
    /// The submission to score
    submission: PathBuf,
    /// A solutions file, or tasks that carry their test outputs
    solutions: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Score only the tasks that the submission has, as after --tasks or --shard
    #[arg(long)]
    partial: bool,
    #[command(flatten)]
    split: Split,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let submission = Submission::read(&arguments.submission)?;
    let (mut solutions, _) = arguments.split.solutions(&[&arguments.solutions])?;
    if arguments.partial {
        solutions.retain(|id, _| submission.get(id).is_some());
    }
    let score = kit::score(&submission, &solutions).with_context(|| {
        let is_part = submission.iter().len() < solutions.len();
        let hint = if is_part { " (--partial scores a part of a set)" } else { "" };
        format!("{} does not match {}{hint}", arguments.submission.display(), arguments.solutions.display())
    })?;
    super::print(&if arguments.json { serde_json::to_string(&score)? } else { in_words(&score) })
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
