//! Processes that run side by side keep out of each other's files.

use crate::support::*;

#[test]
#[cfg(unix)]
fn a_live_run_keeps_its_files_and_a_killed_one_leaves_no_lock() {
    let (_machine, tasks) = (machine(), joined(samples(), hard_tasks(1)));
    let scratch = Scratch::with(&tasks);
    scratch.run("solve tasks.json --budget 0s -o part.json").exits(0);
    std::os::unix::fs::symlink("submission.json", scratch.path("alias.json")).unwrap();
    let first = Background::start(&mut scratch.command("solve tasks.json --budget 1h --threads 1 --candidates c.json"));
    // By then the first file has been replaced, and its lock handed on.
    wait_until(|| std::fs::read_to_string(scratch.path("c.json")).is_ok_and(|text| text.contains("confidence")));
    let files = scratch.names();
    for (command, file) in [
        ("solve tasks.json --budget 0s", "submission.json"),
        ("solve tasks.json --budget 0s --resume -o alias.json", "alias.json"),
        ("solve tasks.json --budget 0s -o b.json --journal submission.journal.jsonl", "submission.journal.jsonl"),
        ("solve tasks.json --budget 0s -o b.json --candidates c.json", "c.json"),
        ("merge part.json", "submission.json"),
    ] {
        scratch.run(command).exits(1).says(&format!("cannot write {file}: another process"));
    }
    assert_eq!(scratch.names(), files);
    drop(first);
    scratch.run("solve tasks.json --budget 0s --resume --candidates c.json").exits(0);
    assert_eq!((scratch.records("run").len(), scratch.names()), (2, files));
    scratch.assert_answers(&tasks);
}

#[test]
fn outputs_that_differ_in_their_extension_have_a_journal_each() {
    let scratch = Scratch::with(&hard_tasks(1));
    for output in ["out.1", "out.2", "out.json", "bare"] {
        scratch.run(&format!("solve tasks.json --budget 0s -o {output}")).exits(0);
    }
    let journals: Vec<_> = scratch.names().into_iter().filter(|name| name.contains("journal")).collect();
    assert_eq!(journals, ["bare.journal.jsonl", "out.1.journal.jsonl", "out.2.journal.jsonl", "out.journal.jsonl"]);
}
