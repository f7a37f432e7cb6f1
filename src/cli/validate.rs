//! `arcpress validate`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::input::{Split, listed};
use crate::kit;

/// Check that the competition would score a submission
#[derive(clap::Args)]
#[command(after_help = "Example:\n  arcpress validate submission.json samples/challenges.json")]
pub(super) struct Arguments {
    /// The submission to check
    submission: PathBuf,
    /// The tasks that it must answer
    #[arg(required = true)]
    challenges: Vec<PathBuf>,
    #[command(flatten)]
    split: Split,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let submission = kit::read_strictly(&arguments.submission)?;
    let (challenges, _) = arguments.split.challenges(&arguments.challenges)?;
    let test_counts = challenges.iter().map(|challenge| (challenge.id.as_str(), challenge.test_count)).collect();
    submission.check(&test_counts).with_context(|| {
        format!("{} does not match {}", arguments.submission.display(), listed(&arguments.challenges))
    })?;
    super::print(&format!("valid: tasks {}, test inputs {}", challenges.len(), test_counts.values().sum::<usize>()))
}
