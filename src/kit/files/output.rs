//! A file that this process alone writes. Its content changes, while its mode, its owner and links to it stay.

use std::fs::{self, File, Metadata};
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use super::lock::Lock;
use super::paths::{is_stdout, previous, real_folder, resolved};

pub(crate) struct Output {
    path: PathBuf,
    lock: Lock,
}

impl Output {
    /// Fails if another process has the file. One that does not exist yet is claimed by its first write.
    pub fn claim(path: &Path) -> Result<Output> {
        let mut output = Output { path: path.to_owned(), lock: Lock::default() };
        if !is_stdout(path) {
            output.with_target(|_, _| Ok(()))?;
        }
        Ok(output)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if is_stdout(&self.path) {
            return write_to_stdout(bytes);
        }
        self.with_target(|target, lock| replace(target, lock, Cursor::new(bytes), None))
    }

    /// Makes this file a copy of `source`, which nobody may read who could not read the source.
    pub fn copy_from(&mut self, source: &Path) -> Result<()> {
        let source = File::open(source).with_context(|| format!("cannot read {}", source.display()))?;
        self.with_target(|target, lock| replace(target, lock, &source, Some(source.metadata()?)))
    }

    /// Copies the file, if it holds anything, to `NAME.prev`.
    pub fn keep_previous(&mut self) -> Result<()> {
        if is_stdout(&self.path) || !fs::metadata(&self.path).is_ok_and(|file| file.len() > 0) {
            return Ok(());
        }
        self.with_target(|_, _| Ok(()))?;
        Output::claim(&previous(&self.path))?.copy_from(&self.path)
    }

    /// The file itself, created if need be, for a writer that never replaces it.
    pub fn open(&mut self) -> Result<File> {
        self.with_target(|target, lock| {
            let file = File::options().read(true).write(true).create(true).truncate(false).open(target)?;
            lock.hold(target)?;
            Ok(file)
        })
    }

    /// Acts on the file behind any links, under its lock.
    fn with_target<Done>(&mut self, act: impl FnOnce(&Path, &mut Lock) -> Result<Done>) -> Result<Done> {
        let attempt = || {
            // Renaming over a link would cut it, and renaming over a device would destroy it.
            let target = resolved(&self.path);
            ensure!(!target.is_symlink(), "its links form a loop");
            ensure!(!self.path.exists() || target.is_file(), "it is not an ordinary file");
            self.lock.hold(&target)?;
            act(&target, &mut self.lock)
        };
        attempt().with_context(|| format!("cannot write {}", self.path.display()))
    }
}

/// A reader that leaves early, as `head` does, is no failure.
fn write_to_stdout(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to stdout"),
    }
}

fn replace(target: &Path, lock: &mut Lock, mut content: impl Read + Seek, source: Option<Metadata>) -> Result<()> {
    let folder = real_folder(target).context("its folder does not exist")?;
    let models: Vec<Metadata> = fs::metadata(target).into_iter().chain(source).collect();
    let renamed = draft(&folder, &models, &mut content).map_err(Into::into).and_then(|it| rename(it, target, lock));
    match renamed {
        Err(error) if target.is_file() && error.downcast_ref().is_some_and(forbids_renaming) => {
            let mut bytes = Vec::new();
            content.rewind()?;
            content.read_to_end(&mut bytes)?;
            Ok(overwrite(target, bytes)?)
        }
        result => result,
    }
}

/// As for a bind-mounted file, or one in a folder that takes no new files.
fn forbids_renaming(error: &io::Error) -> bool {
    use ErrorKind::{CrossesDevices, PermissionDenied, ReadOnlyFilesystem, ResourceBusy, Unsupported};
    matches!(error.kind(), ResourceBusy | CrossesDevices | PermissionDenied | ReadOnlyFilesystem | Unsupported)
}

fn draft(folder: &Path, models: &[Metadata], content: &mut impl Read) -> io::Result<NamedTempFile> {
    // `create_new` gives the usual permissions, where a temporary file would be private.
    let mut draft = tempfile::Builder::new().prefix(".arcpress-").make_in(folder, |name| File::create_new(name))?;
    imitate(draft.as_file(), models);
    io::copy(content, draft.as_file_mut())?;
    draft.as_file().sync_data()?;
    Ok(draft)
}

/// Gives a draft the first model's owner and the rights that all models share, as far as the system lets it.
#[cfg(unix)]
fn imitate(draft: &File, models: &[Metadata]) {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    let Some(first) = models.first() else { return };
    // Only root may give a file away, but a member may set the group.
    fchown(draft, Some(first.uid()), Some(first.gid())).or_else(|_| fchown(draft, None, Some(first.gid()))).ok();
    let mode = models.iter().fold(0o7777, |mode, model| mode & model.mode());
    draft.set_permissions(fs::Permissions::from_mode(mode)).ok();
}

#[cfg(not(unix))]
fn imitate(_: &File, _: &[Metadata]) {}

fn rename(draft: NamedTempFile, target: &Path, lock: &mut Lock) -> Result<()> {
    let next_lock = Lock::on_draft(draft.as_file());
    // Of two processes that both found no file, only one may create it.
    if let Err(refused) = draft.persist_noclobber(target) {
        lock.hold(target)?;
        refused.file.persist(target).map_err(|failure| failure.error)?;
    }
    *lock = next_lock;
    Ok(())
}

/// Writes in place. Spaces make up any difference in length, so that JSON is valid before and after the one write
/// that changes it, and a full disk shows before anything is lost.
fn overwrite(target: &Path, mut bytes: Vec<u8>) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
    let (old_length, new_length) = (file.seek(SeekFrom::End(0))?, bytes.len() as u64);
    if let Err(error) = io::copy(&mut io::repeat(b' ').take(new_length.saturating_sub(old_length)), &mut file) {
        file.set_len(old_length)?;
        return Err(error);
    }
    bytes.resize(old_length.max(new_length) as usize, b' ');
    file.rewind()?;
    file.write_all(&bytes)?;
    file.set_len(new_length)?;
    file.sync_data()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writing_in_place_leaves_exactly_the_new_bytes() {
        let file = NamedTempFile::new().unwrap();
        for text in ["[1]", "[1, 2, 3]", "[]"] {
            overwrite(file.path(), text.into()).unwrap();
            assert_eq!(fs::read_to_string(file.path()).unwrap(), text);
        }
    }

    #[test]
    #[cfg(unix)]
    fn of_two_that_claimed_a_missing_file_the_first_to_write_keeps_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.json");
        let [mut first, mut second] = [(); 2].map(|()| Output::claim(&path).unwrap());
        for text in ["created", "replaced"] {
            first.write(text.as_bytes()).unwrap();
            assert!(format!("{:#}", second.write(b"second").unwrap_err()).contains("another process"));
            assert_eq!(fs::read_to_string(&path).unwrap(), text);
        }
        drop(first);
        second.write(b"second").unwrap();
    }
}
