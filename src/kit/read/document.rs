//! One JSON file, wherever it was found, and which names are taken for such files.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::kit::bytes::Unpacked;

/// The most files that a folder or zip may hold.
pub(super) const MAX_FILES: usize = 200_000;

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
}

/// Takes the documents one at a time, so that only one is in memory.
pub(super) trait Visitor {
    fn visit(&mut self, document: Document, content: Unpacked) -> Result<()>;
    fn note(&mut self, note: String);
}

impl Document {
    pub fn stem(&self) -> String {
        without_gz(&self.name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Whether its name says that it holds rows, even if there is only one.
    pub fn is_json_lines(&self) -> bool {
        has_extension(&without_gz(&self.name), &["jsonl", "ndjson"])
    }
}

pub(super) fn is_json(path: &Path) -> bool {
    has_extension(&without_gz(path), &["json", "jsonl", "ndjson"])
}

/// What macOS, Jupyter, editors and our own runs leave beside task files.
pub(super) fn is_litter(name: &str) -> bool {
    let is_journal = name.trim_end_matches(".gz").ends_with(".journal.jsonl");
    (name.starts_with('.') && name != "." && name != "..") || name == "__MACOSX" || is_journal
}

fn without_gz(path: &Path) -> PathBuf {
    if has_extension(path, &["gz"]) { path.with_extension("") } else { path.to_owned() }
}

fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|extension| known.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}
