//! `arcpress score`.

use std::path::PathBuf;

use anyhow::Result;

use crate::kit;

/// Score a submission against solutions
#[derive(clap::Args)]
pub(super) struct Arguments {
    submission: PathBuf,
    solutions: PathBuf,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let solutions = kit::read_solutions(&[arguments.solutions], None)?;
    let score = kit::score(&kit::Submission::read(&arguments.submission)?, &solutions)?;
    println!("{}", serde_json::to_string(&score)?);
    Ok(())
}
