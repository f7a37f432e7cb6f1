//! Keeping a panic within the job that raised it.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError};

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
    static REPORT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Has [`guarded`] panics kept for their caller. The usual hook would write to stderr, and might wait on it.
pub(super) fn keep_quiet() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| match GUARDED.get() {
        true => REPORT.set(Some(info.to_string().replace('\n', " "))),
        false => usual(info),
    }));
}

/// The result of `work`, or what its panic said.
pub(super) fn guarded<Value>(work: impl FnOnce() -> Value) -> Result<Value, String> {
    let outer = GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(outer);
    result.map_err(|_| REPORT.take().unwrap_or_else(|| "panicked".to_owned()))
}

/// Locks whether or not a holder panicked: the answers so far are still worth writing.
pub(super) fn lock<Value>(mutex: &Mutex<Value>) -> MutexGuard<'_, Value> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
