//! What a run takes over from the files of an earlier one.

use anyhow::Result;

use super::board::Seat;
use super::crew::describe;
use super::journal::{Header, Journal, TaskLog};
use super::schedule::Past;
use super::{Outputs, console};
use crate::kit::{Challenge, keep_previous};

/// The journal to go on from, empty for a new run. Files that the run would lose something of are copied first.
pub(super) fn take_over(outputs: &Outputs, resume: bool, challenges: &[Challenge]) -> Result<Journal> {
    let path = &outputs.journal;
    if !(resume && path.exists()) {
        if resume {
            console::warn(format!("there is no {} to resume from; starting afresh", path.display()));
        }
        outputs.paths().try_for_each(keep_previous)?;
        return Ok(Journal::default());
    }
    let journal = Journal::read(path)?;
    if let [first, ..] = journal.damaged[..] {
        let count = journal.damaged.len();
        console::warn(format!("{}: passing over damaged lines: {count}, from line {first}", path.display()));
    }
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
    if kept == 0 || kept < journal.tasks.len() {
        outputs.paths().filter(|other| other != path).try_for_each(keep_previous)?;
    }
    Ok(journal)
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
