//! What the commands that read tasks or solutions share.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::kit::{Challenge, Reader, Solutions};
use crate::run::console;

#[derive(clap::Args)]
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
        reader.notes.iter().for_each(|note| console::say(format!("note: {note}")));
        Ok((items?, reader.files))
    }
}
