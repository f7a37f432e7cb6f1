//! The candidates file: ranked grids with their confidence, for ensembles. `docs/formats.md` is its contract.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use super::write_atomically;
use crate::grid::Grid;

const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Ranked {
    pub grid: Grid,
    /// The estimated chance that it is right.
    pub confidence: f32,
    /// The best program that gives it, printed.
    pub program: String,
}

/// By task id, and then for each test input, different grids with the best first.
#[derive(Default)]
pub(crate) struct Candidates(pub BTreeMap<String, Vec<Vec<Ranked>>>);

impl Candidates {
    pub fn write(&self, path: &Path) -> Result<()> {
        #[derive(Serialize)]
        struct File<'a> {
            format: u32,
            tasks: &'a BTreeMap<String, Vec<Vec<Ranked>>>,
        }
        let mut bytes = serde_json::to_vec(&File { format: FORMAT, tasks: &self.0 })?;
        bytes.push(b'\n');
        write_atomically(path, &bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writes_format_1_as_the_fixture_has_it() {
        let ranked =
            |grid, confidence, program: &str| Ranked { grid: Grid::drawn(grid), confidence, program: program.into() };
        let tests = vec![vec![ranked("21", 0.75, "mirror(input)"), ranked("12", 0.125, "input")], vec![]];
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("candidates.json");
        Candidates([("flip".to_owned(), tests)].into()).write(&path).unwrap();
        let fixture = include_str!("../../tests/fixtures/candidates-1.json");
        assert_eq!(std::fs::read_to_string(path).unwrap().trim(), fixture.trim());
    }
}
