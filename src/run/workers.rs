//! Keeping the crew at strength. A thread cannot be killed, so a stuck one is left where it is and a reserve steps in.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Weak};
use std::thread::{Builder, JoinHandle};

use super::crew::Crew;
use super::job::Line;
use super::machine::STACK_BYTES;

/// Stuck threads keep their memory and may keep a core, so only so many are replaced at a time.
const RESERVE_THREADS: usize = 8;

pub(super) struct Workers {
    crew: Arc<Crew>,
    wanted: usize,
    threads: Vec<JoinHandle<()>>,
    /// The lines of the jobs that were given up. A job that returns after all drops its line, and its thread ends.
    stuck: Vec<Weak<Line>>,
}

impl Workers {
    pub fn start(crew: Arc<Crew>, wanted: usize) -> io::Result<Workers> {
        let mut workers = Workers { crew, wanted, threads: Vec::new(), stuck: Vec::new() };
        workers.hire()?;
        workers.top_up();
        Ok(workers)
    }

    pub fn give_up(&mut self, line: &Arc<Line>) {
        self.stuck.push(Arc::downgrade(line));
    }

    /// Starts threads in the place of those that are stuck or have ended, as far as the system allows.
    pub fn top_up(&mut self) {
        self.threads.retain(|thread| !thread.is_finished());
        self.stuck.retain(|line| line.strong_count() > 0);
        let needed = self.wanted + self.stuck.len().min(RESERVE_THREADS);
        while self.threads.len() < needed && self.hire().is_ok() {}
    }

    pub fn are_all_stuck(&self) -> bool {
        self.stuck.len() >= self.threads.len()
    }

    fn hire(&mut self) -> io::Result<()> {
        let crew = self.crew.clone();
        // A panic outside a job may have left the schedule unsound. `--resume` builds it again.
        let work = move || catch_unwind(AssertUnwindSafe(|| crew.work())).unwrap_or_else(|_| std::process::abort());
        self.threads.push(Builder::new().stack_size(STACK_BYTES).spawn(work)?);
        Ok(())
    }
}
