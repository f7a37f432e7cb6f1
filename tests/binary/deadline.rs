//! A run ends in time and within its memory, with a valid file.

use std::collections::BTreeSet;
use std::time::Instant;

use serde_json::json;

use crate::support::*;

#[test]
fn the_budget_holds_whatever_the_number_of_tasks() {
    let (_machine, tasks) = (machine(), hard_tasks(2400));
    let scratch = Scratch::with(&tasks);
    let ran = scratch.run("solve tasks.json --budget 6s --threads 2").exits(0).says("of 2400 tasks fitted");
    assert!(ran.seconds < 6.0, "{}", ran.seconds);
    scratch.assert_answers(&tasks);

    let starts = scratch.records("start");
    let first_deepened = starts.iter().position(|start| start["round"] != 1);
    let tried: BTreeSet<_> =
        starts[..first_deepened.unwrap_or(starts.len())].iter().map(|start| start["task"].as_str()).collect();
    assert!(tried.len() == 2400 || (first_deepened.is_none() && tried.len() > 1), "{}", tried.len());
}

#[test]
fn with_no_time_at_all_every_test_input_has_two_grids() {
    let (_machine, tasks) = (machine(), hard_tasks(2400));
    let scratch = Scratch::with(&tasks);
    let ran = scratch.run("solve tasks.json --budget 0s").exits(0);
    // A machine so busy that merely reading both files takes a quarter of the second gets more.
    let reading = scratch.run("validate submission.json tasks.json").exits(0).seconds;
    assert!(ran.seconds < f64::max(1.0, 4.0 * reading), "{} against {reading}", ran.seconds);
    scratch.assert_answers(&tasks);
}

#[test]
fn task_time_caps_the_time_of_a_tasks_jobs() {
    let (_machine, scratch) = (machine(), Scratch::with(&hard_tasks(6)));
    scratch.run("solve tasks.json --task-time 300ms").exits(0);
    let cpu: f64 = scratch.records("end").iter().map(|end| end["cpu"].as_f64().unwrap()).sum();
    assert!(0.0 < cpu && cpu < 1.25 * 6.0 * 0.3, "{cpu}");
}

#[test]
fn an_unread_or_closed_stderr_stops_nothing() {
    // The warnings about these tasks are several times what a pipe holds.
    let bad = (0..4000).map(|number| (format!("bad-{number}"), json!({"train": [], "test": [{"input": [[1]]}]})));
    let (_machine, tasks) = (machine(), joined(hard_tasks(2), bad.collect()));
    for closed in [false, true] {
        let (scratch, start) = (Scratch::with(&tasks), Instant::now());
        let mut process = Background::start(&mut scratch.command("solve tasks.json --budget 2s --task-time 50ms"));
        process.0.stderr.take_if(|_| closed);
        assert!(process.wait().success());
        assert!(start.elapsed().as_secs_f64() < 3.0);
        scratch.assert_answers(&tasks);
        assert!(!scratch.records("end").is_empty());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn peak_memory_stays_under_the_limit() {
    let (_machine, scratch) = (machine(), Scratch::with(&hard_tasks(1)));
    let ran = scratch.run("solve tasks.json --budget 4s --threads 2 --memory 160M").exits(0);
    assert!(peak_mebibytes(&ran) < 160, "{}", ran.stderr);
}

/// From the closing summary, which has it from the kernel.
#[cfg(target_os = "linux")]
pub fn peak_mebibytes(ran: &Ran) -> u64 {
    ran.stderr.split("peak memory ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn too_little_memory_is_refused_with_what_would_do() {
    let scratch = Scratch::with(&hard_tasks(1));
    scratch.run("solve tasks.json --rounds 6 --memory 256M").exits(1).says("needs --memory");
    assert!(!scratch.path("submission.json").exists());
}
