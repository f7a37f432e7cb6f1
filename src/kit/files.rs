//! Writing files so that nothing is lost: whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

/// Replaces the file at `path` in one step. On failure the file is as it was.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, |file| file.write_all(bytes))
}

/// Copies `path`, if there is such a file, to `path.prev`.
pub(crate) fn keep_previous(path: &Path) -> Result<()> {
    if !path.is_file() {
        return Ok(());
    }
    replace(&previous(path), |copy| io::copy(&mut File::open(path)?, copy).map(drop))
}

pub(crate) fn previous(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".prev");
    name.into()
}

fn replace(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
    let attempt = || -> Result<()> {
        // Renaming over a link would cut it, and renaming over a device would destroy it.
        let target = resolved(path);
        ensure!(!target.exists() || target.is_file(), "it is not an ordinary file");
        let folder = target.parent().filter(|folder| folder.is_dir()).context("its folder does not exist")?;
        // `create_new` gives the usual permissions, where a temporary file would be private.
        let mut draft = tempfile::Builder::new().prefix(".arcpress-").make_in(folder, |name| File::create_new(name))?;
        fill(draft.as_file_mut())?;
        draft.as_file().sync_data()?;
        draft.persist(&target).map_err(|failure| failure.error)?;
        Ok(())
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}

/// `path` made absolute with its links followed, as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_real_folder = || Some(fs::canonicalize(absolute.parent()?).ok()?.join(absolute.file_name()?));
    fs::canonicalize(&absolute).ok().or_else(in_real_folder).unwrap_or(absolute)
}

/// Whether two paths name one file, which need not exist yet.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    // Only ordinary files are opened to compare them: opening a pipe may wait for ever.
    if a.is_file() && b.is_file() { same_file::is_same_file(a, b).unwrap_or(false) } else { resolved(a) == resolved(b) }
}

/// Fails if an output is one of the inputs, or another of the outputs.
pub(crate) fn refuse_overwriting(outputs: &[impl AsRef<Path>], inputs: &[impl AsRef<Path>]) -> Result<()> {
    for (index, output) in outputs.iter().map(AsRef::as_ref).enumerate() {
        if inputs.iter().any(|input| is_same_file(output, input.as_ref())) {
            bail!("{} is an input, and will not be written over; choose another output", output.display());
        }
        if outputs[..index].iter().any(|other| is_same_file(output, other.as_ref())) {
            bail!("{} would hold two different outputs", output.display());
        }
    }
    Ok(())
}
