//! Keeping other arcpress processes away from a file.
//!
//! The lock is the kernel's, on the file itself. So it ends with the process, leaves nothing on disk, and holds under
//! every name of the file. It is advisory, and readers never notice it. Windows has no such lock.

use std::fs::File;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use same_file::Handle;

/// Long enough for another command's single write to end.
const PATIENCE: Duration = Duration::from_millis(500);
const RETRY_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Default)]
pub(super) struct Lock(Option<Handle>);

impl Lock {
    /// Locks a draft, so that it is never free once it has taken the locked file's place.
    pub fn on_draft(draft: &File) -> Lock {
        let locked = draft.try_clone().ok().filter(|draft| cfg!(unix) && try_lock(draft));
        Lock(locked.and_then(|draft| Handle::from_file(draft).ok()))
    }

    /// Locks the file that is at `path` now, if there is one.
    pub fn hold(&mut self, path: &Path) -> Result<()> {
        let start = Instant::now();
        while cfg!(unix) {
            // NFS locks only what is open for writing.
            let opened = File::options().write(true).open(path).or_else(|_| File::open(path));
            let present = opened.and_then(Handle::from_file).ok();
            if present.is_none() || present == self.0 {
                break;
            }
            self.0 = present.filter(|present| try_lock(present.as_file()));
            match (self.0.is_some(), start.elapsed() < PATIENCE) {
                // Its last holder may have replaced the file since it was opened, so the next turn looks again.
                (true, true) => {}
                (true, false) => break,
                (false, true) => std::thread::sleep(RETRY_INTERVAL),
                (false, false) => bail!("another process is writing it; wait for it, or choose another file"),
            }
        }
        Ok(())
    }
}

/// False only if another holds the lock: a file system without locks must not stop a run.
#[cfg(unix)]
fn try_lock(file: &File) -> bool {
    use rustix::fs::{FlockOperation, flock};
    flock(file, FlockOperation::NonBlockingLockExclusive) != Err(rustix::io::Errno::WOULDBLOCK)
}

#[cfg(not(unix))]
fn try_lock(_: &File) -> bool {
    true
}
