//! Folders and zips as people have them: with gzip, stray files and members that cannot be read.

use serde_json::{Value, json};

use crate::support::*;

fn task() -> Value {
    samples()["connect-pairs"].clone()
}

/// Puts the files, beside the sound task `a`, in a folder and in a zip, and solves each.
fn solve_beside_a_task(files: &[(&str, Vec<u8>)]) -> (Scratch, [Ran; 2]) {
    let (scratch, files) = (Scratch::with(&Value::Null), [&[("a.json", task().to_string().into())], files].concat());
    files.iter().for_each(|(name, content)| scratch.write(&format!("set/{name}"), content));
    scratch.zip("set.zip", &files);
    let runs = ["set", "set.zip"].map(|input| scratch.run(&format!("solve {input} --budget 0s")));
    (scratch, runs)
}

/// Solves a zip of `a.json` and `b.json`, after `change` has been at the directory's record of the second.
fn solve_altered_zip(second: &Value, change: impl Fn(&mut [u8])) -> Ran {
    let scratch = Scratch::with(&Value::Null);
    scratch.zip("set.zip", &[("a.json", task().to_string()), ("b.json", second.to_string())]);
    let mut zip = std::fs::read(scratch.path("set.zip")).unwrap();
    let record = zip.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    change(&mut zip[record..]);
    scratch.write("set.zip", zip);
    scratch.run("solve set.zip --budget 0s")
}

#[test]
fn gzip_is_read_inside_folders_and_zips() {
    let text = task().to_string();
    let in_two_members = [gzipped(&text[..50]), gzipped(&text[50..])].concat();
    let (scratch, runs) = solve_beside_a_task(&[("b.json.gz", gzipped(&text)), ("deep/c.JSON.GZ", in_two_members)]);
    for ran in runs {
        ran.exits(0).says("of 3 tasks");
    }
    scratch.assert_answers(&json!({"a": task(), "b": task(), "c": task()}));
}

#[test]
fn gzip_is_held_to_the_size_limit() {
    let huge = gzipped(vec![b' '; 1 << 20]).repeat(257);
    let (scratch, runs) = solve_beside_a_task(&[("huge.json.gz", huge)]);
    for ran in runs.into_iter().chain([scratch.run("solve set/huge.json.gz")]) {
        ran.exits(1).says("huge.json.gz: the input is larger than the limit of 256 MiB");
    }
}

#[test]
fn a_stray_broken_file_is_a_note() {
    let log = r#"{"train": [0.9, 0.7, "#;
    let files = [("log.json", log.into()), ("empty.json", Vec::new()), ("old.json.gz", gzipped(log)[..30].into())];
    let (scratch, runs) = solve_beside_a_task(&files);
    for ran in runs {
        files.iter().fold(ran.exits(0), |ran, (name, _)| ran.says(&format!("{name} is passed over")));
    }
    scratch.assert_answers(&json!({"a": task()}));
}

#[test]
fn a_broken_file_that_was_meant_to_hold_tasks_is_an_error() {
    let (text, packed) = (task().to_string(), gzipped(task().to_string()));
    let files = [
        ("cut.json", text[..40].into(), "the file is cut short"),
        ("python.json", text.replace('"', "'").into(), "not valid JSON"),
        ("rows.jsonl", format!("{text}\n{{\"id").into(), "the file is cut short at line 2"),
        ("cut.json.gz", packed[..packed.len() / 2].into(), "the gzip is cut short"),
        ("test_challenges.json", Vec::new(), "the file is empty"),
    ];
    for (name, content, fault) in files {
        let (scratch, runs) = solve_beside_a_task(&[(name, content)]);
        for ran in runs {
            ran.exits(1).says(&format!("{name}: {fault}"));
        }
        assert!(!scratch.path("submission.json").exists());
    }
}

#[test]
fn notes_and_warnings_are_capped() {
    let mut flawed = task();
    flawed["train"].as_array_mut().unwrap().extend(vec![Value::Null; 25]);
    let names: Vec<String> = (0..40).map(|number| format!("{number}.json")).collect();
    let strays = names.iter().map(|name| (name.as_str(), b"{\"loss\": 1}".into()));
    let (_, runs) = solve_beside_a_task(&strays.chain([("b.json", flawed.to_string().into())]).collect::<Vec<_>>());
    for ran in runs {
        let said = ran.exits(0).says("note: and 30 more").says("warning: and 15 more").stderr;
        assert_eq!((said.matches("is passed over").count(), said.matches("is left out").count()), (10, 10));
    }
}

#[test]
fn warnings_of_tasks_that_get_fallbacks_are_capped() {
    let unsound = |number| (format!("task-{number}"), json!({"train": [], "test": [{"input": [[1]]}]}));
    let scratch = Scratch::with(&joined(samples(), Value::Object((0..25).map(unsound).collect())));
    let said = scratch.run("solve tasks.json --budget 0s").exits(0).says("warning: and 15 more").stderr;
    assert_eq!(said.matches("gets fallback attempts").count(), 10);
}

#[test]
fn a_name_twice_in_a_zip_is_an_error_unless_the_files_are_equal() {
    let rename = |record: &mut [u8]| record[46] = b'a';
    solve_altered_zip(&samples()["scale-by-two"], rename).exits(1).says("a.json: the zip has two different files");
    solve_altered_zip(&task(), rename).exits(0).says("a.json: the zip has this file twice");
}

#[test]
fn links_encryption_and_other_compression_in_a_zip_are_named() {
    let as_link = |record: &mut [u8]| record[40..42].copy_from_slice(&0o120777_u16.to_le_bytes());
    solve_altered_zip(&task(), as_link).exits(1).says("set.zip: b.json: it is a link");
    solve_altered_zip(&task(), |record| record[8] |= 1).exits(1).says("set.zip: b.json: it is encrypted");
    solve_altered_zip(&task(), |record| record[10] = 12)
        .exits(1)
        .says("b.json: its compression is Bzip2")
        .says("unpack");
}
