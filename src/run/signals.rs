//! The signals that end a run in good order.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

#[derive(Default)]
pub(super) struct Signals {
    received: Arc<AtomicBool>,
    fatal: Arc<AtomicBool>,
}

impl Signals {
    pub fn catch() -> Result<Signals> {
        let signals = Signals::default();
        // Caught even if ignored: a shell ignores SIGINT for a script's background jobs, and the script may send it.
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, signals.fatal.clone())?;
        }
        for signal in [SIGINT, SIGTERM].into_iter().chain(warnings()) {
            flag::register(signal, signals.received.clone())?;
        }
        // A file that outgrows its quota then gives an error that can be told, and does not kill.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        Ok(signals)
    }

    pub fn received(&self) -> bool {
        self.received.load(Ordering::Relaxed)
    }

    /// Lets SIGINT and SIGTERM kill again, before a wait that may never end.
    pub fn release(&self) {
        self.fatal.store(true, Ordering::SeqCst);
    }
}

/// Those by which terminals and schedulers warn, less any that the process was started to ignore.
#[cfg(unix)]
fn warnings() -> Vec<c_int> {
    use signal_hook::consts::{SIGALRM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGXCPU};
    let bit = |signal: c_int| 1 << (signal - 1);
    // Where the system does not tell, `nohup` must still work.
    let ignored = super::machine::ignored_signals().unwrap_or(bit(SIGHUP));
    [SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM, SIGXCPU].into_iter().filter(|&it| ignored & bit(it) == 0).collect()
}

#[cfg(not(unix))]
fn warnings() -> Vec<c_int> {
    Vec::new()
}
