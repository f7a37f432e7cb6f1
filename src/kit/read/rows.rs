//! Rows, as data sets are exported: finding the task in each, and its id.

use anyhow::{Context, Result, bail};

use super::task::{has_an_input, is_task};
use crate::kit::json::Json;

/// The words for an id, the surest first. Each may follow one of [`SUBJECTS`], as in `task_id` or `puzzleName`.
const ID_WORDS: [&str; 9] = ["id", "uid", "uuid", "key", "hash", "name", "filename", "file", ""];
const SUBJECTS: [&str; 6] = ["task", "puzzle", "problem", "challenge", "arc", ""];

/// Each row's id and task. A row comes with how messages name it, and is numbered after `stem` if it has no id.
pub(super) fn identify<'a>(rows: &[(String, &'a Json)], stem: &str) -> Result<Vec<(String, &'a Json)>> {
    let sole_key = |row: &'a Json| if let [(key, _)] = row.members() { Some(key) } else { None };
    // A wrapper has the same key in every row, and `{id: task}` has not.
    let keys_are_ids = rows.iter().any(|(_, row)| sole_key(row) != sole_key(rows[0].1));
    let identified = |number: usize, row: &'a Json| match (id_of(row), wrapped(row)) {
        (Some(id), task) => Ok((id, task.unwrap_or(row))),
        (None, Some(task)) => {
            let id = sole_key(row).filter(|_| keys_are_ids).cloned().or_else(|| id_of(task));
            Ok((id.unwrap_or_else(|| format!("{stem}-{number}")), task))
        }
        (None, None) if is_task(row) => Ok((format!("{stem}-{number}"), row)),
        (None, None) => bail!("{row} with no task and no id, among rows of tasks"),
    };
    (1..).zip(rows).map(|(number, (place, row))| identified(number, row).with_context(|| place.clone())).collect()
}

/// Whether one value is enough to show that it and its neighbours are rows of tasks, and not the lines of a log.
pub(super) fn is_row(value: &Json) -> bool {
    has_an_input(wrapped(value).unwrap_or(value)) || (is_task(value) && value.get("id").is_some())
}

/// The one task among the members of a row that is no task itself.
pub(super) fn wrapped(row: &Json) -> Option<&Json> {
    let mut tasks = row.members().iter().map(|(_, member)| member).filter(|member| is_task(member));
    tasks.next().filter(|_| tasks.next().is_none() && !is_task(row))
}

pub(super) fn id_of(row: &Json) -> Option<String> {
    let named = row.members().iter().filter_map(|(key, value)| Some((sureness(key)?, as_id(value)?)));
    let by_other_key = || named.min_by_key(|(rank, _)| *rank).map(|(_, id)| id.trim_end_matches(".json").to_owned());
    row.get("id").and_then(as_id).or_else(by_other_key)
}

pub(super) fn as_id(value: &Json) -> Option<String> {
    match value {
        Json::Text(id) => Some(id.clone()),
        Json::Integer(id) => Some(id.to_string()),
        _ => None,
    }
}

/// The rank of a key among those that name an id.
fn sureness(key: &str) -> Option<usize> {
    let key = key.to_lowercase().replace(['_', '-', ' '], "");
    ID_WORDS.iter().position(|word| !key.is_empty() && key.strip_suffix(word).is_some_and(|it| SUBJECTS.contains(&it)))
}
