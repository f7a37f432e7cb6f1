//! Reading a journal back. Whatever can be read is kept: a journal is wanted most after something went wrong.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::{End, FORMAT, Header, Record, Start, Stored, fingerprint, registry_stamp};
use crate::grid::{Grid, Task};
use crate::kit::headroom::{self, OutOfMemory};
use crate::kit::without_encoding;
use crate::solve::{Candidate, keep_best};

const MAX_LINE_BYTES: usize = 64 << 20;
/// A line is read in parts of this size, so that a long one does not take memory unannounced.
const PART_BYTES: usize = 64 << 10;
/// The memory that parsing may take for each byte of a line.
const PARSED_PER_BYTE: usize = 8;
/// The memory that a task's best programs may take once restored.
const RESTORED_BYTES: usize = 512 << 10;

#[derive(Default)]
pub(crate) struct Journal {
    /// One for each process that wrote to it: the first, and each that resumed.
    pub runs: Vec<Header>,
    pub tasks: BTreeMap<String, TaskLog>,
    /// The numbers of the lines that could not be read, other than a run's torn last line.
    pub damaged: Vec<usize>,
    /// Reading was stopped before the end.
    pub is_partial: bool,
}

/// What is known of a task since it last changed.
#[derive(Default)]
pub(crate) struct TaskLog {
    pub fingerprint: String,
    /// The jobs that ended, each with the index of its run.
    pub jobs: Vec<(usize, End)>,
    /// The jobs that were running when a run crashed, and have not ended since.
    pub unfinished: Vec<(usize, Start)>,
}

impl TaskLog {
    pub fn is_of(&self, task: &Task) -> bool {
        self.fingerprint == fingerprint(task)
    }

    /// As [`TaskLog::best`], for a caller that keeps those of many tasks.
    pub fn best_if_room(&self, task: &Task) -> Result<Vec<Candidate>, OutOfMemory> {
        headroom::announce(if self.jobs.is_empty() { 0 } else { RESTORED_BYTES }).map(|()| self.best(task))
    }

    /// The best candidates, ready for the ranker; none if `task` is not the one that the journal speaks of.
    pub fn best(&self, task: &Task) -> Vec<Candidate> {
        let mut best = Vec::new();
        if !self.is_of(task) {
            return best;
        }
        let tests = task.test_inputs().len();
        let sound = |stored: &&Stored| {
            (stored.outputs.len(), stored.surprises.len()) == (tests, tests)
                && (0..tests).flat_map(|test| stored.answers(test)).all(Grid::is_full)
        };
        for (_, end) in self.jobs.iter().filter(|(_, end)| !end.candidates.is_empty()) {
            best.extend(end.candidates.iter().filter(sound).map(|stored| stored.restore(end)));
            keep_best(&mut best);
        }
        best
    }
}

impl Journal {
    pub fn read(path: &Path) -> Result<Journal> {
        Journal::read_until(path, || false)
    }

    /// Asks before each line whether it `must_stop`.
    pub fn read_until(path: &Path, must_stop: impl Fn() -> bool) -> Result<Journal> {
        let read = || Journal::parse_until(BufReader::new(without_encoding(File::open(path)?)), must_stop);
        read().with_context(|| path.display().to_string())
    }

    fn parse_until(mut reader: impl BufRead, must_stop: impl Fn() -> bool) -> Result<Journal> {
        let (mut journal, registry) = (Journal::default(), registry_stamp());
        let mut line = Vec::new();
        // An unreadable line is only torn, and no cause for a warning, if it proves to be the last of its run.
        let mut unreadable = None;
        for number in 1.. {
            let length = read_line(&mut reader, &mut line)?;
            ensure!(length < MAX_LINE_BYTES, "line {number} is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20);
            let text = line.trim_ascii();
            if length == 0 {
                break;
            } else if must_stop() {
                return Ok(Journal { is_partial: true, ..journal });
            } else if text.is_empty() {
                continue;
            }
            headroom::announce(PARSED_PER_BYTE * length)?;
            refuse_later_format(text)?;
            match serde_json::from_slice(text) {
                Ok(Record::Run(header)) => {
                    unreadable = None;
                    journal.runs.push(header);
                }
                Ok(record) if !journal.runs.is_empty() => {
                    journal.damaged.extend(unreadable.take());
                    journal.add(record, &registry)?;
                }
                Err(error) if !journal.runs.is_empty() || (error.is_eof() && opens_like_a_header(text)) => {
                    headroom::reserve(&mut journal.damaged, 2)?;
                    journal.damaged.extend(unreadable.replace(number));
                }
                Ok(_) => bail!("not a journal: line {number} is not the header of a run"),
                Err(_) if opens_like_a_header(text) && text.contains(&b'\r') => bail!("its lines end in CR without LF"),
                Err(error) => bail!("not a journal: line {number} is not the header of a run ({error})"),
            }
        }
        Ok(journal)
    }

    fn add(&mut self, record: Record, registry: &str) -> Result<(), OutOfMemory> {
        let run = self.runs.len() - 1;
        match record {
            Record::Run(header) => self.runs.push(header),
            Record::Task { id, fingerprint } => {
                let log = self.tasks.entry(id).or_default();
                if log.fingerprint != fingerprint {
                    *log = TaskLog { fingerprint, ..TaskLog::default() };
                }
            }
            Record::Start(start) => {
                if let Some(log) = self.tasks.get_mut(&start.task) {
                    headroom::push(&mut log.unfinished, (run, start))?;
                }
            }
            Record::End(mut end) => {
                if self.runs[run].registry != registry {
                    end.candidates.iter_mut().for_each(|stored| stored.tree = None);
                }
                if let Some(log) = self.tasks.get_mut(&end.task) {
                    log.unfinished.retain(|(_, start)| start.job != end.job);
                    headroom::push(&mut log.jobs, (run, end))?;
                }
            }
            Record::Close { .. } => {
                self.tasks.values_mut().for_each(|log| log.unfinished.retain(|(started_in, _)| *started_in != run));
            }
        }
        Ok(())
    }
}

/// Replaces `line` with the next, or with its start if it is too long, and returns its length.
fn read_line(reader: &mut impl BufRead, line: &mut Vec<u8>) -> Result<usize> {
    line.clear();
    while line.last() != Some(&b'\n') && line.len() < MAX_LINE_BYTES {
        headroom::reserve(line, PART_BYTES)?;
        if reader.take(PART_BYTES as u64).read_until(b'\n', line)? == 0 {
            break;
        }
    }
    Ok(line.len())
}

const HEADER_OPENING: &[u8] = br#"{"run":"#;

fn opens_like_a_header(text: &[u8]) -> bool {
    text.starts_with(HEADER_OPENING) || HEADER_OPENING.starts_with(text)
}

/// Looks at the number alone, because the rest of a later header may have any shape.
fn refuse_later_format(text: &[u8]) -> Result<()> {
    let header = text.starts_with(HEADER_OPENING).then(|| serde_json::from_slice::<serde_json::Value>(text).ok());
    let format = header.flatten().and_then(|header| header["run"]["format"].as_u64()).unwrap_or(0);
    ensure!(format <= FORMAT.into(), "the journal has format {format}, and this version reads up to {FORMAT}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIXTURE: &str = include_str!("../../../tests/fixtures/journal-1.jsonl");

    impl Journal {
        fn parse(text: &[u8]) -> Result<Journal> {
            Journal::parse_until(text, || false)
        }
    }

    #[test]
    fn reading_stops_when_told_and_keeps_what_it_has() {
        let lines = std::cell::Cell::new(0);
        let journal = Journal::parse_until(FIXTURE.as_bytes(), || lines.replace(lines.get() + 1) == 2).unwrap();
        assert!(journal.is_partial && journal.tasks["flip"].jobs.is_empty());
        assert!(!Journal::parse(FIXTURE.as_bytes()).unwrap().is_partial);
    }

    #[test]
    fn reads_format_1() {
        let journal = Journal::parse(FIXTURE.as_bytes()).unwrap();
        let log = &journal.tasks["flip"];
        assert_eq!((journal.runs.len(), log.jobs.len(), log.unfinished.len(), journal.damaged.len()), (1, 1, 1, 0));
        let best = log.best(&Task::drawn(&[("12", "21")], "34"));
        assert_eq!(best[0].outputs, [[Grid::drawn("43")]]);
        assert!(best[0].program.is_none(), "the tree is another registry's");
        assert!(log.best(&Task::drawn(&[("12", "21")], "35")).is_empty());
    }

    #[test]
    fn an_answer_that_takes_a_turn_is_read_unless_it_has_a_clear_cell() {
        let best = |grid: &str| {
            let other = format!(r#"{{"grid":{grid},"turn":"FlipWidth","agreeing":4}}"#);
            let fields = format!(r#""turnings":[{{"agreeing":4,"others":[{other}]}}],"surprises""#);
            let journal = Journal::parse(FIXTURE.replace(r#""surprises""#, &fields).as_bytes()).unwrap();
            journal.tasks["flip"].best(&Task::drawn(&[("12", "21")], "34"))
        };
        assert!(Stored::of(&best("[[5,6]]")[0]).answers(0).eq(&["43", "56"].map(Grid::drawn)));
        assert!(best("[[5,10]]").is_empty());
    }

    #[test]
    fn may_be_torn_anywhere_and_then_resumed() {
        for length in 0..FIXTURE.len() {
            assert_eq!(Journal::parse(&FIXTURE.as_bytes()[..length]).unwrap().damaged, [0; 0]);
            let resumed = Journal::parse(format!("{}\n{FIXTURE}", &FIXTURE[..length]).as_bytes()).unwrap();
            assert!(resumed.damaged.is_empty() && !resumed.tasks["flip"].jobs.is_empty());
        }
    }

    #[test]
    fn a_damaged_line_costs_only_itself() {
        let journal = Journal::parse(FIXTURE.replacen(r#"{"start""#, "{?", 1).as_bytes()).unwrap();
        assert_eq!((&journal.damaged[..], journal.tasks["flip"].jobs.len()), (&[3][..], 1));
    }

    #[test]
    fn a_run_that_closed_did_not_crash() {
        let journal = Journal::parse(format!("{FIXTURE}{}", r#"{"close":{"at":1}}"#).as_bytes()).unwrap();
        assert!(journal.tasks["flip"].unfinished.is_empty());
    }

    #[test]
    fn refuses_other_files_and_later_formats() {
        let error = |text: &str| Journal::parse(text.as_bytes()).err().unwrap().to_string();
        assert!(error("{\"a\": []}").starts_with("not a journal"));
        assert!(error(&FIXTURE.replace('\n', "\r")).contains("CR without LF"));
        assert!(error(r#"{"run":{"format":2}}"#).contains("format 2"));
    }
}
