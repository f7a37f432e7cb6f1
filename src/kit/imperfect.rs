//! A submission as another solver left it: whatever is sound in it, and what is wrong with the rest.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};

use super::bytes::Unpacked;
use super::headroom::OutOfMemory;
use super::json::{self, Floats, Json};
use super::submission::ATTEMPTS;
use crate::grid::Grid;

/// The two attempts at a test input, each if it is a valid grid.
pub(super) type Entry = [Option<Grid>; 2];

#[derive(Default)]
pub(crate) struct Imperfect {
    /// Of an id that occurs twice the last counts, as it does in Python.
    pub tasks: BTreeMap<String, Vec<Entry>>,
    /// Why not all of the file could be read.
    damage: Option<anyhow::Error>,
}

impl Imperfect {
    /// Fails only if the file's bytes cannot be had or held. Of a broken file, the tasks before the break are kept.
    pub fn read(path: &Path) -> Result<Imperfect> {
        Unpacked::of_file(path).and_then(Imperfect::parse).with_context(|| path.display().to_string())
    }

    fn parse(Unpacked { bytes, damage }: Unpacked) -> Result<Imperfect> {
        let (mut members, mut tasks) = (Vec::new(), BTreeMap::new());
        let damage = match json::salvage(bytes, &mut members) {
            Err(fault) if fault.is::<OutOfMemory>() => return Err(fault),
            salvaged => damage.or(salvaged.err()),
        };
        for (id, value) in members {
            value.make_room_for_all()?;
            tasks.insert(id, entries(&value));
        }
        Ok(Imperfect { tasks, damage })
    }

    /// What can be seen to be wrong without knowing the tasks, a line for each kind.
    pub fn faults(&self) -> impl Iterator<Item = String> {
        let whole = self.tasks.len();
        let damage = self.damage.as_ref().map(|damage| format!("{damage:#}; tasks that could be read: {whole}"));
        let bad = self.tasks.values().flatten().filter(|entry| entry.contains(&None)).count();
        damage.into_iter().chain((bad > 0).then(|| format!("entries that are not two valid grids: {bad}")))
    }

    /// The ids with another number of entries than their `test_count`, where that is known.
    pub fn miscounted(&self, test_count: impl Fn(&str) -> Option<usize>) -> impl Iterator<Item = &String> {
        let is_off = move |id: &str, entries: usize| test_count(id).is_some_and(|tests| tests != entries);
        self.tasks.iter().filter(move |(id, entries)| is_off(id, entries.len())).map(|(id, _)| id)
    }
}

fn entries(task: &Json) -> Vec<Entry> {
    let entry = |entry: &Json| ATTEMPTS.map(|key| entry.get(key)?.grid(Floats::Accepted).ok());
    let lacks_its_list = ATTEMPTS.iter().any(|key| task.get(key).is_some());
    if lacks_its_list { vec![entry(task)] } else { task.items().iter().map(entry).collect() }
}
