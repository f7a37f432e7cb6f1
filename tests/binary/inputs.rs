//! Every form in which people hold tasks reads as the clean file does, and every bad file says what is wrong.

use serde_json::{Value, json};

use crate::support::*;

/// The samples as they are published one to a file: with their test outputs, and a stray key.
fn with_outputs() -> Vec<(String, Value)> {
    let (mut tasks, solutions) = (samples(), sample_solutions());
    for (id, task) in tasks.as_object_mut().unwrap() {
        task["name"] = json!("stray");
        for (index, pair) in task["test"].as_array_mut().unwrap().iter_mut().enumerate() {
            pair["output"] = solutions[id][index].clone();
        }
    }
    tasks.as_object().unwrap().clone().into_iter().collect()
}

fn kaggle_files() -> Vec<(String, String)> {
    let other = hard_tasks(2);
    let files = [
        ("arc-agi_training_challenges", other.clone()),
        ("arc-agi_training_solutions", json!({"hard-0": [[[1]]]})),
        ("arc-agi_evaluation_challenges", other),
        ("arc-agi_evaluation_solutions", sample_solutions()),
        ("arc-agi_test_challenges", samples()),
        ("sample_submission", json!({"other": [{"attempt_1": [[0]], "attempt_2": [[0]]}]})),
    ];
    files.map(|(name, content)| (format!("{name}.json"), content.to_string())).into()
}

/// Writes the samples, with their test outputs, in many forms. Returns the arguments that name each.
fn write_forms(scratch: &Scratch) -> Vec<&'static str> {
    let by_id: Value = with_outputs().into_iter().collect();
    let pretty = serde_json::to_string_pretty(&by_id).unwrap();
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    scratch.write("bom.JSON", format!("\u{feff}\r\n{}\r\n\r\n", pretty.replace('\n', "\r\n")));
    scratch.write("le.json", utf16(&format!("\u{feff}{pretty}"), u16::to_le_bytes));
    scratch.write("be.json", utf16(&format!("\u{feff}{pretty}"), u16::to_be_bytes));
    scratch.write("unmarked.json", utf16(&pretty, u16::to_le_bytes));
    scratch.write(
        "floats.json",
        (0..10).fold(by_id.to_string(), |text, n| text.replace(&format!("{n},"), &format!("{n}.0,"))),
    );
    scratch.write("packed.json.gz", gzipped(&pretty));
    scratch.write("bundle.json", json!({"train": hard_tasks(1), "eval": by_id}).to_string());

    let rows: Vec<Value> = with_outputs().into_iter().map(|(id, task)| joined(task, json!({"id": id}))).collect();
    scratch.write("rows.json", json!(rows).to_string());
    scratch.write("rows.jsonl", rows.iter().map(|row| format!("{row}\r\n\r\n")).collect::<String>());

    let file = |(index, (id, task)): (usize, (String, Value))| {
        (format!("{}/{id}.{}", ["a", "b/c"][index % 2], ["json", "JSON", "Json"][index % 3]), task.to_string())
    };
    let mut files: Vec<(String, String)> = with_outputs().into_iter().enumerate().map(file).collect();
    let litter =
        [".DS_Store", "a/._x.json", "__MACOSX/a/x.json", "a/.ipynb_checkpoints/x-checkpoint.json", "README.md"];
    files.extend(litter.map(|name| (name.to_owned(), "\0\u{5}litter".to_owned())));
    files.push(("dataset-metadata.json".to_owned(), json!({"title": "tasks"}).to_string()));
    files.iter().for_each(|(name, content)| scratch.write(&format!("folder/{name}"), content));
    scratch.zip("folder.ZIP", &files);

    let forms = "bom.JSON,le.json,be.json,unmarked.json,floats.json,bundle.json --split eval,rows.json,rows.jsonl";
    forms.split(',').chain(["packed.json.gz", "folder", "folder.ZIP"]).collect()
}

#[test]
fn every_form_gives_the_tasks_and_solutions_of_the_clean_file() {
    let scratch = Scratch::with(&samples());
    // The fingerprints in a journal cover every grid of every task.
    let read = |form: &str| {
        scratch.run(&format!("solve --budget 0s {form}")).exits(0);
        (scratch.text("submission.json"), scratch.records("task"))
    };
    let clean = read("tasks.json");
    assert_eq!(clean.1.len(), 12);
    let perfect = |(id, grids): (&String, &Value)| {
        let entries = grids.as_array().unwrap().iter().map(|grid| json!({"attempt_1": grid, "attempt_2": [[0]]}));
        (id.clone(), entries.collect::<Value>())
    };
    scratch.write(
        "perfect.json",
        sample_solutions().as_object().unwrap().iter().map(perfect).collect::<Value>().to_string(),
    );
    let assert_perfect = |form: &str| {
        assert!(
            scratch.run(&format!("score --json perfect.json {form}")).exits(0).stdout.starts_with("{\"score\":100.0,")
        );
    };
    for form in write_forms(&scratch) {
        assert!(read(form) == clean, "{form}");
        assert_perfect(form);
    }

    let mut withheld = samples();
    withheld["scale-by-two"]["test"][1]["output"] = Value::Null;
    scratch.write("null.json", withheld.to_string());
    scratch.zip("kaggle.zip", &kaggle_files());
    kaggle_files().iter().for_each(|(name, content)| scratch.write(&format!("kaggle/{name}"), content));
    for form in ["null.json", "kaggle.zip", "kaggle", "folder/a folder/b", "tasks.json rows.jsonl"] {
        assert!(read(form) == clean, "{form}");
    }
    assert_perfect("kaggle.zip --split evaluation");
}

#[test]
fn several_sets_with_no_test_set_are_named() {
    let scratch = Scratch::with(&json!({"train": hard_tasks(1), "eval": samples()}));
    scratch.run("solve tasks.json").exits(1).says(r#"choose one of ["eval", "train"] with --split"#);
    scratch.run("solve tasks.json --split dev").exits(1).says("no set is named \"dev\"");
    let task = samples()["connect-pairs"].to_string();
    scratch
        .zip("sets.zip", &["training/a", "evaluation/b"].map(|name| (format!("arc/data/{name}.json"), task.clone())));
    scratch.run("solve sets.zip").exits(1).says(r#"["evaluation", "training"]"#);
    scratch.run("solve sets.zip --split training --budget 0s").exits(0);
    scratch.assert_answers(&json!({"a": samples()["connect-pairs"]}));
}

#[test]
fn tasks_may_be_named_train_and_test() {
    let tasks = json!({"train": samples()["connect-pairs"], "test": samples()["scale-by-two"]});
    let scratch = Scratch::with(&tasks);
    scratch.run("solve tasks.json --budget 0s").exits(0);
    scratch.assert_answers(&tasks);
}

#[test]
fn the_same_id_with_different_content_is_an_error() {
    let (one, other) = (&samples()["connect-pairs"], &samples()["scale-by-two"]);
    let scratch = Scratch::with(&json!({"a": one}));
    scratch.write("a.json", other.to_string());
    scratch.run("solve tasks.json a.json").exits(1).says("\"a\" occurs twice").says("in tasks.json and in a.json");
    scratch.write("twice.json", format!("{{\"a\": {one}, \"a\": {other}}}"));
    scratch.run("solve twice.json").exits(1).says("\"a\" occurs twice");
}

/// Grids that no task may hold, each with its fault.
fn bad_grids() -> [(Value, &'static str); 5] {
    [
        (json!([[1, 2], [3]]), "row 2 has 1 cells"),
        (json!([]), "0 rows"),
        (json!([[1], [10]]), "row 2 has colour 10"),
        (json!([vec![0; 31]]), "row 1 has 31 cells"),
        (Value::Null, "null, where a grid"),
    ]
}

#[test]
fn a_bad_demonstration_costs_only_itself() {
    let sound = &samples()["scale-by-two"];
    let scratch = Scratch::with(&json!({"a": sound}));
    let fingerprints = || (scratch.run("solve tasks.json --budget 0s").exits(0), scratch.records("task"));
    let clean = fingerprints().1;
    let grids = bad_grids().map(|(grid, fault)| (grid.to_string(), fault));
    for (grid, fault) in grids.into_iter().chain([("[[NaN]]".to_owned(), "row 1 has null")]) {
        let mut task = sound.clone();
        task["train"].as_array_mut().unwrap().insert(1, json!({"input": [[1]], "output": "GRID"}));
        scratch.write("tasks.json", json!({"a": task}).to_string().replace("\"GRID\"", &grid));
        let (ran, read) = fingerprints();
        ran.says(&format!(
            "warning: tasks.json: task \"a\": a demonstration is left out: train pair 2, output: {fault}"
        ));
        assert_eq!(read, clean);
    }
}

#[test]
fn a_test_input_that_is_a_demonstration_gets_its_output_with_no_search() {
    let mut tasks = hard_tasks(2);
    let shown = tasks["hard-1"]["train"][2].clone();
    tasks["hard-1"]["test"][1]["input"] = shown["input"].clone();
    let scratch = Scratch::with(&tasks);
    for effort in ["--budget 0s", "--rounds 1"] {
        scratch.run(&format!("solve tasks.json --candidates ranked.json {effort}")).exits(0);
        scratch.assert_answers(&tasks);
        assert_eq!(scratch.json("submission.json")["hard-1"][1]["attempt_1"], shown["output"]);
        let best = &scratch.json("ranked.json")["tasks"]["hard-1"][1][0];
        assert_eq!((&best["grid"], &best["confidence"]), (&shown["output"], &json!(1.0)));
        scratch.run("report submission.journal.jsonl --challenges tasks.json").exits(0);
    }
    let task = arcpress::read_challenges(&[scratch.path("tasks.json")], None).unwrap().remove(1).task.unwrap();
    assert_eq!(arcpress::solve(&task, arcpress::Effort::Rounds(0))[1][0], task.demonstrations()[2].output);
}

#[test]
fn a_bad_task_gets_fallbacks_and_a_warning_with_its_place() {
    let good = json!({"input": [[1]], "output": [[2]]});
    let showing = |grid: Value| json!({"train": [{"input": [[1]], "output": grid}], "test": [good, good]});
    let cases = [
        ("unsound", showing(json!([[1, 2], [3]])), "train pair 1, output: row 2 has 1 cells"),
        ("unshown", json!({"train": [], "test": [good]}), "no demonstrations"),
        ("test", json!({"train": [good], "test": [good, {"input": [[-1]]}]}), "test pair 2, input: row 1 has -1"),
    ];
    let tasks = joined(hard_tasks(1), cases.iter().map(|(id, task, _)| (*id, task.clone())).collect());
    let scratch = Scratch::with(&tasks);
    let ran = scratch.run("solve tasks.json --task-time 20ms").exits(0);
    cases.iter().fold(ran, |ran, (id, _, fault)| ran.says(&format!("task \"{id}\" gets fallback attempts: {fault}")));
    scratch.assert_answers(&tasks);
    assert!(!scratch.records("end").is_empty());
    scratch.run("validate submission.json tasks.json").exits(0);
}

#[test]
fn a_bad_file_is_named_with_the_place_and_nothing_is_written() {
    let scratch = Scratch::with(&samples());
    scratch.zip("whole.zip", &kaggle_files());
    let row = joined(samples()["connect-pairs"].clone(), json!({"id": "a"}));
    let cases: [(Vec<u8>, &str); 11] = [
        (samples().to_string()[..500].into(), "the file is cut short at line 1 column 500"),
        (" \n".into(), "the file is empty"),
        ("id,grid\n".into(), "not valid JSON: expected value at line 1 column 1, where it says \"id,grid\""),
        ("{}".into(), "there are no tasks in it: line 1 is an object"),
        (r#"{"a": 3}"#.into(), r#"there are no tasks in it: line 1 is an object with the key "a""#),
        (b"{\"caf\xe9\": 1}".into(), "the text is not UTF-8 at line 1"),
        (sample_solutions().to_string().into(), "there are no tasks in it"),
        (r#"{"a": [{"attempt_1": [[0]], "attempt_2": [[0]]}]}"#.into(), "this is a submission"),
        (format!("{row}\n\nnull").into(), "line 3: null with no task and no id"),
        ("[".repeat(100_000).into(), "the nesting is deeper than the limit of 127 levels"),
        (std::fs::read(scratch.path("whole.zip")).unwrap()[..900].into(), "the zip is cut short"),
    ];
    for (content, fault) in cases {
        scratch.write("bad.json", content);
        scratch.run("solve tasks.json bad.json").exits(1).says(&format!("error: bad.json: {fault}"));
    }
    scratch.run("solve missing.json").exits(1).says("error: missing.json: ");
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 3);
}

#[test]
fn an_unknown_form_is_described_beside_the_known_ones() {
    let scratch = Scratch::with(&json!([{"prompt": "a", "completion": "b"}]));
    scratch.write("nested.json", json!({"a": {"examples": [], "queries": []}}).to_string());
    scratch.write("table.csv", "id,grid");
    scratch.write("table.parquet", "PAR1");
    scratch.write("set.tar.gz", gzipped([&[b'a'; 257][..], b"ustar\0"].concat()));
    scratch.write("folder/README.md", "");
    for (input, seen) in [
        ("tasks.json", r#"a list that starts with an object with the keys "completion", "prompt""#),
        ("nested.json", r#"under "a" is an object with the keys "examples", "queries""#),
        ("table.csv", "where it says \"id,grid\""),
        ("table.parquet", "it is a Parquet table"),
        ("set.tar.gz", "it is a tar archive"),
        ("folder", "there are no tasks in it"),
    ] {
        scratch.run(&format!("solve {input}")).exits(1).says(seen).says("the forms read are").says("{id: task}");
    }
}

#[test]
fn input_beyond_the_size_limit_is_refused_unread() {
    let scratch = Scratch::with(&samples());
    std::fs::File::create(scratch.path("huge.json")).unwrap().set_len(257 << 20).unwrap();
    scratch.run("solve huge.json").exits(1).says("huge.json: the input is larger than the limit of 256 MiB");

    scratch.zip("huge.zip", &[("a.json".to_owned(), samples().to_string())]);
    let mut zip = std::fs::read(scratch.path("huge.zip")).unwrap();
    let unpacked_size = zip.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
    zip[unpacked_size..][..4].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    scratch.write("huge.zip", zip);
    scratch.run("solve huge.zip").exits(1).says("huge.zip: a.json: the input is larger than the limit");
}

#[test]
fn ids_stay_text_on_the_terminal() {
    let tasks = json!({"\u{1b}[2J\n../é": {"train": [], "test": [{"input": [[1]]}]}});
    let scratch = Scratch::with(&tasks);
    let ran = scratch.run("solve tasks.json").exits(0).says(r#""\u{1b}[2J\n../é""#);
    assert!(!ran.stderr.contains('\u{1b}'));
    scratch.assert_answers(&tasks);
}
