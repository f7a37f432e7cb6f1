//! Collecting the tasks, or the solutions, of each document, and deciding which faults end the reading.
//!
//! A file that the user named must be right. In a folder or zip, only one that was meant to hold tasks must be.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};

use super::document::{Container, Document, Visitor};
use super::forms::{self, Content};
use super::opening::Opening;
use super::sets;
use crate::kit::bytes::Unpacked;
use crate::kit::headroom::{self, OutOfMemory};
use crate::kit::json::{self, Json};

/// Tasks or solutions: what they are called, and how to take one from an id's value.
pub(super) struct Wanted<Item> {
    pub noun: &'static str,
    pub in_task: Take<Item>,
    pub in_solution: Take<Item>,
}

/// Gives the item, with a line for each part of it that was lost.
type Take<Item> = fn(&Json) -> Option<(Item, Vec<String>)>;

/// An item, with where it was found.
pub(super) struct Placed<Item> {
    pub id: String,
    pub item: Item,
    pub losses: Vec<String>,
    pub set: String,
    pub place: String,
}

pub(super) struct Finder<'a, Item> {
    pub wanted: &'a Wanted<Item>,
    /// Of whatever set.
    pub found: Vec<Placed<Item>>,
    pub notes: &'a mut Vec<String>,
    pub files: &'a mut Vec<PathBuf>,
}

impl<Item> Visitor for Finder<'_, Item> {
    fn visit(&mut self, document: Document, content: Unpacked) -> Result<()> {
        let opening = Opening::of(&content);
        let result = match content.whole().and_then(json::parse) {
            Ok(values) => self.take(&values, &document),
            Err(fault) if fault.is::<OutOfMemory>() || opening.is_of_tasks() => Err(fault),
            Err(fault) if document.container == Container::None => {
                bail!("{}: {fault:#}; {}", document.place, forms::KNOWN)
            }
            // Without the test set's file, another set would be answered in its place.
            Err(fault) if sets::is_promised_by(&document) => Err(fault),
            Err(fault) => {
                self.note(format!("{} is passed over: {fault:#}", document.place));
                Ok(())
            }
        };
        result.context(document.place)
    }

    fn note(&mut self, note: String) {
        self.notes.push(note);
    }
}

impl<Item> Finder<'_, Item> {
    fn take(&mut self, values: &[(usize, Json)], document: &Document) -> Result<()> {
        let Wanted { noun, in_task, in_solution } = *self.wanted;
        let is_named = document.container == Container::None;
        let (entries, take, single, holds) = match forms::recognize(values, document)? {
            Content::Single(entry) => (vec![entry], in_task, true, "a task without its test outputs"),
            Content::Tasks(entries) => (entries, in_task, false, "tasks without their test outputs"),
            Content::Solutions(entries) => (entries, in_solution, false, "lists of grids, as a solutions file does"),
            Content::Submission if is_named => bail!("this is a submission, where {noun} are expected"),
            Content::Other(what) if is_named => bail!("there are no {noun} in it: {what}; {}", forms::KNOWN),
            Content::Submission => return Ok(()),
            Content::Other(what) => {
                self.note(format!("{} is passed over: {what}", document.place));
                return Ok(());
            }
        };
        let set_of_file = sets::named_by(document, single);
        for entry in entries {
            entry.value.make_room_for_all()?;
            let Some((item, losses)) = take(entry.value) else { continue };
            let set = entry.set.or(set_of_file.as_deref()).unwrap_or(sets::UNNAMED).to_owned();
            headroom::push(&mut self.found, Placed { id: entry.id, item, losses, set, place: document.place.clone() })?;
        }
        if is_named && self.found.is_empty() {
            bail!("there are no {noun} in it: it holds {holds}");
        }
        if self.files.last() != Some(&document.file) {
            self.files.push(document.file.clone());
        }
        Ok(())
    }
}
