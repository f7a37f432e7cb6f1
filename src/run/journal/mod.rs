//! The journal: an append-only record of a run, for resuming it and for reporting on it.

mod record;

pub(crate) use record::{End, Ending, FORMAT, Header, Record, Start, Stored, fingerprint, registry_stamp};
