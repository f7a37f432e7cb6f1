//! The files that a run writes: their names, and its claim on them.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::kit::{self, Output};

const JOURNAL_EXTENSION: &str = "journal.jsonl";

pub(crate) struct Outputs {
    pub(super) submission: PathBuf,
    /// None by default when the submission goes to stdout.
    pub(super) journal: Option<PathBuf>,
    /// What release 80c5f7c called the default journal.
    pub(super) former_journal: Option<PathBuf>,
    pub(super) candidates: Option<PathBuf>,
}

/// The outputs, which no other process may write while these last.
pub(super) struct Claims {
    pub submission: Output,
    pub journal: Option<Output>,
    pub candidates: Option<Output>,
}

impl Outputs {
    pub fn new(submission: PathBuf, journal: Option<PathBuf>, candidates: Option<PathBuf>) -> Outputs {
        let former_journal = journal.is_none().then(|| submission.with_extension(JOURNAL_EXTENSION));
        let journal = journal.or_else(|| (!kit::is_stdout(&submission)).then(|| default_journal(&submission)));
        Outputs { submission, journal, former_journal, candidates }
    }

    /// Fails if an output, or the copy kept of it, would replace an input or another output.
    pub fn check(&self, inputs: &[PathBuf]) -> Result<()> {
        ensure!(!self.journal.as_deref().is_some_and(kit::is_stdout), "--journal: the journal must be a file");
        let paths = [&self.submission].into_iter().chain(&self.journal).chain(&self.candidates);
        let all: Vec<PathBuf> = paths.flat_map(|path| [path.clone(), kit::previous(path)]).collect();
        kit::refuse_overwriting(&all, inputs)
    }

    pub(super) fn claim(&self) -> Result<Claims> {
        Ok(Claims {
            submission: Output::claim(&self.submission)?,
            journal: self.journal.as_deref().map(Output::claim).transpose()?,
            candidates: self.candidates.as_deref().map(Output::claim).transpose()?,
        })
    }
}

impl Claims {
    pub fn keep_previous_answers(&mut self) -> Result<()> {
        [&mut self.submission].into_iter().chain(&mut self.candidates).try_for_each(Output::keep_previous)
    }
}

/// Any extension but `.json` stays, since it may be all that tells two outputs apart.
fn default_journal(submission: &Path) -> PathBuf {
    let is_json = submission.extension().is_some_and(|extension| extension == "json");
    let mut name = if is_json { submission.with_extension("") } else { submission.to_owned() }.into_os_string();
    name.push(format!(".{JOURNAL_EXTENSION}"));
    name.into()
}
