//! The command line: flags, output and exit codes. Each command has a file, with its `Arguments` and its `run`.

mod bench;
mod completions;
mod explain;
mod host;
mod input;
#[cfg(feature = "lab")]
mod lab;
mod learn;
mod merge;
mod package;
mod primitives;
mod report;
mod score;
mod search;
mod solve;
mod validate;

use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::kit;
use crate::run::{self, console};

/// How long the last messages may wait for a stderr that nobody reads.
const PATIENCE: Duration = Duration::from_secs(2);

/// Solves ARC tasks on CPUs alone, by finding the shortest program that explains the examples.
#[derive(Parser)]
#[command(name = "arcpress", version = env!("ARCPRESS_VERSION"))]
#[command(after_help = "Exit status: 0 done, 1 failed or invalid, 2 wrong usage.
Each command's --help has an example.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Arguments),
    Score(score::Arguments),
    Validate(validate::Arguments),
    Merge(merge::Arguments),
    Primitives(primitives::Arguments),
    Explain(explain::Arguments),
    Report(report::Arguments),
    Package(package::Arguments),
    Bench(bench::Arguments),
    Learn(learn::Arguments),
    Completions(completions::Arguments),
    #[cfg(feature = "lab")]
    Lab(lab::Arguments),
}

/// The whole of the `arcpress` binary.
pub fn main() -> ExitCode {
    run::restart_if_limited();
    kit::headroom::consult(run::has_room_for);
    let result = match Cli::parse().command {
        Command::Solve(arguments) => solve::run(arguments),
        Command::Score(arguments) => score::run(arguments),
        Command::Validate(arguments) => validate::run(arguments),
        Command::Merge(arguments) => merge::run(arguments),
        Command::Primitives(arguments) => primitives::run(arguments),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Report(arguments) => report::run(arguments),
        Command::Package(arguments) => package::run(arguments),
        Command::Bench(arguments) => bench::run(arguments),
        Command::Learn(arguments) => learn::run(arguments),
        Command::Completions(arguments) => completions::run(arguments),
        #[cfg(feature = "lab")]
        Command::Lab(arguments) => lab::run(arguments),
    };
    if let Err(error) = &result {
        console::say(format!("error: {error:#}"));
    }
    console::flush(PATIENCE);
    if result.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Writes a result and a newline to stdout.
fn print(text: &str) -> Result<()> {
    kit::write_atomically(Path::new("-"), format!("{text}\n").as_bytes())
}

/// Prints what a command has to say beside its files: to stderr, if one of them went to stdout.
fn print_beside(files: &[impl AsRef<Path>], text: &str) -> Result<()> {
    if !files.iter().any(|file| kit::is_stdout(file.as_ref())) {
        return print(text);
    }
    text.lines().for_each(console::say);
    Ok(())
}
