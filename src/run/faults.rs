//! Faults for tests of the real binary to inject. Only debug builds have this module.
//!
//! `ARCPRESS_FAULT=KIND:ID` makes the usual job of each searcher of the task `ID` misbehave, or those of
//! every task for `*`. `ARCPRESS_HASTE=N` has the watchdog give a silent job up N times sooner.

use std::hint::black_box;
use std::time::Duration;

use crate::solve::Job;
use crate::work::{Meter, TICKS_PER_MILLISECOND};

/// Three times what the watchdog puts up with.
const STALL: Duration = Duration::from_secs(45);

pub(super) fn haste() -> f64 {
    std::env::var("ARCPRESS_HASTE").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1.0)
}

pub(super) fn inject(id: &str, job: &Job, meter: &mut Meter) {
    let fault = std::env::var("ARCPRESS_FAULT").unwrap_or_default();
    match fault.split_once(':').filter(|&(_, task)| [id, "*"].contains(&task) && *job == Job::of(job.searcher(), None))
    {
        Some(("panic", _)) => panic!("an injected fault"),
        Some(("crash", _)) => std::process::exit(101),
        Some(("hang", _)) => loop {
            std::thread::park();
        },
        Some(("stall", _)) => std::thread::sleep(STALL.div_f64(haste())),
        // Takes memory without telling the meter.
        Some(("leak", _)) => {
            let mut hoard = Vec::new();
            while meter.spend(TICKS_PER_MILLISECOND) {
                hoard.push(black_box(vec![1_u8; 1 << 18]));
                std::thread::sleep(Duration::from_millis(2));
            }
        }
        _ => {}
    }
}
