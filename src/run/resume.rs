//! What a run takes over from the files of an earlier one.

use std::path::Path;

use anyhow::{Context, Result};

use super::board::{Board, Seat};
use super::console;
use super::crew::describe;
use super::cutoff::Cutoff;
use super::journal::{Header, Journal, TaskLog};
use super::outputs::{Claims, Outputs};
use super::schedule::Past;
use crate::kit::headroom::OutOfMemory;
use crate::kit::{self, Candidates, Challenge, Output, Submission};

/// The journal to go on from, empty for a new run. Files that the run would lose something of are copied first.
pub(super) fn take_over(
    outputs: &Outputs,
    claims: &mut Claims,
    resume: bool,
    tasks: &[Challenge],
    cutoff: &Cutoff,
) -> Result<Journal> {
    let Some(path) = resume.then(|| find_journal(outputs)).flatten() else {
        claims.keep_previous_answers()?;
        claims.journal.iter_mut().try_for_each(Output::keep_previous)?;
        return Ok(Journal::default());
    };
    let journal = Journal::read_until(path, || cutoff.has_come())?;
    if journal.is_partial {
        return Ok(journal);
    }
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

/// The board with the journal's best programs on it. If the `cutoff` leaves any out, the journal becomes partial.
pub(super) fn restore(journal: &mut Journal, challenges: Vec<Challenge>, cutoff: &Cutoff) -> Result<Board> {
    Board::new(challenges, |id, task| match journal.tasks.get(id) {
        Some(log) if !cutoff.has_come() => log.best_if_room(task).context("the journal"),
        log => {
            journal.is_partial |= log.is_some();
            Ok(Vec::new())
        }
    })
}

/// Makes up for a partial journal with the answers on disk, which were made from all of it.
pub(super) fn keep_written_answers(outputs: &Outputs, claims: &mut Claims, board: &Board) -> Result<()> {
    let submission = written(Some(&outputs.submission), |path| Submission::read(path))?;
    let candidates = written(outputs.candidates.as_deref(), Candidates::read)?;
    board.adopt(&submission, &candidates);
    if board.submission() != submission {
        claims.submission.keep_previous()?;
    }
    claims.candidates.iter_mut().filter(|_| board.candidates() != candidates).try_for_each(Output::keep_previous)
}

/// What an output holds, or nothing if it is missing or broken.
fn written<Content: Default>(path: Option<&Path>, read: impl Fn(&Path) -> Result<Content>) -> Result<Content> {
    match path.filter(|path| !kit::is_stdout(path)).map(read) {
        Some(Err(error)) if error.is::<OutOfMemory>() => Err(error),
        content => Ok(content.and_then(Result::ok).unwrap_or_default()),
    }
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
