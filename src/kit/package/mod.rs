//! Everything that an entrant uploads to Kaggle: a dataset that holds the binary, and a notebook that runs it.
//!
//! The templates in `kaggle/` are compiled in, so an installed binary packages anywhere. The same settings and binary
//! always give the same bytes.

mod linkage;
mod names;
mod notebook;

use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{DateTime, System, ZipWriter};

use super::write_atomically;
pub(crate) use names::{account_name, competition_slug, upload_name};
pub(crate) use notebook::MARGIN;

pub(crate) const DATASET_FOLDER: &str = "dataset";
pub(crate) const KERNEL_FOLDER: &str = "kernel";
pub(crate) const ARCHIVE: &str = "arcpress-kaggle.zip";
const BINARY: &str = "arcpress";
const NOTEBOOK: &str = "arcpress.ipynb";

const LICENSE: &str = include_str!("../../../LICENSE");
const NOTICES: &str = concat!(
    include_str!("../../../kaggle/notices/preamble.txt"),
    include_str!("../../../kaggle/notices/crates.txt"),
    include_str!("../../../kaggle/notices/Apache-2.0.txt"),
    "\n\n",
    include_str!("../../../kaggle/notices/LGPL-2.1.txt"),
);
const DATASET_METADATA: &str = include_str!("../../../kaggle/dataset-metadata.json");
const KERNEL_METADATA: &str = include_str!("../../../kaggle/kernel-metadata.json");

/// The names have passed the checks in `names`, so they need no quoting in JSON, Python or a shell.
pub(crate) struct Settings {
    pub user: String,
    pub name: String,
    pub competition: String,
    pub limit: Duration,
}

impl Settings {
    pub fn dataset(&self) -> String {
        format!("{}{}", self.name, names::DATASET_SUFFIX)
    }

    pub fn kernel(&self) -> String {
        format!("{}{}", self.name, names::KERNEL_SUFFIX)
    }

    fn fill(&self, template: &str) -> String {
        template
            .replace("{{user}}", &self.user)
            .replace("{{dataset}}", &self.dataset())
            .replace("{{kernel}}", &self.kernel())
            .replace("{{competition}}", &self.competition)
    }
}

/// A file's name and content.
type Entry<'a> = (&'a str, &'a [u8]);

/// Writes the package into `folder`, once every check has passed.
///
/// Returns the other files that lie in the dataset's folder, since Kaggle's client would upload them too.
pub(crate) fn write(settings: &Settings, binary_path: &Path, folder: &Path) -> Result<Vec<PathBuf>> {
    let binary = linkage::read_static_binary(binary_path)?;
    let hash: String = Sha256::digest(&binary).iter().map(|byte| format!("{byte:02x}")).collect();
    let checksum = format!("{hash}  {BINARY}\n");
    let notebook = notebook::build(settings, &hash)?;
    let (dataset_metadata, kernel_metadata) = (settings.fill(DATASET_METADATA), settings.fill(KERNEL_METADATA));

    let payload: &[Entry] = &[
        (BINARY, &binary),
        ("arcpress.sha256", checksum.as_bytes()),
        ("LICENSE", LICENSE.as_bytes()),
        ("THIRD-PARTY-NOTICES.txt", NOTICES.as_bytes()),
    ];
    let notebook: Entry = (NOTEBOOK, notebook.as_bytes());
    let archive = zipped(&[payload, &[notebook]].concat())?;
    let dataset = [payload, &[("dataset-metadata.json", dataset_metadata.as_bytes())]].concat();

    let dataset_folder = folder.join(DATASET_FOLDER);
    write_all(&dataset_folder, &dataset)?;
    write_all(&folder.join(KERNEL_FOLDER), &[notebook, ("kernel-metadata.json", kernel_metadata.as_bytes())])?;
    write_all(folder, &[(ARCHIVE, &archive)])?;
    #[cfg(unix)]
    fs::set_permissions(dataset_folder.join(BINARY), std::os::unix::fs::PermissionsExt::from_mode(0o755))?;

    let present = fs::read_dir(&dataset_folder)?.flatten();
    Ok(present.filter(|file| dataset.iter().all(|(name, _)| file.file_name() != *name)).map(|it| it.path()).collect())
}

fn write_all(folder: &Path, entries: &[Entry]) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    entries.iter().try_for_each(|(name, content)| write_atomically(&folder.join(name), content))
}

/// A zip that says nothing of when or where it was made.
fn zipped(entries: &[Entry]) -> Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().last_modified_time(DateTime::default()).system(System::Unix);
    for &(name, content) in entries {
        archive.start_file(name, options.unix_permissions(if name == BINARY { 0o755 } else { 0o644 }))?;
        archive.write_all(content)?;
    }
    Ok(archive.finish()?.into_inner())
}
