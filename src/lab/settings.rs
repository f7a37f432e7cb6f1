//! What `--set` can change in a `lab` build only: the search's constants, the ranker's weights and the prior.

use std::fs;

use anyhow::{Context, Result};

use crate::solve::Weights;
use crate::tuning;

/// Constants are the names with a capital.
pub(crate) fn has(name: &str) -> bool {
    name == "weights" || name.contains(char::is_uppercase)
}

/// It holds for the whole process, and has to come before any search.
pub(crate) fn set(name: &str, value: &str) -> Result<()> {
    let text = || fs::read_to_string(value).map_err(anyhow::Error::from);
    match name {
        "weights" => text().and_then(|text| Weights::read(&text)).map(Weights::install).context(value.to_owned()),
        _ => tuning::set(name, value),
    }
}
