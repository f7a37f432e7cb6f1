//! The tasks that a run could not read. It answered them with fallbacks, and `score` counts them, so a review does too.

use std::collections::BTreeSet;

use anyhow::{Result, bail};

use crate::grid::Grid;
use crate::kit::{Challenge, Solutions, blind_attempts};
use crate::run::journal::Journal;

pub(super) struct Unreadable<'a> {
    pub id: &'a str,
    pub fault: &'a str,
    pub attempts: Vec<[Grid; 2]>,
    /// What spoilt the task may have spoilt its solution, so the solutions may lack it.
    pub solution: Option<&'a [Grid]>,
}

impl<'a> Unreadable<'a> {
    /// Those of the challenges that the journal's runs were given, sorted by id.
    pub fn all(journal: &Journal, challenges: &'a [Challenge], solutions: Option<&'a Solutions>) -> Result<Vec<Self>> {
        let is_challenge = |id: &&String| challenges.binary_search_by(|it| it.id.cmp(id)).is_ok();
        let mut latest = journal.runs.last().into_iter().flat_map(|run| run.unreadable.iter().flatten());
        if let Some(id) = latest.find(|id| !is_challenge(id)) {
            bail!("the journal does not match the challenges: they lack its task {id:?}");
        }
        let listed: BTreeSet<&String> = journal.runs.iter().flat_map(|run| run.unreadable.iter().flatten()).collect();
        // Release 0.1.0 did not list them. A run that had all the other tasks was no shard, and so had these too.
        let had_all = journal.runs.iter().any(|run| run.unreadable.is_none())
            && challenges.iter().all(|it| it.task.is_err() || journal.tasks.contains_key(&it.id));
        let unreadable = |Challenge { id, task, test_count }: &'a Challenge| {
            let fault = match task {
                Err(fault) if listed.contains(id) || (had_all && !journal.tasks.contains_key(id)) => fault,
                Ok(_) if listed.contains(id) && !journal.tasks.contains_key(id) => "it has been mended since the run",
                _ => return None,
            };
            let solution = solutions.and_then(|solutions| solutions.get(id)).map(Vec::as_slice);
            Some(Unreadable { id, fault, attempts: blind_attempts(*test_count), solution })
        };
        Ok(challenges.iter().filter_map(unreadable).collect())
    }

    /// The test outputs that a fallback gets right by luck.
    pub fn right(&self) -> usize {
        super::review::right(&self.attempts, self.solution)
    }
}
