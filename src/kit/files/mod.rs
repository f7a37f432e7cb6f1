//! Writing files so that nothing is lost: whole or not at all, never over an input, and by one process at a time.

mod lock;
mod output;
mod paths;

use std::path::Path;

use anyhow::{Result, bail};

pub(crate) use output::Output;
pub(crate) use paths::{is_same_file, is_stdout, previous, real_folder};

/// Replaces the file at `path` in one step, or writes to stdout for `-`. On failure the file is as it was.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    Output::claim(path)?.write(bytes)
}

/// Copies `path`, if such a file holds anything, to `path.prev`.
pub(crate) fn keep_previous(path: &Path) -> Result<()> {
    Output::claim(path)?.keep_previous()
}

/// Fails if an output is one of the inputs, or another of the outputs.
pub(crate) fn refuse_overwriting(outputs: &[impl AsRef<Path>], inputs: &[impl AsRef<Path>]) -> Result<()> {
    for (index, output) in outputs.iter().map(AsRef::as_ref).enumerate() {
        if !is_stdout(output) && inputs.iter().any(|input| is_same_file(output, input.as_ref())) {
            bail!("{} is an input, and will not be written over; choose another output", output.display());
        }
        if outputs[..index].iter().any(|other| is_same_file(output, other.as_ref())) {
            bail!("{} would hold two different outputs", output.display());
        }
    }
    Ok(())
}
