//! `arcpress lab stacks`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::kit::{self, Challenge, Solutions};
use crate::lab::corpus;
use crate::program::Program;
use crate::report::Review;
use crate::run::journal::Journal;
use crate::value::bits::Bits;

/// A longer stack is mostly right by luck, and would teach the prior its patches.
const MOST_BITS: Bits = 80.0;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A journal that this version wrote
    journal: PathBuf,
    /// The folder that gets a file ID.txt for each; one that is there stays unless the new stack is shorter
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
}

pub(super) fn run(arguments: &Arguments, challenges: &[Challenge], solutions: Option<&Solutions>) -> Result<()> {
    let solutions = solutions.context("stacks need --solutions, to know which are right")?;
    let (journal, name) = (Journal::read(&arguments.journal)?, arguments.journal.display().to_string());
    let review = Review::new(name.clone(), &journal, challenges, Some(solutions)).context(name)?;
    fs::create_dir_all(&arguments.output).with_context(|| arguments.output.display().to_string())?;
    let mut written = 0;
    for solved in review.solved_tasks() {
        let Some(stack) = solved.winners().find(|it| matches!(it, Program::Stack(_))) else { continue };
        let path = arguments.output.join(format!("{}.txt", solved.id));
        ensure!(path.file_stem() == Some(Path::new(solved.id).as_os_str()), "{:?} is no name for a file", solved.id);
        let bar = if path.exists() { corpus::file_of(&path)?.bits() } else { MOST_BITS };
        if stack.bits() < bar {
            kit::write_atomically(&path, format!("{stack}\n").as_bytes())?;
            written += 1;
        }
    }
    crate::cli::print(&format!("{written} stacks written"))
}
