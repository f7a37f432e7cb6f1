//! `arcpress merge`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::input::{Split, counted};
use crate::kit::headroom::OutOfMemory;
use crate::kit::{self, Candidates, Ensemble, Imperfect, Submission};
use crate::run::console;

/// The number of test inputs, by task id.
type TestCounts = BTreeMap<String, usize>;

/// Join the submissions of several shards, or complete another solver's with our answers
#[derive(clap::Args)]
#[command(after_help = "Examples:
  arcpress merge shard-1.json shard-2.json -o submission.json
  arcpress merge submission.json --candidates ranked.json --challenges tasks.json -o submission.json")]
pub(super) struct Arguments {
    /// The submissions to join; an id in two of them is an error
    #[arg(required = true)]
    submission: Vec<PathBuf>,
    /// From `solve --candidates`: its answers fill what the submissions waste, and confident ones replace second
    /// attempts
    #[arg(long, value_name = "FILE")]
    candidates: Option<PathBuf>,
    /// With --candidates, the tasks to answer, no more and no fewer [default: those of both sides]
    #[arg(long, value_name = "FILE", requires = "candidates")]
    challenges: Option<PathBuf>,
    /// The submission to write; with --candidates it may be one of those read
    #[arg(short, long, value_name = "FILE", default_value = "submission.json")]
    output: PathBuf,
    #[command(flatten)]
    split: Split,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let (output, previous) = (&arguments.output, &kit::previous(&arguments.output));
    let merged = if let Some(candidates) = &arguments.candidates {
        let (test_counts, mut inputs) = arguments.asked()?;
        inputs.push(candidates.clone());
        kit::refuse_overwriting(&[output, previous], &inputs)?;
        kit::refuse_overwriting(&[previous], &arguments.submission)?;
        complete(&arguments.submission, candidates, test_counts)?
    } else {
        kit::refuse_overwriting(&[output, previous], &arguments.submission)?;
        join(&arguments.submission)?
    };
    // Merging in place a second time must not cost the only copy of the other solver's file.
    let is_repeat = previous.exists() && output.is_file() && Submission::read(output).is_ok_and(|old| old == merged);
    if !is_repeat {
        kit::keep_previous(output)?;
    }
    kit::write_atomically(output, &merged.to_json()?)?;
    console::say(format!("wrote {}: tasks {}", output.display(), merged.iter().len()));
    Ok(())
}

impl Arguments {
    /// The tasks of `--challenges`, and the files that they came from.
    fn asked(&self) -> Result<(Option<TestCounts>, Vec<PathBuf>)> {
        let Some(path) = &self.challenges else { return Ok((None, Vec::new())) };
        let (challenges, files) = self.split.challenges(&[path])?;
        Ok((Some(challenges.into_iter().map(|challenge| (challenge.id, challenge.test_count)).collect()), files))
    }
}

fn join(parts: &[PathBuf]) -> Result<Submission> {
    let (mut joined, mut origins) = (Submission::default(), Origins::default());
    for path in parts {
        for (id, attempts) in Submission::read(path)?.iter() {
            origins.claim(id, path)?;
            joined.insert(id, attempts.to_vec());
        }
    }
    Ok(joined)
}

fn complete(parts: &[PathBuf], candidates: &Path, asked: Option<TestCounts>) -> Result<Submission> {
    let (ours, theirs) = (Candidates::read(candidates)?, join_imperfect(parts)?);
    if !theirs.tasks.is_empty() && ours.0.keys().all(|id| !theirs.tasks.contains_key(id)) {
        console::warn(format!("{} has none of the submission's tasks", candidates.display()));
    }
    let test_counts = asked.unwrap_or_else(|| tasks_of_both(&theirs, &ours));
    if let Some(ids) = counted(theirs.miscounted(|id| test_counts.get(id).copied())) {
        console::warn(format!("tasks with too few or too many entries: {ids}"));
    }
    if let Some(ids) = counted(theirs.tasks.keys().filter(|id| !test_counts.contains_key(*id))) {
        console::warn(format!("stray ids, which are left out: {ids}"));
    }
    let Ensemble { submission, filled, replaced, unanswered } = Ensemble::of(&theirs, &ours, &test_counts);
    console::say(format!("wasted attempts filled: {filled}, second attempts replaced: {replaced}"));
    if unanswered > 0 {
        console::say(format!("test inputs that neither side answers: {unanswered}"));
    }
    Ok(submission)
}

/// A task that only they have may be stray, or outside the part that we were given, so it stays if it has any entry.
fn tasks_of_both(theirs: &Imperfect, ours: &Candidates) -> TestCounts {
    let only_theirs = || theirs.tasks.iter().filter(|(id, entries)| !ours.0.contains_key(*id) && !entries.is_empty());
    if let Some(ids) = counted(only_theirs().map(|(id, _)| id)) {
        console::warn(format!("tasks that the candidates lack: {ids}; they stay, unless --challenges lacks them too"));
    }
    let ours = ours.0.iter().map(|(id, tests)| (id.clone(), tests.len()));
    only_theirs().map(|(id, entries)| (id.clone(), entries.len())).chain(ours).collect()
}

/// Nothing that another solver leaves, or fails to leave, may cost the whole run.
fn join_imperfect(parts: &[PathBuf]) -> Result<Imperfect> {
    let (mut joined, mut origins) = (Imperfect::default(), Origins::default());
    for path in parts {
        let part = match Imperfect::read(path) {
            // Their file may be sound, and is then worth more than ours alone.
            Err(error) if error.is::<OutOfMemory>() => return Err(error),
            part => part.inspect_err(|error| console::warn(format!("{error:#}; going on without it"))),
        };
        let part = part.unwrap_or_default();
        part.faults().for_each(|fault| console::warn(format!("{}: {fault}", path.display())));
        for (id, entries) in part.tasks {
            // Each of a solver's workers may write placeholders for the tasks of the others.
            if Ensemble::is_answered_in(&entries) {
                origins.claim(&id, path)?;
                joined.tasks.insert(id, entries);
            } else {
                joined.tasks.entry(id).or_insert(entries);
            }
        }
    }
    Ok(joined)
}

/// The file that answers each task.
#[derive(Default)]
struct Origins<'a>(BTreeMap<String, &'a Path>);

impl<'a> Origins<'a> {
    fn claim(&mut self, id: &str, path: &'a Path) -> Result<()> {
        let Some(first) = self.0.insert(id.to_owned(), path) else { return Ok(()) };
        bail!("task {id:?} is in both {} and {}", first.display(), path.display())
    }
}
