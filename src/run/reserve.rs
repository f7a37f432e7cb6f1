//! Disk space set aside for the submission, so that the journal cannot take it.
//!
//! It is held by a file without a name. Unlike a look at the free space, that also works under a quota and against
//! other processes, and it is given back however the process ends.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::kit;

#[derive(Default)]
pub(super) struct Reserve {
    ballast: Option<File>,
    shares_journals_disk: bool,
    /// Set when the journal must take no more space.
    pub journal_must_stop: Arc<AtomicBool>,
}

impl Reserve {
    /// Empty so far, on the disk of `file`.
    pub fn beside(file: &Path, journal: Option<&Path>) -> Reserve {
        let Some(folder) = kit::real_folder(file) else { return Reserve::default() };
        Reserve {
            ballast: tempfile::tempfile_in(&folder).ok(),
            shares_journals_disk: journal.and_then(kit::real_folder).is_some_and(|it| disk(&it) == disk(&folder)),
            journal_must_stop: Arc::default(),
        }
    }

    pub fn grow_to(&mut self, bytes: u64) {
        match self.ballast.as_mut().map(|ballast| allocate(ballast, bytes)) {
            Some(Err(error)) if is_full(&error) => self.spend(),
            Some(Err(_)) => self.ballast = None,
            _ => {}
        }
    }

    /// Gives the space back, for the submission alone to use. False if there was none to give.
    pub fn spend_after(&mut self, failure: &anyhow::Error) -> bool {
        let helps = self.ballast.is_some() && failure.downcast_ref().is_some_and(is_full);
        if helps {
            self.spend();
        }
        helps
    }

    fn spend(&mut self) {
        self.journal_must_stop.store(self.shares_journals_disk, Ordering::SeqCst);
        // Closing alone may free the blocks only later.
        self.ballast.take().map(|ballast| ballast.set_len(0).and_then(|()| ballast.sync_all()));
    }
}

fn is_full(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded)
}

fn allocate(file: &mut File, bytes: u64) -> io::Result<()> {
    let held = file.seek(SeekFrom::End(0))?;
    let missing = bytes.saturating_sub(held);
    #[cfg(target_os = "linux")]
    if missing > 0 && rustix::fs::fallocate(&*file, rustix::fs::FallocateFlags::empty(), held, missing).is_ok() {
        return Ok(());
    }
    io::copy(&mut io::repeat(0).take(missing), file).map(drop)
}

#[cfg(unix)]
fn disk(folder: &Path) -> Option<u64> {
    folder.metadata().ok().as_ref().map(std::os::unix::fs::MetadataExt::dev)
}

#[cfg(not(unix))]
fn disk(_: &Path) -> Option<u64> {
    None
}
