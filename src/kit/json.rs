//! The one place where a user's bytes become JSON, with errors that name the place.
//!
//! Files are parsed into a loose tree, because their form is known only from their content and one bad task must not
//! spoil the rest. `serde_json::Value` would not do: it takes 32 bytes a cell, and hides a key that occurs twice.

use std::fmt;

use anyhow::{Result, anyhow, bail, ensure};
use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::bytes::to_utf8;
use super::headroom::{self, OutOfMemory};
use crate::grid::Grid;

/// The memory that is expected to be made of a value, besides its cells or its text.
const BYTES_PER_VALUE: usize = 128;

#[derive(Debug, PartialEq)]
pub(super) enum Json {
    Null,
    Bool(bool),
    Integer(i128),
    Float(f64),
    Text(String),
    /// A list of one or more integers from 0 to 255.
    Row(Vec<u8>),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

/// Whether a cell may be written `3.0`. Task files may; the competition refuses it in a submission.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Floats {
    Accepted,
    Refused,
}

impl Json {
    pub fn get(&self, key: &str) -> Option<&Json> {
        self.members().iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// None, unless this is an object.
    pub fn members(&self) -> &[(String, Json)] {
        if let Json::Object(members) = self { members } else { &[] }
    }

    /// None, unless this is a list.
    pub fn items(&self) -> &[Json] {
        if let Json::List(items) = self { items } else { &[] }
    }

    /// The first key that occurs twice in this object.
    pub fn repeated_key(&self) -> Option<&str> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.members().iter().map(|(key, _)| key.as_str()).find(|key| !seen.insert(*key))
    }

    /// Fails unless there is memory for what may be made of this value, down to so many `levels` within it.
    pub fn make_room(&self, levels: usize) -> Result<(), OutOfMemory> {
        headroom::announce(self.weight(levels))
    }

    /// Fails unless there is memory for what may be made of all of this value.
    pub fn make_room_for_all(&self) -> Result<(), OutOfMemory> {
        self.make_room(usize::MAX)
    }

    fn weight(&self, levels: usize) -> usize {
        let within = |value: &Json| value.weight(levels - 1);
        let content = match self {
            Json::Text(text) => text.len(),
            _ if levels == 0 => 0,
            Json::Row(cells) => cells.len(),
            Json::List(items) => items.iter().map(within).sum(),
            Json::Object(members) => members.iter().map(|(key, value)| key.len() + within(value)).sum(),
            _ => 0,
        };
        BYTES_PER_VALUE + content
    }

    pub fn grid(&self, floats: Floats) -> Result<Grid> {
        let Json::List(rows) = self else { bail!("{self}, where a grid is a list of rows") };
        let cell = |cell: &Json| match *cell {
            Json::Integer(color @ 0..=9) => Ok(color as u8),
            Json::Float(color) if floats == Floats::Accepted && (0..=9).any(|whole| f64::from(whole) == color) => {
                Ok(color as u8)
            }
            _ => Err(format!("has {cell}, where colours are the integers 0 to 9")),
        };
        let row = |(number, row): (usize, &Json)| {
            let cells = match row {
                Json::Row(cells) => Ok(cells.clone()),
                Json::List(cells) => cells.iter().map(cell).collect(),
                _ => Err(format!("is {row}, where a row is a list of colours")),
            };
            cells.map_err(|fault| anyhow!("row {number} {fault}"))
        };
        Grid::from_rows(&(1..).zip(rows).map(row).collect::<Result<Vec<_>>>()?)
    }
}

/// A few words for an error message.
impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Json::Null => f.write_str("null"),
            Json::Bool(value) => write!(f, "{value}"),
            Json::Integer(value) => write!(f, "{value}"),
            Json::Float(value) => write!(f, "{value:?}"),
            Json::Text(text) => write!(f, "the text {}", quoted(text)),
            Json::Row(_) => f.write_str("a list of numbers"),
            Json::List(_) => f.write_str("a list"),
            Json::Object(_) => f.write_str("an object"),
        }
    }
}

/// The values in a file, each with the line that it starts on: one for JSON, several for JSON Lines.
pub(super) fn parse(bytes: Vec<u8>) -> Result<Vec<(usize, Json)>> {
    let text = text_of(bytes)?;
    let mut stream = serde_json::Deserializer::from_slice(&text).into_iter::<Json>();
    let (mut values, mut line, mut counted) = (Vec::new(), 1, 0);
    loop {
        let start = text.len() - text[stream.byte_offset()..].trim_ascii_start().len();
        line += text[counted..start].iter().filter(|&&byte| byte == b'\n').count();
        counted = start;
        let Some(value) = stream.next() else { break };
        headroom::push(&mut values, (line, value.map_err(|error| explain(&error, &text))?))?;
    }
    Ok(values)
}

/// Adds to `members` those of the objects in a file. On a fault, the members that were whole before it are there.
pub(super) fn salvage(bytes: Vec<u8>, members: &mut Vec<(String, Json)>) -> Result<()> {
    let mut text = text_of(bytes)?;
    // A solver that prints its submission may have printed a log first. Blanking it keeps the places of later faults.
    let opens_line = |at: usize| text[at] == b'{' && (at == 0 || text[at - 1] == b'\n');
    let is_plain = text.trim_ascii_start().starts_with(b"{");
    let start = (0..text.len()).find(|&at| is_plain || opens_line(at)).unwrap_or(0);
    text[..start].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
    let mut stream = serde_json::Deserializer::from_slice(&text);
    while stream.end().is_err() {
        stream.deserialize_map(Members(members)).map_err(|error| explain(&error, &text))?;
    }
    ensure!(start == 0, "other text comes before the first object");
    Ok(())
}

fn text_of(bytes: Vec<u8>) -> Result<Vec<u8>> {
    let text = to_utf8(bytes)?;
    ensure!(!text.trim_ascii().is_empty(), "the file is empty");
    let text = if text.contains(&b'N') || text.contains(&b'I') { with_null_for_non_numbers(&text)? } else { text };
    if text.contains(&b'\\') {
        // The parser copies a string with escapes to a buffer of its own, which doubles as it grows.
        headroom::announce(3 * longest_string(&text))?;
    }
    Ok(text)
}

fn longest_string(text: &[u8]) -> usize {
    let mut is_escaped = false;
    let is_quote = |byte: &u8| {
        let is_plain = !is_escaped;
        is_escaped = is_plain && *byte == b'\\';
        is_plain && *byte == b'"'
    };
    text.split(is_quote).skip(1).step_by(2).map(<[u8]>::len).max().unwrap_or(0)
}

/// Python writes these words though JSON lacks them. As `null`, one costs its own grid and not the whole file.
fn with_null_for_non_numbers(text: &[u8]) -> Result<Vec<u8>> {
    const WORDS: [&[u8]; 3] = [b"NaN", b"Infinity", b"-Infinity"];
    let (mut plain, mut rest, mut in_string) = (Vec::new(), text, false);
    // Only `NaN` is shorter than `null`, by one byte.
    headroom::reserve(&mut plain, text.len() + text.iter().filter(|&&byte| byte == b'N').count() / 2)?;
    while let [byte, ..] = *rest {
        let word = WORDS.iter().find(|word| !in_string && rest.starts_with(word));
        let length = word.map_or(if byte == b'\\' { rest.len().min(2) } else { 1 }, |word| word.len());
        plain.extend(if word.is_some() { b"null" } else { &rest[..length] });
        in_string ^= byte == b'"';
        rest = &rest[length..];
    }
    Ok(plain)
}

/// How much of a file an error quotes, in characters.
const QUOTED: usize = 20;

/// The start of a user's text, in quotes.
pub(super) fn quoted(text: &str) -> String {
    format!("{:?}", text.chars().take(QUOTED).collect::<String>())
}

fn explain(error: &serde_json::Error, text: &[u8]) -> anyhow::Error {
    let place = format!("line {} column {}", error.line(), error.column());
    let line = text.split(|&byte| byte == b'\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
    if error.is_data() && error.to_string().starts_with(&OutOfMemory.to_string()) {
        OutOfMemory.into()
    } else if error.is_eof() {
        anyhow!("the file is cut short at {place}")
    } else if std::str::from_utf8(line).is_err() {
        anyhow!("the text is not UTF-8 at {place}; save it as UTF-8")
    } else if error.is_data() {
        anyhow!("the value at {place} is not an object")
    } else if error.to_string().starts_with("recursion limit") {
        anyhow!("the nesting is deeper than the limit of 127 levels at {place}")
    } else {
        let found: Vec<u8> = line.iter().copied().skip(error.column().saturating_sub(1)).take(QUOTED).collect();
        anyhow!("not valid JSON: {error}, where it says {:?}", String::from_utf8_lossy(&found).trim_end())
    }
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Json, D::Error> {
        deserializer.deserialize_any(AnyValue)
    }
}

struct AnyValue;

impl<'de> Visitor<'de> for AnyValue {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Json, E> {
        Ok(Json::Bool(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Json, E> {
        Ok(Json::Integer(value.into()))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Json, E> {
        Ok(Json::Integer(value.into()))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Json, E> {
        Ok(Json::Float(value))
    }

    fn visit_str<E: Error>(self, value: &str) -> Result<Json, E> {
        headroom::announce(value.len()).map_err(E::custom)?;
        Ok(Json::Text(value.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Json, A::Error> {
        let (mut row, mut items) = (Vec::new(), Vec::new());
        while let Some(item) = sequence.next_element()? {
            let added = match item {
                Json::Integer(cell @ 0..=255) if items.is_empty() => headroom::push(&mut row, cell as u8),
                _ => headroom::reserve(&mut items, row.len() + 1).map(|()| {
                    items.extend(row.drain(..).map(|cell| Json::Integer(cell.into())));
                    items.push(item);
                }),
            };
            added.map_err(Error::custom)?;
        }
        Ok(if row.is_empty() { Json::List(items) } else { Json::Row(row) })
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Json, A::Error> {
        let mut members = Vec::new();
        Members(&mut members).visit_map(map)?;
        Ok(Json::Object(members))
    }
}

struct Members<'a>(&'a mut Vec<(String, Json)>);

impl<'de> Visitor<'de> for Members<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(Json::Text(key)) = map.next_key()? {
            headroom::push(self.0, (key, map.next_value()?)).map_err(Error::custom)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(text: &str, floats: Floats) -> Result<Grid, String> {
        parse(text.into()).unwrap()[0].1.grid(floats).map_err(|error| error.to_string())
    }

    #[test]
    fn whole_floats_are_colours_only_where_accepted() {
        assert_eq!(grid("[[1, 2.0, 3], [0.0, 5, 6e0]]", Floats::Accepted), Ok(Grid::drawn("123 056")));
        assert!(grid("[[1, 2.0]]", Floats::Refused).unwrap_err().starts_with("row 1 has 2.0"));
    }

    #[test]
    fn nothing_else_passes_for_a_colour() {
        for cell in ["2.5", "-1", "10", "259", "true", "null", "\"3\"", "[3]", "1e30"] {
            let error = grid(&format!("[[1], [{cell}]]"), Floats::Accepted).unwrap_err();
            assert!(error.starts_with("row 2 has"), "{cell}: {error}");
        }
    }

    #[test]
    fn values_know_their_line() {
        let values = parse(b"\n{}\r\n\r\n[\n]\n1\n".into()).unwrap();
        assert_eq!(values.iter().map(|(line, _)| *line).collect::<Vec<_>>(), [2, 4, 6]);
    }

    #[test]
    fn an_escaped_quote_does_not_end_the_longest_string() {
        assert_eq!(longest_string(br#"["a\\", 1, 2, 3, 4, 5, "b\"c\"d"]"#), 7);
    }

    #[test]
    fn pythons_non_numbers_are_null_outside_strings() {
        let values = parse(br#"["\"NaN\\", NaN, -Infinity]"#.into()).unwrap();
        assert_eq!(values[0].1.items(), [Json::Text("\"NaN\\".into()), Json::Null, Json::Null]);
    }
}
