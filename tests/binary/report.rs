//! `explain`, `report`, `primitives --usage` and `completions`. The page in a browser is tested in `tests/python`.

use serde_json::{Value, json};

use crate::support::*;

const MIRROR: &str = "mirror-left-right";

fn mirror_named(id: &str) -> Value {
    json!({id: samples()[MIRROR]})
}

/// A journal line for a job that took `cpu` seconds and ended at `end`, with a fitting program if it has an `output`.
fn job(task: &str, searcher: &str, cpu: f64, end: f64, output: Option<u8>) -> String {
    let program = |output| {
        json!({"printed": "made up", "program_bits": 9, "residual_bits": 0, "outputs": [[[[output]]]], "surprises": [0],
               "primitives": [if searcher == "rules" { "Cons" } else { "Gone" }], "tree": null})
    };
    let record = json!({"end": {
        "task": task, "job": {"searcher": searcher, "view": null, "variant": 0}, "round": 1, "start": end - cpu,
        "end": end, "cpu": cpu, "ticks": 1, "visited": 1, "peak_bytes": 1, "allowance": 2, "stop": "time",
        "candidates": Vec::from_iter(output.map(program)),
    }});
    format!("{record}\n")
}

/// Tasks "0" to "7", each solved by the colour 7, and the opening lines of a two-thread journal of them.
fn eight_tasks() -> (Scratch, String) {
    let task = json!({"train": [{"input": [[2]], "output": [[7]]}], "test": [{"input": [[3]], "output": [[7]]}]});
    let scratch = Scratch::with(&Value::from_iter((0..8).map(|id| (id.to_string(), task.clone()))));
    scratch.run("solve tasks.json --budget 0s --threads 2").exits(0);
    let opening = scratch.text("submission.journal.jsonl").split_inclusive('\n').take(9).collect();
    (scratch, opening)
}

#[test]
fn explain_shows_the_search_the_program_and_the_verdict() {
    let scratch = Scratch::with(&samples());
    scratch.write("solutions.json", sample_solutions().to_string());
    let command = format!("explain tasks.json --task {MIRROR} --paper --rounds 3 --solutions solutions.json");
    let text = scratch.run(&command).exits(0).stdout;
    for words in ["decompose visited", "It fits every demonstration", "Steps", "How it builds", "attempt 1: right"] {
        assert!(text.contains(words), "{words:?} is not in:\n{text}");
    }
    scratch.run("explain tasks.json").exits(1).says("choose one");
    scratch.run("explain tasks.json --task other").exits(1).says("no task \"other\"");
    scratch.run("explain tasks.json --svg tasks.json").exits(1).says("is an input");
}

#[test]
fn explain_shows_what_a_journal_holds_without_searching() {
    let (scratch, opening) = eight_tasks();
    scratch.write("run.jsonl", opening + &job("3", "rules", 2.0, 2.0, Some(5)));
    let explain = |flags: &str| scratch.run(&format!("explain tasks.json --journal run.jsonl {flags}"));
    let text = explain("--task 3").exits(0).stdout;
    assert!(text.contains("made up") && text.contains("rules visited 1 stroke in 2.000 s"), "{text}");
    assert!(explain("--task 4").exits(0).stdout.contains("No program was found"));
    explain("--task 3 --rounds 1").exits(2);
    explain("--task 3 --svg run.jsonl").exits(1).says("is an input");
    scratch.write("tasks.json", joined(mirror_named("3"), mirror_named("new")).to_string());
    explain("--task 3").exits(1).says("run.jsonl: the journal's task \"3\" had other grids");
    explain("--task new").exits(1).says("run.jsonl: the journal has no task \"new\"");
}

#[test]
fn explain_obeys_no_color_and_the_width_and_an_id_cannot_command_the_terminal() {
    let scratch = Scratch::with(&mirror_named("\u{1b}[2Jid"));
    let explain = |no_color| {
        let settings = [("CLICOLOR_FORCE", "1"), ("NO_COLOR", no_color), ("COLUMNS", "34")];
        Ran::of(scratch.command("explain tasks.json --rounds 1").envs(settings)).exits(0).stdout
    };
    let (colored, plain) = (explain(""), explain("1"));
    assert!(colored.contains("\u{1b}[48;5;") && !colored.contains("\u{1b}[2J"));
    assert!(!plain.contains('\u{1b}') && plain.contains("\\u{1b}[2Jid"));
    assert!(plain.lines().all(|line| line.chars().count() <= 34), "{plain}");
}

#[test]
fn the_figures_of_a_report_follow_from_the_journal() {
    let (scratch, opening) = eight_tasks();
    let jobs = [
        job("0", "layers", 0.1, 0.1, None),
        job("0", "rules", 0.9, 1.0, Some(7)),
        job("1", "rules", 1.0, 2.0, Some(5)),
        job("2", "layers", 10.0, 12.0, Some(7)),
    ];
    scratch.write("run.jsonl", opening + &jobs.concat());
    let summary = scratch.run("report run.jsonl --challenges tasks.json --solutions tasks.json").exits(0).stdout;
    assert_eq!(summary, "score 25.00% (95% interval 7.15 to 59.07), 2 of 8 tasks solved\n");
    let page = scratch.text("report.html");
    for part in [
        r#"<dt>Core use</dt><dd class="value">50%"#,
        "<td>rules</td><td>1</td><td>2</td><td>1.9 s</td><td>16%</td>",
        "Fits but wrong <span>1<",
        "No fit <span>5<",
        // One step at the left edge, which is 1 s, and one at the right, which is 10 s.
        r#"d="M36 196H36V103H418V10H418""#,
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert_eq!(scratch.run("report run.jsonl --challenges tasks.json").exits(0).stdout, "3 of 8 tasks fitted\n");

    let usage = scratch.run("primitives --usage run.jsonl --json").exits(0).says("no primitive \"Gone\"").stdout;
    let rows: Vec<Value> = serde_json::from_str(&usage).unwrap();
    assert_eq!(json!([rows[0]["name"], rows[0]["tasks"], rows[1]["tasks"]]), json!(["Cons", 2, 0]));
}

/// A sound task, and two that cannot be read. A fallback is right on the last.
fn partly_unreadable() -> Scratch {
    let pair = |input: Value, output: u8| json!({"input": input, "output": [[output]]});
    let task = |test: Value| json!({"train": [pair(json!([[2]]), 7)], "test": [test]});
    let [sound, wide, lucky] = [(json!([[2]]), 7), (json!([vec![1; 31]]), 5), (json!([[1], []]), 1)];
    let tasks = [("a", sound), ("b", wide), ("c", lucky)].map(|(id, (input, output))| (id, task(pair(input, output))));
    Scratch::with(&Value::from_iter(tasks))
}

#[test]
fn report_scores_the_tasks_that_score_does() {
    for (part, percent, count) in [
        ("", 66.67, "2 of 3"),
        ("--tasks a,b", 50.0, "1 of 2"),
        ("--tasks a", 100.0, "1 of 1"),
        ("--shard 2/3", 0.0, "0 of 1"),
    ] {
        let scratch = partly_unreadable();
        scratch.run(&format!("solve tasks.json --budget 0s {part}")).exits(0);
        let score = scratch.run("score submission.json tasks.json --partial --json").exits(0).stdout;
        assert_eq!(serde_json::from_str::<Value>(&score).unwrap()["score"], percent);
        let said = scratch.run("report submission.journal.jsonl --challenges tasks.json --solutions tasks.json").stdout;
        assert!(said.starts_with(&format!("score {percent:.2}%")) && said.contains(count), "{part}: {said}");
    }
}

#[test]
fn unreadable_tasks_are_shown_and_compared_even_if_the_journal_does_not_list_them() {
    let scratch = partly_unreadable();
    let solve_as_first_release = |flags: &str, name: &str| {
        scratch.run(&format!("solve tasks.json --budget 0s {flags}")).exits(0);
        scratch.write(name, scratch.text("submission.journal.jsonl").replace("\"unreadable\"", "\"unknown\""));
    };
    solve_as_first_release("", "old.jsonl");
    let report = |flags: &str| scratch.run(&format!("report {flags} --challenges tasks.json")).exits(0).stdout;
    assert_eq!(report("old.jsonl"), "0 of 3 tasks fitted\n");
    let said = report("old.jsonl --against submission.journal.jsonl --solutions tasks.json");
    assert!(said.starts_with("score 66.67%") && said.contains("of 3 shared tasks"), "{said}");
    let page = scratch.text("report.html");
    assert!(page.contains("Unreadable <span>2<") && page.contains("fallback attempts: test pair 1, input"));

    // A run that lacks a sound task had only a part, and which of the others were in it is unknown.
    solve_as_first_release("--tasks a", "part.jsonl");
    scratch.write("tasks.json", joined(scratch.json("tasks.json"), mirror_named("d")).to_string());
    assert_eq!(report("part.jsonl"), "0 of 1 tasks fitted\n");
}

#[test]
fn a_difference_is_tested_in_both_directions() {
    let (scratch, opening) = eight_tasks();
    for solved in [0, 5, 6] {
        let jobs: String = (0..solved).map(|id| job(&id.to_string(), "rules", 1.0, 1.0, Some(7))).collect();
        scratch.write(&format!("{solved}.jsonl"), format!("{opening}{jobs}"));
    }
    for (new, old, verdict) in [
        (6, 0, "6 won and 0 lost of 8 shared tasks: better by more than noise (paired sign test, p = 0.031)"),
        (0, 6, "0 won and 6 lost of 8 shared tasks: worse by more than noise"),
        (5, 0, "5 won and 0 lost of 8 shared tasks: within noise"),
    ] {
        let command =
            format!("report {new}.jsonl --against {old}.jsonl --challenges tasks.json --solutions tasks.json");
        let text = scratch.run(&command).exits(0).stdout;
        assert!(text.contains(verdict), "{text}");
    }
}

#[test]
fn an_unsolved_task_shows_its_nearest_program_and_the_cells_that_it_misses() {
    let mut tasks = mirror_named("flawed");
    // One input with two outputs, which no program can fit.
    let pairs = tasks["flawed"]["train"].as_array_mut().unwrap();
    pairs.push(pairs[0].clone());
    let cell = &mut pairs[0]["output"][0][0];
    *cell = json!((cell.as_u64().unwrap() + 1) % 10);
    let scratch = Scratch::with(&tasks);
    let text = scratch.run("explain tasks.json --rounds 2").exits(0).stdout;
    for words in ["Nearest program", "bits of the demonstrations unexplained", "program: 1 wrong"] {
        assert!(text.contains(words), "{words:?} is not in:\n{text}");
    }
}

#[test]
fn files_that_do_not_belong_together_are_refused() {
    let (scratch, _) = eight_tasks();
    let report = |flags: &str| scratch.run(&format!("report submission.journal.jsonl {flags}")).exits(1);
    scratch.write("other.json", mirror_named("9").to_string());
    scratch.write("changed.json", mirror_named("0").to_string());
    scratch.write("solutions.json", r#"{"0": [[[7]], [[7]]]}"#);
    report("--challenges other.json")
        .says("submission.journal.jsonl: the journal does not match")
        .says("lack its task");
    report("--challenges changed.json").says("task \"0\" had other grids");
    report("--challenges tasks.json --solutions solutions.json").says("the number of solutions is 2");
    report("--challenges tasks.json --against tasks.json").says("tasks.json: not a journal");
    report("--challenges tasks.json -o submission.journal.jsonl").says("is an input");
    assert!(!scratch.path("report.html").exists());
}

#[test]
fn usage_counts_the_primitives_of_a_real_run() {
    let scratch = Scratch::with(&mirror_named("only"));
    scratch.run("solve tasks.json --rounds 2").exits(0);
    let text = scratch.run("primitives --usage submission.journal.jsonl").exits(0).stdout;
    let counts: Vec<&str> = text.lines().filter_map(|line| line.split_whitespace().next()).collect();
    assert_eq!((counts[0], counts[1], counts[counts.len() - 1]), ("tasks", "1", "0"));
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    let scratch = Scratch::with(&Value::Null);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = scratch.run(&format!("completions {shell}")).exits(0).stdout;
        assert!(script.contains("package") && script.contains("against"), "{shell}");
    }
}
