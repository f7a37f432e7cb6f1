//! Submissions.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::grid::Grid;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attempts {
    pub attempt_1: Grid,
    pub attempt_2: Grid,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Submission(pub(crate) BTreeMap<String, Vec<Attempts>>);

impl Submission {
    pub fn read(path: &Path) -> Result<Submission> {
        let place = || path.display().to_string();
        serde_json::from_slice(&std::fs::read(path).with_context(place)?).with_context(place)
    }

    pub fn insert(&mut self, id: String, attempts: Vec<[Grid; 2]>) {
        self.0
            .insert(id, attempts.into_iter().map(|[attempt_1, attempt_2]| Attempts { attempt_1, attempt_2 }).collect());
    }
}
