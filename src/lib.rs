//! A CPU-only solver of ARC tasks, which looks for the shortest program that explains the examples.
//!
//! ```
//! use arcpress::{Effort, Submission};
//!
//! let mut submission = Submission::default();
//! for challenge in arcpress::read_challenges(&["samples/challenges.json"], None)? {
//!     let task = challenge.task.map_err(anyhow::Error::msg)?;
//!     submission.insert(challenge.id, arcpress::solve(&task, Effort::Rounds(1)));
//! }
//! let solutions = arcpress::read_solutions(&["samples/solutions.json"], None)?;
//! let score = arcpress::score(&submission, &solutions)?;
//! assert_eq!(score.tasks, solutions.len());
//! # anyhow::Ok(())
//! ```

mod bench;
mod cli;
mod grid;
mod kit;
#[cfg(any(test, feature = "lab"))]
mod lab;
mod learn;
mod primitives;
mod program;
mod report;
mod run;
mod scene;
mod search;
mod solve;
mod tuning;
mod value;
mod work;

#[doc(hidden)]
pub use cli::main;
pub use grid::{Demonstration, Grid, Task};
pub use kit::{Challenge, Score, Solutions, Submission, read_challenges, read_solutions, score};
pub use run::Effort;

/// Searches on one core, and returns two different attempts for each test input, the likelier first.
pub fn solve(task: &Task, effort: Effort) -> Vec<[Grid; 2]> {
    let (candidates, _) = run::search(task, &solve::Options::default(), effort);
    solve::Ranking::new(task, &candidates).attempts()
}
