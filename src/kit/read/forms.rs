//! Telling the forms of task file apart by their content, and taking tasks and solutions out of them.

use anyhow::{Context, Result, bail, ensure};

use super::Challenge;
use crate::grid::{Demonstration, Grid, Task};
use crate::kit::json::{Floats, Json};

/// What a document says under one id.
pub(super) struct Entry {
    pub id: String,
    /// The set that it belongs to, if the document is a bundle of sets.
    pub set: Option<String>,
    pub challenge: Option<Challenge>,
    /// The test outputs, or what is wrong with them.
    pub solution: Option<Result<Vec<Grid>, String>>,
}

pub(super) enum Content {
    /// One task, which takes its id from the name of its file.
    Single(Entry),
    Many(Vec<Entry>),
    Submission,
    /// JSON of some other kind, and a few words on what it is.
    Other(String),
}

pub(super) fn recognize(values: &[(usize, Json)], file_stem: &str) -> Result<Content> {
    let [(line, value)] = values else {
        if !values.iter().any(|(_, value)| is_task(value)) {
            return Ok(Content::Other(format!("line {} is {} that is not a task", values[0].0, values[0].1)));
        }
        let rows = values.iter().map(|(line, value)| row(value).with_context(|| format!("line {line}")));
        return Ok(Content::Many(rows.collect::<Result<_>>()?));
    };
    if is_task(value) {
        return Ok(Content::Single(task_entry(id_of(value).unwrap_or_else(|| file_stem.to_owned()), value)));
    }
    if let Some(entries) = set_of_tasks(value)? {
        return Ok(Content::Many(entries));
    }
    let mut bundled = Vec::new();
    for (name, set) in value.members() {
        let entries = set_of_tasks(set).with_context(|| format!("set {name:?}"))?.into_iter().flatten();
        bundled.extend(entries.map(|entry| Entry { set: Some(name.clone()), ..entry }));
    }
    let first_items = || value.members().iter().filter_map(|(_, list)| list.items().first());
    Ok(if !bundled.is_empty() {
        Content::Many(bundled)
    } else if first_items().any(|item| item.get("attempt_1").is_some()) {
        Content::Submission
    } else if first_items().any(|item| matches!(item, Json::List(_))) {
        Content::Many(value.members().iter().map(|(id, grids)| solution_entry(id, grids)).collect())
    } else if let Some((key, member)) = value.members().first() {
        Content::Other(format!("under {key:?} is {member} and not a task with \"train\" and \"test\" lists"))
    } else {
        Content::Other(format!("line {line} is {value} with no task in it"))
    })
}

/// Sets and tasks may themselves be named `train` or `test`, so the key alone does not tell.
fn is_task(value: &Json) -> bool {
    let is_pair = |item: &Json| matches!(item, Json::Object(_)) && !is_task(item) && item.get("attempt_1").is_none();
    let holds_pairs = |key| matches!(value.get(key), Some(Json::List(items)) if items.first().is_none_or(is_pair));
    holds_pairs("train") || holds_pairs("test")
}

/// Tasks by id, or a list of rows.
fn set_of_tasks(value: &Json) -> Result<Option<Vec<Entry>>> {
    if value.members().iter().any(|(_, task)| is_task(task)) {
        return Ok(Some(value.members().iter().map(|(id, task)| task_entry(id.clone(), task)).collect()));
    }
    let rows = (1..).zip(value.items()).map(|(number, item)| row(item).with_context(|| format!("item {number}")));
    value.items().iter().any(is_task).then(|| rows.collect()).transpose()
}

fn row(value: &Json) -> Result<Entry> {
    Ok(task_entry(id_of(value).with_context(|| format!("{value} with no \"id\""))?, value))
}

fn id_of(task: &Json) -> Option<String> {
    match task.get("id")? {
        Json::Text(id) => Some(id.clone()),
        Json::Integer(id) => Some(id.to_string()),
        _ => None,
    }
}

fn task_entry(id: String, value: &Json) -> Entry {
    let tests = pairs(value, "test");
    // The shape of a task that is past reading is unknown, and most have one test input.
    let test_count = tests.as_ref().map_or(1, |tests| tests.len());
    let has_output = |pair: &Json| pair.get("output").is_some_and(|output| *output != Json::Null);
    let solution = tests.ok().filter(|tests| tests.iter().any(has_output)).map(|tests| grids(tests, "test", "output"));
    let challenge = Challenge { id: id.clone(), task: task(value).map_err(in_words), test_count };
    Entry { id, set: None, challenge: Some(challenge), solution: solution.map(|grids| grids.map_err(in_words)) }
}

fn task(value: &Json) -> Result<Task> {
    let shown = pairs(value, "train")?;
    let demonstrations = grids(shown, "train", "input")?.into_iter().zip(grids(shown, "train", "output")?);
    let demonstrations = demonstrations.map(|(input, output)| Demonstration { input, output }).collect();
    Task::new(demonstrations, grids(pairs(value, "test")?, "test", "input")?)
}

fn pairs<'a>(task: &'a Json, part: &str) -> Result<&'a [Json]> {
    refuse_repeats(task)?;
    match task.get(part) {
        Some(Json::List(pairs)) => Ok(pairs),
        Some(other) => bail!("{part:?} is {other}, where a list of pairs belongs"),
        None => bail!("{task} with no {part:?}"),
    }
}

fn grids(pairs: &[Json], part: &str, side: &str) -> Result<Vec<Grid>> {
    let grid = |pair: &Json| {
        refuse_repeats(pair)?;
        pair.get(side).context("missing")?.grid(Floats::Accepted)
    };
    (1..).zip(pairs).map(|(number, pair)| grid(pair).with_context(|| format!("{part} pair {number}, {side}"))).collect()
}

fn refuse_repeats(object: &Json) -> Result<()> {
    object.repeated_key().map_or(Ok(()), |key| bail!("the key {key:?} occurs twice"))
}

fn solution_entry(id: &str, value: &Json) -> Entry {
    let outputs = || {
        ensure!(!value.items().is_empty(), "{value} with no grid in it");
        let grid = |(number, grid): (usize, &Json)| {
            grid.grid(Floats::Accepted).with_context(|| format!("test output {number}"))
        };
        (1..).zip(value.items()).map(grid).collect()
    };
    Entry { id: id.to_owned(), set: None, challenge: None, solution: Some(outputs().map_err(in_words)) }
}

fn in_words(error: anyhow::Error) -> String {
    format!("{error:#}")
}
