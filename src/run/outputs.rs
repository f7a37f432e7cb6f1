//! The files that a run writes, and keeping them up to date.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::board::Board;
use super::clock::{Clock, Seconds};
use super::console;
use crate::kit;

/// The files are written again no sooner than this after the last time.
const SHORTEST_INTERVAL: Seconds = 0.25;
/// Nor sooner than this many times what writing took, so that large files take little of the run.
const REST_PER_WRITE: f64 = 20.0;

pub(crate) struct Outputs {
    pub submission: PathBuf,
    pub journal: PathBuf,
    pub candidates: Option<PathBuf>,
}

impl Outputs {
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.submission, &self.journal].into_iter().chain(&self.candidates).map(PathBuf::as_path)
    }

    /// Fails if an output, or the copy kept of it, would replace an input, another output or something not a file.
    pub fn check(&self, inputs: &[PathBuf]) -> Result<()> {
        for path in self.paths() {
            ensure!(!path.exists() || path.is_file(), "cannot write {}: it is not an ordinary file", path.display());
        }
        let all: Vec<PathBuf> = self.paths().flat_map(|path| [path.to_owned(), kit::previous(path)]).collect();
        kit::refuse_overwriting(&all, inputs)
    }
}

/// Writes the submission and the candidates file as answers improve.
pub(super) struct Publisher<'a> {
    outputs: &'a Outputs,
    clock: Clock,
    /// The files lack something that the board has.
    stale: bool,
    failing: bool,
    last_write: Seconds,
    pub write_time: Seconds,
}

impl<'a> Publisher<'a> {
    pub fn new(outputs: &'a Outputs, clock: Clock) -> Self {
        Publisher { outputs, clock, stale: true, failing: false, last_write: 0.0, write_time: 0.0 }
    }

    /// Writes now, unless the files are up to date.
    pub fn publish(&mut self, board: &Board) -> Result<()> {
        self.stale |= board.take_changed();
        if !self.stale {
            return Ok(());
        }
        let start = self.clock.now();
        let result = board
            .submission()
            .write(&self.outputs.submission)
            .and_then(|()| self.outputs.candidates.as_ref().map_or(Ok(()), |path| board.candidates().write(path)));
        self.last_write = self.clock.now();
        (self.write_time, self.stale) = (self.last_write - start, result.is_err());
        result
    }

    /// Writes if it is time to, and there is time to before `limit`. A failure is told once, and tried again later.
    pub fn refresh(&mut self, board: &Board, limit: Option<Seconds>) {
        let now = self.clock.now();
        let rested = now - self.last_write >= SHORTEST_INTERVAL.max(REST_PER_WRITE * self.write_time);
        if rested && limit.is_none_or(|limit| now + 2.0 * self.write_time < limit) {
            let result = self.publish(board);
            if let (Err(error), false) = (&result, self.failing) {
                console::warn(format!("{error:#}; the last good file stays, and writing will be tried again"));
            }
            self.failing = result.is_err();
        }
    }
}
