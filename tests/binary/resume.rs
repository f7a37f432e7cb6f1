//! Nothing that was journalled is lost.

use std::time::Duration;

use serde_json::{Value, json};

use crate::support::*;

const JOURNAL: &str = include_str!("../fixtures/journal-1.jsonl");

/// The task that the fixture speaks of.
fn flip(test_input: Value) -> Value {
    json!({"flip": {"train": [{"input": [[1, 2]], "output": [[2, 1]]}], "test": [{"input": test_input}]}})
}

#[test]
fn killed_at_any_moment_the_file_is_valid_and_resuming_loses_no_answer() {
    let (_machine, tasks) = (machine(), joined(samples(), hard_tasks(8)));
    let (scratch, mut random, mut answers_checked) = (Scratch::with(&tasks), fastrand::Rng::with_seed(3), 0);
    scratch.run("solve tasks.json --budget 0s").exits(0);
    for kill in 0..20 {
        // Some kills hit a new run, and some a resumed one.
        let flags = if kill % 5 == 0 { "" } else { "--resume" };
        let process =
            Background::start(&mut scratch.command(&format!("solve tasks.json --budget 1h --threads 2 {flags}")));
        std::thread::sleep(Duration::from_millis(random.u64(..700)));
        drop(process);
        scratch.assert_answers(&tasks);

        scratch.run("solve tasks.json --budget 0s --resume --candidates ranked.json").exits(0);
        let (ends, ranked, submission) =
            (scratch.records("end"), scratch.json("ranked.json"), scratch.json("submission.json"));
        for id in tasks.as_object().unwrap().keys() {
            let programs = ends.iter().filter(|end| end["task"] == **id).filter_map(|end| end["candidates"].as_array());
            let bits = |program: &Value| program["program_bits"].as_f64().unwrap();
            let fitting = programs.flatten().filter(|program| program["residual_bits"] == 0.0);
            let Some(answer) =
                fitting.min_by(|a, b| bits(a).total_cmp(&bits(b))).and_then(|best| best["outputs"][0].get(0))
            else {
                continue;
            };
            let ranking = ranked["tasks"][id][0].as_array().unwrap();
            assert!(ranking.iter().any(|ranked| ranked["grid"] == *answer), "kill {kill}, {id}");
            assert_eq!(submission[id][0]["attempt_1"], ranking[0]["grid"]);
            answers_checked += 1;
        }
    }
    assert!(answers_checked > 0);
}

#[test]
fn answers_reach_the_disk_while_the_run_goes_on() {
    let (_machine, scratch) = (machine(), Scratch::with(&joined(samples(), hard_tasks(2))));
    let mut process = Background::start(&mut scratch.command("solve tasks.json --budget 1h --threads 2"));
    let expected = &sample_solutions()["mirror-left-right"][0];
    wait_until(|| scratch.path("submission.json").exists());
    wait_until(|| scratch.json("submission.json")["mirror-left-right"][0]["attempt_1"] == *expected);
    assert!(process.0.try_wait().unwrap().is_none());
}

#[test]
fn a_journal_of_format_1_is_resumed_even_with_a_torn_last_line() {
    let scratch = Scratch::with(&flip(json!([[3, 4]])));
    scratch.write("submission.journal.jsonl", format!("{JOURNAL}{}", r#"{"end":{"task":"fl"#));
    for _ in 0..2 {
        let ran = scratch.run("solve tasks.json --budget 0s --resume").exits(0);
        assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
        assert_eq!(scratch.json("submission.json")["flip"][0]["attempt_1"], json!([[4, 3]]));
    }
    assert!(scratch.text("submission.journal.jsonl").starts_with(JOURNAL));
    assert_eq!(scratch.records("run").len(), 3);
}

#[test]
fn a_changed_task_starts_afresh() {
    let scratch = Scratch::with(&flip(json!([[5, 6]])));
    scratch.write("submission.journal.jsonl", JOURNAL);
    for warned in [true, false] {
        let ran = scratch.run("solve tasks.json --budget 0s --resume").exits(0);
        assert_eq!(ran.stderr.contains("\"flip\" has changed"), warned);
        assert!(!scratch.text("submission.json").contains("[[4,3]]"));
    }
}

#[test]
fn work_that_is_done_is_not_done_again_unless_the_search_differs() {
    let scratch = Scratch::with(&hard_tasks(2));
    scratch.run("solve tasks.json --rounds 1").exits(0);
    let jobs = scratch.records("end").len();
    scratch.run("solve tasks.json --rounds 1 --resume").exits(0);
    assert_eq!(scratch.records("end").len(), jobs);
    scratch.run("solve tasks.json --rounds 1 --resume --set n_p=1").exits(0);
    assert!(scratch.records("end").len() > jobs);
}

#[test]
fn a_file_that_is_no_journal_is_left_alone() {
    let scratch = Scratch::with(&hard_tasks(1));
    scratch.write("notes.txt", "my notes\n");
    scratch.run("solve tasks.json --budget 0s --resume --journal notes.txt").exits(1).says("notes.txt: not a journal");
    assert_eq!(scratch.text("notes.txt"), "my notes\n");
}

#[test]
fn a_journal_under_its_name_in_the_first_release_is_found() {
    let scratch = Scratch::with(&flip(json!([[3, 4]])));
    scratch.write("shard.journal.jsonl", JOURNAL);
    for output in ["shard.1", "shard.2"] {
        scratch.run(&format!("solve tasks.json --budget 0s --resume -o {output}")).exits(0).says("resuming from");
        assert_eq!(scratch.json(output)["flip"][0]["attempt_1"], json!([[4, 3]]));
        assert!(scratch.text(&format!("{output}.journal.jsonl")).starts_with(JOURNAL));
    }
    assert_eq!(scratch.text("shard.journal.jsonl"), JOURNAL);
}
