//! The candidates file: ranked grids with their confidence, for ensembles. `docs/formats.md` is its contract.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Serialize;

use super::bytes;
use super::json::{self, Floats, Json};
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
#[derive(Default, PartialEq)]
pub(crate) struct Candidates(pub BTreeMap<String, Vec<Vec<Ranked>>>);

impl Candidates {
    /// The error names the file, the task and the row at fault.
    pub fn read(path: &Path) -> Result<Candidates> {
        bytes::read_file(path).and_then(Candidates::parse).with_context(|| path.display().to_string())
    }

    fn parse(bytes: Vec<u8>) -> Result<Candidates> {
        let values = json::parse(bytes)?;
        let file = &values[0].1;
        let (Some(format), Some(tasks @ Json::Object(_)), 1) = (file.get("format"), file.get("tasks"), values.len())
        else {
            bail!("not a candidates file, which is one object with the keys format and tasks");
        };
        let is_known = [Json::Integer(FORMAT.into()), Json::Float(FORMAT.into())].contains(format);
        ensure!(is_known, "format {format} is not known to this version, which reads format {FORMAT}");
        tasks.make_room(1)?;
        if let Some(id) = tasks.repeated_key() {
            bail!("the id {id:?} occurs twice");
        }
        let task = |(id, tests): &(String, Json)| {
            tests.make_room_for_all()?;
            let lists = each(tests, "test input", |answers| each(answers, "answer", Ranked::parse));
            Ok((id.clone(), lists.with_context(|| format!("task {id:?}"))?))
        };
        tasks.members().iter().map(task).collect::<Result<_>>().map(Candidates)
    }

    pub fn to_json(&self) -> Result<Vec<u8>> {
        #[derive(Serialize)]
        struct File<'a> {
            format: u32,
            tasks: &'a BTreeMap<String, Vec<Vec<Ranked>>>,
        }
        let mut bytes = serde_json::to_vec(&File { format: FORMAT, tasks: &self.0 })?;
        bytes.push(b'\n');
        Ok(bytes)
    }
}

impl Ranked {
    fn parse(answer: &Json) -> Result<Ranked> {
        let grid = answer.get("grid").context("no grid")?.grid(Floats::Accepted)?;
        let confidence = match answer.get("confidence").context("no confidence")? {
            Json::Float(chance @ 0.0..=1.0) => *chance as f32,
            Json::Integer(chance @ 0..=1) => *chance as f32,
            other => bail!("the confidence is {other}, where it is a number from 0 to 1"),
        };
        let program =
            if let Some(Json::Text(program)) = answer.get("program") { program.clone() } else { String::new() };
        Ok(Ranked { grid, confidence, program })
    }
}

/// Parses each item of a list. The error names the `noun` and its number.
fn each<Item>(list: &Json, noun: &str, parse: impl Fn(&Json) -> Result<Item>) -> Result<Vec<Item>> {
    let Json::List(items) = list else { bail!("{list}, where a list with each {noun} belongs") };
    (1..).zip(items).map(|(number, item)| parse(item).with_context(|| format!("{noun} {number}"))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIXTURE: &str = include_str!("../../tests/fixtures/candidates-1.json");

    #[test]
    fn errors_name_the_place() {
        let error = |from, to| format!("{:#}", Candidates::parse(FIXTURE.replace(from, to).into()).err().unwrap());
        assert!(error("0.125", "7").starts_with("task \"flip\": test input 1: answer 2: the confidence is 7"));
        assert!(error("\"format\":1", "\"format\":2").starts_with("format 2 is not known"));
        assert!(error("tasks", "other").starts_with("not a candidates file"));
    }

    #[test]
    fn the_format_may_be_written_with_a_point() {
        let candidates = Candidates::parse(FIXTURE.replace("\"format\":1", "\"format\":1.0").into()).unwrap();
        assert_eq!(candidates.0["flip"][0][0].grid, Grid::drawn("21"));
    }

    #[test]
    fn writes_format_1_as_the_fixture_has_it() {
        let ranked =
            |grid, confidence, program: &str| Ranked { grid: Grid::drawn(grid), confidence, program: program.into() };
        let tests = vec![vec![ranked("21", 0.75, "mirror(input)"), ranked("12", 0.125, "input")], vec![]];
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("candidates.json");
        std::fs::write(&path, Candidates([("flip".to_owned(), tests)].into()).to_json().unwrap()).unwrap();
        assert_eq!(std::fs::read_to_string(path).unwrap().trim(), FIXTURE.trim());
    }
}
