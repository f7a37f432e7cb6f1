//! What the jobs of one task hand on to later rounds, and to each other.
//!
//! It only saves work. Any of it may be dropped at any time, and a job that finds nothing here starts from nothing.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Candidate, Job, steps};
use crate::program::Program;
use crate::search::{Shortlist, layers, rules};
use crate::tuning::tunable;

tunable! {
    /// The near misses that are kept of jobs which hand in no openings.
    const NEAR_MISSES: usize = 6;
}

/// What one job needs to go on from where it stopped.
#[derive(Default)]
pub(crate) struct Notes {
    pub(super) rules: rules::Notes,
    pub(super) layers: layers::Notes,
    pub(super) steps: steps::Notes,
}

impl Notes {
    fn bytes(&self) -> usize {
        rules::Notes::BYTES + self.layers.bytes() + self.steps.bytes()
    }
}

#[derive(Default)]
pub(crate) struct Notebook {
    pages: Mutex<Pages>,
    /// Of all notes, and of the largest. They are read for every task after every job, and so need no lock.
    bytes: AtomicUsize,
    largest: AtomicUsize,
}

struct Pages {
    notes: BTreeMap<Job, Notes>,
    openings: BTreeMap<Job, Vec<Program>>,
    near_misses: Shortlist<Program>,
}

impl Default for Pages {
    fn default() -> Pages {
        Pages { notes: BTreeMap::new(), openings: BTreeMap::new(), near_misses: Shortlist::new(*NEAR_MISSES) }
    }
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

    pub(super) fn take(&self, job: &Job) -> Notes {
        self.change(|notes| notes.remove(job)).unwrap_or_default()
    }

    pub(super) fn put(&self, job: &Job, own: Notes) {
        self.change(|notes| notes.insert(job.clone(), own));
    }

    /// Keeps a job's `openings` for the steps job; if it has none, those of its `candidates` that come near.
    pub(super) fn post(&self, job: &Job, openings: Vec<Program>, candidates: &[Candidate]) {
        let mut pages = self.pages();
        if !openings.is_empty() {
            pages.openings.insert(job.clone(), openings);
        } else if let Some(best @ Candidate { program: Some(program), .. }) = candidates.iter().find(|it| !it.fits()) {
            pages.near_misses.offer(best.bits(), &best.outputs, || program.clone());
        }
    }

    pub(super) fn openings(&self) -> Vec<Program> {
        let pages = self.pages();
        let near_misses = pages.near_misses.iter().filter(|_| !pages.openings.is_empty());
        pages.openings.values().flatten().chain(near_misses).cloned().collect()
    }

    fn change<Result>(&self, change: impl FnOnce(&mut BTreeMap<Job, Notes>) -> Result) -> Result {
        let mut pages = self.pages();
        let result = change(&mut pages.notes);
        let sizes = pages.notes.values().map(Notes::bytes);
        self.bytes.store(sizes.clone().sum(), Ordering::Relaxed);
        self.largest.store(sizes.max().unwrap_or(0), Ordering::Relaxed);
        result
    }

    fn pages(&self) -> MutexGuard<'_, Pages> {
        self.pages.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
