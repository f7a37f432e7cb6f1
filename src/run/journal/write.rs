//! Appending to a journal.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::Record;
use crate::run::console;

pub(in crate::run) struct Writer {
    file: File,
    path: PathBuf,
    /// The file may end in the middle of a line.
    torn: bool,
    warned: bool,
}

impl Writer {
    /// Opens a journal at its end if `resume`, and otherwise empties it.
    pub fn open(path: &Path, resume: bool) -> Result<Writer> {
        let open = || -> io::Result<Writer> {
            let mut file = OpenOptions::new().read(true).write(true).create(true).truncate(!resume).open(path)?;
            let mut last = [b'\n'];
            if file.metadata()?.len() > 0 {
                file.seek(SeekFrom::End(-1))?;
                file.read_exact(&mut last)?;
            }
            Ok(Writer { file, path: path.to_owned(), torn: last != [b'\n'], warned: false })
        };
        open().with_context(|| format!("cannot write {}", path.display()))
    }

    /// Appends in one unbuffered write, so that a crash loses no earlier line. A failure does not stop the run: the
    /// submission matters more than its journal.
    pub fn append(&mut self, records: &[Record]) {
        let mut bytes = if self.torn { vec![b'\n'] } else { Vec::new() };
        for record in records {
            serde_json::to_writer(&mut bytes, record).expect("records are plain JSON");
            bytes.push(b'\n');
        }
        let result = self.file.write_all(&bytes);
        self.torn = result.is_err();
        if let Err(error) = result
            && !std::mem::replace(&mut self.warned, true)
        {
            console::warn(format!("cannot write {}: {error}; the run goes on without it", self.path.display()));
        }
    }
}
