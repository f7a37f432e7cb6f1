//! Telling the forms of task file apart by their content.

use anyhow::{Context, Result};

use super::document::Document;
use super::rows;
use super::task::is_task;
use crate::kit::headroom;
use crate::kit::json::{Json, quoted};

/// For an error on a form that is none of them.
pub(super) const KNOWN: &str = "the forms read are {\"train\": [pairs], \"test\": [pairs]}, {id: task}, \
    {set: {id: task}}, rows of tasks as a list or JSON Lines, and {id: [grids]} for solutions; \
    each as JSON, plain or gzipped, alone or in a folder or zip";

/// How many keys of an unknown object are named.
const KEYS_NAMED: usize = 6;
/// About what a row's entry takes, with its id and its name in messages.
const BYTES_PER_ROW: usize = 256;

/// What a document says under one id.
pub(super) struct Entry<'a> {
    pub id: String,
    /// The set that it belongs to, if the document is a bundle of sets.
    pub set: Option<&'a str>,
    pub value: &'a Json,
}

pub(super) enum Content<'a> {
    /// One task, which as a rule takes its id from the name of its file.
    Single(Entry<'a>),
    Tasks(Vec<Entry<'a>>),
    Solutions(Vec<Entry<'a>>),
    Submission,
    /// JSON of some other kind, and a few words on what it is.
    Other(String),
}

pub(super) fn recognize<'a>(values: &'a [(usize, Json)], document: &Document) -> Result<Content<'a>> {
    let (line, value) = &values[0];
    let other = || Content::Other(format!("line {line} is {}", described(value)));
    if values.len() > 1 {
        headroom::announce(values.len() * BYTES_PER_ROW)?;
        let lines = values.iter().map(|(line, value)| (format!("line {line}"), value));
        return Ok(of_rows(lines.collect(), document)?.map_or_else(other, Content::Tasks));
    }
    // An entry is made of each member, or in a bundle of each member's members.
    value.make_room(2)?;
    if let Some((id, value)) = single(value, document) {
        return Ok(Content::Single(Entry { id, set: None, value }));
    }
    if let Some(entries) = set_of_tasks(value, document)? {
        return Ok(Content::Tasks(entries));
    }
    let mut bundled = Vec::new();
    for (name, set) in value.members() {
        let entries = set_of_tasks(set, document).with_context(|| format!("set {name:?}"))?.into_iter().flatten();
        bundled.extend(entries.map(|entry| Entry { set: Some(name), ..entry }));
    }
    let first_items = || value.members().iter().filter_map(|(_, list)| list.items().first());
    Ok(if !bundled.is_empty() {
        Content::Tasks(bundled)
    } else if first_items().any(|item| item.get("attempt_1").is_some()) {
        Content::Submission
    } else if first_items().any(|item| matches!(item, Json::List(_))) {
        Content::Solutions(by_id(value))
    } else {
        other()
    })
}

/// The id and the task of a document that is one task, or one wrapped task with its id.
fn single<'a>(value: &'a Json, document: &Document) -> Option<(String, &'a Json)> {
    if !is_task(value) {
        return rows::id_of(value).zip(rows::wrapped(value)).filter(|_| rows::is_row(value));
    }
    // Official task files may have a `name` that is not their id.
    let id = if document.is_json_lines() { rows::id_of(value) } else { value.get("id").and_then(rows::as_id) };
    Some((id.unwrap_or_else(|| document.stem()), value))
}

/// Tasks by id, or a list of rows.
fn set_of_tasks<'a>(value: &'a Json, document: &Document) -> Result<Option<Vec<Entry<'a>>>> {
    if value.members().iter().any(|(_, task)| is_task(task)) {
        return Ok(Some(by_id(value)));
    }
    of_rows((1..).zip(value.items()).map(|(number, item)| (format!("item {number}"), item)).collect(), document)
}

fn by_id(object: &Json) -> Vec<Entry<'_>> {
    object.members().iter().map(|(id, value)| Entry { id: id.clone(), set: None, value }).collect()
}

fn of_rows<'a>(rows: Vec<(String, &'a Json)>, document: &Document) -> Result<Option<Vec<Entry<'a>>>> {
    if !rows.iter().any(|(_, row)| rows::is_row(row)) {
        return Ok(None);
    }
    let identified = rows::identify(&rows, &document.stem())?.into_iter();
    Ok(Some(identified.map(|(id, value)| Entry { id, set: None, value }).collect()))
}

/// A value's outline, two levels deep, so that the user can see what was not understood.
fn described(value: &Json) -> String {
    match (value.members().first(), value.items().first()) {
        (Some((key, member)), _) => format!("{}, and under {} is {}", outline(value), quoted(key), outline(member)),
        (_, Some(item)) => format!("a list that starts with {}", outline(item)),
        _ => outline(value),
    }
}

fn outline(value: &Json) -> String {
    let keys: Vec<String> = value.members().iter().take(KEYS_NAMED).map(|(key, _)| quoted(key)).collect();
    match value.members().len() {
        0 => value.to_string(),
        1 => format!("an object with the key {}", keys[0]),
        count => {
            format!("an object with the keys {}{}", keys.join(", "), if count > KEYS_NAMED { ", ..." } else { "" })
        }
    }
}
