//! Which file a path means.

use std::fs;
use std::path::{Path, PathBuf};

/// As many links as Linux follows before it takes them for a loop.
const MOST_LINKS: usize = 40;

/// A file of that name can still be written as `./-`.
pub(crate) fn is_stdout(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn previous(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".prev");
    name.into()
}

/// Whether two paths name one file, which need not exist yet.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    // Only ordinary files are opened to compare them: opening a pipe may wait for ever.
    if a.is_file() && b.is_file() { same_file::is_same_file(a, b).unwrap_or(false) } else { resolved(a) == resolved(b) }
}

/// The folder in which a write to `path` lands, if it exists.
pub(crate) fn real_folder(path: &Path) -> Option<PathBuf> {
    resolved(path).parent().filter(|folder| folder.is_dir()).map(Path::to_owned)
}

/// `path` made absolute with its links followed, even to a file that does not exist yet.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let last = std::iter::successors(Some(absolute), follow).take(MOST_LINKS + 1).last().unwrap_or_default();
    let in_real_folder = || Some(fs::canonicalize(last.parent()?).ok()?.join(last.file_name()?));
    fs::canonicalize(&last).ok().or_else(in_real_folder).unwrap_or(last)
}
