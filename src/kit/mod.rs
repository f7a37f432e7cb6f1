//! Task files in, submissions out.

mod bytes;
mod candidates;
mod ensemble;
mod files;
pub(crate) mod headroom;
mod imperfect;
mod json;
pub(crate) mod package;
mod read;
mod score;
mod statistics;
mod submission;

pub(crate) use bytes::without_encoding;
pub(crate) use candidates::{Candidates, Ranked};
pub(crate) use ensemble::Ensemble;
pub(crate) use files::{Output, is_stdout, real_folder};
pub(crate) use files::{keep_previous, previous, refuse_overwriting, write_atomically};
pub(crate) use imperfect::Imperfect;
pub(crate) use read::Reader;
pub use read::{Challenge, Solutions, read_challenges, read_solutions};
pub use score::{Score, score};
pub(crate) use score::{score_leniently, tally};
pub(crate) use statistics::sign_test;
pub use submission::Submission;
pub(crate) use submission::{blind_attempts, read_strictly};
