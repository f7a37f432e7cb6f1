//! `arcpress merge`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::kit::{self, Candidates, Submission};
use crate::run::console;

/// Join the submissions of several shards, or put our confident answers into another solver's
#[derive(clap::Args)]
#[command(after_help = "Example:\n  arcpress merge shard-1.json shard-2.json -o submission.json")]
pub(super) struct Arguments {
    /// The submissions to join; an id in two of them is an error
    #[arg(required = true)]
    submission: Vec<PathBuf>,
    /// From `solve --candidates`: its confident answers replace second attempts
    #[arg(long, value_name = "FILE")]
    candidates: Option<PathBuf>,
    /// The submission to write
    #[arg(short, long, value_name = "FILE", default_value = "submission.json")]
    output: PathBuf,
}

pub(super) fn run(Arguments { submission: parts, candidates, output }: Arguments) -> Result<()> {
    let inputs: Vec<PathBuf> = parts.iter().chain(&candidates).cloned().collect();
    kit::refuse_overwriting(&[&output, &kit::previous(&output)], &inputs)?;
    let (mut merged, mut origins) = (Submission::default(), BTreeMap::<String, &Path>::new());
    for path in &parts {
        let part = if candidates.is_some() { read_anothers(path)? } else { Submission::read(path)? };
        for (id, attempts) in part.iter() {
            if let Some(first) = origins.insert(id.to_owned(), path) {
                bail!("task {id:?} is in both {} and {}", first.display(), path.display());
            }
            merged.insert(id, attempts.to_vec());
        }
    }
    if let Some(path) = &candidates {
        let candidates = Candidates::read(path)?;
        if candidates.0.keys().all(|id| merged.get(id).is_none()) {
            console::warn(format!("{} has none of the submission's tasks", path.display()));
        }
        let replaced = candidates.put_into(&mut merged).with_context(|| path.display().to_string())?;
        console::say(format!("second attempts replaced: {replaced}"));
    }
    kit::keep_previous(&output)?;
    merged.write(&output)?;
    console::say(format!("wrote {}: tasks {}", output.display(), origins.len()));
    Ok(())
}

/// One bad grid from another solver must not cost the whole run.
fn read_anothers(path: &Path) -> Result<Submission> {
    let (submission, mended) = Submission::read_mended(path)?;
    if mended > 0 {
        console::warn(format!("{}: entries mended, as they were not two valid grids: {mended}", path.display()));
    }
    Ok(submission)
}
