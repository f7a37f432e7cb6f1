//! No file of the user's is lost.

use crate::support::*;

#[test]
fn an_earlier_submission_and_journal_are_kept() {
    let scratch = Scratch::with(&hard_tasks(1));
    scratch.write("submission.json", "earlier answers");
    scratch.write("submission.journal.jsonl", "earlier journal");
    scratch.run("solve tasks.json --budget 0s").exits(0);
    scratch.run("solve tasks.json --budget 0s --resume").exits(0);
    assert_eq!(scratch.text("submission.json.prev"), "earlier answers");
    assert_eq!(scratch.text("submission.journal.jsonl.prev"), "earlier journal");
}

#[test]
fn resuming_without_a_journal_keeps_the_earlier_submission() {
    let scratch = Scratch::with(&hard_tasks(1));
    scratch.write("submission.json", "earlier answers");
    scratch.run("solve tasks.json --budget 0s --resume").exits(0).says("starting afresh");
    assert_eq!(scratch.text("submission.json.prev"), "earlier answers");
}

#[test]
fn an_output_that_is_an_input_is_refused() {
    let tasks = hard_tasks(1);
    let scratch = Scratch::with(&tasks);
    std::fs::hard_link(scratch.path("tasks.json"), scratch.path("link")).unwrap();
    for flags in
        ["tasks.json -o ./tasks.json", ". -o tasks.json", "tasks.json --journal link", "link --candidates tasks.json"]
    {
        scratch.run(&format!("solve --budget 0s {flags}")).exits(1).says("is an input");
        assert_eq!(scratch.json("tasks.json"), tasks);
    }
    scratch.run("solve tasks.json --budget 0s --journal submission.json").exits(1).says("two different outputs");
    scratch.run("solve tasks.json --budget 0s").exits(0);
    scratch.run("merge submission.json").exits(1).says("is an input");
}

#[test]
fn an_output_that_cannot_be_written_fails_before_any_search() {
    let scratch = Scratch::with(&hard_tasks(1));
    scratch.run("solve tasks.json -o nowhere/out.json").exits(1).says("cannot write nowhere/out.json");
    scratch.run("solve tasks.json -o .").exits(1).says("not an ordinary file");
}

#[test]
#[cfg(unix)]
fn a_write_that_fails_leaves_the_last_good_file_and_says_so() {
    let scratch = Scratch::with(&hard_tasks(40));
    scratch.run("solve tasks.json --budget 0s").exits(0);
    let (good, files) = (scratch.text("submission.json"), || std::fs::read_dir(scratch.path("")).unwrap().count());
    Ran::of(&mut scratch.shell("ulimit -f 4; exec \"$0\" solve tasks.json --budget 0s --resume"))
        .exits(1)
        .says("cannot write submission.json");
    assert_eq!((scratch.text("submission.json"), files()), (good, 3));
}

#[test]
#[cfg(unix)]
fn a_journal_that_cannot_grow_does_not_stop_the_run() {
    let tasks = hard_tasks(1);
    let scratch = Scratch::with(&tasks);
    Ran::of(&mut scratch.shell("ulimit -f 1; exec \"$0\" solve tasks.json --rounds 2"))
        .exits(0)
        .says("the run goes on without it");
    scratch.assert_answers(&tasks);
}

/// Each command that writes a file, up to the file's name, with how that file begins.
const WRITERS: [(&str, &str); 6] = [
    ("solve tasks.json --budget 0s --journal spare -o", "{"),
    ("solve tasks.json --budget 0s -o other.json --candidates", "{\"format\""),
    ("merge submission.json -o", "{"),
    ("report submission.journal.jsonl --challenges tasks.json -o", "<!DOCTYPE"),
    ("explain tasks.json --task mirror-left-right --rounds 1 --svg", "<svg"),
    ("learn submission.journal.jsonl --challenges tasks.json --solutions solutions.json --weights", "#"),
];

fn after_a_run() -> Scratch {
    let scratch = Scratch::with(&samples());
    scratch.write("solutions.json", sample_solutions().to_string());
    scratch.run("solve tasks.json --rounds 1 --tasks mirror-left-right").exits(0);
    scratch
}

#[test]
fn every_command_writes_to_stdout_what_it_would_write_to_a_file() {
    let scratch = after_a_run();
    for (command, beginning) in WRITERS {
        scratch.run(&format!("{command} file")).exits(0);
        let printed = scratch.run(&format!("{command} -")).exits(0).stdout;
        assert!(printed.starts_with(beginning), "{command}");
        // The picture tells how long its search took.
        assert!(printed == scratch.text("file") || beginning == "<svg", "{command}");
    }
    assert!(!scratch.names().iter().any(|name| name.starts_with('-')));
}

#[test]
fn a_run_to_stdout_prints_its_last_answers_once_and_needs_no_file() {
    let (_machine, scratch) = (machine(), Scratch::with(&joined(samples(), hard_tasks(1))));
    let printed = scratch.run("solve tasks.json --rounds 2 --threads 1 -o -").exits(0).stdout;
    let submission: serde_json::Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(submission["mirror-left-right"][0]["attempt_1"], sample_solutions()["mirror-left-right"][0]);
    scratch.run("solve tasks.json -o - --candidates -").exits(1).says("two different outputs");
    scratch.run("solve tasks.json --journal -").exits(1).says("must be a file");
    assert_eq!(scratch.names(), ["tasks.json"]);
}

#[test]
#[cfg(unix)]
fn every_command_keeps_modes_and_links_even_dangling_ones() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = after_a_run();
    let mode = |name: &str| scratch.path(name).metadata().unwrap().permissions().mode() & 0o777;
    std::fs::create_dir(scratch.path("deep")).unwrap();
    symlink("deep/hop", scratch.path("link")).unwrap();
    symlink("real", scratch.path("deep/hop")).unwrap();
    for (command, beginning) in WRITERS {
        scratch.run(&format!("{command} link")).exits(0);
        std::fs::set_permissions(scratch.path("deep/real"), PermissionsExt::from_mode(0o600)).unwrap();
        scratch.run(&format!("{command} link")).exits(0);
        assert!(scratch.path("link").is_symlink() && scratch.path("deep/hop").is_symlink(), "{command}");
        assert!(scratch.text("deep/real").starts_with(beginning), "{command}");
        assert_eq!((mode("deep/real"), mode("link.prev")), (0o600, 0o600), "{command}");
        std::fs::remove_file(scratch.path("deep/real")).unwrap();
    }
    symlink("loop", scratch.path("loop")).unwrap();
    scratch.run("merge submission.json -o loop").exits(1).says("cannot write loop: its links form a loop");
}
