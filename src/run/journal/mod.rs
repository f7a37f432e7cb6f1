//! The journal: an append-only record of a run, for resuming it and for reporting on it.
//!
//! [`Journal::read`] is the way in for readers: it gives each task's jobs and best programs.

mod read;
mod record;
mod write;

pub(crate) use read::{Journal, TaskLog};
pub(crate) use record::{End, Ending, FORMAT, Header, Record, Start, Stored, fingerprint, registry_stamp};
pub(super) use write::Writer;
