//! `score`: strict, partial and lenient.

use serde_json::{Value, json};

use crate::support::*;

fn score(scratch: &Scratch, arguments: &str) -> Value {
    serde_json::from_str(&scratch.run(&format!("score --json {arguments}")).exits(0).stdout).unwrap()
}

/// Solutions to four tasks, of which `d` has two test inputs.
fn four_tasks() -> Scratch {
    Scratch::with(&json!({"a": [[[1]]], "b": [[[1]]], "c": [[[1]]], "d": [[[1]], [[2]]]}))
}

#[test]
fn the_score_is_a_mean_over_tasks() {
    let scratch = Scratch::with(&json!({"a": [[[1]]], "b": [[[1]], [[2]], [[3]]], "c": [[[1]]]}));
    let (a, b) = (json!([entry(0, 1)]), json!([entry(1, 0), entry(0, 0), entry(0, 0)]));
    scratch.write("all.json", json!({"a": a, "b": b, "c": [entry(0, 2)]}).to_string());
    let expected = json!({"score": 44.44, "first_attempt": 11.11, "tasks": 3, "tasks_solved": 1, "outputs": 5,
                          "outputs_solved": 2, "interval_95": [10.2, 84.93]});
    assert_eq!(score(&scratch, "all.json tasks.json"), expected);
    let text = scratch.run("score all.json tasks.json").exits(0).stdout;
    assert!(text.find("44.44%").unwrap() < text.find("40.00%").unwrap());
}

#[test]
fn solutions_and_challenges_may_be_several_inputs() {
    let scratch = Scratch::with(&json!({}));
    for (name, color) in [("a.json", 1), ("b.json", 2)] {
        let pair = json!({"input": [[0]], "output": [[color]]});
        scratch.write(name, json!({"train": [pair], "test": [pair]}).to_string());
    }
    scratch.write("all.json", json!({"a": [entry(0, 1)], "b": [entry(0, 1)]}).to_string());
    assert_eq!(score(&scratch, "all.json a.json b.json")["score"], json!(50.0));
    scratch.run("validate all.json a.json b.json").exits(0);
    scratch.run("validate all.json a.json a.json").exits(1).says("does not match a.json, a.json");
}

#[test]
fn a_partial_score_says_how_many_tasks_are_missing() {
    let scratch = four_tasks();
    scratch.write("part.json", json!({"a": [entry(0, 1)]}).to_string());
    scratch.run("score part.json tasks.json").exits(1).says("3 missing, such as \"b\"").says("--partial");
    let partial = score(&scratch, "part.json tasks.json --partial");
    assert_eq!((&partial["score"], &partial["tasks_missing"]), (&json!(100.0), &json!(3)));
    assert!(scratch.run("score part.json tasks.json --partial").exits(0).stdout.contains("tasks missing       3"));
}

#[test]
fn a_lenient_score_counts_bad_and_missing_answers_as_wrong() {
    let scratch = four_tasks();
    let half_bad = json!([{"attempt_1": [[1], []], "attempt_2": [[1]]}]);
    scratch.write("s.json", json!({"a": half_bad, "b": null, "d": [entry(1, 0)], "x": [], "y": []}).to_string());
    let lenient = score(&scratch, "s.json tasks.json --lenient");
    assert_eq!(
        ["score", "first_attempt", "tasks_missing"].map(|key| lenient[key].as_f64().unwrap()),
        [37.5, 12.5, 1.0]
    );
    assert_eq!(score(&scratch, "s.json tasks.json --lenient --partial")["score"], 50.0);
    let ran = scratch.run("score s.json tasks.json --lenient").exits(0);
    ran.says("note: s.json: stray ids, which the solutions lack: 2, such as \"x\"").says("too many entries: 2");
}

#[test]
fn every_strict_refusal_names_the_flag_that_scores_it() {
    let (scratch, right) = (four_tasks(), json!([entry(1, 0)]));
    let cases = [
        (json!({"a": right}).to_string(), 25.0),
        (json!({"a": right, "b": [entry(1, 0), entry(1, 0)], "c": [null], "d": []}).to_string(), 50.0),
        (json!({"a": right, "b": right, "c": right, "d": right}).to_string(), 87.5),
        (format!("{{\"a\": {right}, \"b\": {right}, \"c\": [{{\"att"), 50.0),
        (format!("loading the model\n{}", json!({"a": right})), 25.0),
        ("[]".to_owned(), 0.0),
        (String::new(), 0.0),
    ];
    for (submission, expected) in cases {
        scratch.write("s.json", &submission);
        scratch.run("score s.json tasks.json").exits(1).says("--lenient");
        assert_eq!(score(&scratch, "s.json tasks.json --lenient")["score"], expected, "{submission}");
    }
    scratch.run("score missing.json tasks.json --lenient").exits(1).says("missing.json");
}

#[test]
fn a_solution_too_large_to_answer_is_a_miss() {
    let pair = |output: Value| json!({"input": [[0]], "output": output});
    let tests = [pair(json!(vec![[0]; 31])), pair(json!([[1]]))];
    let scratch = Scratch::with(&json!({"a": {"train": [pair(json!([[1]]))], "test": tests}}));
    scratch.write("solutions.json", json!({"a": [[vec![0; 31]], [[1]]]}).to_string());
    scratch.run("solve tasks.json --budget 0s").exits(0);
    for solutions in ["tasks.json", "solutions.json"] {
        let ran = scratch.run(&format!("score submission.json {solutions}")).exits(0).says("test output 1 is over 30");
        assert!(ran.stdout.starts_with("score           50.00%"), "{}", ran.stdout);
        let report = format!("report submission.journal.jsonl --challenges tasks.json --solutions {solutions}");
        assert!(scratch.run(&report).exits(0).stdout.starts_with("score 50.00%"));
    }
    let solutions = arcpress::read_solutions(&[scratch.path("solutions.json")], None).unwrap();
    let mut copied = arcpress::Submission::default();
    copied.insert("a", solutions["a"].iter().map(|grid| [grid.clone(), grid.clone()]).collect());
    assert_eq!(arcpress::score(&copied, &solutions).unwrap().outputs_solved, 1);
}
