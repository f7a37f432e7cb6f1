//! Submissions: reading one as strictly as the competition does, checking its shape, and writing it.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Serialize;

use super::json::{self, Floats, Json};
use super::{bytes, is_stdout, write_atomically};
use crate::grid::{BLACK, Grid, Vector};

pub(super) const ATTEMPTS: [&str; 2] = ["attempt_1", "attempt_2"];

/// Two attempts for each test input of each task. Ids are kept sorted, so equal submissions are equal bytes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Submission {
    tasks: BTreeMap<String, Vec<[Grid; 2]>>,
}

impl Submission {
    /// Reads a submission in the competition's format. The error names the file, the task and the row at fault.
    pub fn read(path: impl AsRef<Path>) -> Result<Submission> {
        let path = path.as_ref();
        bytes::read_file(path).and_then(Submission::parse).with_context(|| path.display().to_string())
    }

    pub(crate) fn parse(bytes: Vec<u8>) -> Result<Submission> {
        let values = json::parse(bytes)?;
        let value = match &values[..] {
            [(_, value @ Json::Object(_))] => value,
            [_, (line, _), ..] => bail!("a second value starts on line {line}, where a submission is one object"),
            _ => bail!("{}, where a submission is an object with a key for each task", values[0].1),
        };
        value.make_room(1)?;
        if let Some(id) = value.repeated_key() {
            bail!("the id {id:?} occurs twice");
        }
        let task =
            |(id, list): &(String, Json)| Ok((id.clone(), entries(list).with_context(|| format!("task {id:?}"))?));
        Ok(Submission { tasks: value.members().iter().map(task).collect::<Result<_>>()? })
    }

    /// Writes it in the competition's format. The file is replaced in one step, or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        // Only on the command line does `-` mean stdout.
        let path = if is_stdout(path.as_ref()) { Path::new("./-") } else { path.as_ref() };
        write_atomically(path, &self.to_json()?)
    }

    pub(crate) fn to_json(&self) -> Result<Vec<u8>> {
        #[derive(Serialize)]
        struct Entry<'a> {
            attempt_1: &'a Grid,
            attempt_2: &'a Grid,
        }
        let tasks = self.iter().map(|(id, attempts)| {
            (id, attempts.iter().map(|[attempt_1, attempt_2]| Entry { attempt_1, attempt_2 }).collect())
        });
        let mut bytes = serde_json::to_vec(&tasks.collect::<BTreeMap<&str, Vec<Entry>>>())?;
        bytes.push(b'\n');
        Ok(bytes)
    }

    /// Sets the attempts of a task: a pair for each test input, in order.
    pub fn insert(&mut self, id: impl Into<String>, attempts: Vec<[Grid; 2]>) {
        self.tasks.insert(id.into(), attempts);
    }

    /// The attempts of a task.
    pub fn get(&self, id: &str) -> Option<&[[Grid; 2]]> {
        self.tasks.get(id).map(Vec::as_slice)
    }

    /// Each id with its attempts, sorted by id.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &[[Grid; 2]])> {
        self.tasks.iter().map(|(id, attempts)| (id.as_str(), attempts.as_slice()))
    }

    /// Fails unless it answers exactly these tasks, each with its number of test inputs.
    pub(crate) fn check(&self, test_counts: &BTreeMap<&str, usize>) -> Result<()> {
        let missing: Vec<&str> = test_counts.keys().copied().filter(|id| self.get(id).is_none()).collect();
        let unknown: Vec<&str> = self.iter().map(|(id, _)| id).filter(|id| !test_counts.contains_key(id)).collect();
        let faults: Vec<String> = [("missing", missing), ("unknown", unknown)]
            .into_iter()
            .filter(|(_, ids)| !ids.is_empty())
            .map(|(fault, ids)| format!("{} {fault}, such as {:?}", ids.len(), ids[0]))
            .collect();
        ensure!(faults.is_empty(), "the task ids differ: {}", faults.join("; "));
        for (id, attempts) in self.iter() {
            let (entries, tests) = (attempts.len(), test_counts[id]);
            ensure!(entries == tests, "task {id:?}: the number of entries is {entries}, and of test inputs {tests}");
        }
        Ok(())
    }
}

/// The attempts for a task of which only the number of test inputs is known.
pub(crate) fn blind_attempts(test_count: usize) -> Vec<[Grid; 2]> {
    vec![[BLACK, 1].map(|color| Grid::filled(Vector::ONE, color)); test_count]
}

fn entries(list: &Json) -> Result<Vec<[Grid; 2]>> {
    list.make_room_for_all()?;
    let Json::List(entries) = list else { bail!("{list}, where a list with an entry for each test input belongs") };
    (1..).zip(entries).map(|(number, entry)| attempts(entry).with_context(|| format!("entry {number}"))).collect()
}

fn attempts(entry: &Json) -> Result<[Grid; 2]> {
    let [first, second] =
        ATTEMPTS.map(|key| entry.get(key).context("missing").and_then(|grid| grid.grid(Floats::Refused)).context(key));
    let attempts = [first?, second?];
    ensure!(entry.members().len() == 2, "there are other keys than attempt_1 and attempt_2");
    Ok(attempts)
}

/// Fails if the competition could not read the file, although we can: it takes plain UTF-8 only.
pub(crate) fn read_strictly(path: &Path) -> Result<Submission> {
    let read = || {
        let bytes = bytes::read_as_stored(path)?;
        ensure!(!bytes.starts_with(bytes::GZIP_MARK), "it is gzip; `arcpress merge` writes it again as plain UTF-8");
        let plain = bytes.iter().take(2).all(|&byte| byte != 0 && byte.is_ascii());
        let submission = Submission::parse(bytes)?;
        ensure!(plain, "it has a byte-order mark or is UTF-16; `arcpress merge` writes it again as plain UTF-8");
        Ok(submission)
    };
    read().with_context(|| path.display().to_string())
}
