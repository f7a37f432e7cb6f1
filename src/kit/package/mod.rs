//! Everything that an entrant uploads to Kaggle: a dataset that holds the binary, and a notebook that runs it.
//!
//! The templates in `kaggle/` are compiled in, so an installed binary packages anywhere. The same settings and binary
//! always give the same bytes.

mod linkage;
mod names;
mod notebook;
mod notices;
mod provenance;
mod wheel;

use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{DateTime, System, ZipWriter};

use super::{is_stdout, write_atomically};
pub(crate) use names::{account_name, competition_slug, machine_shape, upload_name};
pub(crate) use notebook::MARGIN;
use notices::SOURCE;
use provenance::Provenance;
use wheel::Wheel;

pub(crate) const DATASET_FOLDER: &str = "dataset";
pub(crate) const KERNEL_FOLDER: &str = "kernel";
pub(crate) const ARCHIVE: &str = "arcpress-kaggle.zip";
const BINARY: &str = "arcpress";
const NOTEBOOK: &str = "arcpress.ipynb";

const LICENSE: &str = include_str!("../../../LICENSE");
const DATASET_METADATA: &str = include_str!("../../../kaggle/dataset-metadata.json");
const KERNEL_METADATA: &str = include_str!("../../../kaggle/kernel-metadata.json");

/// The names have passed the checks in `names`, so they need no quoting in JSON, Python or a shell.
pub(crate) struct Settings {
    pub user: String,
    pub name: String,
    pub competition: String,
    pub limit: Duration,
    pub machine: Option<String>,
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

    fn kernel_metadata(&self) -> Result<String> {
        let mut metadata: Value = serde_json::from_str(&self.fill(KERNEL_METADATA))?;
        if let Some(shape) = &self.machine {
            metadata["machine_shape"] = shape.as_str().into();
            // These older switches must not contradict the shape.
            metadata["enable_gpu"] = shape.to_lowercase().starts_with("nvidia").into();
            metadata["enable_tpu"] = shape.to_lowercase().starts_with("tpu").into();
        }
        Ok(format!("{metadata:#}\n"))
    }
}

/// A file's name and content.
type Entry<'a> = (&'a str, &'a [u8]);

/// The binary to ship and where it is from: the one named, or else the wheel's, or else this one.
fn choose_binary(named: Option<&Path>, wheel: Option<&Wheel>) -> Result<(PathBuf, Vec<u8>)> {
    let path = match (named, wheel) {
        (Some(path), _) => path.to_owned(),
        (None, Some(wheel)) => return Ok((wheel.name.clone().into(), wheel.binary.clone())),
        (None, None) => std::env::current_exe().context("cannot find this binary; give --binary")?,
    };
    let binary = linkage::read_static_binary(&path)?;
    // The dataset has the source and the notices of one binary only.
    let is_same = wheel.is_none_or(|wheel| wheel.binary == binary);
    ensure!(is_same, "the wheel holds another binary than {}; leave out --binary", path.display());
    Ok((path, binary))
}

/// Writes the package into `folder` once every check has passed, or for `-` its zip to stdout. Returns warnings.
pub(crate) fn write(
    settings: &Settings,
    binary: Option<&Path>,
    wheel: Option<&Path>,
    folder: &Path,
) -> Result<Vec<String>> {
    let wheel = wheel.map(Wheel::read).transpose()?;
    let (binary_path, binary) = choose_binary(binary, wheel.as_ref())?;
    let hash: String = Sha256::digest(&binary).iter().map(|byte| format!("{byte:02x}")).collect();
    let checksum = format!("{hash}  {BINARY}\n");
    let notebook = notebook::build(settings, &hash)?;
    let provenance = Provenance::of(&binary);
    let (notices, source) = (notices::text(provenance.as_ref()), provenance.as_ref().map(zipped_source).transpose()?);
    let source_name = format!("{SOURCE}.zip");

    let mut payload: Vec<Entry> = vec![
        (BINARY, &binary),
        ("arcpress.sha256", checksum.as_bytes()),
        ("LICENSE", LICENSE.as_bytes()),
        ("THIRD-PARTY-NOTICES.txt", notices.as_bytes()),
    ];
    payload.extend(source.as_deref().map(|source| (source_name.as_str(), source)));
    payload.extend(wheel.as_ref().map(|wheel| (wheel.name.as_str(), wheel.content.as_slice())));
    let mut warnings = Vec::from_iter(notices::gap(provenance.as_ref()).map(|gap| {
        format!("{} does not carry {gap}, which the LGPL asks for if you share the dataset", binary_path.display())
    }));
    let notebook: Entry = (NOTEBOOK, notebook.as_bytes());
    let archive = zipped(&[&payload[..], &[notebook]].concat())?;
    if is_stdout(folder) {
        write_atomically(folder, &archive)?;
    } else {
        warnings.extend(write_dataset(settings, &payload, &folder.join(DATASET_FOLDER))?);
        let metadata = settings.kernel_metadata()?;
        write_all(&folder.join(KERNEL_FOLDER), &[notebook, ("kernel-metadata.json", metadata.as_bytes())])?;
        write_all(folder, &[(ARCHIVE, &archive)])?;
    }
    Ok(warnings)
}

fn zipped_source(provenance: &Provenance) -> Result<Vec<u8>> {
    let files: Vec<_> = provenance.files.iter().map(|(name, text)| (format!("{SOURCE}/{name}"), text)).collect();
    zipped(&files.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect::<Vec<_>>())
}

/// Returns a warning for each other file in the folder, since Kaggle's client would upload them too.
fn write_dataset(settings: &Settings, payload: &[Entry], folder: &Path) -> Result<Vec<String>> {
    let metadata = settings.fill(DATASET_METADATA);
    let dataset = [payload, &[("dataset-metadata.json", metadata.as_bytes())]].concat();
    write_all(folder, &dataset)?;
    #[cfg(unix)]
    let_readers_run(&folder.join(BINARY))?;
    let present = fs::read_dir(folder)?.flatten();
    let strays = present.filter(|file| dataset.iter().all(|(name, _)| file.file_name() != *name));
    let warning = |path: &Path| format!("{} is no part of the package, but would be uploaded with it", path.display());
    Ok(strays.map(|stray| warning(&stray.path())).collect())
}

#[cfg(unix)]
fn let_readers_run(program: &Path) -> std::io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    let mode = fs::metadata(program)?.permissions().mode();
    fs::set_permissions(program, fs::Permissions::from_mode(mode | (mode & 0o444) >> 2))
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
        let is_program = name == BINARY || content.starts_with(b"#!/");
        archive.start_file(name, options.unix_permissions(if is_program { 0o755 } else { 0o644 }))?;
        archive.write_all(content)?;
    }
    Ok(archive.finish()?.into_inner())
}
