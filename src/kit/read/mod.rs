//! Reading tasks and solutions, in every form that people hold them in.
//!
//! `source` finds the documents behind a path, `forms` tells what each holds, `task` reads what is under one id,
//! `finder` collects the results, and `sets` chooses among sets.

mod archive;
mod document;
mod finder;
mod forms;
mod opening;
mod rows;
mod sets;
mod source;
mod task;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::headroom;
use crate::grid::{Grid, Task};
use finder::{Finder, Placed, Wanted};

/// A task with its id.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Challenge {
    pub id: String,
    /// The task, or what is wrong with it and where.
    pub task: Result<Task, String>,
    /// The number of test inputs, which a submission must answer even if the task is bad.
    pub test_count: usize,
}

/// The expected test outputs, by task id.
pub type Solutions = BTreeMap<String, Vec<Grid>>;

/// Reads inputs, and remembers what the user should hear about them.
#[derive(Default)]
pub(crate) struct Reader {
    /// The set to take where an input holds several.
    split: Option<String>,
    /// Sets chosen, and then files passed over.
    pub notes: Vec<String>,
    /// The parts of tasks and solutions that were left out.
    pub warnings: Vec<String>,
    /// The files that held tasks or solutions, which no output may replace.
    pub files: Vec<PathBuf>,
}

/// A task or what is wrong with it, and its number of test inputs.
const TASKS: Wanted<(Result<Task, String>, usize)> = Wanted {
    noun: "tasks",
    in_task: |value| {
        let (task, losses) = task::task(value);
        Some(((task, task::test_count(value)), losses))
    },
    in_solution: |_| None,
};

const SOLUTIONS: Wanted<Result<Vec<Grid>, String>> =
    Wanted { noun: "solutions", in_task: task::solution_within, in_solution: |value| Some(task::solution(value)) };

impl Reader {
    pub fn new(split: Option<&str>) -> Reader {
        Reader { split: split.map(str::to_owned), ..Reader::default() }
    }

    /// The tasks of all the inputs, sorted by id.
    pub fn challenges(&mut self, paths: &[impl AsRef<Path>]) -> Result<Vec<Challenge>> {
        let challenge = |Placed { id, item: (task, test_count), .. }| Challenge { id, task, test_count };
        Ok(self.gather(paths, &TASKS)?.into_iter().map(challenge).collect())
    }

    pub fn solutions(&mut self, paths: &[impl AsRef<Path>]) -> Result<Solutions> {
        let sound = |Placed { id, item, place, .. }: Placed<Result<Vec<Grid>, String>>| match item {
            Ok(grids) => Ok((id, grids)),
            Err(fault) => Err(anyhow!("{place}: task {id:?}: {fault}")),
        };
        self.gather(paths, &SOLUTIONS)?.into_iter().map(sound).collect()
    }

    fn gather<Item: PartialEq>(
        &mut self,
        paths: &[impl AsRef<Path>],
        wanted: &Wanted<Item>,
    ) -> Result<Vec<Placed<Item>>> {
        let mut all: BTreeMap<String, Placed<Item>> = BTreeMap::new();
        for path in paths {
            let found = self.find(path.as_ref(), wanted)?;
            // The map's nodes may be half empty, and a list is made of it.
            let bytes = 3 * size_of::<Placed<Item>>() * (all.len() + found.len());
            headroom::announce(bytes).with_context(|| path.as_ref().display().to_string())?;
            for placed in found {
                if let Some(Placed { id, place, .. }) = all.get(&placed.id).filter(|first| first.item != placed.item) {
                    bail!("the id {id:?} occurs twice with different content: in {place} and in {}", placed.place);
                }
                all.insert(placed.id.clone(), placed);
            }
        }
        for Placed { id, place, losses, .. } in all.values() {
            self.warnings.extend(losses.iter().map(|loss| format!("{place}: task {id:?}: {loss}")));
        }
        Ok(all.into_values().collect())
    }

    /// What is wanted of the chosen set behind one path.
    fn find<Item>(&mut self, path: &Path, wanted: &Wanted<Item>) -> Result<Vec<Placed<Item>>> {
        let mut finder = Finder { wanted, found: Vec::new(), notes: &mut self.notes, files: &mut self.files };
        source::walk(path, &mut finder)?;
        let mut found = finder.found;
        ensure!(!found.is_empty(), "{}: there are no {} in it; {}", path.display(), wanted.noun, forms::KNOWN);
        let names: Vec<&str> = BTreeSet::from_iter(found.iter().map(|one| one.set.as_str())).into_iter().collect();
        let set = sets::choose(&names, self.split.as_deref()).context(path.display().to_string())?.to_owned();
        if names.len() > 1 && self.split.is_none() {
            // First, since only the first notes are shown.
            self.notes.insert(0, format!("{}: taking the set {set:?} of {names:?}", path.display()));
        }
        found.retain(|placed| placed.set == set);
        Ok(found)
    }
}

/// Reads the tasks in files, folders or zips of any form that `arcpress solve` takes, sorted by id.
///
/// Where an input holds several sets, `split` names the one to take; without it the test set is taken. A bad file is an
/// error, while a bad task is a [`Challenge`] that says what is wrong with it. A bad demonstration is left out of its
/// task, as long as a sound one remains.
pub fn read_challenges(paths: &[impl AsRef<Path>], split: Option<&str>) -> Result<Vec<Challenge>> {
    Reader::new(split).challenges(paths)
}

/// Reads solutions files, or the test outputs that tasks carry, as [`read_challenges`] reads tasks.
///
/// An output over 30 cells a side comes back as one cell of colour 10, which [`score`](crate::score) counts as a miss.
pub fn read_solutions(paths: &[impl AsRef<Path>], split: Option<&str>) -> Result<Solutions> {
    Reader::new(split).solutions(paths)
}
