//! Which primitives a run's programs are made of.

use std::collections::{BTreeMap, BTreeSet};

use crate::run::journal::{Journal, TaskLog};

/// For each primitive, the tasks whose winning program uses it: the shortest that fits the demonstrations.
///
/// The names are the journal's own, so this works on the journals of any version, and needs no challenges.
pub(crate) fn usage(journal: &Journal) -> BTreeMap<&str, usize> {
    let mut tasks = BTreeMap::new();
    for name in journal.tasks.values().flat_map(winning_primitives) {
        *tasks.entry(name).or_default() += 1;
    }
    tasks
}

fn winning_primitives(log: &TaskLog) -> BTreeSet<&str> {
    let fitting = log.jobs.iter().flat_map(|(_, job)| &job.candidates).filter(|stored| stored.residual_bits == 0.0);
    let winner = fitting.min_by(|a, b| a.program_bits.total_cmp(&b.program_bits).then(a.printed.cmp(&b.printed)));
    winner.iter().flat_map(|winner| &winner.primitives).map(String::as_str).collect()
}
