//! Finding the JSON documents behind a path, be it a file, a folder or a zip.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use walkdir::{DirEntry, WalkDir};

use super::archive;
use super::document::{Container, Document, MAX_FILES, Visitor, is_json, is_litter};
use crate::kit::bytes::{MAX_BYTES, Unpacked};

pub(super) fn walk(path: &Path, visitor: &mut dyn Visitor) -> Result<()> {
    if path.is_dir() {
        return in_folder(path, visitor);
    }
    let place = path.display().to_string();
    let content = Unpacked::of_file(path).context(place.clone())?;
    if content.bytes.starts_with(b"PK") {
        return archive::walk(path, &content.whole().context(place)?, visitor);
    }
    visitor.visit(Document { place, file: path.into(), name: path.into(), container: Container::None }, content)
}

fn in_folder(folder: &Path, visitor: &mut dyn Visitor) -> Result<()> {
    let wanted = |entry: &DirEntry| entry.depth() == 0 || !is_litter(&entry.file_name().to_string_lossy());
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let mut room = MAX_BYTES;
    for (count, entry) in walk.into_iter().filter_entry(wanted).enumerate() {
        ensure!(count <= MAX_FILES, "{}: more than the limit of {MAX_FILES} files", folder.display());
        let entry = match entry {
            // A link to a folder above leads to nothing new, and a broken link matters only if it promised tasks.
            Err(error) if error.loop_ancestor().is_some() => continue,
            Err(error) if error.path().is_some_and(|path| !path.exists() && !is_json(path)) => continue,
            entry => entry?,
        };
        if !entry.file_type().is_file() || !is_json(entry.path()) {
            continue;
        }
        let place = entry.path().display().to_string();
        let mut read = || Unpacked::within(File::open(entry.path())?, entry.metadata()?.len(), &mut room);
        let content = read().context(place.clone())?;
        let name = entry.path().strip_prefix(folder)?.into();
        visitor.visit(Document { place, file: entry.into_path(), name, container: Container::Folder }, content)?;
    }
    Ok(())
}
