//! The command line: flags, output and exit codes. Each command has a file, with its `Arguments` and its `run`.

mod explain;
mod package;
mod score;
mod solve;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Solves ARC tasks on CPUs alone, by finding the shortest program that explains the examples.
#[derive(Parser)]
#[command(name = "arcpress", version = env!("ARCPRESS_VERSION"))]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Arguments),
    Score(score::Arguments),
    Explain(explain::Arguments),
    Package(package::Arguments),
}

/// The whole of the `arcpress` binary.
pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Solve(arguments) => solve::run(arguments),
        Command::Score(arguments) => score::run(arguments),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Package(arguments) => package::run(arguments),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
