//! The candidates file: ranked grids with their confidence, for ensembles. `docs/formats.md` is its contract.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Serialize;

use super::Submission;
use super::json::{self, Floats, Json};
use crate::grid::Grid;

const FORMAT: u32 = 1;
/// From this confidence up, an answer is taken to be a better bet than another solver's second attempt.
const CONFIDENT: f32 = 0.3;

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
    /// The error names the file, the task and the row at fault.
    pub fn read(path: &Path) -> Result<Candidates> {
        json::read_file(path).and_then(Candidates::parse).with_context(|| path.display().to_string())
    }

    fn parse(bytes: Vec<u8>) -> Result<Candidates> {
        let values = json::parse(bytes)?;
        let file = &values[0].1;
        let (Some(Json::Integer(format)), Some(tasks @ Json::Object(_)), 1) =
            (file.get("format"), file.get("tasks"), values.len())
        else {
            bail!("not a candidates file, which is one object with the keys format and tasks");
        };
        ensure!(
            *format == i128::from(FORMAT),
            "format {format} is not known to this version, which reads format {FORMAT}"
        );
        if let Some(id) = tasks.repeated_key() {
            bail!("the id {id:?} occurs twice");
        }
        let task = |(id, tests): &(String, Json)| {
            let lists = each(tests, "test input", |answers| each(answers, "answer", Ranked::parse));
            Ok((id.clone(), lists.with_context(|| format!("task {id:?}"))?))
        };
        tasks.members().iter().map(task).collect::<Result<_>>().map(Candidates)
    }

    /// Makes our best other answer the second attempt wherever it is confident, or the submission only repeats its
    /// first. First attempts, and tasks that only one side has, are left alone. Returns how many were replaced.
    pub fn put_into(&self, submission: &mut Submission) -> Result<usize> {
        let mut replaced = 0;
        for (id, tests) in &self.0 {
            let Some(mut attempts) = submission.get(id).map(<[_]>::to_vec) else { continue };
            let (theirs, ours) = (attempts.len(), tests.len());
            ensure!(
                theirs == ours,
                "task {id:?} has {theirs} test inputs in the submission, and {ours} in the candidates"
            );
            for ([first, second], answers) in attempts.iter_mut().zip(tests) {
                let other = answers.iter().find(|answer| answer.grid != *first);
                if let Some(answer) =
                    other.filter(|answer| answer.grid != *second && (answer.confidence >= CONFIDENT || first == second))
                {
                    *second = answer.grid.clone();
                    replaced += 1;
                }
            }
            submission.insert(id, attempts);
        }
        Ok(replaced)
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

    /// The attempts at the fixture's first test input, after its answers "21" (0.75) and "12" (0.125) are put in.
    fn merged(attempts: [&str; 2]) -> [Grid; 2] {
        let mut submission = Submission::default();
        submission.insert("flip", vec![attempts.map(Grid::drawn); 2]);
        Candidates::parse(FIXTURE.into()).unwrap().put_into(&mut submission).unwrap();
        submission.get("flip").unwrap()[0].clone()
    }

    #[test]
    fn only_a_second_attempt_gives_way() {
        assert_eq!(merged(["7", "8"]), ["7", "21"].map(Grid::drawn), "to a confident answer");
        assert_eq!(merged(["21", "8"]), ["21", "8"].map(Grid::drawn), "not to a doubtful one");
        assert_eq!(merged(["21", "21"]), ["21", "12"].map(Grid::drawn), "unless it was wasted");
    }

    #[test]
    fn errors_name_the_place() {
        let error = |from, to| format!("{:#}", Candidates::parse(FIXTURE.replace(from, to).into()).err().unwrap());
        assert!(error("0.125", "7").starts_with("task \"flip\": test input 1: answer 2: the confidence is 7"));
        assert!(error("\"format\":1", "\"format\":2").starts_with("format 2 is not known"));
        assert!(error("tasks", "other").starts_with("not a candidates file"));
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
