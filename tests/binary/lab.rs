//! The lab's ladder, and what it can set at run time.

use serde_json::{Value, json};

use crate::support::*;

const TASK: &str = "recolour-largest-object";
const RIGHT: &str = "for each blob where isExtreme(area, most): paint itself in green";
const RECOVER: &str = "lab recover programs.json --challenges tasks.json --solutions solutions.json --work 120M";

fn with_programs(programs: &[&str]) -> Scratch {
    let scratch = Scratch::with(&samples());
    scratch.write("solutions.json", sample_solutions().to_string());
    scratch.write("programs.json", json!({TASK: programs, "unknown": ["for each dot: paint it"]}).to_string());
    scratch
}

fn totals(scratch: &Scratch, flags: &str) -> Value {
    serde_json::from_str(&scratch.run(&format!("{RECOVER} --json {flags}")).exits(0).stdout).unwrap()
}

#[test]
fn the_ladder_counts_and_names_a_task_only_when_asked_why() {
    // The dearest part is the test, so the wrong ink stays, and only the usual jobs can recover that program.
    let scratch = with_programs(&[RIGHT, &RIGHT.replace("green", "grey")]);
    let plain = totals(&scratch, "--rung term");
    let counts =
        ["programs", "recovered", "filled", "wrong_as_written", "without_task"].map(|key| plain[key].as_u64().unwrap());
    assert_eq!(counts, [2, 2, 1, 1, 1]);
    assert!(!plain.to_string().contains(TASK));
    assert_eq!(totals(&scratch, "--rung term --why")["ticks"], plain["ticks"], "asking why changes the search");
    let hurried = format!("{} --rung none", RECOVER.replace("120M", "1"));
    assert!(scratch.run(&format!("{hurried} --why")).exits(0).stdout.contains(TASK));
    assert!(!scratch.run(&hurried).exits(0).stdout.contains(TASK));
    assert_eq!(totals(&scratch, "--rung none")["recovered"], 2);
    scratch.run(&format!("{RECOVER} --rung terms --only layers")).exits(1).says("--rung none");
    scratch.write("solutions.json", json!({"another": [[[1]]]}).to_string());
    assert!(!scratch.run(&format!("{RECOVER} --rung term")).exits(1).stderr.contains(TASK));
    scratch.run(&format!("{RECOVER} --rung term --why")).exits(1).says(TASK);
}

#[test]
fn a_right_stack_is_kept_unless_one_as_short_is_there() {
    let scratch = with_programs(&[]);
    scratch.run("solve tasks.json --rounds 1 --only layers").exits(0);
    let gather = "lab stacks submission.journal.jsonl -o found --challenges tasks.json";
    let written = || scratch.run(&format!("{gather} --solutions solutions.json")).exits(0).stdout;
    assert_ne!(written().trim(), "0 stacks written");
    scratch.run("lab run found/scale-by-two.txt --challenges tasks.json --solutions solutions.json").exits(0);
    assert_eq!(written().trim(), "0 stacks written");
    scratch.write("found/scale-by-two.txt", "stack on black, 3 by 3\n  red within solid(figure)\n  grey\n  blue");
    assert_eq!(written().trim(), "1 stacks written");
    scratch.run(gather).exits(1).says("--solutions");
}

#[test]
fn the_effort_for_a_part_is_the_work_that_finds_it_or_else_more_than_it_had() {
    let scratch = with_programs(&[RIGHT]);
    let effort = |flags: &str| -> u64 {
        let printed = scratch.run(&format!("{} --effort {flags}", RECOVER.replace("recover", "parts"))).exits(0).stdout;
        printed.split_once("a part takes ").unwrap().1.split(' ').next().unwrap().parse().unwrap()
    };
    assert!(effort("") < 10_000_000);
    assert!(effort("--terms 1").abs_diff(16 * 120_000_000) <= 1);
}

#[test]
fn constants_weights_and_the_prior_are_set_at_run_time() {
    let scratch = with_programs(&[RIGHT]);
    assert!(scratch.run("lab constants").exits(0).stdout.contains("search::rules::visit::MOST_BITS=95.0"));
    let usual = totals(&scratch, "--rung terms");
    assert_eq!([&usual["filled"], &totals(&scratch, "--rung terms --set visit::MOST_BITS=-1000")["filled"]], [1, 0]);
    scratch.run(&format!("{RECOVER} --rung terms --set CLAUSE=1")).exits(2).says("lab constants");

    scratch.write("nothing.tsv", "");
    assert_eq!(totals(&scratch, "--rung term --set prior=nothing.tsv")["recovered"], 1);
    scratch.run(&format!("{RECOVER} --rung term --set prior=tasks.json")).exits(2).says("tasks.json: line 1");

    let confidence = |flags: &str| {
        scratch.run(&format!("solve tasks.json --rounds 1 --candidates ranked.json {flags}")).exits(0);
        scratch.json("ranked.json")["tasks"][TASK][0][0]["confidence"].as_f64().unwrap()
    };
    let weights = include_str!("../../src/solve/weights.tsv");
    scratch.write("doubting.tsv", format!("{weights}answer\t-30\n"));
    assert!(confidence("--set weights=doubting.tsv") < 0.01 && confidence("") > 0.5);
    scratch.run("solve tasks.json --rounds 1 --set weights=nothing.tsv").exits(2).says("has no weight");
}
