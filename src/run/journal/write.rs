//! Appending to a journal.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};

use super::Record;
use crate::kit::Output;
use crate::run::console;

/// The default writes nowhere, for a run that keeps no journal.
#[derive(Default)]
pub(in crate::run) struct Writer {
    journal: Option<(File, Output)>,
    /// Set when the space that is left on the disk is the submission's.
    must_stop: Arc<AtomicBool>,
    /// The file may end in the middle of a line.
    torn: bool,
    warned: bool,
}

impl Writer {
    /// Opens a journal at its end if `resume`, and otherwise empties it.
    pub fn open(mut output: Output, resume: bool, must_stop: Arc<AtomicBool>) -> Result<Writer> {
        let mut file = output.open()?;
        let torn = if resume { ends_within_a_line(&mut file) } else { file.set_len(0).map(|()| false) };
        let torn = torn.with_context(|| format!("cannot write {}", output.path().display()))?;
        Ok(Writer { journal: Some((file, output)), must_stop, torn, warned: false })
    }

    /// Appends in one unbuffered write, so that a crash loses no earlier line. A failure does not stop the run: the
    /// submission matters more than its journal.
    pub fn append(&mut self, records: &[Record]) {
        let Some((file, output)) = &mut self.journal else { return };
        let mut bytes = if self.torn { vec![b'\n'] } else { Vec::new() };
        for record in records {
            serde_json::to_writer(&mut bytes, record).expect("records are plain JSON");
            bytes.push(b'\n');
        }
        let result = match self.must_stop.load(Ordering::SeqCst) {
            true => Err(io::Error::other("the rest of the disk is kept for the submission")),
            false => file.write_all(&bytes),
        };
        self.torn = result.is_err();
        if let Err(error) = result
            && !std::mem::replace(&mut self.warned, true)
        {
            console::warn(format!("cannot write {}: {error}; the run goes on without it", output.path().display()));
        }
    }
}

/// Leaves the file at its end.
fn ends_within_a_line(file: &mut File) -> io::Result<bool> {
    let mut last = [b'\n'];
    if file.metadata()?.len() > 0 {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)?;
    }
    Ok(last != [b'\n'])
}
