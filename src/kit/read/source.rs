//! Finding the JSON documents behind a path, be it a file, a folder or a zip.

use std::fs::File;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::{DirEntry, WalkDir};
use zip::ZipArchive;

use crate::kit::json::{MAX_BYTES, read_file, read_within};

/// The most files that a folder or zip may hold.
const MAX_FILES: usize = 200_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Container {
    /// The user named this very file.
    None,
    Folder,
    Zip,
}

pub(super) struct Document {
    /// How messages name it.
    pub place: String,
    /// The file on disk that holds it.
    pub file: PathBuf,
    /// Its path within its container.
    pub name: PathBuf,
    pub container: Container,
    pub bytes: Vec<u8>,
}

/// Hands over the documents one at a time, so that only one is in memory.
pub(super) fn for_each_document(path: &Path, visit: &mut dyn FnMut(Document) -> Result<()>) -> Result<()> {
    if path.is_dir() {
        return in_folder(path, visit);
    }
    let place = path.display().to_string();
    let bytes = read_file(path).context(place.clone())?;
    if bytes.starts_with(b"PK") {
        return in_zip(path, bytes, visit);
    }
    visit(Document { place, file: path.into(), name: path.into(), container: Container::None, bytes })
}

fn in_folder(folder: &Path, visit: &mut dyn FnMut(Document) -> Result<()>) -> Result<()> {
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
        let mut read = || read_within(File::open(entry.path())?, entry.metadata()?.len(), &mut room);
        let bytes = read().context(place.clone())?;
        let name = entry.path().strip_prefix(folder)?.into();
        visit(Document { place, file: entry.into_path(), name, container: Container::Folder, bytes })?;
    }
    Ok(())
}

fn in_zip(path: &Path, bytes: Vec<u8>, visit: &mut dyn FnMut(Document) -> Result<()>) -> Result<()> {
    let damaged = || format!("{}: the zip is cut short or damaged", path.display());
    let mut archive = ZipArchive::new(Cursor::new(bytes)).with_context(damaged)?;
    ensure!(archive.len() <= MAX_FILES, "{}: more than the limit of {MAX_FILES} files", path.display());
    let mut room = MAX_BYTES;
    for index in 0..archive.len() {
        // Some Windows tools write backslashes.
        let name = archive.name_for_index(index).with_context(damaged)?.with_context(damaged)?.replace('\\', "/");
        if name.ends_with('/') || name.split('/').any(is_litter) || !is_json(name.as_ref()) {
            continue;
        }
        let place = format!("{}: {name}", path.display());
        let member = archive.by_index(index).context(place.clone())?;
        let size = member.size();
        let bytes = read_within(member, size, &mut room).context(place.clone())?;
        visit(Document { place, file: path.into(), name: name.into(), container: Container::Zip, bytes })?;
    }
    Ok(())
}

/// What macOS, Jupyter, editors and our own runs leave beside task files.
fn is_litter(name: &str) -> bool {
    (name.starts_with('.') && name != "." && name != "..") || name == "__MACOSX" || name.ends_with(".journal.jsonl")
}

fn is_json(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["json", "jsonl", "ndjson"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}
