//! What the commands that read tasks or solutions share.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::kit::{Challenge, Reader, Solutions};
use crate::run::console;

/// How many notes, and how many warnings, one reading shows. More would bury the rest of the output.
const SHOWN: usize = 10;

#[derive(Clone, clap::Args)]
pub(super) struct Split {
    /// The set to take where a zip, folder or bundle holds several [default: the test set]
    #[arg(long, value_name = "NAME")]
    split: Option<String>,
}

impl Split {
    /// The tasks, sorted by id, and the files that they came from.
    pub fn challenges(&self, paths: &[impl AsRef<Path>]) -> Result<(Vec<Challenge>, Vec<PathBuf>)> {
        self.read(|reader| reader.challenges(paths))
    }

    /// The solutions, and the files that they came from.
    pub fn solutions(&self, paths: &[impl AsRef<Path>]) -> Result<(Solutions, Vec<PathBuf>)> {
        self.read(|reader| reader.solutions(paths))
    }

    /// The solutions, if a path is given. The files that they came from are added to `inputs`.
    pub fn optional_solutions(&self, path: Option<&Path>, inputs: &mut Vec<PathBuf>) -> Result<Option<Solutions>> {
        let Some((solutions, files)) = path.map(|path| self.solutions(&[path])).transpose()? else { return Ok(None) };
        inputs.extend(files);
        Ok(Some(solutions))
    }

    fn read<Items>(&self, read: impl FnOnce(&mut Reader) -> Result<Items>) -> Result<(Items, Vec<PathBuf>)> {
        let mut reader = Reader::new(self.split.as_deref());
        let items = read(&mut reader);
        say_the_first("note", &reader.notes);
        say_the_first("warning", &reader.warnings);
        Ok((items?, reader.files))
    }
}

pub(super) fn say_the_first(kind: &str, remarks: &[String]) {
    remarks.iter().take(SHOWN).for_each(|remark| console::say(format!("{kind}: {remark}")));
    if remarks.len() > SHOWN {
        console::say(format!("{kind}: and {} more", remarks.len() - SHOWN));
    }
}

/// Several inputs, as a message names them.
pub(super) fn listed(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ")
}

/// How many ids there are and the first of them, unless there is none.
pub(super) fn counted<'a>(mut ids: impl Iterator<Item = &'a String>) -> Option<String> {
    let first = ids.next()?;
    Some(format!("{}, such as {first:?}", 1 + ids.count()))
}
