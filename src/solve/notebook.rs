//! What the jobs of one task hand on to later rounds.
//!
//! It only saves work. Any of it may be dropped at any time, and a job that finds nothing here starts from nothing.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::Job;
use crate::search::rules::Agenda;

/// What one job needs to go on from where it stopped.
pub(crate) type Notes = Arc<Agenda>;

#[derive(Default)]
pub(crate) struct Notebook {
    notes: Mutex<BTreeMap<Job, Notes>>,
    /// Of all notes, and of the largest. They are read for every task after every job, and so need no lock.
    bytes: AtomicUsize,
    largest: AtomicUsize,
}

impl Notebook {
    pub fn bytes(&self) -> usize {
        self.bytes.load(Ordering::Relaxed)
    }

    pub fn largest_bytes(&self) -> usize {
        self.largest.load(Ordering::Relaxed)
    }

    /// The notes are returned, since freeing them may take long, and must not hold up another thread.
    pub fn tear_out_largest(&self) -> Option<Notes> {
        self.change(|notes| {
            let job = notes.iter().max_by_key(|(_, notes)| notes.bytes())?.0.clone();
            notes.remove(&job)
        })
    }

    /// The agenda stays too, so that spare cores find it.
    pub(super) fn take(&self, job: &Job) -> Notes {
        self.change(|notes| notes.entry(job.owner().clone()).or_default().clone())
    }

    pub(super) fn put(&self, job: &Job, own: Notes) {
        self.change(|notes| notes.insert(job.owner().clone(), own));
    }

    fn change<Result>(&self, change: impl FnOnce(&mut BTreeMap<Job, Notes>) -> Result) -> Result {
        let mut notes = self.notes.lock().unwrap_or_else(PoisonError::into_inner);
        let result = change(&mut notes);
        let sizes = notes.values().map(|notes| notes.bytes());
        self.bytes.store(sizes.clone().sum(), Ordering::Relaxed);
        self.largest.store(sizes.max().unwrap_or(0), Ordering::Relaxed);
        result
    }
}
