//! `merge --candidates`: whatever another solver left, the result is complete and valid.

use serde_json::{Value, json};

use crate::support::*;

const IN_PLACE: &str = "merge submission.json --candidates ranked.json";

/// Task `a` has one test input and `b` two. Our doubtful answers to each are the cells 5 and 6.
fn with_candidates() -> Scratch {
    let pair = json!({"input": [[1]], "output": [[2]]});
    let task = |tests: usize| json!({"train": [pair], "test": vec![&pair; tests]});
    let scratch = Scratch::with(&json!({"a": task(1), "b": task(2)}));
    let answers = json!([{"grid": [[5]], "confidence": 0.2}, {"grid": [[6]], "confidence": 0.1}]);
    scratch.write("ranked.json", json!({"format": 1, "tasks": {"a": [answers], "b": [answers, answers]}}).to_string());
    scratch
}

fn only_ours() -> Value {
    json!({"a": [entry(5, 6)], "b": [entry(5, 6), entry(5, 6)]})
}

#[test]
fn our_answers_fill_every_wasted_place_and_are_counted() {
    let (scratch, ours, theirs) = (with_candidates(), entry(5, 6), entry(7, 8));
    let square = json!({"attempt_1": [[0, 0], [0, 0]], "attempt_2": [[0, 0], [0, 0]]});
    let halves = json!([{"attempt_1": [[7]], "attempt_2": []}, {"attempt_1": [[10]], "attempt_2": [[8]]}]);
    let cases = [
        (json!([]), [&ours, &ours], 4),
        (Value::Null, [&ours, &ours], 4),
        (json!([entry(0, 0), square]), [&ours, &ours], 4),
        (json!([null, theirs]), [&ours, &theirs], 2),
        (json!([theirs]), [&theirs, &ours], 2),
        (theirs.clone(), [&theirs, &ours], 2),
        (json!([theirs, theirs, theirs]), [&theirs, &theirs], 0),
        (json!([entry(7, 7), entry(5, 5)]), [&entry(7, 5), &ours], 2),
        (halves, [&entry(7, 5), &entry(8, 5)], 2),
    ];
    for (left, expected, filled) in cases {
        scratch.write("submission.json", json!({"a": [theirs], "b": left}).to_string());
        scratch.run(IN_PLACE).exits(0).says(&format!("wasted attempts filled: {filled},"));
        assert_eq!(scratch.json("submission.json"), json!({"a": [theirs], "b": expected}), "{left}");
        scratch.run("validate submission.json tasks.json").exits(0);
    }
}

#[test]
fn a_file_with_no_answers_or_no_file_gives_ours() {
    let scratch = with_candidates();
    scratch.run(IN_PLACE).exits(0).says("going on without it").says("filled: 6");
    assert_eq!(scratch.json("submission.json"), only_ours());
    for left in ["", "{}", "[]", "null", "Traceback", "\0\0\0\0"] {
        scratch.write("submission.json", left);
        scratch.run(IN_PLACE).exits(0).says("filled: 6");
        assert_eq!(scratch.json("submission.json"), only_ours());
        // An empty file is not worth keeping.
        let kept = std::fs::read_to_string(scratch.path("submission.json.prev")).ok();
        assert_eq!(kept.as_deref(), Some(left).filter(|left| !left.is_empty()));
    }
}

#[test]
fn a_file_cut_short_keeps_its_whole_tasks() {
    let (scratch, whole) = (with_candidates(), json!({"a": [entry(7, 8)], "b": [entry(7, 8)]}).to_string());
    scratch.write("submission.json", &whole[..whole.len() - 9]);
    scratch.run(IN_PLACE).exits(0).says("cut short").says("tasks that could be read: 1");
    assert_eq!(scratch.json("submission.json"), joined(only_ours(), json!({"a": [entry(7, 8)]})));
}

#[test]
fn where_we_have_no_answers_either_the_result_is_still_valid() {
    let scratch = with_candidates();
    scratch.write("ranked.json", json!({"format": 1, "tasks": {"a": [[]], "b": [[], []]}}).to_string());
    scratch.write("submission.json", json!({"b": [entry(7, 7)]}).to_string());
    scratch.run(IN_PLACE).exits(0).says("neither side answers: 2");
    assert_eq!(scratch.json("submission.json"), json!({"a": [entry(0, 1)], "b": [entry(7, 7), entry(0, 1)]}));
}

#[test]
fn a_task_that_only_they_have_stays_unless_the_challenges_lack_it() {
    let (scratch, extra) = (with_candidates(), json!({"x": [entry(7, 8)]}));
    scratch.write("theirs.json", joined(extra.clone(), json!({"seconds": 12})).to_string());
    let merge = "merge theirs.json --candidates ranked.json";
    scratch.run(merge).exits(0).says("none of the submission's tasks").says("candidates lack: 1, such as \"x\"");
    assert_eq!(scratch.json("submission.json"), joined(only_ours(), extra));
    scratch.run(&format!("{merge} --challenges tasks.json")).exits(0).says("stray ids, which are left out: 2");
    assert_eq!(scratch.json("submission.json"), only_ours());
}

#[test]
fn their_workers_may_leave_placeholders_for_each_other() {
    let (scratch, (real, blank)) = (with_candidates(), (entry(7, 8), entry(0, 0)));
    scratch.write("1.json", json!({"a": [real], "b": [blank, blank]}).to_string());
    scratch.write("2.json", json!({"a": [blank], "b": [real, real]}).to_string());
    scratch.run("merge 1.json 2.json --candidates ranked.json").exits(0);
    assert_eq!(scratch.json("submission.json"), json!({"a": [real], "b": [real, real]}));
    scratch.run("merge 1.json submission.json --candidates ranked.json").exits(1).says("\"a\" is in both");
}

#[test]
fn merging_in_place_keeps_their_file_even_when_done_twice() {
    let (scratch, theirs) = (with_candidates(), json!({"a": [entry(7, 7)]}));
    scratch.write("submission.json", theirs.to_string());
    for _ in 0..2 {
        scratch.run(IN_PLACE).exits(0);
        assert_eq!(scratch.json("submission.json.prev"), theirs);
    }
    for flags in ["-o ranked.json", "--challenges tasks.json -o tasks.json", "submission.json.prev"] {
        scratch.run(&format!("{IN_PLACE} {flags}")).exits(1).says("is an input");
    }
}

#[test]
fn without_candidates_a_faulty_submission_is_refused() {
    let scratch = with_candidates();
    scratch.write("theirs.json", r#"{"a": [{"attempt_1": [[7]], "attempt_2": []}]}"#);
    scratch.run("merge theirs.json").exits(1).says("entry 1: attempt_2");
}

#[test]
#[cfg(target_os = "linux")]
fn the_manuals_recipe_survives_the_other_solver() {
    let manual = include_str!("../../docs/usage.md");
    let recipe = manual.split("```").find(|block| block.contains("their_solver.py")).unwrap();
    let recipe = recipe["sh".len()..].replace("--budget 11h30m", "--budget 0s").replace("690m python", "1s sh");
    let theirs = json!({"hard-0": [entry(7, 8)]});
    let write = format!("echo '{theirs}' > submission.json");
    let solvers = [
        (write.clone(), true),
        (format!("{write}; exec sleep 60"), true),
        ("printf '{\"hard-0\": [' > submission.json; kill -9 $$".to_owned(), false),
        ("exit 1".to_owned(), false),
    ];
    for (solver, has_answered) in solvers {
        let scratch = Scratch::with(&hard_tasks(2));
        scratch.write("their_solver.py", &solver);
        let script = format!("arcpress() {{ \"$0\" \"$@\"; }}\n{recipe}");
        Ran::of(std::process::Command::new("sh").args(["-ec", &script, BINARY]).current_dir(scratch.path(""))).exits(0);
        scratch.assert_answers(&hard_tasks(2));
        assert_eq!(scratch.json("submission.json")["hard-0"] == theirs["hard-0"], has_answered, "{solver}");
    }
}
