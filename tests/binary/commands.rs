//! `validate`, `primitives`, and the flags of `solve`.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn validate_refuses_what_the_competition_would() {
    let pair = json!({"input": [[1]], "output": [[2]]});
    let scratch = Scratch::with(&json!({"a": {"train": [pair], "test": [pair]}}));
    let good = json!({"a": [entry(0, 1)]}).to_string();
    scratch.write("submission.json", &good);
    assert!(scratch.run("validate submission.json tasks.json").exits(0).stdout.starts_with("valid"));
    let cases = [
        ("{}".to_owned(), "1 missing"),
        (json!({"a": [entry(0, 1)], "b": [entry(0, 1)]}).to_string(), "1 unknown, such as \"b\""),
        (json!({"a": []}).to_string(), "the number of entries is 0"),
        (json!({"a": [{"attempt_1": [[0]]}, {"attempt_2": [[0]]}]}).to_string(), "entry 1: attempt_2: missing"),
        (good.replace("[[1]]", "[]"), "attempt_2: 0 rows"),
        (good.replace("[[1]]", "[[10]]"), "row 1 has colour 10"),
        (good.replace("[[1]]", "[[1.0]]"), "row 1 has 1.0"),
        (good.replace("[[1]]", "[[1]], \"note\": 1"), "other keys"),
        (format!("\u{feff}{good}"), "byte-order mark"),
        (format!("{good}\n{good}"), "a second value starts on line 2"),
    ];
    scratch.write("submission.json.gz", gzipped(&good));
    scratch.run("validate submission.json.gz tasks.json").exits(1).says("it is gzip");
    for (submission, fault) in cases {
        scratch.write("submission.json", submission);
        scratch.run("validate submission.json tasks.json").exits(1).says(fault);
    }
}

#[test]
fn primitives_are_listed_for_people_and_for_programs() {
    let scratch = Scratch::with(&Value::Null);
    let text = scratch.run("primitives").exits(0).stdout;
    let rows: Vec<Value> = serde_json::from_str(&scratch.run("primitives --json").exits(0).stdout).unwrap();
    assert!(!rows.is_empty());
    for row in rows {
        assert!(row["kind"].is_string() && row["signature"].is_string() && row["bits"].is_number(), "{row}");
        assert!(text.contains(row["name"].as_str().unwrap()));
    }
}

#[test]
fn learn_refits_both_tables_to_a_run() {
    let scratch = Scratch::with(&samples());
    scratch.write("solutions.json", sample_solutions().to_string());
    scratch.run("solve tasks.json --rounds 1").exits(0);
    let learn = "learn submission.journal.jsonl --challenges tasks.json --solutions solutions.json";
    assert!(
        scratch
            .run(&format!("{learn} --costs costs.tsv --weights weights.tsv"))
            .exits(0)
            .stdout
            .contains("tasks solved")
    );

    let rows = |name: &str| -> Vec<(String, f64)> {
        let text = scratch.text(name);
        let rows = text.lines().filter_map(|line| line.split_once('\t'));
        rows.map(|(name, number)| (name.to_owned(), number.parse().unwrap())).collect()
    };
    let primitives: Vec<Value> = serde_json::from_str(&scratch.run("primitives --json").exits(0).stdout).unwrap();
    let costs = rows("costs.tsv");
    let is_kept = |it: &Value| costs.contains(&(it["name"].as_str().unwrap().to_owned(), it["bits"].as_f64().unwrap()));
    assert_eq!(costs.len(), primitives.len());
    assert!(primitives.iter().filter(|it| it["origin"] == "paper").all(is_kept));
    assert!(rows("weights.tsv").iter().all(|(_, weight)| weight.is_finite()));
    scratch.run(&format!("{learn} --costs solutions.json")).exits(1);
}

#[test]
fn learn_refuses_a_run_that_solved_nothing() {
    let pair = json!({"input": [[1]], "output": [[2]]});
    let scratch = Scratch::with(&json!({"a": {"train": [pair], "test": [{"input": [[1]], "output": [[3, 4]]}]}}));
    scratch.run("solve tasks.json --rounds 1").exits(0);
    let learn = "learn submission.journal.jsonl --challenges tasks.json --solutions tasks.json --costs costs.tsv";
    scratch.run(learn).exits(1).says("nothing to learn from");
    assert!(!scratch.path("costs.tsv").exists());
}

#[test]
fn every_commands_help_has_an_example() {
    let scratch = Scratch::with(&Value::Null);
    let overview = scratch.run("--help").exits(0).stdout;
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<&str> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"solve"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = scratch.run(&format!("{command} --help")).exits(0).stdout;
        assert!(help.contains(&format!("\n  arcpress {command}")), "{help}");
    }
}

#[test]
fn wrong_usage_has_status_2() {
    let scratch = Scratch::with(&hard_tasks(1));
    let flags = "--budget soon,--shard 0/2,--shard 3/2,--threads 0,--rounds 0,--memory 24,--only all,--set n_p,\
                 --set n_p=0,--set speed=1,--rounds 1 --task-time 1s,--paper --only rules";
    for flags in flags.split(',') {
        scratch.run(&format!("solve tasks.json {flags}")).exits(2);
    }
    assert!(!scratch.path("submission.json").exists());
}

#[test]
fn flags_choose_the_tasks_and_the_searchers() {
    let scratch = Scratch::with(&hard_tasks(3));
    for (flags, searcher) in [("--only layers", "layers"), ("--paper", "decompose")] {
        scratch.run(&format!("solve tasks.json --task-time 20ms --tasks hard-1 {flags}")).exits(0);
        let ends = scratch.records("end");
        assert!(
            !ends.is_empty() && ends.iter().all(|end| end["task"] == "hard-1" && end["job"]["searcher"] == searcher)
        );
    }
    scratch.run("solve tasks.json --tasks hard-9").exits(1).says("no task \"hard-9\"");
}
