//! A run: many tasks, in rounds, against the clock.

pub(crate) mod journal;

use std::io::Write;
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::Result;
use cpu_time::ThreadTime;
use rayon::prelude::*;

use crate::kit::{Challenge, Submission, write_atomically};
use crate::solve::{self, Options};
use crate::work::{Meter, TICKS_PER_MILLISECOND};
use journal::{End, Record, Stored};

pub(crate) fn run(
    challenges: &[Challenge],
    options: &Options,
    time: Duration,
    rounds: Option<u32>,
    threads: usize,
    output: &Path,
) -> Result<()> {
    let began = Instant::now();
    let log = Mutex::new(std::fs::File::create(output.with_extension("journal.jsonl"))?);
    let allowance = 1 << 29;
    let answer = |challenge: &Challenge| {
        let task = challenge.task.as_ref().ok()?;
        let milliseconds = rounds.map_or(time.as_millis() as u64, |rounds| 50 << (2 * (rounds - 1)));
        let jobs = solve::plan(task, options, milliseconds, 1);
        let mut weights: f32 = jobs.iter().map(|job| job.1).sum();
        let (mut left, mut best) = (Duration::from_millis(milliseconds), Vec::new());
        for (job, weight) in jobs {
            let share = left.mul_f32((weight / weights).clamp(0.0, 1.0));
            weights -= weight;
            let (start, clock) = (began.elapsed().as_secs_f64(), ThreadTime::now());
            let late = || rounds.is_none() && clock.elapsed() >= share;
            let limit = rounds.map_or(u64::MAX, |_| share.as_millis() as u64 * TICKS_PER_MILLISECOND);
            let mut meter = Meter::new(limit, allowance).with_signal(&late);
            let search = std::panic::AssertUnwindSafe(|| solve::run_job(task, &job, options, &mut meter));
            let Ok(outcome) = std::panic::catch_unwind(search) else { continue };
            left = left.saturating_sub(if rounds.is_some() {
                Duration::from_nanos(meter.done())
            } else {
                clock.elapsed()
            });
            let end = End {
                task: challenge.id.clone(),
                job,
                round: 1,
                start,
                end: began.elapsed().as_secs_f64(),
                cpu: clock.elapsed().as_secs_f64(),
                ticks: meter.done(),
                visited: outcome.visited,
                peak_bytes: meter.peak_bytes(),
                allowance,
                stop: meter.stop_reason().into(),
                candidates: outcome.candidates.iter().map(Stored::of).collect(),
            };
            let line = serde_json::to_string(&Record::End(end)).ok()? + "\n";
            log.lock().ok()?.write_all(line.as_bytes()).ok()?;
            best.extend(outcome.candidates);
            solve::keep_best(&mut best);
        }
        Some((challenge.id.clone(), solve::attempts(task, &best)))
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(256 << 20).build()?;
    let mut submission = Submission::default();
    for (id, attempts) in pool.install(|| challenges.par_iter().filter_map(answer).collect::<Vec<_>>()) {
        submission.insert(id, attempts);
    }
    write_atomically(output, &serde_json::to_vec(&submission)?)
}
