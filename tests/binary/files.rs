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
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "ulimit -f 4; exec \"$0\" solve tasks.json --budget 0s --resume", BINARY]);
    Ran::of(shell.current_dir(scratch.path(""))).exits(1).says("cannot write submission.json");
    assert_eq!((scratch.text("submission.json"), files()), (good, 3));
}

#[test]
#[cfg(unix)]
fn a_journal_that_cannot_grow_does_not_stop_the_run() {
    let tasks = hard_tasks(1);
    let scratch = Scratch::with(&tasks);
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "ulimit -f 1; exec \"$0\" solve tasks.json --rounds 2", BINARY]);
    Ran::of(shell.current_dir(scratch.path(""))).exits(0).says("the run goes on without it");
    scratch.assert_answers(&tasks);
}
