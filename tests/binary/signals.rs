//! The warnings of terminals and schedulers end a run in good order.

use std::io::Read;
use std::process::Stdio;
use std::time::Duration;

use crate::support::*;

/// A long run, once it is searching. `env` sets how it starts, whatever the tests themselves inherited.
fn searching(scratch: &Scratch, disposition: &str) -> Background {
    let script = format!("exec env {disposition} \"$0\" solve tasks.json --budget 1h --threads 1");
    let process = Background::start(&mut scratch.shell(&script));
    wait_until(|| !scratch.records("start").is_empty());
    process
}

#[test]
fn a_warning_ends_the_run_as_sigterm_does() {
    let (_machine, tasks) = (machine(), hard_tasks(1));
    for signal in ["HUP", "QUIT", "USR1", "USR2", "ALRM", "XCPU"] {
        let scratch = Scratch::with(&tasks);
        let mut process = searching(&scratch, "--default-signal");
        process.signal(signal);
        assert!(process.wait().success(), "{signal}");
        assert_eq!(scratch.records("close").len(), 1);
        scratch.assert_answers(&tasks);
    }
}

#[test]
fn a_warning_that_was_ignored_at_the_start_stays_ignored() {
    let (_machine, scratch) = (machine(), Scratch::with(&hard_tasks(1)));
    let mut process = searching(&scratch, "--ignore-signal=HUP,USR1,INT");
    process.signal("HUP");
    process.signal("USR1");
    std::thread::sleep(Duration::from_secs(1));
    assert!(process.0.try_wait().unwrap().is_none());
    process.signal("INT");
    assert!(process.wait().success());
}

#[test]
fn sigterm_ends_the_wait_for_a_stdout_that_nobody_reads() {
    let scratch = Scratch::with(&hard_tasks(400));
    let mut process = Background::start(scratch.command("solve tasks.json --budget 0s -o -").stdout(Stdio::piped()));
    process.0.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    process.signal("TERM");
    assert!(!process.wait().success());
}
