//! Writing the submission and the candidates file as answers improve.

use anyhow::Result;

use super::board::Board;
use super::clock::{Clock, Seconds};
use super::console;
use super::reserve::Reserve;
use crate::kit::{Output, is_stdout};

/// The files are written again no sooner than this after the last time.
const SHORTEST_INTERVAL: Seconds = 0.25;
/// Nor sooner than this many times what writing took, so that large files take little of the run.
const REST_PER_WRITE: f64 = 20.0;
/// Two attempts of 30 by 30 cells, as JSON.
const LARGEST_ENTRY_BYTES: u64 = 3750;
/// Room for answers to grow in. Beyond ten thousand test inputs, they will not all grow to the largest size at once.
const MOST_GROWTH_BYTES: u64 = 10_000 * LARGEST_ENTRY_BYTES;
/// Files take whole blocks.
const BLOCK_BYTES: u64 = 4096;

/// One of the two files, with the way to its content.
struct Edition {
    output: Output,
    content: fn(&Board) -> Result<Vec<u8>>,
}

pub(super) struct Publisher {
    /// The submission first.
    editions: Vec<Edition>,
    reserve: Reserve,
    clock: Clock,
    /// The files lack something that the board has.
    stale: bool,
    failing: bool,
    last_write: Seconds,
    pub write_time: Seconds,
}

impl Publisher {
    pub fn new(submission: Output, candidates: Option<Output>, reserve: Reserve, clock: Clock) -> Self {
        let mut editions = vec![Edition { output: submission, content: |board| board.submission().to_json() }];
        editions.extend(candidates.map(|output| Edition { output, content: |board| board.candidates().to_json() }));
        Publisher { editions, reserve, clock, stale: true, failing: false, last_write: 0.0, write_time: 0.0 }
    }

    /// Writes the files now, unless they are up to date.
    pub fn publish(&mut self, board: &Board) -> Result<()> {
        self.stale |= board.take_changed();
        if !self.stale {
            return Ok(());
        }
        let start = self.clock.now();
        let mut written = self.write_files(board);
        if written.as_ref().is_err_and(|error| self.reserve.spend_after(error)) {
            written = self.write_files(board);
        }
        self.last_write = self.clock.now();
        (self.write_time, self.stale) = (self.last_write - start, written.is_err());
        let growth = (board.test_inputs() as u64 * LARGEST_ENTRY_BYTES).min(MOST_GROWTH_BYTES);
        // A file and its draft are on disk together.
        self.reserve.grow_to(2 * (written? + growth));
        Ok(())
    }

    /// Returns the space that they take.
    fn write_files(&mut self, board: &Board) -> Result<u64> {
        let mut space = 0;
        for Edition { output, content } in &mut self.editions {
            // What waits for stdout is made all the same, so that the deadline allows for the time it takes.
            let bytes = content(board)?;
            if !is_stdout(output.path()) {
                output.write(&bytes)?;
                space += (bytes.len() as u64).next_multiple_of(BLOCK_BYTES);
            }
        }
        Ok(space)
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

    /// Writes what is meant for stdout, which cannot be taken back, and so comes once and last.
    pub fn print(mut self, board: &Board, before_waiting: impl Fn()) -> Result<()> {
        let Some(edition) = self.editions.iter_mut().find(|it| is_stdout(it.output.path())) else { return Ok(()) };
        let bytes = (edition.content)(board)?;
        before_waiting();
        edition.output.write(&bytes)
    }
}
