//! Task files in, submissions out.

mod files;
pub(crate) mod package;
mod score;
mod submission;
mod tasks;

pub(crate) use files::write_atomically;
pub use score::score;
pub use submission::Submission;
pub use tasks::{Challenge, Solutions};
pub(crate) use tasks::{read_challenges, read_solutions};
