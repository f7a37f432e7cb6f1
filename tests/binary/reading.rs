//! Reading that meets the deadline, a signal, or the end of memory.

use std::process::Stdio;
use std::time::Instant;

use serde_json::{Value, json};

use crate::support::*;

const JOURNAL: &str = "submission.journal.jsonl";
/// For a budget of one second, on a busy machine.
const MOST_SECONDS: f64 = 2.5;

#[test]
fn an_input_that_never_ends_costs_the_budget_and_no_file() {
    let (_machine, scratch) = (machine(), Scratch::with(&Value::Null));
    scratch.write("submission.json", "earlier answers");
    let (silent, _held_open) = std::io::pipe().unwrap();
    let ran = Ran::of(scratch.command("solve /dev/stdin --budget 1s").stdin(silent)).exits(1);
    assert!(ran.says("/dev/stdin: the budget ran out while reading it").seconds < MOST_SECONDS);
    assert_eq!(scratch.names(), ["submission.json", "tasks.json"]);
    assert_eq!(scratch.text("submission.json"), "earlier answers");
}

/// A finished run of two tasks, whose journal has the first before a stretch that takes many seconds to read.
fn with_a_long_journal() -> (Scratch, Value) {
    let task = &samples()["mirror-left-right"];
    let tasks = json!({"early": task, "late": task});
    let scratch = Scratch::with(&tasks);
    scratch.run("solve tasks.json --rounds 1 --candidates ranked.json").exits(0);
    let journal = scratch.text(JOURNAL);
    let (late, early): (Vec<&str>, Vec<&str>) = journal.lines().partition(|line| line.contains(r#""task":"late""#));
    // Of all lines, damaged ones take the most time for their size.
    scratch.write(JOURNAL, [early.join("\n"), "\n?".repeat(40_000_000), late.join("\n")].join("\n"));
    (scratch, tasks)
}

#[test]
fn a_journal_too_long_for_the_budget_costs_no_answer() {
    let (_machine, (scratch, tasks)) = (machine(), with_a_long_journal());
    let files = || (scratch.names(), ["submission.json", "ranked.json"].map(|name| scratch.text(name)));
    let journal_length = || scratch.path(JOURNAL).metadata().unwrap().len();
    let resume = || {
        let ran = scratch.run("solve tasks.json --budget 1s --resume --candidates ranked.json").exits(0);
        assert!(ran.says("the budget ran out while reading the journal").seconds < MOST_SECONDS);
    };
    let (before, length, right) = (files(), journal_length(), &sample_solutions()["mirror-left-right"][0]);
    assert_eq!(scratch.json("submission.json")["late"][0]["attempt_1"], *right);
    resume();
    assert_eq!((files(), journal_length()), (before, length));

    // With mere fallbacks on disk, the part that was read still gives its answers.
    let fallbacks = json!({"early": [entry(0, 1)], "stray": [entry(0, 1)]});
    scratch.write("submission.json", fallbacks.to_string());
    resume();
    scratch.assert_answers(&tasks);
    assert_eq!(scratch.json("submission.json")["early"][0]["attempt_1"], *right);
    assert_eq!(scratch.json("submission.json.prev"), fallbacks);
}

#[test]
fn a_signal_ends_the_reading_of_a_journal() {
    let (_machine, (scratch, _)) = (machine(), with_a_long_journal());
    let before = scratch.text("submission.json");
    let mut process = Background::start(scratch.command("solve tasks.json --budget 1h --resume").stdin(Stdio::null()));
    // The journal is opened only once signals are caught.
    let open_files = || std::fs::read_dir(format!("/proc/{}/fd", process.0.id())).unwrap().flatten();
    wait_until(|| open_files().any(|file| file.path().read_link().is_ok_and(|path| path.ends_with(JOURNAL))));
    let start = Instant::now();
    process.signal("TERM");
    assert!(process.wait().success() && start.elapsed().as_secs_f64() < MOST_SECONDS);
    assert!(std::io::read_to_string(process.0.stderr.take().unwrap()).unwrap().contains("a signal came while reading"));
    assert_eq!(scratch.text("submission.json"), before);
}

/// Runs the binary in a small address space, and expects it to blame memory and nothing else.
#[track_caller]
fn assert_too_large(scratch: &Scratch, arguments: &str, place: &str) {
    let ran = Ran::of(&mut scratch.shell(&format!("ulimit -v {}; exec \"$0\" {arguments}", 150 << 10)));
    let said = ran.exits(1).says(&format!("error: {place}: out of memory while reading it")).stderr;
    assert!(said.ends_with("ulimit leave\n") && said.lines().count() == 1, "{said}");
}

#[test]
fn a_file_too_large_for_memory_is_not_called_damaged_or_passed_over() {
    let scratch = Scratch::with(&hard_tasks(1));
    let (packed, sprawling) = (gzipped(" ".repeat(1 << 20)).repeat(200), sprawling_json());
    scratch.write("set/a.json", hard_tasks(1).to_string());
    scratch.write("set/b.json.gz", &packed);
    scratch.zip("set.zip", &[("b.json", &sprawling)]);
    scratch.write("big.json", sprawling);
    assert_too_large(&scratch, "solve set", "set/b.json.gz");
    assert_too_large(&scratch, "solve set.zip", "set.zip: b.json");
    assert_too_large(&scratch, "solve big.json", "big.json");
    assert_too_large(&scratch, "score big.json tasks.json", "big.json");
    assert_too_large(&scratch, "score big.json tasks.json --lenient", "big.json");
    assert!(!scratch.path("submission.json").exists());
}

#[test]
fn a_submission_too_large_for_memory_is_not_merged_away() {
    let (scratch, theirs) = (Scratch::with(&Value::Null), sprawling_json());
    scratch.write("ranked.json", include_str!("../fixtures/candidates-1.json"));
    scratch.write("submission.json", &theirs);
    assert_too_large(&scratch, "merge submission.json --candidates ranked.json", "submission.json");
    assert!(scratch.text("submission.json") == theirs);
}

#[test]
fn a_journal_too_large_for_memory_is_an_error() {
    let scratch = Scratch::with(&hard_tasks(1));
    scratch.run("solve tasks.json --budget 0s").exits(0);
    let mut lines = include_str!("../fixtures/journal-1.jsonl").split_inclusive('\n');
    let opening: String = lines.by_ref().take(2).collect();
    let end = lines.find(|line| line.starts_with(r#"{"end""#)).unwrap();
    let wordy = end.replace(r#""primitives":["#, &format!(r#""primitives":[{}"#, r#""a","#.repeat(5000)));
    scratch.write(JOURNAL, opening + &wordy.repeat(1000));
    assert_too_large(&scratch, &format!("report {JOURNAL} --challenges tasks.json"), JOURNAL);
}
