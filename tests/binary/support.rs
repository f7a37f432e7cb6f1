//! Scratch folders, seeded tasks, and a check of submissions that shares no code with the product.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

pub const BINARY: &str = env!("CARGO_BIN_EXE_arcpress");

pub fn samples() -> Value {
    serde_json::from_str(include_str!("../../samples/challenges.json")).unwrap()
}

pub fn sample_solutions() -> Value {
    serde_json::from_str(include_str!("../../samples/solutions.json")).unwrap()
}

/// Tasks of random grids, which no search can settle. They have 1 to 4 test inputs in turn.
pub fn hard_tasks(count: usize) -> Value {
    let mut random = fastrand::Rng::with_seed(7);
    let mut grid = |side: usize| -> Vec<Vec<u8>> {
        (0..side).map(|_| (0..side).map(|_| random.u8(..10).saturating_sub(4)).collect()).collect()
    };
    let task = |number: usize| {
        let side = 6 + number % 7;
        let train: Vec<Value> = (0..3).map(|_| json!({"input": grid(side), "output": grid(side)})).collect();
        let test: Vec<Value> = (0..=number % 4).map(|_| json!({"input": grid(side)})).collect();
        (format!("hard-{number}"), json!({"train": train, "test": test}))
    };
    Value::Object((0..count).map(task).collect())
}

/// An entry of a submission, whose attempts are single cells of these colours.
pub fn entry(first: u8, second: u8) -> Value {
    json!({"attempt_1": [[first]], "attempt_2": [[second]]})
}

pub fn gzipped(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// Ten megabytes of JSON that take hundreds once parsed.
#[cfg(target_os = "linux")]
pub fn sprawling_json() -> String {
    format!(r#"{{"a": [{}[]]}}"#, "[[1]],".repeat(1_700_000))
}

pub fn joined(mut tasks: Value, more: Value) -> Value {
    tasks.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    tasks
}

/// Held by tests that fill the cores or watch the clock, so that they do not disturb each other.
pub fn machine() -> MutexGuard<'static, ()> {
    static MACHINE: Mutex<()> = Mutex::new(());
    MACHINE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
    pub seconds: f64,
}

impl Ran {
    pub fn of(command: &mut Command) -> Ran {
        let start = Instant::now();
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let seconds = start.elapsed().as_secs_f64();
        Ran { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr), seconds }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Ran {
        assert!(self.stderr.contains(words), "{words:?} is not in {:?}", self.stderr);
        self
    }
}

/// A process that is killed when the test is done with it.
pub struct Background(pub Child);

impl Background {
    pub fn start(command: &mut Command) -> Background {
        Background(command.stderr(Stdio::piped()).spawn().unwrap())
    }

    pub fn signal(&self, name: &str) {
        Ran::of(Command::new("sh").args(["-c", &format!("kill -s {name} {}", self.0.id())])).exits(0);
    }

    pub fn wait(&mut self) -> ExitStatus {
        wait_until(|| self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    /// A folder with these tasks in `tasks.json`.
    pub fn with(tasks: &Value) -> Scratch {
        let scratch = Scratch(tempfile::tempdir().unwrap());
        scratch.write("tasks.json", tasks.to_string());
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn zip(&self, name: &str, members: &[(impl ToString, impl AsRef<[u8]>)]) {
        let mut zip = zip::ZipWriter::new(fs::File::create(self.path(name)).unwrap());
        for (name, content) in members {
            zip.start_file(name.to_string(), zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(content.as_ref()).unwrap();
        }
        zip.finish().unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.text(name)).unwrap()
    }

    /// The binary with these arguments, which are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// A shell script, in which `$0` is the binary.
    pub fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script, BINARY]).current_dir(self.0.path());
        command
    }

    /// What is in the folder, sorted, apart from the drafts of writes that are under way.
    pub fn names(&self) -> Vec<String> {
        let names = fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<String> = names.filter(|name| !name.starts_with(".arcpress-")).collect();
        names.sort();
        names
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// The whole records of one kind in the default journal.
    pub fn records(&self, kind: &str) -> Vec<Value> {
        let journal = fs::read_to_string(self.path("submission.journal.jsonl")).unwrap_or_default();
        journal.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok()?.get(kind).cloned()).collect()
    }

    /// Checks `submission.json` by the competition's rules.
    #[track_caller]
    pub fn assert_answers(&self, tasks: &Value) {
        let submission = self.json("submission.json");
        let (submission, tasks) = (submission.as_object().unwrap(), tasks.as_object().unwrap());
        assert!(submission.keys().eq(tasks.keys()), "the ids differ");
        for (id, entries) in submission {
            let entries = entries.as_array().unwrap();
            assert_eq!(entries.len(), tasks[id]["test"].as_array().unwrap().len(), "{id}");
            for entry in entries {
                assert!(entry.as_object().unwrap().keys().eq(["attempt_1", "attempt_2"]), "{id}");
                assert!(is_grid(&entry["attempt_1"]) && is_grid(&entry["attempt_2"]), "{id}");
                assert_ne!(entry["attempt_1"], entry["attempt_2"], "{id}");
            }
        }
    }
}

fn is_grid(value: &Value) -> bool {
    let rows: Vec<Vec<u8>> = serde_json::from_value(value.clone()).unwrap_or_default();
    let is_row = |row: &Vec<u8>| (1..=30).contains(&row.len()) && row.len() == rows[0].len();
    (1..=30).contains(&rows.len()) && rows.iter().all(is_row) && rows.iter().flatten().all(|&cell| cell <= 9)
}
