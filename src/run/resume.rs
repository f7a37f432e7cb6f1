//! What a run takes over from the files of an earlier one.

use std::path::Path;

use anyhow::Result;

use super::board::Seat;
use super::console;
use super::crew::describe;
use super::journal::{Header, Journal, TaskLog};
use super::outputs::{Claims, Outputs};
use super::schedule::Past;
use crate::kit::{Challenge, Output};

/// The journal to go on from, empty for a new run. Files that the run would lose something of are copied first.
pub(super) fn take_over(outputs: &Outputs, claims: &mut Claims, resume: bool, tasks: &[Challenge]) -> Result<Journal> {
    let Some(path) = resume.then(|| find_journal(outputs)).flatten() else {
        claims.keep_previous_answers()?;
        claims.journal.iter_mut().try_for_each(Output::keep_previous)?;
        return Ok(Journal::default());
    };
    let journal = Journal::read(path)?;
    if let [first, ..] = journal.damaged[..] {
        let count = journal.damaged.len();
        console::warn(format!("{}: passing over damaged lines: {count}, from line {first}", path.display()));
    }
    let kept = count_unchanged(&journal, tasks);
    if kept == 0 || kept < journal.tasks.len() {
        claims.keep_previous_answers()?;
    }
    // A copy, because several outputs may have had the former name in common.
    claims.journal.iter_mut().filter(|own| own.path() != path).try_for_each(|own| own.copy_from(path))?;
    Ok(journal)
}

fn find_journal(outputs: &Outputs) -> Option<&Path> {
    let found = outputs.journal.iter().chain(&outputs.former_journal).find(|path| path.exists());
    match (found, &outputs.journal) {
        (Some(found), own) if own.as_ref() != Some(found) => console::say(format!("resuming from {}", found.display())),
        (Some(_), _) => {}
        (None, Some(own)) => console::warn(format!("there is no {} to resume from; starting afresh", own.display())),
        (None, None) => console::warn("a run to stdout has no journal without --journal; starting afresh"),
    }
    found.map(AsRef::as_ref)
}

/// How many of the tasks the journal knows as they are now. Warns of those that it knows otherwise.
fn count_unchanged(journal: &Journal, challenges: &[Challenge]) -> usize {
    let mut kept = 0;
    for Challenge { id, task, .. } in challenges {
        match (journal.tasks.get(id), task) {
            (Some(log), Ok(task)) if log.is_of(task) => kept += 1,
            (Some(_), _) => {
                console::warn(format!("task {id:?} has changed since it was journalled, and starts afresh"))
            }
            (None, _) => {}
        }
    }
    kept
}

/// The work that a task has had. Runs that searched otherwise lend their answers, but their work is not counted.
pub(super) fn past<'a>(journal: &'a Journal, header: &Header, seat: &Seat) -> Past<'a> {
    let mut past = Past { urgency: seat.urgency(), ..Past::default() };
    if let Some(TaskLog { jobs, unfinished, .. }) = journal.tasks.get(&seat.id).filter(|log| log.is_of(&seat.task)) {
        let counts = |run: usize| journal.runs[run].searches_like(header);
        past.ended.extend(jobs.iter().filter(|(run, _)| counts(*run)).map(|(_, end)| end));
        past.unfinished.extend(unfinished.iter().filter(|(run, _)| counts(*run)).map(|(_, start)| start));
    }
    for start in past.unfinished.iter().filter(|start| start.alone) {
        console::warn(format!("{} crashed when it ran alone, and is dropped", describe(&seat.id, &start.job)));
    }
    past
}
