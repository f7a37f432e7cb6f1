//! What `--set` can change in a `lab` build only: the search's constants, the ranker's weights and the prior.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::program::prior::Prior;
use crate::solve::{Options, Weights};
use crate::tuning;

/// Constants are the names with a capital.
pub(crate) fn has(name: &str) -> bool {
    ["weights", "prior"].contains(&name) || name.contains(char::is_uppercase)
}

/// Weights and constants hold for the whole process, and have to be set before any search.
pub(crate) fn set(options: &mut Options, name: &str, value: &str) -> Result<()> {
    match name {
        "weights" => from_file(value.as_ref(), Weights::read).map(Weights::install),
        "prior" => prior_in(value.as_ref()).map(|prior| options.prior = Some(prior.into())),
        _ => tuning::set(name, value),
    }
}

pub(crate) fn prior_in(path: &Path) -> Result<Prior> {
    from_file(path, Prior::read)
}

fn from_file<Table>(path: &Path, read: fn(&str) -> Result<Table>) -> Result<Table> {
    let text = fs::read_to_string(path).map_err(anyhow::Error::from);
    text.and_then(|text| read(text.trim_start_matches('\u{feff}'))).with_context(|| path.display().to_string())
}
