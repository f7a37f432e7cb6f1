//! Jobs that panic, hang, leak or crash the process. Only debug builds let a test inject such faults.

use std::process::Command;

use serde_json::Value;

use crate::support::*;

fn faulty(scratch: &Scratch, fault: &str, flags: &str) -> Command {
    let mut command = scratch.command(&format!("solve tasks.json {flags}"));
    command.env("ARCPRESS_FAULT", format!("{fault}:hard-0"));
    command
}

fn endings(scratch: &Scratch, id: &str) -> Vec<Value> {
    scratch.records("end").iter().filter(|end| end["task"] == id).map(|end| end["stop"].clone()).collect()
}

#[test]
fn a_panic_is_reported_and_the_rest_go_on() {
    let tasks = hard_tasks(3);
    let scratch = Scratch::with(&tasks);
    let ran = Ran::of(&mut faulty(&scratch, "panic", "--rounds 1 --threads 1"));
    ran.exits(0).says("warning: task \"hard-0\": the rules job panicked").says("an injected fault");
    scratch.assert_answers(&tasks);
    assert!(endings(&scratch, "hard-0").contains(&"panic".into()));
    assert!(!endings(&scratch, "hard-2").is_empty());
}

#[test]
fn a_hung_job_cannot_hold_the_process_past_the_deadline() {
    let (_machine, tasks) = (machine(), hard_tasks(3));
    let scratch = Scratch::with(&tasks);
    let ran = Ran::of(&mut faulty(&scratch, "hang", "--budget 3s --threads 2 --only rules")).exits(0);
    assert!((2.0..3.0).contains(&ran.seconds), "{}", ran.seconds);
    scratch.assert_answers(&tasks);
    assert!(!endings(&scratch, "hard-2").is_empty());
}

#[test]
fn without_a_budget_a_hung_job_is_given_up_and_its_thread_replaced() {
    let scratch = Scratch::with(&hard_tasks(2));
    Ran::of(&mut faulty(&scratch, "hang", "--rounds 1 --threads 1 --only rules")).exits(0).says("is stuck");
    assert!(endings(&scratch, "hard-0").contains(&"stuck".into()));
    assert!(!endings(&scratch, "hard-1").is_empty());
}

/// Every task's plain job has the fault, and is given up after half a second.
fn all_faulty(scratch: &Scratch, fault: &str) -> Ran {
    let mut command = scratch.command("solve tasks.json --task-time 20ms --threads 1 --only rules --resume");
    Ran::of(command.env("ARCPRESS_FAULT", format!("{fault}:*")).env("ARCPRESS_HASTE", "30"))
}

#[test]
fn stalls_that_pass_do_not_add_up() {
    let (_machine, scratch) = (machine(), Scratch::with(&hard_tasks(14)));
    all_faulty(&scratch, "stall").exits(0).says(": done");
    assert!(scratch.records("end").iter().filter(|end| end["stop"] == "stuck").count() >= 14);
}

#[test]
fn with_every_thread_stuck_the_status_is_1_and_resuming_goes_on() {
    let (_machine, tasks) = (machine(), hard_tasks(10));
    let scratch = Scratch::with(&tasks);
    all_faulty(&scratch, "hang").exits(1).says("every thread is stuck");
    scratch.assert_answers(&tasks);
    assert!(endings(&scratch, "hard-9").is_empty());
    all_faulty(&scratch, "hang").exits(0);
    assert!(!endings(&scratch, "hard-9").is_empty());
}

#[test]
#[cfg(unix)]
fn a_signal_ends_the_run_at_once_even_with_a_hung_job() {
    let (_machine, tasks) = (machine(), hard_tasks(3));
    for signal in ["INT", "TERM"] {
        let scratch = Scratch::with(&tasks);
        let mut process = Background::start(&mut faulty(&scratch, "hang", "--budget 1h --threads 2 --only rules"));
        wait_until(|| !scratch.records("end").is_empty());
        let start = std::time::Instant::now();
        process.signal(signal);
        assert!(process.wait().success());
        assert!(start.elapsed().as_secs_f64() < 2.0);
        scratch.assert_answers(&tasks);
        assert_eq!(scratch.records("close").len(), 1);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_job_that_does_not_count_its_memory_is_stopped_all_the_same() {
    let (_machine, scratch) = (machine(), Scratch::with(&hard_tasks(1)));
    let ran = Ran::of(&mut faulty(&scratch, "leak", "--task-time 2s --threads 1 --only rules --memory 256M")).exits(0);
    assert!(crate::deadline::peak_mebibytes(&ran) < 256, "{}", ran.stderr);
    assert!(endings(&scratch, "hard-0").contains(&"memory".into()));
}

#[test]
fn a_job_that_was_running_at_a_crash_is_retried_last_and_dropped_if_it_crashes_alone() {
    let tasks = hard_tasks(3);
    let scratch = Scratch::with(&tasks);
    let run = || Ran::of(&mut faulty(&scratch, "crash", "--rounds 1 --threads 1 --only rules --resume"));
    run().exits(101);
    scratch.assert_answers(&tasks);

    run().exits(101);
    let last = scratch.records("start").pop().unwrap();
    assert_eq!((&last["task"], &last["alone"]), (&"hard-0".into(), &true.into()));
    assert!(!endings(&scratch, "hard-2").is_empty());

    run().exits(0).says("crashed when it ran alone, and is dropped");
    scratch.assert_answers(&tasks);
}

#[test]
fn counted_work_gives_the_same_bytes_after_a_crash() {
    let (_machine, scratch) = (machine(), Scratch::with(&joined(samples(), hard_tasks(1))));
    scratch.run("solve tasks.json --rounds 2 -o whole.json").exits(0);
    Ran::of(&mut faulty(&scratch, "crash", "--rounds 2 --threads 2")).exits(101);
    scratch.run("solve tasks.json --rounds 2 --threads 2 --resume").exits(0);
    assert_eq!(scratch.text("submission.json"), scratch.text("whole.json"));
}
