//! What `solve` does for the Python package, which runs it as a child process.
//!
//! The two are shipped together, so these flags are hidden and carry no promise.

use std::collections::BTreeMap;
use std::io::{Read, stdin};
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use serde_json::value::to_raw_value;
use serde_json::{Value, json};

use crate::kit::{self, Challenge};
use crate::run::console;

/// How long a run may take to end in good order, once its host has left.
const GRACE: Duration = Duration::from_secs(10);
/// A background run takes this part of the usual memory, since the other solver has yet to claim its own.
const BACKGROUND_MEMORY_DIVISOR: u64 = 4;

#[derive(clap::Args)]
pub(super) struct Host {
    /// Copy the tasks to this file, and stop when stdin stirs or the parent dies
    #[arg(long, value_name = "FILE", hide = true)]
    hosted: Option<PathBuf>,
    /// Give way to other processes, and leave the host's process group, so that its interrupts pass us by
    #[arg(long, hide = true, requires = "hosted")]
    background: bool,
}

impl Host {
    /// Comes before any other thread starts, because on Linux each thread inherits a priority of its own.
    pub fn attach(&self) -> Result<()> {
        if self.hosted.is_none() {
            return Ok(());
        } else if self.background {
            give_way();
        } else {
            console::tell_progress_to_host();
        }
        // Any byte will do: the host's forks hold the pipe open too, so it may never end.
        stop_after(|| drop(stdin().read(&mut [0])))?;
        #[cfg(unix)]
        {
            use std::os::unix::process::parent_id;
            let host = parent_id();
            stop_after(move || {
                while parent_id() == host {
                    thread::sleep(Duration::from_millis(200));
                }
            })?;
        }
        Ok(())
    }

    pub fn share_of(&self, default_memory: u64) -> u64 {
        if self.background { default_memory / BACKGROUND_MEMORY_DIVISOR } else { default_memory }
    }

    /// With a copy, the host can draw and merge whatever becomes of the inputs.
    pub fn copy_tasks(&self, challenges: &[Challenge], inputs: &[PathBuf]) -> Result<()> {
        let Some(path) = &self.hosted else { return Ok(()) };
        kit::refuse_overwriting(&[path], inputs)?;
        // One task at a time becomes text, since a `Value` takes 32 bytes a cell.
        let tasks = challenges.iter().map(|it| Ok((&it.id, to_raw_value(&as_json(it))?)));
        let tasks: BTreeMap<_, _> = tasks.collect::<Result<_>>()?;
        kit::write_atomically(path, &serde_json::to_vec(&tasks)?)
    }
}

/// A bad task keeps its number of test inputs, which a submission must answer.
fn as_json(challenge: &Challenge) -> Value {
    match &challenge.task {
        Ok(task) => {
            let train = task.demonstrations().iter().map(|pair| json!({"input": pair.input, "output": pair.output}));
            let test = task.test_inputs().iter().map(|input| json!({"input": input}));
            json!({"train": Value::from_iter(train), "test": Value::from_iter(test)})
        }
        Err(fault) => json!({"train": [], "test": vec![json!({}); challenge.test_count], "fault": fault}),
    }
}

fn stop_after(wait: impl FnOnce() + Send + 'static) -> Result<()> {
    let watch = || {
        wait();
        signal_hook::low_level::raise(signal_hook::consts::SIGTERM).ok();
        thread::sleep(GRACE);
        std::process::exit(1)
    };
    thread::Builder::new().spawn(watch).map(drop).context("cannot start the thread that watches the host")
}

/// Whatever of this the system refuses, the run is still worth having.
fn give_way() {
    #[cfg(unix)]
    {
        const LOWEST_PRIORITY: i32 = 19;
        // A group, and not a session: Linux may share the cores evenly between sessions, whatever their priorities.
        rustix::process::setpgid(None, None).ok();
        rustix::process::setpriority_process(None, LOWEST_PRIORITY).ok();
    }
    // If memory runs out, this process is the one to kill: its answers are on disk.
    #[cfg(target_os = "linux")]
    std::fs::write("/proc/self/oom_score_adj", "1000").ok();
}
