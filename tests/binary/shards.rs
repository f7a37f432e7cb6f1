//! Counted work gives the same bytes however it is spread.

use std::process::Command;

use crate::support::*;

#[test]
fn two_rounds_give_the_same_bytes_on_one_and_two_threads_and_from_merged_shards() {
    let (_machine, tasks) = (machine(), joined(samples(), hard_tasks(3)));
    let scratch = Scratch::with(&tasks);
    scratch.run("solve tasks.json --rounds 2 --threads 1 --candidates ranked-1.json").exits(0);
    scratch.assert_answers(&tasks);
    scratch.run("solve tasks.json --rounds 2 --threads 2 -o two.json --candidates ranked-2.json").exits(0);
    for shard in 1..=3 {
        scratch.run(&format!("solve tasks.json --rounds 2 --shard {shard}/3 -o {shard}.json")).exits(0);
        assert_eq!(scratch.json(&format!("{shard}.json")).as_object().unwrap().len(), 5);
    }
    scratch.run("merge 3.json 1.json 2.json -o merged.json").exits(0);
    assert_eq!(scratch.text("two.json"), scratch.text("submission.json"));
    assert_eq!(scratch.text("merged.json"), scratch.text("submission.json"));
    assert_eq!(scratch.text("ranked-1.json"), scratch.text("ranked-2.json"));
}

#[test]
fn our_candidates_improve_another_solvers_submission() {
    let (_machine, scratch) = (machine(), Scratch::with(&samples()));
    scratch.run("solve tasks.json --budget 0s -o theirs.json").exits(0);
    scratch.run("solve tasks.json --rounds 1 -o ours.json --candidates ranked.json").exits(0);
    scratch.run("merge theirs.json --candidates ranked.json").exits(0).says("second attempts replaced");
    let [theirs, ours, merged] = ["theirs.json", "ours.json", "submission.json"].map(|name| scratch.json(name));
    let ids = || theirs.as_object().unwrap().keys();
    assert!(ids().all(|id| merged[id][0]["attempt_1"] == theirs[id][0]["attempt_1"]));
    assert!(ids().filter(|&id| merged[id][0]["attempt_2"] == ours[id][0]["attempt_1"]).count() >= 3);
}

#[test]
fn an_id_in_two_submissions_is_an_error() {
    let scratch = Scratch::with(&hard_tasks(2));
    scratch.run("solve tasks.json --budget 0s -o a.json").exits(0);
    scratch.run("solve tasks.json --budget 0s -o b.json --tasks hard-1").exits(0);
    scratch.run("merge a.json b.json").exits(1).says("\"hard-1\" is in both a.json and b.json");
    assert!(!scratch.path("submission.json").exists());
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_manuals_commands_for_gnu_parallel_work() {
    let manual = include_str!("../../docs/usage.md");
    let script = manual.split("```sh\n").find(|block| block.starts_with("parallel ")).unwrap();
    // Three tasks in four shards: one is empty.
    let tasks = hard_tasks(3);
    let (_machine, scratch) = (machine(), Scratch::with(&tasks));
    let folder = std::path::Path::new(BINARY).parent().unwrap();
    let mut shell = Command::new("sh");
    shell
        .args(["-ec", script.split("```").next().unwrap()])
        .current_dir(scratch.path(""))
        .env("HOME", scratch.path(""));
    Ran::of(shell.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()))).exits(0);
    scratch.assert_answers(&tasks);
    scratch.run("solve tasks.json --rounds 2 -o whole.json").exits(0);
    assert_eq!(scratch.text("submission.json"), scratch.text("whole.json"));
}
