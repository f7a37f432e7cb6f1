//! Reading tasks and solutions, in every form that people hold them in.
//!
//! `source` finds the documents behind a path, `forms` takes the entries out of each, and `sets` chooses among sets.

mod forms;
mod sets;
mod source;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::json;
use crate::grid::{Grid, Task};
use forms::{Content, Entry};
use source::Container;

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
    /// Files passed over, and sets chosen.
    pub notes: Vec<String>,
    /// The files that held tasks or solutions, which no output may replace.
    pub files: Vec<PathBuf>,
}

/// A challenge or a solution, with where it was found.
struct Placed<Item> {
    id: String,
    item: Item,
    set: String,
    place: String,
}

impl Reader {
    pub fn new(split: Option<&str>) -> Reader {
        Reader { split: split.map(str::to_owned), ..Reader::default() }
    }

    /// The tasks of all the inputs, sorted by id.
    pub fn challenges(&mut self, paths: &[impl AsRef<Path>]) -> Result<Vec<Challenge>> {
        Ok(self.gather(paths, "tasks", |entry| entry.challenge)?.map(|placed| placed.item).collect())
    }

    pub fn solutions(&mut self, paths: &[impl AsRef<Path>]) -> Result<Solutions> {
        let sound = |Placed { id, item, place, .. }: Placed<Result<Vec<Grid>, String>>| match item {
            Ok(grids) => Ok((id, grids)),
            Err(fault) => Err(anyhow!("{place}: task {id:?}: {fault}")),
        };
        self.gather(paths, "solutions", |entry| entry.solution)?.map(sound).collect()
    }

    fn gather<Item: PartialEq>(
        &mut self,
        paths: &[impl AsRef<Path>],
        wanted: &str,
        pick: fn(Entry) -> Option<Item>,
    ) -> Result<std::collections::btree_map::IntoValues<String, Placed<Item>>> {
        let mut all: BTreeMap<String, Placed<Item>> = BTreeMap::new();
        for path in paths.iter().map(AsRef::as_ref) {
            let found = self.find(path, wanted, pick)?;
            ensure!(!found.is_empty(), "{}: there are no {wanted} in it", path.display());
            let names: Vec<&str> = BTreeSet::from_iter(found.iter().map(|one| one.set.as_str())).into_iter().collect();
            let set = sets::choose(&names, self.split.as_deref()).context(path.display().to_string())?.to_owned();
            if names.len() > 1 && self.split.is_none() {
                self.notes.push(format!("{}: taking the set {set:?} of {names:?}", path.display()));
            }
            for placed in found.into_iter().filter(|placed| placed.set == set) {
                if let Some(Placed { id, place, .. }) = all.get(&placed.id).filter(|first| first.item != placed.item) {
                    bail!("the id {id:?} occurs twice with different content: in {place} and in {}", placed.place);
                }
                all.insert(placed.id.clone(), placed);
            }
        }
        Ok(all.into_values())
    }

    /// Everything of the wanted kind behind one path, of whatever set.
    fn find<Item>(&mut self, path: &Path, wanted: &str, pick: fn(Entry) -> Option<Item>) -> Result<Vec<Placed<Item>>> {
        let mut found = Vec::new();
        source::for_each_document(path, &mut |mut document| {
            let bytes = std::mem::take(&mut document.bytes);
            let (place, stem) = (&document.place, document.name.file_stem().unwrap_or_default().to_string_lossy());
            let content = json::parse(bytes).and_then(|values| forms::recognize(&values, &stem));
            let named = document.container == Container::None;
            let (entries, single) = match content.context(place.clone())? {
                Content::Single(entry) => (vec![entry], true),
                Content::Many(entries) => (entries, false),
                Content::Submission if named => bail!("{place}: this is a submission, where {wanted} are expected"),
                Content::Other(what) if named => bail!("{place}: there are no {wanted} in it: {what}"),
                Content::Submission => return Ok(()),
                Content::Other(what) => {
                    self.notes.push(format!("{place} is passed over: {what}"));
                    return Ok(());
                }
            };
            let set_of_file = sets::named_by(&document, single);
            for entry in entries {
                let set = entry.set.as_deref().or(set_of_file.as_deref()).unwrap_or(sets::UNNAMED).to_owned();
                let id = entry.id.clone();
                found.extend(pick(entry).map(|item| Placed { id, item, set, place: place.clone() }));
            }
            if self.files.last() != Some(&document.file) {
                self.files.push(document.file.clone());
            }
            Ok(())
        })?;
        Ok(found)
    }
}

/// Reads the tasks in files, folders or zips of any form that `arcpress solve` takes, sorted by id.
///
/// Where an input holds several sets, `split` names the one to take; without it the test set is taken. A bad file is an
/// error, while a bad task is a [`Challenge`] that says what is wrong with it.
pub fn read_challenges(paths: &[impl AsRef<Path>], split: Option<&str>) -> Result<Vec<Challenge>> {
    Reader::new(split).challenges(paths)
}

/// Reads solutions files, or the test outputs that tasks carry, as [`read_challenges`] reads tasks.
pub fn read_solutions(paths: &[impl AsRef<Path>], split: Option<&str>) -> Result<Solutions> {
    Reader::new(split).solutions(paths)
}
