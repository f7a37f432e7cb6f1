//! Tasks and solutions read from Kaggle's files.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::grid::{Demonstration, Grid, Task};

/// A task with its id.
#[derive(Clone, Debug, PartialEq)]
pub struct Challenge {
    pub id: String,
    /// The task, or what is wrong with it.
    pub task: Result<Task, String>,
}

/// The expected test outputs, by task id.
pub type Solutions = BTreeMap<String, Vec<Grid>>;

fn read<Item: serde::de::DeserializeOwned>(paths: &[PathBuf]) -> Result<BTreeMap<String, Item>> {
    let mut all = BTreeMap::new();
    for path in paths {
        let place = || path.display().to_string();
        all.append(&mut serde_json::from_slice(&std::fs::read(path).with_context(place)?).with_context(place)?);
    }
    Ok(all)
}

pub(crate) fn read_challenges(paths: &[PathBuf], _split: Option<&str>) -> Result<Vec<Challenge>> {
    #[derive(Deserialize)]
    struct Pair {
        input: Grid,
        output: Option<Grid>,
    }
    #[derive(Deserialize)]
    struct Raw {
        train: Vec<Pair>,
        test: Vec<Pair>,
    }
    let challenge = |(id, raw): (String, Raw)| {
        let shown =
            raw.train.into_iter().filter_map(|pair| Some(Demonstration { input: pair.input, output: pair.output? }));
        let task = Task::new(shown.collect(), raw.test.into_iter().map(|pair| pair.input).collect());
        Challenge { id, task: task.map_err(|error| error.to_string()) }
    };
    Ok(read(paths)?.into_iter().map(challenge).collect())
}

pub(crate) fn read_solutions(paths: &[PathBuf], _split: Option<&str>) -> Result<Solutions> {
    read(paths)
}
