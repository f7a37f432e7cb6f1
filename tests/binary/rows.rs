//! Rows, whatever they call their id and however they wrap their task.

use serde_json::{Value, json};

use crate::support::*;

type Row = fn(&str, Value) -> Value;

/// The ids under which two different tasks, `b` and then `a`, are read from rows of this shape.
fn ids_read(row: Row) -> Vec<String> {
    let tasks = json!({"b": samples()["connect-pairs"], "a": samples()["scale-by-two"]});
    let scratch = Scratch::with(&tasks);
    let rows = ["b", "a"].map(|id| row(id, tasks[id].clone()));
    scratch.write("rows.json", json!(rows).to_string());
    scratch.write("rows.jsonl.gz", gzipped(format!("{}\n\n{}\n", rows[0], rows[1])));
    scratch.write("bundle/rows.json", json!({"train": rows}).to_string());
    let read = |name| arcpress::read_challenges(&[scratch.path(name)], None).unwrap();
    let listed = read("rows.json");
    assert!(listed == read("rows.jsonl.gz") && listed == read("bundle"));
    let id_of = |clean: arcpress::Challenge| listed.iter().find(|it| it.task == clean.task).unwrap().id.clone();
    read("tasks.json").into_iter().map(id_of).collect()
}

#[test]
fn rows_with_no_id_are_numbered_after_their_file() {
    assert_eq!(ids_read(|_, task| task), ["rows-2", "rows-1"]);
    assert_eq!(ids_read(|_, task| json!({"payload": task})), ["rows-2", "rows-1"]);
}

#[test]
fn the_id_may_have_another_key() {
    let rows: [Row; 5] = [
        |id, task| joined(task, json!({"name": "stray", "task_id": id})),
        |id, task| joined(task, json!({"puzzleName": id})),
        |id, task| joined(task, json!({"task": id})),
        |id, task| joined(task, json!({"file_name": format!("{id}.json")})),
        |id, task| json!({"id": id, "fewshots": task["train"], "question": task["test"]}),
    ];
    assert_eq!(rows.map(ids_read), [["a", "b"]; 5]);
}

#[test]
fn the_task_may_be_wrapped() {
    let rows: [Row; 4] = [
        |id, task| json!({"name": id, "data": task}),
        |id, task| json!({"id": id, "task": task, "source": "mine"}),
        |id, task| json!({"row_idx": 0, "row": joined(task, json!({"id": id}))}),
        |id, task| json!({id: task}),
    ];
    assert_eq!(rows.map(ids_read), [["a", "b"]; 4]);
}

#[test]
fn a_lone_row_keeps_its_id_and_a_task_file_its_name() {
    let (task, scratch) = (&samples()["connect-pairs"], Scratch::with(&Value::Null));
    scratch.write("set/one.jsonl", joined(task.clone(), json!({"task_id": "a"})).to_string());
    scratch.write("set/two.json", json!({"name": "b", "data": task}).to_string());
    scratch.write("set/c.json", joined(task.clone(), json!({"name": "stray"})).to_string());
    scratch.run("solve set --budget 0s").exits(0);
    scratch.assert_answers(&json!({"a": task, "b": task, "c": task}));
}

#[test]
fn the_lines_of_a_training_log_are_not_rows() {
    let (task, scratch) = (&samples()["connect-pairs"], Scratch::with(&Value::Null));
    let losses = json!({"train": [{"loss": 0.5}], "test": []});
    scratch.write("set/a.json", task.to_string());
    scratch.write("set/bare.jsonl", format!("{losses}\n{losses}"));
    scratch.write("set/wrapped.json", json!([{"name": "run", "history": losses}]).to_string());
    scratch.run("solve set --budget 0s").exits(0).says("bare.jsonl is passed over").says("wrapped.json is passed over");
    scratch.assert_answers(&json!({"a": task}));
}
