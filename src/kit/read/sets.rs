//! Choosing one set where a folder, zip or bundle holds several.

use anyhow::{Result, bail};

use super::document::{Container, Document};

/// The set of whatever has no other.
pub(super) const UNNAMED: &str = "other";

const USUAL_NAMES: [&str; 5] = ["train", "training", "eval", "evaluation", "test"];
const KINDS: [&str; 2] = ["challenges", "solutions"];
const SEPARATORS: [char; 4] = ['_', '-', '.', ' '];

/// The set that a document's name puts it in. `single` says that it holds one task, and is named after that.
pub(super) fn named_by(document: &Document, single: bool) -> Option<String> {
    let lower = |name: &std::ffi::OsStr| name.to_string_lossy().to_lowercase();
    let usual = |name: &String| USUAL_NAMES.contains(&name.as_str());
    let by_file = || {
        let stem = document.stem().to_lowercase();
        let prefix = KINDS.iter().find_map(|kind| stem.strip_suffix(kind));
        let prefix = prefix.map(|prefix| prefix.trim_end_matches(SEPARATORS).to_owned());
        prefix.filter(|prefix| !prefix.is_empty()).or(Some(stem).filter(usual)).filter(|_| !single)
    };
    let by_folder = || document.name.parent()?.iter().rev().map(lower).find(usual);
    match document.container {
        Container::None => None,
        // Subfolders on disk are all read, since the user can name just one of them. In a zip the user cannot.
        Container::Folder => by_file(),
        Container::Zip => by_file().or_else(by_folder),
    }
}

/// Whether its name says that it holds a set, as `test_challenges.json` does.
pub(super) fn is_promised_by(document: &Document) -> bool {
    KINDS.iter().any(|kind| document.stem().to_lowercase().ends_with(kind))
}

/// The set that `--split` names; without that flag the only set, or else the test set.
pub(super) fn choose<'a>(names: &[&'a str], split: Option<&str>) -> Result<&'a str> {
    if let ([only], None) | ([only @ UNNAMED], _) = (names, split) {
        return Ok(only);
    }
    let wanted = split.unwrap_or("test");
    let is_wanted = |name: &str| name.eq_ignore_ascii_case(wanted);
    let mut matches: Vec<&str> = names.iter().copied().filter(|name| is_wanted(name)).collect();
    if matches.is_empty() {
        matches.extend(names.iter().filter(|name| name.rsplit(SEPARATORS).next().is_some_and(is_wanted)));
    }
    match (&matches[..], split) {
        ([name], _) => Ok(name),
        ([], Some(split)) => bail!("no set is named {split:?}; --split takes one of {names:?}"),
        _ => bail!("it holds several sets; choose one of {names:?} with --split NAME"),
    }
}
