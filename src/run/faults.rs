//! Faults for tests of the real binary to inject. Only debug builds have this module.
//!
//! `ARCPRESS_FAULT=KIND:ID` makes the plain jobs (no view, variant 0) of the task `ID` misbehave.

use std::hint::black_box;
use std::time::Duration;

use crate::solve::Job;
use crate::work::{Meter, TICKS_PER_MILLISECOND};

pub(super) fn inject(id: &str, job: &Job, meter: &mut Meter) {
    let fault = std::env::var("ARCPRESS_FAULT").unwrap_or_default();
    match fault.split_once(':').filter(|&(_, task)| task == id && job.view.is_none() && job.variant == 0) {
        Some(("panic", _)) => panic!("an injected fault"),
        Some(("crash", _)) => std::process::exit(101),
        Some(("hang", _)) => loop {
            std::thread::park();
        },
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
